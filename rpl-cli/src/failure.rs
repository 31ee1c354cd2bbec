//! How a command ends when it does not succeed.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use rpl::ErrorKind;

/// A message for standard error, and the exit code.
#[derive(Debug)]
pub(crate) struct Failure {
    code: u8,
    message: String,
}

impl Failure {
    /// Exit code 1. The message is printed as it is.
    pub(crate) fn template(report: impl Display) -> Self {
        Self {
            code: 1,
            message: report.to_string(),
        }
    }

    /// Exit code 2: bad usage, or input that cannot be read.
    pub(crate) fn usage(message: impl Display) -> Self {
        Self {
            code: 2,
            message: format!("error: {message}"),
        }
    }

    /// Exit code 4: `<#fail>`.
    pub(crate) fn failed_launch(message: impl Display) -> Self {
        Self {
            code: 4,
            message: message.to_string(),
        }
    }

    /// Exit code 2, with a report that is printed as it is.
    pub(crate) fn unreadable(message: String) -> Self {
        Self { code: 2, message }
    }

    /// Adds to the message.
    pub(crate) fn followed_by(mut self, text: &str) -> Self {
        self.message += text;
        self
    }

    pub(crate) fn report(self) -> ExitCode {
        note(&self.message);
        ExitCode::from(self.code)
    }
}

impl From<rpl::Error> for Failure {
    fn from(error: rpl::Error) -> Self {
        match error.kind() {
            ErrorKind::Skip => Self {
                code: 3,
                message: error.to_string(),
            },
            ErrorKind::Fail => Self::failed_launch(error),
            _ => Self::template(format!("error: {error}")),
        }
    }
}

/// Writes a message, unless it is empty, to standard error.
pub(crate) fn note(message: &str) {
    if !message.is_empty() {
        // If standard error is closed too, the exit code is all that is left to say it with.
        _ = writeln!(io::stderr(), "{}", message.trim_end());
    }
}

/// Writes a command's result. A reader that has seen enough, such as `head`, is no failure.
pub(crate) fn print(text: &str) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    match stdout
        .write_all(text.as_bytes())
        .and_then(|()| stdout.flush())
    {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::usage(format!("cannot write the output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Whether reports on standard error may use colour.
pub(crate) fn is_colourful() -> bool {
    io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}
