//! Putting functions and tables together, with the `Template` impls that call them.

use proc_macro2::{Literal, TokenStream};
use quote::quote;
use rpl_runtime::Limits;

use super::items::Items;
use super::tokens::{parsed, unsuffixed};
use super::{Generated, Main, Target};

/// How one template starts.
pub(super) struct Start<'m> {
    pub main: &'m Main,
    /// Statements that come before `env` is made, and that it may borrow from.
    pub setup: TokenStream,
    /// An expression that renders to `out`.
    pub render: TokenStream,
    /// About how many bytes a message has.
    pub size: usize,
}

/// `program` has any further fields of the `Program`, each with its comma.
pub(super) fn assemble(
    target: &Target<'_>,
    mut items: Items,
    starts: &[Start<'_>],
    program: &TokenStream,
) -> Generated {
    if items.features.iter().any(|(feature, _)| *feature == "xslt") {
        for start in starts {
            (target.project).add_stylesheet_files(&start.main.file, &mut items.embedded);
        }
    }
    let templates = starts.iter().map(|start| template_impl(target, start));
    let (crate_path, definitions, sites) =
        (parsed(target.crate_path), &items.definitions, items.sites());
    let (files, fingerprints) = (embedded_files(target, &items), fingerprints(target));
    let options = target.project.options();
    let escapes_html = options.escapes_html.then(|| quote!(escapes_html: true,));
    let tracks_links = options.tracks_links.then(|| quote!(tracks_links: true,));
    let tokens = quote! {
        #[allow(unused, unused_qualifications, non_snake_case, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction, reason = "the template's shape decides this code's")]
        const _: () = {
            use #crate_path::__private as rt;
            use rt::prelude::{Err, None, Ok, Option, Some, String, Vec, *};

            #(#templates)*
            #(#definitions)*
            static COMMON: rt::Program = rt::Program { sites: &SITES, #program #files #escapes_html #tracks_links ..rt::Program::new("") };
            static SITES: rt::Sites = #sites;
            #fingerprints
        };
    };
    Generated {
        names: starts.iter().map(|start| start.main.name.clone()).collect(),
        tokens,
        features: items.features,
        embedded: items.embedded.into_iter().collect(),
    }
}

fn template_impl(target: &Target<'_>, start: &Start<'_>) -> TokenStream {
    const LARGEST_FIRST_BUFFER: usize = 1 << 20;
    let Start {
        main,
        setup,
        render,
        size,
    } = start;
    let (name, record, file) = (
        parsed(&main.name),
        parsed(target.record_type),
        &main.file.source.name,
    );
    let size = unsuffixed(LARGEST_FIRST_BUFFER.min(*size));
    let escapes_html = target.project.options().escapes_html;
    let escape_option = escapes_html.then(|| {
        quote!(
            fn has_escape_option(&self) -> bool {
                true
            }
        )
    });
    quote! {
        impl<'a> rt::Template<#record> for #name {
            fn render_into(&self, record: &#record, context: &rt::Context, buffer: &mut String) -> rt::Result<()> {
                static PROGRAM: rt::Program = rt::Program { start: rt::Site::new(#file, 1, 1, ""), ..COMMON };
                #setup
                let arena = rt::Arena::new();
                let env = rt::Env::new(context, record, &PROGRAM, &arena);
                env.render_into(buffer, |out| #render)
            }

            fn render(&self, record: &#record, context: &rt::Context) -> rt::Result<String> {
                static SIZE: rt::SizeHint = rt::SizeHint::new(#size);
                SIZE.render(|buffer| rt::Template::render_into(self, record, context, buffer))
            }

            #escape_option
        }
    }
}

fn embedded_files(target: &Target<'_>, items: &Items) -> Option<TokenStream> {
    let files = items.embedded.iter().filter_map(|name| {
        let content = (target.project.library()).read(name, Limits::DEFAULT.template_size);
        let content = Literal::byte_string(&content.ok()?);
        Some(quote!((#name, #content)))
    });
    (!items.embedded.is_empty()).then(|| quote!(files: &[#(#files),*],))
}

/// Has rustc confirm that the definitions which the compiler read are the ones in use.
fn fingerprints(target: &Target<'_>) -> TokenStream {
    let assertions = target.schema.records.iter().filter_map(|record| {
        let (ty, fingerprint) = (parsed(&record.rust_type.as_ref()?.replace("'a", "'static")), record.fingerprint?);
        let message = format!("rpl read another definition of `{}` than the one in use", record.name);
        Some(quote!(::core::assert!(<#ty as rt::fields::Derived>::FINGERPRINT == #fingerprint, #message);))
    });
    quote!(#(#assertions)*)
}
