//! The instructions that steer a transform: conditions, loops, calls and variables.

use super::Compiler;
use super::syntax::{self, Content, xsl_name};
use crate::Node;
use crate::error::{Error, Limit, Result};
use crate::names::is_blank;
use crate::xslt::program::{Expression, Name, Op, Sort, Write};

/// Compiling recurses once for each level of elements in a template.
const MAX_NESTING: usize = 150;

impl<'s> Compiler<'s> {
    pub(super) fn template_body(&mut self) -> Result<()> {
        let mut content = syntax::content(self.element);
        syntax::drop_leading_space(
            &mut content,
            |part| matches!(part, Content::Element(child) if xsl_name(*child) == Some("param")),
        );
        self.sequence(&content)
    }

    /// Java takes a parameter wherever a variable can stand.
    fn parameter(&mut self) -> Result<()> {
        let passed = self.emit(Op::Parameter {
            name: self.name()?,
            local: self.locals.len(),
            passed: 0,
        });
        self.variable()?;
        self.land(passed);
        Ok(())
    }

    /// The element's whole content, as a template.
    pub(super) fn body(&mut self) -> Result<()> {
        self.sequence(&syntax::content(self.element))
    }

    pub(super) fn sequence(&mut self, content: &[Content<'s>]) -> Result<()> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(Error::over(
                Limit::Fixed,
                "the nesting of elements in a template",
                MAX_NESTING,
            ));
        }
        let outer_sibling = std::mem::replace(&mut self.first_sibling, self.locals.len());
        for part in content {
            match part {
                Content::Text(text) => self.write(Write::Text {
                    text: text.as_str().into(),
                    unescaped: false,
                }),
                Content::Element(element) => self.inside(*element, Self::instruction(*element))?,
            }
        }
        self.locals.truncate(self.first_sibling);
        self.first_sibling = outer_sibling;
        self.depth -= 1;
        Ok(())
    }

    fn instruction(element: Node<'s>) -> fn(&mut Self) -> Result<()> {
        let Some(name) = xsl_name(element) else {
            return Self::literal_element;
        };
        match name {
            "apply-imports" => Self::apply_imports,
            "apply-templates" => Self::apply_templates,
            "attribute" => Self::computed_attribute,
            "call-template" => Self::call_template,
            "choose" => Self::choose,
            "comment" => Self::comment,
            "copy" => Self::copy,
            "copy-of" => Self::copy_of,
            "element" => Self::computed_element,
            "fallback" => |_| Ok(()),
            "for-each" => Self::for_each,
            "if" => Self::condition,
            "message" => Self::message,
            "number" => Self::number,
            "param" => Self::parameter,
            "processing-instruction" => Self::processing_instruction,
            "text" => Self::text,
            "value-of" => Self::value_of,
            "variable" => Self::variable,
            _ if !syntax::is_known(element) && syntax::is_forwards_compatible(element) => {
                |compiler| compiler.fall_back(syntax::misplaced(compiler.element))
            }
            _ => |compiler| Err(syntax::misplaced(compiler.element)),
        }
    }

    /// Compiles an unsupported element's fallbacks. Without one, to reach it is an error.
    pub(super) fn fall_back(&mut self, unsupported: Error) -> Result<()> {
        let fallbacks = syntax::children_named(self.element, "fallback");
        if fallbacks.is_empty() {
            self.emit(Op::Fail(unsupported));
        }
        fallbacks
            .into_iter()
            .try_for_each(|fallback| self.inside(fallback, Self::body))
    }

    /// Leaves the value of a variable or parameter on the stack.
    pub(super) fn push_value(&mut self) -> Result<()> {
        let content = syntax::content(self.element);
        let push = match self.attribute("select") {
            Some(select) => Op::Push(self.expression(select)?),
            None if content.is_empty() => Op::PushText(Vec::new()),
            None => return self.push_fragment(&content),
        };
        self.emit(push);
        Ok(())
    }

    pub(super) fn push_fragment(&mut self, content: &[Content<'s>]) -> Result<()> {
        self.emit(Op::Capture);
        self.sequence(content)?;
        self.emit(Op::PushCaptured);
        Ok(())
    }

    fn variable(&mut self) -> Result<()> {
        self.push_value()?;
        self.emit(Op::Store {
            local: self.locals.len(),
        });
        let name = self.name()?;
        // Java lets a variable hide one of an outer element, but not its sibling.
        if self.locals[self.first_sibling..].contains(&name) {
            let name = name.local;
            return Err(Error::new(format!(
                "the variable `{name}` is defined twice"
            )));
        }
        self.locals.push(name);
        self.most_locals = self.most_locals.max(self.locals.len());
        Ok(())
    }

    /// Starts the code that runs only if the element's `test` holds, and returns the jump over it.
    fn test(&mut self) -> Result<usize> {
        let test = self.expression_in("test")?;
        Ok(self.emit(Op::JumpUnless(test, 0)))
    }

    fn condition(&mut self) -> Result<()> {
        let skip = self.test()?;
        self.body()?;
        self.land(skip);
        Ok(())
    }

    fn choose(&mut self) -> Result<()> {
        let (mut exits, mut otherwise) = (Vec::new(), None);
        for branch in self.element.children().filter(|child| child.is_element()) {
            match xsl_name(branch) {
                Some("when") => self.inside(branch, |compiler| {
                    let skip = compiler.test()?;
                    compiler.body()?;
                    exits.push(compiler.emit(Op::Jump(0)));
                    compiler.land(skip);
                    Ok(())
                })?,
                Some("otherwise") if otherwise.is_none() => otherwise = Some(branch),
                _ => return Err(syntax::misplaced(branch)),
            }
        }
        if exits.is_empty() {
            return Err(Error::new("<xsl:when> is missing"));
        }
        if let Some(branch) = otherwise {
            self.inside(branch, Self::body)?;
        }
        exits.into_iter().for_each(|exit| self.land(exit));
        Ok(())
    }

    /// Runs what `body` emits once for each selected node.
    pub(super) fn repeat(
        &mut self,
        select: Expression,
        sorts: Vec<Sort>,
        body: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.emit(Op::Select(select, sorts));
        let next = self.emit(Op::Next(0));
        body(self)?;
        self.emit(Op::Jump(next));
        self.land(next);
        Ok(())
    }

    fn sorts(&mut self) -> Result<Vec<Sort>> {
        let sort = |compiler: &mut Self| {
            Ok(Sort {
                select: compiler.expression(compiler.attribute("select").unwrap_or("."))?,
                data_type: compiler.template_in("data-type")?,
                order: compiler.template_in("order")?,
                case_order: compiler.template_in("case-order")?,
                language: compiler.template_in("lang")?,
            })
        };
        syntax::children_named(self.element, "sort")
            .into_iter()
            .map(|element| self.inside(element, sort))
            .collect()
    }

    fn for_each(&mut self) -> Result<()> {
        let body = syntax::content_besides(self.element, &["sort"]);
        let (select, sorts) = (self.expression_in("select")?, self.sorts()?);
        self.repeat(select, sorts, |compiler| compiler.sequence(&body))
    }

    /// Leaves the value of each `xsl:with-param` on the stack, and returns their names.
    fn arguments(&mut self) -> Result<Vec<Name>> {
        let mut names = Vec::new();
        for element in syntax::children_named(self.element, "with-param") {
            names.push(self.inside(element, |compiler| {
                compiler.push_value().and_then(|()| compiler.name())
            })?);
        }
        Ok(names)
    }

    fn drop_arguments(&mut self, count: usize) {
        if count > 0 {
            self.emit(Op::Drop { count });
        }
    }

    fn apply_templates(&mut self) -> Result<()> {
        // Java carries out any other content first.
        let mut others = syntax::content_besides(self.element, &["sort", "with-param"]);
        others.retain(|part| !matches!(part, Content::Text(text) if is_blank(text)));
        if !others.is_empty() {
            self.sequence(&others)?;
        }
        let arguments = self.arguments()?;
        let (count, mode, sorts) = (arguments.len(), self.mode()?, self.sorts()?);
        let select = self.expression(self.attribute("select").unwrap_or("node()"))?;
        self.repeat(select, sorts, |compiler| {
            compiler.emit(Op::Apply { mode, arguments });
            Ok(())
        })?;
        self.drop_arguments(count);
        Ok(())
    }

    fn call_template(&mut self) -> Result<()> {
        let name = self.name()?;
        let unknown = || Error::new(format!("there is no template named `{}`", name.local));
        let routine = *self.templates.get(&name).ok_or_else(unknown)?;
        let arguments = self.arguments()?;
        let count = arguments.len();
        self.emit(Op::Call { routine, arguments });
        self.drop_arguments(count);
        Ok(())
    }

    fn apply_imports(&mut self) -> Result<()> {
        self.emit(Op::ApplyImports);
        Ok(())
    }

    /// A message that does not terminate has no reader, and is dropped.
    fn message(&mut self) -> Result<()> {
        self.push_fragment(&syntax::content(self.element))?;
        let terminate = self.flag("terminate") == Some(true);
        self.emit(if terminate {
            Op::Terminate
        } else {
            Op::Drop { count: 1 }
        });
        Ok(())
    }
}
