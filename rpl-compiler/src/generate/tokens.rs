//! Small pieces of Rust that both forms of code are written with.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};
use rpl_runtime::env::Filter;
use rpl_runtime::functions::{self, Form, Function};
use rpl_runtime::names::Names;
use rpl_runtime::number::Number;

use crate::syntax::ast::Query;

/// A part of the record.
#[derive(Clone, Debug)]
pub(super) struct FieldPath {
    /// What its fields follow, through any pointers: `item`, `record.order`.
    pub path: TokenStream,
    /// A reference to it: `item`, `&record.order`.
    pub reference: TokenStream,
}

impl FieldPath {
    /// What the reference in a Rust local points to.
    pub fn behind(local: &impl ToTokens) -> Self {
        Self {
            path: quote!(#local),
            reference: quote!(#local),
        }
    }

    /// Its field with this Rust name.
    pub fn member(&self, name: &str) -> Self {
        let (path, member) = (&self.path, parsed(name));
        Self {
            path: quote!(#path.#member),
            reference: quote!(&#path.#member),
        }
    }
}

/// Reads Rust that the compiler itself wrote as a string.
pub(super) fn parsed(rust: &str) -> TokenStream {
    rust.parse()
        .unwrap_or_else(|_| quote!(::core::compile_error!(#rust)))
}

/// Plain data whose `Debug` form is a Rust expression.
pub(super) fn debug_tokens(data: &impl std::fmt::Debug) -> TokenStream {
    parsed(&format!("{data:?}"))
}

/// A number without a type suffix.
pub(super) fn unsuffixed(number: usize) -> Literal {
    Literal::usize_unsuffixed(number)
}

/// The arguments of `Number::new`, unless the number is too large for that.
pub(super) fn number_parts(number: &Number) -> Option<TokenStream> {
    let (units, scale) = number.small_parts()?;
    let (units, scale) = (
        Literal::i64_unsuffixed(units),
        Literal::u32_unsuffixed(scale),
    );
    Some(quote!(#units, #scale))
}

/// A `Number`.
pub(super) fn number(number: &Number) -> TokenStream {
    match number_parts(number) {
        Some(parts) => quote!(rt::Number::new(#parts)),
        None => {
            let digits = number.to_string();
            quote!(rt::Number::parse(#digits)?)
        }
    }
}

/// A constant in which the runtime finds a name's position.
pub(super) fn name_table(names: &[&str]) -> TokenStream {
    let buckets = Names::buckets(names)
        .into_iter()
        .map(Literal::u32_unsuffixed);
    quote!(rt::Names { all: &[#(#names),*], buckets: &[#(#buckets),*] })
}

/// `Some(tokens)` or `None`.
pub(super) fn option(tokens: Option<impl ToTokens>) -> TokenStream {
    tokens.map_or_else(|| quote!(None), |tokens| quote!(Some(#tokens)))
}

fn module_path(function: &Function) -> &'static str {
    function
        .module
        .split_once("::")
        .map_or(function.module, |(_, path)| path)
}

/// A reference to a function's declaration.
pub(super) fn declaration(function: &Function) -> TokenStream {
    parsed(&format!(
        "&rt::{}::{}",
        module_path(function),
        function.identifier
    ))
}

/// A slice of references to the declarations.
pub(super) fn declarations(overloads: &[&'static Function]) -> TokenStream {
    let declarations = overloads.iter().map(|function| declaration(function));
    quote!(&[#(#declarations),*])
}

/// The Rust function behind a declaration.
pub(super) fn function_path(function: &Function) -> TokenStream {
    let module = module_path(function).trim_end_matches("::declared");
    parsed(&format!("rt::{module}::{}", function.identifier))
}

/// The language's own directive or method of this name, as a `Value`.
pub(super) fn predefined(name: &str) -> Option<TokenStream> {
    let callable = match Filter::named(name).as_ref().map(debug_tokens) {
        Some(filter) => quote!(Filter(rt::Filter::#filter)),
        None => {
            let declarations = declarations(functions::find(Form::Method, name)?);
            quote!(Method(const { #declarations }))
        }
    };
    Some(quote!(rt::Value::from(rt::Callable::#callable)))
}

/// The `Request` for a query, given the code of its options and of its filters' values.
pub(super) fn request(
    query: &Query,
    limit: &TokenStream,
    single_key: &TokenStream,
    values: &[impl ToTokens],
) -> TokenStream {
    let filters = query
        .filters
        .iter()
        .zip(values)
        .map(|((column, comparison, _), value)| {
            let (column, comparison) = (&column.text, debug_tokens(comparison));
            quote!((#column, rt::services::tables::Comparison::#comparison, #value))
        });
    let (directive, source) = (debug_tokens(&query.directive), &query.source.text);
    let fields = query.fields.iter().map(|field| &field.text);
    quote!(rt::services::tables::Request {
        directive: rt::services::tables::Directive::#directive,
        source: #source,
        limit: #limit,
        single_key: #single_key,
        filters: &[#(#filters),*],
        fields: &[#(#fields),*],
    })
}

/// A manner of escaping, as generated code names it.
pub(super) fn escape_tokens(escape: rpl_runtime::output::Escape) -> TokenStream {
    let escape = debug_tokens(&escape);
    quote!(rt::output::Escape::#escape)
}
