//! Rust identifiers for a template's names.

use std::collections::HashMap;

use proc_macro2::{Ident, Span};

/// Rust's keywords in any edition, and the locals of generated code.
const RESERVED: &str = "abstract as async await become box break const continue crate do dyn else enum extern false \
    final fn for gen if impl in let loop macro match mod move mut override priv pub ref return self static struct super \
    trait true try type typeof union unsafe unsized use virtual where while yield \
    arguments callee code env error head nested out record render result returned signature value values variables written";

/// Functions end in one of these, and locals never do.
const FUNCTION_SUFFIXES: [&str; 4] = ["_macro", "_function", "_file", "_part"];

/// Hands out identifiers that differ from each other.
#[derive(Debug, Default)]
pub(super) struct Identifiers(HashMap<String, usize>);

fn snake_case(name: &str) -> String {
    const LONGEST: usize = 40;
    let words = name
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty());
    let mut snake = words.collect::<Vec<_>>().join("_").to_ascii_lowercase();
    snake.truncate(LONGEST);
    if snake.starts_with(|c: char| c.is_ascii_alphabetic()) {
        snake
    } else {
        format!("v{snake}")
    }
}

impl Identifiers {
    fn unique(&mut self, spell: impl Fn(&str) -> String) -> Ident {
        let first = spell("");
        let mut name = first.clone();
        while self.0.contains_key(&name) {
            let count = self.0.entry(first.clone()).or_default();
            *count += 1;
            name = spell(&format!("_{count}"));
        }
        let ident = Ident::new(&name, Span::call_site());
        self.0.insert(name, 1);
        ident
    }

    pub(super) fn local(&mut self, name: &str) -> Ident {
        let mut base = snake_case(name);
        if RESERVED.split(' ').any(|word| word == base)
            || FUNCTION_SUFFIXES
                .iter()
                .any(|suffix| base.ends_with(suffix))
        {
            base.push('_');
        }
        self.unique(|number| format!("{base}{number}"))
    }

    /// `kind` is `macro`, `function`, `file` or `part`.
    pub(super) fn function(&mut self, name: &str, kind: &str) -> Ident {
        self.unique(|number| format!("{}{number}_{kind}", snake_case(name)))
    }

    pub(super) fn constant(&mut self, prefix: &str, name: &str) -> Ident {
        self.unique(|number| format!("{prefix}_{}{number}", snake_case(name).to_ascii_uppercase()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_name_gives_a_distinct_identifier() {
        let mut names = Identifiers::default();
        let wanted = [
            "type",
            "self",
            "FIRST_NAME",
            "first-name",
            "first_name_2",
            "1st",
            "größe",
            "日本",
            "out",
            "x_macro",
        ];
        let given = wanted.map(|name| names.local(name).to_string());
        assert_eq!(
            given,
            [
                "type_",
                "self_",
                "first_name",
                "first_name_2",
                "first_name_2_2",
                "v1st",
                "gr_e",
                "v",
                "out_",
                "x_macro_"
            ]
        );
    }
}
