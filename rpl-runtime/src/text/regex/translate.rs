//! From the syntax of `java.util.regex` to that of `fancy-regex`.
//!
//! The translation leaves nothing to the engine's own flags and shorthands where they differ from
//! Java's: classes, anchors and letter case are all spelt out.

use super::class::{self, NOTHING};
use super::compile::Variant;
use super::reader::{Modes, Parsed, Reader, spelt, unquote};
use crate::text::search::Flags;

pub(super) const LINE_TERMINATORS: [char; 5] = ['\n', '\r', '\u{85}', '\u{2028}', '\u{2029}'];

pub(super) const TOO_LARGE: &str = "it is too large";

/// Groups and classes within each other. In a debug build the engine takes 50 kB of stack a level.
pub(super) const MOST_NESTING: usize = 16;

pub(super) const MOST_SOURCE_BYTES: usize = 1 << 16;

/// The largest compiled size, in about the states of an automaton. The engine limits each of its
/// automata, but not their number.
const MOST_WEIGHT: usize = 1 << 18;

/// What a class drawn from Unicode's tables weighs.
const TABLE_WEIGHT: usize = 500;

/// What a part weighs that makes the engine start another automaton.
const BREAK_WEIGHT: usize = 50;

#[derive(Default)]
pub(super) struct Translation {
    pub(super) source: String,
    /// Named groups, and their numbers.
    pub(super) names: Vec<(String, usize)>,
    pub(super) weight: usize,
    /// Whether it has `\G`.
    pub(super) continues: bool,
    /// Whether a back reference ignores case beyond ASCII.
    pub(super) folds_unicode: bool,
}

pub(super) fn translate(source: &str, flags: Flags, variant: Variant) -> Parsed<Translation> {
    if source.len() > MOST_SOURCE_BYTES {
        return Err(TOO_LARGE.into());
    }
    let source = unquote(source);
    let modes = Modes {
        ignore_case: flags.ignore_case,
        multi_line: flags.multi_line,
        dot_all: flags.dot_all,
        comments: flags.comments,
        ..Modes::default()
    };
    let pass = |all_groups| {
        let mut translator = Translator {
            reader: Reader::new(&source, modes),
            variant,
            groups: 0,
            all_groups,
            result: Translation::default(),
        };
        translator.expression().map(|()| translator)
    };
    // A back reference may name a later group or none at all, so the first pass only counts them.
    Ok(pass(pass(0)?.groups)?.result)
}

pub(super) fn deeper(depth: usize) -> Parsed<usize> {
    if depth == MOST_NESTING {
        return Err(format!("it nests more than {MOST_NESTING} deep").into());
    }
    Ok(depth + 1)
}

/// A translated part of the expression.
#[derive(Default)]
struct Piece {
    source: String,
    weight: usize,
    /// Whether it can match anything but the empty text.
    consumes: bool,
}

impl Piece {
    fn consuming(source: impl Into<String>, weight: usize) -> Self {
        Self {
            source: source.into(),
            weight,
            consumes: true,
        }
    }

    fn assertion(source: &str) -> Self {
        Self {
            consumes: false,
            ..Self::consuming(source, BREAK_WEIGHT * (1 + source.matches('(').count()))
        }
    }
}

struct Translator<'s> {
    reader: Reader<'s>,
    variant: Variant,
    /// The groups opened so far.
    groups: usize,
    all_groups: usize,
    result: Translation,
}

impl Translator<'_> {
    fn expression(&mut self) -> Parsed<()> {
        let Piece { source, weight, .. } = self.alternatives(0)?;
        if self.reader.eat(')') {
            return Err("a `)` closes no group".into());
        }
        self.result.weight = weight;
        self.result.source = if self.variant.whole {
            format!(r"\A(?:{source})\z")
        } else {
            source
        };
        Ok(())
    }

    /// Reads up to a `)` or the end.
    fn alternatives(&mut self, depth: usize) -> Parsed<Piece> {
        let mut all = Piece::default();
        while let Some(first) = self.reader.peek().filter(|&next| next != ')') {
            if self.reader.eat('|') {
                all.source.push('|');
            } else if let Some(atom) = self.atom(first, depth)? {
                let piece = self.quantified(atom)?;
                all.source += &piece.source;
                all.consumes |= piece.consumes;
                all.weight = all.weight.saturating_add(piece.weight);
            }
            if all.weight > MOST_WEIGHT {
                return Err(TOO_LARGE.into());
            }
        }
        Ok(all)
    }

    /// What a quantifier can apply to, or `None` after a switch of modes.
    fn atom(&mut self, first: char, depth: usize) -> Parsed<Option<Piece>> {
        if first == '{' {
            // Java lets a count repeat nothing.
            return Ok(Some(Piece::default()));
        }
        self.reader.next();
        let modes = self.reader.modes;
        Ok(Some(match first {
            '(' => return self.group(deeper(depth)?),
            '[' => {
                class::bracketed(&mut self.reader, depth).map(|class| self.folded_class(class))?
            }
            '\\' => self.escape()?,
            '*' | '+' | '?' => return Err(format!("`{first}` has nothing to repeat").into()),
            '.' if modes.dot_all => Piece::consuming("(?s:.)", 8),
            '.' if modes.unix_lines => Piece::consuming(r"[^\n]", 8),
            '.' => Piece::consuming(r"[^\n\r\x85\x{2028}\x{2029}]", 16),
            '^' => Piece::assertion(line_start(modes)),
            '$' => Piece::assertion(self.line_end(modes.multi_line)),
            _ => self.literal(first.into()),
        }))
    }

    fn line_end(&self, multi_line: bool) -> &'static str {
        match (multi_line, self.reader.modes.unix_lines) {
            (false, _) if !self.variant.final_break => r"\z",
            (false, true) => r"(?=\n?\z)",
            (false, false) => r"(?=(?:\r\n|[\r\x85\x{2028}\x{2029}])?\z|(?<!\r)\n\z)",
            (true, true) => "(?m:$)",
            (true, false) => r"(?=[\r\x85\x{2028}\x{2029}]|\z|(?<!\r)\n)",
        }
    }

    fn literal(&self, code: u32) -> Piece {
        let modes = self.reader.modes;
        match char::from_u32(code) {
            Some(letter)
                if modes.ignore_case && (modes.unicode_case || letter.is_ascii_alphabetic()) =>
            {
                self.folded_class(format!("[{}]", class::range(code, code, modes)))
            }
            Some(_) => Piece::consuming(spelt(code), 1),
            None => Piece::consuming(NOTHING, 1),
        }
    }

    /// A class whose letters beyond ASCII match in either case, if the modes ask for that.
    fn folded_class(&self, class: String) -> Piece {
        let modes = self.reader.modes;
        let mut piece = class_piece(class);
        if modes.ignore_case && modes.unicode_case {
            piece.source = format!("(?i:{})", piece.source);
        }
        piece
    }

    fn escape(&mut self) -> Parsed<Piece> {
        let letter = self.reader.escape_letter()?;
        Ok(match letter {
            'A' | 'z' | 'b' | 'B' | 'G' => {
                self.result.continues |= letter == 'G';
                Piece::assertion(&format!(r"\{letter}"))
            }
            'Z' => Piece::assertion(self.line_end(false)),
            'R' => {
                // When repeated, it does not take a CR LF for two breaks.
                let is_repeated = matches!(self.reader.peek(), Some('?' | '*' | '+' | '{'));
                let kind = if is_repeated { '>' } else { ':' };
                let source = format!(r"(?{kind}\r\n|[\n-\r\x85\x{{2028}}\x{{2029}}])");
                Piece::consuming(source, BREAK_WEIGHT)
            }
            '1'..='9' => {
                let mut group = letter as usize - '0' as usize;
                // Further digits count for as long as they name a group that has been opened.
                while let Some(longer) = self.reader.attempt(|reader| {
                    Some(group * 10 + reader.digit(10)? as usize)
                        .filter(|&longer| longer <= self.groups)
                }) {
                    group = longer;
                }
                self.back_reference(group)
            }
            'k' if self.reader.eat('<') => {
                let name = self.group_name()?;
                let known = self.result.names.iter().find(|(known, _)| *known == name);
                let &(_, group) =
                    known.ok_or_else(|| format!("there is no group named `{name}`"))?;
                self.back_reference(group)
            }
            _ => match class::named(&mut self.reader, letter)? {
                Some(class) => class_piece(class),
                None => self
                    .reader
                    .escaped_code(letter)
                    .map(|code| self.literal(code))?,
            },
        })
    }

    fn back_reference(&mut self, group: usize) -> Piece {
        if group > self.all_groups {
            return Piece::consuming(NOTHING, BREAK_WEIGHT);
        }
        let modes = self.reader.modes;
        self.result.folds_unicode |= modes.ignore_case && modes.unicode_case;
        let flag = if modes.ignore_case { "i" } else { "" };
        Piece::consuming(format!(r"(?{flag}:\{group})"), BREAK_WEIGHT)
    }

    fn group_name(&mut self) -> Parsed<String> {
        let is_valid = |name: &&str| {
            name.starts_with(|first: char| first.is_ascii_alphabetic())
                && name.bytes().all(|byte| byte.is_ascii_alphanumeric())
        };
        let name = self.reader.until('>').filter(is_valid);
        Ok(name
            .ok_or("a group's name must be a letter, then letters or digits")?
            .to_owned())
    }

    /// Reads a group whose `(` has been consumed.
    fn group(&mut self, depth: usize) -> Parsed<Option<Piece>> {
        let outer_modes = self.reader.modes;
        let Some(opening) = self.group_opening()? else {
            return Ok(None);
        };
        let inner = self.alternatives(depth)?;
        if !self.reader.eat(')') {
            return Err("a group is not closed".into());
        }
        self.reader.modes = outer_modes;
        let is_plain = matches!(opening, "(" | "(?:");
        Ok(Some(Piece {
            source: format!("{opening}{})", inner.source),
            weight: inner.weight + if is_plain { 2 } else { BREAK_WEIGHT },
            consumes: inner.consumes && !opening.ends_with(['=', '!']),
        }))
    }

    /// How the group opens, or `None` if it was only a switch of modes.
    fn group_opening(&mut self) -> Parsed<Option<&'static str>> {
        if self.reader.eat('?') {
            for opening in ["(?=", "(?!", "(?>", "(?<=", "(?<!"] {
                let read = |reader: &mut Reader<'_>| {
                    opening[2..].chars().all(|c| reader.eat(c)).then_some(())
                };
                if self.reader.attempt(read).is_some() {
                    return Ok(Some(opening));
                }
            }
            if !self.reader.eat('<') {
                return self.switch_modes();
            }
            let name = self.group_name()?;
            if self.result.names.iter().any(|(known, _)| *known == name) {
                return Err(format!("two groups are named `{name}`").into());
            }
            self.result.names.push((name, self.groups + 1));
        }
        self.groups += 1;
        Ok(Some("("))
    }

    fn switch_modes(&mut self) -> Parsed<Option<&'static str>> {
        let mut on = true;
        loop {
            match self.reader.next() {
                Some(':') => return Ok(Some("(?:")),
                Some(')') => return Ok(None),
                Some('-') if on => on = false,
                Some(letter) if self.reader.modes.switch(letter, on) => {}
                _ => return Err("`(?` starts no known kind of group".into()),
            }
        }
    }

    fn quantified(&mut self, atom: Piece) -> Parsed<Piece> {
        let Some((fewest, most)) = self.counts()? else {
            return Ok(atom);
        };
        let manner = ["?", "+"]
            .into_iter()
            .find(|sign| sign.chars().all(|sign| self.reader.eat(sign)));
        let Piece {
            source,
            weight,
            consumes,
        } = atom;
        if !consumes {
            // The engine refuses to repeat an assertion, and once is as good as many times.
            let source = match (fewest, most, manner) {
                (1.., ..) => source,
                (_, Some(0), _) => format!("(?:|{NOTHING}{source})"),
                (_, _, Some("?")) => format!("(?:|{source})"),
                _ => format!("(?:{source}|)"),
            };
            return Ok(Piece {
                source,
                weight,
                consumes,
            });
        }
        let copies = most.unwrap_or(fewest).max(1) as usize;
        let weight = weight.saturating_mul(copies);
        let most = most.map(|most| most.to_string()).unwrap_or_default();
        let repeated = format!("{source}{{{fewest},{most}}}");
        Ok(match manner {
            Some("+") => Piece::consuming(
                format!("(?>{repeated})"),
                weight.saturating_add(BREAK_WEIGHT),
            ),
            lazy => Piece::consuming(repeated + lazy.unwrap_or_default(), weight),
        })
    }

    /// The fewest and the most repetitions, if a quantifier follows.
    fn counts(&mut self) -> Parsed<Option<(u32, Option<u32>)>> {
        let reader = &mut self.reader;
        for (sign, counts) in [('?', (0, Some(1))), ('*', (0, None)), ('+', (1, None))] {
            if reader.eat(sign) {
                return Ok(Some(counts));
            }
        }
        if !reader.eat('{') {
            return Ok(None);
        }
        let fewest = reader
            .number(10)
            .ok_or(r"`{` must start a count; a brace is `\{`")?;
        let most = if reader.eat(',') {
            reader.number(10)
        } else {
            Some(fewest)
        };
        if !reader.eat('}') {
            return Err("a count is not closed".into());
        }
        if most.is_some_and(|most| most < fewest) {
            return Err("a count's range is out of order".into());
        }
        Ok(Some((fewest, most)))
    }
}

fn line_start(modes: Modes) -> &'static str {
    // No line starts at the end of the text, or between a CR and its LF.
    match (modes.multi_line, modes.unix_lines) {
        (false, _) => r"\A",
        (true, true) => r"(?:(?m:^)(?!\z))",
        (true, false) => r"(?:(?:\A|(?<=[\n\x85\x{2028}\x{2029}])|(?<=\r)(?!\n))(?!\z))",
    }
}

fn class_piece(class: String) -> Piece {
    let tables: usize = [r"\p", r"\P", r"\w", r"\d"]
        .iter()
        .map(|name| class.matches(name).count())
        .sum();
    let weight = 1 + class.matches('-').count() + tables * TABLE_WEIGHT;
    Piece::consuming(class, weight)
}
