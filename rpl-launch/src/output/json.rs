//! The lines of a launch's output.

use std::io::Write;

/// Appends `{"row":ROW,"status":"STATUS","KEY":"TEXT"}` and a line feed.
pub(super) fn push_line(lines: &mut Vec<u8>, row: u64, status: &str, key: &str, text: &str) {
    // Writing to a `Vec` cannot fail.
    _ = write!(lines, r#"{{"row":{row},"status":"{status}","{key}":""#);
    push_escaped(lines, text.as_bytes());
    lines.extend_from_slice(b"\"}\n");
}

const fn splat(byte: u8) -> u64 {
    u64::from_ne_bytes([byte; 8])
}

/// Sets the top bit of the first byte that needs an escape. Later bytes may be marked wrongly.
fn first_special(word: u64) -> u64 {
    // Flipping this bit puts the quote right above the controls, and keeps those together.
    let control_or_quote = (word ^ splat(0x02)).wrapping_sub(splat(0x21));
    let backslash = (word ^ splat(b'\\')).wrapping_sub(splat(1));
    (control_or_quote | backslash) & !word & splat(0x80)
}

/// Escaping costs more than a compiled template does, so it looks at 16 bytes at a time. It
/// copies them before it knows the answer, since a copy of a fixed size is one instruction.
fn push_escaped(out: &mut Vec<u8>, mut text: &[u8]) {
    out.reserve(text.len() + text.len() / 8);
    while let Some(block) = text.first_chunk::<16>() {
        out.extend_from_slice(block);
        let words = u128::from_le_bytes(*block);
        let marks = u128::from(first_special(words as u64))
            | u128::from(first_special((words >> 64) as u64)) << 64;
        if marks == 0 {
            text = &text[16..];
            continue;
        }
        let plain = marks.trailing_zeros() as usize / 8;
        out.truncate(out.len() - 16 + plain);
        push_byte(out, block[plain]);
        text = &text[plain + 1..];
    }
    for &byte in text {
        push_byte(out, byte);
    }
}

#[inline]
fn push_byte(out: &mut Vec<u8>, byte: u8) {
    const LETTERS: [u8; 256] = {
        let mut letters = [0; 256];
        (
            letters[0x08],
            letters[0x09],
            letters[0x0a],
            letters[0x0c],
            letters[0x0d],
        ) = (b'b', b't', b'n', b'f', b'r');
        (letters[b'"' as usize], letters[b'\\' as usize]) = (b'"', b'\\');
        letters
    };
    match LETTERS[usize::from(byte)] {
        0 if byte < 0x20 => _ = write!(out, "\\u{byte:04x}"),
        0 => out.push(byte),
        letter => out.extend_from_slice(&[b'\\', letter]),
    }
}

#[cfg(test)]
mod tests {
    use super::push_line;

    #[test]
    fn text_is_escaped_as_serde_json_does() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..5000 {
            let mut character = || match random.u8(..8) {
                0 => random.char('\0'..='\u{7f}'),
                1 => random.char('\u{80}'..='\u{2fff}'),
                2 => ['"', '\\', ' ', '!', '#', ']'][random.usize(..6)],
                _ => 'a',
            };
            let text: String = (0..70).map(|_| character()).collect();
            let mut line = Vec::new();
            push_line(&mut line, 7, "rendered", "output", &text);
            let expected = format!(
                "{{\"row\":7,\"status\":\"rendered\",\"output\":{}}}\n",
                serde_json::Value::from(text)
            );
            assert_eq!(String::from_utf8(line).unwrap(), expected);
        }
    }
}
