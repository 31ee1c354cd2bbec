use super::translate::MOST_NESTING;
use super::*;
use crate::Error;
use crate::output::testing::{bounded, written};

/// An expression, its flags, a text, and that text with each match marked by Java 17.
#[rustfmt::skip]
const JAVA_MATCHES: &[[&str; 4]] = &[
    [r"\w+", "", "añb_1", "«a»ñ«b_1»"],
    [r"\d", "", "1٣", "«1»٣"],
    [r"\s", "", "a \u{a0}\u{b}", "a« »\u{a0}«\u{b}»"],
    [r"(?U)\w+", "", "añb", "«añb»"],
    [r"\bé\w*\b", "", "été é", "été «é»"],
    [r"\B", "", "ab c", "a«»b c"],
    [r"\h\v", "", "\u{a0}\u{2028}", "«\u{a0}\u{2028}»"],
    [".", "", "a\n\r\u{85}\u{2028}😀", "«a»\n\r\u{85}\u{2028}«😀»"],
    [".", "s", "\n", "«\n»"],
    ["(?d).", "", "\r\n", "«\r»\n"],
    ["$", "", "a\nb\n", "a\nb«»\n«»"],
    ["$", "", "a\r\n", "a«»\r\n«»"],
    ["a$", "", "a a", "a «a»"],
    ["$", "m", "a\r\nb\rc", "a«»\r\nb«»\rc«»"],
    ["^", "m", "a\r\nb\u{2028}c\n", "«»a\r\n«»b\u{2028}«»c\n"],
    ["^", "m", "", ""],
    ["(?d)^.|$", "m", "a\rb\nc", "«a»\rb«»\n«c»«»"],
    [r"\Z", "m", "a\nb\n", "a\nb«»\n«»"],
    [r"\Aa|a\z", "m", "a\na\na", "«a»\na\n«a»"],
    [r"\Ga", "", "aaba", "«a»«a»ba"],
    [r"\Gb?", "", "abb", "«»abb"],
    [r"\R{2}", "", "\r\na\r\n\n", "\r\na«\r\n\n»"],
    ["é|k", "i", "éÉK\u{212a}", "«é»É«K»\u{212a}"],
    ["(?iu)é", "", "éÉ", "«é»«É»"],
    ["[^X-b]", "i", "xyAc", "xyA«c»"],
    ["a(?i)b|c", "", "aB AB C", "«aB» AB «C»"],
    ["(a(?i)b)c", "", "aBc aBC", "«aBc» aBC"],
    ["(?i)a(?-i)b", "", "Ab AB", "«Ab» AB"],
    [r"(\S)\1", "i", "aA éÉ", "«aA» éÉ"],
    [r"(?u)(\S)\1", "i", "aA éÉ", "«aA» «éÉ»"],
    [r"\p{Lower}", "i", "aBé", "«a»«B»é"],
    [r"\Q1+\d\E+", "", r"1+\dd", r"«1+\dd»"],
    [r"[\Q^]\E]\Q.", "", "^.].^x", "«^.»«].»^x"],
    [r"\\Q.", "", r"\Qa", r"«\Qa»"],
    [r"\x41\u0042\0103\cJ\x{1F600}\e", "", "ABC\n😀\u{1b}", "«ABC\n😀\u{1b}»"],
    [r"\0477", "", "'7", "«'7»"],
    [r"\uD83D\uDE00|\uD83D", "", "😀😁", "«😀»😁"],
    [r"[\uD83C-\uDBFF\uDC00-\uDFFF]+", "", "a😀", "a«😀»"],
    [r"\<\-\é]}", "", "<-é]}", "«<-é]}»"],
    ["[]a]", "", "]ab", "«]»«a»b"],
    ["[^]a]", "", "]ab", "]a«b»"],
    [r"[a-][\d-z]", "", "-- az ab", "«--» «az» ab"],
    ["[a-c[x-z]]", "", "bmy", "«b»m«y»"],
    ["[a-z&&[^b-y]]", "", "abz", "«a»b«z»"],
    ["[^a[b]]", "", "abc", "ab«c»"],
    ["[a&b~~]", "", "&~-c", "«&»«~»-c"],
    ["[[:alpha:]]", "", "b:a", "b«:»«a»"],
    ["[&&a]", "", "a&", "«a»&"],
    [r"\p{Punct}", "", "$+¿", "«$»«+»¿"],
    [r"\pL\PL", "", "é1 ab", "«é1» ab"],
    [r"\p{IsAlphabetic}\p{Sc}", "", "é€", "«é€»"],
    [r"\p{InGreek}|\p{block=Latin-1 Supplement}", "", "aβé", "a«β»«é»"],
    [r"\p{IsCyrillic}|\p{sc=Hani}", "", "aж日", "a«ж»«日»"],
    [r"\p{javaWhitespace}", "", "\u{1c}\u{a0}\u{2003}", "«\u{1c}»\u{a0}«\u{2003}»"],
    [r"\p{javaLowerCase}\p{IsPunct}", "", "é¿", "«é¿»"],
    ["a*+a", "", "aaa", "aaa"],
    ["a{1,2}+a", "", "aaaaa", "«aaa»aa"],
    ["a{2,3}?", "", "aaaaa", "«aa»«aa»a"],
    ["a{2}{3}", "", "aaaaa", "«aa»«aa»a"],
    ["(?>a|ab)c", "", "abc ac", "abc «ac»"],
    [r"^*a(?=b)?\b+", "", "ab a", "ab «a»"],
    ["x*", "", "axxb", "«»a«xx»«»b«»"],
    ["a|ab", "", "ab", "«a»b"],
    [r"(?<=a\d{1,2}|x)b", "", "a12b a123b xb", "a12«b» a123b x«b»"],
    [r"(?<n>.)\k<n>", "", "abb", "a«bb»"],
    [r"(a)\11", "", "aa1", "«aa1»"],
    [r"a|\2", "", "ab", "«a»b"],
    [r"(?:\1b|(a))+", "", "aab", "«aab»"],
    ["a b # c\n [c d]{1, 2} \\ ", "c", "abcd abc", "«abcd »abc"],
    ["(?x: a ) b", "", "a b", "«a b»"],
];

fn regex<'p>(source: &'p str, flags: &str) -> Regex<'p> {
    Regex::new(source, Flags::parse(flags), 100_000)
}

#[test]
fn matches_are_javas() {
    for [source, flags, text, expected] in JAVA_MATCHES {
        let marked = written(|out| regex(source, flags).replace(out, text, "«$0»", &|_| Ok(())));
        assert_eq!(marked, *expected, "{source}");
    }
}

#[test]
fn a_whole_match_tries_every_way() {
    let whole = |source, text| regex(source, "").match_whole(text, &|_| Ok(())).unwrap();
    assert_eq!(
        whole("(a|ab)(x)?", "ab"),
        Some(vec![Some("ab"), Some("ab"), None])
    );
    assert_eq!(whole("a|b", "ab"), None);
    assert_eq!(whole("a$", "a\n"), None);
    assert_eq!(whole("a$\n", "a\n"), Some(vec![Some("a\n")]));
    assert_eq!(regex("(a)(?:b)(?<c>c){0}", "").group_count(), Ok(3));
}

#[test]
fn replacements_name_groups() {
    let replaced = |source, replacement, flags| {
        let mut out = bounded(100);
        let outcome = regex(source, flags).replace(&mut out, "abab", replacement, &|_| Ok(()));
        outcome.map_or_else(|error| error.to_string(), |()| out.into_string())
    };
    assert_eq!(replaced("(a)|(?<x>b)", "[$1|${x}]", ""), "[a|][|b][a|][|b]");
    assert_eq!(replaced("(b)", r"$10\$1\\\n", "f"), r"ab0$1\nab");
    assert_eq!(replaced("x", "$", ""), "abab");
    for (replacement, cause) in [
        ("$2", "there is no group 2"),
        ("${y}", "there is no group named \"y\""),
        ("5$", r"`$` must name a group; a dollar sign is `\$`"),
        ("\\", "it ends in a backslash"),
    ] {
        let expected = format!("invalid replacement {replacement:?}: {cause}");
        assert_eq!(replaced("(a)", replacement, ""), expected);
    }
}

#[test]
fn splitting_drops_empty_parts_at_the_end() {
    let cases: [(_, _, &[&str]); 6] = [
        (",", ",a,,b,,", &["", "a", "", "b"]),
        (",", ",,", &[]),
        (",", "", &[""]),
        (",", "a", &["a"]),
        ("", "ab", &["a", "b"]),
        ("(?=[A-Z])", "OneTwo", &["One", "Two"]),
    ];
    for (source, text, expected) in cases {
        let mut parts = Vec::new();
        let collect = |part| {
            parts.push(part);
            Ok(())
        };
        regex(source, "").split(text, collect, &|_| Ok(())).unwrap();
        assert_eq!(parts, expected);
    }
}

#[test]
fn faults_are_named() {
    for (source, cause) in [
        ("*a", "`*` has nothing to repeat"),
        ("a**", "`*` has nothing to repeat"),
        ("(a", "a group is not closed"),
        ("a)", "a `)` closes no group"),
        ("[]", "a character class is not closed"),
        ("[b-a]", "a character range is out of order"),
        ("{name}", r"`{` must start a count; a brace is `\{`"),
        ("a{2", "a count is not closed"),
        ("a{2,1}", "a count's range is out of order"),
        (r"\y", r"the escape `\y` is not supported here"),
        (r"\u12", r"the escape `\u` is incomplete"),
        (
            r"\p{IsKlingon}",
            "there is no character property \"IsKlingon\"",
        ),
        ("(?P<a>b)", "`(?` starts no known kind of group"),
        ("(?<a>b)(?<a>c)", "two groups are named `a`"),
        (r"\k<a>", "there is no group named `a`"),
        ("((a{1000}){1000}){99999999999}", "it is too large"),
    ] {
        let expected = format!("invalid regular expression {source:?}: {cause}");
        assert_eq!(check(source, "").unwrap_err().message(), expected);
    }
    assert!(check("a #(", "c").is_ok());
}

#[test]
fn nesting_is_limited_well_within_a_small_stack() {
    let nested = |[open, close]: [&str; 2], depth| {
        format!("{}a${}", open.repeat(depth), close.repeat(depth))
    };
    let run = move || {
        for brackets in [
            ["(b|", ")*+"],
            ["(?=b|", ")*"],
            ["(b|c", ")+"],
            ["[^b", "]"],
        ] {
            let deepest = nested(brackets, MOST_NESTING);
            regex(&deepest, "im")
                .match_whole("a\n", &|_| Ok(()))
                .unwrap();
            let error = check(&nested(brackets, 5000), "").unwrap_err();
            assert!(error.message().ends_with("it nests more than 16 deep"));
        }
    };
    let thread = std::thread::Builder::new().stack_size(1 << 20);
    thread.spawn(run).unwrap().join().unwrap();
}

#[test]
fn only_backtracking_meets_the_limit() {
    let text = "a".repeat(60);
    assert_eq!(
        regex("^(a|aa)+b$", "").match_whole(&text, &|_| Ok(())),
        Ok(None)
    );
    let error = regex(r"(a|aa)+\1[^a]", "")
        .match_whole(&text, &|_| Ok(()))
        .unwrap_err();
    assert_eq!(error, Error::limit("regex_backtracks", 100_000));
}

#[test]
fn the_cache_keeps_what_was_used_lately() {
    let compiled = |source: &str| Compiled::cached(regex(source, ""), Variant::default()).unwrap();
    let (used, unused) = (compiled("used"), compiled("unused"));
    for number in 0..200 {
        compiled(&number.to_string());
        assert!(std::rc::Rc::ptr_eq(&used, &compiled("used")));
    }
    assert_eq!(std::rc::Rc::strong_count(&unused), 1);
}

#[test]
fn no_jumble_of_syntax_panics() {
    let mut random = fastrand::Rng::with_seed(6);
    let pieces: Vec<_> =
        r"a é ( ) (? < = ! > [ ] ^ - && \ \Q \E \p \x \u \k \c \0 \1 { } 1 , ? * + | $ # x :"
            .split(' ')
            .collect();
    let mut valid = 0;
    for _ in 0..3000 {
        let source: String = (0..random.usize(1..7))
            .map(|_| pieces[random.usize(..pieces.len())])
            .collect();
        let outcome = regex(&source, "c").replace(&mut bounded(1000), "aé1\n", "$0", &|_| Ok(()));
        valid += usize::from(outcome.is_ok());
    }
    assert!((300..2700).contains(&valid), "{valid}");
}
