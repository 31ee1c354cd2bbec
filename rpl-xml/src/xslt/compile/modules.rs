//! Follows `xsl:include` and `xsl:import`, and lists the declarations by import precedence.

use std::ops::Range;
use std::sync::Arc;

use super::syntax::{self, xsl_name};
use crate::error::{Error, Limit, Result};
use crate::xslt::Host;
use crate::xslt::program::{Module, Place, XSLT_NAMESPACE};
use crate::{Document, Limits, Node};

const MAX_NESTING: usize = 32;
const MAX_MODULES: usize = 1_000;

/// A top-level element, or the literal element that is a whole stylesheet.
pub(super) struct Declaration {
    pub(super) place: Place,
    /// The precedences of what its stylesheet imports. Its own is the range's end.
    pub(super) imports: Range<usize>,
}

/// The modules, and their declarations from the lowest precedence to the highest.
pub(super) fn load(
    document: Arc<Document>,
    host: &dyn Host,
    limits: &Limits,
) -> Result<(Vec<Module>, Vec<Declaration>)> {
    let mut loader = Loader {
        host,
        limits,
        size: document.size(),
        modules: vec![Module {
            href: None,
            document,
        }],
        declarations: Vec::new(),
        open: Vec::new(),
        next_precedence: 0,
    };
    loader.stylesheet(0)?;
    Ok((loader.modules, loader.declarations))
}

struct Loader<'h> {
    host: &'h dyn Host,
    limits: &'h Limits,
    size: usize,
    modules: Vec<Module>,
    declarations: Vec<Declaration>,
    /// The modules being read, outermost first.
    open: Vec<usize>,
    next_precedence: usize,
}

impl Loader<'_> {
    fn stylesheet(&mut self, module: usize) -> Result<()> {
        let first_import = self.next_precedence;
        let mut own = Vec::new();
        self.gather(module, &mut own)?;
        let imports = first_import..self.next_precedence;
        self.next_precedence += 1;
        let own = own.into_iter().map(|place| Declaration {
            place,
            imports: imports.clone(),
        });
        self.declarations.extend(own);
        Ok(())
    }

    /// Adds the declarations of a module, and of what it includes, to `own`.
    fn gather(&mut self, module: usize, own: &mut Vec<Place>) -> Result<()> {
        let document = self.modules[module].document.clone();
        let place = |element: Node<'_>| Place {
            module,
            element: element.id(),
        };
        let root = document.for_xslt().root();
        let top = root
            .children()
            .find(|child| child.is_element())
            .unwrap_or(root);
        let declares_xslt = top
            .namespaces()
            .iter()
            .any(|it| it.value() == XSLT_NAMESPACE);
        if declares_xslt && xsl_name(top).is_none() && !is_misspelt_top(top) {
            own.push(place(top));
            return Ok(());
        }
        check_top(top).map_err(|error| place(top).blame(&self.modules, error))?;
        self.open.push(module);
        for child in top.children().filter(|child| child.is_element()) {
            let outcome = match xsl_name(child) {
                Some("import") => self
                    .fetch(module, child)
                    .and_then(|module| self.stylesheet(module)),
                Some("include") => self
                    .fetch(module, child)
                    .and_then(|module| self.gather(module, own)),
                Some(_) if !syntax::is_known(child) && syntax::is_forwards_compatible(child) => {
                    Ok(())
                }
                Some(name) if syntax::is_instruction(name) && name != "variable" => Ok(()),
                Some(_) => {
                    own.push(place(child));
                    Ok(())
                }
                // Data for the stylesheet's own use.
                None => Ok(()),
            };
            outcome.map_err(|error| place(child).blame(&self.modules, error))?;
        }
        self.open.pop();
        Ok(())
    }

    /// Loads the module that `element` of the module `from` names.
    fn fetch(&mut self, from: usize, element: Node<'_>) -> Result<usize> {
        syntax::check_attributes(element)?;
        let base = self.modules[from].location(self.host);
        let href = &*self.host.resolve(syntax::required(element, "href")?, base);
        if self
            .open
            .iter()
            .any(|&open| self.modules[open].href.as_deref() == Some(href))
        {
            return Err(Error::new(format!(
                "the stylesheet `{href}` includes or imports itself"
            )));
        }
        let document = crate::xslt::load(self.host, href)?;
        self.size += document.size();
        for (count, most, limit, what) in [
            (
                self.open.len(),
                MAX_NESTING,
                Limit::Fixed,
                "the nesting of included stylesheets",
            ),
            (
                self.modules.len(),
                MAX_MODULES,
                Limit::Fixed,
                "the number of included stylesheets",
            ),
            (
                self.size,
                self.limits.size,
                Limit::Size,
                "the size of a stylesheet in bytes",
            ),
        ] {
            if count > most {
                return Err(Error::over(limit, what, most));
            }
        }
        self.modules.push(Module {
            href: Some(href.into()),
            document,
        });
        Ok(self.modules.len() - 1)
    }
}

fn check_top(top: Node<'_>) -> Result<()> {
    if !matches!(xsl_name(top), Some("stylesheet" | "transform")) {
        return Err(Error::new(format!(
            "expected <xsl:stylesheet> in the namespace {XSLT_NAMESPACE}"
        )));
    }
    syntax::check_attributes(top)
}

/// Whether `top` is a `stylesheet` outside XSLT's namespace, and so no literal result element.
fn is_misspelt_top(top: Node<'_>) -> bool {
    matches!(top.local_name(), "stylesheet" | "transform")
        && top.attribute(XSLT_NAMESPACE, "version").is_none()
}
