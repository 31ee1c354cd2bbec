use std::time::Duration;

use rpl::Context;
use rpl::links::{Destination, LinkError, ShortLinks, Visit, resolve};

use crate::{assert_fails, context, try_render};

const RECORD: &str = r#"{"RIID_": 12345, "profile": {"id": 43853, "sport": "golf & tennis"}}"#;

/// Made from the description in docs/links.md by another implementation of the cipher.
const FROZEN: &str = "https://click.example.com/c/19FbrdycpeeHgrMRK41f5fjrwEtd3bMTk7EIUsqR6QD8zR6ijaX1pZ2cGT9b_KAmq1HQWgX45Tw";

fn campaign() -> Context {
    context(
        r#"{"secret": "a secret for tests", "link_base": "https://click.example.com/",
            "campaign": {"id": 7, "name": "spring"}, "launch": {"id": 1001},
            "links": {
              "Offers": "https://example.com/offers?id=${profile.id}",
              "Search": "www.example.com?q=${profile.sport}",
              "Home": "https://example.com/",
              "Settings": "${form('settings', {'format': 'T'}, 'profile.id', 'OPTION', 'FROM=mail')}",
              "Browser": "${form(campaign.name, {'usedb', true})}"
            }}"#,
    )
}

fn written(text: &str, context: &Context) -> String {
    try_render(text, RECORD, context).unwrap()
}

fn visit(text: &str, context: &Context) -> Visit {
    resolve(context, &written(text, context)).unwrap()
}

fn target(visit: &Visit) -> &str {
    match &visit.destination {
        Destination::Redirect { url, .. } => url,
        other => panic!("{other:?}"),
    }
}

#[test]
fn version_1_links_are_written_and_read() {
    let context = campaign();
    assert_eq!(written("${clickthrough('Offers')}", &context), FROZEN);
    let visit = resolve(&context, FROZEN).unwrap();
    assert!(
        matches!(&visit.destination, Destination::Redirect { link: Some(name), .. } if name == "Offers")
    );
    assert_eq!(target(&visit), "https://example.com/offers?id=43853");
    let ids =
        [&visit.campaign_id, &visit.launch_id, &visit.recipient].map(|id| id.as_deref().unwrap());
    assert_eq!(ids, ["7", "1001", "12345"]);
    let path = FROZEN.strip_prefix("https://click.example.com").unwrap();
    assert_eq!(
        resolve(&context, &format!("{path}?utm_source=a/b")),
        Ok(visit)
    );
}

#[test]
fn an_altered_link_is_refused() {
    let context = campaign();
    for at in "https://click.example.com/".len()..FROZEN.len() {
        for other in ["", "A", "f", "é"]
            .into_iter()
            .filter(|other| **other != FROZEN[at..=at])
        {
            let url = [&FROZEN[..at], other, &FROZEN[at + 1..]].concat();
            assert_eq!(resolve(&context, &url), Err(LinkError::Invalid), "{url}");
        }
    }
    assert_eq!(
        resolve(&context.with_secret("other").unwrap(), FROZEN),
        Err(LinkError::Invalid)
    );
}

#[test]
fn parameters_come_from_the_call_the_variables_and_the_record() {
    let context = campaign();
    let long = "é".repeat(10_000);
    for (text, expected) in [
        (
            "${clickthrough('Search')}",
            "https://www.example.com?q=golf%20%26%20tennis",
        ),
        (
            "${clickthrough('Offers', 'profile.id=a=b')}",
            "https://example.com/offers?id=a%3Db",
        ),
        (
            "<#macro m profile>${clickthrough('Offers')}</#macro><@m {'id': 5}/>",
            "https://example.com/offers?id=5",
        ),
    ] {
        assert_eq!(target(&visit(text, &context)), expected);
    }
    assert_eq!(
        visit(&format!("${{clickthrough('Home', 'X={long}')}}"), &context).parameter("X"),
        Some(&*long)
    );
    let lacking = written("${clickthrough('Settings')}", &context);
    assert_eq!(
        resolve(&context, &lacking),
        Err(LinkError::MissingParameter("OPTION".into()))
    );
    assert_fails(
        "${clickthrough('None')}",
        &context,
        "no link called \"None\"",
    );
    assert_fails(
        "${form('f', 'profile.none')}",
        &context,
        "no field \"profile.none\"",
    );
    assert_fails("${form('f', {'used': true})}", &context, "not \"used\"");
}

#[test]
fn a_value_stays_text_wherever_it_stands() {
    for (url, value, expected) in [
        (
            "https://a.example/?q=${V}",
            "x\r\nSet-Cookie: a#&",
            Some("https://a.example/?q=x%0D%0ASet-Cookie%3A%20a%23%26"),
        ),
        (
            "https://a.example/${V}/x",
            "../b",
            Some("https://a.example/..%2Fb/x"),
        ),
        ("https://a.example/b/${V}/x", "..", None),
        (
            "https://a.example${V}",
            "/b c",
            Some("https://a.example/b%20c"),
        ),
        ("https://a.example${V}", ".b.example", None),
        ("a.example${V}", "@b.example", None),
        (
            "https://${V}.a.example",
            "eu-1",
            Some("https://eu-1.a.example"),
        ),
        ("https://${V}.a.example", "b.example/", None),
        (
            "${V}",
            "http://b.example/?a=1&b=\"\n2",
            Some("http://b.example/?a=1&b=%22%0A2"),
        ),
        ("${V}", " javascript:alert(1)", None),
        ("${V}", "", None),
        (
            "mailto:help@a.example?subject=${V}",
            "a&bcc=b",
            Some("mailto:help@a.example?subject=a%26bcc%3Db"),
        ),
    ] {
        let context = campaign().with_link("L", url).unwrap();
        let link = try_render(
            "${clickthrough('L')}",
            &format!(r#"{{"V": {value:?}}}"#),
            &context,
        )
        .unwrap();
        let found = resolve(&context, &link).map(|visit| target(&visit).to_owned());
        assert_eq!(
            found,
            expected
                .map(str::to_owned)
                .ok_or(LinkError::UnsafeParameter("V".into())),
            "{url} {value}"
        );
    }
}

#[test]
fn a_tracked_form_takes_two_steps() {
    let context = campaign().with_recipient_id("profile.id");
    let follow = |text| resolve(&context, target(&visit(text, &context))).unwrap();
    let form = follow("${clickthrough('Settings', 'OPTION=o', 'OTHER=x')}");
    assert!(
        matches!(&form.destination, Destination::Form { name, is_text: true, uses_database: false, .. } if name == "settings")
    );
    let parameters: Vec<_> = form
        .parameters
        .iter()
        .map(|(name, value)| format!("{name}={value}"))
        .collect();
    assert_eq!(parameters, ["profile.id=43853", "OPTION=o", "FROM=mail"]);
    let page = follow("${clickthrough('Browser')}");
    assert!(
        matches!(&page.destination, Destination::Form { name, is_text: false, uses_database: true, .. } if name == "spring")
    );
    assert_eq!(page.recipient.as_deref(), Some("43853"));
    assert_fails("${form('f')}", &context, "`recipient_id`");
}

#[test]
fn tracking_parameters_come_back_in_any_query() {
    let context = campaign();
    let query = written("${tracking(campaign.name, 'profile.sport')}", &context);
    let (ri, ei) = query.split_once('&').unwrap();
    let visit = resolve(&context, &format!("/optout?{ei}&YES=1&{ri}")).unwrap();
    assert!(
        matches!(&visit.destination, Destination::Tracking { campaign, .. } if campaign == "spring")
    );
    assert_eq!(visit.parameter("profile.sport"), Some("golf & tennis"));
    assert_eq!(
        resolve(&context, &format!("{ri}&_ei_=")),
        Err(LinkError::Invalid)
    );
}

#[test]
fn what_is_shared_does_not_name_the_recipient() {
    let context = campaign();
    for (call, start) in [
        (
            "facebookshare('T', 'S', '/contentlibrary/a.png')",
            "https://www.facebook.com/sharer/sharer.php?u=",
        ),
        (
            "facebooklike(0, '', 1, 2, '', '')",
            "https://www.facebook.com/plugins/like.php?href=",
        ),
        (
            "facebooklike(1, 'Offers', 0, 0, 'D', '')",
            "https://www.facebook.com/plugins/like.php?href=",
        ),
        (
            "twitterpost('1 & 2')",
            "https://twitter.com/intent/tweet?text=1%20%26%202&url=",
        ),
    ] {
        let click = visit(&format!("${{{call}}}"), &context);
        assert_eq!(click.recipient.as_deref(), Some("12345"));
        let page = target(&click)
            .strip_prefix(start)
            .unwrap()
            .split('&')
            .next()
            .unwrap();
        let shared = resolve(&context, &page.replace("%2F", "/")).unwrap();
        assert_eq!(shared.parameter("shared_by"), call.split('(').next());
        assert!(shared.recipient.is_none() && !format!("{shared:?}").contains("43853"));
    }
    assert_eq!(
        target(&visit(
            "${twitterjoinus('Us', 'https://twitter.com/us')}",
            &context
        )),
        "https://twitter.com/us"
    );
    assert_fails(
        "${facebookjoinus('Us', 'javascript:x')}",
        &context,
        "not an http or https URL",
    );
    assert_fails(
        "${facebooklike(0, '', 0, 3, '', '')}",
        &context,
        "style is a number from 0 to 2",
    );
}

#[test]
fn anchors_are_tracked_when_written_as_in_the_table() {
    let context = campaign();
    let home = written("${clickthrough('Home')}", &context);
    for (text, expected) in [
        (
            r#"<a href="https://example.com/offers?id=${profile.id}">"#,
            format!(r#"<a href="{FROZEN}">"#),
        ),
        (
            "<A\ntitle='a > ${1}' HREF = 'URL'>URL</A>",
            "<A\ntitle='a > 1' HREF = 'HOME'>URL</A>".into(),
        ),
        (
            r#"<#macro m><a <#if true>href="URL"</#if>></#macro><@m/>"#,
            r#"<a href="HOME">"#.into(),
        ),
        (
            r#"<a <#if true>id="a<#else>id="b</#if>" href="URL">"#,
            r#"<a id="a" href="HOME">"#.into(),
        ),
        (
            r#"${r'<a href="URL${1}"><a href="URL">'?exec}"#,
            r#"<a href="URL1"><a href="HOME">"#.into(),
        ),
        (
            r#"<a data-href="URL" href=""><link href="URL">"#,
            r#"<a data-href="URL" href=""><link href="URL">"#.into(),
        ),
        (
            r#"<a href="${'URL'}"><a href="URL<#if false>x</#if>">"#,
            r#"<a href="URL"><a href="URL">"#.into(),
        ),
    ] {
        let spelt = |text: &str| {
            text.replace("URL", "https://example.com/")
                .replace("HOME", &home)
        };
        assert_eq!(written(&spelt(text), &context), spelt(&expected));
    }
    let anchor = r#"<a href="https://example.com/">"#;
    assert_eq!(written(anchor, &Context::default()), anchor);
}

#[test]
fn short_links_reach_another_process_through_their_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("short.txt");
    std::fs::write(
        &path,
        "1 Frozen0001 99999999999 https://example.com/old\n1 Torn",
    )
    .unwrap();
    let links = || ShortLinks::new(&path, "https://c.example");
    let (launch, server) = (
        campaign().with_shortener(links()),
        campaign().with_shortener(links()),
    );
    assert_eq!(
        target(&resolve(&server, "/s/Frozen0001").unwrap()),
        "https://example.com/old"
    );

    let short = written("${clickthrough('Offers')}", &launch);
    assert_eq!(short.len(), "https://c.example/s/".len() + 10);
    assert_eq!(written("${clickthrough('Offers')}", &launch), short);
    assert_eq!(target(&resolve(&server, &short).unwrap()), FROZEN);

    let brief = campaign().with_shortener(links().with_lifetime(Duration::ZERO));
    let expired = written("${shorturl('https://example.com/a')}", &brief);
    assert_eq!(resolve(&server, &expired), Err(LinkError::Invalid));
}

#[test]
fn a_context_that_has_written_links_can_become_another_campaign() {
    let mut context = crate::context(r#"{"secret": "s", "link_base": "https://c.example.com"}"#);
    for id in ["1", "2"] {
        context = context.clone().with_campaign("id", id).unwrap();
        let visit = rpl::links::resolve(&context, &crate::render("${form('f')}", &context));
        assert_eq!(visit.unwrap().campaign_id.as_deref(), Some(id));
    }
}

fn unsigned(visit: &Visit) -> Vec<String> {
    let pairs = visit.unsigned_parameters.iter();
    pairs
        .map(|(name, value)| format!("{name}={value}"))
        .collect()
}

#[test]
fn appended_parameters_are_kept_apart_as_unsigned() {
    let context = campaign();
    for (tail, expected) in [
        ("", &[][..]),
        ("&SIZE=10&A%20B=x+y%26%C3%A9%", &["SIZE=10", "A B=x y&é%"]),
        (
            "&back=/a/b&&flag?utm_source=mail&x=1#top",
            &["back=/a/b", "flag="],
        ),
        (&format!("&next={FROZEN}"), &[&*format!("next={FROZEN}")]),
    ] {
        let visit = visit(&format!("${{form('f', 'SIZE=9')}}{tail}"), &context);
        assert!(matches!(&visit.destination, Destination::Form { name, .. } if name == "f"));
        assert_eq!(visit.parameters, [("SIZE".into(), "9".into())]);
        assert_eq!(unsigned(&visit), expected);
    }
    let altered = format!("{FROZEN}A&SIZE=10");
    assert_eq!(resolve(&context, &altered), Err(LinkError::Invalid));
}

#[test]
fn appended_parameters_follow_a_redirect_only_to_a_form() {
    let context = campaign()
        .with_link("Survey", "${form('survey')}&sport=${profile.sport}")
        .unwrap();
    let click = visit("${clickthrough('Survey')}&score=5", &context);
    let form = resolve(&context, target(&click)).unwrap();
    assert_eq!(unsigned(&form), ["sport=golf & tennis", "score=5"]);
    assert_eq!(form.parameter("sport"), None);

    let click = visit("${clickthrough('Offers')}&id=1", &context);
    assert_eq!(target(&click), "https://example.com/offers?id=43853");
    assert_eq!(click.unsigned_parameter("id"), Some("1"));
    assert!(
        context
            .with_link("Bad", "${form('a')}&b=${form('b')}")
            .is_err()
    );
}

#[test]
fn a_short_secret_and_a_link_for_nobody_get_warnings() {
    let warnings = |context: Context, record| {
        try_render("${form('f')}", record, &context).unwrap();
        context.link_warnings().join("\n")
    };
    let safe = || campaign().with_secret("s".repeat(32)).unwrap();
    assert_eq!(warnings(safe(), RECORD), "");
    assert!(warnings(campaign(), RECORD).contains("`secret` has fewer than 32"));
    assert!(warnings(safe(), r#"{"id": 1}"#).contains("as `recipient_id`"));
    let named = safe().with_recipient_id("id");
    assert!(warnings(named, r#"{"id": null}"#).contains("which `recipient_id` names, is empty"));
}
