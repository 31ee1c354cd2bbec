//! Putting diagnostics in order, so that each mistake is said once.

use foldhash::HashMap;

use super::{Code, Diagnostic, Label};

/// Sorts diagnostics by place, and drops those that say the same about the same place.
///
/// Those about one name become one: the first of the gravest, with the other places as its
/// [`repeats`](Diagnostic::repeats).
pub fn tidy(diagnostics: &mut Vec<Diagnostic>) {
    diagnostics.sort_by(|a, b| {
        identity(a)
            .cmp(&identity(b))
            .then(b.severity.cmp(&a.severity))
    });
    diagnostics.dedup_by(|later, kept| {
        let is_same = identity(later) == identity(kept);
        if is_same {
            let known = |label: &Label| kept.related.iter().any(|it| place(it) == place(label));
            later.related.retain(|label| !known(label));
            kept.related.append(&mut later.related);
        }
        is_same
    });
    let mut groups: Vec<Vec<Diagnostic>> = Vec::new();
    let mut positions = HashMap::default();
    for diagnostic in diagnostics.drain(..) {
        let position = if names_its_subject(diagnostic.code) {
            // One FreeMarker feature has different cures for different values.
            let cure = (diagnostic.code == Code::FreeMarkerOnly).then(|| diagnostic.hint.clone());
            let subject = (diagnostic.code, diagnostic.message.clone(), cure);
            *positions.entry(subject).or_insert(groups.len())
        } else {
            groups.len()
        };
        match groups.get_mut(position) {
            Some(group) => group.push(diagnostic),
            None => groups.push(vec![diagnostic]),
        }
    }
    diagnostics.extend(groups.into_iter().map(|mut group| {
        let mut first = group.remove(group.iter().position(Diagnostic::is_error).unwrap_or(0));
        first.repeats.extend(group.into_iter().map(|it| it.place));
        first
    }));
    diagnostics.sort_by(|a, b| identity(a).cmp(&identity(b)));
}

fn place(label: &Label) -> impl Ord {
    (&label.source.display_path, label.span)
}

fn identity(diagnostic: &Diagnostic) -> impl Ord {
    (
        place(&diagnostic.place),
        diagnostic.code,
        &diagnostic.message,
    )
}

/// Whether two diagnostics of this code that have the same message also have the same cure.
fn names_its_subject(code: Code) -> bool {
    matches!(
        code,
        Code::UnknownName
            | Code::UnknownField
            | Code::UnknownFunction
            | Code::UnknownMacro
            | Code::UnknownParameter
            | Code::UnknownBuiltin
            | Code::UnknownDirective
            | Code::UnknownOption
            | Code::FreeMarkerOnly
            | Code::MissingFile
            | Code::BadQuery
            | Code::BadLink
            | Code::BadLocale
            | Code::BadTimeZone
            | Code::LoopVariableOutsideLoop
            | Code::ReadBeforeAssignment
            | Code::UnusedVariable
            | Code::UselessDefault
            | Code::SuspiciousDatePattern
            | Code::UnescapedText
            | Code::StrayMarkup
    )
}
