//! The state of one rendering, which compiled code and the evaluator share.
//!
//! Everything takes `&Env`, so that generated expressions nest freely. A template whose variables
//! are all Rust locals touches only the few words at the top of the struct.

mod arguments;
mod bindings;
mod budget;
mod calls;
mod clock;
mod control;
mod include;
mod paths;
mod program;
mod retain;
mod special;
mod store;
mod strings;
mod variables;

use std::cell::{Cell, OnceCell, RefCell};

pub use arguments::{Arguments, Signature};
pub use bindings::{Height, Round};
pub use budget::{Level, stack_position};
pub use calls::{Filter, Nested};
pub use control::{Block, Flow};
pub use program::{Code, CompiledFile, Evaluator, Grammar, Program, TextName};
pub use retain::Arena;
pub use special::Special;
pub use store::{Namespace, Slot};
pub use variables::{Scope, View};

use crate::date::Date;
use crate::number::Number;
use crate::output::{Bound, Mark, Out};
use crate::services::random::Generator;
use crate::settings::{Setting, Settings};
use crate::value::{Moment, Surveys, Text};
use crate::{Context, Error, Limits, Record, Result, Value, operators};

/// The state of one rendering.
pub struct Env<'a> {
    context: &'a Context,
    record: &'a dyn Record,
    program: &'a Program,
    settings: Cell<&'a Settings>,
    /// What is left of the current portion of steps.
    portion: Cell<u64>,
    reserve: Cell<clock::Reserve>,
    depth: Cell<usize>,
    /// Counts the times that other code began to run, and so may have changed a variable or a setting.
    handovers: Cell<u64>,
    stack_start: usize,
    arena: Cell<&'a Arena>,
    shared: OnceCell<Box<Shared<'a>>>,
}

/// What only some templates need, created on first use.
#[derive(Default)]
struct Shared<'a> {
    /// The compiled macros and files that `Program` lists.
    code: Cell<Option<&'a dyn Code>>,
    variables: RefCell<store::Store<'a>>,
    /// The value of the `<#return>` that is leaving its function.
    result: Cell<Value<'a>>,
    /// Who last called a function which reads variables or files.
    caller: Cell<program::Caller<'a>>,
    /// The error that the innermost `<#recover>` is handling.
    recovered: RefCell<Option<Error>>,
    strings: strings::Strings<'a>,
    /// Where recent names were found, for the evaluator.
    recent_names: OnceCell<Box<variables::RecentNames>>,
    retained: RefCell<retain::Retained<'a>>,
    #[cfg(feature = "xml")]
    visit: RefCell<Option<crate::xml::Visit<'a>>>,
    #[cfg(feature = "crypto")]
    recipient_id: OnceCell<String>,
    generator: Cell<Option<Generator>>,
    surveys: OnceCell<Box<Surveys<'a>>>,
}

impl<'a> Env<'a> {
    /// Starts a rendering. `arena` holds what values borrow from besides the record.
    #[inline]
    pub fn new(
        context: &'a Context,
        record: &'a dyn Record,
        program: &'a Program,
        arena: &'a Arena,
    ) -> Self {
        let (portion, reserve) = clock::Reserve::split(context.limits.steps);
        Self {
            context,
            record,
            program,
            settings: Cell::new(&context.settings),
            portion: Cell::new(portion),
            reserve: Cell::new(reserve),
            depth: Cell::new(0),
            handovers: Cell::new(0),
            stack_start: budget::stack_position(),
            arena: Cell::new(arena),
            shared: OnceCell::new(),
        }
    }

    /// Appends the message that `body` writes to `buffer`, or on an error leaves it as it was.
    #[inline]
    pub fn render_into(
        &self,
        buffer: &mut String,
        body: impl FnOnce(&mut Out) -> Result<()>,
    ) -> Result<()> {
        let bound = Bound {
            name: "output_size",
            bytes: self.limits().output_size,
        };
        let mut out = Out::new(std::mem::take(buffer), bound);
        let start = out.mark();
        let result = body(&mut out);
        if result.is_err() {
            out.rewind(start);
        }
        *buffer = out.into_string();
        let Program { start, sites, .. } = self.program;
        result.map_err(|error| error.at(start).spelt_out(sites))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn shared(&self) -> &Shared<'a> {
        self.shared.get_or_init(Box::default)
    }

    /// The innermost `<#visit>` that has not finished.
    #[cfg(feature = "xml")]
    pub(crate) fn visit(&self) -> &RefCell<Option<crate::xml::Visit<'a>>> {
        &self.shared().visit
    }

    /// What this message's links call its recipient, once one has been written.
    #[cfg(feature = "crypto")]
    pub(crate) fn recipient_id(&self) -> &OnceCell<String> {
        &self.shared().recipient_id
    }

    /// The source of random numbers, once one has been drawn.
    pub(crate) fn generator(&self) -> &Cell<Option<Generator>> {
        &self.shared().generator
    }

    /// What is known of positions in long borrowed texts.
    pub(crate) fn surveys(&self) -> &Surveys<'a> {
        self.shared().surveys.get_or_init(Box::default)
    }

    #[inline]
    fn note_handover(&self) {
        self.handovers.set(self.handovers.get() + 1);
    }

    /// While this stays the same, only the running code can have changed a variable or a setting.
    #[inline]
    pub(crate) fn handovers(&self) -> u64 {
        self.handovers.get()
    }

    /// The launch's context.
    #[inline]
    pub fn context(&self) -> &'a Context {
        self.context
    }

    /// The recipient's record.
    #[inline]
    pub fn record(&self) -> &'a dyn Record {
        self.record
    }

    /// The limits in force.
    #[inline]
    pub fn limits(&self) -> &'a Limits {
        &self.context.limits
    }

    /// The settings in force.
    #[inline]
    pub fn settings(&self) -> &'a Settings {
        self.settings.get()
    }

    /// `<#setting>`.
    pub fn change_setting(&self, setting: &Setting, value: &str) -> Result<()> {
        self.note_handover();
        let changed = setting.applied(self.settings(), value)?;
        self.settings
            .set(self.retain(changed, size_of::<Settings>() + value.len())?);
        Ok(())
    }

    /// The instant that a record's date means in the current time zone.
    #[inline]
    pub fn date(&self, moment: Moment) -> Date {
        moment.in_zone(self.settings().dates.zone())
    }

    /// `${number}`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn print_number(&self, out: &mut Out, number: &Number) -> Result<()> {
        self.settings().numbers.write(out, number)
    }

    /// `${date}`.
    pub fn print_date(&self, out: &mut Out, moment: Moment) -> Result<()> {
        self.settings().dates.write(out, self.date(moment))
    }

    /// Whether the `escape = html` option is on.
    #[inline]
    pub fn escapes_html(&self) -> bool {
        self.program.escapes_html
    }

    /// Marks output that a template produced, so that `escape = html` does not escape it again.
    #[inline]
    pub fn as_markup(&self, text: Text<'a>) -> Text<'a> {
        if self.escapes_html() {
            text.marked(true)
        } else {
            text
        }
    }

    /// Takes what was written since `mark` as the value of a capturing assignment.
    pub fn capture(&self, out: &mut Out, mark: Mark) -> Result<Text<'a>> {
        Ok(self.as_markup(self.admit_string(out.take(mark))?))
    }

    /// The same for one that prints its own variable: `own` is that, and where it belongs.
    pub fn capture_around(
        &self,
        out: &mut Out,
        mark: Mark,
        own: (Text<'a>, Mark),
    ) -> Result<Text<'a>> {
        let after = self.admit_string(out.take(own.1))?;
        let before = self.admit_string(out.take(mark))?;
        Ok(self.as_markup(operators::interpolate(self, before, own.0, after)?))
    }
}
