//! What a path means in a scope, by Rust's rules for the type namespace.

use std::collections::{HashSet, VecDeque};
use std::rc::Rc;

use super::known::Known;
use super::tree::{CrateId, ImportId, Meaning, ScopeId, Target, Tree, UsePath, Visibility};
use crate::records::manifest::{Manifest, identifier};

impl Tree {
    pub fn resolve(&mut self, scope: ScopeId, path: &UsePath) -> Option<Meaning> {
        let (first, rest) = path.segments.split_first()?;
        let mut meaning = match first.as_str() {
            "self" if !path.is_global => Meaning::Module(self.module_of(scope)),
            "self" | "crate" => Meaning::Module(self.crate_of(scope).root),
            "super" => Meaning::Module(self.module_above(scope)?),
            _ if !path.is_global
                && let Some(meaning) = self.in_scope(scope, first) =>
            {
                meaning
            }
            _ if !path.is_global
                && rest.is_empty()
                && Known::find("std", first).is_some_and(|known| known.is_in_prelude()) =>
            {
                Meaning::External(vec!["std".to_owned(), first.clone()])
            }
            _ => self.external_crate(scope, first),
        };
        for name in rest {
            meaning = match meaning {
                Meaning::Module(module) if name == "super" => {
                    Meaning::Module(self.module_above(module)?)
                }
                Meaning::Module(module) => self.member(module, name)?.0,
                Meaning::External(path) => Meaning::External([path, vec![name.clone()]].concat()),
                Meaning::Item(_) => return None,
                Meaning::Undecided => break,
            };
        }
        Some(meaning)
    }

    /// Looks in the blocks around `scope`, and then in their module.
    pub fn in_scope(&mut self, scope: ScopeId, name: &str) -> Option<Meaning> {
        match self.member(scope, name) {
            Some((meaning, _)) => Some(meaning),
            None if self.scopes[scope].name.is_some() => None,
            None => self.in_scope(self.scopes[scope].parent?, name),
        }
    }

    /// What a scope declares or imports under `name`, and who may use that.
    pub fn member(&mut self, scope: ScopeId, name: &str) -> Option<(Meaning, Visibility)> {
        let mut pending = VecDeque::from([(scope, scope, Visibility::Public)]);
        let (mut seen, mut external) = (HashSet::from([scope]), None);
        while let Some((module, importer, limit)) = pending.pop_front() {
            self.read(module);
            if let Some((meaning, visibility)) = self.bound(module, name) {
                if self.can_see(importer, visibility) {
                    return Some((meaning, self.narrower(limit, visibility)));
                }
                continue;
            }
            for (visibility, import) in self.scopes[module].globs.clone() {
                if !self.can_see(importer, visibility) {
                    continue;
                }
                let limit = self.narrower(limit, visibility);
                match self.imported(import) {
                    Some(Meaning::Module(next)) if seen.insert(next) => {
                        pending.push_back((next, module, limit))
                    }
                    Some(Meaning::External(mut path)) if external.is_none() => {
                        path.push(name.to_owned());
                        external = Known::at(&path).map(|_| (Meaning::External(path), limit));
                    }
                    _ => {}
                }
            }
        }
        external
    }

    /// The same without glob imports.
    fn bound(&mut self, scope: ScopeId, name: &str) -> Option<(Meaning, Visibility)> {
        let mut candidates: Vec<(Meaning, Visibility)> = Vec::new();
        for binding in self.scopes[scope].bindings.get(name)?.clone() {
            let meaning = match binding.target {
                Target::Declared(meaning) => meaning,
                Target::Imported(import) if let Some(meaning) = self.imported(import) => meaning,
                Target::Imported(_) => continue,
            };
            // An import from a crate out of sight may be of a function or a macro.
            if binding.is_certain && !matches!(meaning, Meaning::External(_)) {
                return Some((meaning, binding.visibility));
            }
            candidates.push((meaning, binding.visibility));
        }
        let (meaning, visibility) = candidates.pop()?;
        let is_agreed = candidates.iter().all(|(other, _)| *other == meaning);
        Some((
            if is_agreed {
                meaning
            } else {
                Meaning::Undecided
            },
            visibility,
        ))
    }

    fn imported(&mut self, id: ImportId) -> Option<Meaning> {
        let import = &mut self.imports[id];
        if let Some(known) = &import.meaning {
            return known.clone();
        }
        import.meaning = Some(None);
        let (scope, path) = (import.scope, import.path.clone());
        let meaning = self.resolve(scope, &path);
        self.imports[id].meaning = Some(meaning.clone());
        meaning
    }

    fn external_crate(&mut self, scope: ScopeId, name: &str) -> Meaning {
        let (root, manifest) = (
            self.crate_of(scope).root,
            Rc::clone(&self.crate_of(scope).manifest),
        );
        let dependency = manifest
            .dependencies
            .iter()
            .find(|dependency| dependency.name == name);
        let package = dependency.map_or(name.to_owned(), |dependency| {
            identifier(&dependency.package)
        });
        if Known::is_crate(&package) {
            return Meaning::External(vec![package]);
        }
        if let Some((_, krate)) = self
            .crates_in_sight(scope)
            .into_iter()
            .find(|(own, _)| own == name)
        {
            return Meaning::Module(self.crates[krate].root);
        }
        // An `extern crate ... as name` in the root counts in every module.
        let renamed = self
            .bound(root, name)
            .filter(|_| self.is_extern_crate(root, name));
        renamed.map_or(Meaning::External(vec![package]), |(meaning, _)| meaning)
    }

    fn is_extern_crate(&self, scope: ScopeId, name: &str) -> bool {
        self.scopes[scope].bindings[name]
            .iter()
            .any(|binding| match binding.target {
                Target::Imported(import) => self.imports[import].path.is_global,
                Target::Declared(_) => false,
            })
    }

    /// The other crates whose source can be read, by the names that they have in `scope`.
    pub fn crates_in_sight(&mut self, scope: ScopeId) -> Vec<(String, CrateId)> {
        if let Some(known) = &self.crate_of(scope).in_sight {
            return known.clone();
        }
        let own = self.crate_of(scope);
        let (manifest, cfg, is_library) =
            (Rc::clone(&own.manifest), own.cfg.clone(), own.is_library);
        let mut found = Vec::new();
        if let Some(library) = manifest.library().filter(|_| !is_library) {
            let krate = self.add_crate(Some(&library.file), &manifest, cfg.without_tests(), true);
            found.push((library.name.clone(), krate));
        }
        let pointed_at = self
            .pointed_at
            .map(|krate| (krate, Rc::clone(&self.crates[krate].manifest)));
        for dependency in &manifest.dependencies {
            let (krate, package) = match (&pointed_at, &dependency.folder) {
                (Some((krate, package)), _) if package.package == dependency.package => {
                    (Some(*krate), Rc::clone(package))
                }
                (_, Some(folder)) => (None, Rc::new(Manifest::read(folder))),
                _ => continue,
            };
            if let Some(library) = package.library() {
                let name = if dependency.is_renamed() {
                    &dependency.name
                } else {
                    &library.name
                };
                let add =
                    || self.add_crate(Some(&library.file), &package, cfg.of_dependency(), true);
                found.push((name.clone(), krate.unwrap_or_else(add)));
            }
        }
        self.crates[self.scopes[scope].krate].in_sight = Some(found.clone());
        found
    }
}
