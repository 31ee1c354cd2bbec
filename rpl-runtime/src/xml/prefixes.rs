//! The prefixes that `<#rpl ns_prefixes=...>` gives to XML namespaces.

use rpl_xml::XML_NAMESPACE;

use crate::Env;
use crate::env::Namespace;

/// Names the namespace of the elements that are written without a prefix.
pub(super) const DEFAULT: &str = "D";
/// Names the elements that have no namespace.
pub(super) const NONE: &str = "N";

/// Each prefix with its namespace.
pub(super) struct Prefixes<'a>(pub(super) Vec<(&'a str, &'a str)>);

impl<'a> Prefixes<'a> {
    pub(super) fn of(env: &Env<'a>, namespace: Namespace) -> Self {
        Self(env.prefixes(namespace))
    }

    pub(super) fn current(env: &Env<'a>) -> Self {
        Self::of(env, env.namespace())
    }

    fn all(&self) -> impl Iterator<Item = (&'a str, &'a str)> {
        self.0.iter().copied().chain([("xml", XML_NAMESPACE)])
    }

    pub(super) fn namespace(&self, prefix: &str) -> Option<&'a str> {
        self.all()
            .find(|(known, _)| *known == prefix)
            .map(|(_, namespace)| namespace)
    }

    pub(super) fn prefix(&self, namespace: &str) -> Option<&'a str> {
        self.all()
            .find(|(_, known)| *known == namespace)
            .map(|(prefix, _)| prefix)
    }

    /// The namespace and local name that an element's name means, unless its prefix is unknown.
    pub(super) fn element_name<'n>(&self, name: &'n str) -> Option<(&'a str, &'n str)> {
        match name.split_once(':') {
            None => Some((self.namespace(DEFAULT).unwrap_or_default(), name)),
            Some((NONE, local)) => Some(("", local)),
            Some((prefix, local)) => Some((self.namespace(prefix)?, local)),
        }
    }

    /// The prefixes that can name an element of `namespace`, best first. `""` is no prefix.
    pub(super) fn spellings(&self, namespace: &str) -> impl Iterator<Item = &'a str> + use<'a> {
        let explicit = if namespace.is_empty() {
            Some(NONE)
        } else {
            self.prefix(namespace)
        };
        let is_default = self.namespace(DEFAULT).unwrap_or_default() == namespace;
        explicit.into_iter().chain(is_default.then_some(""))
    }
}
