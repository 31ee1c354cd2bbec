//! Reads what roxmltree passes over in a `<!DOCTYPE>`: its extent, attribute types and defaults.
//!
//! This reader accepts anything. It stops at what it cannot follow, which roxmltree then reports.

use std::ops::Range;

use foldhash::{HashMap, HashSet};

use crate::names::{continues_name, is_space};

#[derive(Default)]
pub(super) struct Dtd<'t> {
    /// Where the declaration is. Empty if there is none.
    pub(super) range: Range<usize>,
    pub(super) name: &'t str,
    /// The internal general entities, unexpanded.
    pub(super) entities: HashMap<&'t str, &'t str>,
    pub(super) external_entities: HashSet<&'t str>,
    /// The attributes declared for each element.
    pub(super) attributes: HashMap<&'t str, Vec<AttributeRule<'t>>>,
    /// The elements that hold only elements, so that white space in them means nothing.
    pub(super) element_only: HashSet<&'t str>,
}

pub(super) struct AttributeRule<'t> {
    pub(super) name: &'t str,
    /// `CDATA`, `ID` and so on.
    pub(super) kind: &'t str,
    /// The default with its quotes, unexpanded.
    pub(super) default: Option<&'t str>,
}

impl<'t> Dtd<'t> {
    pub(super) fn read(text: &'t str) -> Self {
        let mut dtd = Self::default();
        let mut reader = Reader(text.trim_start_matches('\u{FEFF}'));
        reader.skip_misc();
        let start = text.len() - reader.0.len();
        if !reader.eat("<!DOCTYPE") {
            return dtd;
        }
        dtd.name = reader.word().unwrap_or_default();
        while reader.word().is_some() {}
        if reader.eat("[") {
            while dtd.declaration(&mut reader).is_some() {}
            reader.eat("]");
        }
        reader.eat(">");
        dtd.range = start..text.len() - reader.0.len();
        dtd
    }

    fn declaration(&mut self, reader: &mut Reader<'t>) -> Option<()> {
        reader.skip_misc();
        if reader.eat("<!ENTITY") {
            let parameter = reader.eat("%");
            let name = reader.word()?;
            match unquote(reader.word()?) {
                _ if parameter => {}
                Some(value) => drop(self.entities.entry(name).or_insert(value)),
                None => drop(self.external_entities.insert(name)),
            }
            while reader.word().is_some() {}
            return reader.eat(">").then_some(());
        }
        // Like roxmltree, end the others at the first `>`, so that no entity goes unseen here.
        let (declaration, rest) = reader.0.strip_prefix("<!")?.split_once('>')?;
        reader.0 = rest;
        let mut words = Reader(declaration);
        match (words.word(), words.word()) {
            (Some("ATTLIST"), Some(element)) => {
                let rules = self.attributes.entry(element).or_default();
                rules.extend(std::iter::from_fn(|| words.attribute_rule()));
                rules.truncate(super::guard::MAX_ATTRIBUTES);
            }
            (Some("ELEMENT"), Some(element)) if words.eat("(") && !words.eat("#PCDATA") => {
                self.element_only.insert(element);
            }
            _ => {}
        }
        Some(())
    }
}

fn unquote(word: &str) -> Option<&str> {
    word.starts_with(['"', '\''])
        .then(|| &word[1..word.len() - 1])
}

struct Reader<'t>(&'t str);

impl<'t> Reader<'t> {
    fn eat(&mut self, prefix: &str) -> bool {
        self.0 = self.0.trim_start_matches(is_space);
        self.0
            .strip_prefix(prefix)
            .map(|rest| self.0 = rest)
            .is_some()
    }

    /// Skips white space, comments and processing instructions.
    fn skip_misc(&mut self) {
        loop {
            let end = match () {
                () if self.eat("<!--") => "-->",
                () if self.eat("<?") => "?>",
                () => return,
            };
            self.0 = self.0.split_once(end).map_or("", |(_, rest)| rest);
        }
    }

    /// A name, a `#KEYWORD`, a quoted literal or a list in parentheses.
    fn word(&mut self) -> Option<&'t str> {
        let text = self.0.trim_start_matches(is_space);
        let end = match text.chars().next()? {
            quote @ ('"' | '\'') => text[1..].find(quote)? + 2,
            '(' => text.find(')')? + 1,
            _ => text
                .find(|c| !continues_name(c) && c != ':' && c != '#')
                .unwrap_or(text.len()),
        };
        self.0 = &text[end..];
        (end > 0).then(|| &text[..end])
    }

    fn attribute_rule(&mut self) -> Option<AttributeRule<'t>> {
        let (name, kind) = (self.word()?, self.word()?);
        if kind == "NOTATION" {
            self.word();
        }
        self.eat("#FIXED");
        let default = Some(self.word()?).filter(|word| unquote(word).is_some());
        Some(AttributeRule {
            name,
            kind,
            default,
        })
    }
}
