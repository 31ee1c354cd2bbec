//! The benchmark's workloads: their bytes, their allocations, and the receipt's generated code.

#![cfg(all(feature = "eval", feature = "rust_decimal"))]

#[allow(dead_code, reason = "the peers' helpers are for the benchmark")]
#[path = "../../benches/src/records.rs"]
mod records;

use std::path::PathBuf;

use records::{BigTable, Newsletter, Receipt, Teams};
use rpl::{Context, Template, include_template};
use serde::de::DeserializeOwned;

include_template! {
    BigTablePage: BigTable = "big-table/template.htm", library = "benches/workloads";
    TeamsPage: Teams = "teams/template.htm", library = "benches/workloads";
    ReceiptMail: Receipt = "receipt/template.htm", library = "benches/workloads";
    NewsletterMail: Newsletter = "newsletter/template.htm", library = "benches/workloads";
}

fn path(workload: &str, file: &str) -> PathBuf {
    [
        env!("CARGO_MANIFEST_DIR"),
        "benches/workloads",
        workload,
        file,
    ]
    .iter()
    .collect()
}

fn read(workload: &str, file: &str) -> String {
    std::fs::read_to_string(path(workload, file)).unwrap()
}

fn record<R: DeserializeOwned>(workload: &str) -> R {
    serde_json::from_str(&read(workload, "data.json")).unwrap()
}

fn allocations(work: impl FnOnce()) -> u64 {
    allocation_counter::measure(work).count_total
}

/// Renders the workload, and gives the allocations of a second rendering into the same buffer.
fn check<R: DeserializeOwned>(
    workload: &str,
    template: &impl Template<R>,
    context: &Context,
) -> u64 {
    let (record, mut buffer) = (record(workload), String::new());
    template.render_into(&record, context, &mut buffer).unwrap();
    assert_eq!(buffer, read(workload, "expected.txt"));
    buffer.clear();
    allocations(|| template.render_into(&record, context, &mut buffer).unwrap())
}

#[test]
fn three_workloads_never_allocate() {
    assert_eq!(check("big-table", &BigTablePage, &Context::default()), 0);
    assert_eq!(check("teams", &TeamsPage, &Context::default()), 0);
    assert_eq!(check("receipt", &ReceiptMail, &Context::default()), 0);
}

#[test]
fn the_newsletter_allocates_only_to_sort_and_chunk() {
    assert!((1..=10).contains(&check("newsletter", &NewsletterMail, &Context::default())));
}

#[test]
fn render_learns_to_allocate_once() {
    let (record, context): (BigTable, _) = (record("big-table"), Context::default());
    BigTablePage.render(&record, &context).unwrap();
    assert_eq!(
        allocations(|| drop(BigTablePage.render(&record, &context))),
        1
    );
}
