//! The order of Java's `Collator`, at its default strength and without decomposition.

mod table;
#[cfg(test)]
mod tests;

use super::Locale;
use table::Table;

/// A locale's sort order.
#[derive(Clone, Copy)]
pub struct Collator(&'static Table);

/// A text's place in a [`Collator`]'s order. Keys of different collators do not compare usefully.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SortKey(Vec<u32>);

impl From<SortKey> for Vec<u32> {
    fn from(key: SortKey) -> Self {
        key.0
    }
}

/// Closes a list of weights in a key. Weights are stored one higher, so a shorter list sorts first.
const END: u32 = 0;

impl Collator {
    /// The order of `locale`, or of its nearest parent that has one. Its table is built once.
    pub fn new(locale: &Locale) -> Self {
        Self(Table::of(locale))
    }

    /// Letters decide first; then accents, spaces and hyphens; then letter case.
    pub fn key(&self, text: &str) -> SortKey {
        let mut elements = Vec::with_capacity(text.len() + 1);
        // Gives accents at the very start a letter to follow.
        elements.push(Element(0));
        self.0.append_elements(text, &mut elements);
        let clusters = || {
            let clusters = elements.chunk_by(|_, next| next.primary() == 0);
            clusters.map(without_final_blanks)
        };

        let mut key = Vec::with_capacity(4 * elements.len() + 1);
        key.extend(clusters().map(|cluster| cluster[0].primary() + 1));
        key.push(END);
        let add_accents = |cluster: &[Element]| {
            key.extend(cluster.iter().map(|element| element.secondary() + 1));
            key.push(END);
        };
        if self.0.accents_backwards {
            // Java's comparison is not transitive here once letter case differs too. Sorting needs
            // a total order, so the last accent always decides, as it does in Java otherwise.
            clusters().rev().for_each(add_accents);
        } else {
            clusters().for_each(add_accents);
        }
        key.extend(clusters().flatten().map(|element| element.tertiary()));
        SortKey(key)
    }
}

/// Drops the elements with no weight at all from the end of a letter and its accents.
fn without_final_blanks(cluster: &[Element]) -> &[Element] {
    let last = cluster.iter().rposition(|element| element.0 != 0);
    &cluster[..=last.unwrap_or(0)]
}

/// Three weights, packed as Java packs them.
#[derive(Clone, Copy)]
struct Element(u32);

impl Element {
    fn primary(self) -> u32 {
        self.0 >> 16
    }

    fn secondary(self) -> u32 {
        self.0 >> 8 & 0xff
    }

    fn tertiary(self) -> u32 {
        self.0 & 0xff
    }
}
