//! The ops that add to the result.

use super::scope::Scope;
use crate::NodeKind;
use crate::document::Builder;
use crate::error::Result;
use crate::names::{XML_NAMESPACE, is_local_name, is_qualified_name, is_space, split_name};
use crate::xpath::eval::Evaluator;
use crate::xpath::object::{Object, Text};
use crate::xslt::program::{NodeName, Place, Write, namespace_of, not_a_name};

impl<'d> Scope<'_, 'd> {
    pub(super) fn write(
        &self,
        op: &'d Write,
        place: Place,
        stack: &mut Vec<Object<'d>>,
        out: &mut Builder,
    ) -> Result<()> {
        let mut pop = || stack.pop().expect("the compiler pushes the content first");
        let mut pop_text = || self.own_text(pop());
        match op {
            Write::Text { text, unescaped } => out.text(text, *unescaped),
            Write::ValueOf { select, unescaped } => {
                out.text(&self.eval(select, Evaluator::text)?, *unescaped)
            }
            Write::CopyOf(select) => match self.eval(select, Evaluator::evaluate)? {
                Object::Nodes(nodes) => {
                    self.run.budget.spend(nodes.len())?;
                    nodes.iter().try_for_each(|&node| out.copy_deep(node))
                }
                Object::Fragment(tree) => out.copy_deep(tree.root()),
                other => out.text(&self.evaluator().to_text(other)?, false),
            },
            Write::Captured => match pop() {
                Object::Fragment(tree) => out.copy_deep(tree.root()),
                _ => unreachable!("the compiler captures the content first"),
            },
            Write::Number(number) => out.text(&self.number(number)?, false),
            Write::OpenLiteral(element) => {
                let declarations = element
                    .declarations
                    .iter()
                    .map(|(prefix, uri)| (&**prefix, &**uri));
                out.open(&element.name, &element.namespace, declarations, 0)
            }
            Write::Open(name) => {
                let (name, namespace) = self.node_name(name, place, NodeKind::Element)?;
                out.open(&name, &namespace, [], 0)
            }
            Write::CloseCopy if !self.current.node.is_element() => Ok(()),
            Write::Close | Write::CloseCopy => {
                out.close();
                Ok(())
            }
            Write::LiteralAttribute {
                name,
                namespace,
                value,
            } => out.attribute(name, namespace, &self.expand(value)?),
            Write::Attribute(name) => {
                let (name, namespace) = self.node_name(name, place, NodeKind::Attribute)?;
                out.attribute(&name, &namespace, &pop_text()?)
            }
            Write::Comment => out.leaf(NodeKind::Comment, "", &comment_text(&pop_text()?)),
            Write::Instruction(name) => {
                let name = self.expand(name)?;
                if !is_local_name(&name) || name.eq_ignore_ascii_case("xml") {
                    return Err(not_a_name(&name));
                }
                let text = pop_text()?
                    .trim_start_matches(is_space)
                    .replace("?>", "? >");
                out.leaf(NodeKind::Instruction, &name, &text)
            }
        }
    }

    /// The text of an attribute, a comment or an instruction. XSLT's recovery leaves out any other
    /// node in the `content`, with all that it holds.
    fn own_text(&self, content: Object<'d>) -> Result<Text<'d>> {
        let Object::Fragment(tree) = content else {
            return self.evaluator().to_text(content);
        };
        let texts = tree
            .root()
            .children()
            .filter(|node| node.kind() == NodeKind::Text);
        Ok(texts.map(|node| node.value()).collect::<String>().into())
    }

    /// The name and namespace of a computed element or attribute.
    fn node_name(
        &self,
        computed: &'d NodeName,
        place: Place,
        kind: NodeKind,
    ) -> Result<(Text<'d>, Text<'d>)> {
        let name = self.expand(&computed.name)?;
        if !is_qualified_name(&name) || (kind == NodeKind::Attribute && &*name == "xmlns") {
            return Err(not_a_name(&name));
        }
        let (prefix, local) = split_name(&name);
        let namespace = match &computed.namespace {
            Some(namespace) => self.expand(namespace)?,
            None if prefix.is_empty() && kind == NodeKind::Attribute => Text::Borrowed(""),
            None => Text::Borrowed(namespace_of(
                prefix,
                place.element(&self.run.program.modules),
            )?),
        };
        let reserved = prefix == "xmlns" || (prefix == "xml" && &*namespace != XML_NAMESPACE);
        let start = if reserved || namespace.is_empty() {
            name.len() - local.len()
        } else {
            0
        };
        Ok((
            if start == 0 {
                name
            } else {
                name.slice(start..name.len())
            },
            namespace,
        ))
    }
}

/// Keeps text from ending its comment: a space follows each `-` that is last or before another.
fn comment_text(text: &str) -> String {
    let mut safe = text.replace("--", "- -").replace("--", "- -");
    if safe.ends_with('-') {
        safe.push(' ');
    }
    safe
}
