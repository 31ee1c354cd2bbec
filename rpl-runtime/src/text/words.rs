//! White space and words. Java has a different idea of both for nearly every operation.

/// Java's `Character.isWhitespace`: no-break spaces and U+0085 are not white space.
pub fn is_whitespace(character: char) -> bool {
    matches!(
        character,
        '\t'..='\r'
            | '\u{1c}'..=' '
            | '\u{1680}'
            | '\u{2000}'..='\u{2006}'
            | '\u{2008}'..='\u{200a}'
            | '\u{2028}'
            | '\u{2029}'
            | '\u{205f}'
            | '\u{3000}'
    )
}

/// Java's `String.trim`: drops spaces and control characters from both ends.
#[inline]
pub fn trim(text: &str) -> &str {
    let is_kept = |byte: u8| byte > b' ';
    let end = text.bytes().rposition(is_kept).map_or(0, |last| last + 1);
    &text[text.bytes().position(is_kept).unwrap_or(0)..end]
}

/// The runs between spaces, tabs, line breaks and form feeds.
pub fn word_list(text: &str) -> impl Iterator<Item = &str> {
    text.split_ascii_whitespace()
}

/// Drops one line break from the end.
pub fn chop_linebreak(text: &str) -> &str {
    text.strip_suffix("\r\n")
        .or_else(|| text.strip_suffix(['\r', '\n']))
        .unwrap_or(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn trim_drops_controls_and_keeps_unicode_spaces() {
        assert_eq!(trim("\0 a b\u{1f}\n"), "a b");
        assert_eq!(trim("\u{3000}a\u{a0}"), "\u{3000}a\u{a0}");
    }

    #[test]
    fn only_five_characters_part_words() {
        let words: Vec<_> = word_list(" a\u{2003}b\u{c}c\u{b}d\te\r\nf ").collect();
        assert_eq!(words, ["a\u{2003}b", "c\u{b}d", "e", "f"]);
    }

    #[test]
    fn one_final_line_break_is_chopped() {
        let chopped = ["a\r\n", "a\r", "a\r\n\n", "a\n\r", "a\nb"].map(chop_linebreak);
        assert_eq!(chopped, ["a", "a", "a\r\n", "a\n", "a\nb"]);
    }
}
