//! Finds the numbers that `xsl:number` writes.

use std::iter::once;
use std::ptr;

use super::scope::Scope;
use crate::error::Result;
use crate::xpath::eval::Evaluator;
use crate::xpath::object::{format_number, parse_number, round};
use crate::xslt::numbering::Style;
use crate::xslt::pattern::Pattern;
use crate::xslt::program::{Level, Number};
use crate::{Node, NodeKind};

impl<'d> Scope<'_, 'd> {
    pub(super) fn number(&self, number: &'d Number) -> Result<String> {
        let numbers = match &number.value {
            Some(value) => match round(self.eval(value, Evaluator::number)?) {
                // Java writes this alone, without the format's punctuation.
                0.0 => return Ok("0".into()),
                value if value < u64::MAX as f64 => vec![value as i128],
                beyond => return Ok(format_number(beyond).to_string()),
            },
            None => self
                .positions(number)?
                .into_iter()
                .map(i128::from)
                .collect(),
        };
        let size = parse_number(&self.expand(&number.grouping_size)?) as usize;
        let separator = self.expand(&number.grouping_separator)?.chars().next();
        let style = Style {
            format: &self.expand(&number.format)?,
            alphabetic: &*self.expand(&number.letter_value)? == "alphabetic",
            grouping: separator
                .filter(|_| size > 0)
                .map(|separator| (size, separator)),
        };
        Ok(style.format(&numbers))
    }

    fn positions(&self, number: &Number) -> Result<Vec<u64>> {
        let current = self.current.node;
        if number.level == Level::Any {
            // A namespace node shares its element's position, which `earlier` leaves out.
            let element = current
                .parent()
                .filter(|_| current.kind() == NodeKind::Namespace);
            let before = element.into_iter().chain(current.earlier());
            return Ok(vec![self.count(number, current, before)?]);
        }
        let mut positions = Vec::new();
        for node in once(current).chain(current.ancestors()) {
            if node != current && self.is_boundary(number, node)? {
                break;
            }
            if self.is_counted(number, node)? {
                positions.push(self.count(number, node, node.preceding_siblings())?);
                if number.level == Level::Single {
                    break;
                }
            }
        }
        positions.reverse();
        Ok(positions)
    }

    /// How many of `last` and the nodes `before` it are counted.
    fn count(
        &self,
        number: &Number,
        last: Node<'d>,
        before: impl Iterator<Item = Node<'d>>,
    ) -> Result<u64> {
        let key = |node: Node<'d>| {
            (
                ptr::from_ref(number),
                ptr::from_ref(node.document()),
                node.id(),
            )
        };
        let mut total = 0;
        for node in once(last).chain(before) {
            let counted = self.is_counted(number, node)?;
            // Without a pattern, what is counted depends on the node, so only its like can help.
            if (counted || number.count.is_some())
                && let Some(earlier) = self.run.counts.borrow().get(&key(node))
            {
                total += earlier;
                break;
            }
            total += u64::from(counted);
            if number.level == Level::Any && self.is_boundary(number, node)? {
                break;
            }
        }
        if number
            .count
            .iter()
            .chain(&number.from)
            .all(Pattern::is_constant)
        {
            self.run.counts.borrow_mut().insert(key(last), total);
        }
        Ok(total)
    }

    fn is_counted(&self, number: &Number, node: Node<'d>) -> Result<bool> {
        self.run.budget.spend(1)?;
        let current = self.current.node;
        match &number.count {
            Some(pattern) => self.matcher().matches(pattern, node),
            None => Ok(node.kind() == current.kind()
                && node.has_name(current.namespace(), current.local_name())),
        }
    }

    fn is_boundary(&self, number: &Number, node: Node<'d>) -> Result<bool> {
        number
            .from
            .as_ref()
            .map_or(Ok(false), |pattern| self.matcher().matches(pattern, node))
    }
}
