//! Nothing that is kept between recipients carries one's data into another's message.

#![cfg(all(feature = "crypto", feature = "eval", feature = "xml"))]

use std::path::Path;
use std::sync::LazyLock;
use std::thread;

use rpl::{Context, Data, DynamicOptions, DynamicTemplate, Library, Record, Template};
use serde::Serialize;
use serde_json::json;

const LIBRARY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/isolation/library");
const MEMBERS: usize = 60;

#[derive(Record, Serialize)]
struct Member {
    id: usize,
    /// Text that no other member has.
    token: String,
    first_name: String,
    region: &'static str,
    points: u32,
    pattern: &'static str,
    joined: String,
    block: &'static str,
    note: String,
    basket: String,
    wishes: String,
}

rpl::include_template! {
    #[allow(deprecated)]
    Typed: Member = "main.htm", library = "tests/isolation/library", lenient, track_links;
    #[allow(deprecated)]
    OverData: Data = "main.htm", library = "tests/isolation/library", lenient, track_links;
}

fn token(id: usize) -> String {
    format!("token{id:03}")
}

/// Members share most values with some others, so that a cache with too short a key is found out.
fn member(id: usize) -> Member {
    let mut random = fastrand::Rng::with_seed(id as u64);
    let (token, points) = (token(id), random.u32(..1200));
    let mut pick = |choices: &[&'static str]| choices[random.usize(..choices.len())];
    let note = pick(&[
        "Plain words",
        "For ${token}",
        "Only for TOKEN",
        "<#global footer = token>",
        "<#assign greeting = 'TOKEN' perks = perks?reverse>${greeting}",
        "<#function max a b><#return token></#function>",
        "<#setting locale='fr_FR'>",
        "<#assign seen = [token] in tools>",
    ]);
    Member {
        id,
        first_name: pick(&["Ada", "Bo", "Cy"]).to_owned(),
        region: pick(&["at", "jp", "nz", "us"]),
        points,
        pattern: pick(&["0.00", ",##0", "0.#%"]),
        joined: format!("{} {}, 2030", pick(&["Jan", "Oct"]), pick(&["1", "21"])),
        block: pick(&["basket", "basket", "wishes", "plain", "missing"]),
        note: note.replace("TOKEN", &token),
        basket: format!(
            "<basket><item kind='{}'>{}</item></basket>",
            pick(&["tea", "jam", "oat"]),
            pick(&["usual", "TOKEN"]).replace("TOKEN", &token)
        ),
        wishes: json!(["rye", token]).to_string(),
        token,
    }
}

fn context() -> Context {
    let order =
        |id| json!({"member": id, "item": token(id), "text": "${order.item} for ${first_name}"});
    let offer = |region| json!({"region": region, "title": "${greeting} ${token}"});
    let context = json!({
        "now": "2031-01-01T22:30:00Z",
        "secret": "only for the test of what recipients share",
        "link_base": "https://click.example.com",
        "recipient_id": "id",
        "links": {
            "Plain": "https://example.com/plain",
            "Personal": "https://example.com/for?who=${token}",
            "Anywhere": "${target}",
        },
        "datasources": {
            "orders": {
                "columns": {"member": "number", "item": "string", "text": "string"},
                "lookup": ["member"],
                "rows": Vec::from_iter((0..MEMBERS).step_by(2).map(order)),
            },
            "offers": {
                "columns": {"region": "string", "title": "string"},
                "lookup": ["region"],
                "rows": [offer("at"), offer("jp"), offer("us")],
            },
        },
    });
    let context = Context::from_json(&context.to_string(), Path::new(".")).unwrap();
    context.with_library(Library::folder(LIBRARY))
}

fn evaluated() -> DynamicTemplate {
    let mut options = DynamicOptions::default();
    options.track_links = true;
    DynamicTemplate::parse("main.htm", include_str!("library/main.htm"), &options).unwrap()
}

type Outcome = Result<String, String>;

fn render<R>(template: &impl Template<R>, record: &R, context: &Context) -> Outcome {
    let outcome = template.render(record, context);
    outcome.map_err(|error| format!("{:?}: {error}", error.kind()))
}

/// Each member's message from a new template with a new context on a new thread.
static ALONE: LazyLock<Vec<Outcome>> = LazyLock::new(|| {
    let alone = |id| thread::spawn(move || render(&evaluated(), &member(id), &context()));
    (0..MEMBERS).map(|id| alone(id).join().unwrap()).collect()
});

/// Renders the list in shuffled orders with one context: twice on this thread, then on four at once.
fn assert_isolated<R>(template: &(impl Template<R> + Sync), record: fn(usize) -> R) {
    let render_list = |seed, context: &Context| {
        let mut order = Vec::from_iter(0..MEMBERS);
        fastrand::Rng::with_seed(seed).shuffle(&mut order);
        for id in order {
            let outcome = render(template, &record(id), context);
            assert_eq!(outcome, ALONE[id], "member {id} in order {seed}");
        }
    };
    let (used, unused) = (context(), &context());
    (0..2).for_each(|seed| render_list(seed, &used));
    thread::scope(|scope| {
        for seed in 2..6 {
            scope.spawn(move || render_list(seed, unused));
        }
    });
}

fn as_data(id: usize) -> Data {
    Data::from_json(&json!(member(id)).to_string()).unwrap()
}

#[test]
fn compiled_over_structs() {
    assert_isolated(&Typed, member);
}

#[test]
fn compiled_over_data() {
    assert_isolated(&OverData, as_data);
}

#[test]
fn evaluated_over_data() {
    assert_isolated(&evaluated(), as_data);
}

/// A new context would not reveal what the whole process keeps.
#[test]
fn a_message_names_its_own_member_and_no_other() {
    for (id, outcome) in ALONE.iter().enumerate() {
        let (Ok(text) | Err(text)) = outcome;
        let named = (0..MEMBERS).filter(|other| text.contains(&token(*other)));
        assert_eq!(Vec::from_iter(named), [id], "{text}");
    }
}

#[test]
fn the_list_reaches_every_part_of_the_template() {
    let all = format!("{:?}", *ALONE);
    for part in [
        "Servus",
        "Schlicht",
        "Plain for",
        "Tea token",
        "Jam usual",
        "moretoken",
        "Ada until",
        "blocks/missing.htm",
        "click.example.com/c/",
        "click.example.com/f/",
        "Skip: ",
        "token?number",
    ] {
        assert!(all.contains(part), "no message has {part:?}");
    }
    assert!(ALONE.iter().filter(|outcome| outcome.is_ok()).count() > MEMBERS * 2 / 3);
}
