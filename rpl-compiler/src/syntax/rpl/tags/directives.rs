//! The start tags of directives.

use rpl_runtime::services::tables::Directive;
use rpl_runtime::settings::Setting;

use super::blocks::Open;
use super::{Builder, scanner};
use crate::diagnostics::{Code, Diagnostic, suggest};
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind, Include, Name, Scope, StmtKind};
use crate::syntax::rpl::expressions::{Kind, intrinsic};
use crate::syntax::rpl::freemarker;
use crate::syntax::rpl::outline::Piece;
use crate::syntax::rpl::report::excerpt;

/// The directives that may have an end tag.
pub(super) const WITH_CONTENT: &str = "assign attempt comment compress content data escape foreach \
    function global if join list local macro noescape noparse switch";
/// The others.
pub(super) const WITHOUT_CONTENT: &str = "break case default else elseif fail fallback fields \
    filter flush import include lt nested nt recover recurse return rpl rt setting skip t visit";

fn directive_names() -> impl Iterator<Item = &'static str> {
    WITH_CONTENT.split(' ').chain(WITHOUT_CONTENT.split(' '))
}

/// The directive that an unknown name was meant to be.
pub(super) fn meant(name: &str) -> Option<&'static str> {
    match name {
        "elsif" | "elif" => Some("elseif"),
        "fi" => Some("if"),
        "for" | "each" | "forEach" => Some("list"),
        "set" | "var" => Some("assign"),
        _ => suggest::closest(name, directive_names()),
    }
}

impl<'t> Builder<'t, '_> {
    pub(super) fn start_tag(&mut self, name: &'t str) {
        self.require_space(name);
        match name {
            "if" => self.if_tag(),
            "elseif" | "case" => {
                let value = self.parser.value();
                self.close_arm_tag(name);
                self.arm(name, Some(self.parser.if_sound(value)));
            }
            "else" | "default" | "recover" => self.bare_arm(name),
            "assign" => self.assignment(name, Scope::Current),
            "global" => self.assignment(name, Scope::Global),
            "local" => self.assignment(name, Scope::Local),
            "list" => self.list(),
            "foreach" => self.foreach(),
            "data" => self.query(name, Directive::Data),
            "content" => self.query(name, Directive::Content),
            "filter" => self.filter(),
            "fields" => self.fields(),
            "break" => self.break_tag(),
            "macro" | "function" => self.definition(name),
            "return" => self.return_tag(),
            "nested" => {
                let values = self.parser.values();
                self.macro_statement(name, StmtKind::Nested(values));
            }
            "fallback" => self.macro_statement(name, StmtKind::Fallback),
            "switch" | "attempt" | "compress" | "join" => self.plain_block(name),
            "escape" | "noescape" => self.escape(name),
            "noparse" | "comment" => self.unparsed(name),
            "include" => self.include(),
            "import" => self.import(),
            "setting" => self.setting(),
            "visit" | "recurse" => self.traversal(name),
            "skip" | "fail" => self.stop(name),
            "t" | "lt" | "rt" | "nt" => {
                self.parser.close();
                let (left, right) = (matches!(name, "t" | "lt"), matches!(name, "t" | "rt"));
                self.leaf(Piece::Trim { left, right });
            }
            "flush" => {
                self.parser.close();
                self.leaf(Piece::Statements(Vec::new()));
            }
            "rpl" => {
                self.parser.abandon();
                self.parser.close();
                let message = "`<#rpl>` is not the first thing in the template";
                self.misplaced(message, "move it to the top, above any comment");
            }
            _ => self.unknown_start_tag(name),
        }
    }

    /// `<#if(x)>` is not a tag that Responsys knows.
    fn require_space(&mut self, name: &str) {
        let opener = self.parser.whole();
        let is_known = || directive_names().any(|known| known == name);
        let next = self.text.as_bytes().get(opener.end);
        if !next.is_none_or(u8::is_ascii_whitespace) && self.parser.at_expression() && is_known() {
            let message = format!("`<#{name}` must be followed by white space");
            self.parser
                .object(Code::Syntax, opener, message, "add a space");
        }
    }

    /// Ends a tag that cannot end with `/>`. Tells whether it does all the same.
    pub(super) fn close_without_slash(&mut self) -> bool {
        let is_empty = self.parser.close();
        if is_empty {
            let message = "this tag cannot end with `/>`";
            let (tag, hint) = (self.parser.whole(), "remove the `/`");
            self.parser.object(Code::Syntax, tag, message, hint);
        }
        is_empty
    }

    pub(super) fn last_optional_value(&mut self) -> Option<Expr> {
        let value = self.parser.optional_value();
        self.parser.close();
        value.map(|value| self.parser.if_sound(value))
    }

    fn if_tag(&mut self) {
        let condition = self.parser.value();
        let is_empty = self.close_without_slash();
        let (branches, otherwise) = (Vec::new(), Vec::new());
        let piece = Piece::directive(StmtKind::If {
            branches,
            otherwise,
        });
        self.open("if", piece).may_stay_open = is_empty;
        self.arm("elseif", Some(self.parser.if_sound(condition)));
    }

    fn bare_arm(&mut self, name: &'t str) {
        if name == "else" && self.parser.written() == "if" {
            let span = self.parser.advance();
            let message = "`<#else>` takes no condition";
            self.parser
                .object(Code::Syntax, span, message, "write `<#elseif ...>`");
            return self.start_tag("elseif");
        }
        self.close_arm_tag(name);
        self.arm(name, None);
    }

    fn close_arm_tag(&mut self, name: &str) {
        if name.starts_with("else") {
            self.parser.close();
        } else {
            self.close_without_slash();
        }
    }

    fn list(&mut self) {
        let items = self.parser.value();
        let has_items = self.parser.at(Kind::Angle) && self.parser.rest().contains("<#items");
        if has_items {
            let instead = freemarker::directive("items").unwrap_or_default();
            self.parser
                .fail_as_freemarker("`<#list>` with `<#items>`", instead);
        }
        self.parser.expect_keyword("as");
        let name = self.parser.name("a loop variable");
        if self.parser.at(Kind::Comma) {
            let instead = "write `<#list hash?keys as key>`, and read `hash[key]`";
            self.parser
                .fail_as_freemarker("listing keys with their values", instead);
        }
        let is_empty = self.close_without_slash();
        self.open_loop("list", self.parser.if_sound(items), name, is_empty)
            .meant = has_items.then_some("items");
    }

    /// `<#foreach item in items>`, an old spelling of `<#list>`.
    fn foreach(&mut self) {
        let name = self.parser.name("a loop variable");
        self.parser.expect_keyword("in");
        let items = self.parser.value();
        let is_empty = self.close_without_slash();
        self.open_loop("foreach", self.parser.if_sound(items), name, is_empty);
    }

    pub(super) fn open_loop(
        &mut self,
        tag: &'t str,
        items: Expr,
        name: Name,
        is_empty: bool,
    ) -> &mut Open<'t> {
        let body = Vec::new();
        let piece = Piece::directive(StmtKind::List { items, name, body });
        let block = self.open(tag, piece);
        block.may_stay_open = is_empty;
        block
    }

    fn break_tag(&mut self) {
        const BREAKABLE: [&str; 5] = ["list", "switch", "data", "content", "foreach"];
        self.parser.close();
        if self
            .blocks
            .within_routine()
            .any(|it| BREAKABLE.contains(&it.name))
        {
            self.statement(StmtKind::Break);
        } else if !self.is_inside(&BREAKABLE) {
            let message = "`<#break>` stands outside any loop or `<#switch>`";
            self.misplaced(
                message,
                "`<#return>` leaves a macro; `<#skip>` drops the recipient",
            );
        }
    }

    fn plain_block(&mut self, name: &'t str) {
        let body = Vec::new();
        let kind = match name {
            "switch" => StmtKind::Switch {
                subject: self.parser.value(),
                cases: Vec::new(),
            },
            "join" => StmtKind::Join {
                separator: self.parser.optional_value(),
                body,
            },
            "attempt" => StmtKind::Attempt {
                body,
                recover: Vec::new(),
            },
            _ => StmtKind::Compress(body),
        };
        let is_empty = self.close_without_slash();
        self.open(name, Piece::directive(kind)).may_stay_open = is_empty;
    }

    fn escape(&mut self, name: &'t str) {
        let rule = (name == "escape").then(|| {
            let placeholder = self.parser.name("a placeholder's name");
            self.parser.expect_keyword("as");
            (placeholder.text, self.parser.value())
        });
        let is_empty = self.close_without_slash();
        self.open(name, Piece::Group).may_stay_open = is_empty;
        match rule {
            Some((placeholder, expression)) => self.escapes.push(placeholder, expression),
            None => self.escapes.undo_one(),
        }
    }

    /// `<#noparse>`, and `<#comment>`, an old spelling of a comment.
    fn unparsed(&mut self, name: &str) {
        self.close_without_slash();
        let tag = self.parser.whole();
        let Some(end_tag) = scanner::end_tag(self.text, tag.end, name) else {
            self.offset = self.text.len();
            self.blocks.excuse_all();
            let (message, hint) = (
                format!("`<#{name}>` is never closed"),
                format!("add `</#{name}>`"),
            );
            return self.mistake(Code::Unclosed, tag, message, &hint);
        };
        let piece = match name {
            "noparse" => Piece::Text(self.text[tag.end..end_tag.start].to_owned()),
            _ => Piece::Comment,
        };
        self.offset = end_tag.end;
        self.add(piece, tag.to(end_tag.into()));
    }

    fn include(&mut self) {
        let path = self.parser.value();
        self.parser.eat(Kind::Semicolon);
        let [parse, encoding, cleanup, cleanup_mode] =
            self.options(["parse", "encoding", "cleanup", "cleanupmode"]);
        self.parser.close();
        let inherited = self.header.encoding.as_ref();
        let inherited = inherited.filter(|name| !name.eq_ignore_ascii_case("UTF-8"));
        let encoding = encoding.or_else(|| {
            let (kind, span) = (ExprKind::Text(inherited?.clone()), path.span);
            Some(Expr { kind, span })
        });
        self.statement(StmtKind::Include(Box::new(Include {
            path: self.parser.if_sound(path),
            parse,
            encoding,
            cleanup,
            cleanup_mode,
        })));
    }

    fn import(&mut self) {
        let path = self.parser.value();
        self.parser.expect_keyword("as");
        let name = self.parser.name("a name for the namespace");
        self.parser.close();
        let path = self.parser.if_sound(path);
        self.statement(StmtKind::Import { path, name });
    }

    fn setting(&mut self) {
        let name = self.parser.name("a setting's name");
        let setting = Setting::named(&name.text);
        if setting.is_none() {
            self.unknown_option("setting", &name, Setting::ALL.map(|known| known.name));
        }
        self.parser.expect(Kind::Equals, "`=`");
        let value = self.parser.last_value();
        if let Some(setting) = setting {
            self.statement(StmtKind::Setting { setting, value });
        }
    }

    fn traversal(&mut self, name: &str) {
        let node = (name == "visit" || self.parser.at_expression()).then(|| self.parser.value());
        let has_handlers = self.parser.eat_keyword("using");
        let using = has_handlers.then(|| self.parser.value());
        self.parser.close();
        self.statement(match node {
            Some(node) if name == "visit" => StmtKind::Visit { node, using },
            node => StmtKind::Recurse { node, using },
        });
    }

    /// `<#skip>` and `<#fail>`.
    fn stop(&mut self, name: &str) {
        let opener = self.parser.whole();
        let reason = self.last_optional_value();
        self.statement(StmtKind::Perform(Expr {
            kind: intrinsic(name, opener, reason.into_iter().collect()),
            span: self.parser.whole(),
        }));
    }

    fn unknown_start_tag(&mut self, name: &'t str) {
        let error = self.unknown_directive(name, self.parser.whole());
        let is_freemarker = error.code == Code::FreeMarkerOnly;
        if name == "items" && self.blocks.find(name).is_some() {
            // Its `<#list>` has the error.
            self.parser.abandon();
        }
        self.parser.fail(error);
        self.parser.close();
        if let Some(position) = name
            .strip_prefix("end")
            .and_then(|ended| self.blocks.find(ended))
        {
            return self.close(position, self.parser.whole());
        }
        let meant = meant(name).filter(|_| !is_freemarker || name.contains(char::is_uppercase));
        self.open_stand_in(name, meant.unwrap_or(name));
    }

    pub(super) fn unknown_directive(&self, name: &str, span: Span) -> Diagnostic {
        let report = &*self.parser.report;
        let escaping = freemarker::other_escaping(name, &self.text[span.end..]);
        if let Some(instead) = escaping.or(freemarker::directive(name)) {
            return freemarker::only(report, span, &format!("`<#{name}>`"), instead);
        }
        let message = format!("unknown directive `{}`", excerpt(name));
        let hint = match (name.strip_prefix("end"), meant(name)) {
            (Some(ended), _) if WITH_CONTENT.split(' ').any(|it| it == ended) => {
                format!("write `</#{ended}>`")
            }
            (_, Some(meant)) => format!("did you mean `{meant}`?"),
            _ => format!("a macro is called with `<@{}>`", excerpt(name)),
        };
        report.error(Code::UnknownDirective, span, message, hint)
    }
}
