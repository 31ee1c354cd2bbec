//! Random expressions, from forms in which `%n` and the like stand for an operand of a sort.

use super::{Sort, Writer};

const SORTS: [(char, Sort); 7] = [
    ('n', Sort::Number),
    ('t', Sort::Text),
    ('b', Sort::Bool),
    ('N', Sort::Numbers),
    ('T', Sort::Texts),
    ('r', Sort::Row),
    ('R', Sort::Rows),
];

/// A form that starts with `~` is RPL's alone, and one with `^` makes variables shared.
#[rustfmt::skip]
fn forms(sort: Sort) -> (&'static [&'static str], &'static [&'static str]) {
    match sort {
        Sort::Number => (
            &["0", "1", "2", "7", "0.5", "1000", "12.345", "count", "price", "user.n", "n1", "n2", "rows[1].n"],
            &["(%n + %n)", "(%n - %n)", "(%n * %n)", "(%n / %n)", "(%n %% 3)", "(-%n)", "%n?round", "%n?floor", "%t?length", "%N?size",
              "%N[%n?int %% 2 * (%n?int %% 2)]", "%N?first", "(%N[2]!%n)", "%r.n", "~((%r.gone.n)!%n)", "((user.gone.n)!%n)", "%t?index_of(%t)", "%n?c?number",
              "%N?seq_index_of(%n)", "%F", "~max(%n, %n)", "~avg(%N)", "^'n1 + 1'?eval", "^.vars['n' + 2]", "^(.globals.n1!0)"],
        ),
        Sort::Text => (
            &["''", "'a'", "'B c'", "'<&>'", "word", "name", "user.s", "user.home.s", "t1", "t2", "nobody", "rows[0].note"],
            &["(%t + %t)", "(%t + %n)", "(%n + %t)", "%t?upper_case", "%t?capitalize", "%t?trim", "%t?html", "%t?url", "%n?c", "%n?string",
              "%n?string('0.00')", "%n?string(',##0.#')", "%b?string", "%b?string('y', 'n')", "%t?left_pad(4, '-')", "%t?replace('a', %t)",
              "%t?substring(1)", "%T?last", "%r.s", "(%r.note!%t)", "(%r['gone']!)", "(%T[5]!%t)", "%t[0..0]", "'${t1}-${n1}'", "%n?html",
              "{'k': %t}.k", "%n?number_to_date?string('d MMM yy')", "~%T?join(', ', ' & ')", "~%t?base64", "~^r'${t1}${i}'?exec",
              "~^'<#assign n1 = 9 t2 = 4>'?exec", "~^'<#global name = [1] rows = rows?reverse user = {}>'?exec"],
        ),
        Sort::Bool => (
            &["true", "false", "yes", "b1"],
            &["(%n == %n)", "(%n lt %n)", "(%n gte %n)", "(%t == %t)", "(%t != 'a')", "(%b && %b)", "(%b || %b)", "(!%b)", "(%b == %b)", "%r.note??",
              "~(%r.home.s)??", "(user.home.s)??", "%N[1]??", "%t?has_content", "%N?has_content", "%t?contains(%t)", "%T?seq_contains(%t)", "%t?is_string", "%n?is_number",
              "~%t?isnull", "~%r.gone?isnull"],
        ),
        Sort::Numbers => (
            &["numbers", "none", "(1..3)", "[2, 1]", "list1"],
            &["[%n, %n]", "(%N + %N)", "%N?reverse", "%N?sort", "%N[1..]", "%N?chunk(2)?first", "(count..1)", "~%N?unique"],
        ),
        Sort::Texts => (&["words", "['x']"], &["[%t, %t]", "%T?sort", "%T?reverse", "%t?split('a')", "%t?word_list", "(%T + [%t])"]),
        Sort::Row => (&["user", "rows[0]", "row1"], &["%R?first", "%R?last", "%R[1]", "{'n': %n, 's': %t}", "(%R[2]!user)"]),
        Sort::Rows => (&["rows"], &["%R?sort_by('n')", "%R?sort_by('s')", "%R?reverse", "[%r]", "%R?chunk(1)?last"]),
    }
}

impl Writer {
    pub(super) fn any_sort(&mut self) -> Sort {
        self.pick(&SORTS).1
    }

    /// One of `forms` that this template may use.
    pub(super) fn form(&mut self, forms: &[&'static str]) -> &'static str {
        loop {
            let form = self.pick(forms);
            let bare = form.trim_start_matches(['~', '^']);
            let marks = &form[..form.len() - bare.len()];
            if !(marks.contains('~') && self.is_portable || marks.contains('^') && !self.is_dynamic)
            {
                return bare;
            }
        }
    }

    pub(super) fn expression(&mut self, sort: Sort, depth: usize) -> String {
        // A literal of the wrong type would be a syntax error, so a wrong operand is a name.
        if self.one_in(60) {
            return self
                .pick(&[
                    "count",
                    "word",
                    "yes",
                    "numbers",
                    "user",
                    "mixed[1]",
                    "user.gone",
                    "t1",
                    "n1",
                    "changing",
                ])
                .to_owned();
        }
        let in_sight: Vec<String> = self
            .loops
            .iter()
            .filter(|(_, own)| *own == sort)
            .map(|(name, _)| name.clone())
            .collect();
        if !in_sight.is_empty() && self.one_in(3) {
            return in_sight[self.random.usize(..in_sight.len())].clone();
        }
        let (leaves, compounds) = forms(sort);
        let is_leaf = depth == 0 || self.one_in(3);
        let form = self.form(if is_leaf { leaves } else { compounds });
        self.fill(form, depth.saturating_sub(1))
    }

    /// Replaces each `%x` of an expression's or a tag's form.
    pub(super) fn fill(&mut self, form: &str, depth: usize) -> String {
        let (mut text, mut characters) = (String::new(), form.chars());
        while let Some(character) = characters.next() {
            match (character == '%').then(|| characters.next()).flatten() {
                None => text.push(character),
                Some('%') => text.push('%'),
                Some('{') => {
                    let reference: String = characters
                        .by_ref()
                        .take_while(|next| *next != '}')
                        .collect();
                    text += &self.expand(&reference);
                }
                Some('i') => text += &self.random.usize(..self.run_length()).to_string(),
                Some('S') => text += &self.statement(0),
                Some('F') if self.level == 0 => text.push('5'),
                Some('F') => {
                    let (function, form) = (
                        self.random.usize(..self.level.min(2)),
                        self.pick(&["%n", "%n, %t", "%n, %r.note"]),
                    );
                    text += &format!("f{function}({})", self.fill(form, depth));
                }
                Some(letter) => {
                    let sort = SORTS
                        .iter()
                        .find(|(known, _)| *known == letter)
                        .map(|(_, sort)| *sort);
                    let sort = sort.unwrap_or_else(|| self.any_sort());
                    text += &self.expression(sort, depth);
                }
            }
        }
        text
    }
}
