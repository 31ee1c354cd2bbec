//! Templates that are read while the program runs.

use std::sync::Arc;

use rpl_compiler::source::{Source, Span};
use rpl_compiler::syntax::{Dialect, ParseOptions};
use rpl_runtime::env::{Arena, Arguments, Code, Program};
use rpl_runtime::library::Reading;
use rpl_runtime::{Context, Env, Error, Limits, Record, Result, Template};

use crate::EVALUATOR;
use crate::unit::Unit;

/// A template that is parsed at run time and evaluated, for previews and for text that does not
/// exist when the application is built.
///
/// It gives the same bytes and the same errors as a lenient compiled template, more slowly. The
/// files that it includes come from the context's library.
///
/// ```
/// # use rpl_eval::{DynamicOptions, DynamicTemplate};
/// # use rpl_runtime::{Context, Data, Template};
/// let greeting = DynamicTemplate::parse("greeting.htm", "Hello ${name}!", &DynamicOptions::default())?;
/// let record = Data::from_json(r#"{"name": "Ada"}"#)?;
/// assert_eq!(greeting.render(&record, &Context::default())?, "Hello Ada!");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct DynamicTemplate {
    unit: Arc<Unit>,
    escapes_html: bool,
    tracks_links: bool,
}

/// How a [`DynamicTemplate`] is parsed. These mirror the options of `include_template!`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DynamicOptions {
    /// The language. Without one, the name's extension decides.
    pub dialect: Option<Dialect>,
    /// Escapes every interpolation for HTML, once.
    pub escape_html: bool,
    /// Tracks each anchor whose `href` is a URL of the context's link table.
    pub track_links: bool,
    /// The limits on the template's size and nesting. Rendering uses those of the context.
    pub limits: Limits,
}

impl DynamicTemplate {
    /// Parses a template's text, or the bytes of its file. `name` is its path below the library:
    /// errors show it, and relative includes start from it.
    ///
    /// # Errors
    ///
    /// The first syntax error, or why the bytes cannot be decoded.
    pub fn parse(name: &str, content: impl AsRef<[u8]>, options: &DynamicOptions) -> Result<Self> {
        let DynamicOptions {
            dialect,
            escape_html: escapes_html,
            track_links: tracks_links,
            ref limits,
        } = *options;
        if content.as_ref().len() > limits.template_size {
            return Err(Error::limit("template_size", limits.template_size)
                .at(&rpl_runtime::error::Site::new(name, 1, 1, "")));
        }
        let (text, part) = Reading::TEMPLATE.decode(name, content.as_ref())?;
        let dialect = dialect.unwrap_or_else(|| Dialect::of_file(name));
        let options = ParseOptions {
            dialect,
            escapes_html,
            tracks_links,
            nesting: limits.nesting,
            stack_size: limits.stack_size,
        };
        let unit = Unit::template(Source::new(name, text), part.into(), &options)?;
        Ok(Self {
            unit: Arc::new(unit),
            escapes_html,
            tracks_links,
        })
    }
}

impl<R: Record> Template<R> for DynamicTemplate {
    fn has_escape_option(&self) -> bool {
        self.escapes_html
    }

    fn render_into(&self, record: &R, context: &Context, buffer: &mut String) -> Result<()> {
        let Self {
            ref unit,
            escapes_html,
            tracks_links,
        } = *self;
        let program = Program {
            escapes_html,
            tracks_links,
            evaluator: Some(EVALUATOR),
            ..Program::new("")
        };
        let arena = Arena::new();
        let env = Env::new(context, record, &program, &arena);
        env.render_into(buffer, |out| {
            unit.run(0, &env, out, Arguments::NONE, None)
                .map_err(|error| error.at(&unit.source.site(Span::default())))
        })
    }
}
