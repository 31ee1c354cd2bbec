//! A cursor over the text of a date.

use super::calendar::{HOUR, MINUTE};

/// The text that is still to be read. A method that finds nothing may still have moved on.
#[derive(Clone, Copy)]
pub(super) struct Scanner<'t> {
    pub rest: &'t str,
}

impl<'t> Scanner<'t> {
    /// Takes `expected` if it comes next.
    pub fn eat(&mut self, expected: &str) -> bool {
        self.rest
            .strip_prefix(expected)
            .map(|rest| self.rest = rest)
            .is_some()
    }

    /// Takes `name` if it comes next, in any letter case. An empty name never does.
    pub fn eat_name(&mut self, name: &str) -> bool {
        let mut rest = self.rest.chars();
        let mut follows = |wanted| rest.next().is_some_and(|found| same_letter(found, wanted));
        let found = !name.is_empty() && name.chars().all(&mut follows);
        if found {
            self.rest = rest.as_str();
        }
        found
    }

    /// Takes the longest name that comes next, and gives its index in its list.
    pub fn longest_name<const N: usize>(&mut self, lists: &[[&str; N]]) -> Option<usize> {
        let (start, mut longest) = (*self, None);
        let first = *start.rest.as_bytes().first()?;
        let may_start = |byte: u8| !(byte | first).is_ascii() || byte.eq_ignore_ascii_case(&first);
        for list in lists {
            for (index, name) in list.iter().enumerate() {
                let mut after = start;
                if name.bytes().next().is_some_and(may_start)
                    && after.eat_name(name)
                    && after.rest.len() <= self.rest.len()
                {
                    (*self, longest) = (after, Some(index));
                }
            }
        }
        longest
    }

    /// Takes a plus or a minus sign, as 1 or -1.
    pub fn sign(&mut self) -> Option<i64> {
        if self.eat("+") {
            Some(1)
        } else {
            self.eat("-").then_some(-1)
        }
    }

    /// Takes up to `most` ASCII digits.
    pub fn digits(&mut self, most: usize) -> &'t str {
        let length = self
            .rest
            .bytes()
            .take(most)
            .take_while(u8::is_ascii_digit)
            .count();
        let (digits, rest) = self.rest.split_at(length);
        self.rest = rest;
        digits
    }

    /// Takes a number of exactly two digits that is at most `largest`.
    pub fn two_digits(&mut self, largest: i64) -> Option<i64> {
        let digits = self.digits(2);
        digits
            .parse()
            .ok()
            .filter(|&number| digits.len() == 2 && number <= largest)
    }

    /// Takes the hours of an offset, as milliseconds.
    pub fn offset_hours(&mut self) -> Option<i64> {
        Some(self.two_digits(23)? * HOUR)
    }

    /// Takes `separator` and the minutes of an offset, as milliseconds.
    pub fn offset_minutes(&mut self, separator: &str) -> Option<i64> {
        self.eat(separator).then_some(())?;
        Some(self.two_digits(59)? * MINUTE)
    }

    /// Takes a digit of any script that a locale writes numbers in.
    pub fn any_digit(&mut self) -> Option<i64> {
        const ZEROS: [char; 6] = ['0', '\u{660}', '\u{6f0}', '\u{966}', '\u{e50}', '\u{ff10}'];
        let mut rest = self.rest.chars();
        let next = i64::from(u32::from(rest.next()?));
        let mut values = ZEROS.iter().map(|&zero| next - i64::from(u32::from(zero)));
        let digit = values.find(|value| (0..10).contains(value))?;
        self.rest = rest.as_str();
        Some(digit)
    }
}

fn same_letter(left: char, right: char) -> bool {
    // Through upper case, so that the Turkish and Greek variants of a letter meet.
    let fold = |letter: char| letter.to_uppercase().flat_map(char::to_lowercase).next();
    if left.is_ascii() && right.is_ascii() {
        return left.eq_ignore_ascii_case(&right);
    }
    fold(left) == fold(right)
}
