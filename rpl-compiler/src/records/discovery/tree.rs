//! The crates, modules and blocks seen so far. A file is read when something in it is needed.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use proc_macro2::TokenStream;

use super::Cfg;
use super::site::Marker;
use crate::records::manifest::Manifest;

pub type CrateId = usize;
pub type ScopeId = usize;
pub type ItemId = usize;
pub type ImportId = usize;

#[derive(Default)]
pub struct Tree {
    pub crates: Vec<Crate>,
    pub scopes: Vec<Scope>,
    pub items: Vec<Item>,
    pub imports: Vec<Import>,
    /// The names that stand in an `impl Record for ...`.
    pub implemented_by_hand: HashSet<String>,
    pub files: BTreeSet<PathBuf>,
    pub marker: Marker,
    /// The scope in which the marker turned up.
    pub marked: Option<ScopeId>,
    /// The crate of the `records` option, whose sources no manifest need lead to.
    pub pointed_at: Option<CrateId>,
}

pub struct Crate {
    pub root: ScopeId,
    pub manifest: Rc<Manifest>,
    pub cfg: Cfg,
    pub is_library: bool,
    /// The answer of [`Tree::crates_in_sight`], once it has been asked.
    pub in_sight: Option<Vec<(String, CrateId)>>,
}

/// A module or a block.
#[derive(Default)]
pub struct Scope {
    pub krate: CrateId,
    pub parent: Option<ScopeId>,
    /// A block has none, and a crate's root has an empty one.
    pub name: Option<String>,
    /// The file of a module that has its own.
    pub file: Option<PathBuf>,
    pub is_read: bool,
    /// Where the files of the modules in it are.
    pub folder: PathBuf,
    /// Its types and modules. A name has several bindings under `cfg`, or if one imports a value.
    pub bindings: BTreeMap<String, Vec<Binding>>,
    pub globs: Vec<(Visibility, ImportId)>,
    pub children: Vec<ScopeId>,
}

#[derive(Clone)]
pub struct Binding {
    pub visibility: Visibility,
    pub target: Target,
    /// Whether it is sure to be compiled.
    pub is_certain: bool,
}

#[derive(Clone)]
pub enum Target {
    Declared(Meaning),
    Imported(ImportId),
}

/// What a path leads to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Meaning {
    Module(ScopeId),
    Item(ItemId),
    /// A path into a crate whose source is out of sight, starting with that crate's own name.
    External(Vec<String>),
    /// One of several things, depending on options that are not known.
    Undecided,
}

/// A struct, an enum or a type alias. It is parsed only if a record leads to it.
pub struct Item {
    pub name: String,
    pub scope: ScopeId,
    pub visibility: Visibility,
    pub tokens: TokenStream,
    pub syntax: Option<Rc<Syntax>>,
}

pub enum Syntax {
    Alias(syn::ItemType),
    /// With the fields that may or may not be compiled.
    Data(syn::DeriveInput, Vec<syn::Ident>),
    Unreadable,
}

pub struct Import {
    pub scope: ScopeId,
    pub path: UsePath,
    /// `Some` from the moment that it is being resolved, which ends cycles.
    pub meaning: Option<Option<Meaning>>,
}

#[derive(Clone, Debug, Default)]
pub struct UsePath {
    /// Whether it starts with `::`.
    pub is_global: bool,
    pub segments: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visibility {
    Public,
    Within(ScopeId),
}

impl From<&syn::Path> for UsePath {
    fn from(path: &syn::Path) -> Self {
        Self {
            is_global: path.leading_colon.is_some(),
            segments: path
                .segments
                .iter()
                .map(|segment| name_of(&segment.ident))
                .collect(),
        }
    }
}

/// An identifier without its `r#`.
pub fn name_of(identifier: &syn::Ident) -> String {
    syn::ext::IdentExt::unraw(identifier).to_string()
}

/// One spelling for each file, so that paths can be compared.
pub fn canonical(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

impl Tree {
    /// The crate that starts at `file`. Without a file it is empty.
    pub fn add_crate(
        &mut self,
        file: Option<&Path>,
        manifest: &Rc<Manifest>,
        cfg: Cfg,
        is_library: bool,
    ) -> CrateId {
        let file = file.map(canonical);
        let is_same = |known: &Crate| file.is_some() && self.scopes[known.root].file == file;
        if let Some(known) = self.crates.iter().position(is_same) {
            return known;
        }
        let krate = self.crates.len();
        let (root, manifest) = (self.scopes.len(), Rc::clone(manifest));
        self.crates.push(Crate {
            root,
            manifest,
            cfg,
            is_library,
            in_sight: None,
        });
        self.scopes.push(Scope {
            krate,
            name: Some(String::new()),
            folder: file
                .as_deref()
                .and_then(Path::parent)
                .map(Path::to_owned)
                .unwrap_or_default(),
            file,
            ..Scope::default()
        });
        krate
    }

    pub fn add_scope(&mut self, parent: ScopeId, name: Option<String>, folder: PathBuf) -> ScopeId {
        let (scope, krate) = (self.scopes.len(), self.scopes[parent].krate);
        self.scopes.push(Scope {
            krate,
            parent: Some(parent),
            name,
            folder,
            ..Scope::default()
        });
        self.scopes[parent].children.push(scope);
        scope
    }

    pub fn add_block(&mut self, parent: ScopeId) -> ScopeId {
        self.add_scope(parent, None, self.scopes[parent].folder.clone())
    }

    pub fn crate_of(&self, scope: ScopeId) -> &Crate {
        &self.crates[self.scopes[scope].krate]
    }

    /// The scope, and then each around it.
    pub fn ancestors(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(scope), |scope| self.scopes[*scope].parent)
    }

    /// What `self` means in a scope.
    pub fn module_of(&self, scope: ScopeId) -> ScopeId {
        let is_module = |scope: &ScopeId| self.scopes[*scope].name.is_some();
        self.ancestors(scope).find(is_module).unwrap_or(scope)
    }

    /// What `super` means in a scope.
    pub fn module_above(&self, scope: ScopeId) -> Option<ScopeId> {
        Some(self.module_of(self.scopes[self.module_of(scope)].parent?))
    }

    pub fn can_see(&self, viewer: ScopeId, visibility: Visibility) -> bool {
        match visibility {
            Visibility::Public => true,
            Visibility::Within(module) => self.ancestors(viewer).any(|scope| scope == module),
        }
    }

    pub fn narrower(&self, one: Visibility, other: Visibility) -> Visibility {
        match one {
            Visibility::Within(module) if self.can_see(module, other) => one,
            _ => other,
        }
    }

    /// What a `pub(...)`, or the lack of one, means in `scope`.
    pub fn visibility(&self, scope: ScopeId, written: &syn::Visibility) -> Visibility {
        let own = self.module_of(scope);
        let step = |module: ScopeId, name: &String| match name.as_str() {
            "crate" => Some(self.crate_of(scope).root),
            "self" => Some(module),
            "super" => self.module_above(module),
            _ => self
                .ancestors(own)
                .find(|inner| self.scopes[*inner].parent == Some(module)),
        };
        match written {
            syn::Visibility::Public(_) => Visibility::Public,
            syn::Visibility::Restricted(within) => {
                let path = UsePath::from(&*within.path);
                Visibility::Within(path.segments.iter().try_fold(own, step).unwrap_or(own))
            }
            syn::Visibility::Inherited => Visibility::Within(own),
        }
    }
}
