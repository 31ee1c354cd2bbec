//! The loop that carries out a program's ops.

use std::ops::Range;

use super::Run;
use super::scope::{Current, Scope};
use crate::document::Builder;
use crate::error::{Error, Limit, Result};
use crate::xpath::eval::{Evaluator, to_nodes};
use crate::xpath::object::{NodeSet, Object};
use crate::xslt::program::{APPLY_TO_CHILDREN, Name, Op, Rule};
use crate::{Document, Node, NodeKind};

pub(super) struct Machine<'r, 'd> {
    run: &'r Run<'d>,
    /// The op to carry out next.
    next: usize,
    current: Current<'d>,
    frame: Frame<'d>,
    /// The frames that wait for a return, each with the op to go on from.
    callers: Vec<(Frame<'d>, usize)>,
    loops: Vec<Loop<'d>>,
    /// The local variables of every frame.
    locals: Vec<Object<'d>>,
    /// Arguments, and values on their way to a variable or node.
    stack: Vec<Object<'d>>,
    out: Builder,
    /// The trees that wait while `out` captures a fragment.
    diverted: Vec<Builder>,
}

/// One call of a routine.
#[derive(Clone, Copy, Default)]
struct Frame<'d> {
    first_local: usize,
    /// The arguments' names, and where on the stack their values start.
    arguments: &'d [Name],
    first_argument: usize,
    mode: usize,
    rule: Option<&'d Rule>,
}

struct Loop<'d> {
    nodes: NodeSet<'d>,
    done: usize,
    outer: Current<'d>,
}

impl<'r, 'd> Machine<'r, 'd> {
    pub(super) fn new(run: &'r Run<'d>, root: Node<'d>) -> Self {
        Self {
            run,
            next: 0,
            current: Current::alone(root),
            frame: Frame::default(),
            callers: Vec::new(),
            loops: Vec::new(),
            locals: Vec::new(),
            stack: Vec::new(),
            out: Builder::new(&run.budget.limits),
            diverted: Vec::new(),
        }
    }

    /// The tree that a routine writes.
    pub(super) fn result_of(mut self, routine: usize) -> Result<Document> {
        self.run_routine(routine).map(|()| self.out.finish())
    }

    /// The value that a routine leaves on the stack.
    pub(super) fn value_of(mut self, routine: usize) -> Result<Object<'d>> {
        self.run_routine(routine).map(|()| self.pop())
    }

    fn run_routine(&mut self, routine: usize) -> Result<()> {
        let program = self.run.program;
        self.call(routine, self.frame)?;
        while !self.callers.is_empty() {
            let address = self.next;
            self.next += 1;
            self.step(&program.ops[address])
                .map_err(|error| program.places[address].blame(&program.modules, error))?;
        }
        Ok(())
    }

    fn scope(&self) -> Scope<'_, 'd> {
        Scope {
            run: self.run,
            locals: &self.locals[self.frame.first_local..],
            current: self.current,
        }
    }

    fn pop(&mut self) -> Object<'d> {
        self.stack
            .pop()
            .expect("the compiler pairs each pop with a push")
    }

    fn step(&mut self, op: &'d Op) -> Result<()> {
        let budget = &self.run.budget;
        budget.spend(1)?;
        match op {
            Op::Write(write) => {
                let locals = &self.locals[self.frame.first_local..];
                let scope = Scope {
                    run: self.run,
                    locals,
                    current: self.current,
                };
                let (place, before) = (self.run.program.places[self.next - 1], self.out.size());
                scope.write(write, place, &mut self.stack, &mut self.out)?;
                budget.spend_on_text(self.out.size().saturating_sub(before))?;
            }
            Op::Push(select) => self
                .stack
                .push(self.scope().eval(select, Evaluator::evaluate)?),
            Op::PushText(template) => self
                .stack
                .push(Object::String(self.scope().expand(template)?)),
            Op::Capture => {
                // Even an empty tree takes memory, and `node-set()` can keep it to the end.
                budget.spend(32)?;
                self.diverted.push(std::mem::replace(
                    &mut self.out,
                    Builder::new(&budget.limits),
                ));
            }
            Op::PushCaptured => {
                let outer = self
                    .diverted
                    .pop()
                    .expect("the compiler pairs this with a capture");
                let fragment = std::mem::replace(&mut self.out, outer).finish();
                self.stack.push(Object::Fragment(fragment.into()));
            }
            Op::Store { local } => self.locals[self.frame.first_local + local] = self.pop(),
            Op::Parameter {
                name,
                local,
                passed,
            } => {
                if let Some(index) = self
                    .frame
                    .arguments
                    .iter()
                    .rposition(|argument| argument == name)
                {
                    let value = self.stack[self.frame.first_argument + index].clone();
                    self.locals[self.frame.first_local + local] = value;
                    self.next = *passed;
                }
            }
            Op::Drop { count } => self.stack.truncate(self.stack.len() - count),
            Op::Jump(target) => self.next = *target,
            Op::JumpUnless(test, target) => {
                if !self.scope().eval(test, Evaluator::boolean)? {
                    self.next = *target;
                }
            }
            Op::Select(select, sorts) => {
                let scope = self.scope();
                let nodes = scope.eval(select, |evaluator, expr, focus| {
                    match evaluator.evaluate(expr, focus)? {
                        // Java goes through a fragment as through its root.
                        Object::Fragment(tree) => Ok(NodeSet::One(self.run.keep(tree).root())),
                        other => to_nodes(other),
                    }
                })?;
                let nodes = scope.sort(nodes, sorts)?;
                self.loops.push(Loop {
                    nodes,
                    done: 0,
                    outer: self.current,
                });
            }
            Op::Next(end) => self.advance_loop(*end),
            Op::Call { routine, arguments } => self.call(*routine, self.passing(arguments))?,
            Op::Apply { mode, arguments } => self.apply(
                Frame {
                    mode: *mode,
                    ..self.passing(arguments)
                },
                0..usize::MAX,
            )?,
            Op::ApplyAgain => self.apply(self.frame, 0..usize::MAX)?,
            Op::ApplyImports => {
                let rule = self
                    .frame
                    .rule
                    .ok_or_else(|| Error::new("no template rule is being applied"))?;
                self.apply(self.passing(&[]), rule.imports.clone())?;
            }
            Op::Return => {
                self.locals.truncate(self.frame.first_local);
                (self.frame, self.next) =
                    self.callers.pop().expect("a routine runs only when called");
            }
            Op::Copy { content, end } => {
                self.copy_current()?;
                match self.current.node.kind() {
                    NodeKind::Element => {}
                    NodeKind::Document => self.next = *content,
                    _ => self.next = *end,
                }
            }
            Op::Terminate => {
                let message = self.pop();
                let message = self.scope().evaluator().to_text(message)?;
                return Err(Error::new(format!(
                    "the stylesheet stopped with the message `{}`",
                    message.trim()
                )));
            }
            Op::Fail(error) => return Err(error.clone()),
        }
        Ok(())
    }

    fn copy_current(&mut self) -> Result<()> {
        self.run.budget.spend(5)?;
        self.run
            .budget
            .spend_on_text(self.current.node.value().len())?;
        self.out.copy_shallow(self.current.node)
    }

    fn advance_loop(&mut self, end: usize) {
        let innermost = self
            .loops
            .last_mut()
            .expect("the compiler pairs this with a selection");
        if let Some(&node) = innermost.nodes.get(innermost.done) {
            innermost.done += 1;
            self.current = Current {
                node,
                position: innermost.done,
                size: innermost.nodes.len(),
            };
        } else {
            (self.current, self.next) = (innermost.outer, end);
            self.loops.pop();
        }
    }

    /// The frame for a call whose arguments are on top of the stack.
    fn passing(&self, arguments: &'d [Name]) -> Frame<'d> {
        Frame {
            arguments,
            first_argument: self.stack.len() - arguments.len(),
            ..self.frame
        }
    }

    fn call(&mut self, routine: usize, frame: Frame<'d>) -> Result<()> {
        let (routine, budget) = (self.run.program.routines[routine], &self.run.budget);
        if self.callers.len() > budget.limits.recursion {
            return Err(Error::over(
                Limit::Recursion,
                "the depth of template calls",
                budget.limits.recursion,
            ));
        }
        budget.spend(routine.locals * 4)?;
        self.callers.push((self.frame, self.next));
        self.frame = Frame {
            first_local: self.locals.len(),
            ..frame
        };
        self.locals
            .resize(self.locals.len() + routine.locals, Object::Boolean(false));
        self.next = routine.entry;
        Ok(())
    }

    /// Calls the best rule for the current node among those with one of the import `precedences`.
    fn apply(&mut self, frame: Frame<'d>, precedences: Range<usize>) -> Result<()> {
        let rule = self.best_rule(frame.mode, precedences)?;
        match (rule, self.current.node.kind()) {
            (Some(found), _) => self.call(found.routine, Frame { rule, ..frame }),
            (None, NodeKind::Element | NodeKind::Document) => self.call(APPLY_TO_CHILDREN, frame),
            (None, NodeKind::Text) => self.copy_current(),
            (None, NodeKind::Attribute) => {
                let value = self.scope().evaluator().string_value(self.current.node)?;
                self.out.text(&value, false)
            }
            (None, _) => Ok(()),
        }
    }

    fn best_rule(&self, mode: usize, precedences: Range<usize>) -> Result<Option<&'d Rule>> {
        let (program, node, scope) = (self.run.program, self.current.node, self.scope());
        let mode = &program.modes[mode];
        let mut best: Option<&Rule> = None;
        for rules in mode
            .by_name
            .get(node.local_name())
            .into_iter()
            .chain([&mode.others])
        {
            for rule in rules
                .iter()
                .filter(|rule| precedences.contains(&rule.imports.end))
            {
                if best.is_some_and(|best| best.rank < rule.rank) {
                    break;
                }
                let fits = scope.matcher().fits(&rule.pattern, node);
                if fits.map_err(|error| rule.place.blame(&program.modules, error))? {
                    best = Some(rule);
                }
            }
        }
        Ok(best)
    }
}
