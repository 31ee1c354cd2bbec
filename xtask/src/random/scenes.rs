//! Random scenes: longer passages in the shapes of production mail, from the grammar in `scenes.txt`.
//!
//! There, a rule is a `name:` and its indented forms. `3* ` before a form is its weight, and `\n` a
//! line break. A rule whose name ends in `.htm` is a file of every case's library.
//!
//! | In a form | Stands for |
//! | --- | --- |
//! | `%{rule}` | one of the rule's forms |
//! | `%{rule*}`, `%{rule+}` | a few of them, and a long run |
//! | `%{name=rule}` | nothing; from here on, `%{name}` is one and the same text from the rule |
//! | `%{name:rule}` | nothing; from here on, `%{name}` is one and the same form, filled in anew each time |
//! | `%{}` | nothing |
//! | `%i`, `%S` | a whole number that long runs repeat now and then, and any statement |
//! | `%t`, `%b` and so on | an expression of that sort |

use std::collections::BTreeMap;
use std::sync::LazyLock;

use super::Writer;

/// A function with a side effect, which shows how often and when an operand is evaluated.
const COUNTED: &str =
    "<#global calls = 0><#function counted x><#global calls = calls + 1><#return x></#function>";

static RULES: LazyLock<BTreeMap<&str, Vec<&str>>> = LazyLock::new(|| {
    let (mut rules, mut rule) = (BTreeMap::<_, Vec<_>>::new(), "");
    for line in include_str!("scenes.txt").lines() {
        if let Some(form) = line.strip_prefix("    ") {
            let weighted = form
                .split_once("* ")
                .and_then(|(weight, form)| Some((weight.parse().ok()?, form)));
            let (weight, form) = weighted.unwrap_or((1, form));
            let forms = rules.entry(rule).or_default();
            forms.extend(std::iter::repeat_n(form, weight));
        } else if let Some(name) = line.strip_suffix(':') {
            rule = name;
        }
    }
    rules
});

impl Writer {
    /// Scenes for a main template. The files that they may include are added to `files`.
    pub(super) fn scenes(&mut self, files: &mut BTreeMap<String, String>) -> String {
        let level = std::mem::take(&mut self.level);
        for name in RULES.keys().filter(|name| name.ends_with(".htm")) {
            files.insert((*name).to_owned(), self.expand(name));
        }
        self.level = level;
        let scenes = if self.is_large {
            self.fill("<#attempt>%{large_scene}%{recover}|", 1)
        } else {
            self.fill(&"<#attempt>%{scene}%{recover}|".repeat(2), 1)
        };
        if scenes.contains("counted(") {
            format!("{COUNTED}{scenes}${{calls}}")
        } else {
            scenes
        }
    }

    /// The usual length of a long run.
    pub(super) fn run_length(&self) -> usize {
        if self.is_large { 160 } else { 16 }
    }

    /// The text for what stands between `%{` and `}`.
    pub(super) fn expand(&mut self, reference: &str) -> String {
        if let Some((name, rule)) = reference.split_once(['=', ':']) {
            let form = if reference.contains('=') {
                self.expand(rule).replace('%', "%%")
            } else {
                self.form(&RULES[rule]).to_owned()
            };
            self.bound.insert(name.to_owned(), form);
            return String::new();
        }
        let (name, long) = (reference.trim_end_matches(['*', '+']), self.run_length());
        let times = match reference.chars().last() {
            None => 0,
            Some('*') => self.random.usize(1..5),
            Some('+') => self.random.usize(long / 2..long * 3 / 2),
            Some(_) => 1,
        };
        let once = |_| {
            let form = self.bound.get(name).cloned();
            let form = form.unwrap_or_else(|| self.form(&RULES[name]).to_owned());
            self.fill(&form.replace("\\n", "\n"), 1)
        };
        (0..times).map(once).collect()
    }
}
