//! The string built-ins, called as the evaluator calls them.

use super::{Form, call, find};
use crate::data::parse_json;
use crate::env::{Arena, Program};
use crate::{Context, Env, Limits, Result, Value};

/// Calls `names` in turn, the first with the JSON `arguments` and the others on its result.
fn outcome_within(limits: Limits, names: &str, arguments: &str) -> String {
    let (context, program) = (Context::default().with_limits(limits), Program::new("test"));
    let (record, arena) = (parse_json("{}", 1).unwrap(), Arena::new());
    let env = Env::new(&context, &record, &program, &arena);
    let run = || {
        let list = parse_json(&format!("[{arguments}]"), 2)
            .unwrap()
            .into_value();
        let mut arguments = list.into_seq()?.to_vec(&env)?;
        for name in names.split('?') {
            let overloads = find(Form::Builtin, name)
                .or(find(Form::Method, name))
                .unwrap();
            arguments = vec![call(&env, overloads, &mut arguments)?];
        }
        show(&env, arguments.remove(0))
    };
    run().unwrap_or_else(|error| format!("error: {error}"))
}

fn show<'a>(env: &Env<'a>, value: Value<'a>) -> Result<String> {
    let mut shown = String::new();
    if value.is_bool() {
        shown += &value.clone().into_bool()?.to_string();
    }
    if value.is_seq() {
        for item in value.into_seq()?.iter() {
            shown += &format!("[{}]", show(env, item)?);
        }
    } else if value.is_printable() {
        value.into_printed(env)?.as_str().clone_into(&mut shown);
    } else if !value.is_given() {
        shown += "missing";
    }
    Ok(shown)
}

#[test]
fn edge_cases_follow_java_and_the_manual() {
    for [names, arguments, expected] in [
        ["length", "1234", "5"],
        ["substring", "'a😀b', 1.9, 3.9", "😀"],
        ["substring", "'a😀b', 2", "?b"],
        ["substring", "'abc', 3", ""],
        [
            "substring",
            "'abc', -1",
            "error: a string of length 3 has no part from -1 up to 3",
        ],
        [
            "substring",
            "'abc', 2, 1",
            "error: a string of length 3 has no part from 2 up to 1",
        ],
        ["index_of", "'é😀x', 'x', -5", "3"],
        ["index_of", "'abc', '', 99", "3"],
        ["last_index_of", "'abc', 'a', -1", "-1"],
        ["last_index_of", "'abca', 'a'", "3"],
        [
            "contains",
            "'12', 2",
            "error: expected a string, but found a number",
        ],
        ["left_pad", "42, 4", "  42"],
        ["right_pad", "'a', -1", "a"],
        ["trim?cap_first", "' élan '", "Élan"],
        ["replace", "'a1b', 1, 2000", "a2,000b"],
        ["replace", "'a1b', 1, 2, 'r'", "a2b"],
        [
            "replace",
            "'a', 'a', true",
            "error: expected a string, a number or a date, but found a boolean",
        ],
        ["split", "'a1b', 1", "[a][b]"],
        ["matches", "'1', 1", "true[1]"],
        ["split", "'a😀', ''", "[a][?][?]"],
        ["split", "'a.b,', '.', ''", "[a][b,]"],
        ["split", "',a,,', ',', 'r'", "[][a]"],
        ["replace", "'a.A.', 'a.', '$0', 'i'", "$0$0"],
        ["replace", "'abAb', 'a.', '<$0>', 'rif'", "<ab>Ab"],
        [
            "boolean",
            "'TRUE'",
            r#"error: expected "true" or "false", but found "TRUE""#,
        ],
        ["boolean", "'maybe', 'Y'", "false"],
        [
            "boolean",
            "'y', 'Y', 'N'",
            r#"error: expected "Y" or "N", but found "y""#,
        ],
        ["emaildomain", r#"'"a@b"@example.org'"#, "example.org"],
        ["emaildomain", "'nobody'", ""],
        ["firstname", "'van Rijn,  Saskia U., Dr'", "Saskia"],
        ["firstname", "' '", ""],
        ["hex", "'10'", "3130"],
        [
            "url",
            "'é', 'klingon'",
            r#"error: unknown charset "klingon""#,
        ],
        ["matches", "'aa', 'a'", "false[a][a]"],
        ["matches", "'ab', 'A|ab', 'i'", "true[a]"],
        ["matches?groups", "'b', '(a)?(b)'", "[b][][b]"],
        ["matches?groups", "'abc', '(b)'", "[missing][missing]"],
        ["matches?first?groups", "'b', '(a)?(b)'", "[b][missing][b]"],
        ["matches?first?upper_case", "'1ab', '[a-z]+'", "AB"],
        [
            "groups",
            "'b'",
            "error: expected the result of `?matches` or one of its items, but found a string",
        ],
    ] {
        assert_eq!(
            outcome_within(Limits::DEFAULT, names, arguments),
            expected,
            "{names}({arguments})"
        );
    }
}

#[test]
fn what_is_built_keeps_to_the_limits() {
    let limits = Limits {
        string_size: 20,
        sequence_size: 8,
        regex_backtracks: 50,
        ..Limits::DEFAULT
    };
    for [names, arguments, limit] in [
        ["left_pad", "'', 2000000000", "`string_size` (20)"],
        ["replace", "'aaaaa', 'a', 'aaaaa'", "`string_size` (20)"],
        ["split", "',,,,,,,,', ','", "`sequence_size` (8)"],
        ["split", "'abcdefghi', '', 'r'", "`sequence_size` (8)"],
        ["matches", "'abcdefghi', '.'", "`sequence_size` (8)"],
        ["matches", "'abcdefghi', '(((.*)))'", "`string_size` (20)"],
        [
            "matches",
            r"'aaaaaaaaaaaaaaaa', '(a|aa)+\\1[^a]'",
            "`regex_backtracks` (50)",
        ],
    ] {
        let expected = format!("error: the limit {limit} was exceeded");
        assert_eq!(
            outcome_within(limits.clone(), names, arguments),
            expected,
            "{names}({arguments})"
        );
    }
}
