//! Local and loop variables, for evaluated text and separately compiled includes to see.
//!
//! The evaluator keeps its own here. Compiled code keeps them in Rust locals, and shows copies
//! only around the places that need them. That is enough, because neither an included file nor
//! evaluated text can assign to its caller's locals.

use super::{Env, Namespace};
use crate::value::{Hash, Text};
use crate::{Record, Value};

/// Variables that hide the namespace's.
#[derive(Debug)]
pub enum Frame<'a> {
    /// A macro's or function's parameters and `<#local>` variables.
    Locals(Vec<(&'a str, Value<'a>)>),
    /// Loop variables by their full names.
    Named(Vec<(&'a str, Value<'a>)>),
    /// One round of a `<#list>`.
    Round {
        /// The loop variable.
        name: &'a str,
        /// Its value.
        item: Value<'a>,
        /// `name_index`.
        index: usize,
        /// `name_has_next`.
        has_next: bool,
    },
}

/// Most names that differ do so in length or at once, which saves calling `memcmp`.
#[inline]
fn is_same(name: &str, other: &str) -> bool {
    name.len() == other.len() && name.bytes().next() == other.bytes().next() && name == other
}

impl<'a> Frame<'a> {
    /// What `read` makes of the variable, if it is here.
    #[inline]
    fn read<T>(&self, wanted: &str, read: impl FnOnce(&Value<'a>) -> T) -> Option<T> {
        match self {
            Self::Locals(variables) | Self::Named(variables) => variables
                .iter()
                .rfind(|(name, _)| is_same(name, wanted))
                .map(|(_, value)| read(value)),
            Self::Round {
                name,
                item,
                index,
                has_next,
            } => {
                let (_, suffix) = wanted
                    .split_at_checked(name.len())
                    .filter(|(start, _)| is_same(start, name))?;
                match suffix {
                    "" => Some(read(item)),
                    "_index" => Some(read(&(*index as i64).into())),
                    "_has_next" => Some(read(&(*has_next).into())),
                    _ => None,
                }
            }
        }
    }
}

/// Variables of compiled code, by name.
type Shown<'s, 'a> = &'s mut [(&'a str, Option<Value<'a>>)];

/// Nested content sees its caller's frames and not the macro's, so frames form a tree.
pub(super) struct Linked<'a> {
    frame: Frame<'a>,
    outer: Option<usize>,
}

/// Which variables are in sight.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    pub(super) namespace: Namespace,
    pub(super) innermost: Option<usize>,
}

/// Restores the variables in sight when it is dropped.
#[must_use]
pub struct Scope<'e, 'a> {
    env: &'e Env<'a>,
    place: Place,
    frames: usize,
}

impl<'a> Scope<'_, 'a> {
    /// Replaces the frame that [`Env::enter`] added.
    #[inline]
    pub fn replace(&self, frame: Frame<'a>) {
        if let Some(linked) = self.env.shared().frames.borrow_mut().get_mut(self.frames) {
            linked.frame = frame;
        }
    }
}

impl Drop for Scope<'_, '_> {
    fn drop(&mut self) {
        let shared = self.env.shared();
        shared.place.set(self.place);
        shared.frames.borrow_mut().truncate(self.frames);
    }
}

impl<'a> Env<'a> {
    #[inline]
    pub(super) fn place(&self) -> Place {
        self.shared().place.get()
    }

    pub(super) fn move_to(&self, place: Place) -> Scope<'_, 'a> {
        let shared = self.shared();
        Scope {
            env: self,
            place: shared.place.replace(place),
            frames: shared.frames.borrow().len(),
        }
    }

    /// Brings a frame into sight.
    pub fn enter(&self, frame: Frame<'a>) -> Scope<'_, 'a> {
        let outer = self.place();
        let innermost = Some(self.shared().frames.borrow().len());
        let scope = self.move_to(Place { innermost, ..outer });
        self.shared().frames.borrow_mut().push(Linked {
            frame,
            outer: outer.innermost,
        });
        scope
    }

    /// Shows compiled code's variables: the running routine's locals, if it is one, and then the
    /// loop variables, outermost first. `None` is a variable that is not set.
    pub fn show(&self, locals: Option<Shown<'_, 'a>>, loops: Shown<'_, 'a>) -> Scope<'_, 'a> {
        let set_only = |variables: Shown<'_, 'a>| {
            let mut set = Vec::with_capacity(variables.len());
            set.extend(
                variables
                    .iter_mut()
                    .filter_map(|(name, value)| Some((*name, value.take()?))),
            );
            set
        };
        let scope = self.move_to(self.place());
        let frames = [
            locals.map(|locals| Frame::Locals(set_only(locals))),
            (!loops.is_empty()).then(|| Frame::Named(set_only(loops))),
        ];
        // The outer scope takes these frames with it.
        frames
            .into_iter()
            .flatten()
            .for_each(|frame| std::mem::forget(self.enter(frame)));
        scope
    }

    #[inline]
    fn search<T>(&self, mut look: impl FnMut(&mut Frame<'a>) -> Option<T>) -> Option<T> {
        let mut next = self.place().innermost;
        let mut frames = self.shared().frames.borrow_mut();
        loop {
            let linked = &mut frames[next?];
            if let Some(found) = look(&mut linked.frame) {
                return Some(found);
            }
            next = linked.outer;
        }
    }

    /// The local or loop variable called `name`.
    #[inline]
    pub fn local(&self, name: &str) -> Option<Value<'a>> {
        self.place().innermost?;
        self.search(|frame| frame.read(name, Value::clone))
    }

    /// The same, if it holds a record. That is what most fields are read from.
    #[inline]
    pub fn local_record(&self, name: &str) -> Option<&'a dyn Record> {
        let record = |value: &Value<'a>| match value {
            Value::Hash(Hash::Borrowed(record)) => Some(*record),
            _ => None,
        };
        self.search(|frame| frame.read(name, record))?
    }

    /// `<#local>`, in evaluated code.
    pub fn assign_local(&self, name: &'a str, mut value: Value<'a>) {
        self.search(|frame| {
            let Frame::Locals(variables) = frame else {
                return None;
            };
            let value = std::mem::take(&mut value);
            match variables.iter_mut().find(|(known, _)| *known == name) {
                Some((_, stored)) => *stored = value,
                None => variables.push((name, value)),
            }
            Some(())
        });
    }

    /// `.locals`, which is missing outside macros and functions.
    pub(super) fn locals(&self) -> Value<'a> {
        let hash = self.search(|frame| {
            let Frame::Locals(variables) = frame else {
                return None;
            };
            let mut variables = variables.clone();
            variables.sort_by_key(|(name, _)| *name);
            Some(
                variables
                    .into_iter()
                    .map(|(name, value)| (Text::new(name), value))
                    .collect::<Hash<'a>>(),
            )
        });
        hash.map(Value::from).unwrap_or_default()
    }
}
