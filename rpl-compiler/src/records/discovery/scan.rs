//! Finding the declarations in Rust source.
//!
//! This looks for keywords among tokens instead of parsing whole files. That skips the bodies of
//! functions, sees into macro calls, and works on a file with a mistake elsewhere in it.

use std::path::{Path, PathBuf};

use proc_macro2::{Group, TokenStream, TokenTree};
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, UseTree};

use super::cfg::Truth;
use super::site::MARKER;
use super::tokens::{
    constant_text, declaration_length, explicit_path, head_length, holds_marker, is_braces,
    is_mark, is_word,
};
use super::tree::{
    Binding, Import, Item, Meaning, ScopeId, Target, Tree, UsePath, Visibility, canonical, name_of,
};

/// Where some tokens stand.
#[derive(Clone, Copy)]
struct Place<'p> {
    scope: ScopeId,
    /// The file, after those that `include!` it.
    files: &'p [PathBuf],
    /// Whether they are in `mod name { ... }`, which changes what `#[path]` starts from.
    is_inline: bool,
    is_certain: bool,
    /// Whether the marker may be among them.
    is_marked: bool,
}

/// The attributes and the visibility of a declaration.
struct Head {
    attributes: Vec<Attribute>,
    visibility: Visibility,
    is_certain: bool,
}

impl Tree {
    /// Reads a module's file, unless that has been done.
    pub fn read(&mut self, scope: ScopeId) {
        if std::mem::replace(&mut self.scopes[scope].is_read, true) {
            return;
        }
        if let Some(file) = self.scopes[scope].file.clone()
            && !self
                .ancestors(scope)
                .skip(1)
                .any(|outer| self.scopes[outer].file.as_ref() == Some(&file))
        {
            self.scan_file(Place::new(scope), file);
        }
    }

    /// Adds a block that holds `definitions`.
    pub fn scan_block(&mut self, parent: ScopeId, definitions: &str) -> ScopeId {
        let block = self.add_block(parent);
        self.scan(Place::new(block), definitions.parse().unwrap_or_default());
        block
    }

    fn scan_file(&mut self, place: Place<'_>, file: PathBuf) {
        let Ok(text) = std::fs::read_to_string(&file) else {
            return;
        };
        let text = text.trim_start_matches('\u{feff}');
        let marked = self.marker.mark(&file, text);
        let tokens = marked
            .as_deref()
            .unwrap_or(text)
            .parse()
            .unwrap_or_default();
        self.files.insert(file.clone());
        let files = &[place.files, &[file]].concat();
        self.scan(
            Place {
                files,
                is_inline: false,
                is_marked: marked.is_some(),
                ..place
            },
            tokens,
        );
    }

    fn scan(&mut self, place: Place<'_>, tokens: TokenStream) {
        let (markers, tokens): (Vec<_>, Vec<_>) =
            tokens.into_iter().partition(|token| is_word(token, MARKER));
        if !markers.is_empty() {
            self.marked = Some(place.scope);
        }
        // Whether the next braces hold associated types, which declare no names.
        let mut is_impl = false;
        let mut rest = &tokens[..];
        while !rest.is_empty() {
            let (head, body) = rest.split_at(head_length(rest));
            let length = match body {
                [TokenTree::Ident(keyword), ..] if let Some(length) = declaration_length(body) => {
                    self.declare(place, &keyword.to_string(), head, &body[..length]);
                    length
                }
                [
                    TokenTree::Ident(name),
                    bang,
                    TokenTree::Group(arguments),
                    ..,
                ] if is_mark(bang, '!') => {
                    self.macro_call(place, &name.to_string(), head, arguments);
                    3
                }
                [first, second, TokenTree::Ident(name), ..]
                    if is_word(first, "Record") && is_word(second, "for") =>
                {
                    self.implemented_by_hand.insert(name_of(name));
                    3
                }
                [TokenTree::Group(group), ..] => {
                    let is_impl = is_braces(&body[0]) && std::mem::take(&mut is_impl);
                    self.enter(place, group, is_impl);
                    1
                }
                [token, ..] => {
                    let before = &tokens[..tokens.len() - body.len()];
                    let starts_item = before.last().is_none_or(|last| {
                        matches!(last, TokenTree::Group(_) | TokenTree::Ident(_))
                            || is_mark(last, ';')
                    });
                    is_impl |= is_word(token, "trait") || (is_word(token, "impl") && starts_item);
                    1
                }
                [] => 0,
            };
            rest = &body[length..];
        }
    }

    /// Makes a block of a group that holds the marker. No path leads into any other.
    fn enter(&mut self, place: Place<'_>, group: &Group, is_impl: bool) {
        if place.is_marked && holds_marker(group) {
            let is_kept = |token: &TokenTree| !is_impl || matches!(token, TokenTree::Group(_));
            let scope = self.add_block(place.scope);
            let tokens = group.stream().into_iter().filter(is_kept).collect();
            self.scan(
                Place {
                    scope,
                    is_certain: true,
                    ..place
                },
                tokens,
            );
        }
    }

    /// `None` if the declaration is not compiled.
    fn head(&self, place: Place<'_>, tokens: &[TokenTree]) -> Option<Head> {
        let parser = |input: ParseStream<'_>| Ok((Attribute::parse_outer(input)?, input.parse()?));
        let (mut attributes, visibility) = parser.parse2(tokens.iter().cloned().collect()).ok()?;
        let truth = self.crate_of(place.scope).cfg.configure(&mut attributes);
        (truth != Truth::No).then(|| Head {
            attributes,
            visibility: self.visibility(place.scope, &visibility),
            is_certain: place.is_certain && truth == Truth::Yes,
        })
    }

    fn declare(&mut self, place: Place<'_>, keyword: &str, head: &[TokenTree], body: &[TokenTree]) {
        let tokens: TokenStream = head.iter().chain(body).cloned().collect();
        let Some(head) = self.head(place, head) else {
            return;
        };
        match (keyword, &body[1]) {
            ("use", _) => {
                if let Ok(import) = syn::parse2::<syn::ItemUse>(tokens) {
                    let is_global = import.leading_colon.is_some();
                    self.import(
                        place,
                        &head,
                        UsePath {
                            is_global,
                            segments: Vec::new(),
                        },
                        &import.tree,
                    );
                }
            }
            ("extern", _) => {
                if let Ok(import) = syn::parse2::<syn::ItemExternCrate>(tokens) {
                    let name = import
                        .rename
                        .as_ref()
                        .map_or(&import.ident, |(_, name)| name);
                    let path = UsePath {
                        is_global: true,
                        segments: vec![name_of(&import.ident)],
                    };
                    let target = Target::Imported(self.add_import(place.scope, path));
                    self.bind(place, &head, name_of(name), target);
                }
            }
            ("mod", TokenTree::Ident(name)) => {
                self.module(place, &head, name_of(name), &body[body.len() - 1])
            }
            (_, TokenTree::Ident(name)) => {
                let target = Target::Declared(Meaning::Item(self.items.len()));
                self.bind(place, &head, name_of(name), target);
                let (name, scope, visibility) = (name_of(name), place.scope, head.visibility);
                self.items.push(Item {
                    name,
                    scope,
                    visibility,
                    tokens,
                    syntax: None,
                });
            }
            _ => {}
        }
    }

    fn bind(&mut self, place: Place<'_>, head: &Head, name: String, target: Target) {
        let Head {
            visibility,
            is_certain,
            ..
        } = *head;
        let bindings = self.scopes[place.scope].bindings.entry(name).or_default();
        bindings.push(Binding {
            visibility,
            target,
            is_certain,
        });
    }

    fn add_import(&mut self, scope: ScopeId, path: UsePath) -> usize {
        self.imports.push(Import {
            scope,
            path,
            meaning: None,
        });
        self.imports.len() - 1
    }

    fn import(&mut self, place: Place<'_>, head: &Head, mut path: UsePath, tree: &UseTree) {
        let (last, rename) = match tree {
            UseTree::Path(step) => {
                path.segments.push(name_of(&step.ident));
                return self.import(place, head, path, &step.tree);
            }
            UseTree::Group(group) => {
                return group
                    .items
                    .iter()
                    .for_each(|tree| self.import(place, head, path.clone(), tree));
            }
            UseTree::Glob(_) => {
                let import = self.add_import(place.scope, path);
                return self.scopes[place.scope]
                    .globs
                    .push((head.visibility, import));
            }
            UseTree::Name(name) => (&name.ident, None),
            UseTree::Rename(rename) => (&rename.ident, Some(name_of(&rename.rename))),
        };
        if last != "self" || path.segments.is_empty() {
            path.segments.push(name_of(last));
        }
        let name = rename
            .or_else(|| path.segments.last().cloned())
            .unwrap_or_default();
        let target = Target::Imported(self.add_import(place.scope, path));
        self.bind(place, head, name, target);
    }

    fn module(&mut self, place: Place<'_>, head: &Head, name: String, end: &TokenTree) {
        let folder = self.scopes[place.scope].folder.clone();
        let explicit = head.attributes.iter().find_map(explicit_path).map(|path| {
            let beside = place.folder().filter(|_| !place.is_inline);
            beside.unwrap_or(&folder).join(path)
        });
        let scope = self.add_scope(place.scope, Some(name.clone()), folder.join(&name));
        self.bind(
            place,
            head,
            name.clone(),
            Target::Declared(Meaning::Module(scope)),
        );
        let module = &mut self.scopes[scope];
        match (end, explicit) {
            (TokenTree::Group(content), explicit) => {
                module.folder = explicit.unwrap_or_else(|| folder.join(&name));
                self.scan(
                    Place {
                        scope,
                        is_inline: true,
                        is_certain: true,
                        ..place
                    },
                    content.stream(),
                );
            }
            (_, Some(file)) => {
                module.folder = file.parent().map(Path::to_owned).unwrap_or_default();
                module.file = Some(canonical(&file));
            }
            (_, None) => {
                let files = [
                    folder.join(format!("{name}.rs")),
                    module.folder.join("mod.rs"),
                ];
                module.file = files
                    .iter()
                    .find(|file| file.is_file())
                    .map(|file| canonical(file));
            }
        }
    }

    /// Most macros that take items write them out again, so those count as possible declarations.
    fn macro_call(&mut self, place: Place<'_>, name: &str, head: &[TokenTree], arguments: &Group) {
        let Some(head) = self.head(place, head) else {
            return;
        };
        if name != "include" {
            if !place.is_marked || !holds_marker(arguments) || name == "include_template" {
                self.scan(
                    Place {
                        is_certain: false,
                        is_marked: false,
                        ..place
                    },
                    arguments.stream(),
                );
            }
            return self.enter(place, arguments, false);
        }
        let path = constant_text(arguments.stream()).zip(place.folder());
        let file = path.map(|(path, folder)| canonical(&folder.join(path)));
        if let Some(file) = file.filter(|file| !place.files.contains(file)) {
            self.scan_file(
                Place {
                    is_certain: head.is_certain,
                    ..place
                },
                file,
            );
        }
    }
}

impl Place<'_> {
    fn new(scope: ScopeId) -> Self {
        Self {
            scope,
            files: &[],
            is_inline: false,
            is_certain: true,
            is_marked: false,
        }
    }

    fn folder(&self) -> Option<&Path> {
        self.files.last()?.parent()
    }
}
