//! Which files of the library a path expression can mean.

use std::rc::Rc;

use rpl_runtime::library::path::{candidates, is_remote, other_extension, split_extension};
use rpl_runtime::library::{Catalog, Cleanup, Reading};
use rpl_runtime::locale::Locale;

use super::{File, Project};
use crate::syntax::ast::{Binary, Expr, ExprKind, Include};

/// Stands for a computed part. No file name holds it.
const WILDCARD: char = '\0';

/// A path, of which parts may be known only at run time.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct PathPattern(String);

impl PathPattern {
    /// The literal parts of a string, a sum of strings or an interpolated string.
    pub fn of(path: &Expr) -> Self {
        fn spell(part: &Expr, pattern: &mut String) {
            match &part.bare().kind {
                ExprKind::Text(text) => pattern.push_str(text),
                ExprKind::Interpolated(_) | ExprKind::Binary(Binary::Add, ..) => {
                    part.bare()
                        .operands()
                        .into_iter()
                        .for_each(|part| spell(part, pattern));
                }
                _ => pattern.push(WILDCARD),
            }
        }
        let mut pattern = String::new();
        spell(path, &mut pattern);
        Self(pattern)
    }

    /// The path, if all of it is known.
    pub fn literal(&self) -> Option<&str> {
        (!self.0.contains(WILDCARD)).then_some(&self.0)
    }

    /// Whether it is a web address.
    pub fn is_remote(&self) -> bool {
        is_remote(&self.0)
    }
}

impl Project {
    /// The file that an include in the template called `from` names, and then its translations, if
    /// its path and options are literals and every locale finds one of these.
    pub fn literal_include(&self, from: &str, include: &Include) -> Option<Vec<Rc<File>>> {
        let (path, (readings, is_literal)) =
            (PathPattern::of(&include.path), literal_readings(include));
        let literal = path.literal().filter(|_| is_literal && !path.is_remote())?;
        self.library.find(from, literal, None)?;
        let names = self.translations(from, literal);
        Some(
            names
                .iter()
                .map(|name| self.load(name, readings[0]))
                .collect(),
        )
    }

    /// The files that `path` can mean in the template called `from`, under any locale.
    pub fn matches(&self, from: &str, path: &PathPattern) -> Vec<String> {
        if path.is_remote() {
            return Vec::new();
        }
        match path.literal() {
            Some(path) => self.translations(from, path),
            None => self.wildcard_matches(from, &path.0),
        }
    }

    /// The file itself, if there is one, and then each that some locale would select instead.
    fn translations(&self, from: &str, path: &str) -> Vec<String> {
        let mut found: Vec<String> = self.library.find(from, path, None).into_iter().collect();
        let wanted = split_extension(path.rsplit(['/', '\\']).next().unwrap_or(path))
            .0
            .to_lowercase()
            + "_";
        for name in self.names() {
            let stem = split_extension(name.rsplit('/').next().unwrap_or(name)).0;
            let Some((_, tag)) = stem
                .split_at_checked(wanted.len())
                .filter(|(start, _)| start.to_lowercase() == wanted)
            else {
                continue;
            };
            let selected = self.library.find(from, path, Some(&Locale::new(tag)));
            found.extend(selected.filter(|selected| is_locale(tag) && !found.contains(selected)));
        }
        found
    }

    fn wildcard_matches(&self, from: &str, pattern: &str) -> Vec<String> {
        // A computed start may be absolute or climb, so only the text after it says anything.
        let globs = match pattern.strip_prefix(WILDCARD) {
            Some(rest) => vec![format!(
                "{WILDCARD}{}",
                rest.rsplit("contentlibrary/")
                    .next()
                    .unwrap_or(rest)
                    .trim_start_matches('/')
            )],
            None => candidates(from, pattern),
        };
        let spellings = globs
            .iter()
            .flat_map(|glob| [Some(glob.clone()), other_extension(glob)])
            .flatten();
        let globs: Vec<String> = spellings
            .flat_map(|glob| {
                let (stem, extension) = split_extension(&glob);
                [
                    format!("{stem}_{WILDCARD}{extension}").to_lowercase(),
                    glob.to_lowercase(),
                ]
            })
            .collect();
        let is_match = |name: &&String| {
            globs
                .iter()
                .any(|glob| glob_matches(glob, &name.to_lowercase()))
        };
        self.names().iter().filter(is_match).cloned().collect()
    }
}

fn is_locale(tag: &str) -> bool {
    let language = tag.split('_').next().unwrap_or(tag);
    (2..=3).contains(&language.len()) && language.bytes().all(|byte| byte.is_ascii_alphabetic())
}

fn glob_matches(glob: &str, name: &str) -> bool {
    let Some((start, rest)) = glob.split_once(WILDCARD) else {
        return glob == name;
    };
    let (middle, end) = rest.rsplit_once(WILDCARD).unwrap_or(("", rest));
    let between = name
        .strip_prefix(start)
        .and_then(|name| name.strip_suffix(end));
    between
        .and_then(|between| {
            middle
                .split(WILDCARD)
                .try_fold(between, |rest, part| Some(rest.split_once(part)?.1))
        })
        .is_some()
}

/// Each way in which an include's options can ask for its file to be read, and whether they are
/// all literals. A computed `encoding` gives none, so that file comes from the context's library.
pub fn literal_readings(include: &Include) -> (Vec<Reading<'_>>, bool) {
    let truths =
        |option: &Option<Expr>, default| match option.as_ref().map(|option| &option.bare().kind) {
            None => vec![default],
            Some(ExprKind::Bool(truth)) => vec![*truth],
            Some(_) => vec![true, false],
        };
    let (parses, cleanups) = (
        truths(&include.parse, true),
        truths(&include.cleanup, false),
    );
    let modes = include
        .cleanup_mode
        .as_ref()
        .map_or(Some("empty"), Expr::literal_text)
        .map_or(vec!["empty", "original"], |mode| vec![mode]);
    let encoding = match &include.encoding {
        None => None,
        Some(encoding) if encoding.literal_text().is_some() => encoding.literal_text(),
        Some(_) => return (Vec::new(), false),
    };
    let mut readings = Vec::new();
    for &parse in &parses {
        for cleanup in cleanups
            .iter()
            .flat_map(|cleanup| modes.iter().flat_map(|mode| Cleanup::new(*cleanup, mode)))
        {
            let reading = Reading {
                parse,
                cleanup,
                encoding,
            };
            if !readings.contains(&reading) {
                readings.push(reading);
            }
        }
    }
    let is_literal = parses.len() * cleanups.len() * modes.len() == 1 && readings.len() == 1;
    (readings, is_literal)
}

/// Tells a template from an image or a style sheet, where a whole folder is taken.
pub fn has_template_extension(name: &str) -> bool {
    const EXTENSIONS: [&str; 6] = [".htm", ".html", ".txt", ".rpl", ".ftl", ".tpl"];
    let (_, own) = split_extension(name);
    EXTENSIONS
        .iter()
        .any(|known| own.eq_ignore_ascii_case(known))
}

#[cfg(test)]
mod tests {
    use rpl_runtime::library::Library;

    use super::*;

    fn matches(pattern: &str) -> Vec<String> {
        let names = [
            "f.htm",
            "f_de.htm",
            "f_large.htm",
            "parts/A.html",
            "parts/b.htm",
            "parts/b.txt",
            "parts/deep/c.htm",
        ];
        let project = Project::new(
            Library::from_files(names.map(|name| (name, ""))),
            "",
            Default::default(),
        );
        project.matches("main.htm", &PathPattern(pattern.replace('%', "\0")))
    }

    #[test]
    fn a_literal_path_means_its_file_and_its_translations() {
        assert_eq!(matches("f.htm"), ["f.htm", "f_de.htm"]);
        assert_eq!(
            matches("cms://contentlibrary/Parts/a.htm"),
            ["parts/A.html"]
        );
        assert_eq!(matches("https://example.com/f.htm"), [""; 0]);
    }

    #[test]
    fn a_computed_part_matches_anything() {
        assert_eq!(
            matches("/contentlibrary/parts/%.htm"),
            ["parts/A.html", "parts/b.htm", "parts/deep/c.htm"]
        );
        assert_eq!(matches("%/b.txt"), ["parts/b.txt"]);
        assert_eq!(matches("parts/%/%.htm"), ["parts/deep/c.htm"]);
        assert_eq!(matches("%").len(), 7);
    }
}
