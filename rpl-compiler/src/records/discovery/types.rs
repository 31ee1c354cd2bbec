//! Types with their names resolved and their aliases and parameters replaced.

use std::collections::HashMap;
use std::rc::Rc;

use quote::ToTokens;
use syn::punctuated::Punctuated;
use syn::{GenericArgument, GenericParam, PathArguments, Token};

use super::cfg::Truth;
use super::known::Known;
use super::tree::{ItemId, Meaning, ScopeId, Syntax, Tree, UsePath, name_of};

/// Aliases can form a cycle, and generic records can grow without end. Past this many parts, a
/// type counts as out of sight.
const MOST_PARTS: usize = 128;

/// A type without its lifetimes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Type {
    pub head: Head,
    pub arguments: Vec<Type>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    /// A struct or an enum.
    Item(ItemId),
    Known(Known),
    Reference {
        is_mutable: bool,
    },
    Slice,
    /// Its arguments are the item and the length.
    Array,
    /// A literal in the place of a constant parameter.
    Constant(String),
    Unit,
    TraitObject,
    Undecided,
    Unseen,
}

/// Where a type is written.
pub struct Surroundings {
    pub scope: ScopeId,
    /// What `Self` and the generic parameters stand for.
    pub parameters: HashMap<String, Type>,
}

impl Type {
    fn new(head: Head, arguments: impl Into<Vec<Self>>) -> Self {
        Self {
            head,
            arguments: arguments.into(),
        }
    }

    /// Itself, and every type in it.
    pub fn parts(&self) -> Vec<&Self> {
        [self]
            .into_iter()
            .chain(self.arguments.iter().flat_map(Self::parts))
            .collect()
    }
}

impl Syntax {
    pub fn generics(&self) -> Option<&syn::Generics> {
        match self {
            Self::Alias(alias) => Some(&alias.generics),
            Self::Data(data, _) => Some(&data.generics),
            Self::Unreadable => None,
        }
    }
}

impl Tree {
    /// An item's definition, without the fields and attributes that are not compiled.
    pub fn syntax(&mut self, id: ItemId) -> Rc<Syntax> {
        let item = &self.items[id];
        let syntax = item.syntax.clone().unwrap_or_else(|| {
            Rc::new(match syn::parse2(item.tokens.clone()) {
                Ok(data) => self.configured(item.scope, data),
                Err(_) => {
                    syn::parse2(item.tokens.clone()).map_or(Syntax::Unreadable, Syntax::Alias)
                }
            })
        });
        self.items[id].syntax = Some(Rc::clone(&syntax));
        syntax
    }

    fn configured(&self, scope: ScopeId, mut input: syn::DeriveInput) -> Syntax {
        let cfg = &self.crate_of(scope).cfg;
        cfg.configure(&mut input.attrs);
        let mut doubtful = Vec::new();
        if let syn::Data::Struct(data) = &mut input.data
            && let syn::Fields::Named(fields) = &mut data.fields
        {
            for mut field in std::mem::take(&mut fields.named) {
                match cfg.configure(&mut field.attrs) {
                    Truth::No => continue,
                    Truth::Maybe if field.ident.iter().any(|name| doubtful.contains(name)) => {
                        continue;
                    }
                    Truth::Maybe => doubtful.extend(field.ident.clone()),
                    Truth::Yes => {}
                }
                fields.named.push(field);
            }
        }
        Syntax::Data(input, doubtful)
    }

    /// Whether `Record`, under any name, is among an item's derives.
    pub fn derives_record(&mut self, scope: ScopeId, input: &syn::DeriveInput) -> bool {
        let lists = input
            .attrs
            .iter()
            .filter(|attribute| attribute.path().is_ident("derive"));
        let parse = Punctuated::<syn::Path, Token![,]>::parse_terminated;
        let derives = lists.flat_map(|list| list.parse_args_with(parse).unwrap_or_default());
        let paths: Vec<UsePath> = derives.map(|path| UsePath::from(&path)).collect();
        let is_record = |path: &[String]| path.last().is_some_and(|name| name == "Record");
        paths.iter().any(|path| is_record(&path.segments))
            || paths.iter().any(|path| matches!(self.resolve(scope, path), Some(Meaning::External(path)) if is_record(&path)))
    }

    pub fn lifetimes(&mut self, meaning: &Meaning) -> usize {
        match meaning {
            Meaning::Item(item) => self
                .syntax(*item)
                .generics()
                .map_or(0, |own| own.lifetimes().count()),
            Meaning::External(path) => Known::at(path).map_or(0, Known::lifetimes),
            Meaning::Module(_) | Meaning::Undecided => 0,
        }
    }

    pub fn type_of(&mut self, written: &syn::Type, around: &Surroundings) -> Type {
        Reader {
            tree: self,
            parts: 0,
        }
        .read(written, around)
    }

    /// The type that `meaning` is, given the arguments that `path` ends with.
    pub fn applied(&mut self, meaning: &Meaning, path: &syn::Path, around: &Surroundings) -> Type {
        Reader {
            tree: self,
            parts: 0,
        }
        .applied(meaning, path, around)
    }

    /// The surroundings of the fields of `item`, where `own` is that item with its arguments.
    pub fn inside(&mut self, item: ItemId, own: &Type) -> Surroundings {
        let mut around = Reader {
            tree: self,
            parts: 0,
        }
        .inside(item, &own.arguments);
        around.parameters.insert("Self".to_owned(), own.clone());
        around
    }
}

struct Reader<'t> {
    tree: &'t mut Tree,
    parts: usize,
}

impl Reader<'_> {
    fn has_room_for(&mut self, parts: usize) -> bool {
        self.parts += parts;
        self.parts <= MOST_PARTS
    }

    fn read(&mut self, written: &syn::Type, around: &Surroundings) -> Type {
        match written {
            _ if !self.has_room_for(1) => Type::new(Head::Unseen, []),
            syn::Type::Paren(inner) => self.read(&inner.elem, around),
            syn::Type::Group(inner) => self.read(&inner.elem, around),
            syn::Type::Reference(reference) => {
                let is_mutable = reference.mutability.is_some();
                Type::new(
                    Head::Reference { is_mutable },
                    [self.read(&reference.elem, around)],
                )
            }
            syn::Type::Slice(slice) => Type::new(Head::Slice, [self.read(&slice.elem, around)]),
            syn::Type::Array(array) => Type::new(
                Head::Array,
                [self.read(&array.elem, around), constant(&array.len)],
            ),
            syn::Type::Tuple(tuple) if tuple.elems.is_empty() => Type::new(Head::Unit, []),
            syn::Type::TraitObject(_) => Type::new(Head::TraitObject, []),
            syn::Type::Path(path) if path.qself.is_none() => self.named(&path.path, around),
            _ => Type::new(Head::Unseen, []),
        }
    }

    fn named(&mut self, written: &syn::Path, around: &Surroundings) -> Type {
        let path = UsePath::from(written);
        let found = match around.parameters.get(&path.segments[0]) {
            Some(given) => (path.segments.len() == 1 && self.has_room_for(given.parts().len()))
                .then(|| given.clone()),
            None => match self.tree.resolve(around.scope, &path) {
                // A module may have the name of a primitive type, as after `use std::f64`.
                Some(Meaning::Module(_)) => Known::find("std", &path.segments.concat())
                    .map(|known| Type::new(Head::Known(known), [])),
                meaning => meaning.map(|meaning| self.applied(&meaning, written, around)),
            },
        };
        found.unwrap_or(Type::new(Head::Unseen, []))
    }

    fn applied(&mut self, meaning: &Meaning, path: &syn::Path, around: &Surroundings) -> Type {
        let written = path.segments.last().and_then(|last| match &last.arguments {
            PathArguments::AngleBracketed(list) => Some(&list.args),
            _ => None,
        });
        let argument = |argument: &GenericArgument| match argument {
            GenericArgument::Type(argument) => Some(self.read(argument, around)),
            GenericArgument::Const(argument) => Some(constant(argument)),
            _ => None,
        };
        let arguments: Vec<Type> = written.into_iter().flatten().filter_map(argument).collect();
        let head = match meaning {
            Meaning::Item(item) if let Syntax::Alias(alias) = &*self.tree.syntax(*item) => {
                let inside = self.inside(*item, &arguments);
                return self.read(&alias.ty, &inside);
            }
            Meaning::Item(item) => Head::Item(*item),
            Meaning::External(path) => Known::at(path).map_or(Head::Unseen, Head::Known),
            Meaning::Undecided => Head::Undecided,
            Meaning::Module(_) => Head::Unseen,
        };
        Type::new(head, arguments)
    }

    fn inside(&mut self, item: ItemId, arguments: &[Type]) -> Surroundings {
        let mut around = Surroundings {
            scope: self.tree.items[item].scope,
            parameters: HashMap::new(),
        };
        let syntax = self.tree.syntax(item);
        let mut arguments = arguments.iter().cloned();
        for parameter in syntax
            .generics()
            .iter()
            .flat_map(|generics| &generics.params)
        {
            let (name, default) = match parameter {
                GenericParam::Type(parameter) => (&parameter.ident, parameter.default.as_ref()),
                GenericParam::Const(parameter) => (&parameter.ident, None),
                GenericParam::Lifetime(_) => continue,
            };
            let given = arguments
                .next()
                .or_else(|| Some(self.read(&default?.1, &around)));
            around
                .parameters
                .insert(name_of(name), given.unwrap_or(Type::new(Head::Unseen, [])));
        }
        around
    }
}

fn constant(value: &syn::Expr) -> Type {
    match value {
        syn::Expr::Lit(literal) => {
            Type::new(Head::Constant(literal.to_token_stream().to_string()), [])
        }
        _ => Type::new(Head::Unseen, []),
    }
}
