//! Refuses a column's date format that is valid but cannot be meant, such as Excel's `dd/mm/yyyy`.

use crate::date::{DateKind, Piece, parse_pattern};
use crate::error::quoted;

/// The spellings of Excel, Oracle and `strftime`, with ours.
const FOREIGN: [(&str, &str); 20] = [
    ("AM/PM", "a"),
    ("am/pm", "a"),
    ("HH24", "HH"),
    ("HH12", "hh"),
    ("MI", "mm"),
    ("MONTH", "MMMM"),
    ("MON", "MMM"),
    (" AM", " a"),
    (" tt", " a"),
    (" A", " a"),
    ("%Y", "yyyy"),
    ("%y", "yy"),
    ("%m", "MM"),
    ("%b", "MMM"),
    ("%d", "dd"),
    ("%H", "HH"),
    ("%I", "hh"),
    ("%M", "mm"),
    ("%S", "ss"),
    ("%p", "a"),
];

/// The error gives the right spelling, where there is one.
pub(super) fn check(format: &str, kind: DateKind) -> Result<(), String> {
    let written = parse_pattern(format).map_err(|error| error.message().to_owned());
    let is_foreign = written.is_err() || format.contains('%');
    let translated = FOREIGN
        .iter()
        .filter(|_| is_foreign)
        .fold(format.to_owned(), |text, (from, to)| text.replace(from, to));
    let Ok(mut pieces) = parse_pattern(&translated) else {
        return written.map(drop);
    };
    let mut reasons = respell(&mut pieces);
    if translated != format {
        reasons = vec!["a format has the letters of Java's date patterns"];
    }
    let has = |letters| has_field(&pieces, letters);
    let (cause, format) = (reasons.join(", and "), quoted(format));
    match kind {
        _ if !reasons.is_empty() => Err(format!(
            "the format {format} cannot be meant: {cause}; write {}",
            quoted(&spell(&pieces))
        )),
        DateKind::Time if !has("HhKkms") => Err(format!(
            "the format {format} has no time of day; write one such as \"HH:mm\""
        )),
        DateKind::Date | DateKind::DateTime if !has("MLDw") && (has("d") || !has("y")) => {
            Err(format!(
                "the format {format} has no month; write one with `MM`, such as \"dd/MM/yyyy\""
            ))
        }
        _ => Ok(()),
    }
}

fn letter_in(piece: &Piece<'_>) -> Option<char> {
    match piece {
        Piece::Field(letter, _) => Some(*letter),
        Piece::Literal(_) => None,
    }
}

fn has_field(pieces: &[Piece<'_>], letters: &str) -> bool {
    let mut own = pieces.iter().filter_map(letter_in);
    own.any(|letter| letters.contains(letter))
}

/// Replaces each field by the one that was meant, and gives the reasons.
fn respell(pieces: &mut [Piece<'_>]) -> Vec<&'static str> {
    let mut reasons = Vec::new();
    for at in 0..pieces.len() {
        let Piece::Field(letter, count) = pieces[at] else {
            continue;
        };
        let has = |letters| has_field(pieces, letters);
        let previous = pieces[..at].iter().rev().find_map(letter_in);
        let next = pieces[at + 1..].iter().find_map(letter_in);
        let follows_hour = previous.is_some_and(|letter| "HhKk".contains(letter));
        let is_in_time = follows_hour
            && (!matches!(next, Some('d' | 'y')) || pieces[at - 1] == Piece::Literal(":"));
        let is_in_date = !follows_hour && next != Some('s') && has("yYdD");
        let (meant, reason) = match letter {
            'm' if is_in_date || count > 2 => ('M', "`mm` is the minute"),
            'M' if count <= 2 && is_in_time => ('m', "`MM` is the month"),
            'Y' if !has("w") => ('y', "`YYYY` is the year of the week"),
            'D' if has("ML") || has("m") && count == 2 => ('d', "`DD` is the day of the year"),
            'd' if count > 2 => ('E', "`ddd` is a number"),
            'S' if previous == Some('m') && !has("s") => ('s', "`SS` is the millisecond"),
            'h' | 'K' if !has("a") => ('H', "`hh` ends at 12 and needs `a` for AM or PM"),
            'H' | 'k' if has("a") => ('h', "`HH` takes no notice of AM or PM"),
            _ => continue,
        };
        pieces[at] = Piece::Field(meant, count);
        if !reasons.contains(&reason) {
            reasons.push(reason);
        }
    }
    reasons
}

fn spell(pieces: &[Piece<'_>]) -> String {
    let spell_piece = |piece: &Piece<'_>| match *piece {
        Piece::Field(letter, count) => letter.to_string().repeat(count),
        Piece::Literal("'") => "''".to_owned(),
        Piece::Literal(text) if text.contains(char::is_alphabetic) => format!("'{text}'"),
        Piece::Literal(text) => text.to_owned(),
    };
    pieces.iter().map(spell_piece).collect()
}

#[cfg(test)]
mod tests {
    use super::check;
    use crate::date::DateKind::{Date, DateTime, Time};

    #[test]
    fn a_format_that_cannot_be_meant_gets_its_spelling() {
        for (kind, format, right) in [
            (Date, "dd/mm/yyyy", "dd/MM/yyyy"),
            (Date, "m/d/yy", "M/d/yy"),
            (Date, "DD.MM.YYYY", "dd.MM.yyyy"),
            (Date, "ddd, d mmm yyyy", "EEE, d MMM yyyy"),
            (Date, "%d/%m/%Y", "dd/MM/yyyy"),
            (DateTime, "yyyy-mm-dd'T'hh:mm:ss", "yyyy-MM-dd'T'HH:mm:ss"),
            (DateTime, "yyyyMMddHHMMSS", "yyyyMMddHHmmss"),
            (DateTime, "DD-MON-YYYY HH24:MI:SS", "dd-MMM-yyyy HH:mm:ss"),
            (DateTime, "HH:MM dd/mm/yyyy", "HH:mm dd/MM/yyyy"),
            (Time, "hh:mm", "HH:mm"),
            (Time, "HH:mm a", "hh:mm a"),
            (Time, "h:mm AM/PM", "h:mm a"),
        ] {
            let error = check(format, kind).unwrap_err();
            assert!(error.ends_with(&format!("; write \"{right}\"")), "{error}");
            assert_eq!(check(right, kind), Ok(()));
        }
    }

    #[test]
    fn a_format_may_be_partial_but_not_lack_what_its_type_needs() {
        for format in [
            "dd/MM",
            "MM/yy",
            "yyyy",
            "yyyy-DDD",
            "YYYY-'W'ww-u",
            "HH'h' MM/dd/yyyy",
        ] {
            assert_eq!(check(format, DateTime), Ok(()), "{format}");
        }
        for (kind, format) in [(Date, "dd/yyyy"), (Date, "HH:mm"), (Time, "dd/MM")] {
            assert!(check(format, kind).unwrap_err().contains("has no"));
        }
    }
}
