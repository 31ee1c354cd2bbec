//! What stands in for XML when its feature is off, so that no value is a node.

#![allow(missing_docs, reason = "the `xml` feature has the real ones")]

use crate::functions::feature_is_off;
use crate::output::Out;
use crate::{Env, Result, Value};

pub fn current_node<'a>(_: &Env<'a>) -> Value<'a> {
    Value::Missing
}

pub fn visit<'a>(
    _: &Env<'a>,
    _: &mut Out,
    _: &str,
    _: Value<'a>,
    _: Option<Value<'a>>,
) -> Result<()> {
    Err(feature_is_off("xml"))
}

pub fn recurse<'a>(
    _: &Env<'a>,
    _: &mut Out,
    _: &str,
    _: Option<Value<'a>>,
    _: Option<Value<'a>>,
) -> Result<()> {
    Err(feature_is_off("xml"))
}

pub fn fallback(_: &Env<'_>, _: &mut Out) -> Result<()> {
    Err(feature_is_off("xml"))
}

pub fn key_item(_: &Env<'_>, _: &Value<'_>, _: &str, _: usize) -> Option<Value<'static>> {
    None
}
