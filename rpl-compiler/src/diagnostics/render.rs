//! Diagnostics for people, drawn as rustc draws its own.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::{Diagnostic, Label};

/// The most bytes of a line that are shown on each side of a label.
const REACH: usize = 60;
/// The most bytes of a label that are shown, which is room for any real path.
const LONGEST_LABEL: usize = 400;
/// The most excerpts of related places, files with repeats, and repeats in a file that are shown.
const MOST_LISTED: usize = 5;
const ELLIPSIS: &str = "...";

/// Each diagnostic with its excerpts, and an empty line between them.
pub fn render(diagnostics: &[Diagnostic], colour: bool) -> String {
    let renderer = if colour {
        Renderer::styled()
    } else {
        Renderer::plain()
    };
    // Lines are cut here, where it takes no longer for a long one than for a short one.
    let renderer = renderer.term_width(16 * REACH);
    let reports: Vec<String> = diagnostics
        .iter()
        .map(|diagnostic| without_empty_origins(&renderer.render(&groups(diagnostic))))
        .collect();
    reports.join("\n")
}

/// The renderer would count columns from the start of a cut line, so places are given apart from
/// excerpts. It then heads each excerpt with a `:::` that names no file.
fn without_empty_origins(report: &str) -> String {
    let is_empty_origin = |line: &&str| {
        line.contains(":::")
            && !line.contains(|next: char| next == '|' || (next.is_alphabetic() && next != 'm'))
    };
    report
        .lines()
        .filter(|line| !is_empty_origin(line))
        .flat_map(|line| [line, "\n"])
        .collect()
}

fn groups(diagnostic: &Diagnostic) -> Vec<Group<'_>> {
    let level = if diagnostic.is_error() {
        Level::ERROR
    } else {
        Level::WARNING
    };
    let place = &diagnostic.place;
    let excerpt = Excerpt::around(place);
    let (beside, apart): (Vec<&Label>, Vec<&Label>) = diagnostic
        .related
        .iter()
        .partition(|label| excerpt.shows(label));
    let mut snippet = excerpt.snippet().annotation(
        AnnotationKind::Primary
            .span(excerpt.range(place))
            .label(words(place)),
    );
    for label in beside {
        snippet = snippet.annotation(
            AnnotationKind::Context
                .span(excerpt.range(label))
                .label(words(label)),
        );
    }
    let title = level
        .primary_title(&diagnostic.message)
        .id(diagnostic.code.name());
    let mut first = title.element(origin(place)).element(snippet);
    for link in &diagnostic.chain {
        let (line, column) = link.source.position(link.span.start);
        first = first.element(Level::NOTE.message(printable(&format!(
            "{} at {}:{line}:{column}",
            link.text, link.source.display_path
        ))));
    }
    let unshown = apart.iter().copied().skip(MOST_LISTED);
    for note in places(unshown.chain(&diagnostic.repeats)) {
        first = first.element(Level::NOTE.message(printable(&note)));
    }
    let first = first.element(Level::HELP.message(printable(&diagnostic.hint)));
    let notes = apart.into_iter().take(MOST_LISTED).map(|label| {
        let excerpt = Excerpt::around(label);
        let snippet = excerpt
            .snippet()
            .annotation(AnnotationKind::Primary.span(excerpt.range(label)));
        Level::NOTE
            .secondary_title(printable(&label.text))
            .element(origin(label))
            .element(snippet)
    });
    [first].into_iter().chain(notes).collect()
}

/// Notes that list more places of a mistake, one for each file.
fn places<'d>(labels: impl Iterator<Item = &'d Label>) -> Vec<String> {
    let labels: Vec<&Label> = labels.collect();
    let mut files = labels.chunk_by(|a, b| a.source.display_path == b.source.display_path);
    let note = |labels: &[&Label]| {
        let position = |label: &&Label| {
            let (line, column) = label.source.position(label.span.start);
            format!("{line}:{column}")
        };
        let shown: Vec<String> = labels.iter().take(MOST_LISTED).map(position).collect();
        let note = format!(
            "also at {}:{}",
            labels[0].source.display_path,
            shown.join(", ")
        );
        match labels.len() - shown.len() {
            0 => note,
            more => format!("{note} and {more} more"),
        }
    };
    let mut notes: Vec<String> = files.by_ref().take(MOST_LISTED).map(note).collect();
    let more: usize = files.map(<[_]>::len).sum();
    notes.extend((more > 0).then(|| format!("and {more} more in other files")));
    notes
}

/// Names and literals of a template must not steer the terminal.
fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

fn words(label: &Label) -> Option<&str> {
    Some(label.text.as_str()).filter(|text| !text.is_empty())
}

fn origin(label: &Label) -> Origin<'_> {
    let (line, column) = label.source.position(label.span.start);
    Origin::path(&label.source.display_path)
        .line(line as usize)
        .char_column(column as usize)
}

/// The part of one line that surrounds a label.
struct Excerpt<'d> {
    label: &'d Label,
    shown: Range<usize>,
    before: &'static str,
    after: &'static str,
}

impl<'d> Excerpt<'d> {
    fn around(label: &'d Label) -> Self {
        const BREAKS: [char; 2] = ['\n', '\r'];
        let text = &label.source.text;
        let at = text.floor_char_boundary(label.span.start);
        let first = text.floor_char_boundary(at.saturating_sub(REACH));
        let last = text.ceil_char_boundary(label.span.end.clamp(at, at + LONGEST_LABEL) + REACH);
        let start = text[first..at]
            .rfind(BREAKS)
            .map_or(first, |found| first + found + 1);
        let end = text[at..last].find(BREAKS).map_or(last, |found| at + found);
        let mark = |is_whole| if is_whole { "" } else { ELLIPSIS };
        Self {
            label,
            shown: start..end,
            before: mark(start == 0 || text[..start].ends_with(BREAKS)),
            after: mark(end == text.len() || text[end..].starts_with(BREAKS)),
        }
    }

    fn shows(&self, label: &Label) -> bool {
        label.source.display_path == self.label.source.display_path
            && self.shown.contains(&label.span.start)
    }

    fn range(&self, label: &Label) -> Range<usize> {
        let inside = |offset: usize| {
            let offset = label
                .source
                .text
                .floor_char_boundary(offset.clamp(self.shown.start, self.shown.end));
            offset - self.shown.start + self.before.len()
        };
        inside(label.span.start)..inside(label.span.end.max(label.span.start))
    }

    fn snippet(&self) -> Snippet<'d, annotate_snippets::Annotation<'d>> {
        let source = &self.label.source;
        let text = [self.before, &source.text[self.shown.clone()], self.after].concat();
        Snippet::source(text).line_start(source.position(self.shown.start).0 as usize)
    }
}
