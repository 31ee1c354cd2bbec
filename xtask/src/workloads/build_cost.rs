//! What it costs to build a crate of templates, once its dependencies are built.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::workspace::Workspace;

/// Builds the member and prints the cost, also as a multiple of `one`. Gives the processor's seconds.
pub(super) fn report(
    workspace: &Workspace,
    label: &str,
    member: &str,
    one: Option<f64>,
) -> Result<f64> {
    build(workspace, &[], "engines")?;
    let timed_build = || {
        workspace.touch(member)?;
        build(workspace, &["time", "--format=%U %S %M"], member)
    };
    let mut log = timed_build()?;
    // A dependency was built as well, for other features than before.
    if log.matches("   Compiling ").count() > 1 {
        log = timed_build()?;
    }
    let figures = log.lines().last().unwrap_or_default().split(' ');
    let [user, system, kilobytes] = figures.flat_map(str::parse).collect::<Vec<f64>>()[..] else {
        bail!("`time` is not GNU time:\n{log}");
    };
    let (seconds, megabytes) = (user + system, kilobytes / 1024.0);
    let ratio = one.map(|one| format!(", {:.1} times one", seconds / one));
    println!(
        "  build {label:<27}{seconds:>7.1} s {megabytes:>6.0} MB{}",
        ratio.unwrap_or_default()
    );
    Ok(seconds)
}

/// Gives what Cargo and its wrapper wrote to standard error.
fn build(workspace: &Workspace, wrapper: &[&str], member: &str) -> Result<String> {
    let mut command = workspace.cargo(wrapper, "build", member);
    let output = command
        .output()
        .with_context(|| format!("cannot run {}", command.get_program().display()))?;
    let log = String::from_utf8_lossy(&output.stderr).into_owned();
    ensure!(output.status.success(), "{member} does not build:\n{log}");
    Ok(log)
}

pub(super) fn report_size(file: &Path) -> Result<()> {
    let code = std::fs::read_to_string(file)?;
    let (lines, longest) = (code.lines().count(), longest_function(&code));
    println!(
        "  {lines} lines of Rust, {longest} in the longest function: {}",
        file.display()
    );
    Ok(())
}

/// The lines of the longest function in formatted code, with its closures but without the
/// functions that are defined inside it.
fn longest_function(code: &str) -> usize {
    let (mut open, mut longest) = (Vec::<(usize, usize)>::new(), 0);
    for line in code.lines() {
        let text = line.trim_start();
        let indent = line.len() - text.len();
        let mut words = text.split(' ');
        let keyword = words.find(|word| !word.starts_with("pub") && *word != "const");
        if keyword == Some("fn") && !text.ends_with(['}', ';']) {
            open.push((indent, 0));
        }
        if let Some((start, lines)) = open.last_mut() {
            *lines += 1;
            longest = longest.max(*lines);
            if text == "}" && indent == *start {
                open.pop();
            }
        }
    }
    longest
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_function_counts_its_closures_and_not_its_inner_functions() {
        let code = "fn empty() {}\npub(crate) fn outer() {\n    fn inner() {\n        a();\n    }\n    run(|| {\n        b();\n    });\n}\nstatic A: u8 = 1;\n";
        assert_eq!(super::longest_function(code), 5);
    }
}
