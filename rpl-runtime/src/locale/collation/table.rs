//! Each locale's collation elements, read from `tables.txt` on first use.
//!
//! Blank lines divide that file into sections. The first is the root table. Each other one starts
//! with a line of locale names and lists how they differ from the root. Numbers are hexadecimal.
//!
//! | Line | Meaning |
//! | --- | --- |
//! | `63+68 550000 100` | The text `ch` has these elements. |
//! | `3099` | Java reads no further than this character. |
//! | `run 550000 xyz` | These characters have consecutive primary weights. |
//! | `shift 550000 10000` | The root's elements from here to the next shift grow by this much. |
//! | `backwards` | The last differing accent decides, as in French. |

use std::sync::{LazyLock, OnceLock};

use foldhash::HashMap;

use super::Element;
use crate::locale::Locale;

/// Goes before the UTF-16 units of a character that the table lacks.
const UNMAPPED: Element = Element(0x7fff_0000);

struct Section {
    names: &'static str,
    lines: &'static str,
    table: OnceLock<Table>,
}

static SECTIONS: LazyLock<Vec<Section>> = LazyLock::new(|| {
    let sections = include_str!("tables.txt").split("\n\n");
    let sections = sections.filter_map(|section| section.split_once('\n'));
    let section = |(names, lines)| Section {
        names,
        lines,
        table: OnceLock::new(),
    };
    sections.map(section).collect()
});

#[derive(Default)]
pub(super) struct Table {
    /// By first character, the longest text first.
    entries: HashMap<char, Vec<Entry>>,
    pub accents_backwards: bool,
}

struct Entry {
    /// The text after the first character.
    rest: Box<str>,
    elements: Box<[Element]>,
}

impl Table {
    pub fn of(locale: &Locale) -> &'static Self {
        let (root, others) = (&SECTIONS[0], &SECTIONS[1..]);
        let find = |name| {
            let has_name = |section: &&Section| section.names.split(' ').any(|own| own == name);
            others.iter().find(has_name)
        };
        let section = locale.fallbacks().find_map(find);
        section.unwrap_or(root).table.get_or_init(|| {
            let mut table = Self::default();
            table.read(root.lines);
            table.read(section.map_or("", |section| section.lines));
            table
        })
    }

    pub fn append_elements(&self, mut text: &str, elements: &mut Vec<Element>) {
        while let Some(first) = text.chars().next() {
            text = &text[first.len_utf8()..];
            let mut entries = self.entries.get(&first).into_iter().flatten();
            if let Some(entry) = entries.find(|entry| text.starts_with(&*entry.rest)) {
                if entry.elements.is_empty() {
                    return;
                }
                elements.extend(&entry.elements);
                text = &text[entry.rest.len()..];
            } else {
                elements.push(UNMAPPED);
                let mut units = [0; 2];
                let units = first.encode_utf16(&mut units).iter();
                elements.extend(units.map(|&unit| Element(u32::from(unit) << 16)));
            }
        }
    }

    fn read(&mut self, lines: &str) {
        let shifts = lines
            .lines()
            .filter_map(|line| line.strip_prefix("shift ")?.split_once(' '));
        let shifts: Vec<_> = shifts.map(|(start, by)| (hex(start), hex(by))).collect();
        let entries = self.entries.values_mut().flatten();
        for element in entries.flat_map(|entry| &mut entry.elements) {
            if let Some((_, by)) = shifts.iter().rfind(|(start, _)| *start <= element.0) {
                element.0 = element.0.wrapping_add(*by);
            }
        }

        for line in lines.lines() {
            match line.split_once(' ').unwrap_or((line, "")) {
                ("shift", _) => {}
                ("backwards", _) => self.accents_backwards = true,
                ("run", run) => {
                    let (start, characters) = run.split_once(' ').unwrap_or_default();
                    let elements = (hex(start)..).step_by(1 << 16).map(Element);
                    for (character, element) in characters.chars().zip(elements) {
                        self.insert([character].into_iter(), [element].into());
                    }
                }
                (text, elements) => self.insert(
                    text.split('+').map(hex).filter_map(char::from_u32),
                    elements.split_whitespace().map(hex).map(Element).collect(),
                ),
            }
        }
    }

    fn insert(&mut self, mut text: impl Iterator<Item = char>, elements: Box<[Element]>) {
        let Some(first) = text.next() else { return };
        let rest: Box<str> = text.collect();
        let entries = self
            .entries
            .entry(first)
            .or_insert_with(|| Vec::with_capacity(1));
        entries.retain(|entry| entry.rest != rest);
        let place = entries.partition_point(|entry| entry.rest.len() > rest.len());
        entries.insert(place, Entry { rest, elements });
    }
}

fn hex(digits: &str) -> u32 {
    u32::from_str_radix(digits, 16).expect("the generated table holds only hexadecimal numbers")
}
