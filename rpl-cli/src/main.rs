//! The `rpl` command.

mod check;
mod checking;
mod expand;
mod failure;
mod inputs;
mod launch;
mod list;
mod records;
mod render;
mod sample;
mod warnings;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::failure::Failure;

/// The stack of the thread that does the work, so that deep recursion in a template has room.
const STACK_SIZE: usize = 64 << 20;

/// Checks, previews and launches RPL and SmartTpl e-mail templates.
#[derive(Parser)]
#[command(name = "rpl", version = version(), after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

fn version() -> &'static str {
    let zones = rpl_runtime::date::Zone::database_version();
    format!("{} (tzdata {zones})", env!("CARGO_PKG_VERSION")).leak()
}

const AFTER_HELP: &str = "Examples:
  rpl check emails --data ada.json
  rpl render emails/welcome.htm --data ada.json
  rpl launch emails/welcome.htm --recipients members.csv --out welcome.jsonl

Exit codes: 0 done, 1 template error, 2 bad usage or unreadable input, \
3 recipient skipped (render only), 4 <#fail>.";

#[derive(Subcommand)]
enum Command {
    Check(check::Check),
    Render(render::Render),
    Launch(Box<launch::Launch>),
    Expand(expand::Expand),
    Records(records::Records),
    /// Print a shell's completion script
    #[command(
        after_help = "Example:\n  rpl completions bash > ~/.local/share/bash-completion/completions/rpl"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    fn run(self) -> Result<(), Failure> {
        match self {
            Self::Check(check) => check.run(),
            Self::Render(render) => render.run(),
            Self::Launch(launch) => launch.run(),
            Self::Expand(expand) => expand.run(),
            Self::Records(records) => records.run(),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "rpl", &mut script);
                failure::print(&String::from_utf8_lossy(&script))
            }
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
