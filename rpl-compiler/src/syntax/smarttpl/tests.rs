use std::sync::Arc;

use crate::diagnostics::{Code, Diagnostic};
use crate::source::Source;
use crate::syntax::{Dialect, ParseOptions, parse_template};

fn errors(text: &str) -> Vec<Diagnostic> {
    let options = ParseOptions {
        dialect: Dialect::SmartTpl,
        ..ParseOptions::default()
    };
    parse_template(
        &Arc::new(Source::new("t.tpl", text)),
        (0..text.len()).into(),
        &options,
    )
    .errors
}

/// Each error as its code and the text that it underlines.
fn outline(text: &str) -> String {
    let line =
        |error: &Diagnostic| format!("{} {}", error.code.name(), &text[error.place.span.range()]);
    errors(text).iter().map(line).collect::<Vec<_>>().join("; ")
}

#[test]
fn the_extension_chooses_the_dialect() {
    assert_eq!(Dialect::of_file("mail/welcome.TPL"), Dialect::SmartTpl);
    for name in ["tpl", "a.tpl.htm", "a.tpl/b"] {
        assert_eq!(Dialect::of_file(name), Dialect::Rpl);
    }
}

#[test]
fn each_mistake_is_reported_once_at_its_place() {
    for (text, wanted) in [
        ("{}", "syntax }"),
        ("a{", "unclosed {"),
        ("{$a b {$c}", "syntax b"),
        ("{$a {$c}", "unclosed {"),
        ("p{color:red}", "unknown_directive {color"),
        ("{* note *}", "syntax *"),
        ("{$1a}{$_a}", "syntax $; syntax $"),
        ("{$a-$b}", "syntax $b"),
        ("{$a.0}", "syntax 0"),
        ("{.5}{5.}{1e3}", "syntax .; syntax .; syntax e3"),
        (
            "{9223372036854775808}{1.0e999}",
            "syntax 9223372036854775808; syntax 1.0e999",
        ),
        (r"{'a\\'}", "unclosed '"),
        ("{$a|cat:$b}", "syntax $b"),
        ("{($a)|upper}{'a'[0]}", "syntax |; syntax ["),
        ("{$a === 1}{$a mod 2}", "syntax =; syntax mod"),
        (
            "{$a.b = 1}{($a) = 1}{$a|raw = 1}",
            "syntax =; syntax =; syntax =",
        ),
        ("{assign 1 to $a.b}", "syntax ."),
        ("{if($a)}{/if}", "syntax {if"),
        ("{if}{/if}", "syntax }"),
        ("{if $a}{else if $b}{/if}", "syntax {else"),
        ("{if $a}{else}{else}{/if}", "misplaced_directive {else}"),
        ("{if $a}{/if }", "unclosed {if $a}; syntax {/if"),
        (
            "{if $a}{foreachelse}{/if}",
            "misplaced_directive {foreachelse}",
        ),
        ("{foreach $a in $b}{if $a}{/foreach}", "unclosed {if $a}"),
        ("{foreach $a in 1}{/foreach}", "syntax 1"),
        ("{foreach $a in $b + 1}{/foreach}", "syntax +"),
        ("{foreach $a.b in $c}{/foreach}", "syntax in"),
        (
            "{/foreach}{/literal}",
            "crossed_tags {/foreach}; crossed_tags {/literal}",
        ),
        ("{literal}{$a", "unclosed {literal}"),
        (" {mode=html}", "misplaced_directive {mode=html}"),
        ("{escape}{escape}", "misplaced_directive {escape}"),
    ] {
        assert_eq!(outline(text), wanted, "{text}");
    }
}

#[test]
fn what_is_too_deep_or_too_wrong_ends_the_parse() {
    let many = |part: &str| part.repeat(50_000);
    for text in [
        format!("{{{}", many("(")),
        format!("{{{}", many("!")),
        format!("{{{}", many("-")),
        format!("{{{}", many("$a[")),
        format!("{{1{}}}", many(" + 1")),
        format!("{{$a{}}}", many("|upper")),
        format!("{{$a{}}}", many(".b")),
        many("{if $a}"),
        many("{'"),
        many("{/if}"),
    ] {
        let last = errors(&text).pop().map(|error| error.code);
        assert_eq!(last, Some(Code::TooComplex), "{}", &text[..20]);
    }
    assert_eq!(
        outline(&format!("{{if $a}}{}{{/if}}", "{elseif $b}x".repeat(2_000))),
        ""
    );
}

#[test]
fn any_jumble_gives_errors_that_lie_in_the_text() {
    let pieces: Vec<&str> = "{ { } } $a $ - . | : ' \" \\ [ ] ( ) é 1 1.5 = => ! if else /if foreach /foreach in as to assign literal /literal mode= raw \n"
        .split(' ')
        .chain([" "])
        .collect();
    let mut random = fastrand::Rng::with_seed(7);
    for _ in 0..3_000 {
        let text: String = (0..random.usize(..16))
            .map(|_| pieces[random.usize(..pieces.len())])
            .collect();
        for error in errors(&text) {
            assert!(text.get(error.place.span.range()).is_some(), "{text}");
        }
    }
}
