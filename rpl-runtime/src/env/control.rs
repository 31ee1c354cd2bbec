//! The directives that run a block and then do something about it. Compiled code and the evaluator
//! each hand over their own way of running the block.

use super::bindings::Role;
use super::{Arguments, Env, Slot};
use crate::output::Out;
use crate::text::layout;
use crate::{Error, Result, Value};

/// How a block ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    /// At its end.
    Next,
    /// By `<#break>`.
    Break,
    /// By `<#return>`. A function's value has been left with [`Env::set_result`].
    Return,
}

/// Runs a block.
pub type Block<'b> = &'b dyn Fn(&mut Out) -> Result<Flow>;

impl<'a> Env<'a> {
    /// `<#attempt>`, which prints all of its content or none.
    pub fn attempt(&self, out: &mut Out, body: Block<'_>, recover: Block<'_>) -> Result<Flow> {
        let (start, height) = (out.mark(), self.height());
        match body(out) {
            Ok(Flow::Next) => Ok(Flow::Next),
            Ok(jump) => {
                out.rewind(start);
                Ok(jump)
            }
            Err(error) => {
                self.unbind(height);
                let _recovery = self.recover(out, start, error)?;
                recover(out)
            }
        }
    }

    /// `<#compress>`.
    pub fn compress(&self, out: &mut Out, body: Block<'_>) -> Result<Flow> {
        let start = out.mark();
        let flow = body(out)?;
        self.steps_for_output(out, start)?;
        layout::compress(out, start, false).map(|()| flow)
    }

    /// `<#compress><#join>`, where the `<#join>` has no separator and is all the content.
    pub fn compress_joined(&self, out: &mut Out, body: Block<'_>) -> Result<Flow> {
        let start = out.mark();
        let flow = body(out)?;
        self.steps_for_output(out, start)?;
        layout::join_and_compress(out, start).map(|()| flow)
    }

    /// `<#join>`.
    pub fn join(&self, out: &mut Out, separator: &str, body: Block<'_>) -> Result<Flow> {
        let start = out.mark();
        let flow = body(out)?;
        if out.since(start).is_empty() {
            return Ok(flow);
        }
        self.steps_for_output(out, start)?;
        layout::join_lines(out, start, separator)?;
        self.steps_for_output(out, start).map(|()| flow)
    }

    /// `<@callee arguments; loop_variables>content</@>`.
    pub fn call_with_content(
        &self,
        out: &mut Out,
        callee: &Value<'a>,
        arguments: Arguments<'_, 'a>,
        loop_variables: &[Slot],
        content: Block<'_>,
    ) -> Result<Flow> {
        let (caller, flow) = (self.visibility(), std::cell::Cell::new(Flow::Next));
        let nested = |out: &mut Out, passed: &[Value<'a>]| {
            let _restore = self.with_visibility(caller);
            self.check_stack()?;
            self.note_handover();
            for (slot, value) in loop_variables.iter().zip(passed) {
                (self.store_mut()).bind(*slot, Some(value.clone()), Role::Passed);
            }
            flow.set(content(out)?);
            match flow.get() {
                Flow::Next => Ok(()),
                Flow::Break | Flow::Return => Err(Error::jump()),
            }
        };
        let result = self.call_macro(out, callee, arguments, Some(&nested));
        match flow.get() {
            Flow::Next => result.map(|()| Flow::Next),
            jump => Ok(jump),
        }
    }

    /// Leaves the value of a `<#return>` or of an evaluated expression for whoever asked for it.
    pub fn set_result(&self, value: Value<'a>) {
        self.shared().result.set(value);
    }

    /// The value that [`set_result`](Self::set_result) left, or `Missing`.
    pub(crate) fn take_result(&self) -> Value<'a> {
        self.shared().result.take()
    }
}
