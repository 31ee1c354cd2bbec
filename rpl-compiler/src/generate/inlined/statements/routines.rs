//! Macros and functions, as Rust functions.

use std::rc::Rc;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use crate::generate::inlined::Generator;
use crate::generate::inlined::code::Code;
use crate::generate::inlined::state::{Binding, Facts, Frame, Owner};
use crate::generate::inlined::types::Ty;
use crate::syntax::ast::{Expr, Routine, Scope, Stmt, StmtKind};

/// The fewest and the most values that a macro's `<#nested>`s pass, if it has any.
pub(super) fn nested_counts(routine: &Routine) -> Option<(usize, usize)> {
    let mut counts: Option<(usize, usize)> = None;
    for statement in &routine.body {
        statement.walk(&mut |statement| {
            if let StmtKind::Nested(values) = &statement.kind {
                let (fewest, most) = counts.unwrap_or((usize::MAX, 0));
                counts = Some((fewest.min(values.len()), most.max(values.len())));
            }
        });
    }
    counts
}

fn always_returns(block: &[Stmt]) -> bool {
    block.iter().any(|statement| match &statement.kind {
        StmtKind::Return(_) => true,
        StmtKind::If { .. } | StmtKind::Attempt { .. } => statement
            .blocks()
            .into_iter()
            .all(|block| always_returns(block)),
        _ => false,
    })
}

fn assigns_local(routine: &Routine, name: &str) -> bool {
    let mut found = false;
    for statement in &routine.body {
        statement.walk(&mut |statement| {
            if let StmtKind::Assign { target, .. } | StmtKind::Capture { target, .. } =
                &statement.kind
            {
                found |= matches!(target.scope, Scope::Local) && target.name.text == name;
            }
        });
    }
    found
}

fn kind(routine: &Routine) -> &'static str {
    if routine.is_function {
        "function"
    } else {
        "macro"
    }
}

impl Generator<'_> {
    /// Gives the current file's routine its name.
    pub(super) fn define(&mut self, index: usize) -> TokenStream {
        let file = Rc::clone(self.frame.file());
        let routine = &file.template.routines[index];
        let id = self.facts.routine(&file, index, self.frame.namespace);
        let owner = Owner::Namespace(self.frame.namespace);
        self.write_variable(owner, &routine.name.text, Code::known(Ty::Routine(id)))
    }

    /// Makes the arguments the routine's locals, and fills in the defaults.
    fn receive(
        &mut self,
        routine: &Routine,
        instance: usize,
        arguments: Vec<Option<Code>>,
    ) -> TokenStream {
        let (owner, optional) = (
            Owner::Instance(instance),
            routine.required()..routine.parameters.len(),
        );
        let (mut statements, mut lacking) = (TokenStream::new(), Vec::new());
        for (position, (name, argument)) in routine
            .parameters
            .iter()
            .chain(&routine.rest)
            .zip(arguments)
            .enumerate()
        {
            let given = argument
                .as_ref()
                .filter(|_| optional.contains(&position))
                .and_then(Self::given);
            match (argument, given) {
                (None, _) => lacking.push((position, None)),
                (Some(argument), Some((option, ty))) => {
                    let before = self.frame.assigned.clone();
                    let assign =
                        self.write_variable(owner, &name.text, Code::moved(ty, &quote!(value)));
                    self.frame.assigned = before;
                    statements.extend(quote!(if let Some(value) = #option { #assign }));
                    lacking.push((position, Self::given(&argument)));
                }
                (Some(argument), None) if assigns_local(routine, &name.text) => {
                    statements.extend(self.write_variable(owner, &name.text, argument))
                }
                (Some(code), None) => self.frame.parameters.push(Binding {
                    name: name.text.clone(),
                    code,
                    option: None,
                }),
            }
        }
        for (position, given) in lacking {
            let default = self.present(&routine.defaults[position - optional.start]);
            let assign = self.write_variable(owner, &routine.parameters[position].text, default);
            statements.extend(match given {
                Some((option, _)) => quote!(if #option.is_none() { #assign }),
                None => assign,
            });
        }
        statements
    }

    /// The declarations, the arguments' reception and the statements of the current routine.
    fn routine_body(
        &mut self,
        routine: &Routine,
        instance: usize,
        arguments: Vec<Option<Code>>,
    ) -> TokenStream {
        self.frame.is_function = routine.is_function;
        let (receive, statements) = (
            self.receive(routine, instance, arguments),
            self.block(&routine.body),
        );
        let (locals, returned) = (
            self.declare_locals(),
            self.frame
                .defers_return
                .then(|| quote!(let mut returned = None;)),
        );
        quote!(#locals #returned #receive #statements)
    }

    /// The function for a routine with arguments of known types, which is written at its first call.
    pub(super) fn instance_function(&mut self, routine: usize, instance: usize) -> Ident {
        if let Some(name) = self.pass.instances.get(&instance) {
            return name.clone();
        }
        let (file, index, namespace) = {
            let routine = &self.facts.routines[routine];
            (Rc::clone(&routine.file), routine.index, routine.namespace)
        };
        let routine = &file.template.routines[index];
        let name = self.items.names.function(&routine.name.text, kind(routine));
        self.pass.instances.insert(instance, name.clone());
        let assigned = self.facts.instances[instance]
            .entry
            .clone()
            .unwrap_or_default();
        let frame = Frame {
            instance: Some(instance),
            namespace,
            assigned,
            repeats: true,
            nested_counts: nested_counts(routine),
            ..Frame::main(&file)
        };
        let caller = std::mem::replace(&mut self.frame, frame);
        self.pass.depth += 1;
        let function = self.specialised(routine, instance, &name);
        self.items.definitions.push(function);
        self.pass.depth -= 1;
        self.frame = caller;
        name
    }

    fn specialised(&mut self, routine: &Routine, instance: usize, name: &Ident) -> TokenStream {
        let mut parameters = Vec::new();
        let types = self.facts.instances[instance].arguments.clone();
        let arguments = routine
            .parameters
            .iter()
            .chain(&routine.rest)
            .zip(types)
            .map(|(parameter, ty)| {
                let (ty, local) = (ty?, self.frame.names.local(&parameter.text));
                let rust_type = self.rust_type(&ty);
                parameters.push(quote!(#local: #rust_type));
                Some(if ty.is_static() {
                    Code::known(ty)
                } else {
                    Code::local(ty, &local)
                })
            });
        let arguments = arguments.collect();
        let body = self.routine_body(routine, instance, arguments);
        if self.frame.nested_counts.is_some() {
            let values = self
                .nested_parameters(routine, instance)
                .into_iter()
                .map(|(_, rust_type)| rust_type);
            parameters
                .push(quote!(nested: &mut dyn FnMut(&mut rt::Out, #(#values),*) -> rt::Result<()>));
        }
        // A routine that calls nothing cannot recurse, and its caller's steps bound its calls.
        let (level, common) = (
            self.frame
                .calls
                .then(|| quote!(let _level = env.descend()?;)),
            self.common_parameters(!routine.is_function),
        );
        if !routine.is_function {
            return quote!(fn #name<'a>(#common #(#parameters),*) -> rt::Result<()> { #level #body Ok(()) });
        }
        let (result, end) = self.function_end(routine, instance);
        quote! {
            fn #name<'a>(#common #(#parameters),*) -> rt::Result<#result> {
                #level
                let out = &mut env.scratch();
                #body
                #end
            }
        }
    }

    /// A function's result type, and its result if it ends without `<#return>`.
    fn function_end(&mut self, routine: &Routine, instance: usize) -> (TokenStream, TokenStream) {
        let known = self.facts.instances[instance]
            .result
            .clone()
            .unwrap_or(Ty::ANY);
        if always_returns(&routine.body) {
            return (self.rust_type(&known), quote!(Err(rt::Error::missing())));
        }
        let ty = self.widen_result(instance, &known.or_missing());
        let missing = ty.placeholder();
        (self.rust_type(&ty), quote!(Ok(#missing)))
    }

    /// Each value that a macro passes to its content: its type, and the Rust type of the closure's
    /// parameter, which is an `Option` if some `<#nested>` passes fewer.
    pub(super) fn nested_parameters(
        &mut self,
        routine: &Routine,
        instance: usize,
    ) -> Vec<(Ty, TokenStream)> {
        let (fewest, most) = nested_counts(routine).unwrap_or_default();
        let parameters = (0..most).map(|position| {
            let ty = self.facts.instances[instance]
                .nested
                .entry(position)
                .or_insert(Ty::ANY)
                .clone();
            let rust_type = self.rust_type(&ty);
            (
                ty,
                if position < fewest {
                    rust_type
                } else {
                    quote!(Option<#rust_type>)
                },
            )
        });
        parameters.collect()
    }

    /// `<#nested>`.
    pub(super) fn nested(&mut self, values: &[Expr]) -> TokenStream {
        self.frame.calls = true;
        let Some((instance, (fewest, most))) = self.frame.instance.zip(self.frame.nested_counts)
        else {
            return self.decline_statement();
        };
        let values = (0..most).map(|position| {
            let Some(value) = values.get(position).map(|value| self.value(value)) else {
                return quote!(None);
            };
            let value = if value.ty.is_static() {
                self.decline()
            } else {
                value
            };
            let known = self.facts.instances[instance]
                .nested
                .entry(position)
                .or_insert_with(|| value.ty.clone());
            let ty = Facts::widen(&mut self.facts.changed, known, &value.ty);
            let value = self.widened(value, &ty);
            if position < fewest {
                quote!(#value)
            } else {
                quote!(Some(#value))
            }
        });
        let values: Vec<TokenStream> = values.collect();
        quote!(nested(out, #(#values),*)?;)
    }
}
