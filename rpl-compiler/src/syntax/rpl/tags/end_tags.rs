//! End tags, and what to say when they do not match the start tags.

use super::Builder;
use super::blocks::Open;
use super::directives::{WITH_CONTENT, WITHOUT_CONTENT, meant};
use crate::diagnostics::{Code, Diagnostic, Label};
use crate::source::Span;
use crate::syntax::rpl::freemarker;
use crate::syntax::rpl::report::excerpt;

impl<'t> Builder<'t, '_> {
    pub(super) fn end_tag(&mut self, written: &'t str) {
        let opener = self.parser.whole();
        self.close_without_slash();
        let tag = self.parser.whole();
        // `</#recover>` is an old spelling.
        let name = if written == "recover" {
            "attempt"
        } else {
            written
        };
        if let Some(position) = self.blocks.find(name) {
            self.close(position, tag);
        } else if WITH_CONTENT.split(' ').any(|known| known == name) {
            self.stray_end_tag(name, tag);
        } else if WITHOUT_CONTENT.split(' ').any(|known| known == name) {
            let message = format!("`<#{name}>` has no end tag");
            self.mistake(Code::CrossedTags, tag, message, "remove this");
        } else {
            let error = self.unknown_directive(name, opener);
            self.parser.report.add(error);
            if let Some(position) = meant(name).and_then(|meant| self.blocks.find(meant)) {
                self.close(position, tag);
            }
        }
    }

    /// `</@callee>`, or with an empty name `</@>`.
    pub(super) fn end_call(&mut self, callee: &str, tag: Span) {
        let matches =
            |block: &Open<'_>| block.name == "@" && (callee.is_empty() || block.callee == callee);
        if let Some(position) = self.blocks.open.iter().rposition(matches) {
            return self.close(position, tag);
        }
        let Some(position) = self.blocks.find("@") else {
            return self.stray_end_tag("@", tag);
        };
        let block = &self.blocks.open[position];
        if !block.may_stay_open {
            let report = &mut *self.parser.report;
            let message = format!("`</@{}>` does not match its start tag", excerpt(callee));
            let error = report
                .error(
                    Code::CrossedTags,
                    tag,
                    message,
                    "write the same name, or `</@>`, which ends any call",
                )
                .with_related(block.tag, "the start tag");
            report.add(error);
        }
        self.close(position, tag);
    }

    fn stray_end_tag(&mut self, name: &str, tag: Span) {
        let written = excerpt(&self.text[tag.range()]);
        let report = &mut *self.parser.report;
        let unclosed = &mut self.blocks.unclosed;
        if let Some(position) = unclosed.iter().rposition(|(open, _)| *open == name) {
            // The end tag that was missed has turned up: the two directives overlap.
            if let Some(error) = report.errors.get_mut(unclosed.remove(position).1) {
                error.code = Code::CrossedTags;
                error.message = error
                    .message
                    .replace("is never closed", "is closed too late");
                error.hint = "close the inner directive first".to_owned();
                let label = Label::new(&error.place.source, tag, "its end tag is here");
                error.related.push(label);
            }
            return;
        }
        let message = format!("`{written}` closes nothing");
        let mut error = report.error(
            Code::CrossedTags,
            tag,
            message,
            "remove it, or add its start tag",
        );
        if let Some(block) = self.blocks.open.last_mut().filter(|it| !it.may_stay_open) {
            error = error.with_related(block.tag, "this is the innermost open directive");
            // It may be that directive's end tag with the wrong name.
            block.may_stay_open = true;
        }
        report.add(error);
    }

    pub(super) fn close_all(&mut self) {
        self.unwind(0, Span::from(self.text.len()..self.text.len()));
    }

    /// Closes all but the outermost `kept` directives, because `cause` shows that they are over.
    pub(super) fn unwind(&mut self, kept: usize, cause: Span) {
        while self.blocks.open.len() > kept
            && let Some(block) = self.pop(cause)
        {
            if !block.may_stay_open && !self.parser.report.has_given_up() {
                let error = self.unclosed(&block, cause);
                let index = self.parser.report.errors.len();
                self.blocks.unclosed.push((block.name, index));
                self.parser.report.add(error);
            }
        }
    }

    fn unclosed(&self, block: &Open<'_>, cause: Span) -> Diagnostic {
        let report = &*self.parser.report;
        let (start, end) = match block.name {
            "@" => ("<@", excerpt(block.callee)),
            name => ("<#", name.to_owned()),
        };
        let end_tag = format!("</{}{end}>", &start[1..]);
        if let Some(lookalike) = self.lookalike(&end, block.tag.end..cause.start) {
            let message = format!("`{}` is not an end tag", &self.text[lookalike.range()]);
            return report
                .error(
                    Code::Unclosed,
                    lookalike,
                    message,
                    format!("write `{end_tag}`"),
                )
                .with_related(block.tag, "so this is never closed");
        }
        let hint = match block.name {
            "@" => format!("add `{end_tag}`, or end the tag with `/>` if it has no content"),
            "assign" | "global" | "local" => format!("add `{end_tag}`, or write `name = value`"),
            _ => format!("add `{end_tag}`"),
        };
        let place = block.suspect.unwrap_or(block.tag);
        let message = format!("`{start}{end}>` is never closed");
        let mut error = report.error(Code::Unclosed, place, message, hint);
        if block.suspect.is_some() {
            error =
                error.with_related(block.tag, "by the indentation, it takes this one's end tag");
        }
        let words = match cause.range().is_empty() {
            true => "the template ends here",
            false => "it has to end before this",
        };
        error.with_related(cause, words)
    }

    /// Something in `range` that was probably meant to end `name`, and has no error yet.
    fn lookalike(&self, name: &str, range: std::ops::Range<usize>) -> Option<Span> {
        let text = self.text.get(range.clone())?;
        let errors = &self.parser.report.errors;
        [
            format!("</{name}>"),
            format!("<#/{name}>"),
            format!("</ #{name}>"),
        ]
        .iter()
        .find_map(|written| {
            memchr::memmem::find_iter(text.as_bytes(), written)
                .map(|at| Span::from(range.start + at..range.start + at + written.len()))
                .find(|span| errors.iter().all(|error| error.place.span != *span))
        })
    }

    /// The white space that the line of `tag` starts with.
    pub(super) fn indentation(&self, tag: Span) -> usize {
        const DEEPEST: usize = 200;
        let line = self.text[self.outline.line_start(tag.start)..].bytes();
        let is_indentation = |byte: &u8| matches!(byte, b' ' | b'\t');
        line.take(DEEPEST).take_while(is_indentation).count()
    }

    /// If one of several nested `<#if>`s lacks its end tag, the outermost is left open. This notes
    /// which is really to blame, in case it comes to that.
    pub(super) fn compare_indentation(&mut self, block: &Open<'t>, end_tag: Span) {
        let Some(outer) = self.blocks.find(block.name) else {
            return;
        };
        let indentation = self.indentation(end_tag);
        if indentation != self.indentation(block.tag)
            && indentation == self.indentation(self.blocks.open[outer].tag)
        {
            self.blocks.open[outer].suspect = block.suspect.or(Some(block.tag));
        }
    }

    /// Whether the `<#else>` just read is FreeMarker's for an empty list. If so, it is reported.
    pub(super) fn is_else_of_list(&mut self) -> bool {
        let innermost = self
            .blocks
            .open
            .iter()
            .rfind(|it| it.meant.is_none() || it.name == "list");
        if innermost.is_none_or(|block| block.name != "list")
            || self
                .blocks
                .open
                .last()
                .is_some_and(|it| it.answers_to("if"))
        {
            return false;
        }
        let rest = &self.text[self.parser.offset()..];
        let Some((body, _)) = rest.split_once("</#list") else {
            return false;
        };
        if body.matches("</#if").count() > body.matches("<#if").count() {
            return false;
        }
        let (feature, instead) = (
            "`<#else>` in a `<#list>`",
            "put the list in `<#if items?has_content>...<#else>...</#if>`",
        );
        let error = freemarker::only(self.parser.report, self.parser.whole(), feature, instead);
        self.parser.report.add(error);
        true
    }

    /// Routines cannot nest, so one that is open where another starts is a mistake.
    pub(super) fn leave_outer_routine(&mut self, directive: &str) {
        let Some(outer) = self.blocks.routine() else {
            return;
        };
        let (name, outer_tag, tag) = (outer.name, outer.tag, self.parser.whole());
        let rest = &self.text[tag.end..];
        let count = |start: &str| rest.matches(&format!("{start}{name}")).count();
        if count("</#") <= count("<#") + usize::from(name == directive) {
            let position = self.blocks.find(name).unwrap_or_default();
            return self.unwind(position, tag);
        }
        let report = &mut *self.parser.report;
        let message = format!("a {directive} cannot be defined inside a {name}");
        let error = report
            .error(
                Code::MisplacedDirective,
                tag,
                message,
                "move it out: it can be called from anywhere in the file",
            )
            .with_related(outer_tag, "this is still open");
        report.add(error);
    }
}
