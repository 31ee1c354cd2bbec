//! Running a program of compiled cases, so that a crash or a hang costs only its own case.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use anyhow::Result;

use super::package::Program;
use super::verdict::Outcomes;

const PATIENCE: Duration = Duration::from_secs(60);

/// Each case's outcomes, or why it has none.
pub(super) fn outcomes(
    program: &Program,
    cases_file: &Path,
) -> Result<Vec<(usize, Result<Outcomes, String>)>> {
    let mut results = Vec::new();
    while results.len() < program.cases.len() {
        let mut child = Command::new(&program.executable)
            .arg(cases_file)
            .arg(results.len().to_string())
            .stdout(Stdio::piped())
            .spawn()?;
        let (sender, lines) = mpsc::channel();
        let stdout = child.stdout.take().map(BufReader::new);
        std::thread::spawn(move || {
            stdout
                .into_iter()
                .flat_map(BufRead::lines)
                .map_while(Result::ok)
                .try_for_each(|line| sender.send(line))
        });
        for number in &program.cases[results.len()..] {
            match lines.recv_timeout(PATIENCE) {
                Ok(line) => results.push((*number, Ok(serde_json::from_str(&line)?))),
                Err(cause) => {
                    let fault = if cause == mpsc::RecvTimeoutError::Timeout {
                        "it hangs"
                    } else {
                        "it crashes"
                    };
                    results.push((*number, Err(fault.to_owned())));
                    break;
                }
            }
        }
        child.kill()?;
        child.wait()?;
    }
    Ok(results)
}
