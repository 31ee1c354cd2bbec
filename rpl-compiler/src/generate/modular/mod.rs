//! Modular code: a function for each file and each macro, cut into parts of bounded size.
//!
//! The variables live in the `Env`, where evaluated text finds them too. So a file's code does not
//! depend on who includes it, and is written once. Values are of the run-time type `Value`, and
//! each operation is one call of `rpl_runtime::modular`. What the text settles is settled here:
//! names become slots, includes become calls, patterns are parsed, comparisons with literals
//! become tables, and the record's fields are read directly.

mod branches;
mod calls;
mod collections;
mod expressions;
mod fields;
mod files;
mod invariants;
mod parts;
mod printing;
mod statements;

use std::collections::HashSet;
use std::rc::Rc;

use indexmap::IndexMap;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;
use rpl_runtime::env::Slot;

use self::fields::LoopItem;
use self::files::Entry;
use self::parts::Tally;
use super::assemble::{Start, assemble};
use super::items::Items;
use super::tokens::{name_table, parsed};
use super::{Generated, Main, Target};
use crate::diagnostics::Label;
use crate::project::File;
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind};

struct Generator<'t> {
    target: &'t Target<'t>,
    record_type: TokenStream,
    items: Items,
    /// The constant for each name's slot.
    slots: IndexMap<String, Ident>,
    /// The files and routines, by their file and their index in it. The runtime calls one by its position.
    entries: IndexMap<(*const File, Option<usize>), Entry>,
    /// The names that are given a value or a routine anywhere.
    defined: HashSet<String>,
    /// The calls of methods that need a feature, unless the name is one of `defined`.
    gated_calls: IndexMap<&'static str, (&'static str, Label)>,
    /// Whether the evaluator may have to run.
    evaluates: bool,
    frame: Frame,
}

/// The file or routine that is being written.
struct Frame {
    file: Rc<File>,
    /// What its parts are named after.
    name: String,
    /// The Rust locals that a part has to be passed, each with its type.
    locals: Vec<(Ident, TokenStream)>,
    /// The loop variables in sight, outermost first.
    loop_items: Vec<LoopItem>,
    /// The `<#list>` directly around the current statement.
    innermost_loop: Option<invariants::Loop>,
    /// Whether this is the dynamic twin of a direct read.
    is_fallback: bool,
    tally: Tally,
}

impl Frame {
    fn new(file: &Rc<File>, name: String) -> Self {
        Self {
            file: Rc::clone(file),
            name,
            locals: Vec::new(),
            loop_items: Vec::new(),
            innermost_loop: None,
            is_fallback: false,
            tally: Tally::default(),
        }
    }
}

/// Compiles one template or more.
pub(super) fn generate(target: &Target<'_>, mains: &[&Main]) -> Generated {
    let mut generator = Generator {
        target,
        record_type: parsed(target.record_type),
        items: Items::default(),
        slots: IndexMap::new(),
        entries: IndexMap::new(),
        defined: HashSet::new(),
        gated_calls: IndexMap::new(),
        evaluates: false,
        frame: Frame::new(&mains[0].file, String::new()),
    };
    let starts = mains.iter().map(|main| {
        let function = &generator.entry(&main.file, None).1.function;
        Start {
            main,
            setup: quote!(let code = TemplateRoutines(record);),
            render: quote!({
                env.attach(&code);
                #function(&env, out, record, rt::Arguments::NONE, None).map(|_| ())
            }),
            size: 0,
        }
    });
    let starts = Vec::from_iter(starts);
    generator.write_entries();
    let program = generator.finish();
    assemble(target, generator.items, &starts, &program)
}

impl Generator<'_> {
    /// Adds the tables, and gives the fields of the `Program`.
    fn finish(&mut self) -> TokenStream {
        for (name, (feature, place)) in &self.gated_calls {
            if !self.defined.contains(*name) {
                self.items.needs_feature(feature, &place.source, place.span);
            }
        }
        let slots = self
            .slots
            .iter()
            .enumerate()
            .map(|(index, (name, constant))| {
                let number = Literal::u32_unsuffixed(Slot::new(index, name).0);
                quote!(const #constant: rt::Slot = rt::Slot(#number);)
            });
        let (slots, dispatch) = (TokenStream::from_iter(slots), self.dispatch());
        (self.items.definitions).push(quote!(use rt::modular as op; #dispatch #slots));
        let names = name_table(&Vec::from_iter(self.slots.keys().map(String::as_str)));
        let templates = self.compiled_files();
        let evaluator = self.evaluates.then(|| quote!(evaluator: rt::EVALUATOR,));
        quote!(names: #names, templates: #templates, #evaluator)
    }

    /// The constant for a name's slot.
    fn slot(&mut self, name: &str) -> Ident {
        if let Some(constant) = self.slots.get(name) {
            return constant.clone();
        }
        let constant = self.items.names.constant("SLOT", name);
        self.slots.insert(name.to_owned(), constant.clone());
        constant
    }

    /// The same for a name that gets a value.
    fn defined_slot(&mut self, name: &str) -> Ident {
        self.defined.insert(name.to_owned());
        self.slot(name)
    }

    /// The number of an operation's place. It counts towards the size of the current part.
    fn site(&mut self, span: Span) -> Literal {
        self.frame.tally.size += 1;
        self.items.site(&self.frame.file.source, Some(span))
    }

    /// The same, followed by the places of the operands, which may turn out to be missing.
    fn site_with<'e>(
        &mut self,
        span: Span,
        operands: impl IntoIterator<Item = &'e Expr>,
    ) -> Literal {
        let site = self.site(span);
        for operand in operands {
            let is_literal = matches!(operand.kind, ExprKind::Text(_) | ExprKind::Number(_));
            (self.items).site(
                &self.frame.file.source,
                (!is_literal).then_some(operand.span),
            );
        }
        site
    }

    fn needs_feature(&mut self, feature: &'static str, span: Span) {
        (self.items).needs_feature(feature, &self.frame.file.source, span);
    }
}
