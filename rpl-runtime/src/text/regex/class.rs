//! Character classes, in the syntax of the engine.

use super::property;
use super::reader::{Modes, Parsed, Reader, spelt};
use super::translate::deeper;

/// A class that holds no character.
pub(super) const NOTHING: &str = r"[^\x{0}-\x{10FFFF}]";

/// Reads a class whose `[` has been consumed.
pub(super) fn bracketed(reader: &mut Reader<'_>, depth: usize) -> Parsed<String> {
    let depth = deeper(depth)?;
    let is_negated = reader.eat('^');
    // The unions that `&&` parts. Java passes over empty ones.
    let (mut operands, mut union) = (Vec::new(), String::new());
    let mut is_first = true;
    loop {
        match reader.next().ok_or("a character class is not closed")? {
            ']' if !is_first => break,
            '[' => union += &bracketed(reader, depth)?,
            '&' if reader.eat('&') => operands.push(std::mem::take(&mut union)),
            first => union += &member(reader, first)?,
        }
        is_first = false;
    }
    operands.push(union);
    operands.retain(|operand| !operand.is_empty());
    if operands.is_empty() {
        return Err("`&&` has nothing to intersect".into());
    }
    let negation = if is_negated { "^" } else { "" };
    Ok(format!("[{negation}{}]", operands.join("&&")))
}

/// A character, a range or a named class.
fn member(reader: &mut Reader<'_>, first: char) -> Parsed<String> {
    let low = if first == '\\' {
        let letter = reader.escape_letter()?;
        if let Some(class) = named(reader, letter)? {
            return Ok(class);
        }
        reader.escaped_code(letter)?
    } else {
        first.into()
    };
    let range_end = |reader: &mut Reader<'_>| {
        let last = reader.eat('-').then(|| reader.next())?;
        last.filter(|last| !matches!(last, '[' | ']'))
    };
    let high = match reader.attempt(range_end) {
        None => low,
        Some('\\') => reader
            .escape_letter()
            .and_then(|letter| reader.escaped_code(letter))?,
        Some(last) => last.into(),
    };
    if high < low {
        return Err("a character range is out of order".into());
    }
    Ok(range(low, high, reader.modes))
}

/// The code points from `low` to `high`, and their other case in ASCII if the mode asks for it.
/// Surrogates are left out, since no text holds one.
pub(super) fn range(low: u32, high: u32, modes: Modes) -> String {
    let within = |first: u32, last: u32, flip: u32| {
        let (low, high) = (low.max(first), high.min(last));
        (low <= high).then(|| format!("{}-{}", spelt(low ^ flip), spelt(high ^ flip)))
    };
    let mut parts = vec![within(0, 0xd7ff, 0), within(0xe000, char::MAX.into(), 0)];
    if modes.ignore_case {
        parts.extend([within(0x41, 0x5a, 0x20), within(0x61, 0x7a, 0x20)]);
    }
    let parts = parts.into_iter().flatten();
    parts
        .reduce(|all, part| all + &part)
        .unwrap_or_else(|| NOTHING.to_owned())
}

/// The bracketed class that an escape such as `\d` or `\p{Lu}` names, if it names one.
pub(super) fn named(reader: &mut Reader<'_>, letter: char) -> Parsed<Option<String>> {
    let modes = reader.modes;
    let members = match (letter.to_ascii_lowercase(), modes.unicode_classes) {
        ('d', false) => "0-9".into(),
        ('s', false) => r"\t-\r\x20".into(),
        ('w', false) => "0-9A-Za-z_".into(),
        (letter @ ('d' | 's' | 'w'), true) => format!(r"\{letter}"),
        ('h', _) => r"\t\x20\xA0\x{1680}\x{180E}\x{2000}-\x{200A}\x{202F}\x{205F}\x{3000}".into(),
        ('v', _) => r"\n-\r\x85\x{2028}\x{2029}".into(),
        ('p', _) => {
            let name = match reader.next() {
                Some('{') => reader.until('}').map(str::to_owned),
                letter => letter.map(String::from),
            };
            let name = name.ok_or("a character property is not closed")?;
            property::members(&name, modes).ok_or_else(|| {
                format!(
                    "there is no character property {}",
                    crate::error::quoted(&name)
                )
            })?
        }
        _ => return Ok(None),
    };
    let negation = if letter.is_ascii_uppercase() { "^" } else { "" };
    Ok(Some(format!("[{negation}{members}]")))
}
