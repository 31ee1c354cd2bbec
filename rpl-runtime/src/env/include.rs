//! Includes and imports whose file is chosen at run time.

use std::sync::Arc;

use super::locals::Place;
use super::{Code, CompiledFile, Env, Namespace, Slot};
use crate::library::path::{not_found, split_extension};
use crate::library::{Catalog, Matching, Reading};
use crate::locale::Locale;
use crate::output::Out;
use crate::services::remote;
use crate::{Result, Value};

/// The compiled files that were read in one way.
struct Compiled<'r>(&'static [CompiledFile], Reading<'r>);

impl Compiled<'_> {
    /// The file that a full path names letter for letter, if it has no translations. Most do, and
    /// need no search.
    fn plainly_named(&self, path: &str) -> Option<&'static CompiledFile> {
        let file = self.entry(path.strip_prefix("cms://contentlibrary/")?, Matching::Exact)?;
        let (stem, _) = split_extension(file.name);
        let may_translate = |other: &CompiledFile| {
            other.name.as_bytes().get(stem.len()) == Some(&b'_') && other.name.starts_with(stem)
        };
        (!self.0.iter().any(may_translate)).then_some(file)
    }
}

impl Catalog for Compiled<'_> {
    type Entry = &'static CompiledFile;

    fn entry(&self, name: &str, matching: Matching) -> Option<Self::Entry> {
        self.0
            .iter()
            .find(|file| matching.accepts(file.name, name) && file.reading == self.1)
    }
}

struct Embedded(&'static [(&'static str, &'static [u8])]);

impl Catalog for Embedded {
    type Entry = (&'static str, &'static [u8]);

    fn entry(&self, name: &str, matching: Matching) -> Option<Self::Entry> {
        self.0
            .iter()
            .copied()
            .find(|(known, _)| matching.accepts(known, name))
    }
}

enum Found<'a> {
    Compiled(&'static CompiledFile, &'a dyn Code),
    Source(String, Arc<[u8]>),
}

impl<'a> Env<'a> {
    fn find_template(&self, from: &str, path: &str, reading: Reading<'_>) -> Result<Found<'a>> {
        let locale = Some(&self.settings().locale);
        let is_local = remote::resolve(from, path).is_none();
        let compiled = Compiled(self.program.templates, reading);
        if let Some(code) = self.shared().code.get().filter(|_| is_local)
            && let Some(file) = compiled
                .plainly_named(path)
                .or_else(|| compiled.find(from, path, locale))
        {
            return Ok(Found::Compiled(file, code));
        }
        let (name, content) = self
            .read_file(from, path, locale)?
            .ok_or_else(|| not_found(path))?;
        Ok(Found::Source(name, content))
    }

    /// The name and content of the file that `path` means in the template called `from`: one that
    /// is embedded for `load`, in the context's library, or on the web.
    pub fn read_file(
        &self,
        from: &str,
        path: &str,
        locale: Option<&Locale>,
    ) -> Result<Option<(String, Arc<[u8]>)>> {
        if let Some(url) = remote::resolve(from, path) {
            return Ok(remote::fetch(self, &url)?.map(|content| (url, content)));
        }
        if let Some((name, content)) = Embedded(self.program.files).find(from, path, locale) {
            return Ok(Some((name.to_owned(), content.into())));
        }
        let Some(library) = self.context.library() else {
            return Ok(None);
        };
        let read = |name: String| {
            library
                .read(&name, self.limits().template_size)
                .map(|content| (name, content))
        };
        library.find(from, path, locale).map(read).transpose()
    }

    fn run_found(&self, out: &mut Out, found: &Found<'a>, reading: Reading<'_>) -> Result<()> {
        match found {
            Found::Compiled(file, code) => self.run(out, *code, file.routine).map(drop),
            Found::Source(name, content) if reading.parse => self
                .run(
                    out,
                    self.evaluator(name)?.file(self, name, content, reading)?,
                    0,
                )
                .map(drop),
            Found::Source(name, content) => {
                let (text, range) = reading.decode(name, content)?;
                self.steps_for_text(text.len())?;
                out.str(&text[range])
            }
        }
    }

    /// `<#include path>` in the template called `from`.
    pub fn include(
        &self,
        out: &mut Out,
        from: &str,
        path: &str,
        reading: Reading<'_>,
    ) -> Result<()> {
        self.run_found(out, &self.find_template(from, path, reading)?, reading)
    }

    /// Which of `names`, the compiled translations of one file, the current locale selects.
    pub fn translation(&self, from: &str, path: &str, names: &[&str]) -> Result<usize> {
        names
            .find(from, path, Some(&self.settings().locale))
            .ok_or_else(|| not_found(path))
    }

    /// `<#import path as slot>` in the template called `from`. Gives the file's namespace.
    pub fn import(&self, from: &str, path: &str, slot: Option<Slot>) -> Result<Namespace> {
        let found = self.find_template(from, path, Reading::TEMPLATE)?;
        let (namespace, is_new) = self.namespace_for(match &found {
            Found::Compiled(file, _) => file.name,
            Found::Source(name, _) => name,
        });
        if let Some(slot) = slot {
            self.assign(self.namespace(), slot, Value::from(namespace));
            // As in FreeMarker, what the main template imports is visible to other libraries.
            if self.namespace() == Namespace::MAIN {
                self.assign(Namespace::GLOBAL, slot, Value::from(namespace));
            }
        }
        if is_new {
            let _scope = self.move_to(Place {
                namespace,
                ..self.place()
            });
            self.run_found(&mut self.scratch(), &found, Reading::TEMPLATE)?;
        }
        Ok(namespace)
    }
}
