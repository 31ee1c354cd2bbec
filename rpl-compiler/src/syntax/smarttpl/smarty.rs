//! What Smarty has and SmartTpl lacks, each with the SmartTpl way to do it.

fn hint(instead: &str) -> String {
    format!("this is Smarty's syntax, which SmartTpl lacks: {instead}")
}

/// The hint for an unknown tag, if its `word` and the `rest` of the text make it Smarty's.
pub(super) fn tag(word: &str, rest: &str) -> Option<String> {
    // `{display:none}` is CSS.
    if !rest.starts_with([' ', '\t', '\r', '\n', '}', '_', '(']) {
        return None;
    }
    Some(hint(match word.trim_start_matches('/') {
        "section" | "sectionelse" | "for" | "forelse" | "while" => {
            "write `{foreach $item in $items}`"
        }
        "include" | "extends" | "block" | "function" | "call" | "insert" | "fetch" | "config" => {
            "a template is one file, without functions, so write the text out"
        }
        "capture" | "append" => "write `{assign value to $name}`",
        "math" => "write the sum itself, as in `{$a * $b}`",
        "counter" | "cycle" => "count in a variable, as in `{$n = $n + 1}`",
        "break" | "continue" => "put the rest of the loop's body in an `{if}`",
        "strip" | "nocache" | "textformat" | "php" | "eval" | "debug" => "leave the tag out",
        "html" | "mailto" => "write the HTML itself",
        "loadprofile" | "loadsubprofile" | "loadfile" | "loadfeed" | "webversion"
        | "unsubscribe" | "linkemail" => "only Copernica's Publisher has this function",
        _ if rest.starts_with('(') => "use a modifier, as in `{$items|count}`",
        _ if has_attribute(rest) => {
            "there are no functions, only `{if}`, `{foreach}` and `{assign}`"
        }
        _ => return None,
    }))
}

/// Whether `rest` starts with a space and `name=`.
fn has_attribute(rest: &str) -> bool {
    let name = rest.trim_start_matches(' ');
    let after = name.trim_start_matches(|next: char| next.is_ascii_alphabetic());
    name.len() < rest.len() && after.len() < name.len() && after.starts_with('=')
}

/// The hint for the token `found`, if it is Smarty's. It follows the token `before` in the tag that
/// starts with `opener`, and the `rest` of the text follows it.
pub(super) fn expression(opener: &str, before: &str, found: &str, rest: &str) -> Option<String> {
    let is_word = found.starts_with(|first: char| first.is_ascii_alphabetic());
    let rest = rest.trim_start();
    let is_attribute = is_word && rest.starts_with('=') && !rest.starts_with("==");
    let is = |tag: &str| opener.eq_ignore_ascii_case(tag);
    Some(hint(match (before, found) {
        _ if is_attribute && is("{foreach") => "write `{foreach $item in $items}`",
        _ if is_attribute && is("{assign") => "write `{assign value to $name}`",
        ("{", "*") => "there are no comments, so remove it",
        ("{", "#") => "there are no configuration files, so use a variable",
        (_, "isset") => "write `{if $name}`, or `{if !$name|empty}`",
        (_, "empty") => "write `$name|empty`",
        _ if is_word && rest.starts_with('(') => "use a modifier, as in `$items|count`",
        ("-", ">") => "write `$a.b`",
        ("|", "@") => "leave out the `@`",
        (_, "@") => "take the position from `{foreach $items as $index => $item}`",
        (".", _) if found.starts_with(|first: char| first == '$' || first.is_ascii_digit()) => {
            "write `$a[0]` or `$a[$key]`"
        }
        ("==" | "!=", "=") => "write `==` or `!=`",
        ("+", "+" | "=") | ("-", "=") => "write `{$n = $n + 1}`",
        (_, "neq") => "write `ne`",
        (_, "mod") => "write `%`",
        (_, "is") => "test a remainder, as in `$n % 2 == 0`",
        (_, "nofilter") => "write `$name|raw`",
        (_, "?") => "write `{if}` and `{else}`",
        _ => return None,
    }))
}
