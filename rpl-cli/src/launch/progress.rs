//! What a launch shows on standard error.

use std::io::{self, IsTerminal, Write};
use std::time::Instant;

use indicatif::{ProgressBar, ProgressStyle};
use rpl::launch::Summary;

const STEPS: u64 = 10_000;

pub(super) struct Progress {
    bar: ProgressBar,
    is_quiet: bool,
    start: Instant,
}

impl Progress {
    /// The bar shows only on a terminal, and not if the messages would run through it.
    pub(super) fn start(is_quiet: bool, writes_to_stdout: bool) -> Self {
        let is_hidden = is_quiet || (writes_to_stdout && io::stdout().is_terminal());
        let bar = if is_hidden {
            ProgressBar::hidden()
        } else {
            ProgressBar::no_length()
        };
        Self {
            bar: bar.with_style(style("{spinner} {msg}")),
            is_quiet,
            start: Instant::now(),
        }
    }

    pub(super) fn show(&self, summary: &Summary) {
        if self.bar.is_hidden() {
            return;
        }
        if let Some(fraction) = summary.fraction {
            self.bar.set_position((fraction * STEPS as f64) as u64);
            if self.bar.length().is_none() {
                self.bar.set_length(STEPS);
                self.bar
                    .set_style(style("{bar:24} {percent:>3}%, {eta} left: {wide_msg}"));
                // The rows from before a resume took no time.
                self.bar.reset_eta();
            }
        } else {
            self.bar.tick();
        }
        self.bar.set_message(summary.to_string());
    }

    pub(super) fn finish(&self, outcome: &Result<Summary, rpl::launch::Error>) {
        self.bar.finish_and_clear();
        let (summary, lead) = match outcome {
            Ok(summary) => (Some(summary), ""),
            Err(error) => (error.summary(), "before the stop: "),
        };
        let Some(summary) = summary else { return };
        // The launch's outcome does not depend on anyone reading this.
        for note in &summary.notes {
            _ = writeln!(io::stderr(), "warning: {note}");
        }
        if !self.is_quiet {
            _ = writeln!(
                io::stderr(),
                "{lead}{summary} in {:.1} s",
                self.start.elapsed().as_secs_f64()
            );
        }
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar())
}
