use std::collections::HashSet;

use super::*;
use crate::Result;

fn number(text: &str) -> Number {
    text.parse().unwrap()
}

fn calculate(calculation: &str) -> Result<Number> {
    let words: Vec<&str> = calculation.split(' ').collect();
    words[1..]
        .chunks(2)
        .try_fold(number(words[0]), |left, step| {
            let right = number(step[1]);
            match step[0] {
                "+" => left.plus(&right, &crate::Limits::DEFAULT),
                "-" => left.minus(&right, &crate::Limits::DEFAULT),
                "*" => left.times(&right, &crate::Limits::DEFAULT),
                "/" => left.divided_by(&right, &crate::Limits::DEFAULT),
                "%" => left.remainder(&right),
                _ => Ok(Number::from(left.cmp(&right) as i8)),
            }
        })
}

#[test]
fn calculations_match_freemarker() {
    let differs = |line: &&str| {
        let (calculation, expected) = line.split_once(" = ").unwrap();
        calculate(calculation).map_or("error".to_owned(), |result| result.to_string()) != expected
    };
    let probes = include_str!("probes.txt").lines().skip(1);
    assert_eq!(probes.filter(differs).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn a_number_is_two_words_even_in_a_result() {
    assert_eq!(size_of::<Result<Number>>(), 16);
}

#[test]
fn results_return_to_the_small_form() {
    let parts = |calculation| calculate(calculation).unwrap().small_parts();
    assert_eq!(parts("9223372036854775807 + 1"), None);
    assert_eq!(
        parts("9223372036854775807 + 1 - 2"),
        Some((i64::MAX - 1, 0))
    );
    assert_eq!(parts("60000000000 / 2"), Some((30_000_000_000, 0)));
    assert_eq!(parts("1e30 / 1e20"), Some((10_000_000_000, 0)));
    assert_eq!(
        Number::from(i64::MIN).negated().negated().small_parts(),
        Some((i64::MIN, 0))
    );
}

#[test]
fn rounding_to_whole_numbers() {
    for (text, expected) in [
        ("2.5", "3 3 2 3 2"),
        ("-2.5", "-2 -3 -3 -2 -2"),
        ("-0.51", "-1 -1 -1 0 0"),
        ("7.00", "7 7 7 7 7"),
        ("1e-30", "0 0 0 1 0"),
        ("-2.500000000000000000000", "-2 -3 -3 -2 -2"),
        ("-2.500000000000000000001", "-3 -3 -3 -2 -2"),
    ] {
        let n = number(text);
        let results = [
            n.round(),
            n.round_half_up(),
            n.floor(),
            n.ceiling(),
            n.truncated(),
        ];
        assert_eq!(results.map(|n| n.to_string()).join(" "), expected, "{text}");
        assert_eq!(n.is_integer(), text == "7.00");
    }
}

#[test]
fn conversions_to_integers() {
    let n = number("-18446744073709551621.5");
    assert_eq!(n.to_i64_truncated(), None);
    assert_eq!(n.to_i64_saturating(), i64::MIN);
    assert_eq!(n.to_i64_wrapping(), -5);
    assert_eq!(number("-1.9").to_i64_truncated(), Some(-1));
    assert_eq!(Number::from(u128::MAX).to_string(), u128::MAX.to_string());
}

#[test]
fn text_is_read_as_java_reads_it() {
    for (text, expected) in [
        ("+007", "7"),
        ("-.50", "-0.5"),
        ("5.", "5"),
        ("-0", "0"),
        ("1.5e-8", "0.000000015"),
        ("1.23E+20", "123000000000000000000"),
        ("0E999999999", "0"),
        ("١٢.٥", "12.5"),
    ] {
        assert_eq!(number(text).to_string(), expected);
    }
    for text in [
        "", ".", "-", " 1", "1 ", "1,5", "1.2.3", "1e", "e1", "--1", "1e1.5", "NaN",
    ] {
        let message = format!("{text:?} is not a number");
        assert_eq!(Number::parse(text).unwrap_err().message(), message);
    }
}

#[test]
fn digits_are_limited() {
    let limit = Err(big::too_many_digits(&crate::Limits::DEFAULT));
    for text in [
        "1E999999999",
        "1E-999999999",
        "1e10000",
        "1e99999999999999999999999",
    ] {
        assert_eq!(Number::parse(text), limit);
    }
    assert_eq!(Number::parse(&"7".repeat(MOST_DIGITS + 1)), limit);
    assert_eq!(number("9e9999").to_string().len(), MOST_DIGITS);
    for calculation in [
        "9e9999 + 1e9999",
        "1e5000 * 1e5000",
        "1e9999 / 0.1",
        "1e9999 - 1e-9",
    ] {
        assert_eq!(calculate(calculation), limit, "{calculation}");
    }
}

#[test]
fn equal_values_hash_alike() {
    let texts = [
        "10",
        "10.0",
        "1e1",
        "10.000000000000000000000",
        "-10",
        "1",
        "0",
        "0.00",
    ];
    assert_eq!(HashSet::from(texts.map(number)).len(), 4);
}

#[test]
fn floats_take_their_shortest_form() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let digits = random.u32(1..18);
        let price = random.i64(-10_i64.pow(digits)..10_i64.pow(digits)) as f64 / 100.0;
        for value in [price, f64::from_bits(random.u64(..))] {
            let converted = Number::from_f64(value);
            assert_eq!(converted, value.to_string().parse().ok());
            assert!(converted.is_none_or(|number| number.to_f64() == value));
            let single = value as f32;
            assert_eq!(Number::from_f32(single), single.to_string().parse().ok());
        }
    }
    assert_eq!(Number::from_f64(f64::NAN), None);
}

#[cfg(feature = "rust_decimal")]
#[test]
fn decimals_convert_exactly() {
    for text in [
        "0",
        "-19.99",
        "9223372036854775808",
        "-7.9228162514264337593543950335",
    ] {
        let decimal: rust_decimal::Decimal = text.parse().unwrap();
        assert_eq!(Number::from(decimal).to_string(), text);
    }
}
