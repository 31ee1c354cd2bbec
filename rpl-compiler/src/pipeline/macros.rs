//! What the two macros expand to.
//!
//! rustc's tokens work only on the thread that called the macro, whose stack we cannot choose. So
//! a template is compiled on a thread of our own with proc-macro2's stand-alone tokens, and only
//! strings cross over.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use indexmap::IndexMap;
use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use rpl_runtime::library::Library;

use super::call::{Body, Call, Heading};
use super::emit::{DERIVES, skeleton};
use super::{Input, Job, Layout, Options, Outcome, on_large_stack, run};
use crate::diagnostics::{Diagnostic, render};
use crate::records::derive;
use crate::records::discovery::{Cfg, Finder, Search, Site, Token};
use crate::records::manifest::Manifest;

/// Gives a span's file, line and column, which only a macro crate can ask rustc for.
pub type Locator = fn(Span) -> Option<(PathBuf, usize, usize)>;

/// Which kind of token proc-macro2 makes is one switch for all threads, and an editor expands
/// several macros at once. They take turns.
fn take_turn() -> MutexGuard<'static, ()> {
    static TURN: Mutex<()> = Mutex::new(());
    TURN.lock().unwrap_or_else(PoisonError::into_inner)
}

fn with_standalone_tokens<T>(work: impl FnOnce() -> T) -> T {
    struct Restore;
    impl Drop for Restore {
        fn drop(&mut self) {
            proc_macro2::fallback::unforce();
        }
    }
    proc_macro2::fallback::force();
    let _restore = Restore;
    work()
}

/// `#[derive(Record)]`.
pub fn derive_record<T: Into<TokenStream> + From<TokenStream>>(input: T) -> T {
    let _turn = take_turn();
    derive::expand(input.into()).into()
}

/// `include_template!`. `lex` is rustc's own lexer, since proc-macro2's goes over a text twice.
pub fn include_template<T: Into<TokenStream> + From<TokenStream>>(
    input: T,
    locate: Locator,
    lex: fn(&str) -> T,
) -> T {
    let _turn = take_turn();
    let Call {
        definitions,
        templates,
    } = match syn::parse2(input.into()) {
        Ok(call) => call,
        Err(error) => return error.into_compile_error().into(),
    };
    let expander = Expander {
        manifest: Manifest::current(),
        definitions: text(&definitions),
        locate,
        lex: &|code| lex(code).into(),
    };
    // Templates can share code only if the same `#[cfg]` and lint levels hold for them.
    let mut groups: IndexMap<String, Vec<_>> = IndexMap::new();
    for (heading, body) in templates {
        let key = text(&heading.outer_attributes());
        groups.entry(key).or_default().push((heading, body));
    }
    let templates = groups.into_values().map(|group| expander.templates(group));
    quote!(#definitions #(#templates)*).into()
}

impl Heading {
    fn attributes_of(&self, keys: &[&str]) -> TokenStream {
        let is_wanted =
            |attribute: &&syn::Attribute| keys.iter().any(|key| attribute.path().is_ident(key));
        let attributes = self.attributes.iter().filter(is_wanted);
        quote!(#(#attributes)*)
    }

    /// The attributes that also go on the template's code.
    fn outer_attributes(&self) -> TokenStream {
        self.attributes_of(&["cfg", "allow", "warn", "deny", "forbid"])
    }
}

struct Expander<'e> {
    manifest: Manifest,
    definitions: String,
    locate: Locator,
    lex: &'e dyn Fn(&str) -> TokenStream,
}

impl Expander<'_> {
    fn templates(&self, templates: Vec<(Heading, syn::Result<Body>)>) -> TokenStream {
        let sound = templates
            .iter()
            .filter_map(|(heading, body)| Some((&heading.name, body.as_ref().ok()?)));
        let mut outcomes = self.compile(sound).into_iter();
        let templates = templates.into_iter().map(|(heading, body)| {
            let rpl = self.rpl_path(body.as_ref().ok());
            let (messages, code) = match body {
                Ok(body) => {
                    let outcome = outcomes.next().unwrap_or_default();
                    let tracking =
                        String::from_iter(outcome.files.iter().filter_map(|file| tracking(file)));
                    (
                        messages(&outcome, body.literal.span()),
                        outcome.code.map(|code| code + &tracking),
                    )
                }
                Err(error) => (error.into_compile_error(), None),
            };
            let Heading {
                attributes,
                visibility,
                name,
            } = &heading;
            let code = (self.lex)(&code.unwrap_or_else(|| skeleton(&name.to_string(), &rpl)));
            let documentation = (heading.attributes_of(&["doc"]).is_empty())
                .then(|| quote!(#[doc = "A compiled template."]));
            let (outer, derives) = (heading.outer_attributes(), (self.lex)(DERIVES));
            quote! {
                #documentation
                #(#attributes)*
                #derives
                #visibility struct #name;

                #outer
                const _: () = { #messages #code };
            }
        });
        templates.collect()
    }

    fn rpl_path(&self, body: Option<&Body>) -> String {
        let chosen = body.and_then(|body| body.settings.rpl_path.clone());
        chosen.unwrap_or_else(|| self.manifest.rpl_path())
    }

    fn compile<'t>(
        &self,
        templates: impl Iterator<Item = (&'t syn::Ident, &'t Body)>,
    ) -> Vec<Outcome> {
        let jobs = Vec::from_iter(templates.map(|(name, body)| {
            (
                self.job(name, body),
                self.search(name, body),
                text(&body.record),
            )
        }));
        with_standalone_tokens(|| {
            on_large_stack(|| {
                let tasks = jobs.into_iter().map(|(job, search, record)| {
                    let mut finder = Finder::new(search);
                    ((job, finder.find(&record)), finder.files())
                });
                let (tasks, sources): (Vec<_>, Vec<_>) = tasks.unzip();
                let mut outcomes = run(tasks);
                for (outcome, sources) in outcomes.iter_mut().zip(sources) {
                    outcome.files.extend(sources);
                }
                outcomes
            })
        })
    }

    fn search(&self, name: &syn::Ident, body: &Body) -> Search {
        let arguments = std::env::args_os().map(|argument| argument.to_string_lossy().into_owned());
        Search {
            crate_name: std::env::var("CARGO_CRATE_NAME").ok(),
            is_program: std::env::var_os("CARGO_BIN_NAME").is_some(),
            cfg: Cfg::of_rustc(&arguments.collect::<Vec<_>>()),
            definitions: self.definitions.clone(),
            records: body.settings.records.as_ref().map(PathBuf::from),
            ..Search::new(self.manifest.folder.clone(), self.site(name, &body.record))
        }
    }

    fn job(&self, name: &syn::Ident, body: &Body) -> Job {
        let (package, settings) = (&self.manifest.folder, body.settings.clone());
        let (name, literal) = (name.to_string(), body.literal.value());
        Job {
            input: if body.is_source {
                Input::source(&name, &literal)
            } else {
                Input::File(literal)
            },
            name,
            library: Library::folder(
                package.join(settings.library.as_deref().unwrap_or(super::LIBRARY)),
            ),
            options: Options {
                tables: settings.options.tables.map(|path| package.join(path)),
                ..settings.options
            },
            rpl_path: self.rpl_path(Some(body)),
            layout: Layout::Compact,
        }
    }

    fn site(&self, name: &syn::Ident, record: &syn::Type) -> Site {
        let mut tokens: Vec<Token> = Vec::new();
        for word in first_word(record.to_token_stream()).iter().chain([name]) {
            let token = (self.locate)(word.span()).map(|(file, line, column)| Token {
                file,
                line,
                column,
                text: word.to_string(),
            });
            tokens.extend(token);
        }
        Site::Call(tokens)
    }
}

fn first_word(tokens: TokenStream) -> Option<syn::Ident> {
    tokens.into_iter().find_map(|token| match token {
        TokenTree::Ident(word) => Some(word),
        TokenTree::Group(group) => first_word(group.stream()),
        _ => None,
    })
}

/// Tokens as text that can be parsed again.
fn text(tokens: &impl ToTokens) -> String {
    tokens
        .to_token_stream()
        .to_string()
        .replace("$crate", "crate")
}

/// Makes Cargo watch a file. Nothing can refer to the constant, so the bytes are not linked.
fn tracking(file: &Path) -> Option<String> {
    Some(format!(
        "const _: &[::core::primitive::u8] = ::core::include_bytes!({:?});",
        file.to_str()?
    ))
}

/// Stable Rust gives a macro no way to warn, other than by using something deprecated.
fn messages(outcome: &Outcome, span: Span) -> TokenStream {
    let error = |message: &str| syn::Error::new(span, message).into_compile_error();
    let diagnostics = outcome.diagnostics.iter().map(|diagnostic| {
        let message = message(diagnostic);
        if diagnostic.is_error() {
            return error(&message);
        }
        let used = quote_spanned!(span=> template_warning);
        quote!(const _: () = {
            #[deprecated(note = #message)]
            const fn #used() {}
            #used();
        };)
    });
    outcome
        .faults
        .iter()
        .map(|fault| error(fault))
        .chain(diagnostics)
        .collect()
}

/// A report without its first word, which rustc supplies.
fn message(diagnostic: &Diagnostic) -> String {
    let report = render(std::slice::from_ref(diagnostic), false);
    let rest = report.trim_start_matches(char::is_alphabetic);
    rest.replacen("]:", "]", 1).trim_end().to_owned()
}
