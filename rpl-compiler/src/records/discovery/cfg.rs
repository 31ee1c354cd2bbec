//! Conditional compilation, as far as it can be told from outside rustc.

use std::collections::HashSet;
use std::env;

use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{Attribute, Ident, LitBool, LitStr, Meta, Token};

/// Whether a condition holds. In this order, `all` is the least and `any` the greatest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Truth {
    No,
    Maybe,
    Yes,
}

/// The options of a compilation. By default none is known.
#[derive(Clone, Debug, Default)]
pub struct Cfg {
    /// The names of which every value that is set is in `set`.
    known: HashSet<String>,
    set: HashSet<(String, Option<String>)>,
}

impl Cfg {
    /// The options in rustc's command line, which a macro sees as that of its own process.
    pub fn of_rustc(arguments: &[String]) -> Self {
        let mut cfg = Self::default();
        let has = |flag: &str| arguments.iter().any(|argument| argument.starts_with(flag));
        if !has("--crate-name") {
            return cfg;
        }
        cfg.known.extend(["feature", "test"].map(String::from));
        for pair in arguments.windows(2).filter(|pair| pair[0] == "--cfg") {
            match pair[1].split_once('=') {
                Some((name, value)) => cfg.add(name, Some(value.trim_matches('"'))),
                None => cfg.add(&pair[1], None),
            }
        }
        if arguments.iter().any(|argument| argument == "--test") {
            cfg.add("test", None);
        }
        if !has("--target") {
            cfg.add_platform(env::consts::FAMILY, env::consts::OS);
        }
        cfg
    }

    /// The options that Cargo tells a build script.
    pub fn of_build_script() -> Self {
        let mut cfg = Self::default();
        let variable = |name: &str| env::var(format!("CARGO_CFG_{name}"));
        if let Ok(features) = variable("FEATURE") {
            features
                .split(',')
                .for_each(|feature| cfg.add("feature", Some(feature)));
        }
        if let (Ok(family), Ok(os)) = (variable("TARGET_FAMILY"), variable("TARGET_OS")) {
            cfg.add_platform(&family, &os);
        }
        cfg
    }

    /// What follows for the library of the same package.
    pub(super) fn without_tests(&self) -> Self {
        let mut cfg = self.clone();
        cfg.set.retain(|(name, _)| name != "test");
        cfg.known.insert("test".to_owned());
        cfg
    }

    /// What follows for another package, which has features of its own.
    pub(super) fn of_dependency(&self) -> Self {
        let mut cfg = self.without_tests();
        cfg.set.retain(|(name, _)| name != "feature");
        cfg.known.remove("feature");
        cfg
    }

    fn add(&mut self, name: &str, value: Option<&str>) {
        self.known.insert(name.to_owned());
        self.set.insert((name.to_owned(), value.map(String::from)));
    }

    fn add_platform(&mut self, families: &str, os: &str) {
        self.known.extend(["unix", "windows"].map(String::from));
        self.add("target_os", Some(os));
        for family in families.split(',') {
            self.add(family, None);
            self.add("target_family", Some(family));
        }
    }

    /// Whether what carries these attributes is compiled. Each `cfg_attr` that may apply is
    /// replaced by its attributes; if one of them did not apply after all, a fingerprint differs.
    pub(super) fn configure(&self, attributes: &mut Vec<Attribute>) -> Truth {
        let mut truth = Truth::Yes;
        let mut pending: Vec<Attribute> = attributes.drain(..).rev().collect();
        while let Some(attribute) = pending.pop() {
            if attribute.path().is_ident("cfg") {
                let holds = attribute.parse_args_with(|input: ParseStream<'_>| self.holds(input));
                truth = truth.min(holds.unwrap_or(Truth::Maybe));
            } else if attribute.path().is_ident("cfg_attr") {
                let inner = attribute.parse_args_with(|input: ParseStream<'_>| {
                    let holds = self.holds(input)?;
                    let inner = Punctuated::<Meta, Token![,]>::parse_terminated(input)?;
                    Ok(if holds == Truth::No {
                        Punctuated::new()
                    } else {
                        inner
                    })
                });
                let inner = inner.unwrap_or_default().into_iter().rev();
                pending.extend(inner.map(|meta| Attribute {
                    meta,
                    ..attribute.clone()
                }));
            } else {
                attributes.push(attribute);
            }
        }
        truth
    }

    /// Reads one condition, and the comma after it.
    fn holds(&self, input: ParseStream<'_>) -> syn::Result<Truth> {
        let truth = if input.peek(LitBool) {
            if input.parse::<LitBool>()?.value {
                Truth::Yes
            } else {
                Truth::No
            }
        } else if input.peek2(syn::token::Paren) {
            let operator = input.parse::<Ident>()?.to_string();
            self.combined(&operator, &input.parse()?)?
        } else {
            let name = input.parse::<Ident>()?.to_string();
            let value = input
                .parse::<Option<Token![=]>>()?
                .map(|_| input.parse::<LitStr>());
            let option = (name, value.transpose()?.map(|value| value.value()));
            match (self.set.contains(&option), self.known.contains(&option.0)) {
                (true, _) => Truth::Yes,
                (false, true) => Truth::No,
                (false, false) => Truth::Maybe,
            }
        };
        input.parse::<Option<Token![,]>>()?;
        Ok(truth)
    }

    fn combined(&self, operator: &str, operands: &proc_macro2::Group) -> syn::Result<Truth> {
        let each = |input: ParseStream<'_>| -> syn::Result<Vec<Truth>> {
            std::iter::from_fn(|| (!input.is_empty()).then(|| self.holds(input))).collect()
        };
        let truths = each.parse2(operands.stream())?;
        Ok(match (operator, &truths[..]) {
            ("all", _) => truths.into_iter().min().unwrap_or(Truth::Yes),
            ("any", _) => truths.into_iter().max().unwrap_or(Truth::No),
            ("not", [Truth::Yes]) => Truth::No,
            ("not", [Truth::No]) => Truth::Yes,
            _ => Truth::Maybe,
        })
    }
}
