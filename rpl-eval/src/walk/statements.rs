//! Running statements.

use rpl_compiler::source::Span;
use rpl_compiler::syntax::ast::{Branch, Case, Expr, Include, Name, Stmt, StmtKind};
use rpl_runtime::compiled::switch_text;
use rpl_runtime::env::Flow;
use rpl_runtime::library::{Cleanup, Reading};
use rpl_runtime::output::Out;
use rpl_runtime::value::Text;
use rpl_runtime::{Result, Value, operators, xml};

use super::Walker;
use crate::tables::Chain;

impl<'a> Walker<'_, 'a> {
    pub(super) fn block(&self, out: &mut Out, block: &'a [Stmt]) -> Result<Flow> {
        for statement in block {
            match &statement.kind {
                StmtKind::Text(text) => out.str(text)?,
                StmtKind::Print(expr) => self.print(out, expr)?,
                StmtKind::Assign { target, value } => {
                    self.assign(target, value)?;
                    continue;
                }
                _ => match self.directive(out, statement)? {
                    Flow::Next => {}
                    jump => return Ok(jump),
                },
            }
            self.at(statement.span, self.env.pay_for(out))?;
        }
        Ok(Flow::Next)
    }

    /// The directives that hold statements or jump. Each arm is a call, which keeps the frame small.
    fn directive(&self, out: &mut Out, statement: &'a Stmt) -> Result<Flow> {
        let tag = statement.span;
        self.at(tag, self.pace())?;
        match &statement.kind {
            StmtKind::If {
                branches,
                otherwise,
            } => self.block(out, self.branch(branches)?.unwrap_or(otherwise)),
            StmtKind::Switch { subject, cases } => self.switch(out, subject, cases),
            StmtKind::List { items, name, body } => self.list(out, items, name, body),
            StmtKind::Each(each) => self.each(out, each),
            StmtKind::Call(call) => self.call_macro(out, tag, call),
            StmtKind::Capture { target, body } => self.capture(out, target, body),
            StmtKind::Attempt { body, recover } => self.attempt(out, body, recover),
            StmtKind::Compress(_) if let Some(body) = statement.compressed_join() => {
                (self.env).compress_joined(out, &|out| self.block(out, body))
            }
            StmtKind::Compress(body) => self.env.compress(out, &|out| self.block(out, body)),
            StmtKind::Join { separator, body } => self.join(out, separator, body),
            StmtKind::Break => Ok(Flow::Break),
            StmtKind::Return(value) => self.leave(value),
            _ => self.simple(out, statement).map(|()| Flow::Next),
        }
    }

    fn simple(&self, out: &mut Out, statement: &'a Stmt) -> Result<()> {
        let (env, tag) = (self.env, statement.span);
        match &statement.kind {
            StmtKind::Bind { name, value } => self.value(value).map(|value| self.bind(name, value)),
            StmtKind::Perform(expr) => self.value(expr).map(drop),
            StmtKind::Define(index) => {
                self.define(*index);
                Ok(())
            }
            StmtKind::Nested(values) => {
                let values = self.values(values)?;
                self.nested.map_or(Ok(()), |content| content(out, &values))
            }
            StmtKind::Setting { setting, value } => {
                self.at(tag, env.change_setting(setting, &self.printed(value)?))
            }
            StmtKind::Include(include) => self.include(out, tag, include),
            StmtKind::Import { path, name } => self.via(
                tag,
                env.import(
                    self.file(),
                    &self.printed(path)?,
                    Some(env.slot(&name.text)),
                )
                .map(drop),
            ),
            StmtKind::Visit { node, using } => self.via(
                tag,
                xml::visit(
                    env,
                    out,
                    self.file(),
                    self.present(node)?,
                    self.optional(using)?,
                ),
            ),
            StmtKind::Recurse { node, using } => self.via(
                tag,
                xml::recurse(
                    env,
                    out,
                    self.file(),
                    self.optional(node)?,
                    self.optional(using)?,
                ),
            ),
            StmtKind::Fallback => self.via(tag, xml::fallback(env, out)),
            _ => self.block(out, std::slice::from_ref(statement)).map(drop),
        }
    }

    fn branch(&self, branches: &'a [Branch]) -> Result<Option<&'a [Stmt]>> {
        if let Some(position) = self
            .unit
            .tables
            .chain(branches)
            .map(|chain| self.choose(chain, branches))
        {
            return Ok(position?.map(|position| &*branches[position].body));
        }
        for branch in branches {
            if self.truth(&branch.condition)? {
                return Ok(Some(&branch.body));
            }
        }
        Ok(None)
    }

    /// Which branch of a chain holds, from one reading of its subject.
    fn choose(&self, chain: &Chain, branches: &'a [Branch]) -> Result<Option<usize>> {
        let Some((comparison, subject, _)) = branches[0].condition.first_text_test() else {
            return Ok(None);
        };
        let subject = self.at(
            comparison.span,
            switch_text(self.env, self.present(subject)?),
        )?;
        Ok(chain.get(subject.as_str()).copied())
    }

    /// The cases to run: from the first that matches to the end, or else the default alone.
    fn chosen_cases(&self, subject: &'a Expr, cases: &'a [Case]) -> Result<&'a [Case]> {
        let subject = self.present(subject)?;
        for (position, case) in cases.iter().enumerate() {
            if let Some(value) = &case.value
                && self.operand(value, |value| operators::equals(self.env, &subject, &value))?
            {
                return Ok(&cases[position..]);
            }
        }
        Ok(cases
            .iter()
            .find(|case| case.value.is_none())
            .map(std::slice::from_ref)
            .unwrap_or_default())
    }

    fn switch(&self, out: &mut Out, subject: &'a Expr, cases: &'a [Case]) -> Result<Flow> {
        for case in self.chosen_cases(subject, cases)? {
            match self.block(out, &case.body)? {
                Flow::Next => {}
                Flow::Break => break,
                returned => return Ok(returned),
            }
        }
        Ok(Flow::Next)
    }

    fn list(
        &self,
        out: &mut Out,
        source: &'a Expr,
        name: &'a Name,
        body: &'a [Stmt],
    ) -> Result<Flow> {
        let items = self.operand(source, Value::into_seq)?;
        let list = self.env.begin_loop(self.env.slot(&name.text), items);
        let mut flow = Flow::Next;
        while flow == Flow::Next && self.at(source.span, self.env.next_round(list))?.is_some() {
            flow = self.block(out, body)?;
        }
        self.env.unbind(list);
        Ok(if flow == Flow::Break {
            Flow::Next
        } else {
            flow
        })
    }

    fn attempt(&self, out: &mut Out, body: &'a [Stmt], recover: &'a [Stmt]) -> Result<Flow> {
        (self.env).attempt(out, &|out| self.block(out, body), &|out| {
            self.block(out, recover)
        })
    }

    fn join(&self, out: &mut Out, separator: &'a Option<Expr>, body: &'a [Stmt]) -> Result<Flow> {
        let separator = self
            .option(separator, Value::into_text)?
            .unwrap_or_default();
        self.env.join(out, &separator, &|out| self.block(out, body))
    }

    /// `<#return>`.
    fn leave(&self, value: &'a Option<Expr>) -> Result<Flow> {
        if let Some(value) = value {
            self.env.set_result(self.value(value)?);
        }
        Ok(Flow::Return)
    }

    fn option<T>(
        &self,
        option: &'a Option<Expr>,
        convert: impl FnOnce(Value<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        option
            .as_ref()
            .map(|expr| self.operand(expr, convert))
            .transpose()
    }

    fn include(&self, out: &mut Out, tag: Span, include: &'a Include) -> Result<()> {
        let path = self.printed(&include.path)?;
        let parse = self
            .option(&include.parse, Value::into_bool)?
            .unwrap_or(true);
        let encoding = self.option(&include.encoding, Value::into_text)?;
        let cleanup = self
            .option(&include.cleanup, Value::into_bool)?
            .unwrap_or(false);
        let mode = self
            .option(&include.cleanup_mode, Value::into_text)?
            .unwrap_or(Text::new("empty"));
        let reading = Reading {
            parse,
            cleanup: self.at(tag, Cleanup::new(cleanup, &mode))?,
            encoding: encoding.as_deref(),
        };
        self.via(tag, self.env.include(out, self.file(), &path, reading))
    }
}
