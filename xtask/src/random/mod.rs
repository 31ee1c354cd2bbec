//! `cargo xtask random`: seeded random cases, for comparing one engine with another.
//!
//! They expect nothing, so `cargo xtask conformance` holds compiled code against the evaluator.

mod expressions;
mod scenes;
mod statements;

use std::collections::HashMap;
use std::io::Write;

use anyhow::Result;
use clap::Args;
use serde_json::json;

use crate::cases::Case;

/// One case in so many is large. Those take most of the time to compile.
const LARGE_ODDS: u32 = 12;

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
        let is_large = random.u32(..LARGE_ODDS) == 0;
        let mut writer = Writer {
            random,
            is_large,
            bound: HashMap::new(),
            is_portable: self.portable,
            is_dynamic,
            loops: Vec::new(),
            routine: None,
            can_break: false,
            level: 0,
        };
        let (template, files) = writer.library();
        let context = if self.portable {
            serde_json::Map::new()
        } else {
            context()
        };
        Case {
            id: format!("random/{}/{number}", self.seed),
            template,
            files,
            data: data(self.portable),
            context,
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
    let for_scenes = json!({
        "key": "k3", "keys": ["k1", "k7", "", " K2", "k3"], "gaps": ["k4", null, "k0"], "nothing": null,
        "amounts": [2.0, null, 5], "day": "Mar 14, 2024", "file_field": "reads",
        "script": "${i!}<#assign g1 = key + g1><#global word = 7>",
        "xml": "<page><item to='k2'>k5</item>k1<k3 to=''>k<b>6</b></k3><item/></page>",
    });
    let mut data = object(data);
    if !is_portable {
        data.extend(object(for_scenes));
    }
    data
}

/// The clock, the links and the table that scenes use.
fn context() -> serde_json::Map<String, serde_json::Value> {
    object(json!({
        "now": "2024-03-14T23:30:00Z",
        "secret": "only for the random cases of the tests",
        "link_base": "https://click.example.com",
        "recipient_id": "count",
        "links": {
            "Plain": "https://example.com/plain",
            "Personal": "https://example.com/for?who=${name}&n=${user.n}",
            "Anywhere": "${target}",
        },
        "datasources": {"offers": {
            "columns": {"shop": "string", "rank": "number", "title": "string", "price": "number", "until": "date", "text": "string"},
            "lookup": ["shop", "rank"],
            "rows": [
                {"shop": "k1", "rank": 1, "title": " Rye ", "price": 3.5, "until": "2024-04-01", "text": "for ${name}"},
                {"shop": "k1", "rank": 2, "price": 2, "text": "<#global g2 = g1 + 'x'>"},
                {"shop": "k3", "rank": 2, "title": "Oat & nut", "until": "2024-02-29"},
            ],
        }},
    }))
}

fn object(value: serde_json::Value) -> serde_json::Map<String, serde_json::Value> {
    value.as_object().cloned().unwrap_or_default()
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
    /// Whether long runs have hundreds of statements.
    is_large: bool,
    /// The forms that scenes have given a name.
    bound: HashMap<String, String>,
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
