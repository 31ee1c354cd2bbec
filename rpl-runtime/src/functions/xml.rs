//! The XML methods, and the built-ins for nodes.

#![allow(missing_docs, reason = "the declarations document the functions")]

declare! {
    /// The document node of the XML that a string holds.
    Method "parsexml" => parsexml(Str) -> Any [ReadsVariables] feature "xml",
        example "${parsexml('<order id=\"7\"/>').order.@id}" => "7";
    /// The text that an XSLT 1.0 stylesheet makes of a document. Both come from `parsexml`.
    Method "xslt" => xslt(Any, Any) -> Str [ReadsVariables] feature "xslt",
        example "<#assign sheet = parsexml('<p x:version=\"1.0\" xmlns:x=\"http://www.w3.org/1999/XSL/Transform\"><x:value-of select=\"sum(//n)\"/></p>')>\
                 ${parsexml(xslt(parsexml('<r><n>2</n><n>3</n></r>'), sheet)).p}" => "5";
    /// A node's parent, its parent and so on. With names, only the ancestors that have one of them.
    Builtin "ancestors" => ancestors(Any, Rest<Any>) -> Any feature "xml",
        example "<#list parsexml('<a><b/></a>').a.b?ancestors as n>${n?node_name};</#list>" => "a;@document;";
    /// A node's children of every type. Attributes are not children.
    Builtin "children" => children(Any) -> Any feature "xml",
        example "${parsexml('<p>one <b>two</b></p>').p?children?size}" => "2";
    /// A node's parent, which is missing for the document node.
    Builtin "parent" => parent(Any) -> Any feature "xml",
        example "${parsexml('<a k=\"1\"/>').a.@k?parent?node_name}" => "a";
    /// The document node above a node.
    Builtin "root" => root(Any) -> Any feature "xml",
        example "${parsexml('<a k=\"1\"><b/></a>').a.b?root.a.@k}" => "1";
    /// A node's name without its prefix, or `@` and its type if it has none.
    Builtin "node_name" => node_name(Any) -> Str feature "xml",
        example "${parsexml('<a>x</a>').a?children[0]?node_name}" => "@text";
    /// The namespace of an element or attribute, which may be empty. Missing for other nodes.
    Builtin "node_namespace" => node_namespace(Any) -> Any feature "xml",
        example "${parsexml('<a xmlns=\"urn:shop\"/>').*?node_namespace}" => "urn:shop";
    /// `element`, `attribute`, `text`, `comment`, `pi`, `document` or `document_type`.
    Builtin "node_type" => node_type(Any) -> Str feature "xml",
        example "${parsexml('<a/>').a?node_type}" => "element";
}

#[cfg(feature = "xml")]
pub use bodies::*;

#[cfg(feature = "xml")]
mod bodies {
    use crate::value::Text;
    use crate::xml::nodes::{XmlNode, name_of, namespace_of, type_of};
    use crate::{Env, Result, Value};

    pub fn parsexml<'a>(env: &Env<'a>, text: Text<'a>) -> Result<Value<'a>> {
        XmlNode::parse(env, &text)
    }

    #[cfg(feature = "xslt")]
    pub fn xslt<'a>(env: &Env<'a>, source: Value<'a>, stylesheet: Value<'a>) -> Result<Text<'a>> {
        crate::xml::xslt::transform(env, XmlNode::of(&source)?, XmlNode::of(&stylesheet)?)
    }

    pub fn ancestors<'a>(
        env: &Env<'a>,
        node: Value<'a>,
        names: Vec<Value<'a>>,
    ) -> Result<Value<'a>> {
        let all = XmlNode::of(&node)?.ancestors(env)?;
        if names.is_empty() {
            Ok(all)
        } else {
            env.call_function(&all, names)
        }
    }

    pub fn children<'a>(env: &Env<'a>, node: Value<'a>) -> Result<Value<'a>> {
        XmlNode::of(&node)?.children(env)
    }

    pub fn parent<'a>(_: &Env<'a>, node: Value<'a>) -> Result<Value<'a>> {
        let child = XmlNode::of(&node)?;
        Ok(child
            .node()
            .parent()
            .map_or(Value::Missing, |parent| child.relative(parent)))
    }

    pub fn root<'a>(_: &Env<'a>, node: Value<'a>) -> Result<Value<'a>> {
        let inner = XmlNode::of(&node)?;
        Ok(inner.relative(inner.node().document().root()))
    }

    pub fn node_name<'a>(env: &Env<'a>, node: Value<'a>) -> Result<Text<'a>> {
        Ok(env.copied(&name_of(XmlNode::of(&node)?.node())))
    }

    pub fn node_namespace<'a>(_: &Env<'a>, node: Value<'a>) -> Result<Value<'a>> {
        let namespace = namespace_of(XmlNode::of(&node)?.node());
        Ok(namespace.map_or(Value::Missing, |namespace| namespace.to_owned().into()))
    }

    pub fn node_type<'a>(_: &Env<'a>, node: Value<'a>) -> Result<Text<'a>> {
        Ok(type_of(XmlNode::of(&node)?.node()).into())
    }
}
