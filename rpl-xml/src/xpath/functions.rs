//! XPath's core functions.

use std::ops::RangeInclusive;

use foldhash::HashMap;

use super::ast::Expr;
use super::eval::{Evaluator, Focus};
use super::object::{NodeSet, Object, Text, parse_number, round};
use crate::Node;
use crate::error::{Error, Result};
use crate::names::{XML_NAMESPACE, normalize_space, words};

#[derive(Debug)]
pub(crate) struct Function {
    name: &'static str,
    arity: RangeInclusive<usize>,
    body: Body,
}

/// A function's code, by the type of its result.
#[derive(Debug)]
enum Body {
    Boolean(fn(&Call<'_, '_>) -> Result<bool>),
    Number(fn(&Call<'_, '_>) -> Result<f64>),
    String(for<'d> fn(&Call<'_, 'd>) -> Result<Text<'d>>),
    Nodes(for<'d> fn(&Call<'_, 'd>) -> Result<NodeSet<'d>>),
}

const fn function(name: &'static str, arity: RangeInclusive<usize>, body: Body) -> Function {
    Function { name, arity, body }
}

#[rustfmt::skip]
static FUNCTIONS: [Function; 30] = {
    use Body::{Boolean, Nodes, Number, String};
    [
        function("last", 0..=0, Number(|call| Ok(call.focus.size as f64))),
        function("position", 0..=0, Number(|call| Ok(call.focus.position as f64))),
        function("count", 1..=1, Number(|call| Ok(call.nodes()?.len() as f64))),
        function("id", 1..=1, Nodes(id)),
        function("local-name", 0..=1, String(|call| call.of_first_node(Node::local_name))),
        function("namespace-uri", 0..=1, String(|call| call.of_first_node(Node::namespace))),
        function("name", 0..=1, String(|call| call.of_first_node(Node::name))),

        function("string", 0..=1, String(|call| call.text(0))),
        function("concat", 2..=usize::MAX, String(concat)),
        function("starts-with", 2..=2, Boolean(|call| Ok(call.text(0)?.starts_with(&*call.text(1)?)))),
        function("contains", 2..=2, Boolean(|call| Ok(call.text(0)?.contains(&*call.text(1)?)))),
        function("substring-before", 2..=2, String(substring_before)),
        function("substring-after", 2..=2, String(substring_after)),
        function("substring", 2..=3, String(substring)),
        function("string-length", 0..=1, Number(|call| Ok(call.text(0)?.chars().count() as f64))),
        function("normalize-space", 0..=1, String(|call| Ok(normalize_space(&call.text(0)?).into()))),
        function("translate", 3..=3, String(translate)),

        function("boolean", 1..=1, Boolean(|call| call.boolean())),
        function("not", 1..=1, Boolean(|call| Ok(!call.boolean()?))),
        function("true", 0..=0, Boolean(|_| Ok(true))),
        function("false", 0..=0, Boolean(|_| Ok(false))),
        function("lang", 1..=1, Boolean(lang)),

        function("number", 0..=1, Number(|call| call.number(0))),
        function("sum", 1..=1, Number(sum)),
        function("floor", 1..=1, Number(|call| Ok(call.number(0)?.floor()))),
        function("ceiling", 1..=1, Number(|call| Ok(call.number(0)?.ceil()))),
        function("round", 1..=1, Number(|call| Ok(round(call.number(0)?)))),

        // Jaxen, which FreeMarker evaluates XPath with, adds these.
        function("ends-with", 2..=2, Boolean(|call| Ok(call.text(0)?.ends_with(&*call.text(1)?)))),
        function("lower-case", 1..=1, String(|call| Ok(call.text(0)?.to_lowercase().into()))),
        function("upper-case", 1..=1, String(|call| Ok(call.text(0)?.to_uppercase().into()))),
    ]
};

pub(crate) fn find(name: &str) -> Option<&'static Function> {
    FUNCTIONS.iter().find(|function| function.name == name)
}

pub(crate) fn resolve(name: &str, arguments: usize) -> Result<&'static Function> {
    let function = find(name).ok_or_else(|| unknown(name))?;
    check_arity(name, &function.arity, arguments).map(|()| function)
}

pub(crate) fn unknown(name: &str) -> Error {
    Error::new(format!("unknown or unsupported function `{name}`"))
}

pub(crate) fn check_arity(name: &str, arity: &RangeInclusive<usize>, given: usize) -> Result<()> {
    let wanted = match (*arity.start(), *arity.end()) {
        _ if arity.contains(&given) => return Ok(()),
        (1, 1) => "1 argument".into(),
        (least, usize::MAX) => format!("{least} or more arguments"),
        (least, most) if least == most => format!("{least} arguments"),
        (least, most) => format!("{least} or {most} arguments"),
    };
    Err(Error::new(format!(
        "`{name}` takes {wanted} but has {given}"
    )))
}

impl Function {
    pub(super) fn gives_number(&self) -> bool {
        matches!(self.body, Body::Number(_))
    }

    pub(super) fn call<'d>(&self, call: &Call<'_, 'd>) -> Result<Object<'d>> {
        match self.body {
            Body::Boolean(body) => body(call).map(Object::Boolean),
            Body::Number(body) => body(call).map(Object::Number),
            Body::String(body) => body(call).map(Object::String),
            Body::Nodes(body) => body(call).map(Object::Nodes),
        }
    }
}

/// A call, whose arguments are evaluated as the function asks for them.
pub(super) struct Call<'c, 'd> {
    pub(super) evaluator: Evaluator<'c, 'd>,
    pub(super) arguments: &'c [Expr],
    pub(super) focus: Focus<'c, 'd>,
}

impl<'d> Call<'_, 'd> {
    /// An argument, or the context node in place of one that is left out.
    fn argument(&self, index: usize) -> Result<Object<'d>> {
        match self.arguments.get(index) {
            Some(argument) => self.evaluator.evaluate(argument, self.focus),
            None => Ok(Object::Nodes(
                self.focus
                    .nodes
                    .first()
                    .map_or(NodeSet::Empty, |&node| NodeSet::One(node)),
            )),
        }
    }

    fn text(&self, index: usize) -> Result<Text<'d>> {
        self.evaluator.to_text(self.argument(index)?)
    }

    fn number(&self, index: usize) -> Result<f64> {
        self.evaluator.to_number(self.argument(index)?)
    }

    fn boolean(&self) -> Result<bool> {
        self.evaluator.boolean(&self.arguments[0], self.focus)
    }

    fn nodes(&self) -> Result<NodeSet<'d>> {
        super::eval::to_nodes(self.argument(0)?)
    }

    fn of_first_node(&self, part: fn(Node<'d>) -> &'d str) -> Result<Text<'d>> {
        Ok(Text::Borrowed(
            self.nodes()?.first().map_or("", |&node| part(node)),
        ))
    }
}

fn id<'d>(call: &Call<'_, 'd>) -> Result<NodeSet<'d>> {
    let lists = call.evaluator.each_text(call.argument(0)?)?;
    let ids = lists.iter().flat_map(|list| words(list));
    let elements = ids.filter_map(|id| call.focus.nodes.first()?.document().element_with_id(id));
    Ok(NodeSet::from_unordered(elements.collect()))
}

fn concat<'d>(call: &Call<'_, 'd>) -> Result<Text<'d>> {
    call.evaluator
        .join((0..call.arguments.len()).map(|index| call.text(index)))
}

fn substring_before<'d>(call: &Call<'_, 'd>) -> Result<Text<'d>> {
    let text = call.text(0)?;
    Ok(text.slice(0..text.find(&*call.text(1)?).unwrap_or(0)))
}

fn substring_after<'d>(call: &Call<'_, 'd>) -> Result<Text<'d>> {
    let (text, mark) = (call.text(0)?, call.text(1)?);
    let start = text
        .find(&*mark)
        .map_or(text.len(), |found| found + mark.len());
    Ok(text.slice(start..text.len()))
}

fn substring<'d>(call: &Call<'_, 'd>) -> Result<Text<'d>> {
    let text = call.text(0)?;
    let first = round(call.number(1)?);
    let end = if call.arguments.len() == 3 {
        first + round(call.number(2)?)
    } else {
        f64::INFINITY
    };
    // The cast saturates, so that positions before the first are the first.
    let offset = |position: f64| match position - 1.0 {
        skipped if skipped >= text.len() as f64 => text.len(),
        skipped => text
            .char_indices()
            .nth(skipped as usize)
            .map_or(text.len(), |(at, _)| at),
    };
    Ok(if first < end {
        text.slice(offset(first)..offset(end))
    } else {
        Text::Borrowed("")
    })
}

fn translate<'d>(call: &Call<'_, 'd>) -> Result<Text<'d>> {
    let (text, from, to) = (call.text(0)?, call.text(1)?, call.text(2)?);
    let mut replacements = to.chars();
    let mut table = HashMap::with_capacity_and_hasher(from.len().min(256), Default::default());
    for original in from.chars() {
        table.entry(original).or_insert(replacements.next());
    }
    let translated = text
        .chars()
        .filter_map(|c| table.get(&c).copied().unwrap_or(Some(c)));
    Ok(translated.collect::<String>().into())
}

fn lang(call: &Call<'_, '_>) -> Result<bool> {
    let wanted = call.text(0)?;
    let context = call.focus.nodes.first().copied();
    let mut outwards = std::iter::successors(context, |node| node.parent());
    let language = outwards.find_map(|node| node.attribute(XML_NAMESPACE, "lang"));
    let parts = language.and_then(|language| language.split_at_checked(wanted.len()));
    Ok(parts.is_some_and(|(head, tail)| {
        head.eq_ignore_ascii_case(&wanted) && (tail.is_empty() || tail.starts_with('-'))
    }))
}

fn sum(call: &Call<'_, '_>) -> Result<f64> {
    let add = |total, &node| Ok(total + parse_number(&call.evaluator.string_value(node)?));
    call.nodes()?.iter().try_fold(0.0, add)
}
