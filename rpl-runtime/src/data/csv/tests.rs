use std::io::{self, Read};

use super::{Options, ReadError, Reader};
use crate::text::charset::encode;

const PLAIN: &str = "id,name,city\n00123,Zoë,\"Köln, Süd\"\n2,\"A \"\"B\"\"\",\n";
const TABLE: [[&str; 3]; 3] = [
    ["id", "name", "city"],
    ["00123", "Zoë", "Köln, Süd"],
    ["2", "A \"B\"", ""],
];

fn read_with(source: impl Read, options: &Options) -> Result<Vec<Vec<String>>, ReadError> {
    let reader = Reader::new(source, options)?;
    let mut table = vec![reader.columns().to_vec()];
    for row in reader {
        table.push(row?.iter().map(str::to_owned).collect());
    }
    Ok(table)
}

fn read(bytes: impl AsRef<[u8]>) -> Vec<Vec<String>> {
    read_with(bytes.as_ref(), &Options::default()).unwrap()
}

fn error(bytes: impl AsRef<[u8]>) -> String {
    read_with(bytes.as_ref(), &Options::default())
        .unwrap_err()
        .to_string()
}

/// Gives its bytes a few at a time.
struct Trickle<'b>(&'b [u8], fastrand::Rng);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(&mut buffer[..self.1.usize(1..6)])
    }
}

#[test]
fn every_charset_and_line_ending_gives_the_same_table() {
    for ending in ["\n", "\r\n", "\r"] {
        let text = PLAIN.replace('\n', ending);
        let marked =
            ["UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE"].map(|charset| ("\u{feff}", charset));
        let unmarked =
            ["UTF-8", "UTF-16LE", "UTF-16BE", "windows-1252"].map(|charset| ("", charset));
        for (mark, charset) in marked.into_iter().chain(unmarked) {
            let bytes = encode(&format!("{mark}{text}"), charset)
                .unwrap()
                .into_owned();
            assert_eq!(read(&bytes), TABLE, "{charset}");
            let trickle = Trickle(&bytes, fastrand::Rng::with_seed(1));
            assert_eq!(
                read_with(trickle, &Options::default()).unwrap(),
                TABLE,
                "{charset}"
            );
        }
    }
}

#[test]
fn a_utf16_unit_that_holds_a_line_feeds_byte_is_not_a_line_break() {
    let bytes = encode("\u{feff}name\n上\u{a00}\u{100}\n", "UTF-16LE").unwrap();
    assert_eq!(read(bytes), [["name"], ["上\u{a00}\u{100}"]]);
}

#[test]
fn every_layout_gives_the_same_table() {
    for text in [
        "id;name;city\n00123;Zoë;Köln, Süd\n2;\"A \"\"B\"\"\";",
        "id\tname\tcity\n00123\tZoë\tKöln, Süd\n2\tA \"B\"\t\n",
        "sep=|\nid|name|city\n00123|Zoë|Köln, Süd\n2|A \"B\"|\n\u{1a}",
        "\n id , name ,\" city \",,\n,,,,\n00123, Zoë , \"Köln, Süd\" ,,\n  \n2,A \"B\",,,\n\n",
        ",id,,name,city\n0,00123,,Zoë,\"Köln, Süd\"\n\u{feff},id,,name,city\n1,2,,A \"B\",\n",
    ] {
        assert_eq!(read(text), TABLE, "{text}");
    }
    for title in [
        "Customers\n",
        "Customers,,\n,,\n",
        "Customers; 5\" screens\nMay\n\n",
        "Exported by,Ann\nDate,2024-05-01\n\n",
        "# made by a tool, today\n",
    ] {
        let text = format!("{title}{PLAIN}");
        assert_eq!(read(&text), TABLE, "{title}");
        let notes = Reader::new(text.as_bytes(), &Options::default())
            .unwrap()
            .notes();
        assert!(notes[0].starts_with(&format!(
            "line {} is read as the header",
            title.lines().count() + 1
        )));
    }
}

#[test]
fn rows_are_not_mistaken_for_headers() {
    assert_eq!(read("name\n\nAnn\nBob\n"), [["name"], ["Ann"], ["Bob"]]);
    assert_eq!(
        read("My list\n\nemail\na@example.com\n"),
        [["email"], ["a@example.com"]]
    );
    assert_eq!(read("```csv\nname\nAnn\n```\n"), [["name"], ["Ann"]]);
    assert_eq!(read("a;b\n1,5;2,5\n"), [["a", "b"], ["1,5", "2,5"]]);
    assert!(error("first,last\nAnn,Lee,Jr\nBob,Ray\n").starts_with("line 2: the row has 3 cells"));
    assert!(error("name\nAnn\nDoe, John\nBob\n").starts_with("line 3: the row has 2 cells"));
}

#[test]
fn options_settle_what_is_ambiguous() {
    let bytes = encode("x,y\nимя:город\nИван,:Москва\n", "windows-1251").unwrap();
    assert!(error(&bytes).starts_with("line 2: the text is not UTF-8, and as Windows-1252"));
    let options = Options {
        encoding: Some("windows-1251".into()),
        delimiter: Some(b':'),
        header_line: Some(2),
    };
    assert_eq!(
        read_with(&*bytes, &options).unwrap(),
        [["имя", "город"], ["Иван,", "Москва"]]
    );
}

#[test]
fn an_assumed_charset_is_noted() {
    let reader = Reader::new(&b"name\nAnn\nZo\xeb\n"[..], &Options::default()).unwrap();
    assert!(
        reader.notes()[0].starts_with("line 3 is not UTF-8, so the file is read as Windows-1252")
    );
}

#[test]
fn faults_name_their_line_and_cause() {
    let cases: [(&[u8], &str); 12] = [
        (b"", "line 1: the file ends before a header"),
        (b"a,b,a\n", "line 1: columns 1 and 3 are both named \"a\""),
        (
            b"Ann,ann@example.com\n",
            "line 1: \"ann@example.com\" is not a column's name",
        ),
        (
            b"a,b\n1,2\n3\n",
            "line 3: the row has 1 cell, but the header in line 1 has 2",
        ),
        (
            b"a,b\r\n\"1\r\n\",2\r\n3,\"4\r\n5,6\r\n",
            "line 4: the quote that opens cell 2 is never closed",
        ),
        (
            b"a,b\n1,\"Ann\n2,\"Bob\"\n",
            "line 2: the quote that opens cell 2 is not closed at the end",
        ),
        (
            b"a\n\xc3\xa9\n\xe9\n",
            "line 3: the byte 0xE9 is not valid UTF-8, though line 2",
        ),
        (b"a\n\xe9\n\xc3\xa9\n", "line 3: the file mixes charsets"),
        (
            b"a\n\xc3\xa9 \xe9\n",
            "line 2: the byte 0xE9 is not valid UTF-8, though the rest",
        ),
        (b"a\nPawe\xb3ek\n", "line 2: the text is not UTF-8"),
        (
            b"\xff\xfea\0\n\0b",
            "line 2: a character is not valid UTF-16",
        ),
        (b"PK\x03\x04", "line 1: this is a workbook"),
    ];
    for (bytes, expected) in cases {
        assert!(error(bytes).starts_with(expected), "{}", error(bytes));
    }
}

#[test]
fn reading_goes_on_after_a_ragged_row_only() {
    let reader = Reader::new(&b"a,b\n1\n2,3\n\"4\"x,5\n6,7\n"[..], &Options::default()).unwrap();
    let rows: Vec<_> = reader
        .map(|row| row.map(|row| row.line()).map_err(|error| error.is_fatal()))
        .collect();
    assert_eq!(rows, [Err(false), Ok(3), Err(true)]);
}

#[test]
fn an_endless_line_is_an_error() {
    let endless = b"a,b\n1,2\n".chain(io::repeat(b'x'));
    let error = read_with(endless, &Options::default()).unwrap_err();
    assert_eq!(error.to_string(), "line 3: the line is longer than 32 MB");
}

#[test]
fn quoted_cells_come_back_as_they_were_and_noise_never_panics() {
    let mut random = fastrand::Rng::with_seed(7);
    let pieces = ["\"", ",", ";", "\n", " ", "\t", "é", "x", "\u{feff}"];
    let mut noise = |most| -> String {
        (0..random.usize(..most))
            .map(|_| pieces[random.usize(..pieces.len())])
            .collect()
    };
    for _ in 0..500 {
        let cell = noise(8);
        let text = format!("a,b\n1,\"{}\"\n", cell.replace('"', "\"\""));
        assert_eq!(read(&text), [["a", "b"], ["1", &cell]], "{text:?}");
        if let Ok(table) = read_with(noise(30).as_bytes(), &Options::default()) {
            assert!(table.iter().all(|row| row.len() == table[0].len()));
        }
    }
}
