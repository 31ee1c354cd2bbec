//! Expressions, patterns and attribute value templates, with names resolved where they stand.

use super::{Compiler, syntax};
use crate::error::{Error, Result};
use crate::xpath::ast::{Callee, Expr};
use crate::xpath::functions;
use crate::xpath::parser::{self, Names};
use crate::xslt::pattern::Pattern;
use crate::xslt::program::{Expression, Function, Name, Part, Template, Variable};

impl Compiler<'_> {
    pub(super) fn expression(&mut self, text: &str) -> Result<Expression> {
        let expr = match parser::parse(text, self) {
            Err(error)
                if error.limit().is_none() && syntax::is_forwards_compatible(self.element) =>
            {
                Expr::Call(self.call_of(Function::Fail(error)), Vec::new())
            }
            parsed => parsed?,
        };
        Ok(Expression {
            expr,
            text: text.into(),
        })
    }

    fn call_of(&mut self, function: Function) -> Callee {
        self.program.calls.push((function, self.place()));
        Callee::Host(self.program.calls.len() - 1)
    }

    /// The expression in the attribute `name`, which must be there.
    pub(super) fn expression_in(&mut self, name: &str) -> Result<Expression> {
        self.expression(self.required(name)?)
    }

    pub(super) fn pattern(&mut self, text: &str) -> Result<Pattern> {
        Pattern::new(parser::parse(text, self)?, text)
    }

    /// The attribute value template in the attribute `name`. Empty if there is none.
    pub(super) fn template_in(&mut self, name: &str) -> Result<Template> {
        self.template(self.attribute(name).unwrap_or_default())
    }

    pub(super) fn template(&mut self, text: &str) -> Result<Template> {
        let unpaired = |brace| {
            Error::new(format!(
                "`{brace}` has no partner in `{text}`; write it twice for a brace"
            ))
        };
        let (mut parts, mut literal, mut rest) = (Vec::new(), String::new(), text);
        while let Some(at) = rest.find(['{', '}']) {
            literal.push_str(&rest[..at]);
            let (brace, after) = rest[at..].split_at(1);
            if let Some(after) = after.strip_prefix(brace) {
                literal.push_str(brace);
                rest = after;
                continue;
            }
            let end = closing_brace(after)
                .filter(|_| brace == "{")
                .ok_or_else(|| unpaired(brace))?;
            parts.extend(
                (!literal.is_empty()).then(|| Part::Text(std::mem::take(&mut literal).into())),
            );
            parts.push(Part::Value(self.expression(&after[..end])?));
            rest = &after[end + 1..];
        }
        literal.push_str(rest);
        parts.extend((!literal.is_empty()).then(|| Part::Text(literal.into())));
        Ok(parts)
    }
}

/// The offset of the first `}` that is not in a string.
fn closing_brace(text: &str) -> Option<usize> {
    let mut quote = None;
    text.bytes().position(|byte| {
        match quote {
            None if matches!(byte, b'"' | b'\'') => quote = Some(byte),
            Some(open) if open == byte => quote = None,
            _ => {}
        }
        quote.is_none() && byte == b'}'
    })
}

impl Names for Compiler<'_> {
    fn namespace(&self, prefix: &str) -> Option<String> {
        self.element.resolve_prefix(prefix).map(str::to_owned)
    }

    fn variable(&mut self, written: &str) -> Result<usize> {
        let name = Name::resolve(written, self.element)?;
        let local = self
            .locals
            .iter()
            .rposition(|local| *local == name)
            .map(Variable::Local);
        let found = local.or_else(|| self.globals.get(&name).copied().map(Variable::Global));
        found
            .map(Variable::pack)
            .ok_or_else(|| Error::new(format!("unknown variable `${written}`")))
    }

    fn function(&mut self, written: &str, arguments: usize) -> Result<Callee> {
        let name = Name::resolve(written, self.element)?;
        // `function-available` may guard these, so they fail only when called.
        let may_be_guarded =
            !name.namespace.is_empty() || syntax::is_forwards_compatible(self.element);
        let function = match Function::named(&name) {
            Some((function, arity)) => {
                functions::check_arity(written, &arity, arguments).map(|()| function)?
            }
            None if may_be_guarded && functions::find(written).is_none() => {
                Function::Fail(functions::unknown(written))
            }
            None => return functions::resolve(written, arguments).map(Callee::Core),
        };
        Ok(self.call_of(function))
    }
}
