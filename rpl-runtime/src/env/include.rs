//! Includes and imports whose file is chosen at run time.

use std::rc::Rc;

use super::bindings::Visibility;
use super::paths::Found;
use super::{Env, Namespace, Scope, Slot};
use crate::library::path::not_found;
use crate::library::{Catalog, Reading};
use crate::output::Out;
use crate::{Result, Value};

impl<'a> Env<'a> {
    fn template(&self, from: &str, path: &str, reading: Reading<'_>) -> Result<Rc<Found>> {
        (self.find_template(from, path, reading)?).ok_or_else(|| not_found(path))
    }

    fn run_found(&self, out: &mut Out, found: &Found, reading: Reading<'_>) -> Result<()> {
        match found {
            Found::Compiled(file) => {
                let code = self.compiled_code();
                self.run(out, code.ok_or_else(|| not_found(file.name))?, file.routine)
            }
            Found::Source(name, content) if reading.parse => {
                let code = self.evaluator(name)?.file(self, name, content, reading)?;
                self.run(out, code, 0)
            }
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
        self.run_found(out, &*self.template(from, path, reading)?, reading)
    }

    /// Which of `names`, the compiled translations of one file, the current locale selects.
    pub fn translation(&self, from: &str, path: &str, names: &[&str]) -> Result<usize> {
        names
            .find(from, path, Some(&self.settings().locale))
            .ok_or_else(|| not_found(path))
    }

    /// `<#import path as slot>` in the template called `from`. Gives the file's namespace.
    pub fn import(&self, from: &str, path: &str, slot: Option<Slot>) -> Result<Namespace> {
        let found = self.template(from, path, Reading::TEMPLATE)?;
        let (namespace, is_new) = self.store_mut().namespace_for(found.name());
        if let Some(slot) = slot {
            self.assign(Scope::Current, slot, Value::from(namespace));
            // As in FreeMarker, what the main template imports is visible to other libraries.
            if self.namespace() == Namespace::MAIN {
                self.assign(Scope::Global, slot, Value::from(namespace));
            }
        }
        if is_new {
            let _restore = self.with_visibility(Visibility {
                namespace,
                ..self.visibility()
            });
            self.run_found(&mut self.scratch(), &found, Reading::TEMPLATE)?;
        }
        Ok(namespace)
    }
}
