//! One mistake is put into a sound template, and has to be reported at its line.

use std::ops::Range;
use std::path::Path;

use rpl_compiler::check::{CheckOptions, check};
use rpl_compiler::diagnostics::{Diagnostic, Label};
use rpl_compiler::project::Project;
use rpl_compiler::records::sample;
use rpl_compiler::source::Source;
use rpl_compiler::syntax::ast::{Expr, ExprKind, StmtKind, Template};
use rpl_compiler::syntax::parse_template;
use rpl_runtime::Data;
use rpl_runtime::library::{Library, Reading};

use crate::outline;

/// Where each kind of mistake can go.
#[derive(Default)]
struct Sites {
    names: Vec<Range<usize>>,
    values: Vec<Range<usize>>,
    tags: Vec<Range<usize>>,
}

impl Sites {
    fn of(text: &str) -> Self {
        let source = Source::new("main.htm", text).into();
        let Template { body, routines, .. } =
            parse_template(&source, (0..text.len()).into(), &Default::default()).tree;
        let mut sites = Self::default();
        for statement in body
            .iter()
            .chain(routines.iter().flat_map(|routine| &routine.body))
        {
            statement.walk(&mut |statement| {
                if let StmtKind::Call(call) = &statement.kind {
                    sites.names.extend(
                        call.arguments
                            .iter()
                            .flat_map(|(name, _)| name)
                            .map(|name| name.span.range()),
                    );
                }
                for expression in statement.expressions() {
                    expression.walk(&mut |part| sites.add(part));
                }
            });
        }
        // Dropping any other tag, such as an `<#else>`, leaves a template without a mistake.
        for block in ["if", "list", "macro", "function", "switch", "escape"] {
            for opening in [format!("<#{block} "), format!("</#{block}>")] {
                sites.tags.extend(
                    text.match_indices(&opening)
                        .map(|(at, _)| at..at + tag_length(&text[at..])),
                );
            }
        }
        for list in [&mut sites.names, &mut sites.values] {
            list.sort_by_key(|site| (site.start, site.end));
            list.dedup();
        }
        sites
    }

    fn add(&mut self, part: &Expr) {
        match &part.kind {
            ExprKind::Name(_) => {
                self.names.push(part.span.range());
                self.values.push(part.span.range());
            }
            ExprKind::Field(_, name) => {
                self.names.push(name.span.range());
                self.values.push(part.span.range());
            }
            ExprKind::Apply(apply) => self.names.push(apply.name_span.range()),
            ExprKind::Text(_) | ExprKind::Number(_) => self.values.push(part.span.range()),
            _ => {}
        }
    }
}

fn tag_length(text: &str) -> usize {
    let mut depth = 0;
    let ends = |next| {
        depth += i32::from(next == '(') - i32::from(next == ')');
        next == '>' && depth == 0
    };
    text.find(ends).unwrap() + 1
}

fn misspell(name: &str, random: &mut fastrand::Rng) -> String {
    let (mut letters, at) = (
        name.chars().collect::<Vec<_>>(),
        random.usize(..name.chars().count()),
    );
    match random.u8(..4) {
        0 if letters.len() > 1 => _ = letters.remove(at),
        1 if at > 0 && letters[at] != letters[at - 1] => letters.swap(at, at - 1),
        2 if letters[at].is_ascii_lowercase() => letters[at].make_ascii_uppercase(),
        _ => letters.insert(at, letters[at]),
    }
    letters.into_iter().collect()
}

/// Whether a diagnostic that the sound template lacks points at `line`, or is reached through it.
fn is_caught(found: &[Diagnostic], sound: &[Diagnostic], lines: &[u32]) -> bool {
    let is_there = |label: &Label| lines.contains(&label.source.position(label.span.start).0);
    let mut new = found.iter().filter(|diagnostic| {
        sound
            .iter()
            .all(|known| known.message != diagnostic.message)
    });
    new.any(|diagnostic| {
        is_there(&diagnostic.place)
            || diagnostic
                .related
                .iter()
                .chain(&diagnostic.repeats)
                .chain(&diagnostic.chain)
                .any(is_there)
    })
}

/// The other end of the block that `tag` opens or closes. A tag that is gone has no line to show.
fn partner(text: &str, tags: &[Range<usize>], tag: &Range<usize>) -> usize {
    let (mut sorted, mut open) = (tags.to_vec(), Vec::new());
    sorted.sort_by_key(|tag| tag.start);
    for other in sorted {
        if !text[other.clone()].starts_with("</") {
            open.push(other);
            continue;
        }
        match open.pop().unwrap() {
            opening if opening == *tag => return other.start,
            opening if other == *tag => return opening.start,
            _ => {}
        }
    }
    unreachable!("the sound template's tags pair up")
}

/// For each kind of mistake, how many were caught and how many were made.
#[derive(Debug, Default)]
struct Score([(usize, usize); 3]);

impl Score {
    fn add(
        &mut self,
        library: &Path,
        name: &str,
        record: &str,
        rounds: usize,
        random: &mut fastrand::Rng,
    ) {
        let project = Project::new(Library::folder(library), "", Default::default());
        let schema = sample::infer("Sample", [&Data::from_json(record).unwrap()]);
        let options = CheckOptions {
            schema: Some(&schema),
            ..CheckOptions::default()
        };
        let diagnose = |text: &str| {
            let file = project.parse(name, name.as_ref(), text.as_bytes(), Reading::TEMPLATE);
            check(&project, &file.into(), &options)
        };
        let text = &std::fs::read_to_string(library.join(name)).unwrap();
        let (sound, sites, source) = (diagnose(text), Sites::of(text), Source::new(name, text));
        assert!(
            !sound.iter().any(Diagnostic::is_error),
            "{}",
            outline(&sound)
        );
        for kind in (0..3).cycle().take(3 * rounds) {
            let Some(site) = random.choice([&sites.names, &sites.values, &sites.tags][kind]) else {
                continue;
            };
            let (replacement, other_end) = match kind {
                0 => (misspell(&text[site.clone()], random), site.start),
                // Strings, numbers and dates often stand in for each other, which is no mistake.
                1 => (
                    random
                        .choice(["({'k': 1})", "([true])", "(false)"])
                        .unwrap()
                        .to_owned(),
                    site.start,
                ),
                _ => (String::new(), partner(text, &sites.tags, site)),
            };
            let found = diagnose(&[&text[..site.start], &replacement, &text[site.end..]].concat());
            let lines = [site.start, other_end].map(|at| source.position(at).0);
            self.0[kind].1 += 1;
            if is_caught(&found, &sound, &lines) {
                self.0[kind].0 += 1;
            } else {
                println!(
                    "missed in {name}:{}: `{}` as `{replacement}`: {}",
                    lines[0],
                    &text[site.clone()],
                    outline(&found)
                );
            }
        }
    }
}

#[test]
fn nineteen_mistakes_in_twenty_are_reported_at_their_line() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let (random, mut score) = (&mut fastrand::Rng::with_seed(1), Score::default());
    for name in ["big-table", "newsletter", "receipt", "teams"] {
        let library = root.join("benches/workloads").join(name);
        let record = std::fs::read_to_string(library.join("data.json")).unwrap();
        score.add(&library, "template.htm", &record, 40, random);
    }
    let member = r#"{"id": 7, "name": "Ada", "points": 1250, "subscribed": true}"#;
    for (library, name) in [
        ("spark", "points.htm"),
        ("build-script/templates", "campaigns/points-expire.txt"),
    ] {
        score.add(
            &root.join("examples").join(library),
            name,
            member,
            10,
            random,
        );
    }
    let [names, types, tags] = score.0;
    println!(
        "caught and made: misspelt names {names:?}, changed types {types:?}, dropped tags {tags:?}"
    );
    assert!((names.0 + types.0 + tags.0) * 100 >= (names.1 + types.1 + tags.1) * 95);
}
