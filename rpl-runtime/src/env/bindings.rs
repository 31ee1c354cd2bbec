//! Local and loop variables, which hide the namespace's while their macro or loop runs.
//!
//! They are kept on one stack. Code that fails or jumps leaves its own there, and whatever stops
//! the error or the jump removes them. So generated code needs no destructors, which rustc is slow
//! to compile.

use super::store::{Link, Store};
use super::{Env, Namespace, Slot};
use crate::value::{Hash, Seq, Text};
use crate::{Record, Result, Value};

/// Which variables the running code sees.
#[derive(Clone, Copy, Default)]
pub(super) struct Visibility {
    pub namespace: Namespace,
    /// The call depth at which the running macro or function began, or 0 outside any. Nested
    /// content runs in its caller's frame, so the top of the stack may be out of sight.
    pub frame: u32,
}

/// A local or loop variable.
pub(super) struct Binding<'a> {
    /// `None` until it is set.
    value: Option<Value<'a>>,
    frame: u32,
    slot: Slot,
    /// The binding of the same name before it.
    earlier: Link,
    role: Role<'a>,
}

pub(super) enum Role<'a> {
    /// A parameter or a `<#local>` variable.
    Local,
    /// A value that `<#nested>` passed.
    Passed,
    /// The variable of a `<#list>`.
    Item {
        items: Seq<'a>,
        count: usize,
        /// How many rounds have begun.
        begun: usize,
    },
}

impl<'a> Binding<'a> {
    #[inline]
    fn set(&mut self, value: Value<'a>) {
        match &mut self.value {
            Some(stored) => stored.replace(value),
            unset => *unset = Some(value),
        }
    }

    pub(super) fn is_set(&self) -> bool {
        self.value.is_some()
    }

    #[inline]
    pub(super) fn value_in(&self, visibility: Visibility) -> Option<&Value<'a>> {
        (self.value.as_ref()).filter(|_| self.frame == visibility.frame)
    }
}

/// A round of a loop, with its item if that is a record.
pub type Round<'a> = Option<&'a dyn Record>;

/// A height of the stack of bindings.
#[derive(Clone, Copy, Debug)]
pub struct Height(usize);

impl<'a> Store<'a> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn bind(&mut self, slot: Slot, value: Option<Value<'a>>, role: Role<'a>) {
        let latest = &mut self.entries[slot.index()].binding;
        let binding = Binding {
            value,
            frame: self.visibility.frame,
            slot,
            earlier: *latest,
            role,
        };
        *latest = Link::push(&mut self.bindings, binding);
    }

    #[inline]
    fn unbind(&mut self, Height(height): Height) {
        for binding in self.bindings.iter().skip(height).rev() {
            self.entries[binding.slot.index()].binding = binding.earlier;
        }
        self.bindings.truncate(height);
    }

    /// The position of the innermost binding in sight that has this name and is `wanted`.
    #[inline]
    fn innermost(&self, slot: Slot, wanted: impl Fn(&Binding<'a>) -> bool) -> Option<usize> {
        let mut position = self.entries[slot.index()].binding.index();
        loop {
            let binding = self.bindings.get(position)?;
            if binding.frame == self.visibility.frame && wanted(binding) {
                return Some(position);
            }
            position = binding.earlier.index();
        }
    }

    /// The position and the value of the innermost binding in sight that is set.
    pub(super) fn bound(&self, slot: Slot) -> Option<(usize, Value<'a>)> {
        let position = self.innermost(slot, |binding| binding.value.is_some())?;
        Some((position, self.bindings[position].value.clone()?))
    }

    #[inline]
    fn local(&self, slot: Slot) -> Option<usize> {
        self.innermost(slot, |binding| matches!(binding.role, Role::Local))
    }

    /// `<#local>`, for a name that the running routine declared when it began.
    #[inline(never)]
    pub(super) fn set_local(&mut self, slot: Slot, value: Value<'a>) {
        if let Some(position) = self.local(slot) {
            self.set_bound(position, value);
        }
    }

    #[inline]
    pub(super) fn set_bound(&mut self, position: usize, value: Value<'a>) {
        self.bindings[position].set(value);
    }
}

/// Restores the variables in sight when it is dropped.
#[must_use]
pub(super) struct Restore<'e, 'a> {
    env: &'e Env<'a>,
    visibility: Visibility,
    height: Height,
}

impl Drop for Restore<'_, '_> {
    #[inline]
    fn drop(&mut self) {
        let mut store = self.env.store_mut();
        store.visibility = self.visibility;
        store.unbind(self.height);
    }
}

impl<'a> Env<'a> {
    #[inline]
    pub(super) fn visibility(&self) -> Visibility {
        self.store().visibility
    }

    #[inline]
    pub(super) fn with_visibility(&self, visibility: Visibility) -> Restore<'_, 'a> {
        let mut store = self.store_mut();
        Restore {
            env: self,
            visibility: std::mem::replace(&mut store.visibility, visibility),
            height: Height(store.bindings.len()),
        }
    }

    /// The present height of the stack.
    pub fn height(&self) -> Height {
        Height(self.store().bindings.len())
    }

    /// Removes the bindings above `height`.
    pub fn unbind(&self, height: Height) {
        self.store_mut().unbind(height);
    }

    /// Binds the variable of a `<#list>`. Gives what [`next_round`](Self::next_round) takes, and
    /// [`unbind`](Self::unbind) after the loop.
    pub fn begin_loop(&self, slot: Slot, items: Seq<'a>) -> Height {
        let (height, count, begun) = (self.height(), items.len(), 0);
        let role = Role::Item {
            items,
            count,
            begun,
        };
        self.store_mut().bind(slot, None, role);
        height
    }

    /// Gives the loop's variable its next item, if there is one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn next_round(&self, Height(position): Height) -> Result<Option<Round<'a>>> {
        let mut store = self.store_mut();
        let binding = &mut store.bindings[position];
        match &mut binding.role {
            Role::Item {
                items,
                count,
                begun,
            } if *begun < *count => {
                self.steps(1)?;
                let item = items.get(*begun);
                *begun += 1;
                let record = item.as_record();
                binding.set(item);
                Ok(Some(record))
            }
            _ => Ok(None),
        }
    }

    /// What a loop in sight gives for a name such as `item_index`, with that loop's position.
    pub(super) fn loop_counter(&self, name: &str) -> Option<(usize, Value<'a>)> {
        let indexed = name.strip_suffix("_index");
        let item = self.known_slot(indexed.or_else(|| name.strip_suffix("_has_next"))?)?;
        let store = self.store();
        let position = store.innermost(item, |item| matches!(item.role, Role::Item { .. }))?;
        match (&store.bindings[position].role, indexed) {
            (Role::Item { begun, .. }, Some(_)) => Some((position, (*begun as i64 - 1).into())),
            (Role::Item { begun, count, .. }, None) => Some((position, (begun < count).into())),
            _ => None,
        }
    }

    /// Whether a parameter of the running routine is still waiting for its default.
    pub fn lacks_argument(&self, slot: Slot) -> bool {
        let store = self.store();
        (store.local(slot)).is_some_and(|position| store.bindings[position].value.is_none())
    }

    /// `.locals`, which is missing outside macros and functions.
    pub(super) fn locals(&self) -> Value<'a> {
        let store = self.store();
        if store.visibility.frame == 0 {
            return Value::Missing;
        }
        let is_local = |binding: &&Binding<'a>| matches!(binding.role, Role::Local);
        let set = store.bindings.iter().filter(is_local).filter_map(|local| {
            let value = local.value_in(store.visibility)?;
            Some((Text::new(self.name_of(local.slot)), value.clone()))
        });
        let mut locals = Vec::from_iter(set);
        locals.sort_by(|(a, _), (b, _)| a.as_str().cmp(b));
        Hash::from_iter(locals).into()
    }
}
