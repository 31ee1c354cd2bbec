//! From a syntax tree to Rust.
//!
//! Each expression gets the most specific Rust type that is sure to hold it, and the run-time
//! `Value` where there is none. Whatever has no typed form calls the function that the evaluator
//! would call, so a lenient template's mistakes fail the same way in both.
//!
//! A variable's type is the join of all that is assigned to it, which is known only after the
//! whole template has been seen. So the generator runs until a pass learns nothing new, usually
//! twice, and keeps the code of the last.
//!
//! Variables are Rust locals and macros are plain functions, unless the template needs them as
//! values: it evaluates text, computes an include, or passes a macro around. Then its namespace
//! and global variables are *shared*: they live in the `Env`, where compiled code reaches them by
//! slot and the evaluator by name.

mod assemble;
mod code;
mod expressions;
mod state;
mod statements;
mod types;

use std::rc::Rc;

use proc_macro2::TokenStream;

use crate::diagnostics::Label;
use crate::project::{File, Project};
use crate::schema::Schema;
use state::{Facts, Frame, Items};

/// What the generated code is for.
#[derive(Clone, Copy, Debug)]
pub struct Target<'t> {
    /// The unit struct that implements `Template`.
    pub name: &'t str,
    /// The record's Rust type, with `'a` for every lifetime.
    pub record_type: &'t str,
    /// The path of the `rpl` crate.
    pub crate_path: &'t str,
}

/// A compiled template.
#[derive(Debug)]
pub struct Generated {
    /// The `Template` impl, in an anonymous `const`.
    pub tokens: TokenStream,
    /// The Cargo features that it needs, each with the first place that does.
    pub features: Vec<(&'static str, Label)>,
    /// The library files whose bytes it holds for `load` and `exists`.
    pub embedded: Vec<String>,
}

/// A chain of variables, each assigned from a later one, takes a pass for each link. After this
/// many, the generator stops refining and makes every variable a `Value`.
const MOST_PASSES: usize = 12;

/// Compiles `main`, which has no syntax errors.
pub fn generate(
    project: &Project,
    main: &Rc<File>,
    schema: &Schema,
    target: &Target<'_>,
) -> Generated {
    let mut facts = Facts::default();
    let mut passes = 0;
    loop {
        let mut generator = Generator {
            project,
            schema,
            facts,
            items: Items::default(),
            frame: Frame::main(main),
            record_type: code::parsed(target.record_type),
        };
        let body = generator.main(main);
        passes += 1;
        if generator.facts.needs_sharing && !generator.facts.is_sharing {
            (facts, passes) = (Facts::sharing(), 0);
        } else if std::mem::take(&mut generator.facts.changed) {
            facts = generator.facts;
            if passes == MOST_PASSES {
                facts.give_up();
            }
        } else {
            return generator.assemble(main, &body, target);
        }
    }
}

/// One pass over a template.
struct Generator<'p> {
    project: &'p Project,
    schema: &'p Schema,
    record_type: TokenStream,
    /// What all passes so far have learnt.
    facts: Facts,
    /// What this pass has made, besides the function that it is in.
    items: Items,
    /// The function that it is in.
    frame: Frame,
}
