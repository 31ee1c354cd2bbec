//! The stable names of diagnostics.

macro_rules! codes {
    ($($(#[doc = $summary:literal])+ $variant:ident = $name:literal,)*) => {
        /// What kind of mistake a diagnostic is about. The names never change.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Code {
            $($(#[doc = $summary])+ $variant,)*
        }

        impl Code {
            /// Every code.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name that reports show and `allow` takes.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// One line about it.
            pub fn summary(self) -> &'static str {
                match self {
                    $(Self::$variant => concat!($($summary),+).trim_ascii(),)*
                }
            }
        }
    };
}

codes! {
    /// The text does not follow the grammar.
    Syntax = "syntax",
    /// A tag, interpolation, comment or string is never closed.
    Unclosed = "unclosed",
    /// An end tag closes another directive than the innermost open one, or none.
    CrossedTags = "crossed_tags",
    /// A directive stands where it cannot, such as `<#local>` outside a macro.
    MisplacedDirective = "misplaced_directive",
    /// There is no directive of this name.
    UnknownDirective = "unknown_directive",
    /// There is no built-in of this name.
    UnknownBuiltin = "unknown_builtin",
    /// There is no such special variable, setting or option of a directive.
    UnknownOption = "unknown_option",
    /// `${...}` stands inside a tag, where the expression belongs by itself.
    InterpolationInTag = "interpolation_in_tag",
    /// An editor turned quotes into entities or curly quotes.
    DamagedQuotes = "damaged_quotes",
    /// FreeMarker has this, but RPL does not.
    FreeMarkerOnly = "freemarker_only",
    /// The template is larger, or nested deeper, than the limits allow.
    TooComplex = "too_complex",
    /// A template file cannot be read or decoded.
    Unreadable = "unreadable",
}
