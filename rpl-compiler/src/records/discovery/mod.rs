//! Finds a record's definition in Rust source, as rustc would, and gives its [`Schema`].

mod cfg;
mod known;
mod naming;
mod resolve;
mod scan;
mod shapes;
mod site;
#[cfg(test)]
mod tests;
mod tokens;
mod tree;
mod types;

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::rc::Rc;

pub use cfg::Cfg;
use known::Kind;
use naming::Viewer;
use quote::ToTokens;
use site::Marker;
pub use site::{Site, Token};
use tree::{CrateId, Meaning, ScopeId, Syntax, Tree, UsePath, canonical};
use types::{Head, Surroundings, Type};

use super::manifest::Manifest;
use crate::schema::{Schema, Shape};

/// Where to look for records.
#[derive(Clone, Debug)]
pub struct Search {
    /// The folder of the package that is being built.
    pub package: PathBuf,
    /// The name of the crate that is being built, if that is known.
    pub crate_name: Option<String>,
    /// Whether that crate is a program, which may have the name of the package's library.
    pub is_program: bool,
    /// The options that it is built with.
    pub cfg: Cfg,
    /// Where the generated code will stand.
    pub site: Site,
    /// Items written inside the macro call.
    pub definitions: String,
    /// The `records` option: another crate's folder, source folder or first file.
    pub records: Option<PathBuf>,
}

/// A record that was found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Found {
    /// What templates see of it.
    pub schema: Schema,
    /// Its type at the site, with `'a` for every lifetime.
    pub rust_type: String,
}

/// Finds records, reading each file once.
pub struct Finder {
    search: Search,
    /// One for each place that the site may be, set up when it is first needed.
    views: Vec<(Marker, Option<View>)>,
}

/// The sources, as seen from one place.
struct View {
    tree: Tree,
    viewer: Viewer,
    /// The crates in which a record that is not in scope is looked for by its name alone.
    searched: Vec<CrateId>,
}

impl Search {
    /// A search from the top of a Rust file, in whichever package holds it.
    pub fn in_file(file: &Path) -> Self {
        Self::new(
            Manifest::around(&canonical(file)).folder,
            Site::File(file.to_owned()),
        )
    }

    /// A search in a package of which nothing else is known.
    pub fn new(package: PathBuf, site: Site) -> Self {
        Self {
            package,
            crate_name: None,
            is_program: false,
            cfg: Cfg::default(),
            site,
            definitions: String::new(),
            records: None,
        }
    }
}

impl Finder {
    /// Reads nothing yet.
    pub fn new(search: Search) -> Self {
        let views = search
            .site
            .markers()
            .into_iter()
            .map(|marker| (marker, None))
            .collect();
        Self { search, views }
    }

    /// The record of this type, which may be written without its lifetimes.
    ///
    /// # Errors
    ///
    /// Why it cannot be found or be a record, and what to do about that.
    pub fn find(&mut self, record: &str) -> Result<Found, String> {
        let written: syn::Type =
            syn::parse_str(record).map_err(|_| format!("`{record}` is not a Rust type"))?;
        let mut first_fault = None;
        for (marker, view) in &mut self.views {
            let view = match view {
                Some(view) => view,
                None => view.insert(View::new(&self.search, marker)?),
            };
            match view.find(written.clone(), record, &self.search.site) {
                Ok(found) => return Ok(found),
                Err(fault) => first_fault = first_fault.or(Some(fault)),
            }
        }
        Err(first_fault.unwrap_or_default())
    }

    /// The Rust files that have been read.
    pub fn files(&self) -> BTreeSet<PathBuf> {
        let views = self.views.iter().filter_map(|(_, view)| view.as_ref());
        views
            .flat_map(|view| view.tree.files.iter().cloned())
            .collect()
    }
}

impl View {
    fn new(search: &Search, marker: &Marker) -> Result<Self, String> {
        let mut tree = Tree {
            marker: marker.clone(),
            ..Tree::default()
        };
        let (scope, is_rooted) = find_site(&mut tree, search);
        if let Some(path) = &search.records {
            let file = canonical(&first_file(&search.package.join(path)).ok_or_else(|| {
                format!(
                    "`records` names {}, where there is no lib.rs, main.rs or mod.rs",
                    path.display()
                )
            })?);
            let manifest = Rc::new(Manifest::around(&file));
            tree.pointed_at =
                Some(tree.add_crate(Some(&file), &manifest, search.cfg.of_dependency(), true));
        }
        // An editor may not say where a call is, and a build script need not spell out paths.
        let knows_scope = matches!(marker, Marker::Before(_));
        let own_crate = (!knows_scope).then(|| tree.scopes[scope].krate);
        let searched = tree.pointed_at.into_iter().chain(own_crate).collect();
        let scope = tree.scan_block(scope, &search.definitions);
        let viewer = Viewer::new(&tree, scope, is_rooted);
        Ok(Self {
            tree,
            viewer,
            searched,
        })
    }

    fn find(&mut self, mut written: syn::Type, shown: &str, site: &Site) -> Result<Found, String> {
        let scope = self.viewer.scope;
        let around = Surroundings {
            scope,
            parameters: HashMap::new(),
        };
        let mut root = self.tree.type_of(&written, &around);
        naming::fill_lifetimes(&mut self.tree, scope, &mut written);
        let mut rust_type = None;
        if root.head == Head::Unseen
            && let syn::Type::Path(syn::TypePath { path, .. }) = &mut written
            && let Some(meaning) = self.by_name(&UsePath::from(&*path))?
        {
            root = self.tree.applied(&meaning, path, &around);
            let count = self.tree.lifetimes(&meaning);
            naming::set_lifetimes(&mut self.tree, scope, path, count);
            // In a call the name is in scope, by a route that is out of sight.
            rust_type = self
                .viewer
                .spell(&mut self.tree, &root)
                .filter(|_| !matches!(site, Site::Call(_)));
        }
        let schema = shapes::schema(&mut self.tree, &mut self.viewer, &root);
        match schema.root {
            Shape::Record(_) | Shape::Map(_) => {}
            Shape::Unknown => self.admit_unchecked(&root, shown)?,
            _ => return Err(not_a_record(shown)),
        }
        let rust_type = rust_type.unwrap_or_else(|| written.to_token_stream().to_string());
        Ok(Found { schema, rust_type })
    }

    /// The only type in the searched crates that has the name which `path` ends with.
    fn by_name(&mut self, path: &UsePath) -> Result<Option<Meaning>, String> {
        let (tree, name) = (&mut self.tree, &path.segments[path.segments.len() - 1]);
        for &krate in &self.searched {
            let mut pending = vec![tree.crates[krate].root];
            while let Some(scope) = pending.pop() {
                tree.read(scope);
                pending.extend(&tree.scopes[scope].children);
            }
            let items = tree.items.iter().enumerate();
            let mut named = items
                .filter(|(_, item)| item.name == *name && tree.scopes[item.scope].krate == krate);
            match (named.next(), named.next()) {
                (Some((item, _)), None) => return Ok(Some(Meaning::Item(item))),
                (Some(_), Some(_)) => {
                    return Err(format!(
                        "several types are called `{name}`\nhelp: give the record's whole path"
                    ));
                }
                (None, _) => {}
            }
        }
        Ok(None)
    }

    /// A root without known fields is fine only if that is plainly what its author wants.
    fn admit_unchecked(&mut self, root: &Type, shown: &str) -> Result<(), String> {
        match (&root.head, &root.arguments[..]) {
            (Head::Reference { .. }, [content]) => self.admit_unchecked(content, shown),
            (Head::Known(known), [content]) if known.kind == Kind::Pointer => {
                self.admit_unchecked(content, shown)
            }
            (Head::Known(known), _) if known.kind == Kind::Dynamic => Ok(()),
            (Head::TraitObject, _) => Ok(()),
            (Head::Item(item), _) if let Syntax::Data(input, _) = &*self.tree.syntax(*item) => {
                let item = &self.tree.items[*item];
                let is_record = self.tree.implemented_by_hand.contains(&item.name)
                    || self.tree.derives_record(item.scope, input);
                is_record.then_some(()).ok_or_else(|| {
                    format!(
                        "`{shown}` is not a record\nhelp: add `#[derive(rpl::Record)]` to `{}`",
                        input.ident
                    )
                })
            }
            (Head::Undecided, _) => Err(format!(
                "`{shown}` has several definitions, and it is not known which one is compiled\n\
                 help: keep one definition, and put `#[cfg(...)]` on its fields"
            )),
            (Head::Item(_) | Head::Unseen, _) => Err(format!(
                "cannot find the definition of `{shown}`\n\
                 help: if it is in a crate that is not a path dependency, point at its source with `records = \"../model/src\"`\n\
                 help: in a doctest, write the definition inside the macro call\n\
                 help: if a macro writes it, use `dyn rpl::Record`, whose fields are looked up at run time"
            )),
            _ => Err(not_a_record(shown)),
        }
    }
}

fn not_a_record(shown: &str) -> String {
    format!(
        "`{shown}` has no named fields\n\
         help: a record is a struct that derives `rpl::Record`, a map, `serde_json::Value` or `rpl::Data`"
    )
}

/// The site's scope, and whether the root of its crate is known.
fn find_site(tree: &mut Tree, search: &Search) -> (ScopeId, bool) {
    let manifest = Rc::new(Manifest::read(&search.package));
    let file = tree.marker.file().map(Path::to_owned);
    let mut roots = manifest.crates();
    if let Some(name) = &search.crate_name {
        roots.retain(|root| root.name == *name && !(root.is_library && search.is_program));
    }
    roots.sort_by_cached_key(|root| Some(canonical(&root.file)) != file);
    let mut first = None;
    for root in &roots {
        let krate = tree.add_crate(
            Some(&root.file),
            &manifest,
            search.cfg.clone(),
            root.is_library,
        );
        first = first.or(Some(krate));
        match tree.locate(krate) {
            Some(scope) if tree.marked.is_some() => return (scope, true),
            // The file is there but the call is not: this is a doctest, a crate of its own.
            Some(_) => break,
            None => {}
        }
    }
    if let Some(first) = first.filter(|_| file.is_none()) {
        return (tree.crates[first].root, true);
    }
    let unread = file.filter(|file| !tree.files.contains(file));
    let krate = tree.add_crate(unread.as_deref(), &manifest, search.cfg.clone(), false);
    let root = tree.crates[krate].root;
    tree.read(root);
    (tree.marked.unwrap_or(root), false)
}

fn first_file(path: &Path) -> Option<PathBuf> {
    let below = ["lib.rs", "main.rs", "mod.rs", "src/lib.rs"].map(|name| path.join(name));
    [path.to_owned()]
        .into_iter()
        .chain(below)
        .find(|file| file.is_file())
}
