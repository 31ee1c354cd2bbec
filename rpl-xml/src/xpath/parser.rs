//! XPath's grammar, by recursive descent.

use super::ast::{Axis, Callee, Comparison, Expr, NodeTest, Operator, Predicate, Start, Step};
use super::lexer::{self, Token};
use crate::NodeKind;
use crate::error::{Error, Limit, Result};
use crate::names::{XML_NAMESPACE, is_space, split_name};

/// Parsing and evaluating recurse this deep at most, which fits a small stack.
const MAX_NESTING: usize = 64;

/// What the names in an expression stand for.
pub(crate) trait Names {
    fn namespace(&self, prefix: &str) -> Option<String>;
    fn variable(&mut self, name: &str) -> Result<usize>;
    fn function(&mut self, name: &str, arguments: usize) -> Result<Callee>;
}

pub(crate) fn parse(text: &str, names: &mut dyn Names) -> Result<Expr> {
    let rest = text.trim_start_matches(is_space);
    let mut parser = Parser {
        text,
        token: Token::End,
        here: rest,
        rest,
        names,
        depth: 0,
        reads: Reads::default(),
    };
    parser.advance();
    let whole = parser.expression(0).and_then(|expr| match parser.token {
        Token::End => Ok(expr),
        _ => Err(parser.expected("an operator")),
    });
    whole.map_err(|error| error.within(text))
}

/// What the predicate being parsed asks about its candidates.
#[derive(Clone, Copy, Default)]
struct Reads {
    position: bool,
    size: bool,
}

struct Parser<'t, 'n> {
    text: &'t str,
    token: Token<'t>,
    /// The text from the start of `token`, and from its end.
    here: &'t str,
    rest: &'t str,
    names: &'n mut dyn Names,
    depth: usize,
    reads: Reads,
}

impl Parser<'_, '_> {
    fn advance(&mut self) {
        self.here = self.rest;
        (self.token, self.rest) = lexer::next(self.rest);
    }

    fn eat(&mut self, symbol: &'static str) -> bool {
        let found = self.token == Token::Symbol(symbol);
        if found {
            self.advance();
        }
        found
    }

    fn expect(&mut self, symbol: &'static str) -> Result<()> {
        if self.eat(symbol) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{symbol}`")))
        }
    }

    fn expected(&self, what: &str) -> Error {
        let column = self.text[..self.text.len() - self.here.len()]
            .chars()
            .count()
            + 1;
        Error::new(match self.token {
            Token::End => format!("expected {what} at the end"),
            Token::Invalid if self.here.starts_with(['"', '\'']) => {
                format!("the string at character {column} is never closed")
            }
            _ => format!("expected {what} at character {column}"),
        })
    }

    fn operator(&self) -> Option<Operator> {
        Some(match self.token {
            Token::Name("or") => Operator::Or,
            Token::Name("and") => Operator::And,
            Token::Symbol("=") => Operator::Compare(Comparison::Equal),
            Token::Symbol("!=") => Operator::Compare(Comparison::NotEqual),
            Token::Symbol("<") => Operator::Compare(Comparison::Less),
            Token::Symbol("<=") => Operator::Compare(Comparison::LessOrEqual),
            Token::Symbol(">") => Operator::Compare(Comparison::Greater),
            Token::Symbol(">=") => Operator::Compare(Comparison::GreaterOrEqual),
            Token::Symbol("+") => Operator::Add,
            Token::Symbol("-") => Operator::Subtract,
            Token::Symbol("*") => Operator::Multiply,
            Token::Name("div") => Operator::Divide,
            Token::Name("mod") => Operator::Modulo,
            _ => return None,
        })
    }

    /// An expression whose operators bind at least as tightly as `weakest`.
    fn expression(&mut self, weakest: u8) -> Result<Expr> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(Error::over(Limit::Fixed, "the nesting", MAX_NESTING));
        }
        let first = if self.eat("-") {
            Expr::Negate(self.expression(u8::MAX)?.into())
        } else {
            self.union()?
        };
        let mut rest = Vec::new();
        while let Some(operator) = self
            .operator()
            .filter(|operator| operator.precedence() >= weakest)
        {
            self.advance();
            rest.push((operator, self.expression(operator.precedence() + 1)?));
        }
        self.depth -= 1;
        Ok(if rest.is_empty() {
            first
        } else {
            Expr::Chain(first.into(), rest)
        })
    }

    fn union(&mut self) -> Result<Expr> {
        let mut paths = vec![self.path()?];
        while self.eat("|") {
            paths.push(self.path()?);
        }
        Ok(if paths.len() == 1 {
            paths.swap_remove(0)
        } else {
            Expr::Union(paths)
        })
    }

    fn path(&mut self) -> Result<Expr> {
        let mut steps = Vec::new();
        let start = if matches!(self.token, Token::Symbol("/" | "//")) {
            let step_follows = matches!(
                lexer::next(self.rest).0,
                Token::Name(_) | Token::Symbol("." | ".." | "@" | "*")
            );
            if !step_follows && self.eat("/") {
                return Ok(Expr::Path(Start::Root, steps));
            }
            Start::Root
        } else if let Some(primary) = self.primary()? {
            let predicates = self.predicates()?;
            let filter = if predicates.is_empty() {
                primary
            } else {
                Expr::Filter(primary.into(), predicates)
            };
            if !matches!(self.token, Token::Symbol("/" | "//")) {
                return Ok(filter);
            }
            Start::Nodes(filter.into())
        } else {
            steps.push(self.step()?);
            Start::Context
        };
        while let Token::Symbol(separator @ ("/" | "//")) = self.token {
            self.advance();
            let mut step = self.step()?;
            if separator == "//" && step.axis == Axis::Child && !step.is_positional() {
                // The same nodes, found in one pass and already in order.
                step.axis = Axis::Descendant;
            } else if separator == "//" {
                steps.push(Step::along(Axis::DescendantOrSelf));
            }
            steps.push(step);
        }
        Ok(Expr::Path(start, steps))
    }

    fn primary(&mut self) -> Result<Option<Expr>> {
        let expr = match self.token {
            Token::Number(number) => Expr::Number(number),
            Token::Literal(text) => Expr::Literal(text.into()),
            Token::Variable(name) => Expr::Variable(self.names.variable(name)?),
            Token::Symbol("(") => {
                self.advance();
                let inner = self.expression(0)?;
                return self.expect(")").map(|()| Some(inner));
            }
            Token::Name(name) if self.rest.starts_with('(') && node_type(name).is_none() => {
                return self.call(name).map(Some);
            }
            _ => return Ok(None),
        };
        self.advance();
        Ok(Some(expr))
    }

    fn call(&mut self, name: &str) -> Result<Expr> {
        self.advance();
        self.expect("(")?;
        let mut arguments = Vec::new();
        while !self.eat(")") {
            if !arguments.is_empty() && !self.eat(",") {
                return Err(self.expected("`,` or `)`"));
            }
            arguments.push(self.expression(0)?);
        }
        self.reads.position |= name == "position";
        self.reads.size |= name == "last";
        Ok(Expr::Call(
            self.names.function(name, arguments.len())?,
            arguments,
        ))
    }

    fn predicates(&mut self) -> Result<Vec<Predicate>> {
        let mut predicates = Vec::new();
        while self.eat("[") {
            let outer = std::mem::take(&mut self.reads);
            let expr = self.expression(0)?;
            self.expect("]")?;
            let reads = std::mem::replace(&mut self.reads, outer);
            let positional = reads.position || reads.size || expr.may_be_number();
            predicates.push(Predicate {
                expr,
                positional,
                needs_size: reads.size,
            });
        }
        Ok(predicates)
    }

    fn step(&mut self) -> Result<Step> {
        if self.eat(".") {
            return Ok(Step::along(Axis::Itself));
        }
        if self.eat("..") {
            return Ok(Step::along(Axis::Parent));
        }
        let axis = self.axis()?;
        Ok(Step {
            axis,
            test: self.node_test(axis)?,
            predicates: self.predicates()?,
        })
    }

    fn axis(&mut self) -> Result<Axis> {
        match self.token {
            Token::Name(name) if self.rest.starts_with("::") => {
                self.advance();
                self.advance();
                Axis::named(name).ok_or_else(|| Error::new(format!("unknown axis `{name}`")))
            }
            _ => Ok(if self.eat("@") {
                Axis::Attribute
            } else {
                Axis::Child
            }),
        }
    }

    fn node_test(&mut self, axis: Axis) -> Result<NodeTest> {
        let kind = axis.principal_kind();
        if self.eat("*") {
            return Ok(NodeTest::Kind(kind));
        }
        let Token::Name(name) = self.token else {
            return Err(self.expected("a name or a value"));
        };
        self.advance();
        if let Some(mut test) = node_type(name)
            && self.eat("(")
        {
            if let (NodeTest::Kind(NodeKind::Instruction), Token::Literal(target)) =
                (&test, self.token)
            {
                test = NodeTest::Named(NodeKind::Instruction, "".into(), target.into());
                self.advance();
            }
            return self.expect(")").map(|()| test);
        }
        let (prefix, local) = split_name(name);
        let namespace = match prefix {
            "" => String::new(),
            "xml" => XML_NAMESPACE.into(),
            _ => self
                .names
                .namespace(prefix)
                .ok_or_else(|| unknown_prefix(prefix))?,
        };
        Ok(match local {
            "*" => NodeTest::InNamespace(kind, namespace.into()),
            _ => NodeTest::Named(kind, namespace.into(), local.into()),
        })
    }
}

pub(crate) fn unknown_prefix(prefix: &str) -> Error {
    Error::new(format!("unknown namespace prefix `{prefix}`"))
}

fn node_type(name: &str) -> Option<NodeTest> {
    Some(match name {
        "node" => NodeTest::Any,
        "text" => NodeTest::Kind(NodeKind::Text),
        "comment" => NodeTest::Kind(NodeKind::Comment),
        "processing-instruction" => NodeTest::Kind(NodeKind::Instruction),
        _ => return None,
    })
}
