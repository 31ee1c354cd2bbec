//! Where the generated code will stand, which decides what names mean and what is private.
//!
//! Tokens that are read from a file carry no positions, so a marker goes into the text instead.

use std::path::{Path, PathBuf};

use super::tree::{CrateId, ScopeId, Tree, canonical};

pub const MARKER: &str = "__rpl_marker";

/// Where the generated code will stand.
#[derive(Clone, Debug)]
pub enum Site {
    /// At a macro call. Its tokens are in different places if another macro put them together, so
    /// each is tried.
    Call(Vec<Token>),
    /// Where the package has an `include!` of the file of this name.
    Include(String),
    /// At the top of this file.
    File(PathBuf),
}

/// A token of a macro call.
#[derive(Clone, Debug)]
pub struct Token {
    /// Its file.
    pub file: PathBuf,
    /// Its line, from 1.
    pub line: usize,
    /// Its column in characters, from 1.
    pub column: usize,
    /// Its text. In a doctest or an unsaved file, something else is at that position.
    pub text: String,
}

/// Where to put the marker.
#[derive(Clone, Debug, Default)]
pub enum Marker {
    #[default]
    Nowhere,
    Before(Token),
    Include(String),
    Top(PathBuf),
}

impl Site {
    pub(super) fn markers(&self) -> Vec<Marker> {
        let before = |token: &Token| {
            Marker::Before(Token {
                file: canonical(&token.file),
                ..token.clone()
            })
        };
        match self {
            Self::Call(tokens) if tokens.is_empty() => vec![Marker::Nowhere],
            Self::Call(tokens) => tokens.iter().map(before).collect(),
            Self::Include(name) => vec![Marker::Include(name.clone())],
            Self::File(file) => vec![Marker::Top(canonical(file))],
        }
    }
}

impl Marker {
    pub fn file(&self) -> Option<&Path> {
        match self {
            Self::Before(Token { file, .. }) | Self::Top(file) => Some(file),
            Self::Nowhere | Self::Include(_) => None,
        }
    }

    /// A file's text with the marker in it, if it belongs there.
    pub fn mark(&self, file: &Path, text: &str) -> Option<String> {
        let offset = match self {
            Self::Include(name) => return mark_includes(text, name),
            Self::Before(token) if token.file == file => token.offset(text)?,
            Self::Top(own) if own == file => 0,
            _ => return None,
        };
        Some(format!("{} {MARKER} {}", &text[..offset], &text[offset..]))
    }
}

impl Token {
    fn offset(&self, text: &str) -> Option<usize> {
        let lines = text.split_inclusive('\n').take(self.line.checked_sub(1)?);
        let start: usize = lines.map(str::len).sum();
        let (column, _) = text[start..]
            .char_indices()
            .nth(self.column.checked_sub(1)?)?;
        text[start + column..]
            .starts_with(&self.text)
            .then_some(start + column)
    }
}

/// The marker takes the place of `include!`, since what it names is about to be written.
fn mark_includes(text: &str, name: &str) -> Option<String> {
    let ending = format!("/{name}\"");
    let mut pieces = text.split("include!");
    let mut marked = pieces.next()?.to_owned();
    for piece in pieces {
        let is_ours = piece
            .split([';', '}'])
            .next()
            .is_some_and(|call| call.contains(&ending));
        marked.extend([if is_ours { MARKER } else { "include!" }, piece]);
    }
    (marked != text).then_some(marked)
}

impl Tree {
    /// Reads a crate's modules until the marker or its file turns up, the likeliest first.
    pub fn locate(&mut self, krate: CrateId) -> Option<ScopeId> {
        let wanted = self.marker.file().map(Path::to_owned);
        let mut pending = vec![self.crates[krate].root];
        while let Some(scope) = pending.pop() {
            self.read(scope);
            if self.marked.is_some()
                || wanted
                    .as_ref()
                    .is_some_and(|file| self.files.contains(file))
            {
                return self.marked.or(Some(scope));
            }
            let mut children = self.scopes[scope].children.clone();
            children.sort_by_key(|child| {
                let child = &self.scopes[*child];
                let leads_there = wanted
                    .as_ref()
                    .is_some_and(|file| file.starts_with(&child.folder));
                (child.file == wanted, leads_there)
            });
            pending.extend(children);
        }
        None
    }
}
