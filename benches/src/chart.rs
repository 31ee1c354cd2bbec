//! The typed engines' times as a bar chart in SVG.

use std::fmt::Write;

use crate::Timings;

const ENGINES: [(&str, &str); 5] = [
    ("copy", "#c8c8c8"),
    ("rpl", "#c2541c"),
    ("sailfish", "#5b7c99"),
    ("yarte", "#7591a9"),
    ("askama", "#8fa6b8"),
];
const WIDTH: usize = 640;
const LEFT: f64 = 160.0;
const LONGEST_BAR: f64 = 430.0;
const ROW: usize = 18;

/// One group of bars for each workload that all these engines ran, on one scale: sailfish is 1.
pub fn svg(workloads: &[(&str, Timings)]) -> String {
    let ratios = |timings: &Timings| {
        let time = |engine| {
            timings
                .iter()
                .find(|(name, _)| *name == engine)
                .map(|(_, time)| *time)
        };
        ENGINES
            .iter()
            .map(|(engine, _)| Some(time(*engine)? / time("sailfish")?))
            .collect::<Option<Vec<f64>>>()
    };
    let groups: Vec<_> = workloads
        .iter()
        .filter_map(|(name, timings)| Some((name, ratios(timings)?)))
        .collect();
    let scale = LONGEST_BAR
        / groups
            .iter()
            .flat_map(|(_, ratios)| ratios)
            .copied()
            .fold(1.0, f64::max);
    let (mut shapes, mut y) = (String::new(), 2 * ROW);
    for (workload, ratios) in groups {
        _ = writeln!(
            shapes,
            r#"<text x="8" y="{}" font-weight="bold">{workload}</text>"#,
            y + 12
        );
        for ((engine, colour), ratio) in ENGINES.iter().zip(ratios) {
            let (width, baseline) = (ratio * scale, y + 12);
            let (label, figure) = (LEFT - 6.0, LEFT + width + 6.0);
            _ = writeln!(
                shapes,
                r#"<text x="{label}" y="{baseline}" text-anchor="end">{engine}</text>"#
            );
            _ = writeln!(
                shapes,
                r#"<rect x="{LEFT}" y="{y}" width="{width:.0}" height="14" fill="{colour}"/>"#
            );
            _ = writeln!(
                shapes,
                r#"<text x="{figure:.0}" y="{baseline}">{ratio:.2}</text>"#
            );
            y += ROW;
        }
        y += ROW / 2;
    }
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{y}" font-family="sans-serif" font-size="12">
<rect width="100%" height="100%" fill="white"/>
<text x="8" y="20">Median time over sailfish's. Shorter is faster.</text>
{shapes}</svg>
"#
    )
}
