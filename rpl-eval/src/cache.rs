//! Parsing each text once. Production templates run the same few table cells for every recipient.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use rpl_compiler::source::Source;
use rpl_compiler::syntax::ParseOptions;
use rpl_runtime::cache::ThreadCache;
use rpl_runtime::env::{Code, Evaluator, Grammar, TextName};
use rpl_runtime::library::{Cleanup, Reading};
use rpl_runtime::{Env, Error, Result};

use crate::unit::Unit;

/// The evaluator that templates hand their run-time text to.
pub const EVALUATOR: &dyn Evaluator = &Caching;

/// A parsed text takes up to about this many times its size, and this many bytes for each node.
const TEXT_FACTOR: usize = 12;
const NODE_SIZE: usize = 256;

/// Past this size a thread's cache starts afresh, so text that differs for each recipient cannot
/// fill the memory.
const MOST_CACHED_BYTES: usize = 16 << 20;

thread_local! {
    static CACHE: RefCell<ThreadCache<(Stored, Rc<Unit>)>> =
        RefCell::new(ThreadCache::new(MOST_CACHED_BYTES));
}

/// Everything that the tree depends on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key<Name, Content> {
    name: Name,
    /// What follows the name of an evaluated text.
    label: Option<Name>,
    content: Content,
    encoding: Option<Name>,
    manner: Manner,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Manner {
    grammar: Grammar,
    /// `None` for a string, which needs no decoding.
    cleanup: Option<Cleanup>,
    escapes_html: bool,
    tracks_links: bool,
    nesting: usize,
}

type Lookup<'k> = Key<&'k str, &'k [u8]>;
type Stored = Key<Box<str>, Arc<[u8]>>;

impl Lookup<'_> {
    /// What is hashed. A file is told apart by its name and its size, without reading it all.
    fn summary(&self) -> (Self, usize) {
        let content = self.label.map_or(&[][..], |_| self.content);
        (Self { content, ..*self }, self.content.len())
    }
}

impl Stored {
    fn new(key: &Lookup<'_>, content: Arc<[u8]>) -> Self {
        Self {
            name: key.name.into(),
            label: key.label.map(Box::from),
            content,
            encoding: key.encoding.map(Box::from),
            manner: key.manner,
        }
    }

    fn is(&self, key: &Lookup<'_>) -> bool {
        let names = (&*self.name, self.label.as_deref(), self.encoding.as_deref());
        // A library hands out the same allocation each time, which is held here and so cannot change.
        let is_same_content =
            std::ptr::eq(&*self.content, key.content) || *self.content == *key.content;
        names == (key.name, key.label, key.encoding) && self.manner == key.manner && is_same_content
    }
}

fn weight(key: &Lookup<'_>, unit: &Unit) -> usize {
    let fixed = size_of::<Unit>() + size_of::<Source>() + size_of::<Stored>();
    let name = key.name.len() + key.label.map_or(0, str::len);
    fixed + name * 2 + key.content.len() * TEXT_FACTOR + unit.nodes * NODE_SIZE
}

struct Caching;

fn manner(env: &Env<'_>, grammar: Grammar, cleanup: Option<Cleanup>) -> Manner {
    let program = env.program();
    Manner {
        grammar,
        cleanup,
        escapes_html: program.escapes_html,
        tracks_links: program.tracks_links,
        nesting: env.limits().nesting,
    }
}

fn cached<'a>(
    env: &Env<'a>,
    key: &Lookup<'_>,
    content: impl FnOnce() -> Arc<[u8]>,
    parse: impl FnOnce(&ParseOptions) -> Result<Unit>,
) -> Result<&'a dyn Code> {
    if key.content.len() > env.limits().template_size {
        return Err(Error::limit("template_size", env.limits().template_size));
    }
    let known = CACHE.with_borrow(|cache| {
        let (stored, unit) = cache.candidate(key.summary())?;
        stored.is(key).then(|| Rc::clone(unit))
    });
    let unit = match known {
        Some(unit) => unit,
        None => {
            env.steps(key.content.len() / 2 + 20)?;
            let Manner {
                escapes_html,
                tracks_links,
                nesting,
                ..
            } = key.manner;
            let options = ParseOptions {
                escapes_html,
                tracks_links,
                nesting,
                stack_size: env.stack_left(),
                ..ParseOptions::default()
            };
            let unit = Rc::new(parse(&options)?);
            let entry = (Stored::new(key, content()), Rc::clone(&unit));
            CACHE.with_borrow_mut(|cache| cache.insert(key.summary(), entry, weight(key, &unit)));
            unit
        }
    };
    let bytes = weight(key, &unit);
    Ok(env.retain(unit, bytes)?)
}

impl Evaluator for Caching {
    fn text<'a>(
        &self,
        env: &Env<'a>,
        name: TextName<'_>,
        text: &str,
        grammar: Grammar,
    ) -> Result<&'a dyn Code> {
        let key = Key {
            name: name.file,
            label: Some(name.label),
            content: text.as_bytes(),
            encoding: None,
            manner: manner(env, grammar, None),
        };
        cached(
            env,
            &key,
            || text.as_bytes().into(),
            |options| {
                let source = Source::new(name.to_string(), text);
                match grammar {
                    Grammar::Expression => Unit::expression(source, options),
                    Grammar::Template => Unit::template(source, (0..text.len()).into(), options),
                }
            },
        )
    }

    fn file<'a>(
        &self,
        env: &Env<'a>,
        name: &str,
        content: &Arc<[u8]>,
        reading: Reading<'_>,
    ) -> Result<&'a dyn Code> {
        let key = Key {
            name,
            label: None,
            content: &**content,
            encoding: reading.encoding,
            manner: manner(env, Grammar::Template, Some(reading.cleanup)),
        };
        env.steps_for_text(content.len())?;
        cached(
            env,
            &key,
            || Arc::clone(content),
            |options| {
                let (text, part) = reading.decode(name, content)?;
                let mut source = Source::new(name, text);
                source.encoding = reading.encoding.map(str::to_owned);
                Unit::template(source, part.into(), options)
            },
        )
    }
}

#[cfg(test)]
mod tests {
    use rpl_runtime::env::{Arena, Program};
    use rpl_runtime::library::Library;
    use rpl_runtime::{Context, Data, Template};

    use super::*;

    fn parse(text: &str) -> *const () {
        let (context, program, arena) = (Context::default(), Program::new("t"), Arena::new());
        let env = Env::new(&context, &Data::Null, &program, &arena);
        std::ptr::from_ref(
            EVALUATOR
                .text(
                    &env,
                    TextName {
                        file: "t",
                        label: "exec",
                    },
                    text,
                    Grammar::Template,
                )
                .unwrap(),
        )
        .cast()
    }

    #[test]
    fn a_text_is_parsed_once_across_renderings() {
        let first = parse("${a}");
        assert_ne!(parse("${b}"), first);
        assert_eq!(parse("${a}"), first);
    }

    #[test]
    fn a_file_of_the_same_name_and_size_is_not_mistaken_for_another() {
        let options = crate::DynamicOptions::default();
        let main =
            crate::DynamicTemplate::parse("main.htm", "<#include 'a.htm'>", &options).unwrap();
        for content in ["one", "two", "one"] {
            let context =
                Context::default().with_library(Library::from_files([("a.htm", content)]));
            assert_eq!(main.render(&(), &context).unwrap(), content);
        }
    }
}
