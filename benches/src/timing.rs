//! Timing several engines in turn, so that a busy moment on the machine hits them all alike.

use std::hint::black_box;
use std::time::{Duration, Instant};

const ROUNDS: usize = 301;
const BATCH: Duration = Duration::from_micros(700);

/// Renders once into its own buffer, and shows the result to the closure that it is given.
type Render<'r> = Box<dyn FnMut(usize, &mut dyn FnMut(&str)) + 'r>;

/// One way to render a workload.
pub struct Engine<'r> {
    pub name: &'static str,
    render: Render<'r>,
}

/// A buffer that is cleared and used again.
pub trait Reused: Default {
    fn clear(&mut self);
    fn text(&self) -> &str;
}

impl Reused for String {
    fn clear(&mut self) {
        self.clear();
    }

    fn text(&self) -> &str {
        self
    }
}

impl Reused for sailfish::runtime::Buffer {
    fn clear(&mut self) {
        self.clear();
    }

    fn text(&self) -> &str {
        self.as_str()
    }
}

impl<'r> Engine<'r> {
    pub fn new<B: Reused + 'r>(name: &'static str, mut render: impl FnMut(&mut B) + 'r) -> Self {
        let mut buffer = B::default();
        let render = move |times, inspect: &mut dyn FnMut(&str)| {
            for _ in 0..times {
                buffer.clear();
                render(black_box(&mut buffer));
            }
            inspect(buffer.text());
        };
        Self {
            name,
            render: Box::new(render),
        }
    }

    pub fn output(&mut self) -> String {
        let mut output = String::new();
        (self.render)(1, &mut |text| output.push_str(text));
        output
    }

    /// The nanoseconds that each of so many renderings takes.
    pub fn time(&mut self, times: usize) -> f64 {
        let start = Instant::now();
        (self.render)(times, &mut |text| _ = black_box(text));
        start.elapsed().as_secs_f64() * 1e9 / times as f64
    }
}

/// Each engine's median time in nanoseconds.
pub fn medians(engines: &mut [Engine<'_>]) -> Vec<f64> {
    let batch_size = |engine: &mut Engine<'_>| {
        let quickest = (0..5).map(|_| engine.time(20)).fold(f64::MAX, f64::min);
        (BATCH.as_secs_f64() * 1e9 / quickest).ceil() as usize
    };
    let sizes: Vec<usize> = engines.iter_mut().map(batch_size).collect();
    let mut samples = vec![Vec::new(); engines.len()];
    for _ in 0..ROUNDS {
        for ((engine, size), samples) in engines.iter_mut().zip(&sizes).zip(&mut samples) {
            samples.push(engine.time(*size));
        }
    }
    let median =
        |mut samples: Vec<f64>| *samples.select_nth_unstable_by(ROUNDS / 2, f64::total_cmp).1;
    samples.into_iter().map(median).collect()
}
