//! Local and loop variables, for evaluated text and separately compiled includes to see.
//!
//! The evaluator keeps its own here. Compiled code keeps them in Rust locals, and shows copies
//! only around the places that need them. That is enough, because neither an included file nor
//! evaluated text can assign to its caller's locals.

use std::cell::RefCell;

use super::{Env, Namespace, Shared};
use crate::names::is_same;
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

impl Place {
    /// Whether just the main namespace and the globals are in sight.
    #[inline]
    pub(super) fn is_plain(self) -> bool {
        self.namespace == Namespace::MAIN && self.innermost.is_none()
    }
}

/// Restores the variables in sight when it is dropped.
#[must_use]
pub struct Scope<'e, 'a> {
    shared: &'e Shared<'a>,
    place: Place,
    frames: usize,
}

impl<'a> Scope<'_, 'a> {
    /// Replaces the frame that [`Env::enter`] added.
    #[inline]
    pub fn replace(&self, frame: Frame<'a>) {
        if let Some(linked) = self.shared.frames.borrow_mut().get_mut(self.frames) {
            linked.frame = frame;
        }
    }
}

impl Drop for Scope<'_, '_> {
    #[inline]
    fn drop(&mut self) {
        #[inline(never)]
        fn truncate(frames: &RefCell<Vec<Linked<'_>>>, count: usize) {
            frames.borrow_mut().truncate(count);
        }
        self.shared.place.set(self.place);
        if self.shared.frames.borrow().len() > self.frames {
            truncate(&self.shared.frames, self.frames);
        }
    }
}

impl<'a> Env<'a> {
    #[inline]
    pub(super) fn place(&self) -> Place {
        self.shared().place.get()
    }

    #[inline]
    pub(super) fn move_to(&self, place: Place) -> Scope<'_, 'a> {
        let shared = self.shared();
        Scope {
            shared,
            place: shared.place.replace(place),
            frames: shared.frames.borrow().len(),
        }
    }

    /// Brings a frame into sight.
    pub fn enter(&self, frame: Frame<'a>) -> Scope<'_, 'a> {
        let scope = self.move_to(self.place());
        self.push(frame);
        scope
    }

    /// The same, until the current scope ends.
    #[inline]
    fn push(&self, frame: Frame<'a>) {
        let (shared, place) = (self.shared(), self.place());
        let frames = &mut *shared.frames.borrow_mut();
        shared.place.set(Place {
            innermost: Some(frames.len()),
            ..place
        });
        frames.push(Linked {
            frame,
            outer: place.innermost,
        });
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
        if let Some(locals) = locals {
            self.push(Frame::Locals(set_only(locals)));
        }
        if !loops.is_empty() {
            self.push(Frame::Named(set_only(loops)));
        }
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
