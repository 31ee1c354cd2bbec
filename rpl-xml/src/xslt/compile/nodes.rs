//! The instructions that add nodes to the result.

use super::Compiler;
use super::syntax::{self, Content, xsl_name};
use crate::NodeKind;
use crate::error::{Error, Result};
use crate::names::{XML_NAMESPACE, is_qualified_name, split_name, words};
use crate::xslt::program::{
    Level, LiteralElement, Name, NodeName, Number, Op, Part, Write, XSLT_NAMESPACE,
};

impl<'s> Compiler<'s> {
    pub(super) fn write(&mut self, write: Write) {
        self.emit(Op::Write(write));
    }

    fn aliased(&self, namespace: &'s str) -> Box<str> {
        self.aliases
            .get(namespace)
            .copied()
            .unwrap_or(namespace)
            .into()
    }

    pub(super) fn literal_element(&mut self) -> Result<()> {
        let extensions = syntax::listed_namespaces(self.element, "extension-element-prefixes");
        if extensions.contains(&self.element.namespace()) {
            let name = self.element.name();
            return self.fall_back(Error::new(format!(
                "the extension element <{name}> is not supported"
            )));
        }
        self.literal_start_tag(extensions)?;
        self.body()?;
        self.write(Write::Close);
        Ok(())
    }

    fn literal_start_tag(&mut self, mut excluded: Vec<&'s str>) -> Result<()> {
        let element = self.element;
        excluded.extend(syntax::listed_namespaces(
            element,
            "exclude-result-prefixes",
        ));
        excluded.extend([XSLT_NAMESPACE, XML_NAMESPACE]);
        let kept = element
            .namespaces_to_copy()
            .into_iter()
            .filter(|node| !excluded.contains(&node.value()));
        let declarations = kept.map(|node| (node.name().into(), self.aliased(node.value())));
        let namespace = self.aliased(element.namespace());
        self.write(Write::OpenLiteral(LiteralElement {
            name: if namespace.is_empty() {
                element.local_name()
            } else {
                element.name()
            }
            .into(),
            namespace,
            declarations: declarations.filter(|(_, uri)| !uri.is_empty()).collect(),
        }));
        self.use_attribute_sets(element.attribute(XSLT_NAMESPACE, "use-attribute-sets"))?;
        for attribute in element.attributes() {
            let namespace = match attribute.namespace() {
                XSLT_NAMESPACE => continue,
                "" => "".into(),
                namespace => self.aliased(namespace),
            };
            let value = self.template(attribute.value())?;
            self.write(Write::LiteralAttribute {
                name: attribute.name().into(),
                namespace,
                value,
            });
        }
        Ok(())
    }

    pub(super) fn use_attribute_sets(&mut self, names: Option<&str>) -> Result<()> {
        for name in words(names.unwrap_or_default()) {
            let unknown = || Error::new(format!("there is no attribute set named `{name}`"));
            let routine = *self
                .attribute_sets
                .get(&Name::resolve(name, self.element)?)
                .ok_or_else(unknown)?;
            self.emit(Op::Call {
                routine,
                arguments: Vec::new(),
            });
        }
        Ok(())
    }

    fn node_name(&mut self) -> Result<NodeName> {
        Ok(NodeName {
            name: self.template(self.required("name")?)?,
            namespace: self
                .attribute("namespace")
                .map(|text| self.template(text))
                .transpose()?,
        })
    }

    /// Whether an element's name is a literal that cannot be one. Java recovers only from these.
    fn is_impossible(&self, name: &NodeName) -> bool {
        let literal = match &name.name[..] {
            [] => "",
            [Part::Text(literal)] => literal,
            _ => return false,
        };
        let has_namespace = || self.element.resolve_prefix(split_name(literal).0).is_some();
        !is_qualified_name(literal) || (name.namespace.is_none() && !has_namespace())
    }

    pub(super) fn computed_element(&mut self) -> Result<()> {
        let name = self.node_name()?;
        if self.is_impossible(&name) {
            // XSLT's recovery is the content, without the element and its attributes.
            self.push_fragment(&syntax::content(self.element))?;
            self.write(Write::Captured);
            return Ok(());
        }
        self.write(Write::Open(name));
        self.use_attribute_sets(self.attribute("use-attribute-sets"))?;
        self.body()?;
        self.write(Write::Close);
        Ok(())
    }

    /// Leaves the text of the element's content on the stack, without a tree if it is simple.
    fn push_text(&mut self) -> Result<()> {
        let content = syntax::content(self.element);
        let is_simple = |part: &Content<'_>| match part {
            Content::Text(_) => true,
            Content::Element(element) => matches!(xsl_name(*element), Some("text" | "value-of")),
        };
        if !content.iter().all(is_simple) {
            return self.push_fragment(&content);
        }
        let parts = content.into_iter().map(|part| match part {
            Content::Text(text) => Ok(Part::Text(text.into())),
            Content::Element(element) if element.local_name() == "text" => self
                .inside(element, |compiler| Ok(compiler.literal_text()))
                .map(Part::Text),
            Content::Element(element) => self
                .inside(element, |compiler| compiler.expression_in("select"))
                .map(Part::Value),
        });
        let parts = parts.collect::<Result<_>>()?;
        self.emit(Op::PushText(parts));
        Ok(())
    }

    pub(super) fn computed_attribute(&mut self) -> Result<()> {
        self.push_text()?;
        self.node_name()
            .map(|name| self.write(Write::Attribute(name)))
    }

    pub(super) fn comment(&mut self) -> Result<()> {
        self.push_text().map(|()| self.write(Write::Comment))
    }

    pub(super) fn processing_instruction(&mut self) -> Result<()> {
        self.push_text()?;
        self.template(self.required("name")?)
            .map(|name| self.write(Write::Instruction(name)))
    }

    fn literal_text(&self) -> Box<str> {
        let texts = self
            .element
            .children()
            .filter(|child| child.kind() == NodeKind::Text);
        texts.map(|text| text.value()).collect()
    }

    fn is_unescaped(&self) -> bool {
        self.flag("disable-output-escaping") == Some(true)
    }

    pub(super) fn text(&mut self) -> Result<()> {
        self.write(Write::Text {
            text: self.literal_text(),
            unescaped: self.is_unescaped(),
        });
        // Java carries out any elements after the text.
        let elements = self.element.children().filter(|child| child.is_element());
        let elements: Vec<_> = elements.map(Content::Element).collect();
        if elements.is_empty() {
            Ok(())
        } else {
            self.sequence(&elements)
        }
    }

    pub(super) fn value_of(&mut self) -> Result<()> {
        let select = self.expression_in("select")?;
        self.write(Write::ValueOf {
            select,
            unescaped: self.is_unescaped(),
        });
        Ok(())
    }

    pub(super) fn copy_of(&mut self) -> Result<()> {
        let select = self.expression_in("select")?;
        self.write(Write::CopyOf(select));
        Ok(())
    }

    pub(super) fn copy(&mut self) -> Result<()> {
        let copy = self.emit(Op::Jump(0));
        self.use_attribute_sets(self.attribute("use-attribute-sets"))?;
        self.program.ops[copy] = Op::Copy {
            content: self.program.ops.len(),
            end: 0,
        };
        self.body()?;
        self.write(Write::CloseCopy);
        self.land(copy);
        Ok(())
    }

    pub(super) fn number(&mut self) -> Result<()> {
        let number = Number {
            value: self
                .attribute("value")
                .map(|text| self.expression(text))
                .transpose()?,
            level: match self.attribute("level").map(str::trim) {
                Some("multiple") => Level::Multiple,
                Some("any") => Level::Any,
                _ => Level::Single,
            },
            count: self
                .attribute("count")
                .map(|text| self.pattern(text))
                .transpose()?,
            from: self
                .attribute("from")
                .map(|text| self.pattern(text))
                .transpose()?,
            format: self.template_in("format")?,
            letter_value: self.template_in("letter-value")?,
            grouping_separator: self.template_in("grouping-separator")?,
            grouping_size: self.template_in("grouping-size")?,
        };
        self.write(Write::Number(number.into()));
        Ok(())
    }
}
