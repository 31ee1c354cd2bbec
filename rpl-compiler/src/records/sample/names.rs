//! Rust identifiers for keys and file names, which can be any text.

use std::collections::HashMap;

const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum \
    extern false final fn for gen if impl in let loop macro match mod move mut override priv pub \
    ref return static struct trait true try type typeof unsafe unsized use virtual where while yield";

/// The identifiers that are taken, each with the last number that was put after it.
#[derive(Default)]
pub struct Names(HashMap<String, usize>);

impl Names {
    /// Without the names that the structs, their derives or an application around them rely on.
    pub fn of_types() -> Self {
        let taken = "Self String Vec Option Box Result Some None Ok Err Default Clone Debug Record Template Context";
        Self(taken.split(' ').map(|name| (name.to_owned(), 1)).collect())
    }

    /// A new name in Pascal case.
    pub fn type_name(&mut self, text: &str) -> String {
        let capitalised = |word: &String| word[..1].to_ascii_uppercase() + &word[1..];
        self.unique(words(text, "type").iter().map(capitalised).collect(), "")
    }

    /// A new name in snake case, with `r#` if it needs one.
    pub fn member(&mut self, text: &str) -> String {
        let name = words(text, "field").join("_");
        let cannot_be_raw = matches!(name.as_str(), "self" | "super" | "crate");
        let name = self.unique(if cannot_be_raw { name + "_field" } else { name }, "_");
        let is_keyword = KEYWORDS.split(' ').any(|keyword| keyword == name);
        if is_keyword {
            format!("r#{name}")
        } else {
            name
        }
    }

    fn unique(&mut self, wanted: String, separator: &str) -> String {
        let mut name = wanted.clone();
        while self.0.contains_key(&name) {
            let number = self.0.entry(wanted.clone()).or_default();
            *number += 1;
            name = format!("{wanted}{separator}{number}");
        }
        self.0.insert(name.clone(), 1);
        name
    }
}

/// The ASCII words of a text in lower case, after `filler` unless they start with a letter.
fn words(text: &str, filler: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    for run in text
        .split(|c: char| !c.is_ascii_alphanumeric())
        .map(str::as_bytes)
    {
        for (at, byte) in run.iter().enumerate() {
            let is_before_lower = run.get(at + 1).is_some_and(u8::is_ascii_lowercase);
            let starts_word = at == 0
                || (byte.is_ascii_uppercase()
                    && (!run[at - 1].is_ascii_uppercase() || is_before_lower));
            let letter = char::from(byte.to_ascii_lowercase());
            match words.last_mut() {
                Some(word) if !starts_word => word.push(letter),
                _ => words.push(letter.into()),
            }
        }
    }
    if !words
        .first()
        .is_some_and(|word| word.starts_with(char::is_alphabetic))
    {
        words.insert(0, filler.to_owned());
    }
    words
}

/// What to call one item of a list.
pub fn singular(list: &str) -> String {
    let list = words(list, "type").join("_");
    let endings = [
        ("ies", "y"),
        ("sses", "ss"),
        ("xes", "x"),
        ("ss", "ss_item"),
        ("us", "us_item"),
        ("s", ""),
    ];
    let singular = endings
        .iter()
        .find_map(|(plural, one)| Some(list.strip_suffix(plural)?.to_owned() + one));
    singular.unwrap_or(list + "_item")
}
