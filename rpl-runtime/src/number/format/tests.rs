use super::*;
use crate::Result;
use crate::locale::Locale;
use crate::number::Number;
use crate::output::{Bound, Out};

fn written(write: impl FnOnce(&mut Out) -> Result<()>) -> String {
    let mut out = Out::new(
        String::new(),
        Bound {
            name: "output",
            bytes: 1000,
        },
    );
    write(&mut out).map_or("error".to_owned(), |()| out.into_string())
}

fn style(locale: &str, format: &str) -> NumberStyle {
    NumberStyle::new(&Locale::new(locale), format).unwrap()
}

/// The number through each writer that can take the format.
fn every_way(locale: &str, format: &str, number: &Number) -> Vec<String> {
    let plain = style(locale, "number");
    let mut results = vec![
        written(|out| NumberStyle::new(&Locale::new(locale), format)?.write(out, number)),
        written(|out| plain.write_as(out, number, format)),
    ];
    if !is_named_format(format) {
        results.push(written(|out| {
            plain.write_pattern(out, number, &NumberPattern::parse(format)?)
        }));
    }
    results
}

#[test]
fn formats_match_java() {
    let mut differences = Vec::new();
    for line in include_str!("probes.tsv").lines().skip(1) {
        let fields: Vec<&str> = line.split('\t').collect();
        let results = every_way(fields[0], fields[1], &fields[2].parse().unwrap());
        if results.iter().any(|result| result != fields[3]) {
            differences.push((line, results));
        }
    }
    assert_eq!(differences, []);
}

#[test]
fn quick_paths_agree_with_the_general_one() {
    let mut random = fastrand::Rng::with_seed(2);
    let long_zero = Number::new(0, 40);
    for _ in 0..3000 {
        let number = Number::new(random.i64(..) >> random.u32(..64), random.u32(..7));
        let locale = ["en_US", "de_DE", "fr_FR", "hi_IN"][random.usize(..4)];
        let format = [",##0.00", "0.00", "number", "#.#####", "0%", "computer"][random.usize(..6)];
        let long = number.plus(&long_zero, &crate::Limits::DEFAULT).unwrap();
        assert_eq!(
            every_way(locale, format, &number),
            every_way(locale, format, &long)
        );
        assert_eq!(
            written(|out| write_computer(out, &number)),
            written(|out| style(locale, "computer").write(out, &long))
        );
    }
}

#[test]
fn the_computer_format_keeps_sixteen_decimals() {
    let number = "-1234.12345678901234567890".parse().unwrap();
    assert_eq!(
        written(|out| write_computer(out, &number)),
        "-1234.1234567890123457"
    );
}

#[test]
fn interpolations_follow_the_locale_but_do_not_group() {
    let write = |locale, units, least, most| {
        let number = Number::new(units, 3);
        written(|out| style(locale, "percent").write_interpolation(out, &number, least, most))
    };
    assert_eq!(write("de_DE", 1_234_500, 2, 2), "1234,50");
    assert_eq!(write("en_US", 2500, 0, 0), "2");
    assert_eq!(write("ar", -1567, 0, 50), "1.567-");
}

#[test]
fn the_default_style_is_american() {
    assert_eq!(NumberStyle::DEFAULT, style("en_US", "number"));
    assert_eq!(NumberStyle::DEFAULT.format_name(), "number");
    assert_eq!(style("en_US", "0.# kg").format_name(), "0.# kg");
    assert_eq!(
        NumberPattern::parse("0.################"),
        Ok(NumberPattern::PLAIN)
    );
}

#[test]
fn a_style_knows_whether_it_writes_markup() {
    let with_symbols = tables::LOCALES.iter().map(|(name, _)| name);
    for name in with_symbols.chain(tables::CURRENCY_SIGNS.iter().map(|(name, _)| name)) {
        for format in [
            "number", "currency", "percent", "computer", "0.0E0", "0;<0", "0''",
        ] {
            let style = style(name, format);
            let sample = written(|out| style.write(out, &Number::new(-12_345_678, 2)));
            let is_markup = sample.contains(['<', '>', '&', '"', '\'']);
            assert_eq!(style.writes_markup(), is_markup, "{name} {format}");
        }
    }
}

#[test]
fn the_only_symbol_that_needs_escaping_in_html_is_the_shekel() {
    let markup = ['<', '>', '&', '"'];
    for (name, symbols) in tables::LOCALES {
        assert!(
            !markup.contains(&symbols.point) && !markup.contains(&symbols.grouping),
            "{name}"
        );
    }
    let signs = tables::CURRENCY_SIGNS
        .iter()
        .filter(|(_, sign)| sign.contains(markup));
    assert_eq!(
        signs.map(|(name, _)| *name).collect::<Vec<_>>(),
        ["he_IL", "iw_IL"]
    );
}

#[test]
fn a_bad_pattern_names_its_fault() {
    for (pattern, fault) in [
        ("0.0.0", "has more than one decimal point"),
        ("0#", "has a `#` nearer to the decimal point than a `0`"),
        ("'0", "has a quote that is never closed"),
        (
            "0.00EUR",
            "has no `0` after its `E`; quote the `E` to print it",
        ),
        ("0,", "has a `,` that no whole digit follows"),
    ] {
        let message = format!("the number format {pattern:?} {fault}");
        assert_eq!(
            NumberPattern::parse(pattern).unwrap_err().message(),
            message
        );
    }
}

#[test]
fn a_pattern_prints_as_a_rust_expression() {
    macro_rules! with_source {
        ($expression:expr) => {
            ($expression, stringify!($expression))
        };
    }
    let (pattern, source) = with_source!(NumberPattern {
        prefix: "\"",
        suffix: "",
        negative: Some(("(", ")")),
        min_integer: 1,
        max_integer: 0,
        min_fraction: 0,
        max_fraction: 1,
        grouping: 0,
        shift: 0,
        min_exponent: 0,
        always_point: false
    });
    assert_eq!(NumberPattern::parse("\"0.#;(0)"), Ok(pattern));
    let bare = |text: &str| text.replace([' ', '\n', ','], "");
    assert_eq!(bare(&format!("{pattern:?}")), bare(source));
}
