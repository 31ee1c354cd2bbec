//! One mistake is put into a sound template, and has to be reported at its line.

use std::ops::Range;
use std::path::Path;

use rpl_compiler::check::CheckOptions;
use rpl_compiler::diagnostics::{Diagnostic, Label};
use rpl_compiler::records::sample;
use rpl_compiler::source::Source;
use rpl_compiler::syntax::ast::{Expr, ExprKind, StmtKind, Template};
use rpl_compiler::syntax::parse_template;
use rpl_runtime::Data;

use crate::diagnose;

const MUTANTS_OF_EACH_KIND: usize = 40;

/// A part of the template, and what replaces it.
type Edit = (Range<usize>, String);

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

/// How many mutants of each kind were caught.
fn mutate(text: &str, record: &Data, random: &mut fastrand::Rng) -> [usize; 3] {
    let schema = sample::infer("Sample", [record]);
    let options = CheckOptions {
        schema: Some(&schema),
        ..CheckOptions::default()
    };
    let sound = diagnose(text, &[], &options);
    assert!(
        !sound.iter().any(Diagnostic::is_error),
        "{}",
        crate::outline(&sound)
    );
    let (sites, source) = (Sites::of(text), Source::new("main.htm", text));
    let mut caught = [0; 3];
    for _ in 0..MUTANTS_OF_EACH_KIND {
        let mut pick = |sites: &[Range<usize>]| random.choice(sites).unwrap().clone();
        let (name, value, tag) = (pick(&sites.names), pick(&sites.values), pick(&sites.tags));
        // Strings, numbers and dates often stand in for each other, so only these are sure mistakes.
        let other_type = random.choice(["{'k': 1}", "[true]", "false"]).unwrap();
        let other_end = partner(text, &sites.tags, &tag);
        let edits: [Edit; 3] = [
            (name.clone(), misspell(&text[name], random)),
            (value, format!("({other_type})")),
            (tag, String::new()),
        ];
        for (kind, (site, replacement)) in edits.into_iter().enumerate() {
            let mutant = [&text[..site.start], &replacement, &text[site.end..]].concat();
            let lines = [
                site.start,
                if replacement.is_empty() {
                    other_end
                } else {
                    site.start
                },
            ]
            .map(|at| source.position(at).0);
            let found = diagnose(&mutant, &[], &options);
            if is_caught(&found, &sound, &lines) {
                caught[kind] += 1;
            } else {
                println!(
                    "missed at line {}: `{}` as `{replacement}`: {}",
                    lines[0],
                    &text[site],
                    crate::outline(&found)
                );
            }
        }
    }
    caught
}

#[test]
fn nineteen_mistakes_in_twenty_are_reported_at_their_line() {
    let workloads = Path::new(env!("CARGO_MANIFEST_DIR")).join("../benches/workloads");
    let (mut random, mut caught, mut made) = (fastrand::Rng::with_seed(1), [0; 3], 0);
    for name in ["big-table", "newsletter", "receipt", "teams"] {
        let read = |file| std::fs::read_to_string(workloads.join(name).join(file)).unwrap();
        let counts = mutate(
            &read("template.htm"),
            &Data::from_json(&read("data.json")).unwrap(),
            &mut random,
        );
        caught = std::array::from_fn(|kind| caught[kind] + counts[kind]);
        made += MUTANTS_OF_EACH_KIND;
    }
    println!(
        "caught of {made} each: misspelt names {}, changed types {}, dropped tags {}",
        caught[0], caught[1], caught[2]
    );
    assert!(caught.iter().sum::<usize>() * 100 >= 3 * made * 95);
}
