//! `cargo xtask workloads`: checks and measures the production-size workloads of `benches/generate.py`.

mod baseline;
mod build_cost;
mod workspace;

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueEnum};

use crate::scratch::Scratch;
use workspace::{Entry, Member, Records, Workspace};

const WORKLOADS: [&str; 2] = ["itinerary", "components"];

#[derive(Args)]
#[command(after_help = "Examples:
  cargo xtask workloads --scale 0.25
  cargo xtask workloads --measure builds,campaigns
  cargo xtask workloads --release --measure builds,rendering --baseline ../rpl-0.1.0")]
pub(crate) struct Workloads {
    /// Changes names, order, lengths and data
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Multiplies the amount of template; at least 0.25
    #[arg(long, default_value_t = 1.0)]
    scale: f64,
    /// How many recipients, of which the first 200 are compared [default: 200, or 2000 to time them]
    #[arg(long)]
    recipients: Option<usize>,
    /// Leave the other workload out
    #[arg(long, value_parser = WORKLOADS)]
    only: Option<String>,
    /// Build and measure in the release profile
    #[arg(long)]
    release: bool,
    /// What to measure besides comparing the messages. Builds need GNU time
    #[arg(long, value_delimiter = ',')]
    measure: Vec<Measure>,
    /// Another checkout of rpl, whose evaluator is compared and timed too
    #[arg(long, value_name = "FOLDER")]
    baseline: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Measure {
    /// Time and memory to build each template, and the size of its code
    Builds,
    /// Twenty campaigns that include the same files, against one
    Campaigns,
    /// Each engine's time for recipients that it has not seen
    Rendering,
}

impl Workloads {
    pub(crate) fn run(self) -> Result<()> {
        let scratch = Scratch::create("workloads")?;
        let inputs = scratch.folder.join("inputs");
        self.generate(&inputs)?;
        let baseline = self.baseline.as_deref().map(baseline::copy).transpose()?;
        let workspace = Workspace::create(scratch, self.release, baseline.as_deref())?;
        for name in WORKLOADS {
            if self.only.as_ref().is_none_or(|only| only == name) {
                let profile = if self.release { "release" } else { "debug" };
                println!(
                    "{name}: seed {}, scale {}, {profile}",
                    self.seed, self.scale
                );
                self.run_one(&workspace, name, &inputs.join(name))?;
            }
        }
        Ok(())
    }

    fn generate(&self, folder: &Path) -> Result<()> {
        if folder.exists() {
            std::fs::remove_dir_all(folder)?;
        }
        let is_timed = self.measure.contains(&Measure::Rendering);
        let recipients = self.recipients.unwrap_or(if is_timed { 2000 } else { 200 });
        let status = Command::new("python3")
            .arg(crate::root().join("benches/generate.py"))
            .arg(folder)
            .arg(format!("--seed={}", self.seed))
            .arg(format!("--scale={}", self.scale))
            .arg(format!("--recipients={recipients}"))
            .status()
            .context("cannot run python3")?;
        ensure!(status.success(), "the workloads were not generated");
        Ok(())
    }

    fn run_one(&self, workspace: &Workspace, workload: &str, inputs: &Path) -> Result<()> {
        let member = |entry, records, campaigns| {
            let member = Member {
                workload,
                inputs,
                entry,
                records,
                campaigns,
            };
            workspace.add(&member)
        };
        let over_data = member(Entry::Macro, Records::Data, 1)?;
        let typed = member(Entry::Macro, Records::Structs, 1)?;
        let runner = workspace.add_runner(workload, &over_data, &typed)?;
        let measures_campaigns = self.measure.contains(&Measure::Campaigns);
        if measures_campaigns || self.measure.contains(&Measure::Builds) {
            let measure = |label, name: &str, one| build_cost::report(workspace, label, name, one);
            let in_macro = measure("over Data", &over_data, None)?;
            measure("over structs", &typed, None)?;
            let built = member(Entry::Build, Records::Data, 1)?;
            let in_build = measure("over Data, through Build", &built, None)?;
            build_cost::report_size(&workspace.generated_code(&built))?;
            if measures_campaigns {
                let twenty = member(Entry::Macro, Records::Data, 20)?;
                measure("20 campaigns in one macro", &twenty, Some(in_macro))?;
                let twenty = member(Entry::Build, Records::Data, 20)?;
                measure("20 campaigns through Build", &twenty, Some(in_build))?;
            }
        }
        let mut command = workspace.cargo(&[], "run", &runner);
        command.args(["--quiet", "--"]).arg(inputs);
        if self.measure.contains(&Measure::Rendering) {
            command.arg("--time");
        }
        ensure!(command.status()?.success(), "{workload} failed");
        Ok(())
    }
}
