//! The characters of an expression: quoting, comments, modes, and escapes for one character.

use std::borrow::Cow;

/// A result whose error is what is wrong with the expression.
pub(super) type Parsed<T> = Result<T, Cow<'static, str>>;

/// The flags that an expression can switch for a part of itself.
#[derive(Clone, Copy, Default)]
pub(super) struct Modes {
    pub(super) ignore_case: bool,
    pub(super) multi_line: bool,
    pub(super) dot_all: bool,
    pub(super) comments: bool,
    pub(super) unix_lines: bool,
    pub(super) unicode_case: bool,
    pub(super) unicode_classes: bool,
}

impl Modes {
    /// Switches the mode of that letter, and says whether there is one.
    pub(super) fn switch(&mut self, letter: char, on: bool) -> bool {
        match letter {
            'i' => self.ignore_case = on,
            'm' => self.multi_line = on,
            's' => self.dot_all = on,
            'x' => self.comments = on,
            'd' => self.unix_lines = on,
            'u' => self.unicode_case = on,
            'U' => (self.unicode_classes, self.unicode_case) = (on, on),
            _ => return false,
        }
        true
    }
}

/// Spells out the characters between `\Q` and `\E` as escapes.
pub(super) fn unquote(source: &str) -> String {
    let (mut result, mut characters) = (String::new(), source.chars());
    while let Some(character) = characters.next() {
        if character != '\\' {
            result.push(character);
        } else if let Some(rest) = characters.as_str().strip_prefix('Q') {
            let (quoted, rest) = rest.split_once(r"\E").unwrap_or((rest, ""));
            result.extend(quoted.chars().map(|quoted| spelt(quoted.into())));
            characters = rest.chars();
        } else {
            result.push(character);
            result.extend(characters.next());
        }
    }
    result
}

/// A code point in a form that means itself everywhere, to Java and to the engine.
pub(super) fn spelt(code: u32) -> String {
    format!(r"\x{{{code:X}}}")
}

#[derive(Clone, Copy)]
pub(super) struct Reader<'s> {
    rest: &'s str,
    pub(super) modes: Modes,
}

impl<'s> Reader<'s> {
    pub(super) fn new(source: &'s str, modes: Modes) -> Self {
        Self {
            rest: source,
            modes,
        }
    }

    /// The next character, after any white space and comments if the mode allows them.
    pub(super) fn peek(&mut self) -> Option<char> {
        while self.modes.comments {
            self.rest = self
                .rest
                .trim_start_matches([' ', '\t', '\n', '\u{b}', '\u{c}', '\r']);
            if !self.rest.starts_with('#') {
                break;
            }
            let ends_line = |c| {
                c == '\n'
                    || !self.modes.unix_lines && super::translate::LINE_TERMINATORS.contains(&c)
            };
            self.rest = &self.rest[self.rest.find(ends_line).unwrap_or(self.rest.len())..];
        }
        self.rest.chars().next()
    }

    pub(super) fn next(&mut self) -> Option<char> {
        self.peek();
        self.next_exact()
    }

    /// The very next character, even if it is white space.
    pub(super) fn next_exact(&mut self) -> Option<char> {
        let character = self.rest.chars().next()?;
        self.rest = &self.rest[character.len_utf8()..];
        Some(character)
    }

    /// Reads on only if `read` finds what it looks for.
    pub(super) fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.peek();
        let mut ahead = *self;
        let found = read(&mut ahead)?;
        *self = ahead;
        Some(found)
    }

    pub(super) fn eat(&mut self, expected: char) -> bool {
        self.peek() == Some(expected) && self.next_exact().is_some()
    }

    pub(super) fn digit(&mut self, radix: u32) -> Option<u32> {
        self.attempt(|reader| reader.next()?.to_digit(radix))
    }

    /// One digit or more. A number too large to hold comes out as the largest.
    pub(super) fn number(&mut self, radix: u32) -> Option<u32> {
        let append = |number: u32, digit| number.saturating_mul(radix).saturating_add(digit);
        std::iter::from_fn(|| self.digit(radix)).reduce(append)
    }

    /// The text up to `end`, which is consumed too.
    pub(super) fn until(&mut self, end: char) -> Option<&'s str> {
        let (text, rest) = self.rest.split_once(end)?;
        self.rest = rest;
        Some(text)
    }

    /// The character after a backslash.
    pub(super) fn escape_letter(&mut self) -> Parsed<char> {
        self.next_exact().ok_or("it ends in a backslash".into())
    }

    /// The code point of an escape that stands for one. It may be half a surrogate pair.
    pub(super) fn escaped_code(&mut self, letter: char) -> Parsed<u32> {
        let code = match letter {
            't' => Some(0x09),
            'n' => Some(0x0a),
            'f' => Some(0x0c),
            'r' => Some(0x0d),
            'a' => Some(0x07),
            'e' => Some(0x1b),
            'c' => self.next().map(|control| u32::from(control) ^ 64),
            '0' => self.octal(),
            'x' if self.eat('{') => self
                .number(16)
                .filter(|&code| code <= char::MAX.into() && self.eat('}')),
            'x' => self.hexadecimal(2),
            'u' => self
                .hexadecimal(4)
                .map(|unit| self.with_low_surrogate(unit).unwrap_or(unit)),
            _ if letter.is_ascii_alphanumeric() => {
                return Err(format!(r"the escape `\{letter}` is not supported here").into());
            }
            _ => Some(letter.into()),
        };
        code.ok_or_else(|| format!(r"the escape `\{letter}` is incomplete").into())
    }

    fn octal(&mut self) -> Option<u32> {
        let mut code = self.digit(8)?;
        for _ in 0..2 {
            if code < 0o40
                && let Some(digit) = self.digit(8)
            {
                code = code * 8 + digit;
            }
        }
        Some(code)
    }

    fn hexadecimal(&mut self, digits: usize) -> Option<u32> {
        (0..digits).try_fold(0, |code, _| Some(code * 16 + self.digit(16)?))
    }

    fn with_low_surrogate(&mut self, high: u32) -> Option<u32> {
        self.attempt(|reader| {
            let is_pair = (0xd800..0xdc00).contains(&high) && reader.eat('\\') && reader.eat('u');
            let low = is_pair.then(|| reader.hexadecimal(4))??;
            let is_low = (0xdc00..0xe000).contains(&low);
            is_low.then(|| 0x10000 + ((high - 0xd800) << 10) + (low - 0xdc00))
        })
    }
}
