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

            /// The code called `name`.
            pub fn named(name: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|code| code.name() == name)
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
    /// Neither the record nor the template defines this top-level name.
    UnknownName = "unknown_name",
    /// A record, hash, namespace or row has no such field.
    UnknownField = "unknown_field",
    /// There is no method or function of this name.
    UnknownFunction = "unknown_function",
    /// There is no macro of this name.
    UnknownMacro = "unknown_macro",
    /// The macro has no parameter of this name.
    UnknownParameter = "unknown_parameter",
    /// A call has too few or too many arguments.
    ArgumentCount = "argument_count",
    /// An operand, argument or condition has the wrong type.
    WrongType = "wrong_type",
    /// A value that has no text, such as a boolean or a sequence, is interpolated.
    NotPrintable = "not_printable",
    /// A value that is always missing is used.
    MissingValue = "missing_value",
    /// A literal number pattern is malformed.
    BadNumberPattern = "bad_number_pattern",
    /// A literal date pattern is malformed.
    BadDatePattern = "bad_date_pattern",
    /// A literal regular expression is malformed.
    BadRegex = "bad_regex",
    /// A literal XPath expression is malformed.
    BadXpath = "bad_xpath",
    /// A literal locale names no language or country.
    BadLocale = "bad_locale",
    /// There is no time zone of this name.
    BadTimeZone = "bad_time_zone",
    /// Another literal, such as a charset or a divisor, has a value that cannot work.
    BadValue = "bad_value",
    /// The library has no file at this path.
    MissingFile = "missing_file",
    /// A `<#data>` or `<#content>` does not fit the data sources.
    BadQuery = "bad_query",
    /// A link does not fit the context or the record.
    BadLink = "bad_link",
    /// Text of a known form is read as a date or a number that it is not.
    BadConversion = "bad_conversion",
    /// A `>` that was meant as a comparison ends the tag.
    GreaterThanEndsTag = "greater_than_ends_tag",
    /// A loop variable is used outside its loop.
    LoopVariableOutsideLoop = "loop_variable_outside_loop",
    /// A variable is assigned and never read.
    UnusedVariable = "unused_variable",
    /// A variable is read before any assignment to it.
    ReadBeforeAssignment = "read_before_assignment",
    /// A default can never apply.
    UselessDefault = "useless_default",
    /// A default takes in the operators after it, as in `x!1 + y`.
    DefaultPrecedence = "default_precedence",
    /// A `<#case>` repeats an earlier one.
    DuplicateCase = "duplicate_case",
    /// An earlier branch takes every case in which a condition holds.
    DuplicateCondition = "duplicate_condition",
    /// A hash literal has a key twice.
    DuplicateKey = "duplicate_key",
    /// Text that looks like template code is sent as it stands.
    StrayMarkup = "stray_markup",
    /// An integer goes into a URL with grouping separators.
    NumberInUrl = "number_in_url",
    /// A date pattern has a letter, such as `YYYY` or `hh`, where another was meant.
    SuspiciousDatePattern = "suspicious_date_pattern",
    /// Text from the record goes into HTML unescaped.
    UnescapedText = "unescaped_text",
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
