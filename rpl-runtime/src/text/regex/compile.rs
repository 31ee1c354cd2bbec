//! Compiling a translated expression, and keeping it for the thread.

use std::cell::RefCell;
use std::rc::Rc;

use fancy_regex::{CompileError, RegexBuilder, RegexInput};

use super::reader::Parsed;
use super::translate::{LINE_TERMINATORS, MOST_SOURCE_BYTES, TOO_LARGE, Translation, translate};
use super::watched::{Pace, Watched};
use super::{Found, Regex};
use crate::error::quoted;
use crate::{Error, Result};

/// The most expressions that a thread keeps.
const MOST_CACHED: usize = 128;

/// The most that those may weigh together, in the translator's estimate of their size.
const MOST_CACHED_WEIGHT: usize = 1 << 20;

thread_local! {
    /// The most recently used come first.
    static CACHE: RefCell<Vec<Rc<Compiled>>> = const { RefCell::new(Vec::new()) };
}

/// What a search needs beyond the expression itself.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Variant {
    /// The match must span the text.
    pub(super) whole: bool,
    /// `$` also matches before a final line break. That takes look-ahead and so backtracking,
    /// which the many texts without one are spared.
    pub(super) final_break: bool,
    /// The syntax is Perl's, not Java's.
    pub(super) is_perl: bool,
}

impl Variant {
    pub(super) fn anywhere(text: &str) -> Self {
        Self {
            whole: false,
            is_perl: false,
            final_break: text.ends_with(LINE_TERMINATORS),
        }
    }

    pub(super) fn whole(text: &str) -> Self {
        Self {
            whole: true,
            ..Self::anywhere(text)
        }
    }
}

pub(super) struct Compiled {
    source: String,
    /// The expression's flags and limit, with no source.
    options: Regex<'static>,
    variant: Variant,
    engine: fancy_regex::Regex,
    names: Vec<(String, usize)>,
    weight: usize,
}

impl Compiled {
    pub(super) fn cached(regex: Regex<'_>, variant: Variant) -> Result<Rc<Self>> {
        let options = without_source(regex);
        let is_wanted = |known: &Rc<Self>| {
            known.source == regex.source && known.options == options && known.variant == variant
        };
        CACHE.with_borrow_mut(|cache| {
            if let Some(index) = cache.iter().position(is_wanted) {
                cache[..=index].rotate_right(1);
            } else {
                let compiled = Self::new(regex, variant)?;
                let mut weight = compiled.weight;
                cache.truncate(MOST_CACHED - 1);
                cache.retain(|known| {
                    weight += known.weight;
                    weight <= MOST_CACHED_WEIGHT
                });
                cache.insert(0, Rc::new(compiled));
            }
            Ok(Rc::clone(&cache[0]))
        })
    }

    pub(super) fn new(regex: Regex<'_>, variant: Variant) -> Result<Self> {
        let invalid = |cause: &str| {
            let source = quoted(regex.source);
            Error::new(format!("invalid regular expression {source}: {cause}"))
        };
        let translation = if variant.is_perl {
            untranslated(regex.source)
        } else {
            translate(regex.source, regex.flags, variant)
        };
        let translation = translation.map_err(|cause| invalid(&cause))?;
        let ascii_fold: fn(char) -> char = |character| character.to_ascii_lowercase();
        let build = || {
            RegexBuilder::new(&translation.source)
                .backtrack_limit(regex.backtrack_limit)
                .backref_fold((!translation.folds_unicode).then_some(ascii_fold))
                .allow_input_assertion_overrides(translation.continues)
                .build()
                .map_err(|fault| describe(&fault))
        };
        let engine = with_stack_for(&translation.source, build).map_err(|cause| invalid(&cause))?;
        Ok(Self {
            source: regex.source.to_owned(),
            options: without_source(regex),
            variant,
            engine,
            names: translation.names,
            weight: translation.weight + regex.source.len(),
        })
    }

    /// The first match from `start` on. `\G` matches there if the search `continues` the last one.
    pub(super) fn search<'t>(
        &self,
        text: &'t str,
        start: usize,
        continues: bool,
        pace: Pace<'_>,
    ) -> Result<Option<Found<'t>>> {
        Watched::search(text, pace, |watched| {
            let input = RegexInput::new(watched).from_pos(start);
            let found = self
                .engine
                .captures_input(input.continue_from_previous_match_end(continues));
            // The engine's only other failure is a full stack of places to backtrack to.
            let found = found
                .map_err(|_| Error::limit("regex_backtracks", self.options.backtrack_limit))?;
            Ok(found.map(|found| Found {
                span: found.get(0).unwrap_or_default(),
                groups: found.iter().map(|group| text.get(group?)).collect(),
            }))
        })?
    }

    pub(super) fn group_count(&self) -> usize {
        self.engine.captures_len()
    }

    pub(super) fn group_named(&self, name: &str) -> Option<usize> {
        let found = self.names.iter().find(|(known, _)| known == name);
        found.map(|&(_, group)| group)
    }
}

/// The engine recurses on nested groups, with up to 50 kB a level in a debug build. A rendering
/// that is deep in calls cannot spare that, so all but flat expressions get a thread of their own.
fn with_stack_for<T: Send>(
    source: &str,
    build: impl Fn() -> Result<T, String> + Sync,
) -> Result<T, String> {
    const MOST_BRACKETS: usize = 8;
    const STACK_SIZE: usize = 16 << 20;
    if source.matches(['(', '[', '{']).count() <= MOST_BRACKETS {
        return build();
    }
    std::thread::scope(|scope| {
        let builder = std::thread::Builder::new().stack_size(STACK_SIZE);
        match builder.spawn_scoped(scope, &build) {
            Ok(thread) => thread
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            // Where no thread can be had, this stack is enough for any ordinary expression.
            Err(_) => build(),
        }
    })
}

/// A Perl-style expression, which is the engine's own syntax. Nothing has estimated its size.
fn untranslated(source: &str) -> Parsed<Translation> {
    if source.len() > MOST_SOURCE_BYTES {
        return Err(TOO_LARGE.into());
    }
    Ok(Translation {
        source: format!("(?msR){source}"),
        names: Vec::new(),
        weight: MOST_CACHED_WEIGHT / 64,
        folds_unicode: true,
        continues: false,
    })
}

fn without_source(regex: Regex<'_>) -> Regex<'static> {
    Regex::new("", regex.flags, regex.backtrack_limit)
}

fn describe(fault: &fancy_regex::Error) -> String {
    match fault {
        fancy_regex::Error::CompileError(fault) => match &**fault {
            CompileError::InnerError(inner) if inner.size_limit().is_some() => TOO_LARGE.to_owned(),
            CompileError::LookBehindNotConst => "a look-behind is too complex".to_owned(),
            other => other.to_string().to_lowercase(),
        },
        // Its position would be one in the translation.
        fancy_regex::Error::ParseError(_, fault) => fault.to_string().to_lowercase(),
        other => other.to_string().to_lowercase(),
    }
}
