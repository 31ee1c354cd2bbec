//! The `rpl` command.

mod check;
mod failure;
mod inputs;
mod launch;
mod records;
mod render;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::failure::Failure;

/// The stack of the thread that does the work, so that deep recursion in a template has room.
const STACK_SIZE: usize = 64 << 20;

/// Checks, previews and launches RPL and SmartTpl e-mail templates.
#[derive(Parser)]
#[command(name = "rpl", version, after_help = EXIT_CODES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const EXIT_CODES: &str = "Exit codes: 0 done, 1 template error, 2 bad usage or unreadable input, \
3 recipient skipped (render only), 4 <#fail>.";

#[derive(Subcommand)]
enum Command {
    Check(check::Check),
    Render(render::Render),
    Launch(Box<launch::Launch>),
    Records(records::Records),
}

impl Command {
    fn run(self) -> Result<(), Failure> {
        match self {
            Self::Check(check) => check.run(),
            Self::Render(render) => render.run(),
            Self::Launch(launch) => launch.run(),
            Self::Records(records) => records.run(),
        }
    }
}

fn main() -> ExitCode {
    let command = Cli::parse().command;
    let worker = std::thread::Builder::new()
        .stack_size(STACK_SIZE)
        .spawn(move || command.run());
    let outcome = match worker {
        Ok(worker) => worker
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(error) => Err(Failure::usage(format!("cannot start a thread: {error}"))),
    };
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
