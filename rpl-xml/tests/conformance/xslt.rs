use std::sync::Arc;

use rpl_xml::{Budget, Document, Error, Host, Limits, Stylesheet};

use crate::{LIBRARY, assert_all_agree, stylesheet, xsltproc};

const TOPICS: [&str; 9] = [
    include_str!("../cases/rules.txt"),
    include_str!("../cases/control.txt"),
    include_str!("../cases/sorting-and-keys.txt"),
    include_str!("../cases/numbers.txt"),
    include_str!("../cases/nodes.txt"),
    include_str!("../cases/modules.txt"),
    include_str!("../cases/output.txt"),
    include_str!("../cases/recoveries.txt"),
    include_str!("../cases/exslt.txt"),
];

#[derive(Default)]
struct Case {
    name: &'static str,
    source: &'static str,
    stylesheet: &'static str,
    files: Vec<(&'static str, &'static str)>,
    expected: &'static str,
    from_jdk: bool,
}

/// Reads cases that start with `=== name`, and whose parts start with `--- part`.
fn cases(text: &'static str) -> impl Iterator<Item = Case> {
    text["=== ".len()..].split("\n=== ").map(|text| {
        let mut parts = text.split("\n--- ");
        let mut case = Case {
            name: parts.next().unwrap(),
            source: LIBRARY,
            ..Case::default()
        };
        for part in parts {
            let (heading, body) = part.split_once('\n').unwrap();
            match heading.split_once(' ').unwrap_or((heading, "")) {
                ("source", _) => case.source = body,
                ("stylesheet", _) => case.stylesheet = body,
                ("file", name) => case.files.push((name, body)),
                ("output" | "error", origin) => {
                    (case.expected, case.from_jdk) = (body.trim_end_matches('\n'), origin == "jdk")
                }
                _ => panic!("unknown part {heading}"),
            }
        }
        case
    })
}

impl Host for Case {
    fn load(&self, href: &str) -> Result<Arc<Document>, String> {
        let (_, body) = self
            .files
            .iter()
            .find(|(name, _)| *name == href)
            .ok_or("no such file")?;
        Ok(Document::parse(&stylesheet(body), &Limits::default())
            .unwrap()
            .into())
    }
}

impl Case {
    fn run(&self) -> Result<String, Error> {
        let limits = Limits::default();
        let xsl = Document::parse(&stylesheet(self.stylesheet), &limits)?;
        let source = Document::parse(self.source, &limits)?;
        Stylesheet::compile(xsl.into(), self, &limits)?.transform(
            &source,
            self,
            &Budget::new(&limits),
        )
    }

    fn outcome(self) -> (&'static str, &'static str, String) {
        let actual = self.run().unwrap_or_else(|error| error.to_string());
        (
            self.name,
            self.expected,
            actual.trim_end_matches('\n').into(),
        )
    }
}

#[test]
fn stylesheets_give_their_expected_output() {
    assert_all_agree(TOPICS.into_iter().flat_map(cases).map(Case::outcome), 100);
}

#[test]
fn mistakes_and_unsupported_features_are_named() {
    assert_all_agree(
        cases(include_str!("../cases/errors.txt")).map(Case::outcome),
        30,
    );
}

#[test]
#[ignore = "needs xsltproc"]
fn xsltproc_agrees() {
    let own = TOPICS
        .into_iter()
        .flat_map(cases)
        .filter(|case| !case.from_jdk);
    let answer = |case: Case| {
        (
            case.name,
            case.expected,
            xsltproc(case.source, case.stylesheet, &case.files).unwrap(),
        )
    };
    assert_all_agree(own.map(answer), 100);
}
