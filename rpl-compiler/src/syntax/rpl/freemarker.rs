//! What FreeMarker has and RPL lacks, each with the RPL way to do it.

use super::report::{Report, excerpt};
use crate::diagnostics::{Code, Diagnostic, suggest};
use crate::source::Span;
use crate::syntax::ast::Name;

/// The most names that a hint lists.
const MOST_LISTED: usize = 30;

/// The error for using `feature`.
pub(super) fn only(report: &Report, span: Span, feature: &str, instead: &str) -> Diagnostic {
    let message = format!("{feature} is a FreeMarker feature that RPL lacks");
    report.error(Code::FreeMarkerOnly, span, message, instead)
}

/// The RPL name that `written` is the camel-case spelling of.
fn camel_case_of<'n>(written: &str, names: impl IntoIterator<Item = &'n str>) -> Option<&'n str> {
    let mut snake_case = String::new();
    for character in written.chars() {
        if character.is_ascii_uppercase() {
            snake_case.push('_');
        }
        snake_case.push(character.to_ascii_lowercase());
    }
    names.into_iter().find(|name| *name == snake_case)
}

/// What to write for a FreeMarker directive.
pub(super) fn directive(name: &str) -> Option<&'static str> {
    Some(match name {
        "ftl" => "write `<#rpl>`",
        "stop" => "`<#skip>` drops this recipient, and `<#fail>` stops the launch",
        "sep" => "write `<#if item_has_next>...</#if>`, with the loop variable's name",
        "items" => "write `<#if items?has_content>` around a plain `<#list items as item>`",
        "continue" => "put the rest of the loop's body in an `<#if>`",
        "on" => "write `<#case>`, and end it with `<#break>`",
        "call" | "transform" => "write `<@name ...>`",
        "outputformat" | "outputFormat" | "autoesc" | "autoEsc" => {
            "write `<#escape x as x?html>`, or set the `escape = html` option"
        }
        "noautoesc" | "noAutoEsc" | "noEscape" => "write `<#noescape>`",
        "elseIf" => "write `<#elseif>`",
        "noParse" => "write `<#noparse>`",
        "forEach" => "write `<#list items as item>`",
        _ => return None,
    })
}

/// What to write instead of choosing an output format or automatic escaping, if the choice that
/// `rest` starts with is not to escape HTML. `name` is the option or the directive.
pub(super) fn other_escaping(name: &str, rest: &str) -> Option<&'static str> {
    let is_choice = matches!(
        name,
        "output_format" | "outputformat" | "outputFormat" | "auto_esc"
    );
    let value = rest.trim_start_matches([' ', '=', '"', '\'']);
    let value = value
        .split(|next: char| !next.is_ascii_alphabetic())
        .next()?;
    Some(match &*value.to_ascii_lowercase() {
        _ if !is_choice => return None,
        "plaintext" | "undefined" | "javascript" | "json" | "css" | "false" => {
            "leave it out: RPL prints text as it is, unless it is told otherwise"
        }
        "xml" => "put the text in `<#escape x as x?xml>`",
        "rtf" => "put the text in `<#escape x as x?rtf>`",
        _ => return None,
    })
}

/// What to write for a FreeMarker built-in.
pub(super) fn builtin(name: &str) -> Option<&'static str> {
    Some(match name {
        "then" => "write `condition?string(a, b)` for text, or use `<#if>`",
        "switch" => "use `<#switch>`, or look the value up in a hash",
        "index" => "write `item_index`, with the loop variable's name",
        "counter" => "write `item_index + 1`, with the loop variable's name",
        "has_next" => "write `item_has_next`, with the loop variable's name",
        "is_first" => "write `item_index == 0`, with the loop variable's name",
        "is_last" => "write `!item_has_next`, with the loop variable's name",
        "is_even_item" | "is_odd_item" | "item_parity" | "item_parity_cap" | "item_cycle" => {
            "work it out from `item_index % 2`, with the loop variable's name"
        }
        "keep_before" | "keep_after" => "use `?index_of` and `?substring`, or `?split`",
        "keep_before_last" | "keep_after_last" => "use `?last_index_of` and `?substring`",
        "remove_beginning" | "ensure_starts_with" => "test with `?starts_with` in an `<#if>`",
        "remove_ending" | "ensure_ends_with" => "test with `?ends_with` in an `<#if>`",
        "truncate" | "truncate_c" | "truncate_w" | "truncate_m" | "truncate_c_m"
        | "truncate_w_m" => "test `?length`, then use `?substring`",
        "c_lower_case" => "write `?lower_case`",
        "c_upper_case" => "write `?upper_case`",
        "cn" => "write `?c`",
        "url_path" => "write `?url?replace('%2F', '/')`",
        "esc" => "write `?html`",
        "no_esc" | "markup_string" => "put the interpolation in `<#noescape>`",
        "eval_json" => "write `parsejson(text)`",
        "blank_to_null" | "empty_to_null" | "trim_to_null" => "test with `?has_content`",
        "abs" => "write `max(x, -x)`",
        "min" => "write `min(numbers)`",
        "max" => "write `max(numbers)`",
        "byte" | "short" => "write `?int`",
        "float" | "double" | "is_nan" | "is_infinite" => "leave it out: numbers are exact decimals",
        "lower_abc" | "upper_abc" => "index a string of letters: `'abc'[n - 1]`",
        "filter" | "map" | "take_while" | "drop_while" | "sequence" => {
            "build the sequence in a `<#list>`"
        }
        "date_if_unknown" | "time_if_unknown" | "datetime_if_unknown" => {
            "write `?date`, `?time` or `?datetime`"
        }
        "is_date_like" | "is_date_only" | "is_time" | "is_datetime" | "is_unknown_date_like" => {
            "write `?is_date`"
        }
        "is_enumerable" | "is_indexable" | "is_collection" | "is_collection_ex" => {
            "write `?is_sequence`"
        }
        "is_macro" | "is_transform" | "is_method" => "`?is_directive` tests for a macro",
        "next_sibling" | "previous_sibling" => "use XPath: `node['following-sibling::*[1]']`",
        "with_args" | "with_args_last" => "write a macro or function that passes the arguments",
        "absolute_template_name" => "write the path from `/contentlibrary/`",
        "namespace" => "use the name that `<#import>` gave the namespace",
        "new" | "api" | "has_api" | "is_markup_output" => "leave it out: there are no Java objects",
        _ => return None,
    })
}

/// What to write for a FreeMarker special variable.
pub(super) fn special(name: &str) -> Option<&'static str> {
    Some(match name {
        "current_template_name" | "main_template_name" | "caller_template_name" => {
            "write `.template_name`"
        }
        "current_node" => "write `.node`",
        "locale_object" => "write `.locale`",
        "get_optional_template" => "test with `exists(path)`, then `<#include>`",
        "args" => "declare a last parameter `name...`",
        "pass" => "call an empty macro",
        "time_zone" | "output_format" | "auto_esc" | "incompatible_improvements" => {
            "keep the value in a variable of your own"
        }
        _ => return None,
    })
}

/// What to write for a FreeMarker setting, or an option of one of its directives.
pub(super) fn option(name: &str) -> Option<&'static str> {
    Some(match name {
        "ignore_missing" => "test with `exists(path)`, or put the include in `<#attempt>`",
        "output_format" | "auto_esc" => "set the `escape = html` option",
        "output_encoding" => "leave it out: messages are UTF-8",
        "sql_date_and_time_time_zone" => "set `time_zone`",
        "classic_compatible" | "strict_syntax" | "c_format" => "leave it out",
        _ => return None,
    })
}

/// The error for a name that is none of `known`. `instead` knows FreeMarker's names of its kind.
pub(super) fn unknown<'n>(
    report: &Report,
    code: Code,
    kind: &str,
    written: &Name,
    known: impl IntoIterator<Item = &'n str>,
    instead: fn(&str) -> Option<&'static str>,
) -> Diagnostic {
    let (name, span) = (written.text.as_str(), written.span);
    let known: Vec<_> = known.into_iter().collect();
    if let Some(instead) = instead(name) {
        only(report, span, &format!("the {kind} `{name}`"), instead)
    } else if let Some(meant) = camel_case_of(name, known.iter().copied()) {
        let feature = format!("the camel-case name `{name}`");
        only(report, span, &feature, &format!("write `{meant}`"))
    } else {
        let message = format!("unknown {kind} `{}`", excerpt(name));
        let hint = match suggest::closest(name, known.iter().copied()) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None if known.len() <= MOST_LISTED => {
                format!("the {kind}s are `{}`", known.join("`, `"))
            }
            None => format!(
                "the reference lists every {kind}; a function of your own is called as `name(value)`"
            ),
        };
        report.error(code, span, message, hint)
    }
}
