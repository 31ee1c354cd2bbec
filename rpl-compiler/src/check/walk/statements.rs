//! Statements.

use rpl_runtime::settings::{self, Setting};

use super::Checker;
use crate::check::literals;
use crate::check::model::{Key, Keys, Namespace, Place, Traits, Type};
use crate::syntax::ast::{Block, Expr, Scope, Stmt, StmtKind, Target};

impl Checker<'_> {
    pub(super) fn block(&mut self, block: &Block) {
        if self.is_deep(1.0) {
            return self.lose_sight();
        }
        for statement in block {
            self.units.spend(1);
            self.statement(statement);
        }
    }

    fn statement(&mut self, statement: &Stmt) {
        match &statement.kind {
            StmtKind::If {
                branches,
                otherwise,
            } => self.conditional(branches, otherwise),
            StmtKind::Switch { subject, cases } => self.switch(subject, cases),
            StmtKind::List { items, name, body } => self.list(statement, items, name, body),
            StmtKind::Each(each) => self.each(statement, each),
            StmtKind::Call(call) => self.call_macro(statement, call),
            StmtKind::Capture { target, body } => self.capture(target, body),
            StmtKind::Attempt { body, recover } => self.attempt(body, recover),
            StmtKind::Compress(body) => self.block(body),
            StmtKind::Join { separator, body } => {
                separator
                    .iter()
                    .for_each(|separator| _ = self.printed(separator));
                self.block(body);
            }
            _ => {
                // A test that is not a condition guards nothing after its own statement.
                let tests = self.run.tests.count();
                self.simple_statement(statement);
                self.run.tests.truncate(tests);
            }
        }
    }

    #[inline(never)]
    fn simple_statement(&mut self, statement: &Stmt) {
        match &statement.kind {
            StmtKind::Text(text) => self.run.output.follow(text),
            StmtKind::Print(value) => self.print(value),
            StmtKind::Perform(value) => {
                self.value(value);
                self.run.jumps += 1;
            }
            StmtKind::Break => self.run.jumps += 1,
            StmtKind::Assign { target, value } => {
                let value = self.present(value);
                self.assign(target, value);
            }
            StmtKind::Bind { name, value } => {
                let value = self.value(value);
                self.bind_variable(name, value);
            }
            StmtKind::Define(index) => self.define(*index),
            StmtKind::Nested(values) => self.nested(values),
            StmtKind::Return(value) => {
                let value = value
                    .as_ref()
                    .map_or(Type::NEVER, |value| self.value(value));
                self.run.result = Some(self.store.join(self.run.result.unwrap_or_default(), value));
                self.run.jumps += 1;
            }
            StmtKind::Setting { setting, value } => self.setting(setting, value),
            StmtKind::Include(include) => self.include(statement.span, include),
            StmtKind::Import { path, name } => self.import(statement.span, path, name),
            // `<#visit>`, `<#recurse>` and `<#fallback>`: the document chooses the macros.
            _ => {
                statement
                    .expressions()
                    .into_iter()
                    .for_each(|value| _ = self.present(value));
                self.variables.blur();
                if let StmtKind::Visit { using: Some(_), .. }
                | StmtKind::Recurse { using: Some(_), .. } = statement.kind
                {
                    // `using` may name files, which are then imported.
                    self.lose_sight();
                }
            }
        }
    }

    fn attempt(&mut self, body: &Block, recover: &Block) {
        let guards = self.run.guards;
        self.run.guards.is_guarded = true;
        self.partly(|checker| checker.block(body));
        self.run.guards.is_guarded = guards.is_guarded;
        self.partly(|checker| checker.block(recover));
    }

    fn capture(&mut self, target: &Target, body: &Block) {
        let outer = self.run.output.start_capture();
        self.block(body);
        let captured = std::mem::replace(&mut self.run.output, outer).captured();
        self.assign(target, captured);
    }

    fn assign(&mut self, target: &Target, value: Type) {
        let place = match &target.scope {
            Scope::Current => Place::Namespace(self.run.namespace),
            Scope::Global => Place::Namespace(Namespace::GLOBAL),
            Scope::Local => Place::Local(self.run.frame),
            Scope::In(namespace) => match self.expect(namespace, Traits::HASH, "`in`").keys {
                Keys::Namespace(namespace) => Place::Namespace(namespace),
                _ => return self.lose_sight(),
            },
        };
        let key = Key(place, self.store.symbol(&target.name.text));
        if key.is_in_namespace() {
            self.run.assigned.push(key);
        }
        self.variables.set(key, value);
    }

    fn nested(&mut self, values: &[Expr]) {
        let mut passed: Vec<Type> = values.iter().map(|value| self.value(value)).collect();
        if let Some(earlier) = self.run.nested.take() {
            let both = earlier.into_iter().zip(passed);
            passed = both
                .map(|(earlier, now)| self.store.join(earlier, now))
                .collect();
        }
        self.run.nested = Some(passed);
        self.run.guards_nested |= self.run.guards.is_guarded;
        // The caller's content may replace what this macro has assigned so far.
        for key in std::mem::take(&mut self.run.assigned) {
            self.variables.set(key, Type::ANY);
        }
    }

    fn setting(&mut self, setting: &Setting, value: &Expr) {
        self.sets_number_format |= setting.name == settings::NUMBER_FORMAT.name;
        self.present(value);
        self.note_setting(setting, value.literal_text());
        if let Some(Err(fault)) = value
            .literal_text()
            .map(|text| literals::setting(setting, text))
        {
            self.report_literal(value.span, fault);
        }
    }
}
