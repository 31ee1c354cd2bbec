//! A JSON reader. serde_json cannot serve: `parsejson` takes single quotes, and exact numbers and
//! key order are features there that would change the JSON of the whole application.

use std::borrow::Cow;
use std::fmt;
use std::vec::Drain;

use super::Data;
use crate::number::Number;
use crate::value::{Hash, Seq, Text, Value};

/// Why a text is not JSON, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct JsonError {
    line: usize,
    column: usize,
    cause: String,
    is_too_deep: bool,
}

impl JsonError {
    pub(crate) fn is_too_deep(&self) -> bool {
        self.is_too_deep
    }
}

impl fmt::Display for JsonError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "invalid JSON at line {}, column {}: {}",
            self.line, self.column, self.cause
        )
    }
}

impl std::error::Error for JsonError {}

/// Reads one JSON value. Strings may be in single quotes.
pub fn parse_json(json: &str, most_depth: usize) -> Result<Data, JsonError> {
    read(json, AsData, most_depth)
}

/// The same as a template's value, which borrows its strings if `json` is borrowed. At any depth,
/// `null` becomes a missing value.
pub(crate) fn parse_json_value<'a>(
    json: &Text<'a>,
    most_depth: usize,
) -> Result<Value<'a>, JsonError> {
    read(json, AsValue(json), most_depth)
}

/// What the reader builds.
trait Tree {
    type Node;
    fn scalar(data: Data) -> Self::Node;
    fn text(&self, text: Cow<'_, str>) -> Self::Node;
    fn list(items: Vec<Self::Node>) -> Self::Node;
    fn map(&self, entries: Drain<'_, (Cow<'_, str>, Self::Node)>) -> Self::Node;
}

struct AsData;

impl Tree for AsData {
    type Node = Data;

    fn scalar(data: Data) -> Data {
        data
    }

    fn text(&self, text: Cow<'_, str>) -> Data {
        Data::Text(text.into_owned())
    }

    fn list(items: Vec<Data>) -> Data {
        Data::List(items)
    }

    fn map(&self, entries: Drain<'_, (Cow<'_, str>, Data)>) -> Data {
        Data::Map(entries.collect())
    }
}

struct AsValue<'t, 'a>(&'t Text<'a>);

impl<'a> AsValue<'_, 'a> {
    fn piece(&self, text: Cow<'_, str>) -> Text<'a> {
        match text {
            Cow::Borrowed(piece) => self.0.piece(piece),
            Cow::Owned(unescaped) => unescaped.into(),
        }
    }
}

impl<'a> Tree for AsValue<'_, 'a> {
    type Node = Value<'a>;

    fn scalar(data: Data) -> Value<'a> {
        data.into_value()
    }

    fn text(&self, text: Cow<'_, str>) -> Value<'a> {
        self.piece(text).into()
    }

    fn list(items: Vec<Value<'a>>) -> Value<'a> {
        Seq::from(items).into()
    }

    fn map(&self, entries: Drain<'_, (Cow<'_, str>, Value<'a>)>) -> Value<'a> {
        let entries = entries.map(|(name, value)| (self.piece(name), value));
        entries.collect::<Hash<'a>>().into()
    }
}

fn read<T: Tree>(json: &str, tree: T, most_depth: usize) -> Result<T::Node, JsonError> {
    let mut reader = Reader {
        json,
        position: 0,
        most_depth,
        tree,
        entries: Vec::new(),
    };
    let node = reader.value(0)?;
    match reader.peek() {
        None => Ok(node),
        Some(_) => Err(reader.expected("the end of the text")),
    }
}

struct Reader<'j, T: Tree> {
    json: &'j str,
    position: usize,
    most_depth: usize,
    tree: T,
    /// Those of all unfinished objects, so that each map is allocated once, at its final size.
    entries: Vec<(Cow<'j, str>, T::Node)>,
}

impl<'j, T: Tree> Reader<'j, T> {
    fn rest(&self) -> &'j str {
        &self.json[self.position..]
    }

    /// The next byte that is not white space.
    #[inline]
    fn peek(&mut self) -> Option<u8> {
        loop {
            match *self.json.as_bytes().get(self.position)? {
                b' ' | b'\t' | b'\n' | b'\r' => self.position += 1,
                byte => return Some(byte),
            }
        }
    }

    #[inline]
    fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.position += usize::from(found);
        found
    }

    #[cold]
    fn error(&self, cause: String) -> JsonError {
        let before = &self.json[..self.position];
        let line = before.rsplit('\n').next().unwrap_or_default();
        JsonError {
            line: before.matches('\n').count() + 1,
            column: line.chars().count() + 1,
            cause,
            is_too_deep: false,
        }
    }

    fn expected(&self, what: &str) -> JsonError {
        self.error(match self.rest().chars().next() {
            Some(found) => format!("expected {what}, but found {found:?}"),
            None => format!("expected {what}, but the text ends"),
        })
    }

    fn value(&mut self, depth: usize) -> Result<T::Node, JsonError> {
        match self.peek() {
            Some(b'{' | b'[') if depth >= self.most_depth => {
                let cause = format!("the limit `value_depth` ({}) was exceeded", self.most_depth);
                Err(JsonError {
                    is_too_deep: true,
                    ..self.error(cause)
                })
            }
            Some(b'{') => self.object(depth + 1),
            Some(b'[') => self.array(depth + 1),
            Some(b'"' | b'\'') => self.string().map(|text| self.tree.text(text)),
            _ => self.word().map(T::scalar),
        }
    }

    /// Reads the members up to `close`, from just before the opening bracket.
    fn members(
        &mut self,
        close: u8,
        mut member: impl FnMut(&mut Self) -> Result<(), JsonError>,
    ) -> Result<(), JsonError> {
        self.position += 1;
        if self.eat(close) {
            return Ok(());
        }
        loop {
            member(self)?;
            if self.eat(close) {
                return Ok(());
            }
            if !self.eat(b',') {
                return Err(self.expected(&format!("`,` or `{}`", char::from(close))));
            }
        }
    }

    fn object(&mut self, depth: usize) -> Result<T::Node, JsonError> {
        let start = self.entries.len();
        self.members(b'}', |reader| {
            let name = reader.string()?;
            if !reader.eat(b':') {
                return Err(reader.expected("`:`"));
            }
            let value = reader.value(depth)?;
            reader.entries.push((name, value));
            Ok(())
        })?;
        Ok(self.tree.map(self.entries.drain(start..)))
    }

    fn array(&mut self, depth: usize) -> Result<T::Node, JsonError> {
        let mut items = Vec::new();
        self.members(b']', |reader| {
            items.push(reader.value(depth)?);
            Ok(())
        })?;
        Ok(T::list(items))
    }

    fn word(&mut self) -> Result<Data, JsonError> {
        let rest = self.rest();
        let end = rest.find(|c: char| !c.is_ascii_alphanumeric() && !"+-.".contains(c));
        let word = &rest[..end.unwrap_or(rest.len())];
        let data = match word {
            "null" => Data::Null,
            "true" => Data::Bool(true),
            "false" => Data::Bool(false),
            _ if word.starts_with(|c: char| c == '-' || c.is_ascii_digit()) => Data::Number(
                Number::parse(word).map_err(|error| self.error(error.message().to_owned()))?,
            ),
            _ => return Err(self.expected("a value")),
        };
        self.position += word.len();
        Ok(data)
    }

    fn string(&mut self) -> Result<Cow<'j, str>, JsonError> {
        let Some(quote @ (b'"' | b'\'')) = self.peek() else {
            return Err(self.expected("a name in quotes"));
        };
        let start = self.position;
        self.position += 1;
        let mut string = Cow::Borrowed("");
        loop {
            let rest = self.rest();
            let Some(stop) = memchr::memchr2(quote, b'\\', rest.as_bytes()) else {
                self.position = start;
                return Err(self.error("this string is never closed".to_owned()));
            };
            string += &rest[..stop];
            self.position += stop + 1;
            if rest.as_bytes()[stop] == quote {
                return Ok(string);
            }
            string.to_mut().push(self.escape()?);
        }
    }

    fn escape(&mut self) -> Result<char, JsonError> {
        let character = match self.rest().bytes().next() {
            Some(b'u') => return self.unicode_escape(),
            Some(b'n') => '\n',
            Some(b'r') => '\r',
            Some(b't') => '\t',
            Some(b'b') => '\u{8}',
            Some(b'f') => '\u{c}',
            Some(same @ (b'"' | b'\'' | b'\\' | b'/')) => char::from(same),
            _ => return Err(self.expected("an escape")),
        };
        self.position += 1;
        Ok(character)
    }

    fn unicode_escape(&mut self) -> Result<char, JsonError> {
        let unit = |text: &str, prefix: &str| {
            let digits = text.strip_prefix(prefix)?.get(..4)?;
            u16::from_str_radix(digits, 16)
                .ok()
                .filter(|_| !digits.starts_with('+'))
        };
        let first = unit(self.rest(), "u")
            .ok_or_else(|| self.expected("`u` and four hexadecimal digits"))?;
        self.position += 5;
        let units = std::iter::once(first).chain(unit(self.rest(), "\\u"));
        let character = char::decode_utf16(units)
            .next()
            .and_then(Result::ok)
            .unwrap_or(char::REPLACEMENT_CHARACTER);
        self.position += (character.len_utf16() - 1) * 6;
        Ok(character)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cause(json: &str) -> String {
        parse_json(json, 3).unwrap_err().to_string()
    }

    #[test]
    fn keeps_key_order_and_every_digit() {
        let Data::Map(fields) =
            parse_json(r#"{"z": 12345678901234567890.5, 'a': [true, null]}"#, 3).unwrap()
        else {
            panic!("not a map");
        };
        assert_eq!(
            fields.iter().map(|(name, _)| name).collect::<Vec<_>>(),
            ["z", "a"]
        );
        assert_eq!(
            fields.get("z").unwrap().as_number().unwrap().to_string(),
            "12345678901234567890.5"
        );
        assert_eq!(
            fields.get("a"),
            Some(&Data::List(vec![true.into(), Data::Null]))
        );
    }

    #[test]
    fn a_value_is_what_the_data_would_become() {
        let json = r#"{"a": 1, "b\n": [null, "", {"a": "x\ty", 'c': {}}], "a": "last"}"#;
        let expected = parse_json(json, 4).unwrap().into_value();
        for text in [Text::from(json), Text::from(json.to_owned())] {
            let value = parse_json_value(&text, 4).unwrap();
            assert_eq!(format!("{value:?}"), format!("{expected:?}"));
        }
    }

    #[test]
    fn reads_escapes_and_surrogate_pairs() {
        let read = parse_json(r#""a\n\u00e9\ud83d\ude00\ud83d\u0041\/""#, 3);
        assert_eq!(read, Ok("a\né😀\u{fffd}A/".into()));
    }

    #[test]
    fn names_the_place_and_the_cause() {
        assert_eq!(
            cause("{\n \"é\" 1}"),
            "invalid JSON at line 2, column 6: expected `:`, but found '1'"
        );
        assert_eq!(
            cause("[1,"),
            "invalid JSON at line 1, column 4: expected a value, but the text ends"
        );
        assert_eq!(
            cause(" \"ab"),
            "invalid JSON at line 1, column 2: this string is never closed"
        );
        assert_eq!(
            cause("1 2"),
            "invalid JSON at line 1, column 3: expected the end of the text, but found '2'"
        );
        assert!(cause("[[[[1]]]]").ends_with("the limit `value_depth` (3) was exceeded"));
    }
}
