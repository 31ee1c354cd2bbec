//! Groups and sorts a product catalogue, beside xsltproc if that is installed.
//!
//! Run with `cargo bench -p rpl-xml --features xslt`. Both sides read the files, parse them, compile
//! the stylesheet and write the result. Each time is a mean, of CPU time where Linux gives it, and
//! xsltproc's is less the time that it takes to start.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use rpl_xml::{Budget, Document, Limits, Stylesheet};

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let stylesheet = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/catalogue.xsl");
    let source = folder.path().join("catalogue.xml");
    std::fs::write(&source, catalogue(0)).unwrap();
    let (start_up, _) = timed(30, || xsltproc(&stylesheet, &source));

    for (megabytes, runs) in [(1, 30), (10, 3)] {
        std::fs::write(&source, catalogue(megabytes * 1_000_000)).unwrap();
        let (ours, output) = timed(runs, || transform(&stylesheet, &source));
        print!("{megabytes:>2} MB: rpl {ours:.1?}");
        if let (theirs, Some(expected)) = timed(runs, || xsltproc(&stylesheet, &source)) {
            assert!(output == expected.trim_end(), "the outputs differ");
            let theirs = theirs.saturating_sub(start_up);
            print!(
                ", xsltproc {theirs:.1?}, ratio {:.2}",
                ours.div_duration_f64(theirs)
            );
        }
        println!();
    }
}

/// The mean time of a run, and what the last one gave.
fn timed<T>(runs: u32, run: impl Fn() -> T) -> (Duration, T) {
    let start = Instant::now();
    let now = || cpu_time().unwrap_or_else(|| start.elapsed());
    let before = now();
    let last = (1..runs).fold(run(), |_, _| run());
    ((now() - before) / runs, last)
}

/// What this process and its finished children have used, which other load hardly changes.
fn cpu_time() -> Option<Duration> {
    let status = std::fs::read_to_string("/proc/self/stat").ok()?;
    let fields = status.rsplit_once(") ")?.1.split(' ');
    let hundredths: Option<u64> = fields
        .skip(11)
        .take(4)
        .map(|field| field.parse::<u64>().ok())
        .sum();
    Some(Duration::from_millis(hundredths? * 10))
}

fn transform(stylesheet: &Path, source: &Path) -> String {
    let limits = Limits::default();
    let read = |path| Document::parse(&std::fs::read_to_string(path).unwrap(), &limits).unwrap();
    let stylesheet = Stylesheet::compile(read(stylesheet).into(), &(), &limits).unwrap();
    stylesheet
        .transform(&read(source), &(), &Budget::new(&limits))
        .unwrap()
}

fn xsltproc(stylesheet: &Path, source: &Path) -> Option<String> {
    let run = Command::new("xsltproc")
        .args([stylesheet, source])
        .output()
        .ok()?;
    Some(String::from_utf8(run.stdout).unwrap())
}

fn catalogue(bytes: usize) -> String {
    let mut random = fastrand::Rng::with_seed(7);
    let word = |random: &mut fastrand::Rng| {
        (0..random.usize(4..10))
            .map(|_| random.lowercase())
            .collect::<String>()
    };
    let words: Vec<String> = (0..200).map(|_| word(&mut random)).collect();
    let mut xml = String::from("<catalogue>\n");
    for sku in 1.. {
        if xml.len() >= bytes {
            break;
        }
        let (category, brand) = (&words[random.usize(..50)], &words[random.usize(50..200)]);
        let (name, cents, stock) = (
            word(&mut random),
            random.u32(100..500_000),
            random.u32(..200),
        );
        writeln!(
            xml,
            "  <product sku=\"p{sku}\" category=\"{category}\">\n    <name>{name} &amp; case</name>\n    \
             <brand>{brand}</brand>\n    <price>{}.{:02}</price>\n    <stock>{stock}</stock>\n  </product>",
            cents / 100,
            cents % 100,
        )
        .unwrap();
    }
    xml + "</catalogue>\n"
}
