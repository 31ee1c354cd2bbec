//! What the programs that `cargo xtask workloads` builds have in common.
//!
//! A program takes a workload's folder, and `--time` to time the engines before it compares them.

use std::path::{Path, PathBuf};
use std::sync::Barrier;
use std::thread;
use std::time::Instant;

use rpl::{Context, Data, Record, Template};
use serde::de::DeserializeOwned;

/// Each of these recipients gets a context of its own, which is slow.
const MOST_COMPARED: usize = 200;
const THREADS: u64 = 3;
/// The messages that an engine renders before the next one has its turn.
const TURN: usize = 25;

pub type Compiled<R> = &'static (dyn Template<R> + Sync);

/// Appends the message for the recipient with this number, or gives the error's kind and text.
type Render<'r> = Box<dyn Fn(usize, &mut String) -> Result<(), String> + Sync + 'r>;

struct Engine<'r> {
    name: &'static str,
    /// Each call makes a new context, and for an evaluator a new template and library.
    start: Box<dyn Fn() -> Render<'r> + Sync + 'r>,
}

/// The evaluator of the crate `$rpl`. This is a macro since the baseline's types are not ours.
macro_rules! evaluator {
    ($name:literal, $rpl:ident, $folder:expr, $records:expr) => {
        Engine {
            name: $name,
            start: Box::new(|| {
                let (library, records) = ($folder.join("library"), &$records);
                let mut options = $rpl::DynamicOptions::default();
                options.track_links = true;
                let source = std::fs::read(library.join("main.htm")).unwrap();
                let template = $rpl::DynamicTemplate::parse("main.htm", source, &options).unwrap();
                let context = $rpl::Context::from_file($folder.join("context.json")).unwrap();
                let context = context.with_library($rpl::Library::folder(library));
                Box::new(move |number, buffer| {
                    $rpl::Template::render_into(&template, &records[number], &context, buffer)
                        .map_err(|error| format!("{:?}: {error}", error.kind()))
                })
            }),
        }
    };
}

/// Its context has no library: all that it includes has to be in the binary.
fn compiled<'r, R: Sync>(name: &'static str, template: Compiled<R>, folder: &'r Path, records: &'r [R]) -> Engine<'r> {
    let start = move || -> Render<'r> {
        let context = Context::from_file(folder.join("context.json")).unwrap();
        Box::new(move |number, buffer| {
            template
                .render_into(&records[number], &context, buffer)
                .map_err(|error| format!("{:?}: {error}", error.kind()))
        })
    };
    Engine { name, start: Box::new(start) }
}

pub fn main<R: Record + DeserializeOwned + Sync>(over_data: Compiled<Data>, typed: Compiled<R>) {
    let folder = PathBuf::from(std::env::args_os().nth(1).unwrap());
    let list = std::fs::read_to_string(folder.join("recipients.jsonl")).unwrap();
    let data: Vec<_> = list.lines().map(|line| Data::from_json(line).unwrap()).collect();
    let structs: Vec<R> = list.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    #[cfg(feature = "with-baseline")]
    let old_data: Vec<_> = list.lines().map(|line| baseline::Data::from_json(line).unwrap()).collect();
    // The first is what the others are held against.
    let engines = [
        #[cfg(feature = "with-baseline")]
        evaluator!("the baseline's evaluator", baseline, folder, old_data),
        evaluator!("evaluated over Data", rpl, folder, data),
        evaluator!("evaluated over structs", rpl, folder, structs),
        compiled("compiled over Data", over_data, &folder, &data),
        compiled("compiled over structs", typed, &folder, &structs),
    ];
    if std::env::args().any(|argument| argument == "--time") {
        time(&engines, data.len());
    }
    compare(&engines, data.len().min(MOST_COMPARED));
}

fn message(render: &Render<'_>, number: usize) -> Result<String, String> {
    let mut buffer = String::new();
    render(number, &mut buffer).map(|()| buffer)
}

/// Every engine, on threads that share a context and each take the list in another order, must give
/// what the first gives with a new context on a new thread.
fn compare(engines: &[Engine<'_>], count: usize) {
    let (reference, numbers) = (&engines[0], Vec::from_iter(0..count));
    let mut expected = Vec::new();
    for group in numbers.chunks(THREADS as usize) {
        thread::scope(|scope| {
            let alone = |&number| scope.spawn(move || message(&(reference.start)(), number));
            let threads: Vec<_> = group.iter().map(alone).collect();
            expected.extend(threads.into_iter().map(|thread| thread.join().unwrap()));
        });
    }
    let errors = expected.iter().filter(|outcome| outcome.is_err()).count();
    assert!(errors * 2 < count, "most messages fail: {:?}", expected.iter().find(|outcome| outcome.is_err()));
    for Engine { name, start } in engines {
        let (render, expected) = (&start(), &expected);
        thread::scope(|scope| {
            for seed in 0..THREADS {
                let mut order = numbers.clone();
                fastrand::Rng::with_seed(seed).shuffle(&mut order);
                scope.spawn(move || {
                    for number in order {
                        let (want, got) = (&expected[number], &message(render, number));
                        assert!(want == got, "{name}, recipient {}: {}", number + 1, difference(want, got));
                    }
                });
            }
        });
    }
    println!("  {} engines agree on {count} recipients ({errors} skipped or failed), in {THREADS} orders at once", engines.len());
}

fn difference(want: &Result<String, String>, got: &Result<String, String>) -> String {
    let [want, got] = [want, got].map(|outcome| outcome.as_ref().unwrap_or_else(|error| error));
    let same = want.bytes().zip(got.bytes()).take_while(|(a, b)| a == b).count();
    let start = want.floor_char_boundary(same.saturating_sub(80));
    let [want, got] = [want, got].map(|text| &text[start..text.floor_char_boundary(same + 200)]);
    format!("at byte {same}\nwant {want:?}\n got {got:?}")
}

/// Times each recipient once, after a warm-up on the first tenth. The engines take turns, so that a
/// busy moment hits all alike. Each has its own thread and context, so none warms another's caches.
fn time(engines: &[Engine<'_>], count: usize) {
    let (barrier, numbers) = (&Barrier::new(engines.len()), &Vec::from_iter(0..count));
    let microseconds = |own_turn: usize| {
        let (render, mut buffer, mut times) = ((engines[own_turn].start)(), String::new(), Vec::new());
        barrier.wait();
        for batch in numbers.chunks(TURN) {
            for turn in 0..engines.len() {
                for &number in if turn == own_turn { batch } else { &[] } {
                    buffer.clear();
                    let start = Instant::now();
                    _ = std::hint::black_box(render(number, &mut buffer));
                    times.push(start.elapsed().as_secs_f64() * 1e6);
                }
                barrier.wait();
            }
        }
        let times = &mut times[count / 10..];
        times.sort_by(f64::total_cmp);
        (times[times.len() / 2], times.iter().sum::<f64>() / times.len() as f64)
    };
    // The others would wait for ever for a thread that has panicked.
    let or_exit = |turn| {
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| microseconds(turn))).unwrap_or_else(|_| std::process::exit(101))
    };
    let times: Vec<_> = thread::scope(|scope| {
        let threads: Vec<_> = (0..engines.len()).map(|turn| scope.spawn(move || or_exit(turn))).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    });
    println!("  {:<26}{:>12}{:>12}  times as fast, by each", "rendering", "median", "mean");
    for (Engine { name, .. }, (median, mean)) in engines.iter().zip(&times) {
        let (by_median, by_mean) = (times[0].0 / median, times[0].1 / mean);
        println!("  {name:<26}{median:>9.1} us{mean:>9.1} us{by_median:>7.1}{by_mean:>7.1}");
    }
}
