//! A launch's settings, and its start and end.

use std::borrow::Borrow;
use std::fmt;
use std::num::NonZero;

use rpl_runtime::{Context, Record, Template};

use crate::engine::{self, Job, Message};
use crate::{Error, Mail, Output, Recipients, Summary};

/// A template, or an e-mail made of several, that is ready to be rendered for a list of `R`.
///
/// A skip affects one recipient. `<#fail>`, and by default an error, stops the launch: every row
/// before it is written, and none after.
#[must_use]
pub struct Launch<'a, R> {
    message: Message<'a, R>,
    context: &'a Context,
    threads: Option<NonZero<usize>>,
    keeps_going: bool,
    warns: bool,
    on_progress: Box<dyn FnMut(&Summary) + Send + 'a>,
}

impl<'a, R: Record> Launch<'a, R> {
    /// Renders `template` for each recipient.
    pub fn new(template: &'a (impl Template<R> + Sync), context: &'a Context) -> Self {
        Self::of(Message::Plain(template), context)
    }

    /// Builds a whole e-mail, in the .eml format, for each recipient.
    pub fn mail(mail: Mail<'a, R>, context: &'a Context) -> Self {
        Self::of(Message::Mail(Box::new(mail.in_context(context))), context)
    }

    fn of(message: Message<'a, R>, context: &'a Context) -> Self {
        Self {
            message,
            context,
            threads: None,
            keeps_going: false,
            warns: false,
            on_progress: Box::new(|_| {}),
        }
    }

    /// Sets how many threads render. The default, and 0, is one for each core.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = NonZero::new(threads);
        self
    }

    /// Writes a row's error to the output and goes on, instead of stopping. `<#fail>`, and a list
    /// whose rest cannot be read, still stop the launch.
    pub fn keep_going(mut self, keeps_going: bool) -> Self {
        self.keeps_going = keeps_going;
        self
    }

    /// Gathers recovered errors and unknown names into [`Summary::warnings`].
    pub fn warnings(mut self, warns: bool) -> Self {
        self.warns = warns;
        self
    }

    /// Calls `report` whenever more rows have been written. Writing waits for it.
    pub fn on_progress(mut self, report: impl FnMut(&Summary) + Send + 'a) -> Self {
        self.on_progress = Box::new(report);
        self
    }

    /// Renders every recipient that the output does not hold yet. The list may give records,
    /// references to them, or boxes.
    ///
    /// # Errors
    ///
    /// If the launch cannot start, or stops at a row.
    ///
    /// # Panics
    ///
    /// If the list, the template or a callback does. What was written can be resumed.
    pub fn run<B: Borrow<R>>(
        self,
        mut recipients: Recipients<'_, B>,
        output: Output<'_>,
    ) -> Result<Summary, Error> {
        let (sink, encoder) =
            output.open(&mut recipients, self.message.extension(), self.context)?;
        let cores = || std::thread::available_parallelism().ok();
        let job = Job {
            message: self.message,
            context: self.context,
            encoder,
            threads: self.threads.or_else(cores).map_or(1, NonZero::get),
            keeps_going: self.keeps_going,
            warnings: self.warns.then(Default::default),
        };
        let (gauge, notes) = (recipients.gauge.clone(), recipients.notes.clone());
        let resumed = sink.tally().rows();
        let summarise = |tally: crate::summary::Tally| Summary {
            rendered: tally.rendered,
            skipped: tally.skipped,
            errors: tally.errors,
            resumed,
            fraction: gauge.fraction(tally.rows()),
            ..Summary::default()
        };
        let mut on_progress = self.on_progress;
        let (tally, outcome) = engine::run(&job, recipients, sink, &mut |tally| {
            on_progress(&summarise(tally))
        });
        if let Message::Mail(composer) = &job.message {
            notes.extend(composer.notes.to_vec());
        }
        let summary = Summary {
            notes: notes.to_vec(),
            warnings: (job.warnings.iter())
                .flat_map(|all| std::mem::take(&mut engine::lock(all).0))
                .collect(),
            ..summarise(tally)
        };
        match outcome {
            Ok(()) => Ok(summary),
            Err(error) => Err(error.after(summary)),
        }
    }
}

impl<R> fmt::Debug for Launch<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Launch")
            .field("threads", &self.threads)
            .field("keep_going", &self.keeps_going)
            .finish_non_exhaustive()
    }
}
