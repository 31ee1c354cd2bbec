//! `=`, `!=`, `<`, `<=`, `>` and `>=`, which hold for a node-set if they hold for any of its nodes.

use foldhash::HashSet;

use super::ast::Comparison;
use super::eval::Evaluator;
use super::object::{NodeSet, Object, parse_number};
use crate::error::Result;

impl Comparison {
    fn is_equality(self) -> bool {
        matches!(self, Self::Equal | Self::NotEqual)
    }

    /// The comparison with its sides swapped.
    fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
            symmetric => symmetric,
        }
    }

    fn holds<T: PartialOrd + ?Sized>(self, left: &T, right: &T) -> bool {
        match self {
            Self::Equal => left == right,
            Self::NotEqual => left != right,
            Self::Less => left < right,
            Self::LessOrEqual => left <= right,
            Self::Greater => left > right,
            Self::GreaterOrEqual => left >= right,
        }
    }
}

impl<'d> Evaluator<'_, 'd> {
    pub(super) fn compare(
        &self,
        left: Object<'d>,
        comparison: Comparison,
        right: Object<'d>,
    ) -> Result<bool> {
        use Object::{Boolean, Nodes, Number};
        let equality = comparison.is_equality();
        Ok(match (&left, &right) {
            (Nodes(_), Boolean(_)) | (Boolean(_), Nodes(_)) => {
                comparison.holds(&left.is_true(), &right.is_true())
            }
            (Nodes(left), Nodes(right)) if right.len() != 1 => {
                self.compare_sets(left, comparison, right)?
            }
            (Nodes(nodes), _) => self.compare_each(nodes, comparison, right)?,
            (_, Nodes(nodes)) => self.compare_each(nodes, comparison.mirrored(), left)?,
            (Boolean(_), _) | (_, Boolean(_)) if equality => {
                comparison.holds(&left.is_true(), &right.is_true())
            }
            _ if equality && !matches!((&left, &right), (Number(_), _) | (_, Number(_))) => {
                comparison.holds(&*self.to_text(left)?, &*self.to_text(right)?)
            }
            _ => comparison.holds(&self.to_number(left)?, &self.to_number(right)?),
        })
    }

    fn any(&self, nodes: &NodeSet<'d>, test: impl Fn(&str) -> bool) -> Result<bool> {
        for &node in nodes.iter() {
            if test(&self.string_value(node)?) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn compare_each(
        &self,
        nodes: &NodeSet<'d>,
        comparison: Comparison,
        single: Object<'d>,
    ) -> Result<bool> {
        if comparison.is_equality() && !matches!(single, Object::Number(_)) {
            let right = self.to_text(single)?;
            self.any(nodes, |left| comparison.holds(left, &right))
        } else {
            let right = self.to_number(single)?;
            self.any(nodes, |left| comparison.holds(&parse_number(left), &right))
        }
    }

    /// Takes time in proportion to the sum of the sizes, not their product.
    fn compare_sets(
        &self,
        left: &NodeSet<'d>,
        comparison: Comparison,
        right: &NodeSet<'d>,
    ) -> Result<bool> {
        if left.len() == 1 {
            return self.compare_each(right, comparison.mirrored(), Object::Nodes(left.clone()));
        }
        let texts = self.each_text(Object::Nodes(right.clone()))?;
        if comparison.is_equality() {
            let distinct: HashSet<&str> = texts.iter().map(|text| &**text).collect();
            return self.any(left, |text| match comparison {
                Comparison::Equal => distinct.contains(text),
                _ => distinct.len() > usize::from(distinct.contains(text)),
            });
        }
        let easiest = match comparison {
            Comparison::Less | Comparison::LessOrEqual => f64::max,
            _ => f64::min,
        };
        let bound = texts
            .iter()
            .map(|text| parse_number(text))
            .fold(f64::NAN, easiest);
        self.compare_each(left, comparison, Object::Number(bound))
    }
}
