//! Top-level names.

use std::cell::LazyCell;

use foldhash::HashMap;
use rpl_runtime::Env;
use rpl_runtime::services::namespaces;

use super::Checker;
use super::expressions::Guard;
use super::loose::SMARTY_HINT;
use super::reporting::listed;
use crate::check::findings::{Finding, UnsetName};
use crate::check::lints::Bindings;
use crate::check::model::{Callee, Key, Namespace, Place, Symbol, Traits, Type};
use crate::diagnostics::suggest::did_you_mean;
use crate::diagnostics::{Code, Diagnostic};
use crate::schema::{RecordShape, Shape};
use crate::syntax::ast::Expr;

/// A suggestion costs as much as there are names, so their number has a limit.
const MOST_SUGGESTIONS: usize = 200;

impl<'c> Checker<'c> {
    /// The variable called `name`. It is `UNSET` if there may be none.
    pub(super) fn variable(&mut self, name: Symbol) -> Type {
        let (frame, namespace) = (self.run.frame, self.run.namespace);
        let mut found = Type::NEVER;
        for place in [
            Place::Loop(frame),
            Place::Local(frame),
            Place::Namespace(namespace),
            Place::Namespace(Namespace::GLOBAL),
        ] {
            let variable = self.variables.get(Key(place, name));
            found = self.store.join(found.without(Traits::UNSET), variable);
            if !found.has(Traits::UNSET) {
                return found;
            }
        }
        match self.inherited {
            Some(is_set) if is_set(self.store.name(name)) => Type::ANY,
            _ => found,
        }
    }

    /// The record, if all of its fields are known.
    pub(super) fn closed_record(&self) -> Option<(usize, &'c RecordShape)> {
        let schema = self.options.schema.filter(|_| !self.is_foreign)?;
        let Shape::Record(index) = schema.root else {
            return None;
        };
        Some((index, &schema.records[index]))
    }

    pub(super) fn name(&mut self, guard: Guard, expr: &Expr, name: &str) -> Type {
        let symbol = self.store.symbol(name);
        let variable = self.variable(symbol);
        if !variable.has(Traits::UNSET) {
            return variable;
        }
        let is_open = self.closed_record().is_none();
        let fallback = self
            .model_entry(name)
            .or_else(|| if is_open { None } else { self.predefined(name) });
        let unknown = Type::ANY.with(if self.is_foreign {
            Traits::NONE
        } else {
            Traits::FROM_RECORD
        });
        if variable.has(Traits::TYPES) {
            let fallback = fallback.unwrap_or(if is_open { Type::ANY } else { Type::TEXT });
            return self.store.join(variable.without(Traits::UNSET), fallback);
        }
        if let Some(found) = fallback {
            return found;
        }
        let is_guarded = guard != Guard::None;
        let is_excused = self.is_foreign || (is_open && is_guarded);
        if !is_excused && !self.run.tests.has_presence_of(expr) {
            self.run.tests.found_absent |= is_guarded;
            let diagnostic = self.unset_name(expr.span);
            let unset = UnsetName {
                name: symbol,
                frame: self.run.frame,
                namespace: self.run.namespace,
                may_be_field: is_open,
                is_loose: false,
            };
            let diagnostic =
                diagnostic.warning_if(is_open || is_guarded || variable.has(Traits::DOUBTFUL));
            self.record(Finding {
                diagnostic,
                rests_on_argument: false,
                unset: Some(unset),
            });
        }
        if is_open { unknown } else { Type::ANY }
    }

    /// The record's field or the campaign's hash called `name`, if it is known to exist.
    pub(super) fn model_entry(&mut self, name: &str) -> Option<Type> {
        let schema = self.options.schema;
        if let Some(((index, _), schema)) = self.closed_record().zip(schema)
            && let Some(field) = self.store.record_field(schema, index, name)
        {
            return Some(field.with(Traits::FROM_RECORD));
        }
        let (_, fields) = namespaces::ALL.iter().find(|(known, _)| *known == name)?;
        let entries: Vec<_> = fields
            .iter()
            .map(|field| (self.store.symbol(field), Type::ANY))
            .collect();
        // A record of unknown shape may have a field that hides the hash.
        let may_be_hidden = self.closed_record().is_none() && (schema.is_some() || self.is_foreign);
        Some(if may_be_hidden {
            Type::ANY
        } else {
            self.store.hash_of(&format!("`{name}`"), entries)
        })
    }

    /// The language's method or directive called `name`.
    pub(super) fn predefined(&mut self, name: &str) -> Option<Type> {
        let is_function = !matches!(Env::predefined(name)?, rpl_runtime::Value::Callable(callable) if callable.is_directive());
        Some(Type::callable(
            is_function,
            Callee::Predefined(self.store.symbol(name)),
        ))
    }

    /// The names of the variables that anything has set in `places`, sorted, for suggestions.
    pub(super) fn names_in(&mut self, places: &[Place]) -> Vec<String> {
        self.suggestions += 1;
        if self.suggestions > MOST_SUGGESTIONS {
            return Vec::new();
        }
        let keys = self
            .variables
            .assigned
            .iter()
            .filter(|key| places.contains(&key.0));
        let mut names: Vec<String> = keys
            .map(|key| self.store.name(key.1).to_owned())
            .filter(|name| !name.is_empty())
            .collect();
        names.sort_unstable();
        names
    }

    /// Words the findings about unset names, now that every assignment has been seen.
    pub(super) fn settle_names(&mut self, findings: Vec<Finding>) -> Vec<Diagnostic> {
        let files = self.files.reached().to_vec();
        let bindings = LazyCell::new(|| Bindings::of(&files));
        let mut hints = HashMap::default();
        self.suggestions = 0;
        let settle = |finding: Finding| match finding.unset {
            Some(unset) => self.settle_name(finding.diagnostic, unset, &bindings, &mut hints),
            None => Some(finding.diagnostic),
        };
        findings.into_iter().filter_map(settle).collect()
    }

    fn settle_name(
        &mut self,
        mut diagnostic: Diagnostic,
        unset: UnsetName,
        bindings: &Bindings<'_>,
        hints: &mut HashMap<Symbol, String>,
    ) -> Option<Diagnostic> {
        let name = self.store.name(unset.name).to_owned();
        let places = [
            Place::Local(unset.frame),
            Place::Namespace(unset.namespace),
            Place::Namespace(Namespace::GLOBAL),
            Place::Loop(unset.frame),
        ];
        let is_assigned = places[..3]
            .iter()
            .any(|place| self.variables.assigned.contains(&Key(*place, unset.name)));
        let ended_loop = bindings.loop_before(&name, &diagnostic.place, unset.may_be_field);
        if (unset.is_loose && is_assigned) || bindings.is_in_broken_tag(&name) {
            return None;
        }
        diagnostic.hint = if let Some(declaration) = ended_loop.filter(|_| !is_assigned) {
            diagnostic.code = Code::LoopVariableOutsideLoop;
            diagnostic.message = format!("`{name}` is used after its loop has ended");
            diagnostic = diagnostic.with_related(declaration, "it exists only inside this loop");
            "inside the loop, keep what you need with `<#assign>`".to_owned()
        } else if is_assigned
            && (!unset.may_be_field || bindings.is_plainly_assigned_after(&name, &diagnostic.place))
        {
            diagnostic.code = Code::ReadBeforeAssignment;
            diagnostic.message = format!("`{name}` is read before anything assigns it");
            diagnostic = diagnostic.warning_if(true);
            "until then it is an empty string; assign it earlier".to_owned()
        } else if unset.may_be_field {
            return None;
        } else {
            diagnostic.message = format!("there is no field or variable `{name}`");
            let (_, record) = self.closed_record()?;
            let hint = || self.unknown_name_hint(record, &name, &places, unset.is_loose);
            hints.entry(unset.name).or_insert_with(hint).clone()
        };
        Some(diagnostic)
    }

    fn unknown_name_hint(
        &mut self,
        record: &RecordShape,
        name: &str,
        places: &[Place],
        is_loose: bool,
    ) -> String {
        if is_loose && name == "smarty" {
            return SMARTY_HINT.to_owned();
        }
        let fields = || record.fields.iter().map(|field| field.name.as_str());
        let hashes = namespaces::ALL.iter().map(|(name, _)| *name);
        let variables = self.names_in(places);
        let known = fields()
            .chain(hashes.filter(|_| !is_loose))
            .chain(variables.iter().map(String::as_str));
        did_you_mean(name, known)
            .unwrap_or_else(|| format!("`{}` has {}", record.name, listed(fields())))
    }
}
