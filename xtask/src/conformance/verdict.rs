//! Whether a case did what it should.

use serde::Deserialize;

use crate::cases::Case;

/// How one rendering ended.
#[derive(Debug, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "snake_case")]
enum Outcome {
    Output(String),
    Error(String),
    Skip(String),
    Fail(String),
}

/// The compiled template's outcome, and the evaluator's for the same record.
#[derive(Debug, Deserialize)]
struct Pair {
    compiled: Outcome,
    evaluated: Outcome,
}

#[derive(Debug, Deserialize)]
pub(super) struct Outcomes {
    typed: Pair,
    json: Pair,
}

pub(super) fn fault(case: &Case, outcomes: &Outcomes, same_errors: bool) -> Option<String> {
    let pairs = [("structs", &outcomes.typed), ("JSON", &outcomes.json)];
    pairs.into_iter().find_map(|(record, pair)| {
        Some(format!(
            "over {record}: {}",
            pair_fault(case, pair, same_errors)?
        ))
    })
}

fn pair_fault(
    case: &Case,
    Pair {
        compiled,
        evaluated,
    }: &Pair,
    same_errors: bool,
) -> Option<String> {
    let differs = || {
        (compiled != evaluated)
            .then(|| format!("the evaluator gives {evaluated:?}, compiled code {compiled:?}"))
    };
    match (compiled, &case.output) {
        (Outcome::Output(got), Some(want)) if is_same(case, want, got) => None,
        (_, Some(want)) => Some(format!("want {want:?}, got {compiled:?}")),
        _ if !(case.error || case.skip || case.fail) => differs(),
        (Outcome::Error(_), _) if case.error => differs().filter(|_| same_errors),
        (Outcome::Skip(_), _) if case.skip => differs().filter(|_| same_errors),
        (Outcome::Fail(_), _) if case.fail => differs().filter(|_| same_errors),
        _ => Some(format!(
            "want {}, got {compiled:?}",
            if case.error {
                "an error"
            } else if case.skip {
                "a skip"
            } else {
                "a failure"
            }
        )),
    }
}

fn is_same(case: &Case, want: &str, got: &str) -> bool {
    let without_space = |text: &str| text.split_whitespace().collect::<String>();
    match case.compare.as_deref() {
        Some("words") => without_space(want) == without_space(got),
        Some("regex") => fancy_regex::Regex::new(&format!("(?s)\\A(?:{want})\\z"))
            .is_ok_and(|pattern| pattern.is_match(got).unwrap_or(false)),
        _ => want == got,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn passes(case: &str, compiled: Outcome) -> bool {
        pair_fault(
            &serde_json::from_str(case).unwrap(),
            &Pair {
                compiled,
                evaluated: Outcome::Output("e".into()),
            },
            false,
        )
        .is_none()
    }

    #[test]
    fn a_case_passes_only_with_what_it_asks_for() {
        let output = |text: &str| Outcome::Output(text.into());
        assert!(
            passes(r#"{"output": "a b"}"#, output("a b"))
                && !passes(r#"{"output": "a b"}"#, output("ab"))
        );
        assert!(passes(
            r#"{"output": "a b", "compare": "words"}"#,
            output("ab\n")
        ));
        assert!(
            passes(r#"{"output": "a.", "compare": "regex"}"#, output("a\n"))
                && !passes(r#"{"output": "a", "compare": "regex"}"#, output("aa"))
        );
        assert!(
            passes(r#"{"error": true}"#, Outcome::Error(String::new()))
                && !passes(r#"{"error": true}"#, Outcome::Skip(String::new()))
        );
        assert!(passes("{}", output("e")) && !passes("{}", output("f")));
    }
}
