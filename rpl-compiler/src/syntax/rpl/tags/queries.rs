//! `<#data>` and `<#content>`, with their `<#filter>` and `<#fields>`.

use std::collections::HashSet;

use rpl_runtime::services::tables::{Comparison, Directive};

use super::Builder;
use crate::diagnostics::Code;
use crate::syntax::ast::{Binary, Expr, ExprKind, Name, Query, StmtKind};
use crate::syntax::rpl::expressions::{Kind, Precedence};
use crate::syntax::rpl::outline::Piece;
use crate::syntax::rpl::report::LEVEL;

impl<'t> Builder<'t, '_> {
    pub(super) fn query(&mut self, tag_name: &'t str, directive: Directive) {
        let source = self.parser.name("a data source's alias");
        self.parser.expect_keyword("as");
        let name = self.parser.name("a loop variable");
        self.parser.depth += LEVEL;
        let [limit, single_key] = match directive {
            Directive::Data => self.options(["limit", "singlekey"]),
            Directive::Content => {
                let [limit] = self.options(["limit"]);
                [limit, None]
            }
        };
        self.parser.depth -= LEVEL;
        let is_empty = self.close_without_slash();
        let span = self.parser.whole();
        let kind = ExprKind::Rows(Box::new(Query {
            directive,
            source,
            limit,
            single_key,
            filters: Vec::new(),
            fields: Vec::new(),
        }));
        let items = self.parser.if_sound(Expr { kind, span });
        self.open_loop(tag_name, items, name, is_empty);
    }

    pub(super) fn filter(&mut self) {
        let is_content = self.blocks.innermost_name() == Some("content");
        let mut filters = Vec::new();
        loop {
            let column = self.parser.word("a column's alias");
            let comparison = self.comparison(is_content);
            let value = self.parser.value_from(Precedence::Range);
            filters.push((column, comparison, value));
            if self.parser.at(Kind::Operator(Binary::Or)) {
                self.refuse_in_filter("in `<#data>`, a sequence matches any of its values");
            }
            let is_joined = self.parser.eat(Kind::Operator(Binary::And));
            if !is_joined && (is_content || !self.parser.at_word()) {
                break;
            }
        }
        self.clause("filter", &["data", "content"], |query| {
            let is_first = query.filters.is_empty();
            query.filters.extend(filters);
            is_first
        });
    }

    fn comparison(&mut self, is_content: bool) -> Comparison {
        let comparison = match self.parser.token.kind {
            Kind::Operator(Binary::Less) => Comparison::Less,
            Kind::Operator(Binary::LessOrEqual) => Comparison::LessOrEqual,
            Kind::Operator(Binary::Greater) => Comparison::Greater,
            Kind::Operator(Binary::GreaterOrEqual) => Comparison::GreaterOrEqual,
            Kind::Equals | Kind::Operator(Binary::Equal) => Comparison::Equal,
            Kind::Operator(Binary::NotEqual) => {
                self.refuse_in_filter("leave the rows out with an `<#if>` in the body");
                Comparison::Equal
            }
            _ => {
                let all = "`=`, `lt`, `lte`, `gt` or `gte`";
                self.parser.expected(if is_content { all } else { "`=`" });
                Comparison::Equal
            }
        };
        if comparison != Comparison::Equal && self.blocks.innermost_name() == Some("data") {
            self.refuse_in_filter("`<#data>` compares with `=` only; `<#content>` can do this");
        }
        self.parser.advance();
        comparison
    }

    fn refuse_in_filter(&mut self, hint: &str) {
        let parser = &mut self.parser;
        let message = format!("this filter cannot use `{}`", parser.written());
        parser.fail(
            parser
                .report
                .error(Code::Syntax, parser.span(), message, hint),
        );
    }

    pub(super) fn fields(&mut self) {
        let mut fields: Vec<Name> = vec![self.parser.word("a column's alias")];
        while self.parser.eat(Kind::Comma) || self.parser.at_word() {
            fields.push(self.parser.word("a column's alias"));
        }
        let mut seen = HashSet::new();
        fields.retain(|field| seen.insert(field.text.clone()));
        self.clause("fields", &["data"], |query| {
            std::mem::replace(&mut query.fields, fields).is_empty()
        });
    }

    /// Ends a clause's tag and hands its content to the query. `add` tells whether it is the first.
    fn clause(&mut self, name: &str, owners: &[&str], add: impl FnOnce(&mut Query) -> bool) {
        self.parser.close();
        match self.blocks.innermost_name() {
            Some(owner) if owners.contains(&owner) => {}
            Some("content") => {
                let message = "`<#content>` takes no `<#fields>`";
                return self.misplaced(message, "remove it: the rows have every column");
            }
            _ => return self.orphan(name, "data"),
        }
        if let Piece::Directive(kind) = self.outline.piece_mut(self.blocks.parent())
            && let StmtKind::List { items, .. } = &mut **kind
            && let ExprKind::Rows(query) = &mut items.kind
        {
            if self.parser.has_failed() {
                items.kind = ExprKind::Invalid;
            } else if !add(query) {
                let message = format!("this query already has a `<#{name}>`");
                self.misplaced(&message, "merge the two tags");
            }
        }
        self.leaf(Piece::Clause);
    }
}
