//! Parsing each text once. Production templates run the same few table cells for every recipient.

use std::cell::RefCell;
use std::hash::BuildHasher;
use std::rc::Rc;
use std::sync::Arc;

use rpl_compiler::source::Source;
use rpl_compiler::syntax::ParseOptions;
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
    /// Each thread has its own, so that rendering takes no lock and touches no shared counter.
    static CACHE: RefCell<Cache> = RefCell::default();
}

/// Everything that the tree depends on.
#[derive(Clone, PartialEq, Eq, Hash)]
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
type Stored = Key<Box<str>, Box<[u8]>>;

impl Stored {
    fn as_lookup(&self) -> Lookup<'_> {
        Key {
            name: &self.name,
            label: self.label.as_deref(),
            content: &self.content,
            encoding: self.encoding.as_deref(),
            manner: self.manner,
        }
    }
}

#[derive(Default)]
struct Cache {
    /// By the hash of the key, so that a lookup copies nothing.
    units: foldhash::HashMap<u64, (Stored, Rc<Unit>)>,
    bytes: usize,
}

impl Cache {
    fn get(&self, key: &Lookup<'_>) -> Option<Rc<Unit>> {
        let (stored, unit) = self.units.get(&self.units.hasher().hash_one(key))?;
        (stored.as_lookup() == *key).then(|| Rc::clone(unit))
    }

    fn insert(&mut self, key: &Lookup<'_>, unit: &Rc<Unit>) {
        if self.bytes > MOST_CACHED_BYTES {
            *self = Self::default();
        }
        self.bytes += weight(key, unit);
        let stored = Key {
            name: key.name.into(),
            label: key.label.map(Box::from),
            content: key.content.into(),
            encoding: key.encoding.map(Box::from),
            manner: key.manner,
        };
        self.units
            .insert(self.units.hasher().hash_one(key), (stored, Rc::clone(unit)));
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
    parse: impl FnOnce(&ParseOptions) -> Result<Unit>,
) -> Result<&'a dyn Code> {
    if key.content.len() > env.limits().template_size {
        return Err(Error::limit("template_size", env.limits().template_size));
    }
    let unit = match CACHE.with_borrow(|cache| cache.get(key)) {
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
            CACHE.with_borrow_mut(|cache| cache.insert(key, &unit));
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
        cached(env, &key, |options| {
            let source = Source::new(name.to_string(), text);
            match grammar {
                Grammar::Expression => Unit::expression(source, options),
                Grammar::Template => Unit::template(source, (0..text.len()).into(), options),
            }
        })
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
        cached(env, &key, |options| {
            let (text, part) = reading.decode(name, content)?;
            Unit::template(Source::new(name, text), part.into(), options)
        })
    }
}

#[cfg(test)]
mod tests {
    use rpl_runtime::env::{Arena, Program};
    use rpl_runtime::{Context, Data};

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
    fn the_cache_is_bounded() {
        let padding = " ".repeat(200_000);
        for number in 0..20 {
            parse(&format!("{number}{padding}"));
        }
        assert!(CACHE.with_borrow(|cache| cache.units.len()) <= 8);
    }
}
