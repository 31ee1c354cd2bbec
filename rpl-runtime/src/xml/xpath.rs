//! XPath keys, each parsed once on a thread.

use std::cell::RefCell;
use std::rc::Rc;

use foldhash::HashMap;
use rpl_xml::{Node, XPath};

use super::limits;
use super::nodes::Tree;
use super::prefixes::Prefixes;
use crate::error::quoted;
use crate::number::Number;
use crate::{Env, Error, Result, Value};

/// Past this much text a thread's cache starts afresh, so that keys built from each recipient's
/// data cannot fill the memory.
const MOST_CACHED_BYTES: usize = 256 << 10;

thread_local! {
    static CACHE: RefCell<Cache> = RefCell::default();
}

#[derive(Default)]
struct Cache {
    /// The same text means something else under other prefixes.
    by_text: HashMap<Box<str>, Vec<Compiled>>,
    bytes: usize,
}

struct Compiled {
    prefixes: Vec<(String, String)>,
    expression: Rc<XPath>,
}

impl Cache {
    fn get(&self, text: &str, prefixes: &Prefixes<'_>) -> Option<Rc<XPath>> {
        let found = self.by_text.get(text)?.iter().find(|compiled| {
            let known = compiled
                .prefixes
                .iter()
                .map(|(prefix, namespace)| (&**prefix, &**namespace));
            known.eq(prefixes.0.iter().copied())
        });
        found.map(|compiled| Rc::clone(&compiled.expression))
    }

    fn insert(&mut self, text: &str, prefixes: &Prefixes<'_>, expression: Rc<XPath>) {
        if self.bytes > MOST_CACHED_BYTES {
            *self = Self::default();
        }
        self.bytes += text.len();
        let prefixes = prefixes
            .0
            .iter()
            .map(|&(prefix, namespace)| (prefix.into(), namespace.into()))
            .collect();
        self.by_text.entry(text.into()).or_default().push(Compiled {
            prefixes,
            expression,
        });
    }
}

fn compile(env: &Env<'_>, text: &str) -> Result<Rc<XPath>> {
    let prefixes = Prefixes::current(env);
    env.steps_for_text(text.len())?;
    if let Some(known) = CACHE.with_borrow(|cache| cache.get(text, &prefixes)) {
        return Ok(known);
    }
    // Charged first: a parsed expression takes many times the memory of its text.
    env.steps(text.len() * 4)?;
    let compiled = XPath::compile(text, |prefix| prefixes.namespace(prefix));
    let expression = Rc::new(compiled.map_err(|error| limits::explain(env, &error))?);
    CACHE.with_borrow_mut(|cache| cache.insert(text, &prefixes, Rc::clone(&expression)));
    Ok(expression)
}

pub(super) fn evaluate<'a>(
    env: &Env<'a>,
    tree: &Tree,
    context: &[Node<'_>],
    text: &str,
) -> Result<Value<'a>> {
    let expression = compile(env, text)?;
    Ok(
        match limits::metered(env, |budget| {
            expression.evaluate(context, |name| variable(env, name), budget)
        })? {
            rpl_xml::Value::Nodes(nodes) => tree.sequence(env, nodes)?,
            rpl_xml::Value::String(string) => env.admit_string(string.into_owned())?.into(),
            rpl_xml::Value::Boolean(boolean) => boolean.into(),
            rpl_xml::Value::Number(number) => Number::from_f64(number)
                .ok_or_else(|| not_finite(text, number))?
                .into(),
        },
    )
}

/// `$name`. As in the template itself, an unknown name is the empty string, and a node is its text.
fn variable(env: &Env<'_>, name: &str) -> Option<rpl_xml::Value<'static>> {
    Some(match env.lookup(name) {
        None => rpl_xml::Value::String("".into()),
        Some(value) if value.is_text() => {
            rpl_xml::Value::String(value.into_text().ok()?.into_string().into())
        }
        Some(value) if value.is_number() => {
            rpl_xml::Value::Number(value.into_number().ok()?.to_f64())
        }
        Some(value) => rpl_xml::Value::Boolean(value.into_bool().ok()?),
    })
}

#[cold]
fn not_finite(text: &str, number: f64) -> Error {
    let what = if number.is_nan() {
        "not a number"
    } else {
        "infinite"
    };
    Error::new(format!(
        "the value of the XPath expression {} is {what}",
        quoted(text)
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::env::{Arena, Program};
    use crate::{Context, Data};

    #[test]
    fn an_expression_is_parsed_once_and_the_cache_is_bounded() {
        let (context, program, arena) = (Context::default(), Program::new("t"), Arena::new());
        let env = Env::new(&context, &Data::Null, &program, &arena);
        assert!(Rc::ptr_eq(
            &compile(&env, "a/b").unwrap(),
            &compile(&env, "a/b").unwrap()
        ));
        let padding = " ".repeat(MOST_CACHED_BYTES / 4);
        for number in 0..20 {
            compile(&env, &format!("{number}{padding}")).unwrap();
        }
        assert!(CACHE.with_borrow(|cache| cache.by_text.len()) <= 5);
    }
}
