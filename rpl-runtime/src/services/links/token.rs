//! What a link's URL carries, and its bytes. Mail keeps these for years: the layout is fixed.

use std::borrow::Cow;

use super::LinkCipher;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A link in the table.
    #[default]
    Click,
    /// A link that brings its own target.
    Direct,
    Form,
    /// What `tracking` writes.
    Tracking,
}

impl Kind {
    /// What stands between `link_base` and the token.
    pub fn path(self) -> &'static str {
        if self == Self::Form { "/f/" } else { "/c/" }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Token<'t> {
    pub kind: Kind,
    pub uses_database: bool,
    /// Whether the message's, or the form's, format is text rather than HTML.
    pub is_text: bool,
    pub campaign_id: Cow<'t, str>,
    pub launch_id: Cow<'t, str>,
    pub recipient: Cow<'t, str>,
    /// Of the link, the form or the campaign.
    pub name: Cow<'t, str>,
    pub target: Cow<'t, str>,
    pub parameters: Vec<(Cow<'t, str>, Cow<'t, str>)>,
}

impl Token<'_> {
    pub fn parameter(&self, name: &str) -> Option<&str> {
        self.parameters
            .iter()
            .find(|(known, _)| known == name)
            .map(|(_, value)| &**value)
    }

    /// A byte of flags, then each text after its length in LEB128.
    fn bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(256);
        bytes.push(
            self.kind as u8 | u8::from(self.uses_database) << 4 | u8::from(self.is_text) << 5,
        );
        let mut push = |text: &str| {
            let mut length = text.len();
            while length >= 0x80 {
                bytes.push(length as u8 | 0x80);
                length >>= 7;
            }
            bytes.push(length as u8);
            bytes.extend_from_slice(text.as_bytes());
        };
        push(&self.campaign_id);
        push(&self.launch_id);
        push(&self.recipient);
        push(&self.name);
        push(&self.target);
        for (name, value) in &self.parameters {
            push(name);
            push(value);
        }
        bytes
    }

    /// The sealed token, after the two parts of `start`.
    pub fn sealed(&self, start: [&str; 2], cipher: &LinkCipher) -> String {
        let bytes = self.bytes();
        let mut url = String::with_capacity(start[0].len() + bytes.len() / 3 * 4 + 32);
        url.extend(start);
        cipher.seal(bytes, &mut url);
        url
    }

    pub fn open(cipher: &LinkCipher, sealed: &str) -> Option<Token<'static>> {
        let bytes = cipher.open(sealed)?;
        let (flags, mut rest) = bytes.split_first()?;
        let mut token = Token {
            kind: *[Kind::Click, Kind::Direct, Kind::Form, Kind::Tracking]
                .get(usize::from(flags & 15))?,
            uses_database: flags & 1 << 4 != 0,
            is_text: flags & 1 << 5 != 0,
            campaign_id: take_text(&mut rest)?,
            launch_id: take_text(&mut rest)?,
            recipient: take_text(&mut rest)?,
            name: take_text(&mut rest)?,
            target: take_text(&mut rest)?,
            parameters: Vec::new(),
        };
        while !rest.is_empty() {
            token
                .parameters
                .push((take_text(&mut rest)?, take_text(&mut rest)?));
        }
        Some(token)
    }

    pub fn url(&self, base: &str, cipher: &LinkCipher) -> String {
        self.sealed([base, self.kind.path()], cipher)
    }
}

fn take_text(bytes: &mut &[u8]) -> Option<Cow<'static, str>> {
    let last = bytes.iter().take(5).position(|byte| *byte < 0x80)?;
    let length = bytes
        .split_off(..=last)?
        .iter()
        .rev()
        .fold(0, |length, byte| length << 7 | usize::from(byte & 0x7f));
    Some(
        str::from_utf8(bytes.split_off(..length)?)
            .ok()?
            .to_owned()
            .into(),
    )
}
