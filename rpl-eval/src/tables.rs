//! What is worked out once for a parsed template, so that no rendering has to.

use foldhash::HashMap;
use rpl_compiler::syntax::ast::{Branch, Expr, StmtKind, Template};
use rpl_compiler::syntax::shapes::{SHORTEST_CHAIN, TextChain};
use rpl_runtime::Data;

/// The position of the branch that each string leads to.
pub(crate) type Chain = HashMap<Box<str>, usize>;

/// A node is found by its address. All lie in the vectors and boxes of the tree, and so never move.
#[derive(Debug, Default)]
pub(crate) struct Tables {
    /// Sequences and hashes that hold only literals.
    literals: HashMap<usize, Data>,
    chains: HashMap<usize, Chain>,
    /// The names of each routine's parameters and locals.
    pub(crate) locals: Vec<Vec<String>>,
}

fn address<T>(node: &T) -> usize {
    std::ptr::from_ref(node).addr()
}

impl Tables {
    pub(crate) fn of(template: &Template) -> Self {
        let mut tables = Self::default();
        for routine in &template.routines {
            let names = routine.local_names().into_iter().map(str::to_owned);
            tables.locals.push(names.collect());
        }
        let routines = template.routines.iter().map(|routine| &routine.body);
        for statement in routines.chain([&template.body]).flatten() {
            statement.walk(&mut |statement| {
                for expr in statement.expressions() {
                    tables.add_literals(expr);
                }
                if let StmtKind::If { branches, .. } = &statement.kind
                    && let Some(chain) = TextChain::of_branches(branches)
                {
                    let texts = chain
                        .texts
                        .into_iter()
                        .map(|(text, branch)| (text.into(), branch));
                    tables.chains.insert(address(&branches[0]), texts.collect());
                }
            });
        }
        tables
    }

    fn add_literals(&mut self, expr: &Expr) {
        match expr.literal_collection() {
            Some(data) => _ = self.literals.insert(address(expr), data),
            None => (expr.operands().into_iter()).for_each(|operand| self.add_literals(operand)),
        }
    }

    pub(crate) fn literal(&self, expr: &Expr) -> Option<&Data> {
        self.literals.get(&address(expr))
    }

    #[inline]
    pub(crate) fn chain(&self, branches: &[Branch]) -> Option<&Chain> {
        (branches.len() >= SHORTEST_CHAIN).then(|| self.chains.get(&address(&branches[0])))?
    }
}
