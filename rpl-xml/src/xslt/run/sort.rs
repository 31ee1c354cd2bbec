//! `xsl:sort`.

use std::cmp::Ordering;

use super::scope::{Current, Scope};
use crate::Node;
use crate::error::Result;
use crate::xpath::eval::Evaluator;
use crate::xpath::object::{NodeSet, Text, parse_number};
use crate::xslt::program::{Part, Sort};

/// One sort key of every node.
enum Column {
    Numbers(Vec<f64>),
    Texts(Vec<Vec<u32>>),
}

impl Column {
    fn compare(&self, a: usize, b: usize) -> Ordering {
        match self {
            Self::Texts(keys) => keys[a].cmp(&keys[b]),
            // What is not a number comes before every number.
            Self::Numbers(keys) => keys[a]
                .partial_cmp(&keys[b])
                .unwrap_or_else(|| keys[b].is_nan().cmp(&keys[a].is_nan())),
        }
    }
}

impl<'d> Scope<'_, 'd> {
    /// The nodes in the order to process them. Ties stay in document order.
    pub(super) fn sort(&self, nodes: NodeSet<'d>, sorts: &'d [Sort]) -> Result<NodeSet<'d>> {
        if sorts.is_empty() {
            return Ok(nodes);
        }
        let mut columns = Vec::new();
        for sort in sorts {
            let descending = self.says(&sort.order, "descending")?;
            columns.push((self.column(&nodes, sort)?, descending));
        }
        let mut order: Vec<usize> = (0..nodes.len()).collect();
        order.sort_by(|&a, &b| {
            let mut verdicts = columns.iter().map(|(column, descending)| match descending {
                true => column.compare(b, a),
                false => column.compare(a, b),
            });
            verdicts
                .find(|verdict| verdict.is_ne())
                .unwrap_or(Ordering::Equal)
        });
        let mut sorted = NodeSet::Empty;
        sorted.extend(order.into_iter().map(|index| nodes[index]));
        Ok(sorted)
    }

    /// Whether an option is `word`. As in Java, any other word means the default.
    fn says(&self, option: &'d [Part], word: &str) -> Result<bool> {
        Ok(self.expand(option)?.trim().eq_ignore_ascii_case(word))
    }

    fn column(&self, nodes: &[Node<'d>], sort: &'d Sort) -> Result<Column> {
        let numeric = self.says(&sort.data_type, "number")?;
        let upper_first = self.says(&sort.case_order, "upper-first")?;
        self.run.budget.spend(nodes.len() * 4)?;

        let mut texts = Vec::with_capacity(nodes.len());
        for (&node, position) in nodes.iter().zip(1..) {
            let scope = Scope {
                current: Current {
                    node,
                    position,
                    size: nodes.len(),
                },
                ..*self
            };
            texts.push(scope.eval(&sort.select, Evaluator::text)?);
        }
        if numeric {
            return Ok(Column::Numbers(
                texts.iter().map(|text| parse_number(text)).collect(),
            ));
        }
        if upper_first {
            texts = texts.iter().map(|text| swap_case(text)).collect();
        }
        // A key takes many times the memory of its text.
        self.run
            .budget
            .spend(texts.iter().map(|text| text.len()).sum())?;
        let texts: Vec<&str> = texts.iter().map(|text| &**text).collect();
        Ok(Column::Texts(
            self.run
                .host
                .sort_keys(&texts, &self.expand(&sort.language)?),
        ))
    }
}

fn swap_case(text: &str) -> Text<'static> {
    let mut swapped = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_uppercase() {
            swapped.extend(c.to_lowercase())
        } else {
            swapped.extend(c.to_uppercase())
        }
    }
    swapped.into()
}
