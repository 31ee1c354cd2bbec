use std::collections::HashSet;

use rpl::{Context, Library};

use crate::{assert_fails, context, render, try_render};

#[test]
fn the_hashes_have_defaults() {
    let text = "[${campaign.name}] ${launch.type} ${message.format} ${environment.debug?string}";
    assert_eq!(render(text, &Context::default()), "[] standard H false");
    let context = context(r#"{"campaign": {"id": 7}, "environment": {"unsubscribeurl": "u"}}"#);
    assert_eq!(
        render(
            "${campaign.id + 1} ${environment.unsubscribelink}",
            &context
        ),
        "8 u"
    );
}

#[test]
fn debugging_shows_only_in_tests_whichever_is_set_first() {
    let flagged = Context::default().with_environment("debug", true).unwrap();
    let proof = Context::default().with_launch("type", "proof").unwrap();
    for (context, expected) in [
        (flagged.clone(), ""),
        (proof.clone(), ""),
        (flagged.with_launch("type", "preview").unwrap(), "x"),
        (proof.with_environment("debug", true).unwrap(), "x"),
    ] {
        assert_eq!(render("${'x'?debug}", &context), expected);
    }
}

#[test]
fn empty_fields_are_left_out() {
    let record = r#"{"a": "", "b": 0, "c": null, "d": "x", "pet": {"e": "y"}}"#;
    let text = "${nonemptyfields('d', ['a', 'b', 'c'], 'none', 'pet.e')?keys?join(' ')}";
    assert_eq!(
        try_render(text, record, &Context::default()).unwrap(),
        "d b pet.e"
    );
}

#[test]
fn a_seed_makes_chance_depend_on_the_record_alone() {
    let draw = |seed, record| {
        try_render(
            "${nonce()}${rand(1000)}",
            record,
            &Context::default().with_seed(seed),
        )
        .unwrap()
    };
    let first = draw(1, r#"{"a": 1.5, "b": ["x"]}"#);
    assert_eq!(draw(1, r#"{"b": ["x"], "a": 1.50}"#), first);
    assert_ne!(draw(2, r#"{"a": 1.5, "b": ["x"]}"#), first);
    assert_ne!(draw(1, r#"{"a": 1.5, "b": ["y"]}"#), first);
    assert_ne!(
        draw(1, r#"{"a": 1, "b": 2}"#),
        draw(1, r#"{"a": 2, "b": 1}"#)
    );
}

#[test]
fn without_a_seed_nonces_do_not_repeat() {
    let nonces: HashSet<_> = (0..50)
        .map(|_| render("${nonce()}", &Context::default()))
        .collect();
    assert_eq!(nonces.len(), 50);
}

#[test]
fn every_outcome_is_about_as_likely() {
    let context = Context::default().with_seed(3);
    for (draw, outcomes) in [
        ("rand(6)", "0 1 2 3 4 5"),
        (
            "randomsubset([1, 2, 3], [], 2)?join('')",
            "12 13 21 23 31 32",
        ),
    ] {
        let drawn = render(
            &format!("<#list 1..3000 as _>${{{draw}}} </#list>"),
            &context,
        );
        let counts: Vec<_> = outcomes
            .split(' ')
            .map(|outcome| drawn.split(' ').filter(|found| *found == outcome).count())
            .collect();
        assert_eq!(counts.iter().sum::<usize>(), 3000);
        assert!(
            counts.iter().all(|count| (420..580).contains(count)),
            "{counts:?}"
        );
    }
    assert_eq!(
        render("${rand(0)} ${randomsubset([1], 'few', 2)}", &context),
        "0 few"
    );
    assert_fails("${rand(-1)}", &context, "from 0 up");
    assert_fails("${nonce(129)}", &context, "1 to 128");
}

#[test]
fn files_are_loaded_as_they_are() {
    let files: [(_, &[u8]); 2] = [("a.txt", b"\xef\xbb\xbf${x}"), ("old.txt", b"caf\xe9")];
    let context = Context::default().with_library(Library::from_files(files));
    let text = "${load('cms://contentlibrary/a.txt')} ${load('cms://contentlibrary/old.txt', 'ISO-8859-1')}";
    assert_eq!(render(text, &context), "${x} café");
    let text = "<#list ['a.txt', 'b.txt', '../a.txt'] as name>${exists('cms://contentlibrary/' + name)?string('y', 'n')}</#list>";
    assert_eq!(render(text, &context), "ynn");
    assert_fails(
        "${load('cms://contentlibrary/old.txt')}",
        &context,
        "give its charset",
    );
    assert_fails(
        "${load('/contentlibrary/a.txt')}",
        &context,
        "must start with cms://",
    );
}
