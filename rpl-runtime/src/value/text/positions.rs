//! Positions in a text. What is learnt of a long one is remembered, so that a loop over it is linear.

use std::borrow::Cow;
use std::cell::Cell;

use super::{Storage, Text};
use crate::text::utf16::{self, Cursor};
use crate::{Env, Result};

/// Up to here, counting from the start is quicker than remembering.
const NEAR: usize = 256;

/// What is known of a text's UTF-16 units.
#[derive(Clone, Copy, Default)]
pub(super) struct Survey {
    length: Option<usize>,
    /// Where the last position led.
    cursor: Cursor,
}

impl Survey {
    pub(super) fn appended(&mut self, tail: &str) {
        self.length = self.length.map(|length| length + utf16::length(tail));
    }

    pub(super) fn prepended(&mut self, head: &str) {
        self.appended(head);
        self.cursor = Cursor::default();
    }
}

/// The surveys of the borrowed texts that were last used, latest first.
#[derive(Default)]
pub(crate) struct Surveys<'a>(Cell<[(&'a str, Survey); 4]>);

impl<'a> Text<'a> {
    fn with_survey<T>(&self, env: &Env<'a>, work: impl FnOnce(&mut Survey) -> T) -> T {
        match &self.0 {
            Storage::Shared(owned) => {
                let mut survey = owned.survey.get();
                let result = work(&mut survey);
                owned.survey.set(survey);
                result
            }
            Storage::Borrowed(text) => {
                let mut recent = env.surveys().0.get();
                match recent
                    .iter()
                    .position(|(known, _)| std::ptr::eq(*known, *text))
                {
                    Some(place) => recent[..=place].rotate_right(1),
                    None => {
                        recent.rotate_right(1);
                        recent[0] = (text, Survey::default());
                    }
                }
                let result = work(&mut recent[0].1);
                env.surveys().0.set(recent);
                result
            }
        }
    }

    /// The number of units.
    #[inline]
    pub(crate) fn length(&self, env: &Env<'a>) -> Result<usize> {
        if self.len() < NEAR {
            return Ok(utf16::length(self));
        }
        self.long_length(env)
    }

    fn long_length(&self, env: &Env<'a>) -> Result<usize> {
        self.with_survey(env, |survey| match survey.length {
            Some(length) => Ok(length),
            None => {
                env.steps_for_text(self.len())?;
                Ok(*survey.length.insert(utf16::length(self)))
            }
        })
    }

    /// A place at or a little before `position`.
    fn near(&self, env: &Env<'a>, position: usize) -> Result<Cursor> {
        if position.min(self.len()) < NEAR {
            return Ok(Cursor::default());
        }
        if self.long_length(env)? == self.len() {
            let offset = position.min(self.len());
            return Ok(Cursor {
                offset,
                position: offset,
            });
        }
        self.with_survey(env, |survey| {
            env.steps_for_text(survey.cursor.seek(self, position))?;
            Ok(survey.cursor)
        })
    }

    /// The units from `start` up to `end`, or `None` if those are out of order or out of bounds.
    pub(crate) fn cut(&self, env: &Env<'a>, start: usize, end: usize) -> Result<Option<Self>> {
        let Some(count) = end.checked_sub(start) else {
            return Ok(None);
        };
        let Cursor { offset, position } = self.near(env, start)?;
        env.steps_for_text(count.min(self.len()))?;
        let piece = utf16::slice(&self[offset..], start - position, end - position);
        Ok(piece.map(|piece| self.derived(piece)))
    }

    /// The first position of `needle` that is not before `from`.
    pub(crate) fn index_of(
        &self,
        env: &Env<'a>,
        needle: &str,
        from: usize,
    ) -> Result<Option<usize>> {
        if needle.is_empty() {
            return Ok(Some(from.min(self.length(env)?)));
        }
        let Cursor { offset, position } = self.near(env, from)?;
        let found = utf16::index_of(&self[offset..], needle, from - position);
        env.steps_for_text(needle.len() + found.unwrap_or(self.len() - offset))?;
        Ok(found.map(|found| position + found))
    }

    /// The result of an operation that either cuts this text or builds another.
    pub(crate) fn derived(&self, result: Cow<'_, str>) -> Self {
        match result {
            Cow::Borrowed(piece) => self.piece(piece),
            Cow::Owned(string) => string.into(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Context;
    use crate::env::{Arena, Program};
    use crate::output::testing::random_text;

    #[test]
    fn what_is_remembered_stays_true_as_a_text_grows() {
        let mut random = fastrand::Rng::with_seed(12);
        let (mut limits, program) = (crate::Limits::default(), Program::new("t"));
        limits.milliseconds = u64::MAX;
        let (context, arena) = (Context::default().with_limits(limits), Arena::new());
        let fields: Vec<String> = (0..60)
            .map(|field| random_text(&mut random, ["ab", "aé日😀"][field % 2], 600))
            .collect();
        let env = Env::new(&context, &(), &program, &arena);
        let mut pairs: Vec<_> = fields
            .iter()
            .map(|field| (Text::new(field), field.clone()))
            .collect();
        for round in 0..6000 {
            let (text, model) = &mut pairs[round / 600 * 6 + random.usize(..6)];
            let more = random_text(&mut random, if model.is_ascii() { "ab" } else { "aé😀" }, 9);
            match random.u8(..12) {
                0 => {
                    (*text, *model) = (
                        std::mem::take(text)
                            .joined(&env, more.clone().into())
                            .unwrap(),
                        format!("{model}{more}"),
                    )
                }
                1 => {
                    (*text, *model) = (
                        Text::from(more.clone())
                            .joined(&env, std::mem::take(text))
                            .unwrap(),
                        format!("{more}{model}"),
                    )
                }
                _ => {}
            }
            let length = utf16::length(model);
            let [start, end] = [(); 2].map(|()| random.usize(..length + 3));
            assert_eq!(text.as_str(), model);
            assert_eq!(text.length(&env), Ok(length));
            assert_eq!(
                text.cut(&env, start, end).unwrap().as_deref(),
                utf16::slice(model, start, end).as_deref()
            );
            assert_eq!(
                text.index_of(&env, &more, start),
                Ok(utf16::index_of(model, &more, start))
            );
        }
    }
}
