//! The built-ins and methods. Each is one function with one declaration beside it.
//!
//! To add one, write the function in its topic's file and add it to that file's `declare!`.

#[macro_use]
mod declare;

mod dispatch;
pub mod kinds;

use std::sync::LazyLock;

pub use dispatch::{Shortcut, call, feature_is_off, select, write};
pub use kinds::{Format, Kind};

use crate::output::Out;
use crate::{Env, Result, Value};

pub mod campaign;
pub mod crypto;
pub mod dates;
pub mod escapes;
pub mod evaluation;
pub mod general;
pub mod links;
pub mod numbers;
pub mod patterns;
pub mod sequences;
pub mod smarttpl;
pub mod text;
#[cfg(test)]
mod text_tests;
pub mod xml;

/// An untyped NULL takes the first overload that fits, so the order matters.
static TOPICS: &[&[&Function]] = &[
    general::declared::ALL,
    text::declared::ALL,
    escapes::declared::ALL,
    patterns::declared::ALL,
    numbers::declared::ALL,
    dates::declared::ALL,
    sequences::declared::ALL,
    evaluation::declared::ALL,
    xml::declared::ALL,
    campaign::declared::ALL,
    links::declared::ALL,
    crypto::declared::ALL,
    smarttpl::operators::declared::ALL,
    smarttpl::collections::declared::ALL,
    smarttpl::text::declared::ALL,
    smarttpl::formats::declared::ALL,
    smarttpl::patterns::declared::ALL,
    smarttpl::encodings::declared::ALL,
    smarttpl::digests::declared::ALL,
];

/// The declaration of a built-in or method.
#[derive(Debug)]
pub struct Function {
    /// How templates call it.
    pub form: Form,
    /// Its name in templates.
    pub name: &'static str,
    /// Its parameters. A built-in's first is the value before the `?`.
    pub parameters: &'static [Parameter],
    /// Its result.
    pub result: Kind,
    /// What else the compiler should know.
    pub traits: &'static [Trait],
    /// The Cargo feature that it needs.
    pub feature: Option<&'static str>,
    /// One line of documentation.
    pub summary: &'static str,
    /// A template that uses it, and its output.
    pub example: Option<(&'static str, &'static str)>,
    /// The path of the module that holds this declaration.
    pub module: &'static str,
    /// The name of its Rust function.
    pub identifier: &'static str,
    /// What a call needs to know at once.
    pub shortcut: Shortcut,
    /// Calls that function with values of any type.
    pub body: Body,
}

/// The declarations of one name. There is at least one.
pub type Overloads = &'static [&'static Function];

/// How templates call a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    /// `value?name(...)`.
    Builtin,
    /// `name(...)`.
    Method,
    /// Not by name: a parser expresses other syntax with it.
    Intrinsic,
    /// SmartTpl's `value|name:...`. Any of its arguments may be missing.
    Modifier,
}

/// One parameter of a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parameter {
    /// Its type.
    pub kind: Kind,
    /// How many arguments it takes.
    pub arity: Arity,
}

/// How many arguments a parameter takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arity {
    /// One.
    Required,
    /// One or none.
    Optional,
    /// All that are left.
    Rest,
}

/// A fact about a function that changes how it is compiled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trait {
    /// It, or its result, looks variables up by name, so compiled code has to show them.
    ReadsVariables,
    /// It hands text to the evaluator, which may read and assign any variable.
    Evaluates,
    /// Its result never holds `<`, `>`, `&` or `"`, so a following `?html` has nothing to do.
    HtmlSafe,
    /// It may read much less than all of a string, and charges for what it does. Others are charged in full.
    Meters,
    /// Its result is markup, which the `escape = html` option leaves alone.
    Markup,
}

/// A function as the evaluator calls it. The arguments are taken, not copied.
#[derive(Clone, Copy, Debug)]
pub enum Body {
    /// It returns a value.
    Returns(for<'a> fn(&Env<'a>, &mut [Value<'a>]) -> Result<Value<'a>>),
    /// It writes a string.
    Writes(for<'a> fn(&Env<'a>, &mut Out, &mut [Value<'a>]) -> Result<()>),
}

impl Function {
    /// Whether the declaration lists `wanted`.
    #[inline]
    pub fn has(&self, wanted: Trait) -> bool {
        self.traits.contains(&wanted)
    }

    /// Whether it writes its result, and that is not markup. `?html` can then escape it in place.
    #[inline]
    pub fn writes_plain_text(&self) -> bool {
        self.result == Kind::Written && !self.has(Trait::Markup)
    }

    /// Whether it looks at the variables of its caller.
    #[inline]
    pub fn sees_variables(&self) -> bool {
        self.has(Trait::ReadsVariables) || self.has(Trait::Evaluates)
    }

    /// Whether its caller must first say which file it is in, with [`Env::set_file`].
    #[inline]
    pub fn needs_caller(&self) -> bool {
        self.shortcut.needs_caller
    }

    /// The fewest and the most arguments that it takes.
    #[inline]
    pub fn arity(&self) -> std::ops::RangeInclusive<usize> {
        let required = self
            .parameters
            .iter()
            .filter(|parameter| parameter.arity == Arity::Required)
            .count();
        let is_open = self
            .parameters
            .last()
            .is_some_and(|last| last.arity == Arity::Rest);
        required..=if is_open {
            usize::MAX
        } else {
            self.parameters.len()
        }
    }

    /// Whether `count` is within its [`arity`](Self::arity). Required parameters come first.
    #[inline]
    pub fn takes(&self, count: usize) -> bool {
        match self.parameters.get(count) {
            Some(unfilled) => unfilled.arity != Arity::Required,
            None => count == self.parameters.len() || self.parameter(count).is_some(),
        }
    }

    /// The parameter that takes the argument at `position`.
    #[inline]
    pub fn parameter(&self, position: usize) -> Option<&'static Parameter> {
        self.parameters.get(position).or(self
            .parameters
            .last()
            .filter(|last| last.arity == Arity::Rest))
    }

    /// Whether the argument at `position` may be missing.
    #[inline]
    pub fn guards(&self, position: usize) -> bool {
        self.parameter(position).is_some_and(|parameter| {
            self.form == Form::Modifier
                || parameter.kind == Kind::Guarded
                || parameter.kind.is_loose()
        })
    }
}

/// Every declaration, topic by topic.
pub fn all() -> impl Iterator<Item = &'static Function> {
    TOPICS.iter().copied().flatten().copied()
}

/// The declarations of `name`.
pub fn find(form: Form, name: &str) -> Option<Overloads> {
    type ByName = foldhash::HashMap<&'static str, Vec<&'static Function>>;
    static TABLE: LazyLock<[ByName; 4]> = LazyLock::new(|| {
        let mut table: [ByName; 4] = Default::default();
        for function in all() {
            table[function.form as usize]
                .entry(function.name)
                .or_default()
                .push(function);
        }
        table
    });
    TABLE[form as usize].get(name).map(Vec::as_slice)
}
