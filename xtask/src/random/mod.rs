//! `cargo xtask random`: seeded random cases, for comparing one engine with another.
//!
//! They expect nothing, so `cargo xtask conformance` holds compiled code against the evaluator.

mod expressions;
mod statements;

use std::io::Write;

use anyhow::Result;
use clap::Args;
use serde_json::json;

use crate::cases::Case;

#[derive(Args)]
pub(crate) struct Random {
    /// The same seed gives the same cases
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// How many cases
    #[arg(long, default_value_t = 100)]
    count: u64,
    /// Use only what FreeMarker has too, and means the same by
    #[arg(long)]
    portable: bool,
    /// Add the example of each built-in and method, with this context file
    #[arg(long, value_name = "CONTEXT")]
    examples: Option<std::path::PathBuf>,
}

impl Random {
    pub(crate) fn run(self) -> Result<()> {
        let mut stdout = std::io::stdout().lock();
        let examples = self.examples.as_deref().map(examples).transpose()?;
        for case in (0..self.count)
            .map(|number| self.case(number))
            .chain(examples.into_iter().flatten())
        {
            writeln!(stdout, "{}", serde_json::to_string(&case)?)?;
        }
        Ok(())
    }

    fn case(&self, number: u64) -> Case {
        let mut random =
            fastrand::Rng::with_seed(self.seed.wrapping_mul(1_000_003).wrapping_add(number));
        // Half the templates keep to what compiles to Rust locals, which one `?exec` would end.
        let is_dynamic = random.bool();
        let mut writer = Writer {
            random,
            is_portable: self.portable,
            is_dynamic,
            loops: Vec::new(),
            routine: None,
            can_break: false,
            level: 0,
        };
        let (template, files) = writer.library();
        Case {
            id: format!("random/{}/{number}", self.seed),
            template,
            files,
            data: data(self.portable),
            ..Case::default()
        }
    }
}

fn examples(context: &std::path::Path) -> Result<Vec<Case>> {
    let context: serde_json::Map<_, _> = serde_json::from_str(&std::fs::read_to_string(context)?)?;
    let cases = rpl_runtime::functions::all()
        .filter(|function| !function.module.contains("smarttpl"))
        .filter_map(|function| {
            let (template, output) = function.example?;
            Some(Case {
                id: format!("example/{}", function.identifier),
                template: template.into(),
                output: Some(output.into()),
                context: context.clone(),
                ..Case::default()
            })
        });
    Ok(cases.collect())
}

fn data(is_portable: bool) -> serde_json::Map<String, serde_json::Value> {
    let note = if is_portable {
        json!("none")
    } else {
        json!(null)
    };
    let data = json!({
        "count": 3, "price": 1234.5, "word": " Tea & <jam> ", "name": "zoë", "yes": true,
        "numbers": [3, 1, 2], "words": ["b", "A", "é"], "none": [], "mixed": [1, "two", true],
        "rows": [{"n": 2, "s": "x", "note": note}, {"n": 1, "s": "y", "note": "hi"}],
        "user": {"n": 7, "s": "Ann", "home": {"s": "Ely"}},
    });
    data.as_object().cloned().unwrap_or_default()
}

/// What an expression should be. Now and then it is something else.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sort {
    Number,
    Text,
    Bool,
    Numbers,
    Texts,
    Row,
    Rows,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Routine {
    Macro,
    Function,
}

struct Writer {
    random: fastrand::Rng,
    is_portable: bool,
    is_dynamic: bool,
    loops: Vec<(String, Sort)>,
    routine: Option<Routine>,
    can_break: bool,
    /// Code calls only routines and files of a lower level, so that it ends.
    level: usize,
}

impl Writer {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    fn one_in(&mut self, odds: u32) -> bool {
        self.random.u32(..odds) == 0
    }
}
