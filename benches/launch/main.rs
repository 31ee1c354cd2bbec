//! Launches a million receipts through a compiled template, and checks memory and scaling.
//!
//! `cargo bench --bench launch --features launch`
//!
//! Each measurement is a process of its own, since peak memory never goes down. Every receipt is
//! built, rendered and encoded as JSON Lines; the lines are counted in bytes and dropped.

mod receipt;

use std::convert::Infallible;
use std::io::{self, Write};
use std::process::{Command, ExitCode};
use std::time::Instant;

use receipt::{Purchase, Receipt};
use rpl::launch::{Launch, Output, Recipients};
use rpl::{Context, Template};

const ROUNDS: usize = 3;
const RUNS: [(u64, usize); 3] = [(100_000, 2), (1_000_000, 1), (1_000_000, 2)];
/// The same run's peak varies by about this much, with where the system maps the program.
const NOISE_KB: u64 = 256;

#[derive(Clone, Copy)]
struct Measurement {
    seconds: f64,
    bytes: u64,
    /// 0 where there is no /proc.
    peak_kb: u64,
}

struct Counter(u64);

impl Write for Counter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 += std::hint::black_box(bytes).len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn launch_and_print(rows: u64, threads: usize) {
    let recipients =
        Recipients::new(0..rows).try_map(|row| Ok::<_, Infallible>(Purchase::numbered(row)));
    let (mut counter, start) = (Counter(0), Instant::now());
    let summary = Launch::new(&Receipt, &Context::default())
        .threads(threads)
        .run(recipients, Output::writer(&mut counter))
        .unwrap();
    let micros = start.elapsed().as_micros();
    assert_eq!(summary.rendered, rows);
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next());
    println!("{micros} {} {}", counter.0, peak.unwrap_or("0"));
}

fn measure((rows, threads): (u64, usize)) -> Measurement {
    let child = Command::new(std::env::current_exe().unwrap())
        .args(["--once", &rows.to_string(), &threads.to_string()])
        .output()
        .unwrap();
    assert!(
        child.status.success(),
        "{}",
        String::from_utf8_lossy(&child.stderr)
    );
    let printed = String::from_utf8(child.stdout).unwrap();
    let figures: Vec<u64> = printed
        .split_whitespace()
        .map(|figure| figure.parse().unwrap())
        .collect();
    Measurement {
        seconds: figures[0] as f64 / 1e6,
        bytes: figures[1],
        peak_kb: figures[2],
    }
}

fn main() -> ExitCode {
    if let [_, flag, rows, threads] = &std::env::args().collect::<Vec<_>>()[..]
        && flag == "--once"
    {
        launch_and_print(rows.parse().unwrap(), threads.parse().unwrap());
        return ExitCode::SUCCESS;
    }
    let first = Receipt
        .render(&Purchase::numbered(0), &Context::default())
        .unwrap();
    assert_eq!(first, include_str!("../workloads/receipt/expected.txt"));

    let rounds: Vec<_> = (0..ROUNDS).map(|_| RUNS.map(measure)).collect();
    println!(" receipts  threads  best time  receipts/s  peak memory");
    let [few, one_thread, two_threads] = [0, 1, 2].map(|index| {
        let all = || rounds.iter().map(|round| round[index]);
        let seconds = all().map(|run| run.seconds).fold(f64::MAX, f64::min);
        let peak_kb = all().map(|run| run.peak_kb).max().unwrap();
        let (rows, threads) = RUNS[index];
        println!(
            "{rows:>9}  {threads:>7}  {seconds:>7.2} s  {:>10.0}  {peak_kb:>8} kB",
            rows as f64 / seconds
        );
        Measurement {
            seconds,
            peak_kb,
            ..rounds[0][index]
        }
    });
    assert_eq!(one_thread.bytes, two_threads.bytes);
    let speedup = one_thread.seconds / two_threads.seconds;
    println!(
        "{:.1} GB of JSON Lines; two threads are {speedup:.2} times as fast as one",
        two_threads.bytes as f64 / 1e9
    );

    let targets = [
        (
            "peak memory is known and under 100 MB",
            (1..100_000).contains(&two_threads.peak_kb),
        ),
        (
            "no more memory than for 100,000",
            two_threads.peak_kb <= few.peak_kb + NOISE_KB,
        ),
        ("two threads at least 1.7 times as fast", speedup >= 1.7),
    ];
    for (target, is_met) in targets {
        println!("{}: {target}", if is_met { "met" } else { "MISSED" });
    }
    ExitCode::from(u8::from(!targets.iter().all(|(_, is_met)| *is_met)))
}
