//! Writing types so that the generated code can name them from where it stands.

use std::collections::{HashMap, HashSet, VecDeque};

use syn::{GenericArgument, PathArguments, TypeParamBound, parse_quote};

use super::tree::{ItemId, Meaning, ScopeId, Target, Tree, UsePath};
use super::types::{Head, Type};

/// The place of the generated code.
pub struct Viewer {
    pub scope: ScopeId,
    /// The modules that paths may start from, with what such a path starts with.
    starts: Vec<(ScopeId, String)>,
    paths: HashMap<ItemId, Option<String>>,
}

impl Viewer {
    /// Unless the scope `is_rooted`, it is not known what `crate` means there.
    pub fn new(tree: &Tree, scope: ScopeId, is_rooted: bool) -> Self {
        let module = tree.module_of(scope);
        let blocks = tree.ancestors(scope).take_while(|block| *block != module);
        let mut starts: Vec<_> = blocks.map(|block| (block, String::new())).collect();
        starts.extend(is_rooted.then(|| (tree.crate_of(scope).root, "crate::".to_owned())));
        starts.push((module, "self::".to_owned()));
        Self {
            scope,
            starts,
            paths: HashMap::new(),
        }
    }

    /// Whether Rust forbids even having a value of this type here.
    pub fn is_barred_from(&self, tree: &Tree, seen: &Type) -> bool {
        seen.parts().iter().any(|part| {
            matches!(part.head, Head::Item(item) if !tree.can_see(self.scope, tree.items[item].visibility))
        })
    }

    /// The type, with `'a` for every lifetime.
    pub fn spell(&mut self, tree: &mut Tree, spelt: &Type) -> Option<String> {
        let arguments = spelt
            .arguments
            .iter()
            .map(|argument| self.spell(tree, argument));
        let arguments = arguments.collect::<Option<Vec<String>>>()?;
        let (path, lifetimes) = match &spelt.head {
            Head::Item(item) => (
                self.path(tree, *item)?,
                tree.lifetimes(&Meaning::Item(*item)),
            ),
            Head::Known(known) => (
                format!("{}::{}", known.module, known.name),
                known.lifetimes(),
            ),
            Head::Reference { is_mutable: false } => return Some(format!("&'a {}", arguments[0])),
            Head::Slice | Head::Array => return Some(format!("[{}]", arguments.join("; "))),
            Head::Constant(value) => return Some(value.clone()),
            Head::Unit => return Some("()".to_owned()),
            // The lifetimes behind a `&mut` cannot all be shortened to one.
            Head::Reference { .. } | Head::TraitObject | Head::Undecided | Head::Unseen => {
                return None;
            }
        };
        let all = [vec!["'a".to_owned(); lifetimes], arguments].concat();
        Some(if all.is_empty() {
            path
        } else {
            format!("{path}<{}>", all.join(", "))
        })
    }

    fn path(&mut self, tree: &mut Tree, item: ItemId) -> Option<String> {
        if !self.paths.contains_key(&item) {
            let path = self.search(tree, item);
            self.paths.insert(item, path);
        }
        self.paths[&item].clone()
    }

    /// Goes through the modules that are open to the viewer, first those around the definition.
    fn search(&self, tree: &mut Tree, item: ItemId) -> Option<String> {
        let around: Vec<ScopeId> = tree.ancestors(tree.items[item].scope).collect();
        let mut names = vec![tree.items[item].name.clone()];
        names.extend(
            around
                .iter()
                .filter_map(|scope| tree.scopes[*scope].name.clone()),
        );

        let mut pending = VecDeque::from(self.starts.clone());
        let krate = tree.scopes[around[0]].krate;
        if krate != tree.scopes[self.scope].krate {
            // Its own crate is the likeliest, but any other may export it again.
            let mut others = tree.crates_in_sight(self.scope);
            others.sort_by_key(|(_, other)| *other != krate);
            let starts = others
                .iter()
                .map(|(name, other)| (tree.crates[*other].root, format!("::{name}::")));
            pending = starts.chain(pending).collect();
        }
        let mut seen = HashSet::new();
        while let Some((scope, prefix)) = pending.pop_front() {
            if !seen.insert(scope) {
                continue;
            }
            for name in likely_names(tree, scope, &names) {
                let Some((meaning, visibility)) = tree.member(scope, &name) else {
                    continue;
                };
                let is_shadowed = prefix.is_empty()
                    && tree.in_scope(self.scope, &name).as_ref() != Some(&meaning);
                let path = format!("{prefix}{}", raw(&name));
                match meaning {
                    _ if is_shadowed || !tree.can_see(self.scope, visibility) => {}
                    Meaning::Item(found) if found == item => return Some(path),
                    Meaning::Module(next) if around.contains(&next) => {
                        pending.push_front((next, path + "::"))
                    }
                    Meaning::Module(next) => pending.push_back((next, path + "::")),
                    _ => {}
                }
            }
        }
        None
    }
}

/// `wanted`, what the scope imports them as, and its modules. Trying every name would read the
/// files behind all imports.
fn likely_names(tree: &mut Tree, scope: ScopeId, wanted: &[String]) -> Vec<String> {
    tree.read(scope);
    let is_likely = |target: &Target| match target {
        Target::Declared(meaning) => matches!(meaning, Meaning::Module(_)),
        Target::Imported(import) => tree.imports[*import]
            .path
            .segments
            .last()
            .is_some_and(|last| wanted.contains(last)),
    };
    let bindings = tree.scopes[scope].bindings.iter();
    let likely =
        bindings.filter(|(name, all)| *name != "_" && all.iter().any(|one| is_likely(&one.target)));
    wanted
        .iter()
        .chain(likely.map(|(name, _)| name))
        .cloned()
        .collect()
}

fn raw(name: &str) -> String {
    let is_keyword = name == "gen" || syn::parse_str::<syn::Ident>(name).is_err();
    format!("{}{name}", if is_keyword { "r#" } else { "" })
}

/// Puts `'a` wherever a written type has a lifetime, or leaves one out.
pub fn fill_lifetimes(tree: &mut Tree, scope: ScopeId, written: &mut syn::Type) {
    match written {
        syn::Type::Paren(inner) => fill_lifetimes(tree, scope, &mut inner.elem),
        syn::Type::Slice(inner) => fill_lifetimes(tree, scope, &mut inner.elem),
        syn::Type::Array(inner) => fill_lifetimes(tree, scope, &mut inner.elem),
        syn::Type::Reference(inner) => {
            inner.lifetime = Some(parse_quote!('a));
            fill_lifetimes(tree, scope, &mut inner.elem);
        }
        syn::Type::TraitObject(object) => {
            let is_trait = |bound: &&TypeParamBound| matches!(bound, TypeParamBound::Trait(_));
            let traits = object.bounds.iter().filter(is_trait);
            *written = parse_quote!((dyn #(#traits +)* 'a));
        }
        syn::Type::Path(written) => {
            let meaning = tree.resolve(scope, &UsePath::from(&written.path));
            let count = meaning.map_or(0, |meaning| tree.lifetimes(&meaning));
            set_lifetimes(tree, scope, &mut written.path, count);
        }
        _ => {}
    }
}

/// The same for a path that is known to take `count` lifetimes.
pub fn set_lifetimes(tree: &mut Tree, scope: ScopeId, path: &mut syn::Path, count: usize) {
    let Some(last) = path.segments.last_mut() else {
        return;
    };
    let (mut written, mut others) = (0, Vec::new());
    if let PathArguments::AngleBracketed(list) = &last.arguments {
        for mut argument in list.args.iter().cloned() {
            if let GenericArgument::Type(inner) = &mut argument {
                fill_lifetimes(tree, scope, inner);
            }
            match argument {
                GenericArgument::Lifetime(_) => written += 1,
                other => others.push(other),
            }
        }
    }
    let lifetimes = vec![quote::quote!('a); count.max(written)];
    if !lifetimes.is_empty() || !others.is_empty() {
        last.arguments =
            PathArguments::AngleBracketed(parse_quote!(<#(#lifetimes,)* #(#others),*>));
    }
}
