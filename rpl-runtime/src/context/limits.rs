//! Bounds on what one rendering may use.

/// Bounds on what one rendering may use. The defaults are far above any real message.
///
/// Passing one is a template error that names it, and `<#attempt>` does not recover from it,
/// except from those on `<#content>` and on files from the web.
///
/// ```
/// # use rpl_runtime::{Context, Limits};
/// let mut limits = Limits::default();
/// limits.output_size = 100_000;
/// let context = Context::default().with_limits(limits);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes in one template or library file.
    pub template_size: usize,
    /// Levels of directives and expressions inside each other, in text parsed at run time.
    pub nesting: usize,
    /// Macro calls, function calls, includes and evaluated texts inside each other.
    pub call_depth: usize,
    /// Bytes of the calling thread's stack that those may take.
    pub stack_size: usize,
    /// Loop rounds, calls, and the items and text that are built or gone through.
    pub steps: u64,
    /// Time on the clock, for a rendering whose steps are unusually costly.
    pub milliseconds: u64,
    /// Bytes in the message.
    pub output_size: usize,
    /// Bytes in one string.
    pub string_size: usize,
    /// Items in one sequence or hash that the template builds.
    pub sequence_size: usize,
    /// Levels of sequences and hashes inside each other, in JSON and in what the template builds.
    pub value_depth: usize,
    /// Digits in the result of arithmetic or of `?number`. It counts as at least 19 and at most 1,000,000.
    pub number_digits: usize,
    /// Backtracking steps of one regular-expression search.
    pub regex_backtracks: usize,
    /// Bytes held until the message is done: evaluated text, table rows and changed settings.
    pub retained_size: usize,
    /// Levels of XML elements inside each other.
    pub xml_depth: usize,
    /// Bytes of memory in one XML document, or in one tree or string that a stylesheet builds.
    pub xml_size: usize,
    /// Bytes that the entity references of one XML document expand to.
    pub xml_entity_size: usize,
    /// Calls of a stylesheet's templates inside each other.
    pub xslt_depth: usize,
    /// The highest `limit` of a `<#content>`.
    pub content_rows: usize,
    /// Rows that a `<#content>` without a `limit` gives.
    pub content_default_rows: usize,
    /// Bytes of `<#content>` results that each table keeps for later recipients.
    pub content_cache_size: usize,
    /// Bytes in one file from the web.
    pub remote_size: usize,
    /// Milliseconds for fetching one file from the web, with its redirects.
    pub remote_milliseconds: u64,
    /// Redirects on the way to one file.
    pub remote_redirects: usize,
    /// Bytes of files from the web that are kept for later recipients.
    pub remote_cache_size: usize,
}

impl Limits {
    #[doc(hidden)]
    pub const DEFAULT: Self = Self {
        template_size: 16 << 20,
        nesting: 200,
        call_depth: 1_000,
        stack_size: 1 << 20,
        steps: 20_000_000,
        milliseconds: 20_000,
        output_size: 64 << 20,
        string_size: 32 << 20,
        sequence_size: 2_000_000,
        value_depth: 200,
        number_digits: 10_000,
        regex_backtracks: 1_000_000,
        retained_size: 256 << 20,
        xml_depth: 1_000,
        xml_size: 256 << 20,
        xml_entity_size: 16 << 20,
        xslt_depth: 10_000,
        content_rows: 20,
        content_default_rows: 20,
        content_cache_size: 16 << 20,
        remote_size: 8 << 20,
        remote_milliseconds: 10_000,
        remote_redirects: 5,
        remote_cache_size: 32 << 20,
    };
}

impl Default for Limits {
    fn default() -> Self {
        Self::DEFAULT
    }
}
