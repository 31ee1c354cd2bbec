//! Holds the XML engine to a rendering's limits.

use rpl_xml::{Budget, Limit};

use crate::{Env, Error, Result};

/// Visiting a node is far less work than a round of a template's loop.
const NODES_PER_STEP: usize = 8;

pub(super) fn of(env: &Env<'_>) -> rpl_xml::Limits {
    let limits = env.limits();
    rpl_xml::Limits {
        depth: limits.xml_depth,
        size: limits.xml_size,
        entity_expansion: limits.xml_entity_size,
        recursion: limits.xslt_depth,
        steps: env.steps_left().saturating_mul(NODES_PER_STEP as u64),
    }
}

/// Charges for going through `count` nodes.
pub(super) fn charge(env: &Env<'_>, count: usize) -> Result<()> {
    env.steps(count / NODES_PER_STEP)
}

/// Lets `work` use the steps that the rendering has left, and charges for them even if it fails.
pub(super) fn metered<T>(
    env: &Env<'_>,
    work: impl FnOnce(&Budget) -> Result<T, rpl_xml::Error>,
) -> Result<T> {
    let budget = Budget::new(&of(env));
    let outcome = work(&budget);
    charge(env, usize::try_from(budget.spent()).unwrap_or(usize::MAX))?;
    outcome.map_err(|error| explain(env, &error))
}

/// The engine's error as a template's, naming a limit as the context does.
#[cold]
pub(super) fn explain(env: &Env<'_>, error: &rpl_xml::Error) -> Error {
    let limits = env.limits();
    match error.limit() {
        Some(Limit::Depth) => Error::limit("xml_depth", limits.xml_depth),
        Some(Limit::Size) => Error::limit("xml_size", limits.xml_size),
        Some(Limit::EntityExpansion) => Error::limit("xml_entity_size", limits.xml_entity_size),
        Some(Limit::Recursion) => Error::limit("xslt_depth", limits.xslt_depth),
        Some(Limit::Steps) => Error::limit("steps", limits.steps),
        Some(Limit::Fixed) | None => Error::new(error.to_string()),
    }
}
