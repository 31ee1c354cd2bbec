//! Literal date patterns, and the letters that authors mix up in them.

use rpl_runtime::date::{self, Piece};

use super::{Fault, Verdict, judge};
use crate::diagnostics::Code;

pub(super) fn date_format(format: &str) -> Verdict {
    if date::is_named_format(format) {
        return Ok(());
    }
    let pieces = judge(
        date::parse_pattern(format),
        Code::BadDatePattern,
        "write a pattern such as `yyyy-MM-dd 'at' HH:mm`",
    )?;
    let letters: Vec<char> = pieces
        .iter()
        .filter_map(|piece| match piece {
            Piece::Field(letter, _) => Some(*letter),
            Piece::Literal(_) => None,
        })
        .collect();
    let has = |any: &str| letters.iter().any(|letter| any.contains(*letter));
    // Whether `letter` stands next to one of `these`, and not next to one of `those`.
    let stands_by = |letter: char, these: &str, those: &str| {
        (0..letters.len())
            .filter(|at| letters[*at] == letter)
            .any(|at| {
                let around = &letters[at.saturating_sub(1)..letters.len().min(at + 2)];
                let by = |any: &str| around.iter().any(|letter| any.contains(*letter));
                by(these) && !by(those)
            })
    };
    let spells_marker = pieces.iter().any(|piece| {
        let is_marker = |word: &str| matches!(&*word.to_ascii_lowercase(), "am" | "pm");
        matches!(piece, Piece::Literal(text) if is_marker(&text.trim().replace('.', "")))
    });
    let slips = [
        (
            has("Y") && !has("w"),
            "`Y` is the week's year, which differs around 1 January",
            "`yyyy` for the year",
        ),
        (
            has("D") && !has("d") && has("MLm"),
            "`D` is the day of the year",
            "`dd` for the day of the month",
        ),
        (
            !has("ML") && stands_by('m', "yYdD", "HhKks"),
            "`m` is the minute",
            "`MM` for the month",
        ),
        (
            !has("m") && stands_by('M', "HhKk", "yYdD"),
            "`M` is the month",
            "`mm` for the minute",
        ),
        (
            !has("s") && stands_by('S', "m", ""),
            "`S` is the millisecond",
            "`ss` for the second",
        ),
        (
            has("hK") && !has("aHk") && (has("mM") || format.contains("hh")) && !spells_marker,
            "`h` counts to 12, and nothing tells morning from afternoon",
            "`HH` for the 24-hour clock or else add `a` for AM and PM",
        ),
        (
            has("Hk") && has("a") && !has("hK"),
            "`H` counts to 24, which gives times such as 15:00 PM",
            "`h` for the 12-hour clock",
        ),
    ];
    let (faults, cures): (Vec<&str>, Vec<&str>) = slips
        .iter()
        .filter(|slip| slip.0)
        .map(|slip| (slip.1, slip.2))
        .unzip();
    if faults.is_empty() {
        return Ok(());
    }
    let message = format!("in this date pattern, {}", faults.join("; "));
    Err(Fault::new(
        Code::SuspiciousDatePattern,
        &message,
        &format!("write {}", cures.join(", ")),
    ))
}
