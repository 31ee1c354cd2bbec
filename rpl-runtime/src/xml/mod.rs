//! XML nodes as template values, and the directives that walk them.

use crate::output::Out;
use crate::{Env, Error, Result, Value};

/// `.node`.
pub fn current_node<'a>(_env: &Env<'a>) -> Value<'a> {
    Value::Missing
}

/// `<#visit node using handlers>` in the template called `from`.
pub fn visit<'a>(
    _env: &Env<'a>,
    _out: &mut Out,
    _from: &str,
    node: Value<'a>,
    _using: Option<Value<'a>>,
) -> Result<()> {
    Err(node.mismatch("a node"))
}

/// `<#recurse node using handlers>` in the template called `from`.
pub fn recurse<'a>(
    env: &Env<'a>,
    _out: &mut Out,
    _from: &str,
    node: Option<Value<'a>>,
    _using: Option<Value<'a>>,
) -> Result<()> {
    Err(node.unwrap_or_else(|| current_node(env)).mismatch("a node"))
}

/// `<#fallback>`.
pub fn fallback(_env: &Env<'_>, _out: &mut Out) -> Result<()> {
    Err(Error::new(
        "<#fallback> works only in a macro that <#visit> called",
    ))
}
