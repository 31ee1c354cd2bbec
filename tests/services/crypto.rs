use rpl::Context;

use crate::{assert_fails, context, render};

const SECRET: &str = r#"{"secret": "a secret for tests"}"#;

/// Made from the description in docs/links.md by another implementation of the cipher.
const FROZEN: &str = "1AAECAwQFBgcICQoLsd4pFvKFnTl7OANPTzQbI49FMEzutORY";

#[test]
fn version_1_text_can_be_read() {
    assert_eq!(
        render(
            &format!("${{decrypt('{FROZEN}', 'key')}}"),
            &context(SECRET)
        ),
        "café 42"
    );
}

#[test]
fn any_change_is_refused() {
    let context = context(SECRET);
    for at in 0..FROZEN.len() {
        let other = if &FROZEN[at..=at] == "A" { "B" } else { "A" };
        for code in [
            &FROZEN[..at],
            &[&FROZEN[..at], other, &FROZEN[at + 1..]].concat(),
        ] {
            assert_fails(
                &format!("${{decrypt('{code}', 'key')}}"),
                &context,
                "cannot decrypt",
            );
        }
    }
    assert_fails(
        &format!("${{decrypt('{FROZEN}')}}"),
        &context,
        "cannot decrypt",
    );
    assert_fails(
        &format!("${{decrypt('{FROZEN}', 'key')}}"),
        &context.with_secret("other").unwrap(),
        "cannot decrypt",
    );
}

#[test]
fn equal_texts_do_not_look_equal() {
    let text =
        "<#assign a = encrypt('') b = encrypt('')>${(a != b && decrypt(a) == decrypt(b))?string}";
    assert_eq!(render(text, &context(SECRET)), "true");
}

#[test]
fn there_is_no_built_in_key() {
    for call in [
        "encrypt('x')",
        "encrypt('x', 'key')",
        "decrypt('x')",
        "form('f')",
        "tracking('c')",
        "twitterpost('x')",
    ] {
        assert_fails(&format!("${{{call}}}"), &Context::default(), "no `secret`");
    }
}

#[test]
fn digests_match_the_standards() {
    for (arguments, start) in [
        ("", "a9993e364706816a"),
        (", 'md5'", "900150983cd24fb0"),
        (", 'SHA-256'", "ba7816bf8f01cfea"),
        (", 'SHA-384'", "cb00753f45a35e8b"),
        (", 'SHA-512'", "ddaf35a193617aba"),
        (", 'SHA', 'base64'", "qZk+NkcGgWq6PiVxeFDCbJzQ2J0="),
    ] {
        let digest = render(
            &format!("${{messagedigest('abc'{arguments})}}"),
            &Context::default(),
        );
        assert!(digest.starts_with(start), "{arguments}: {digest}");
    }
    assert_fails(
        "${messagedigest('a', 'SHA', 'octal')}",
        &Context::default(),
        "\"hex\" or \"base64\"",
    );
}
