//! The top-level elements.

use foldhash::HashMap;

use super::Compiler;
use super::modules::Declaration;
use super::syntax::{self, xsl_name};
use crate::error::{Error, Result};
use crate::names::{split_name, words};
use crate::xpath::ast::{Axis, Expr, NodeTest, Start};
use crate::xpath::object::parse_number;
use crate::xslt::decimal::Symbols;
use crate::xslt::output::Method;
use crate::xslt::pattern::test_priority;
use crate::xslt::program::{APPLY_TO_CHILDREN, Key, MAIN, Mode, Name, Op, Rule, namespace_of};

/// Where Xalan, the JDK's processor, looks for `indent-amount`.
const XALAN_NAMESPACES: [&str; 2] = ["http://xml.apache.org/xslt", "http://xml.apache.org/xalan"];

/// What is sorted by import precedence and priority once it is all known. Later entries win ties.
#[derive(Default)]
struct Ranked {
    /// With each rule, its priority and mode.
    rules: Vec<(Rule, f64, usize)>,
    /// With each test, its precedence and whether it strips.
    spaces: Vec<(NodeTest, usize, bool)>,
}

impl Compiler<'_> {
    pub(super) fn declarations(&mut self, declarations: &[Declaration]) -> Result<()> {
        self.built_in_routines()?;
        let routines = self.declare_names(declarations)?;
        let mut ranked = Ranked::default();
        let mut attribute_sets = std::collections::BTreeMap::<usize, Vec<_>>::new();
        for (declaration, routine) in declarations.iter().zip(routines) {
            self.go_to(declaration.place);
            match xsl_name(self.element) {
                None | Some("template") => self.template_rule(declaration, routine, &mut ranked)?,
                Some("variable" | "param") => self.define(routine, Self::push_value)?,
                Some("attribute-set") => attribute_sets
                    .entry(routine)
                    .or_default()
                    .push(declaration.place),
                Some("key") => self.key()?,
                Some("decimal-format") => self.decimal_format()?,
                Some("output") => self.output()?,
                Some("strip-space") => self.space(declaration, true, &mut ranked)?,
                Some("preserve-space") => self.space(declaration, false, &mut ranked)?,
                Some("namespace-alias") => {}
                Some(_) => return Err(syntax::misplaced(self.element)),
            }
        }
        for (routine, places) in attribute_sets {
            self.define(routine, |compiler| {
                places.into_iter().try_for_each(|place| {
                    compiler.go_to(place);
                    compiler.attribute_set()
                })
            })?;
        }
        self.program
            .decimal_formats
            .entry(Name::default())
            .or_default();
        self.rank(ranked);
        Ok(())
    }

    fn built_in_routines(&mut self) -> Result<()> {
        self.program.modes.push(Mode::default());
        self.program.routines.resize(2, Default::default());
        self.define(MAIN, |compiler| {
            compiler.emit(Op::Apply {
                mode: 0,
                arguments: Vec::new(),
            });
            Ok(())
        })?;
        self.define(APPLY_TO_CHILDREN, |compiler| {
            let children = compiler.expression("node()")?;
            compiler.repeat(children, Vec::new(), |compiler| {
                compiler.emit(Op::ApplyAgain);
                Ok(())
            })
        })
    }

    /// Learns every name before any use of it is compiled, and gives each declaration a routine.
    fn declare_names(&mut self, declarations: &[Declaration]) -> Result<Vec<usize>> {
        let mut routines = Vec::new();
        let mut precedences = HashMap::default();
        for declaration in declarations {
            self.go_to(declaration.place);
            syntax::check_attributes(self.element)?;
            let mut routine = self.new_routine();
            let mut claim = |kind: &'static str, name: Name| {
                let precedence = declaration.imports.end;
                match precedences.insert((kind, name.clone()), precedence) == Some(precedence) {
                    true => Err(Error::new(format!(
                        "the {kind} `{}` is defined twice",
                        name.local
                    ))),
                    false => Ok(name),
                }
            };
            match xsl_name(self.element) {
                Some("template") if self.attribute("name").is_some() => {
                    self.templates
                        .insert(claim("template", self.name()?)?, routine);
                }
                Some("variable" | "param") => {
                    let name = claim("variable", self.name()?)?;
                    let globals = &mut self.program.globals;
                    match *self.globals.entry(name.clone()).or_insert(globals.len()) {
                        overridden if overridden < globals.len() => globals[overridden].1 = routine,
                        _ => globals.push((name, routine)),
                    }
                }
                Some("attribute-set") => {
                    routine = *self.attribute_sets.entry(self.name()?).or_insert(routine)
                }
                Some("namespace-alias") => {
                    let namespace = |name| {
                        let prefix = self.required(name);
                        prefix.map(|prefix| syntax::namespace_or_default(prefix, self.element))
                    };
                    let (from, to) = (namespace("stylesheet-prefix")?, namespace("result-prefix")?);
                    self.aliases.extend(from.zip(to));
                }
                _ => {}
            }
            routines.push(routine);
        }
        Ok(routines)
    }

    fn template_rule(
        &mut self,
        declaration: &Declaration,
        routine: usize,
        ranked: &mut Ranked,
    ) -> Result<()> {
        let (pattern, priority, mode) = if xsl_name(self.element).is_none() {
            self.define(routine, Self::literal_element)?;
            ("/", None, 0)
        } else {
            self.define(routine, Self::template_body)?;
            let Some(pattern) = self.attribute("match") else {
                return Ok(());
            };
            let priority = self.optional("priority", |text| {
                let number = Some(parse_number(text)).filter(|number| !number.is_nan());
                number.ok_or_else(|| Error::new("`priority` must be a number"))
            })?;
            (pattern, priority, self.mode()?)
        };
        for pattern in self.pattern(pattern)?.0 {
            // Adding zero turns -0 into 0, so that the two sort as equals.
            let priority = priority.unwrap_or_else(|| pattern.default_priority()) + 0.0;
            let imports = declaration.imports.clone();
            let rule = Rule {
                pattern,
                routine,
                imports,
                rank: 0,
                place: declaration.place,
            };
            ranked.rules.push((rule, priority, mode));
        }
        Ok(())
    }

    fn rank(
        &mut self,
        Ranked {
            mut rules,
            mut spaces,
        }: Ranked,
    ) {
        rules.sort_by(|(a, a_priority, _), (b, b_priority, _)| {
            a.imports
                .end
                .cmp(&b.imports.end)
                .then(a_priority.total_cmp(b_priority))
        });
        for (rank, (rule, _, mode)) in rules.into_iter().rev().enumerate() {
            let mode = &mut self.program.modes[mode];
            let list = match rule.pattern.local_name() {
                Some(name) => mode.by_name.entry(name.into()).or_default(),
                None => &mut mode.others,
            };
            list.push(Rule { rank, ..rule });
        }
        spaces.sort_by(|a, b| {
            a.1.cmp(&b.1)
                .then(test_priority(&a.0).total_cmp(&test_priority(&b.0)))
        });
        let best_first = spaces.into_iter().rev();
        self.program.strip_space = best_first.map(|(test, _, strips)| (test, strips)).collect();
    }

    fn space(
        &mut self,
        declaration: &Declaration,
        strips: bool,
        ranked: &mut Ranked,
    ) -> Result<()> {
        for name in words(self.required("elements")?) {
            match self.expression(name)?.expr {
                Expr::Path(Start::Context, steps)
                    if steps.len() == 1
                        && steps[0].axis == Axis::Child
                        && steps[0].predicates.is_empty() =>
                {
                    ranked
                        .spaces
                        .push((steps[0].test.clone(), declaration.imports.end, strips));
                }
                // It is no element's name.
                _ => {}
            }
        }
        Ok(())
    }

    fn attribute_set(&mut self) -> Result<()> {
        self.use_attribute_sets(self.attribute("use-attribute-sets"))?;
        let mut children = self.element.children().filter(|child| child.is_element());
        children.try_for_each(|child| match xsl_name(child) {
            Some("attribute") => self.inside(child, Self::computed_attribute),
            _ => Err(syntax::misplaced(child)),
        })
    }

    fn key(&mut self) -> Result<()> {
        let key = Key {
            pattern: self.pattern(self.required("match")?)?,
            value: self.expression_in("use")?,
        };
        let name = self.name()?;
        self.program.keys.entry(name).or_default().push(key);
        Ok(())
    }

    fn decimal_format(&mut self) -> Result<()> {
        let mut symbols = Symbols::default();
        for (name, symbol) in [
            ("decimal-separator", &mut symbols.decimal_separator),
            ("grouping-separator", &mut symbols.grouping_separator),
            ("minus-sign", &mut symbols.minus_sign),
            ("percent", &mut symbols.percent),
            ("per-mille", &mut symbols.per_mille),
            ("zero-digit", &mut symbols.zero_digit),
            ("digit", &mut symbols.digit),
            ("pattern-separator", &mut symbols.pattern_separator),
        ] {
            let first = self.attribute(name).and_then(|value| value.chars().next());
            *symbol = first.unwrap_or(*symbol);
        }
        for (name, word) in [
            ("infinity", &mut symbols.infinity),
            ("NaN", &mut symbols.not_a_number),
        ] {
            if let Some(value) = self.attribute(name) {
                *word = value.into();
            }
        }
        let name = if self.attribute("name").is_some() {
            self.name()?
        } else {
            Name::default()
        };
        self.program.decimal_formats.insert(name, symbols);
        Ok(())
    }

    /// Later declarations have the higher precedence, so each attribute replaces what came before.
    fn output(&mut self) -> Result<()> {
        let element = self.element;
        let flags = [
            self.flag("indent"),
            self.flag("omit-xml-declaration"),
            self.flag("standalone"),
        ];
        let method = self.optional("method", |name| match &*name.trim().to_ascii_lowercase() {
            "xml" => Ok(Method::Xml),
            "html" => Ok(Method::Html),
            "text" => Ok(Method::Text),
            _ => Err(Error::new(format!(
                "`method` must be `xml` or `html` or `text`, not `{name}`"
            ))),
        })?;
        let output = &mut self.program.output;
        output.method = method.or(output.method);
        let settings = [
            &mut output.indent,
            &mut output.omit_declaration,
            &mut output.standalone,
        ];
        for (setting, flag) in settings.into_iter().zip(flags) {
            *setting = flag.or(*setting);
        }
        for attribute in element.attributes() {
            let value = attribute.value();
            match (attribute.namespace(), attribute.local_name()) {
                ("", "version") => output.version = Some(value.into()),
                ("", "encoding") => output.encoding = Some(value.into()),
                ("", "doctype-public") => output.doctype_public = Some(value.into()),
                ("", "doctype-system") => output.doctype_system = Some(value.into()),
                ("", "cdata-section-elements") => {
                    for (prefix, local) in words(value).map(split_name) {
                        let namespace = namespace_of(prefix, element)?.into();
                        output.cdata_elements.push(Name {
                            namespace,
                            local: local.into(),
                        });
                    }
                }
                (namespace, "indent-amount") if XALAN_NAMESPACES.contains(&namespace) => {
                    let bad = |_| Error::new("`indent-amount` must be a number from 0 to 255");
                    output.indent_amount = value.trim().parse().map_err(bad)?;
                }
                _ => {}
            }
        }
        Ok(())
    }
}
