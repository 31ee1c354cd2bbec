//! XML's names and white space.

/// The namespace that the prefix `xml` always stands for.
pub const XML_NAMESPACE: &str = roxmltree::NS_XML_URI;

/// `==` for prefixes and namespaces, which are usually empty. An empty string's pointer dangles,
/// and the C library's vectorised `memcmp` is very slow on one even with nothing to compare.
#[inline]
pub(crate) fn same(a: &str, b: &str) -> bool {
    a.len() == b.len() && (a.is_empty() || a == b)
}

pub(crate) fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\n' | '\r')
}

pub(crate) fn is_blank(text: &str) -> bool {
    text.chars().all(is_space)
}

pub(crate) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(is_space).filter(|word| !word.is_empty())
}

pub(crate) fn normalize_space(text: &str) -> String {
    words(text).collect::<Vec<_>>().join(" ")
}

const fn starts_name(c: char) -> bool {
    matches!(c,
        'a'..='z' | 'A'..='Z' | '_' | '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}'
        | '\u{F8}'..='\u{2FF}' | '\u{370}'..='\u{37D}' | '\u{37F}'..='\u{1FFF}'
        | '\u{200C}'..='\u{200D}' | '\u{2070}'..='\u{218F}' | '\u{2C00}'..='\u{2FEF}'
        | '\u{3001}'..='\u{D7FF}' | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFFD}'
        | '\u{10000}'..='\u{EFFFF}')
}

pub(crate) const fn continues_name(c: char) -> bool {
    starts_name(c)
        || matches!(c,
            '0'..='9' | '-' | '.' | '\u{B7}' | '\u{300}'..='\u{36F}' | '\u{203F}'..='\u{2040}')
}

/// The name without a colon that `text` starts with, which may be empty.
pub(crate) fn leading_name(text: &str) -> &str {
    if !text.starts_with(starts_name) {
        return "";
    }
    &text[..text.find(|c| !continues_name(c)).unwrap_or(text.len())]
}

/// The length of the ASCII name without a colon that `text` starts with.
#[inline]
pub(crate) fn ascii_name_length(text: &[u8]) -> usize {
    static CONTINUES: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0);
        while byte < 128 {
            table[byte] = continues_name(byte as u8 as char);
            byte += 1;
        }
        table
    };
    match text.first() {
        Some(b'a'..=b'z' | b'A'..=b'Z' | b'_') => {
            let continues = |byte: &&u8| CONTINUES[usize::from(**byte)];
            text.iter().take_while(continues).count()
        }
        _ => 0,
    }
}

/// Whether `text` is an XML name in ASCII, without a prefix.
#[inline]
pub fn is_ascii_name(text: &str) -> bool {
    !text.is_empty() && ascii_name_length(text.as_bytes()) == text.len()
}

pub(crate) fn is_local_name(text: &str) -> bool {
    !text.is_empty() && leading_name(text).len() == text.len()
}

/// Whether `text` is an XML name with at most one prefix, such as `book` or `e:book`.
pub fn is_qualified_name(text: &str) -> bool {
    match text.split_once(':') {
        Some((prefix, local)) => is_local_name(prefix) && is_local_name(local),
        None => is_local_name(text),
    }
}

/// The prefix, which may be empty, and the local name.
pub(crate) fn split_name(name: &str) -> (&str, &str) {
    match name.bytes().position(|byte| byte == b':') {
        Some(colon) => (&name[..colon], &name[colon + 1..]),
        None => ("", name),
    }
}
