//! Random statements, routines and files.

use std::collections::BTreeMap;

use super::{Routine, Sort, Writer};

const EXPRESSION_DEPTH: usize = 2;

#[rustfmt::skip]
const SIMPLE: &[&str] = &[
    "a", " b\n", "\n  ", "${%t}", "${%t}", "${%n}", "${%n}", "${%b?string}", "#{%n; M2}", "${%t?html}", "${%n?html}",
    "<#assign n1 = %n>", "<#assign n2 = n2 + %n>", "<#assign t1 = %t>", "<#assign t1 = t1 + %t + %n>", "<#global t2 = %t>", "<#global n1 = %n>",
    "<#assign b1 = %b row1 = %r>", "<#assign list1 = list1 + [%n]>", "<#assign list1 = %N>", "<#assign changing = %a>", "<#assign name = %t>",
    "${c1}", "${c2}.${c1}", "${(c1 == 'k')?string}",
    "${changing?is_number?string}", "<#setting number_format='0.0'>", "<#setting locale='de_DE'>",
];

#[rustfmt::skip]
const CALLS: &[&str] = &[
    "<@m# %n/>", "<@m# %n, %t/>", "<@m# t1=%r.note n1=%n/>", "<@m# n1=%a/>", "<#include 'part#.htm'>", "^<#include 'part' + # + '.htm'>",
    "^<@[m#][0] %n/>", "^<@'<#assign c1 = 1>'?interpret/>", "^<@'<#assign n2 = 1>${\"$\"}{t1}'?interpret/>",
];

impl Writer {
    /// A main template and its other files.
    pub(super) fn library(&mut self) -> (String, BTreeMap<String, String>) {
        let (mut main, mut files) = (String::new(), BTreeMap::new());
        if !self.one_in(4) {
            main += "<#assign n1 = 1 n2 = 2 t1 = 't' b1 = false list1 = numbers row1 = user>";
        }
        if !self.one_in(4) {
            main += "<#global c1 = 'k'><#assign c2 = 'l'>";
        }
        for level in 0..2 {
            self.level = level;
            files.insert(format!("part{level}.htm"), self.block(1));
            self.routine = Some(Routine::Function);
            main += &format!(
                "<#function f{level} n1 t1='d'>{}{}</#function>",
                self.block(1),
                self.fill("<#return %n>", 1)
            );
            self.routine = Some(Routine::Macro);
            main += &format!(
                "<#macro m{level} n1 t1={}>{}</#macro>",
                self.fill("%t", 0),
                self.block(2)
            );
            self.routine = None;
        }
        self.level = 0;
        files.insert(
            "lib.htm".to_owned(),
            format!(
                "<#assign n1 = 40 n2 = 1 t1 = 'l'><#macro show>{}</#macro>",
                self.block(1)
            ),
        );
        self.level = 2;
        if self.one_in(4) {
            main += "<#import 'lib.htm' as lib><@lib.show/><#assign n1 = 41 in lib>${lib.n1}";
        }
        // An error ends only its own part, so that the rest is still compared.
        for part in 0..4 {
            if part == 2 && !self.is_portable {
                main += &self.scenes(&mut files);
            }
            let error = self.caught_error();
            main += &format!("<#attempt>{}<#recover>{error}</#attempt>|", self.block(2));
        }
        if self.one_in(3) {
            main += &self.block(1);
        }
        (main, files)
    }

    /// What a `<#recover>` prints. FreeMarker words its errors otherwise.
    fn caught_error(&self) -> &'static str {
        if self.is_portable { "!" } else { "${.error}" }
    }

    fn block(&mut self, depth: usize) -> String {
        (0..self.random.usize(1..4))
            .map(|_| self.statement(depth))
            .collect()
    }

    pub(super) fn statement(&mut self, depth: usize) -> String {
        let form = match (self.random.u32(..10), self.routine) {
            (0..4, _) if depth > 0 => return self.compound(depth - 1),
            (4, _) if self.level > 0 => self.form(CALLS),
            (5, Some(Routine::Macro)) => self.pick(&[
                "<#nested %n>",
                "<#nested %n, %t>",
                "<#local t1 = %t>",
                "<#local n2 = %n>",
                "<#if %b><#return></#if>",
            ]),
            (5, Some(Routine::Function)) => self.pick(&[
                "<#local n1 = n1 + %n>",
                "<#if %b><#return %n></#if>",
                "<#if %b><#return %a></#if>",
            ]),
            (6, _) if self.can_break => "<#if %b><#break></#if>",
            _ => self.pick(SIMPLE),
        };
        let number = self.random.usize(..self.level.clamp(1, 2));
        let form = form
            .replace("m#", &format!("m{number}"))
            .replace("t#", &format!("t{number}"))
            .replace(" # ", &format!(" {number} "));
        self.fill(&form, EXPRESSION_DEPTH)
    }

    fn breakable(&mut self, depth: usize) -> String {
        let outer = std::mem::replace(&mut self.can_break, true);
        let block = self.block(depth);
        self.can_break = outer;
        block
    }

    fn compound(&mut self, depth: usize) -> String {
        match self.random.u32(..11) {
            0 | 1 => format!(
                "{}{}{}{}<#else>{}</#if>",
                self.fill("<#if %b>", 2),
                self.block(depth),
                self.fill("<#elseif %b>", 1),
                self.block(depth),
                self.block(depth)
            ),
            2..=4 => self.list(depth),
            5 => self.switch(depth),
            6 => format!(
                "<#attempt>{}<#recover>{}{}</#attempt>",
                self.block(depth),
                self.caught_error(),
                self.block(depth)
            ),
            7 => format!("<#assign t1>{}</#assign>", self.block(depth)),
            8 if self.level > 0 => self.call_with_content(depth),
            9 if !self.is_portable => format!("<#join '/'>{}</#join>", self.block(depth)),
            _ => {
                let (open, close) = self.pick(&[
                    ("<#compress>", "</#compress>"),
                    ("<#escape x as x?html>", "</#escape>"),
                ]);
                format!("{open}{}{close}", self.block(depth))
            }
        }
    }

    fn list(&mut self, depth: usize) -> String {
        let (items, item) =
            self.pick(&[("%N", Sort::Number), ("%T", Sort::Text), ("%R", Sort::Row)]);
        let (name, items, outer) = (
            self.pick(&["i", "j"]),
            self.fill(items, 1),
            self.loops.clone(),
        );
        self.loops.retain(|(known, _)| known != name);
        self.loops.extend([
            (name.to_owned(), item),
            (format!("{name}_index"), Sort::Number),
            (format!("{name}_has_next"), Sort::Bool),
        ]);
        let body = self.breakable(depth);
        self.loops = outer;
        format!("<#list {items} as {name}>{body}</#list>")
    }

    fn switch(&mut self, depth: usize) -> String {
        // FreeMarker evaluates the subject once for each case, so it has no side effects here.
        let (subject, cases) = self.pick(&[
            ("n1", ["1", "2", "%n"]),
            ("t1", ["'a'", "''", "'t'"]),
            ("name", ["'a'", "%t", "'zoë'"]),
        ]);
        let mut switch = format!("<#switch {subject}>");
        for case in cases {
            switch += &format!(
                "<#case {}>{}{}",
                self.fill(case, 0),
                self.breakable(depth),
                self.pick(&["<#break>", "<#break>", ""])
            );
        }
        format!("{switch}<#default>{}</#switch>", self.breakable(depth))
    }

    fn call_with_content(&mut self, depth: usize) -> String {
        let (callee, argument, outer) = (
            self.random.usize(..self.level.min(2)),
            self.fill("%n", 1),
            (self.loops.clone(), self.routine, self.can_break),
        );
        self.loops
            .extend([("p".to_owned(), Sort::Number), ("q".to_owned(), Sort::Text)]);
        // In FreeMarker, a jump out of nested content lands in the macro that was called.
        if self.is_portable {
            (self.routine, self.can_break) = (None, false);
        }
        let body = self.block(depth);
        (self.loops, self.routine, self.can_break) = outer;
        format!("<@m{callee} {argument}; p, q>{body}</@>")
    }
}
