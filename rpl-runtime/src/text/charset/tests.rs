use super::*;
use crate::output::testing::written;

#[test]
fn urls_are_escaped_as_java_does() {
    for (name, expected) in [
        ("utf8", "a%C3%A9%20%E2%82%ACb%E6%97%A5%C4%9F%C2%81"),
        (
            "UTF-16",
            "a%FE%FF%00%E9%00%20%20%ACb%FE%FF%65%E5%01%1F%00%81",
        ),
        ("UTF-16LE", "a%E9%00%20%00%AC%20b%E5%65%1F%01%81%00"),
        ("US-ASCII", "a%3F%20%3Fb%3F%3F%3F"),
        ("ISO8859_1", "a%E9%20%3Fb%3F%3F%81"),
        ("latin2", "a%E9%20%3Fb%3F%3F%81"),
        ("ISO-8859-9", "a%E9%20%3Fb%3F%F0%81"),
        ("Cp1252", "a%E9%20%80b%3F%3F%3F"),
        ("Shift_JIS", "a%3F%20%3Fb%93%FA%3F%3F"),
        ("GB2312", "a%A8%A6%20%3Fb%C8%D5%3F%3F"),
        ("EUC_KR", "a%3F%20%A2%E6b%EC%ED%3F%3F"),
    ] {
        let charset = Charset::named(name).unwrap();
        let escaped = written(|out| charset.escape_url(out, "aé €b日ğ\u{81}"));
        assert_eq!((charset.name(), escaped.as_str()), (name, expected));
    }
    assert_eq!(
        *encode("é日a", "ISO-2022-JP").unwrap(),
        *b"\x1b$B!)F|\x1b(Ba"
    );
}

#[test]
fn aliases_are_equal_and_unknown_names_are_errors() {
    assert_eq!(Charset::named("utf8"), Some(Charset::UTF_8));
    assert_eq!(Charset::named("8859_1"), Charset::named("latin1"));
    assert_ne!(Charset::named("windows-1252"), Charset::named("latin1"));
    assert_eq!(
        encode("a", "x").unwrap_err().message(),
        "unknown charset \"x\""
    );
    assert_eq!(
        ["", "replacement", "x-user-defined"].map(Charset::named),
        [None, None, None]
    );
}

#[test]
fn text_survives_a_round_trip() {
    for (name, text) in [
        ("UTF-16", "a😀é"),
        ("UTF-32LE", "a😀é"),
        ("ISO-8859-1", "\u{80}aé\u{9f}\u{9f}ÿ"),
        ("windows-1252", "€é"),
        ("ISO-2022-JP", "a日本b"),
        ("GB18030", "a😀\u{80}"),
    ] {
        let text = text.repeat(200);
        assert_eq!(decode(&encode(&text, name).unwrap(), name).unwrap(), text);
    }
}

#[test]
fn unicode_files_are_recognised_whatever_is_declared() {
    for text in [
        "a",
        "<p>Grüße 😀</p>\r\n",
        "${name}様、一日ご注文ありがとうございました。\n",
    ] {
        for name in ["UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"] {
            let marked = format!("\u{feff}{text}");
            let file = encode(&marked, name).unwrap();
            assert_eq!(decode_file(&file, Some("ISO-8859-1")).unwrap(), text);
        }
        for name in ["UTF-8", "UTF-16LE", "UTF-16BE"] {
            assert_eq!(
                decode_file(&encode(text, name).unwrap(), None).unwrap(),
                text
            );
        }
        let file = encode(text, "UTF-32BE").unwrap();
        assert_eq!(decode_file(&file, Some("UTF-32")).unwrap(), text);
    }
    assert_eq!(decode_file(b"", None).unwrap(), "");
    assert_eq!(decode_file(b"stray\0zero", None).unwrap(), "stray\0zero");
    assert_eq!(
        decode_file(b"Gr\xfc\xdfe", Some("latin1")).unwrap(),
        "Grüße"
    );
}

#[test]
fn invalid_bytes_are_reported_with_their_line() {
    let fault = |bytes, declared| {
        let fault = decode_file(bytes, declared).unwrap_err();
        assert!(
            fault
                .to_string()
                .starts_with(&format!("line {}:", fault.line()))
        );
        fault.to_string().replacen("line ", "", 1)
    };
    assert_eq!(
        fault(b"a\r\nb\rc\nGr\xfc\xdfe", None),
        "4: the byte 0xFC is not valid UTF-8"
    );
    assert_eq!(
        fault(b"a\n\xe9", Some("ascii")),
        "2: the byte 0xE9 is not valid ascii"
    );
    assert_eq!(
        fault(b"\n\n\x93", Some("SJIS")),
        "3: the byte 0x93 is not valid SJIS"
    );
    assert_eq!(
        fault(b"\xff\xfe\n\0\0\xd8a\0", None),
        "2: a character is not valid UTF-16"
    );
    assert_eq!(
        fault(b"\xff\xfea\0b", None),
        "1: a character is not valid UTF-16"
    );
    assert_eq!(
        fault(b"a", Some("klingon")),
        "1: unknown charset \"klingon\""
    );
}
