//! Times rpl beside other engines: `cargo run --release --manifest-path benches/Cargo.toml`.
//!
//! An argument limits the run to the workloads whose names contain it, and a second one to the
//! engine of that name, for profiling. Every output is checked before it is timed. `RPL_CHART`
//! names a file for a chart.

mod chart;
mod helpers;
mod peers;
mod records;
mod timing;

use std::hint::black_box;
use std::path::PathBuf;

use peers::Peers;
use records::{BigTable, Newsletter, Receipt, Teams};
use rpl::{Context, DynamicOptions, DynamicTemplate, Record, Template, include_template};
use serde::de::DeserializeOwned;
use serde_json::Value;
use timing::Engine;

include_template! {
    TypedBigTable: BigTable = "big-table/template.htm", library = "workloads";
    TypedTeams: Teams = "teams/template.htm", library = "workloads";
    SmartTeams: Teams = "teams/template.tpl", library = "workloads";
    TypedReceipt: Receipt = "receipt/template.htm", library = "workloads";
    TypedNewsletter: Newsletter = "newsletter/template.htm", library = "workloads";
    JsonBigTable: serde_json::Value = "big-table/template.htm", library = "workloads", allow = [unescaped_text];
    JsonTeams: serde_json::Value = "teams/template.htm", library = "workloads";
    JsonReceipt: serde_json::Value = "receipt/template.htm", library = "workloads";
    JsonNewsletter: serde_json::Value = "newsletter/template.htm", library = "workloads";
}

/// Each engine's median, in nanoseconds.
type Timings = Vec<(&'static str, f64)>;

/// A workload's folder.
struct Workload(&'static str);

impl Workload {
    fn path(&self, file: &str) -> PathBuf {
        [env!("CARGO_MANIFEST_DIR"), "workloads", self.0, file]
            .iter()
            .collect()
    }

    fn read(&self, file: &str) -> String {
        std::fs::read_to_string(self.path(file)).expect("the workload has this file")
    }

    fn record<R: DeserializeOwned>(&self) -> R {
        serde_json::from_str(&self.read("data.json")).expect("the data fits the record")
    }

    fn evaluated(&self) -> DynamicTemplate {
        DynamicTemplate::parse(
            "template.htm",
            self.read("template.htm"),
            &DynamicOptions::default(),
        )
        .expect("the template parses")
    }

    /// Checks the engines' output, and prints their times, and those over the first one's.
    fn compare(&self, mut engines: Vec<Engine<'_>>) -> Timings {
        if let Some(only) = std::env::args().nth(2) {
            engines.retain(|engine| engine.name == only);
        }
        let expected = self.read("expected.txt");
        for engine in &mut engines {
            let output = match engine.name {
                "askama" | "sailfish" | "minijinja" | "yarte" => {
                    peers::normalized(&engine.output())
                }
                "rpl, de_DE" => english(&engine.output()),
                _ => engine.output(),
            };
            let wanted = if engine.name == "rpl, de_DE" {
                english(&expected)
            } else {
                expected.clone()
            };
            assert!(
                output == wanted,
                "{} renders {} wrongly:\n{output}",
                engine.name,
                self.0
            );
        }
        let times = timing::medians(&mut engines);
        println!("{} ({} bytes)", self.0, expected.len());
        for (engine, time) in engines.iter().zip(&times) {
            println!(
                "  {:<16} {time:>12.1} ns {:>8.2}",
                engine.name,
                time / times[0]
            );
        }
        engines
            .iter()
            .map(|engine| engine.name)
            .zip(times)
            .collect()
    }
}

/// The receipt without what its locale changes: the separators and the date's names.
fn english(receipt: &str) -> String {
    receipt.replace("Mo, Mai", "Mon, May").replace(',', ".")
}

fn rpl<'r, R>(
    name: &'static str,
    template: &'r (impl Template<R> + ?Sized),
    record: &'r R,
    context: &'r Context,
) -> Engine<'r> {
    Engine::new(name, move |buffer| {
        template
            .render_into(black_box(record), black_box(context), buffer)
            .expect("the template renders")
    })
}

fn beside_peers<R: Record + Peers + DeserializeOwned>(
    workload: &Workload,
    typed: &impl Template<R>,
    over_json: &impl Template<Value>,
    twin: Option<&dyn Template<R>>,
) -> Timings {
    let (record, json, context): (R, Value, _) =
        (workload.record(), workload.record(), Context::default());
    let german = context
        .clone()
        .with_setting("locale", "de_DE")
        .expect("a locale");
    let (expected, evaluated) = (workload.read("expected.txt"), workload.evaluated());
    let (jinja, jinja_record) = (
        peers::minijinja(R::JINJA),
        minijinja::Value::from(minijinja::value::Serde(&json)),
    );
    let jinja = jinja.get_template("template").expect("it was added");
    let mut engines = vec![
        Engine::new("sailfish", |buffer| black_box(&record).sailfish(buffer)),
        Engine::new("copy", |buffer: &mut String| {
            buffer.push_str(black_box(&expected))
        }),
        rpl("rpl", typed, &record, &context),
        Engine::new("yarte", |buffer| black_box(&record).yarte(buffer)),
        Engine::new("askama", |buffer| black_box(&record).askama(buffer)),
        rpl("rpl, JSON", over_json, &json, &context),
        rpl("rpl, evaluated", &evaluated, &json, &context),
        Engine::new("minijinja", |buffer| {
            *buffer = jinja
                .render(jinja_record.clone())
                .expect("the template renders")
        }),
    ];
    if workload.0 == "receipt" {
        engines.insert(3, rpl("rpl, de_DE", typed, &record, &german));
    }
    if let Some(twin) = twin {
        engines.insert(3, rpl("rpl, SmartTpl", twin, &record, &context));
    }
    workload.compare(engines)
}

fn main() {
    type Run = fn(&Workload) -> Timings;
    let runs: [(&str, Run); 4] = [
        ("big-table", |workload| {
            beside_peers(workload, &TypedBigTable, &JsonBigTable, None)
        }),
        ("teams", |workload| {
            beside_peers(workload, &TypedTeams, &JsonTeams, Some(&SmartTeams))
        }),
        ("receipt", |workload| {
            beside_peers(workload, &TypedReceipt, &JsonReceipt, None)
        }),
        ("newsletter", |workload| {
            beside_peers(workload, &TypedNewsletter, &JsonNewsletter, None)
        }),
    ];
    let filter = std::env::args().nth(1).unwrap_or_default();
    let chosen = runs.into_iter().filter(|(name, _)| name.contains(&filter));
    let timings: Vec<_> = chosen
        .map(|(name, run)| (name, run(&Workload(name))))
        .collect();
    if let Some(file) = std::env::var_os("RPL_CHART") {
        std::fs::write(file, chart::svg(&timings)).expect("the chart can be written");
    }
}
