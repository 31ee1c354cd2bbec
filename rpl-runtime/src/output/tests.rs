//! Each fast path against a plain `String`.

use fastrand::Rng;

use super::escape::{Html, Xml};
use super::scan::{self, ByteSet};
use super::testing::{bounded, random_text, written};
use super::*;

const SPECIAL: &str = "<>&\"'=$#%/ \0\u{7f}é¼€😀";

fn plain_html(text: &str) -> String {
    let entities = [
        ('&', "&amp;"),
        ('<', "&lt;"),
        ('>', "&gt;"),
        ('"', "&quot;"),
    ];
    let replace = |text: String, (special, entity)| text.replace(special, entity);
    entities.into_iter().fold(text.to_owned(), replace)
}

fn plain_url(text: &str) -> String {
    let form = |byte: u8| match byte.is_ascii_alphanumeric() || b"_-.!~'()*".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    text.bytes().map(form).collect()
}

/// Of any length up to two vectors, since each range of lengths is stored in its own way.
fn random_literal(random: &mut Rng) -> &'static str {
    const MARKUP: &str = "<é></td><td class=€>and so forth…";
    &MARKUP[MARKUP.ceil_char_boundary(random.usize(..3))
        ..MARKUP.ceil_char_boundary(random.usize(3..36))]
}

fn ascii_start(bytes: &[u8], length: usize) -> String {
    bytes
        .iter()
        .take(length)
        .map(|byte| char::from(byte & 0x7f))
        .collect()
}

/// Makes one random write, and returns what it should have added.
fn random_write(random: &mut Rng, out: &mut Out) -> (Result<()>, String) {
    let longest = if random.bool() { 12 } else { 150 };
    let text = random_text(random, SPECIAL, longest);
    match random.u32(..12) {
        0 => {
            let literal = random_literal(random);
            (out.text(literal), literal.to_owned())
        }
        1 => (out.str(&text), text),
        2 => (out.outlined(|out| out.str(&text)), text),
        3 => {
            let character = text.chars().next().unwrap_or_else(|| random.char(..));
            (out.char(character), character.to_string())
        }
        4 => {
            let (word, length) = (random.u64(..), random.usize(..11));
            (
                out.ascii_word(word, length),
                ascii_start(&word.to_le_bytes(), length),
            )
        }
        5 => (escape_html(out, &text), plain_html(&text)),
        6 => (
            escape_xml(out, &text),
            plain_html(&text).replace('\'', "&apos;"),
        ),
        7 => (
            escape_xhtml(out, &text),
            plain_html(&text).replace('\'', "&#39;"),
        ),
        8 => {
            let (value, before, after) = (
                random.u64(..1000),
                random_literal(random),
                random_literal(random),
            );
            let text = format!("{before}{value}{after}");
            let is_written = out.try_digits_between(before, Digits::of(value), after);
            (if is_written { Ok(()) } else { out.str(&text) }, text)
        }
        9 => {
            let (words, length) = (random.u128(..), random.usize(..19));
            (
                out.ascii_words(words, length),
                ascii_start(&words.to_le_bytes(), length),
            )
        }
        10 => {
            let values: Vec<u64> = (0..random.usize(..6)).map(|_| random.u64(..1200)).collect();
            let (before, after) = (random_literal(random), random_literal(random));
            let rest =
                out.try_each_between(before, &values, |value| Digits::below(1000, *value), after);
            let written = values[..values.len() - rest.len()].iter();
            (
                Ok(()),
                written
                    .map(|value| format!("{before}{value}{after}"))
                    .collect(),
            )
        }
        _ => (escape_url(out, &text), plain_url(&text)),
    }
}

#[test]
fn any_calls_agree_with_a_string_and_stop_exactly_at_the_limit() {
    let mut random = Rng::with_seed(1);
    for _ in 0..1500 {
        let mut model = random_text(&mut random, SPECIAL, 20);
        let mut buffer = String::with_capacity(random.usize(..100));
        buffer.push_str(&model);
        let (name, bytes) = ("size", random.usize(..600));
        let ceiling = model.len() + bytes;
        let mut out = Out::new(buffer, Bound { name, bytes });
        let mut marks = vec![out.mark()];
        for _ in 0..30 {
            // Rewinding and escaping leave marks past the end and inside characters.
            let mark = marks[random.usize(..marks.len())];
            let since = model.get(mark.0..).unwrap_or_default().to_owned();
            assert_eq!(out.since(mark), since);
            let before = model.len() - since.len();
            let (outcome, kept, added) = match random.u32(..8) {
                0 => {
                    assert_eq!(out.take(mark), since);
                    (Ok(()), before, String::new())
                }
                1 => (
                    out.escape_since(mark, Escape::Html),
                    before,
                    plain_html(&since),
                ),
                _ => {
                    let (outcome, added) = random_write(&mut random, &mut out);
                    (outcome, model.len(), added)
                }
            };
            assert_eq!(outcome.is_ok(), kept + added.len() <= ceiling);
            if outcome.is_ok() {
                model.replace_range(kept.., &added);
            } else {
                out.rewind(Mark(model.len()));
            }
            assert_eq!(out.since(Mark(0)).as_bytes(), model.as_bytes());
            marks.push(out.mark());
        }
        assert_eq!(out.into_string(), model);
    }
}

#[test]
fn a_special_character_is_seen_in_every_place_of_a_short_text() {
    for length in 0..40 {
        let clean: String = ('A'..='z').take(length).collect();
        assert_eq!(written(|out| escape_html(out, &clean)), clean);
        for place in 0..length {
            let mut text = clean.clone();
            text.replace_range(place..=place, "<");
            let escaped = written(|out| {
                out.reserve(400)?;
                escape_html(out, &text)
            });
            assert_eq!(escaped, plain_html(&text));
        }
    }
}

#[test]
fn vector_word_and_scalar_scans_agree() {
    fn compare<S: ByteSet>(bytes: &[u8], members: &[u8]) {
        let first = bytes.iter().position(|byte| members.contains(byte));
        let first = first.unwrap_or(bytes.len());
        assert_eq!(scan::find::<S>(bytes), first);
        if let Some(block) = bytes.first_chunk() {
            let bit = |index: usize| u32::from(members.contains(&block[index])) << index;
            let expected: u32 = (0..scan::BLOCK).map(bit).sum();
            assert_eq!(scan::matches::<S>(block), expected);
            assert_eq!(scan::matches_portable::<S>(block), expected);
            assert_eq!(
                scan::scan_blocks(bytes, scan::matches_portable::<S>, |_, _| {}),
                first
            );
        }
    }
    let mut random = Rng::with_seed(2);
    for _ in 0..5000 {
        let bytes: Vec<u8> = (0..random.usize(..140)).map(|_| random.u8(..)).collect();
        compare::<Html>(&bytes, b"<>&\"");
        compare::<Xml>(&bytes, b"<>&\"'");
    }
}

#[test]
fn every_ascii_character_is_escaped_for_urls_as_specified() {
    let text: String = ('\0'..='\u{ff}').collect();
    assert_eq!(written(|out| escape_url(out, &text)), plain_url(&text));
}

#[test]
fn an_impossible_size_is_refused_by_name_without_allocating() {
    for limit in [100, usize::MAX] {
        let mut out = bounded(limit);
        let error = out.reserve(usize::MAX).unwrap_err();
        assert_eq!(error, Error::limit("output_bytes", limit));
        assert_eq!(out.into_string().capacity(), 0);
    }
}

#[test]
fn growth_stops_at_the_limit() {
    let mut out = bounded(1000);
    while out.text("0123456789").is_ok() {}
    let text = out.into_string();
    assert_eq!((text.len(), text.capacity()), (1000, 1000 + Out::SLACK));
}

#[test]
fn a_buffer_with_room_is_not_moved() {
    let buffer = String::with_capacity(5 + Out::SLACK);
    let (address, capacity) = (buffer.as_ptr(), buffer.capacity());
    let mut out = Out::new(buffer, bounded(5).bound);
    out.str("12345").unwrap();
    let text = out.into_string();
    assert_eq!((text.as_ptr(), text.capacity()), (address, capacity));
}

#[test]
fn a_panic_or_a_leak_leaves_valid_text() {
    let mut out = bounded(100);
    out.text("aé").unwrap();
    std::mem::forget(out.rewrite(Mark(1), 3).unwrap());
    assert_eq!(out.since(Mark(0)), "a");

    out.text("éb").unwrap();
    let mut panics = |call: fn(&mut Out)| {
        let call = std::panic::AssertUnwindSafe(|| call(&mut out));
        assert!(std::panic::catch_unwind(call).is_err());
        out.since(Mark(0)).to_owned()
    };
    assert_eq!(
        panics(|out| out.rewrite(Mark(1), 2).unwrap().keep(1)),
        "aéb"
    );
    assert_eq!(
        panics(|out| out.rewrite(Mark(1), 2).unwrap().insert("xyz")),
        "aéb"
    );
    assert_eq!(panics(|out| out.outlined(|_| panic!("in a slow path"))), "");
}

#[test]
#[allow(unsafe_code)]
fn a_long_copy_agrees_with_copy_within_at_any_distance() {
    let mut random = Rng::with_seed(9);
    let original = Vec::from_iter((0..20_000).map(|_| random.u8(..)));
    for _ in 0..500 {
        let [source, target] = [(); 2].map(|()| 4096 * random.usize(..3) + random.usize(..100));
        let length = random.usize(2000..9000);
        let (mut copied, mut expected) = (original.clone(), original.clone());
        expected.copy_within(source..source + length, target);
        let start = copied.as_mut_ptr();
        // SAFETY: both ranges end before byte 20,000.
        unsafe { stores::copy(start.add(source), start.add(target), length) };
        assert!(copied == expected, "{source} {target} {length}");
    }
}
