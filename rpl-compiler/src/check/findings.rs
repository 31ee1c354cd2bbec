//! What the walk found, and how grave each thing is.
//!
//! A unit's findings are kept with its run, which many calls share. Only the way to a run says
//! whether a guard surrounds it, so severities and chains are settled here, afterwards.

use std::collections::VecDeque;
use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::model::{Namespace, Symbol, UnitId};
use crate::diagnostics::{Diagnostic, Label, Severity};
use crate::project::File;

/// What surrounds a finding or a call.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Guards {
    /// The template copes with a failure here, or may never come here.
    pub is_guarded: bool,
    /// A routine's arguments decide whether this runs.
    pub is_steered: bool,
    /// This is in a file that a computed path merely matches, or in a row that may be evaluated.
    pub is_matched: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Finding {
    pub diagnostic: Diagnostic,
    /// Whether it would not be a mistake for an argument of another type.
    pub rests_on_argument: bool,
    /// The top-level name that was not set. Which mistake that is shows only at the end.
    pub unset: Option<UnsetName>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct UnsetName {
    pub name: Symbol,
    pub frame: UnitId,
    pub namespace: Namespace,
    /// Whether the record may have a field of this name.
    pub may_be_field: bool,
    /// Whether it is SmartTpl's, which may be read before it is assigned.
    pub is_loose: bool,
}

#[derive(Debug)]
pub(super) enum Event {
    Found(Box<Finding>),
    /// A call or an include, or without a label a routine that nothing calls.
    Entered(Rc<Trace>, Option<Label>),
}

/// A file, and the index of one of its routines or else its body. Several units may run it.
pub(super) type Written = (*const File, Option<usize>);

/// What happened in one run of a unit.
#[derive(Debug)]
pub(super) struct Trace {
    pub code: Written,
    pub events: Vec<(Event, Guards)>,
}

/// Deep recursion would otherwise bury the mistake under its callers.
const MOST_LINKS: usize = 8;

/// Every finding that `root` leads to, each with its shortest chain.
pub(super) fn collect(root: &Trace) -> Vec<Finding> {
    let mut queue = VecDeque::from([(root, Guards::default(), Vec::<&Label>::new())]);
    let mut visited = HashSet::default();
    let (mut found, mut tentative) = (Vec::new(), Vec::new());
    let mut runs: HashMap<Written, usize> = HashMap::default();
    while let Some((trace, outer, chain)) = queue.pop_front() {
        *runs.entry(trace.code).or_default() += 1;
        for (event, inner) in &trace.events {
            let guards = Guards {
                is_guarded: outer.is_guarded || inner.is_guarded,
                is_steered: outer.is_steered || inner.is_steered,
                is_matched: outer.is_matched || inner.is_matched,
            };
            match event {
                Event::Entered(callee, link) if visited.insert((Rc::as_ptr(callee), guards)) => {
                    let chain = link.iter().chain(chain.iter().copied()).take(MOST_LINKS);
                    queue.push_back((callee, guards, chain.collect()));
                }
                Event::Entered(..) => {}
                Event::Found(finding) => {
                    let mut finding = Finding::clone(finding);
                    finding.diagnostic.chain = chain.iter().copied().cloned().collect();
                    let is_steered = guards.is_steered && finding.rests_on_argument;
                    if guards.is_guarded || is_steered {
                        finding.diagnostic.severity = Severity::Warning;
                    }
                    if is_steered || guards.is_matched {
                        tentative.push((trace.code, finding))
                    } else {
                        found.push(finding)
                    }
                }
            }
        }
    }
    // A branch that works for another call's arguments was written for those, and a file that
    // works where it is included elsewhere was written for that place.
    let mut failures: HashMap<_, usize> = HashMap::default();
    for (code, finding) in &tentative {
        *failures
            .entry((*code, finding.diagnostic.place.span))
            .or_default() += 1;
    }
    tentative
        .retain(|(code, finding)| failures[&(*code, finding.diagnostic.place.span)] >= runs[code]);
    found.extend(tentative.into_iter().map(|(_, finding)| finding));
    found
}
