//! Running statements.

use rpl_compiler::source::Span;
use rpl_compiler::syntax::ast::{Branch, Case, Expr, Include, Name, Stmt, StmtKind};
use rpl_runtime::env::{Frame, Nested};
use rpl_runtime::library::{Cleanup, Reading};
use rpl_runtime::output::Out;
use rpl_runtime::text::layout;
use rpl_runtime::value::Text;
use rpl_runtime::{Result, Value, operators, xml};

use super::{Flow, Walker};

impl<'a> Walker<'_, 'a> {
    pub(super) fn block(
        self,
        out: &mut Out,
        nested: &mut Nested<'_, 'a>,
        block: &'a [Stmt],
    ) -> Result<Flow<'a>> {
        for statement in block {
            match &statement.kind {
                StmtKind::Text(text) => out.str(text)?,
                StmtKind::Print(expr) => self.print(out, expr)?,
                _ => match self.directive(out, nested, statement)? {
                    Flow::Next => {}
                    jump => return Ok(jump),
                },
            }
            self.at(statement.span, self.env.pay_for(out))?;
        }
        Ok(Flow::Next)
    }

    /// The directives that hold statements or jump. Each arm is a call, which keeps the frame small.
    fn directive(
        self,
        out: &mut Out,
        nested: &mut Nested<'_, 'a>,
        statement: &'a Stmt,
    ) -> Result<Flow<'a>> {
        let tag = statement.span;
        self.at(tag, self.pace())?;
        match &statement.kind {
            StmtKind::If {
                branches,
                otherwise,
            } => self.block(out, nested, self.branch(branches)?.unwrap_or(otherwise)),
            StmtKind::Switch { subject, cases } => self.switch(out, nested, subject, cases),
            StmtKind::List { items, name, body } => self.list(out, nested, items, name, body),
            StmtKind::Each(each) => self.each(out, nested, each),
            StmtKind::Call(call) => self.call_macro(out, nested, tag, call),
            StmtKind::Capture { target, body } => self.capture(out, nested, target, body),
            StmtKind::Attempt { body, recover } => self.attempt(out, nested, body, recover),
            StmtKind::Compress(body) => self.compress(out, nested, body),
            StmtKind::Join { separator, body } => self.join(out, nested, separator, body),
            StmtKind::Break => Ok(Flow::Break),
            StmtKind::Return(value) => value
                .as_ref()
                .map_or(Ok(Value::Missing), |value| self.value(value))
                .map(Flow::Return),
            _ => self.simple(out, nested, statement).map(|()| Flow::Next),
        }
    }

    fn simple(self, out: &mut Out, nested: &mut Nested<'_, 'a>, statement: &'a Stmt) -> Result<()> {
        let (env, tag) = (self.env, statement.span);
        match &statement.kind {
            StmtKind::Assign { target, value } => self.assign(target, value),
            StmtKind::Bind { name, value } => self.value(value).map(|value| self.bind(name, value)),
            StmtKind::Perform(expr) => self.value(expr).map(drop),
            StmtKind::Define(index) => {
                self.define(*index);
                Ok(())
            }
            StmtKind::Nested(values) => {
                let values = self.values(values)?;
                nested
                    .as_mut()
                    .map_or(Ok(()), |content| content(out, values))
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
            _ => self
                .block(out, nested, std::slice::from_ref(statement))
                .map(drop),
        }
    }

    fn branch(self, branches: &'a [Branch]) -> Result<Option<&'a [Stmt]>> {
        for branch in branches {
            if self.truth(&branch.condition)? {
                return Ok(Some(&branch.body));
            }
        }
        Ok(None)
    }

    /// The cases to run: from the first that matches to the end, or else the default alone.
    fn chosen_cases(self, subject: &'a Expr, cases: &'a [Case]) -> Result<&'a [Case]> {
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

    fn switch(
        self,
        out: &mut Out,
        nested: &mut Nested<'_, 'a>,
        subject: &'a Expr,
        cases: &'a [Case],
    ) -> Result<Flow<'a>> {
        for case in self.chosen_cases(subject, cases)? {
            match self.block(out, nested, &case.body)? {
                Flow::Next => {}
                Flow::Break => break,
                returned => return Ok(returned),
            }
        }
        Ok(Flow::Next)
    }

    fn list(
        self,
        out: &mut Out,
        nested: &mut Nested<'_, 'a>,
        source: &'a Expr,
        name: &'a Name,
        body: &'a [Stmt],
    ) -> Result<Flow<'a>> {
        let items = self.operand(source, Value::into_seq)?;
        let scope = self.env.enter(Frame::Named(Vec::new()));
        let count = items.len();
        for (index, item) in items.iter().enumerate() {
            self.at(source.span, self.env.steps(1))?;
            scope.replace(Frame::Round {
                name: &name.text,
                item,
                index,
                has_next: index + 1 < count,
            });
            match self.block(out, nested, body)? {
                Flow::Next => {}
                Flow::Break => break,
                returned => return Ok(returned),
            }
        }
        Ok(Flow::Next)
    }

    fn attempt(
        self,
        out: &mut Out,
        nested: &mut Nested<'_, 'a>,
        body: &'a [Stmt],
        recover: &'a [Stmt],
    ) -> Result<Flow<'a>> {
        let start = out.mark();
        match self.block(out, nested, body) {
            Ok(Flow::Next) => Ok(Flow::Next),
            // An attempt prints all of its content or none.
            Ok(jump) => {
                out.rewind(start);
                Ok(jump)
            }
            Err(error) => {
                let _recovery = self.env.recover(out, start, error)?;
                self.block(out, nested, recover)
            }
        }
    }

    fn compress(
        self,
        out: &mut Out,
        nested: &mut Nested<'_, 'a>,
        body: &'a [Stmt],
    ) -> Result<Flow<'a>> {
        let start = out.mark();
        let flow = self.block(out, nested, body)?;
        self.env.steps_for_output(out, start)?;
        layout::compress(out, start, false).map(|()| flow)
    }

    fn join(
        self,
        out: &mut Out,
        nested: &mut Nested<'_, 'a>,
        separator: &'a Option<Expr>,
        body: &'a [Stmt],
    ) -> Result<Flow<'a>> {
        let separator = self
            .option(separator, Value::into_text)?
            .unwrap_or_default();
        let start = out.mark();
        let flow = self.block(out, nested, body)?;
        self.env.steps_for_output(out, start)?;
        layout::join_lines(out, start, &separator)?;
        self.env.steps_for_output(out, start).map(|()| flow)
    }

    fn option<T>(
        self,
        option: &'a Option<Expr>,
        convert: impl FnOnce(Value<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        option
            .as_ref()
            .map(|expr| self.operand(expr, convert))
            .transpose()
    }

    fn include(self, out: &mut Out, tag: Span, include: &'a Include) -> Result<()> {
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
