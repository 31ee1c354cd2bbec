//! How the dialect is chosen, and the options that it shares with RPL.

use rpl::{Context, Record, Template, include_template};

use crate::{Shop, shop};

#[derive(Record)]
struct Season {
    year: u16,
    teams: Vec<Team>,
}

#[derive(Record)]
struct Team {
    name: &'static str,
    score: u8,
}

#[test]
fn a_tpl_file_gives_the_same_page_as_its_rpl_twin() {
    include_template! {
        #[deny(deprecated)] Tpl: Season = "template.tpl", library = "benches/workloads/teams";
        Rpl: Season = "template.htm", library = "benches/workloads/teams";
    }
    let teams = [("Hill & Dale", 51), ("Quay <B>", 9)].map(|(name, score)| Team { name, score });
    let (season, context) = (
        Season {
            year: 2016,
            teams: teams.into(),
        },
        Context::default(),
    );
    assert_eq!(
        Tpl.render(&season, &context).unwrap(),
        Rpl.render(&season, &context).unwrap()
    );
}

#[test]
fn the_escape_option_escapes_once() {
    include_template!(Page: Shop = source "{$name} {'<'|escape|nl2br} {'%3C'|escape|urldecode} {'<'|raw}", dialect = smarttpl, escape = html);
    assert_eq!(
        Page.render(&shop(), &Context::default()).unwrap(),
        "Zoë &lt;&amp;&apos;&gt; &lt; &lt; <"
    );
}

#[test]
fn an_error_names_its_line_and_column() {
    include_template!(Share: Shop = source "a\n{if 1}{2 + 1 / $age}{/if}", dialect = smarttpl);
    let error = Share.render(&shop(), &Context::default()).unwrap_err();
    assert_eq!((error.line(), error.column()), (Some(2), Some(12)));
}
