//! `#[derive(Record)]`.

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{DeriveInput, Ident, Type, parse_quote};

use super::definition::{Definition, Field, crate_path, fingerprint};
use super::manifest::Manifest;

/// The impls for a definition. After a mistake they are empty ones, so that it causes no others.
pub fn expand(input: TokenStream) -> TokenStream {
    let input: DeriveInput = match syn::parse2(input) {
        Ok(input) => input,
        Err(error) => return error.into_compile_error(),
    };
    let (definition, errors) = match Definition::read(&input) {
        Ok(definition) => (definition, None),
        Err(errors) => (
            Definition::Struct(Vec::new()),
            Some(errors.into_compile_error()),
        ),
    };
    let impls = match &definition {
        Definition::Struct(fields) => record(&input, fields),
        Definition::Newtype(content) => newtype(&input, content),
        Definition::Enum(variants) => text(&input, variants),
    };
    let rpl = crate_path(&input).map_or_else(
        || Manifest::current().rpl_path().parse().unwrap_or_default(),
        ToTokens::into_token_stream,
    );
    quote! {
        #errors
        const _: () = {
            use #rpl::__private as __rpl;
            #impls
        };
    }
}

fn implement(
    input: &DeriveInput,
    name: TokenStream,
    bounds: &[TokenStream],
    body: TokenStream,
) -> TokenStream {
    let mut generics = input.generics.clone();
    let bounds = bounds
        .iter()
        .map(|bound| -> syn::WherePredicate { parse_quote!(#bound) });
    generics.make_where_clause().predicates.extend(bounds);
    let (parameters, arguments, conditions) = generics.split_for_impl();
    let own_name = &input.ident;
    quote! {
        #[automatically_derived]
        impl #parameters __rpl::record::#name for #own_name #arguments #conditions { #body }
    }
}

/// What the type parameters must meet for fields of these types to be readable. Bounding the
/// fields' own types instead would send rustc in circles on a recursive record.
fn parameter_bounds<'t>(
    input: &DeriveInput,
    types: impl Iterator<Item = &'t Type>,
) -> Vec<TokenStream> {
    fn collect(tokens: TokenStream, parameters: &[&Ident], bounds: &mut Vec<TokenStream>) {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect();
        for (index, token) in tokens.iter().enumerate() {
            match (token, &tokens[index + 1..]) {
                (TokenTree::Group(group), _) => collect(group.stream(), parameters, bounds),
                (TokenTree::Ident(name), rest) if parameters.contains(&name) => {
                    let associated = match rest {
                        [TokenTree::Punct(colon), _, _, ..] if colon.as_char() == ':' => &rest[..3],
                        _ => &[],
                    };
                    bounds.push(quote!(#name #(#associated)*: __rpl::ToValue));
                }
                _ => {}
            }
        }
    }
    let parameters: Vec<&Ident> = input.generics.type_params().map(|own| &own.ident).collect();
    let mut bounds = Vec::new();
    types.for_each(|field| collect(field.to_token_stream(), &parameters, &mut bounds));
    bounds
}

/// Reads a field, so that rustc blames its type if templates cannot read that.
fn value(of: &Type, field: TokenStream) -> TokenStream {
    quote!(<#of as __rpl::ToValue>::to_value(&self.#field))
}

fn record(input: &DeriveInput, fields: &[Field<'_>]) -> TokenStream {
    let bounds = parameter_bounds(input, fields.iter().map(|field| &field.syntax.ty));
    let names: Vec<&String> = fields.iter().map(|field| &field.name).collect();
    let values = fields
        .iter()
        .map(|field| value(&field.syntax.ty, field.member.to_token_stream()));
    let fingerprint = fingerprint(&input.ident, fields);
    let record = quote! {
        fn field(&self, __name: &str) -> ::core::option::Option<__rpl::Value<'_>> {
            match __name {
                #(#names => ::core::option::Option::Some(#values),)*
                _ => ::core::option::Option::None,
            }
        }

        fn field_names(&self) -> ::std::vec::Vec<::std::borrow::Cow<'_, str>> {
            __rpl::record::fields::names(&[#(#names),*])
        }
    };
    let to_value = quote! {
        const NULL: __rpl::value::Null = __rpl::value::Null::Other;

        #[inline]
        fn to_value(&self) -> __rpl::Value<'_> {
            __rpl::Value::Hash(__rpl::value::Hash::Borrowed(self))
        }
    };
    let derived = quote!(const FINGERPRINT: u64 = #fingerprint;);
    TokenStream::from_iter([
        implement(input, quote!(Record), &bounds, record),
        implement(input, quote!(ToValue), &bounds, to_value),
        implement(input, quote!(fields::Derived), &[], derived),
    ])
}

fn newtype(input: &DeriveInput, content: &Type) -> TokenStream {
    let value = value(content, quote!(0));
    let to_value = quote! {
        const NULL: __rpl::value::Null = <#content as __rpl::ToValue>::NULL;

        #[inline]
        fn to_value(&self) -> __rpl::Value<'_> {
            #value
        }
    };
    let bounds = parameter_bounds(input, [content].into_iter());
    let mut impls = implement(input, quote!(ToValue), &bounds, to_value);
    // The derive cannot tell which of these the content has. `for` lets a bound be false.
    let mut forward = |name: TokenStream, body| {
        let bound = quote!(for<'__rpl> #content: __rpl::record::#name);
        impls.extend(implement(input, name, &[bound], body));
    };
    let number = quote!(__rpl::number::Number);
    for (name, reader, result) in [
        (
            quote!(TextField),
            quote!(text),
            quote!(__rpl::value::Text<'_>),
        ),
        (quote!(NumberField), quote!(number), number.clone()),
        (
            quote!(FloatField),
            quote!(float),
            quote!(::core::option::Option<#number>),
        ),
        (quote!(BooleanField), quote!(boolean), quote!(bool)),
        (
            quote!(DateField),
            quote!(date),
            quote!(__rpl::value::Moment),
        ),
    ] {
        let body = quote! {
            #[inline]
            fn #reader(&self) -> #result {
                __rpl::record::fields::#reader(&self.0)
            }
        };
        forward(quote!(fields::#name), body);
    }
    let record = quote! {
        fn field(&self, __name: &str) -> ::core::option::Option<__rpl::Value<'_>> {
            __rpl::Record::field(&self.0, __name)
        }

        fn field_names(&self) -> ::std::vec::Vec<::std::borrow::Cow<'_, str>> {
            __rpl::Record::field_names(&self.0)
        }
    };
    forward(quote!(Record), record);
    impls
}

fn text(input: &DeriveInput, variants: &[(&Ident, String)]) -> TokenStream {
    let arms = variants
        .iter()
        .map(|(variant, name)| quote!(Self::#variant { .. } => __rpl::value::Text::new(#name)));
    let text = quote! {
        #[inline]
        fn text(&self) -> __rpl::value::Text<'_> {
            match *self { #(#arms,)* }
        }
    };
    let to_value = quote! {
        const NULL: __rpl::value::Null = __rpl::value::Null::Text;

        #[inline]
        fn to_value(&self) -> __rpl::Value<'_> {
            __rpl::Value::Text(__rpl::record::fields::text(self))
        }
    };
    TokenStream::from_iter([
        implement(input, quote!(fields::TextField), &[], text),
        implement(input, quote!(ToValue), &[], to_value),
    ])
}
