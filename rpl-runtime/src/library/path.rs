//! Which file a path in a template means: relative paths, acquisition and localized lookup.

use crate::locale::Locale;
use crate::services::url;
use crate::{Error, Result};

/// The library's own name, as the first step of an absolute path.
const ROOT: &str = "contentlibrary";

/// No file system has a longer path, and a `*` in one costs the square of its length.
const LONGEST_PATH: usize = 4096;

/// How closely a file's name must match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Matching {
    /// Letter for letter.
    Exact,
    /// In any letter case, as Responsys accepts.
    AnyCase,
}

impl Matching {
    /// Whether the two names match.
    pub fn accepts(self, known: &str, wanted: &str) -> bool {
        match self {
            Self::Exact => known == wanted,
            Self::AnyCase => known
                .chars()
                .flat_map(char::to_lowercase)
                .eq(wanted.chars().flat_map(char::to_lowercase)),
        }
    }
}

/// A set of files to resolve paths in.
pub trait Catalog {
    /// What stands for a file.
    type Entry;

    /// The file with this name below the library.
    fn entry(&self, name: &str, matching: Matching) -> Option<Self::Entry>;

    /// The file that `path` means in the template called `from`. With a `locale`, a translation
    /// such as `footer_de.htm` goes first.
    fn find(&self, from: &str, path: &str, locale: Option<&Locale>) -> Option<Self::Entry> {
        let names = candidates(from, path);
        let first = |matching| first_translation(&names, locale, |name| self.entry(name, matching));
        let misnamed = |name: &str| self.entry(&other_extension(name)?, Matching::AnyCase);
        first(Matching::Exact)
            .or_else(|| first(Matching::AnyCase))
            .or_else(|| first_translation(&names, locale, misnamed))
    }
}

/// A list of names, in which a file is its position.
impl<S: AsRef<str>> Catalog for [S] {
    type Entry = usize;

    fn entry(&self, name: &str, matching: Matching) -> Option<usize> {
        self.iter()
            .position(|known| matching.accepts(known.as_ref(), name))
    }
}

/// The error for a path that means no file.
#[cold]
pub fn not_found(path: &str) -> Error {
    let holder = if is_remote(path) { "server" } else { "library" };
    Error::new(format!("the {holder} has no file {}", quoted_path(path)))
}

/// A path as messages give it: a URL loses the parts that hold passwords and keys.
pub fn shown(path: &str) -> String {
    let Some((scheme, rest)) = path.split_once("://") else {
        return path.to_owned();
    };
    let rest = url::without_query(rest);
    let authority = rest.split('/').next().unwrap_or_default();
    let host = authority.rfind('@').map_or(0, |at| at + 1);
    format!("{scheme}://{}", &rest[host..])
}

/// Quotes a path for a message. Only what no file system or server would take is cut short.
pub(crate) fn quoted_path(path: &str) -> String {
    const LONGEST: usize = 4096;
    let path = shown(path);
    format!("{:?}", &path[..path.floor_char_boundary(LONGEST)])
}

/// Whether the path is a web address rather than a library path.
pub fn is_remote(path: &str) -> bool {
    ["http://", "https://"].iter().any(|scheme| {
        path.get(..scheme.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(scheme))
    })
}

/// Refuses a path that is neither a `cms://` one nor a web address, as `load` and stylesheets do.
pub fn require_full(path: &str) -> Result<()> {
    if is_remote(path) || path.starts_with("cms://") {
        return Ok(());
    }
    Err(Error::new(format!(
        "{} must start with cms://contentlibrary/, http:// or https://",
        quoted_path(path)
    )))
}

/// What `.template_name` gives for a file.
pub fn full_name(name: &str) -> String {
    format!("{ROOT}/{name}")
}

/// The name with `.htm` and `.html` exchanged.
pub fn other_extension(name: &str) -> Option<String> {
    let (stem, extension) = name.rsplit_once('.')?;
    match extension.to_ascii_lowercase().as_str() {
        "htm" => Some(format!("{stem}.html")),
        "html" => Some(format!("{stem}.htm")),
        _ => None,
    }
}

/// The name up to its extension, and the extension with its dot.
pub fn split_extension(name: &str) -> (&str, &str) {
    let dot = name.rfind('.').filter(|dot| !name[*dot..].contains('/'));
    name.split_at(dot.unwrap_or(name.len()))
}

/// The names below the library that `path` can mean, best first.
pub fn candidates(from: &str, path: &str) -> Vec<String> {
    if path.len() > LONGEST_PATH {
        return Vec::new();
    }
    steps(from, path)
        .map(|steps| acquired(&steps))
        .unwrap_or_default()
}

/// The first that `look` finds among the translations of `names`, best first, and then `names`.
fn first_translation<T>(
    names: &[String],
    locale: Option<&Locale>,
    mut look: impl FnMut(&str) -> Option<T>,
) -> Option<T> {
    let tags = locale.into_iter().flat_map(Locale::fallbacks);
    let mut translation = String::new();
    for tag in tags.filter(|tag| tag.len() <= LONGEST_PATH && !tag.contains(['/', '\\'])) {
        for name in names {
            let (stem, extension) = split_extension(name);
            translation.clear();
            translation.reserve(name.len() + 1 + tag.len());
            translation.extend([stem, "_", tag, extension]);
            if let Some(found) = look(&translation) {
                return Some(found);
            }
        }
    }
    names.iter().find_map(|name| look(name))
}

/// The absolute path's steps with `.` and `..` resolved, or `None` if it climbs above the top.
fn steps<'p>(from: &'p str, path: &'p str) -> Option<Vec<&'p str>> {
    let absolute = path
        .strip_prefix("cms://")
        .or_else(|| path.strip_prefix(['/', '\\']));
    let mut steps = Vec::with_capacity(8);
    if absolute.is_none() {
        steps.push(ROOT);
        steps.extend(from.split('/'));
        steps.pop();
    }
    for step in absolute.unwrap_or(path).split(['/', '\\']) {
        match step {
            "" | "." => {}
            ".." => _ = steps.pop()?,
            _ => steps.push(step),
        }
    }
    Some(steps)
}

/// Spells out a `*` step, which stands for a folder and each of its parents.
fn acquired(steps: &[&str]) -> Vec<String> {
    let below_root = |steps: &[&str]| match steps {
        [root, rest @ ..] if root.eq_ignore_ascii_case(ROOT) && !rest.is_empty() => {
            Some(rest.join("/"))
        }
        _ => None,
    };
    let mut parts = steps.split(|step| *step == "*");
    match [parts.next(), parts.next(), parts.next()] {
        [_, None, _] => below_root(steps).into_iter().collect(),
        [Some(folder), Some(rest), None] => (0..=folder.len())
            .rev()
            .filter_map(|depth| below_root(&[&folder[..depth], rest].concat()))
            .collect(),
        _ => Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn absolute_and_relative_paths() {
        for path in [
            "cms://contentlibrary/a/x.htm",
            "/contentlibrary/a/x.htm",
            "../x.htm",
            "./../../a//x.htm",
            "..\\x.htm",
        ] {
            assert_eq!(candidates("a/b/t.htm", path), ["a/x.htm"], "{path}");
        }
    }

    #[test]
    fn no_path_leaves_the_library() {
        for path in [
            "../x.htm",
            "../../../etc/passwd",
            "/etc/passwd",
            "cms://other/x.htm",
            "/contentlibrary/../x",
            "",
        ] {
            assert_eq!(candidates("t.htm", path), [""; 0], "{path}");
        }
    }

    #[test]
    fn a_nearer_locale_beats_a_nearer_folder() {
        let (plain, mut names) = (candidates("a/t.htm", "*/f.htm"), Vec::new());
        first_translation(&plain, Some(&Locale::new("de_CH")), |name| {
            names.push(name.to_owned());
            None::<()>
        });
        assert_eq!(
            names,
            [
                "a/f_de_CH.htm",
                "f_de_CH.htm",
                "a/f_de.htm",
                "f_de.htm",
                "a/f.htm",
                "f.htm"
            ]
        );
        assert_eq!(candidates("a/t.htm", "*/b/*/f.htm"), [""; 0]);
    }

    #[test]
    fn exact_goes_before_any_case_and_that_before_the_other_extension() {
        let find = |names: &[&str]| names.find("t.htm", "Top.htm", None);
        assert_eq!(find(&["top.html", "top.htm", "Top.htm"]), Some(2));
        assert_eq!(find(&["top.html", "top.htm"]), Some(1));
        assert_eq!(find(&["top.html"]), Some(0));
        assert_eq!(find(&["top.txt"]), None);
    }
}
