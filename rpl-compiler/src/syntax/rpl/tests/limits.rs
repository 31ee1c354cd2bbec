use super::{parse, parse_with};
use crate::diagnostics::Code;
use crate::syntax::ParseOptions;
use crate::syntax::ast::{Block, StmtKind};

/// Templates that nest `count` levels deep, each in its own way.
fn nests(count: usize) -> Vec<String> {
    let nest = |open: &str, close: &str| format!("{}x{}", open.repeat(count), close.repeat(count));
    let expressions = [
        ("(", ")"),
        ("[", "]"),
        ("{'a':", "}"),
        ("f(", ")"),
        ("a[", "]"),
        ("a?string(", ")"),
        ("a!", ""),
        ("!", ""),
    ];
    let directives = [("<#if a>", "</#if>"), ("<@m>", "</@m>")];
    let expressions = expressions.map(|(open, close)| format!("<#assign v={}>", nest(open, close)));
    let directives = directives.map(|(open, close)| nest(open, close));
    expressions.into_iter().chain(directives).collect()
}

fn chains(count: usize) -> [String; 4] {
    ["+a", "?trim", ".a", "??"].map(|link| format!("${{x{}}}", link.repeat(count)))
}

fn on_stack(size: usize, test: impl FnOnce() + Send + 'static) {
    let thread = std::thread::Builder::new().stack_size(size).spawn(test);
    thread.unwrap().join().unwrap();
}

#[track_caller]
fn assert_too_complex(text: &str, options: &ParseOptions, words: &str) {
    let errors = parse_with(text, options).errors;
    let errors: Vec<_> = errors.iter().map(|it| (it.code, &it.message)).collect();
    assert!(
        matches!(errors[..], [(Code::TooComplex, message)] if message.contains(words)),
        "{}: {errors:?}",
        &text[..30]
    );
}

#[test]
fn the_default_nesting_fits_a_small_stack() {
    on_stack(512 << 10, || {
        let nesting = ParseOptions::default().nesting;
        for text in nests(nesting).into_iter().chain(chains(nesting * 4 - 3)) {
            assert!(parse(&text).errors.is_empty(), "{}", &text[..30]);
        }
    });
}

#[test]
fn more_nesting_is_one_error() {
    on_stack(2 << 20, || {
        let options = ParseOptions::default();
        let limit = options.nesting;
        let texts = [limit + 1, 200_000].into_iter().flat_map(nests);
        for text in texts.chain([limit * 4 + 1, 200_000].into_iter().flat_map(chains)) {
            assert_too_complex(&text, &options, "`nesting`");
        }
    });
}

#[test]
fn the_stack_is_bounded_whatever_the_nesting() {
    on_stack(256 << 10, || {
        let options = ParseOptions {
            nesting: usize::MAX,
            stack_size: 128 << 10,
            ..ParseOptions::default()
        };
        for text in nests(20_000).into_iter().chain(chains(20_000)) {
            assert_too_complex(&text, &options, "`stack_size`");
        }
    });
}

#[test]
fn escapes_count_towards_the_limits() {
    let nested = |escape: &str, count| {
        let start = format!("<#escape x as {escape}>").repeat(count);
        format!("{start}${{a}}{}", "</#escape>".repeat(count))
    };
    let options = ParseOptions::default();
    assert_too_complex(&nested("x + x", 64), &options, "too large");
    assert_too_complex(&nested("f(g(h(x)))", 64), &options, "`nesting`");
}

#[test]
fn errors_are_capped() {
    let errors = parse(&"<#if \"${ <#-- ".repeat(20_000)).errors;
    assert_eq!(errors.len(), 101);
    assert_eq!(errors[100].code, Code::TooComplex);
}

#[test]
fn long_templates_are_ordinary() {
    let branches = "<#elseif a == 1>x".repeat(1_500);
    let line = "<#if a> ${b}<#t></#if> ".repeat(10_000);
    let parsed = parse(&format!("<#if a>{branches}</#if>{line}"));
    assert!(parsed.errors.is_empty());
    assert_eq!(parsed.tree.body.len(), 20_001);
}

fn assert_sound(block: &Block, text: &str) {
    let is_text = |at: usize| matches!(block[at].kind, StmtKind::Text(_));
    assert!(
        (1..block.len()).all(|at| !is_text(at - 1) || !is_text(at)),
        "{text:?}"
    );
    for statement in block {
        assert!(
            !matches!(&statement.kind, StmtKind::Text(it) if it.is_empty()),
            "{text:?}"
        );
        assert!(text.get(statement.span.range()).is_some(), "{text:?}");
        for expr in statement.expressions() {
            expr.walk(&mut |part| assert!(text.get(part.span.range()).is_some(), "{text:?}"));
        }
        for inner in statement.blocks() {
            assert_sound(inner, text);
        }
    }
}

#[test]
fn any_text_gives_a_sound_tree() {
    let pieces: Vec<_> = "<#if a>~</#if>~<#else>~<#elseif ~<#list s as x>~</#list>~<#switch a>~<#case 1>~\
        </#switch>~<#macro m~</#macro>~<#assign ~</#assign>~<@~</@>~<#escape x as x+x>~</#escape>~\
        <#data t as r>~<#filter ~<#fields ~</#data>~<#attempt>~<#recover>~<#noparse>~</#noparse>~\
        <#rpl ~<#iff>~</#iff>~<#endif>~<#t>~<#--~-->~${~#{~}~{~(~)~[~]~>~/>~\"~'~r'~\\~\\x~a~é~“~1~.~..~?~\
        ?string~!~=~+~*~,~:~;~&quot;~ ~\n~\r~\u{2003}"
        .split('~')
        .collect();
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..10_000 {
        let count = random.usize(1..16);
        let text: String = (0..count)
            .map(|_| pieces[random.usize(..pieces.len())])
            .collect();
        let parsed = parse(&text);
        assert_sound(&parsed.tree.body, &text);
        for error in &parsed.errors {
            for label in error.related.iter().chain([&error.place]) {
                assert!(text.get(label.span.range()).is_some(), "{text:?}");
            }
        }
    }
}
