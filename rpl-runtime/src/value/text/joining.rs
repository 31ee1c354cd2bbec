//! Joining texts in place, which keeps `s = s + x` and `s = x + s` linear.

use super::{Owned, Storage, Text};
use crate::{Env, Result};

/// A shorter text is copied rather than given room at its start.
const LONG: usize = 128;

impl Owned {
    fn append(&mut self, tail: &str) {
        self.string.push_str(tail);
        self.survey.get_mut().appended(tail);
    }

    fn prepend(&mut self, head: &str) {
        if self.room < head.len() {
            let room = head.len() + self.as_str().len();
            let mut string = " ".repeat(room);
            string.push_str(self.as_str());
            (self.string, self.room) = (string, room);
        }
        let start = self.room - head.len();
        self.string.replace_range(start..self.room, head);
        self.room = start;
        self.survey.get_mut().prepended(head);
    }
}

impl<'a> Text<'a> {
    /// `self + tail`. It grows the longer of the two, if nothing else holds that.
    pub fn joined(mut self, env: &Env<'a>, mut tail: Self) -> Result<Self> {
        let (head_size, tail_size) = (self.len(), tail.len());
        env.admit_length(head_size + tail_size)?;
        if head_size == 0 || tail_size == 0 {
            return Ok(if head_size == 0 { tail } else { self });
        }
        let is_markup = self.is_markup() && tail.is_markup();
        if tail_size >= head_size.max(LONG)
            && let Some(owned) = tail.unshared()
        {
            env.steps_for_text(head_size)?;
            owned.prepend(&self);
            owned.is_markup = is_markup;
            return Ok(tail);
        }
        if let Some(owned) = self.unshared() {
            env.steps_for_text(tail_size)?;
            owned.append(&tail);
            owned.is_markup = is_markup;
            return Ok(self);
        }
        env.steps_for_text(head_size + tail_size)?;
        let string = [self.as_str(), tail.as_str()].concat();
        Ok(Self(Storage::Shared(Owned::shared(string, is_markup))))
    }
}
