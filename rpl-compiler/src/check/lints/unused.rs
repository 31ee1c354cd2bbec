//! Variables that are assigned and never read.

use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::warning;
use crate::diagnostics::{Code, Diagnostic};
use crate::project::File;
use crate::source::Span;

/// Shorter names resemble each other by chance.
const SHORTEST_MISSPELT: usize = 5;
/// Each suspected misspelling costs a search of all the text.
const MOST_SUSPECTS: usize = 50;

/// The names that some files read and assign.
#[derive(Default)]
pub(super) struct Uses<'f> {
    pub read: HashSet<&'f str>,
    /// The first assignment of each name in each file, by the file's position.
    pub assigned: HashMap<(usize, &'f str), Span>,
}

impl Uses<'_> {
    /// Adds the variables that none of `files` names. The first file is the main one.
    ///
    /// What an included file assigns may be meant for another template that includes it. There,
    /// and unless `sees_every_read`, only a name that looks like a misspelling is reported.
    pub fn unused(&self, files: &[Rc<File>], sees_every_read: bool, found: &mut Vec<Diagnostic>) {
        let mut unread: Vec<_> = self.assigned.iter().collect();
        unread.retain(|((_, name), _)| !self.read.contains(name) && !name.starts_with('_'));
        if unread.is_empty() {
            return;
        }
        unread.sort_unstable();
        let (spellings, mut suspects) = (Spellings::of(&self.read), 0);
        for (&(position, name), &span) in unread {
            let is_sure = position == 0 && sees_every_read;
            let meant = spellings.resembling(name).find(|meant| {
                let is_plural = name.strip_suffix('s') == Some(meant);
                self.assigned.contains_key(&(position, meant)) || (position == 0 && !is_plural)
            });
            if !is_sure {
                suspects += usize::from(meant.is_some());
                if meant.is_none() || suspects > MOST_SUSPECTS || mentions(files, name) > 1 {
                    continue;
                }
            }
            let hint = match meant {
                Some(meant) => format!("did you mean `{meant}`?"),
                None => {
                    "check its spelling; if it is meant to stay unused, start its name with `_`"
                        .to_owned()
                }
            };
            let message = format!("`{name}` is assigned and never read");
            let file = &files[position];
            found.push(warning(file, Code::UnusedVariable, span, message, &hint));
        }
    }
}

/// How often `name` is a word of the files, in strings and comments too.
fn mentions(files: &[Rc<File>], name: &str) -> usize {
    let continues = |next: char| next.is_alphanumeric() || next == '_';
    let in_file = |file: &Rc<File>| {
        let text = &file.source.text;
        let is_word = |(at, _): &(usize, _)| {
            !text[..*at].ends_with(continues) && !text[at + name.len()..].starts_with(continues)
        };
        text.match_indices(name).filter(is_word).count()
    };
    files.iter().map(in_file).sum()
}

/// Names by their first and by their last two letters, of which one slip leaves a pair intact.
struct Spellings<'f>(HashMap<[u8; 3], Vec<(String, &'f str)>>);

impl<'f> Spellings<'f> {
    fn of(names: &HashSet<&'f str>) -> Self {
        let mut names: Vec<&str> = names.iter().copied().collect();
        names.sort_unstable();
        let mut index: HashMap<_, Vec<_>> = HashMap::default();
        for name in names {
            let letters = letters(name);
            for end in ends(&letters) {
                index.entry(end).or_default().push((letters.clone(), name));
            }
        }
        Self(index)
    }

    fn resembling(&self, name: &str) -> impl Iterator<Item = &'f str> {
        let own = letters(name);
        let lists: Vec<_> = ends(&own).filter_map(|end| self.0.get(&end)).collect();
        let others = lists.into_iter().flatten();
        others
            .filter(move |(letters, other)| is_slip(&own, letters) && !are_variants(name, other))
            .map(|(_, other)| *other)
    }
}

fn letters(name: &str) -> String {
    name.to_ascii_lowercase().replace('_', "")
}

fn ends(letters: &str) -> impl Iterator<Item = [u8; 3]> + use<> {
    let ends = match *letters.as_bytes() {
        [a, b, .., y, z] if letters.len() >= SHORTEST_MISSPELT => Some([[0, a, b], [1, y, z]]),
        _ => None,
    };
    ends.into_iter().flatten()
}

/// Whether the two differ by at most one letter, or by two that changed places.
fn is_slip(a: &str, b: &str) -> bool {
    if a.len().abs_diff(b.len()) > 1 {
        return false;
    }
    let (mut a, mut b) = (a.as_bytes(), b.as_bytes());
    while let ([x, rest_a @ ..], [y, rest_b @ ..]) = (a, b)
        && x == y
    {
        (a, b) = (rest_a, rest_b);
    }
    while let ([rest_a @ .., x], [rest_b @ .., y]) = (a, b)
        && x == y
    {
        (a, b) = (rest_a, rest_b);
    }
    match (a, b) {
        ([p, q], [r, s]) => p == s && q == r,
        ([] | [_], [] | [_]) => !a.iter().chain(b).any(u8::is_ascii_digit),
        _ => false,
    }
}

/// Whether two names differ in a short code, as `title_de` and `title_da` do.
fn are_variants(a: &str, b: &str) -> bool {
    const LONGEST_CODE: usize = 2;
    let mut words = a.split('_').zip(b.split('_'));
    words.any(|(a, b)| !a.eq_ignore_ascii_case(b) && a.len().max(b.len()) <= LONGEST_CODE)
}
