//! The text before and after the digits, read from pattern syntax.

/// The characters that make up a pattern's digits, apart from the exponent.
pub(super) fn is_digit_syntax(character: char) -> bool {
    matches!(character, '#' | '0' | ',' | '.')
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Token<'p> {
    Literal(char),
    Minus,
    Percent,
    PerMille,
    CurrencySign,
    CurrencyCode,
    /// A run of `#0,.` and any exponent after it. Java takes one even from inside a suffix.
    Digits(&'p str),
    Separator,
}

#[derive(Clone)]
pub(super) struct Tokens<'p> {
    rest: &'p str,
    in_quotes: bool,
    negative: bool,
}

impl<'p> Tokens<'p> {
    /// In a `negative` subpattern, Java skips every `E` among the digits unread.
    pub fn new(text: &'p str, negative: bool) -> Self {
        Self {
            rest: text,
            in_quotes: false,
            negative,
        }
    }

    pub fn rest(&self) -> &'p str {
        self.rest
    }

    pub fn in_quotes(&self) -> bool {
        self.in_quotes
    }

    /// Takes `character` if it comes next.
    fn take(&mut self, character: char) -> bool {
        let rest = self.rest.strip_prefix(character);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn digits(&mut self, start: &'p str) -> Token<'p> {
        self.rest = start.trim_start_matches(|c| is_digit_syntax(c) || self.negative && c == 'E');
        if self.take('E') {
            self.rest = self.rest.trim_start_matches('0');
        }
        Token::Digits(&start[..start.len() - self.rest.len()])
    }
}

impl<'p> Iterator for Tokens<'p> {
    type Item = Token<'p>;

    fn next(&mut self) -> Option<Token<'p>> {
        loop {
            let start = self.rest;
            let character = start.chars().next()?;
            self.rest = &start[character.len_utf8()..];
            return Some(match character {
                '\'' if self.take('\'') => Token::Literal('\''),
                '\'' => {
                    self.in_quotes = !self.in_quotes;
                    continue;
                }
                _ if self.in_quotes => Token::Literal(character),
                '-' => Token::Minus,
                '%' => Token::Percent,
                '‰' => Token::PerMille,
                '¤' if self.take('¤') => Token::CurrencyCode,
                '¤' => Token::CurrencySign,
                ';' => Token::Separator,
                _ if is_digit_syntax(character) => self.digits(start),
                _ => Token::Literal(character),
            });
        }
    }
}

/// The tokens of an affix that print something.
pub(super) fn printed(affix: &str, negative: bool) -> impl Iterator<Item = Token<'_>> {
    Tokens::new(affix, negative).filter(|token| !matches!(token, Token::Digits(_)))
}
