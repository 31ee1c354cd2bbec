//! From a syntax tree to Rust, in one of two forms.
//!
//! A small template that keeps its variables to itself is `inlined`: one function, whose
//! variables are typed Rust locals. That renders fastest, but rustc takes long over each operation.
//!
//! Any other is `modular`: a function for each file and macro, made of plain calls into the
//! runtime, which keeps the variables. Modular templates that are compiled together share the
//! functions of their files.

mod assemble;
mod identifiers;
mod inlined;
mod items;
mod modular;
mod tokens;

use std::collections::HashMap;
use std::rc::Rc;

use proc_macro2::TokenStream;

use crate::diagnostics::Label;
use crate::project::{File, Project};
use crate::schema::Schema;

/// What the generated code is for.
#[derive(Clone, Copy, Debug)]
pub struct Target<'t> {
    /// The library.
    pub project: &'t Project,
    /// The record's shape.
    pub schema: &'t Schema,
    /// The record's Rust type, with `'a` for every lifetime.
    pub record_type: &'t str,
    /// The path of the `rpl` crate.
    pub crate_path: &'t str,
}

/// A template to compile.
#[derive(Clone, Debug)]
pub struct Main {
    /// The unit struct that implements `Template`.
    pub name: String,
    /// Its file, which has no syntax errors.
    pub file: Rc<File>,
}

/// The code of one template, or of several that share functions.
#[derive(Debug)]
pub struct Generated {
    /// The unit structs that it implements `Template` for.
    pub names: Vec<String>,
    /// The code, in an anonymous `const`.
    pub tokens: TokenStream,
    /// The Cargo features that it needs, each with the first place that does.
    pub features: Vec<(&'static str, Label)>,
    /// The library files whose bytes it holds for `load` and `exists`.
    pub embedded: Vec<String>,
}

/// A file is common if this many templates would each get a copy of it.
const FEWEST_SHARERS: usize = 3;
/// A template is not inlined if common files make up more of its operations than this.
const MOST_COMMON_OPERATIONS: usize = 100;

/// Compiles templates for one record.
pub fn generate(target: &Target<'_>, mains: &[Main]) -> Vec<Generated> {
    // This lets the small conformance cases test the form that large templates get.
    let may_inline = std::env::var_os("RPL_TEST_MODULAR").is_none();
    let attempt = |main| may_inline.then(|| inlined::generate(target, main))?;
    let attempts = Vec::from_iter(mains.iter().map(attempt));
    let mut copies: HashMap<*const File, usize> = HashMap::new();
    for file in attempts
        .iter()
        .flatten()
        .flat_map(|code| code.operations.keys())
    {
        *copies.entry(*file).or_default() += 1;
    }
    let repeats_little = |code: &inlined::Inlined| {
        let common = (code.operations.iter()).filter(|(file, _)| copies[*file] >= FEWEST_SHARERS);
        common.map(|(_, count)| count).sum::<usize>() <= MOST_COMMON_OPERATIONS
    };
    let (mut generated, mut others) = (Vec::new(), Vec::new());
    for (main, attempt) in mains.iter().zip(attempts) {
        match attempt.filter(repeats_little) {
            Some(code) => generated.push(code.generated),
            None => others.push(main),
        }
    }
    if !others.is_empty() {
        generated.push(modular::generate(target, &others));
    }
    generated
}
