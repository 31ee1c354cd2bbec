//! Writes one header in lines that mail allows, with encoded words (RFC 2047) where it must.

use encodify::{base64, qp};

use super::address::{ATOM_SIGNS, Mailbox};

/// Where lines are folded. With a comma, that is RFC 2047's limit for a line with an encoded word.
const LINE: usize = 75;
/// RFC 5322's limit for any line.
const MOST_LINE_BYTES: usize = 998;
/// What an encoded word takes besides its text.
const FRAME: usize = "=?utf-8?Q??=".len();

/// A header that is being appended to a message. Each word is written after a space, and the line
/// is folded at that space if the word does not fit.
pub(super) struct Folder<'m> {
    message: &'m mut String,
    line_start: usize,
    has_words: bool,
    is_too_long: bool,
}

impl<'m> Folder<'m> {
    pub(super) fn new(message: &'m mut String, name: &str) -> Self {
        let line_start = message.len();
        message.extend([name, ":"]);
        Self {
            message,
            line_start,
            has_words: false,
            is_too_long: false,
        }
    }

    fn column(&self) -> usize {
        self.message.len() - self.line_start
    }

    fn fold(&mut self) {
        self.message.push_str("\r\n");
        self.line_start = self.message.len();
    }

    /// The first word stays beside the name, since some readers take a fold there for a space.
    pub(super) fn word(&mut self, word: &str) {
        if self.has_words && !word.is_empty() && self.column() + 1 + word.len() > LINE {
            self.fold();
        }
        self.message.push(' ');
        self.attach(word);
        self.has_words = true;
    }

    /// Appends punctuation to the last word.
    pub(super) fn attach(&mut self, text: &str) {
        self.message.push_str(text);
        self.is_too_long |= self.column() > MOST_LINE_BYTES;
    }

    /// Ends a list's item. After an encoded word, RFC 2047 wants a space first.
    pub(super) fn separator(&mut self, sign: &str) {
        if self.message.ends_with("?=") {
            self.word(sign);
        } else {
            self.attach(sign);
        }
    }

    /// Writes free text, such as a subject.
    pub(super) fn text(&mut self, text: &str) {
        let room = MOST_LINE_BYTES - self.column().max(LINE) - 1;
        let fits = text.len() <= room
            || !text.contains("  ") && text.split(' ').all(|word| word.len() <= room);
        if is_literal(text) && fits {
            text.split(' ').for_each(|word| self.word(word));
        } else {
            self.encode(text);
        }
    }

    /// Writes a name. Some readers put a space between two encoded words of a name, so only the
    /// words that need it are encoded, and in one piece if a line can hold it.
    pub(super) fn phrase(&mut self, name: &str) {
        if is_literal(name) && name.len() < LINE {
            let escaped = name.replace('\\', "\\\\").replace('"', "\\\"");
            return self.word(&format!("\"{escaped}\""));
        }
        let is_atom = |word: &str| {
            let is_allowed = |c: char| c.is_ascii_alphanumeric() || ATOM_SIGNS.contains(c);
            word.len() < LINE && is_literal(word) && word.chars().all(is_allowed)
        };
        let words: Vec<_> = name.split(' ').filter(|word| !word.is_empty()).collect();
        for run in words.chunk_by(|left, right| !is_atom(left) && !is_atom(right)) {
            if is_atom(run[0]) {
                self.word(run[0]);
            } else {
                let run = run.join(" ");
                if encoded_word(&run, self.room()).1 < run.len() {
                    self.fold();
                }
                self.encode(&run);
            }
        }
    }

    pub(super) fn mailbox(&mut self, mailbox: &Mailbox) {
        if !mailbox.name.is_empty() {
            self.phrase(&mailbox.name);
        }
        self.word(&format!("<{}>", mailbox.address));
    }

    /// How much encoded text the line can still take.
    fn room(&self) -> usize {
        LINE.saturating_sub(self.column() + 1 + FRAME)
    }

    fn encode(&mut self, mut text: &str) {
        while !text.is_empty() {
            let (mut word, mut taken) = encoded_word(text, self.room());
            // Where a reader does put a space between two pieces, it should not split a word.
            if taken < text.len()
                && let Some(space) = text[..taken].rfind(' ')
            {
                (word, taken) = encoded_word(&text[..=space], self.room());
            }
            if taken > 0 {
                self.word(&word);
                text = &text[taken..];
            } else {
                self.fold();
            }
        }
    }

    /// Fails if a word that may not be folded or encoded is longer than a line.
    pub(super) fn finish(self) -> Result<(), String> {
        if self.is_too_long {
            return Err(format!(
                "does not fit in the {MOST_LINE_BYTES} bytes that mail allows for a line"
            ));
        }
        self.message.push_str("\r\n");
        Ok(())
    }
}

/// Whether a reader would take the text as it stands.
pub(super) fn is_literal(text: &str) -> bool {
    text.is_ascii() && !text.contains("=?")
}

/// Encodes as much of `text` as fits in `room`, and gives how many of its bytes that was.
fn encoded_word(text: &str, room: usize) -> (String, usize) {
    let mut quoted = String::new();
    let quoted_bytes = qp::Q_PHRASE.encode_prefix(text, room, &mut quoted);
    let base64_bytes = text.floor_char_boundary(room / 4 * 3);
    if quoted_bytes >= base64_bytes {
        (format!("=?utf-8?Q?{quoted}?="), quoted_bytes)
    } else {
        let base64 = base64::STANDARD.encode(&text[..base64_bytes]);
        (format!("=?utf-8?B?{base64}?="), base64_bytes)
    }
}
