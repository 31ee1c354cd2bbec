//! The rules of `rename_all`, which give the names that serde's give.

/// A way of joining words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Casing {
    Lower,
    Upper,
    Pascal,
    Camel,
    Snake,
    ScreamingSnake,
    Kebab,
    ScreamingKebab,
}

impl Casing {
    /// Each rule, by the name that `rename_all` takes.
    pub const NAMES: [(&str, Self); 8] = [
        ("lowercase", Self::Lower),
        ("UPPERCASE", Self::Upper),
        ("PascalCase", Self::Pascal),
        ("camelCase", Self::Camel),
        ("snake_case", Self::Snake),
        ("SCREAMING_SNAKE_CASE", Self::ScreamingSnake),
        ("kebab-case", Self::Kebab),
        ("SCREAMING-KEBAB-CASE", Self::ScreamingKebab),
    ];

    /// Renames a field, which is taken to be in snake case.
    pub fn field(self, name: &str) -> String {
        let pascal = || {
            name.split('_')
                .map(|word| with_first(word, char::to_ascii_uppercase))
        };
        match self {
            Self::Lower | Self::Snake => name.to_owned(),
            Self::Upper | Self::ScreamingSnake => name.to_ascii_uppercase(),
            Self::Pascal => pascal().collect(),
            Self::Camel => Self::Camel.variant(&pascal().collect::<String>()),
            Self::Kebab => name.replace('_', "-"),
            Self::ScreamingKebab => name.replace('_', "-").to_ascii_uppercase(),
        }
    }

    /// Renames a variant, which is taken to be in Pascal case.
    pub fn variant(self, name: &str) -> String {
        match self {
            Self::Lower => name.to_ascii_lowercase(),
            Self::Upper => name.to_ascii_uppercase(),
            Self::Pascal => name.to_owned(),
            Self::Camel => with_first(name, char::to_ascii_lowercase),
            Self::Snake | Self::ScreamingSnake | Self::Kebab | Self::ScreamingKebab => {
                let mut snake = String::new();
                for character in name.chars() {
                    if character.is_uppercase() && !snake.is_empty() {
                        snake.push('_');
                    }
                    snake.push(character.to_ascii_lowercase());
                }
                self.field(&snake)
            }
        }
    }
}

fn with_first(word: &str, change: fn(&char) -> char) -> String {
    let mut characters = word.chars();
    let first = characters.next().as_ref().map(change);
    first.into_iter().chain(characters).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn renames_fields_and_variants() {
        assert_eq!(
            Casing::NAMES
                .map(|(_, rule)| rule.field("zip_code2"))
                .join(" "),
            "zip_code2 ZIP_CODE2 ZipCode2 zipCode2 zip_code2 ZIP_CODE2 zip-code2 ZIP-CODE2"
        );
        assert_eq!(
            Casing::NAMES
                .map(|(_, rule)| rule.variant("OnHold"))
                .join(" "),
            "onhold ONHOLD OnHold onHold on_hold ON_HOLD on-hold ON-HOLD"
        );
    }
}
