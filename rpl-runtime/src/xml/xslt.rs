//! The `xslt` method: compiles a stylesheet once, and gives it the library and Java's sort order.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};

use rpl_xml::{Document, Host, NodeKind, Stylesheet};

use super::documents::{self, Parsed};
use super::limits;
use super::nodes::XmlNode;
use crate::library::path::{candidates, full_name, is_remote, not_found, require_full, shown};
use crate::locale::{Collator, Locale};
use crate::services::{random, remote};
use crate::text::charset::{Charset, decode_file};
use crate::value::Text;
use crate::{Env, Error, Result};

/// Where a document keeps its compiled forms, the latest last.
pub(super) type Slot = Mutex<Vec<Arc<Compiled>>>;

/// One text may lie in several folders, and include other files in each.
const MOST_LOCATIONS: usize = 64;

/// A file that was read: its path, and its content.
type File = (String, Arc<[u8]>);

#[derive(Debug)]
pub(super) struct Compiled {
    stylesheet: Stylesheet,
    /// Where its relative paths started.
    location: String,
    /// What it includes and imports. Another template may see other files under the same paths.
    files: Vec<File>,
}

pub(crate) fn transform<'a>(
    env: &Env<'a>,
    source: &XmlNode,
    stylesheet: &XmlNode,
) -> Result<Text<'a>> {
    if source.node().kind() != NodeKind::Document {
        return Err(Error::new(
            "`xslt` transforms only a whole document; `?root` gives a node's",
        ));
    }
    if stylesheet.node().ancestors().count() > usize::from(stylesheet.node().is_element()) {
        return Err(Error::new(
            "a stylesheet must be a whole document or its outermost element",
        ));
    }
    let services = Services {
        env,
        stylesheet_location: location_of(stylesheet.origin().unwrap_or(env.file())),
        source_location: location_of(source.origin().unwrap_or(env.file())),
        files: RefCell::default(),
        fatal: RefCell::default(),
        paths: RefCell::default(),
    };
    let run = || {
        let compiled = services.compile(stylesheet.parsed())?;
        let source = source.node().document();
        let result = limits::metered(env, |budget| {
            compiled.stylesheet.transform(source, &services, budget)
        })?;
        let result = env.admit_string(result)?;
        Ok(if compiled.stylesheet.writes_markup() {
            env.as_markup(result)
        } else {
            result
        })
    };
    run().map_err(|error| {
        services
            .fatal
            .take()
            .unwrap_or_else(|| services.without_secrets(error))
    })
}

/// The full path of the file called `name`.
fn location_of(name: &str) -> String {
    if is_remote(name) {
        name.to_owned()
    } else {
        format!("cms://{}", full_name(name))
    }
}

struct Services<'e, 'a> {
    env: &'e Env<'a>,
    stylesheet_location: String,
    source_location: String,
    files: RefCell<Vec<File>>,
    /// A limit that loading passed, which must not become an error that `<#attempt>` recovers from.
    fatal: RefCell<Option<Error>>,
    /// The paths that were asked for and that messages must not give in full.
    paths: RefCell<BTreeSet<String>>,
}

impl Services<'_, '_> {
    /// The engine names files as the stylesheet does, with any password or query.
    fn without_secrets(&self, error: Error) -> Error {
        let paths = self.paths.take();
        if paths.is_empty() || !error.is_recoverable() {
            return error;
        }
        // A path that begins with another has to go first.
        let message = paths
            .iter()
            .rfold(error.message().to_owned(), |message, path| {
                message.replace(path, &shown(path))
            });
        Error::new(message)
    }

    /// The words of `error` for the engine. One that cannot be recovered from is kept as it is.
    fn reason(&self, error: Error) -> String {
        let reason = error.message().to_owned();
        self.fatal
            .replace(Some(error).filter(|error| !error.is_recoverable()));
        reason
    }

    fn compile(&self, parsed: &Parsed) -> Result<Arc<Compiled>> {
        let slot = || {
            parsed
                .stylesheet
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
        };
        let is_unchanged =
            |(path, content): &File| self.read(path).is_ok_and(|now| now == *content);
        let is_here = |known: &Arc<Compiled>| {
            known.files.is_empty() || known.location == self.stylesheet_location
        };
        let known = slot().iter().find(|known| is_here(known)).cloned();
        if let Some(compiled) = known.filter(|compiled| compiled.files.iter().all(is_unchanged)) {
            return Ok(compiled);
        }
        self.env.steps(parsed.document.size() / 4)?;
        let stylesheet =
            Stylesheet::compile(Arc::clone(&parsed.document), self, &limits::of(self.env));
        let stylesheet = stylesheet.map_err(|error| limits::explain(self.env, &error))?;
        let compiled = Arc::new(Compiled {
            stylesheet,
            location: self.stylesheet_location.clone(),
            files: self.files.take(),
        });
        let mut all = slot();
        all.retain(|known| !is_here(known));
        if all.len() == MOST_LOCATIONS {
            all.remove(0);
        }
        all.push(Arc::clone(&compiled));
        Ok(compiled)
    }

    fn read(&self, path: &str) -> Result<Arc<[u8]>> {
        if shown(path) != path {
            self.paths.borrow_mut().insert(path.into());
        }
        // A path that is still relative leads out of the library.
        require_full(path).map_err(|_| not_found(path))?;
        let (_, content) = self
            .env
            .read_file("", path, None)?
            .ok_or_else(|| not_found(path))?;
        self.env.steps_for_text(content.len()).map(|()| content)
    }

    fn parse(&self, path: &str) -> Result<Arc<Document>> {
        let content = self.read(path)?;
        let text = decode_file(&content, None)
            .or_else(|_| decode_file(&content, declared_encoding(&content)));
        let text = text.map_err(|cause| Error::new(format!("{cause}; save the file as UTF-8")))?;
        self.files.borrow_mut().push((path.into(), content));
        Ok(Arc::clone(&documents::parse(self.env, &text)?.document))
    }
}

impl Host for Services<'_, '_> {
    fn resolve(&self, href: &str, base: &str) -> String {
        remote::resolve(base, href).unwrap_or_else(|| {
            // What follows `cms://contentlibrary/`, whose letter case is free.
            let from = base.splitn(4, '/').nth(3).filter(|_| !is_remote(base));
            let names = candidates(from.unwrap_or_default(), href);
            match &names[..] {
                [name] if !href.contains("://") => location_of(name),
                _ => href.to_owned(),
            }
        })
    }

    fn stylesheet_location(&self) -> &str {
        &self.stylesheet_location
    }

    fn source_location(&self) -> &str {
        &self.source_location
    }

    fn load(&self, path: &str) -> Result<Arc<Document>, String> {
        self.parse(path).map_err(|error| self.reason(error))
    }

    fn repertoire(&self, encoding: &str) -> Option<Box<dyn Fn(char) -> bool>> {
        let charset = Charset::named(encoding)?;
        Some(Box::new(move |character| {
            *charset.encode(character.encode_utf8(&mut [0; 4])) != *b"?"
        }))
    }

    fn random(&self) -> Result<f64, String> {
        const EXACT: u64 = 1 << f64::MANTISSA_DIGITS;
        random::with(self.env, |generator| {
            generator.below(EXACT) as f64 / EXACT as f64
        })
        .map_err(|error| self.reason(error))
    }

    fn sort_keys(&self, texts: &[&str], language: &str) -> Vec<Vec<u32>> {
        let collator = match language {
            "" => Collator::new(&self.env.context().settings.locale),
            _ => Collator::new(&Locale::new(&language.replace('-', "_"))),
        };
        texts.iter().map(|text| collator.key(text).into()).collect()
    }
}

/// The charset in a leading `<?xml ... encoding="..."?>`.
fn declared_encoding(content: &[u8]) -> Option<&str> {
    let declaration = content
        .strip_prefix(b"<?xml")?
        .split(|&byte| byte == b'>')
        .next()?;
    let (_, rest) = str::from_utf8(declaration).ok()?.split_once("encoding")?;
    rest.split(['"', '\'']).nth(1)
}
