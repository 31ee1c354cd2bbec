//! `a`, `a.b` and `a[b]`.

use rpl_runtime::date::is_named_format;
use rpl_runtime::functions::{self, Form};
use rpl_runtime::operators;

use super::Checker;
use super::expressions::Guard;
use super::reporting::listed;
use crate::check::findings::Event;
use crate::check::model::{Key, Keys, Place, Traits, Type};
use crate::diagnostics::Code;
use crate::diagnostics::suggest::did_you_mean;
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind, Name, Unary};

/// One key that is looked up.
#[derive(Clone, Copy)]
pub(super) struct Lookup<'e> {
    /// The whole of `target.key`.
    pub whole: &'e Expr,
    pub key: &'e str,
    pub key_span: Span,
    pub guard: Guard,
    /// The mistake that it is if there is no such key.
    pub code: Code,
}

impl Checker<'_> {
    pub(super) fn path(&mut self, guard: Guard, expr: &Expr) -> Type {
        let found = match &expr.kind {
            ExprKind::Name(name) => self.name(guard, expr, name),
            ExprKind::Field(target, name) => {
                self.dotted(guard, expr, target, name, Code::UnknownField)
            }
            ExprKind::Index(target, key) => self.index(guard, expr, target, key),
            _ => Type::ANY,
        };
        let is_chosen = !found.has(Traits::FROM_RECORD);
        let tests = &mut self.run.tests;
        tests.read_argument |= is_chosen && found.has(Traits::ARGUMENT);
        // Templates write `""` for "none" whatever the type, and then ask `?has_content`.
        let may_be_placeholder = is_chosen && found.is_only(Traits::TEXT | Traits::NOTHING);
        if tests.has_type_of(expr) || (may_be_placeholder && tests.has_presence_of(expr)) {
            let mut unknown = Type::ANY.with(found.among(Traits::ORIGIN));
            unknown.content = found.content;
            return unknown;
        }
        found
    }

    /// `target.name`. Without such a key, it is the mistake `code`.
    pub(super) fn dotted(
        &mut self,
        guard: Guard,
        whole: &Expr,
        target: &Expr,
        name: &Name,
        code: Code,
    ) -> Type {
        let hash = self.present(target);
        self.field(
            target,
            hash,
            Lookup {
                whole,
                key: &name.text,
                key_span: name.span,
                guard,
                code,
            },
        )
    }

    pub(super) fn field(&mut self, target: &Expr, hash: Type, lookup: Lookup<'_>) -> Type {
        let unknown = Type::ANY.with(hash.among(Traits::ORIGIN));
        if hash.is_unknown() {
            #[cfg(feature = "xml")]
            if hash.has(Traits::XML) {
                self.xpath(lookup);
            }
            return unknown;
        }
        if !hash.has(Traits::HASH) {
            // In parentheses, a key of an unset variable is merely missing.
            let may_be_unset = lookup.guard == Guard::All
                && hash.has(Traits::TEXT)
                && !hash.has(Traits::FROM_RECORD);
            if !hash.has(Traits::NOTHING) && !may_be_unset {
                self.not_a_hash(target, hash, lookup.key);
            }
            return Type::ANY;
        }
        let found = match (hash.keys, self.options.schema) {
            (Keys::Map(value), _) => Some(self.store.stored(value).with(Traits::ABSENT)),
            (Keys::Record(record), Some(schema)) => {
                self.store.record_field(schema, record as usize, lookup.key)
            }
            (Keys::Fields(fields), _) => self
                .store
                .fields(fields)
                .entries
                .get(&self.store.symbol(lookup.key))
                .copied(),
            (Keys::Namespace(namespace), _) => {
                let variable = self.variables.get(Key(
                    Place::Namespace(namespace),
                    self.store.symbol(lookup.key),
                ));
                if !variable.has(Traits::TYPES) {
                    self.unknown_key(hash, lookup, variable.has(Traits::DOUBTFUL));
                    return Type::ANY;
                }
                Some(variable.without(Traits::UNSET).with(Traits::ABSENT))
            }
            _ => return unknown,
        };
        let Some(found) = found else {
            // Evaluated text that assigns a hash is likelier to add a key than to swap a record.
            self.unknown_key(
                hash,
                lookup,
                hash.has(Traits::DOUBTFUL) && !hash.has(Traits::FROM_RECORD),
            );
            return Type::ANY;
        };
        let is_always_hash = hash.is_only(Traits::HASH) && !hash.has(Traits::ABSENT);
        let may_lack_hash =
            hash.has(Traits::NOTHING) || (lookup.guard == Guard::All && !is_always_hash);
        found.with(
            hash.among(Traits::ORIGIN)
                | if may_lack_hash {
                    Traits::ABSENT
                } else {
                    Traits::NONE
                },
        )
    }

    #[cold]
    fn not_a_hash(&mut self, target: &Expr, found: Type, key: &str) {
        let key = key.escape_debug().to_string();
        let mut diagnostic =
            self.mismatched(target, found, &format!("the field `{key}`"), "a hash");
        if found.has(Traits::DATE) && (is_named_format(&key) || key.contains(['-', ':', '/', '.']))
        {
            diagnostic.hint = match &target.kind {
                ExprKind::Apply(apply) if apply.overloads[0].form == Form::Builtin => format!(
                    "write `?{}(\"{key}\")` to read text in that format, or `?string(\"{key}\")` to print a date in it",
                    apply.overloads[0].name
                ),
                _ => format!("write `?string(\"{key}\")`"),
            };
            // Without its format the conversion fails too, which is the same mistake.
            self.run.events.pop_if(|(event, _)| {
                matches!(event, Event::Found(it) if it.diagnostic.code == Code::BadConversion && it.diagnostic.place.span == target.span)
            });
        } else if let Some(builtin) = builtin_for(&key, found) {
            diagnostic.hint = format!("a built-in follows a `?`: write `?{builtin}`");
        }
        self.report_about(found, diagnostic);
    }

    #[cold]
    fn unknown_key(&mut self, hash: Type, lookup: Lookup<'_>, is_doubtful: bool) {
        if self.run.tests.has_presence_of(lookup.whole) {
            return;
        }
        self.run.tests.found_absent |= lookup.guard != Guard::None;
        let noun = match lookup.code {
            Code::UnknownMacro => "macro",
            Code::UnknownFunction => "function",
            _ if matches!(hash.keys, Keys::Namespace(_)) => "variable",
            _ => "field",
        };
        let (owner, known) = self.keys_of(hash.keys);
        let known = || known.iter().map(String::as_str);
        let suggestion = did_you_mean(lookup.key, known());
        // A routine may ask one kind of argument for a field that another kind lacks.
        let subject = if suggestion.is_some() {
            Type::NEVER
        } else {
            Type::of(hash.among(Traits::ARGUMENT))
        };
        let hint = suggestion.unwrap_or_else(|| match known().next() {
            Some(_) => format!("it has {}", listed(known())),
            None => "check the spelling, and the letter case".to_owned(),
        });
        let message = format!("{owner} has no {noun} `{}`", lookup.key.escape_debug());
        let diagnostic = self.error(lookup.code, lookup.key_span, message, hint);
        self.report_about(
            subject,
            diagnostic.warning_if(is_doubtful || lookup.guard != Guard::None),
        );
    }

    /// What messages call a hash, and its keys.
    fn keys_of(&mut self, keys: Keys) -> (String, Vec<String>) {
        match (keys, self.options.schema) {
            (Keys::Record(record), Some(schema)) => {
                let record = &schema.records[record as usize];
                (
                    format!("`{}`", record.name),
                    record
                        .fields
                        .iter()
                        .map(|field| field.name.clone())
                        .collect(),
                )
            }
            (Keys::Fields(fields), _) => {
                let fields = self.store.fields(fields);
                (
                    fields.owner.clone(),
                    fields
                        .entries
                        .keys()
                        .map(|name| self.store.name(*name).to_owned())
                        .collect(),
                )
            }
            (Keys::Namespace(namespace), _) => (
                "this namespace".to_owned(),
                self.names_in(&[Place::Namespace(namespace)]),
            ),
            _ => Default::default(),
        }
    }

    /// A key of an XML node. What is not a name or a special key is XPath.
    #[cfg(feature = "xml")]
    fn xpath(&mut self, Lookup { key, key_span, .. }: Lookup<'_>) {
        let is_special = key == "**"
            || key.starts_with("@@")
            || rpl_xml::is_qualified_name(key.trim_start_matches('@'));
        if !is_special && let Err(error) = rpl_xml::XPath::check(key) {
            self.report(self.error(
                Code::BadXpath,
                key_span,
                error.to_string(),
                "the syntax is that of XPath 1.0",
            ));
        }
    }

    fn index(&mut self, guard: Guard, whole: &Expr, target: &Expr, key: &Expr) -> Type {
        let (container, index) = (self.present(target), self.present(key));
        if let Some(text) = key.literal_text() {
            return self.field(
                target,
                container,
                Lookup {
                    whole,
                    key: text,
                    key_span: key.span,
                    guard,
                    code: Code::UnknownField,
                },
            );
        }
        if let ExprKind::Unary(Unary::Minus, operand) = &key.bare().kind
            && let ExprKind::Number(number) = &operand.kind
            && let Err(error) = operators::position(&number.negated())
        {
            self.report(self.error(
                Code::BadValue,
                key.span,
                error.message(),
                "take the last item with `?last`",
            ));
        }
        if !index.may_be(Traits::TEXT | Traits::NUMBER | Traits::SEQUENCE | Traits::NOTHING) {
            self.mismatch(key, index, "an index", "a string, a number or a range");
            return Type::ANY;
        }
        let origin = container.among(Traits::ORIGIN);
        if container.is_unknown() || container.has(Traits::NOTHING) {
            return Type::ANY.with(origin);
        }
        let mut found = Vec::new();
        if container.has(Traits::HASH) && index.may_be(Traits::TEXT | Traits::NOTHING) {
            self.has_hidden_reads |= matches!(container.keys, Keys::Namespace(_));
            let value = if let Keys::Map(value) = container.keys {
                self.store.stored(value)
            } else {
                Type::ANY
            };
            found.push(value.with(Traits::ABSENT));
        }
        if container.has(Traits::SEQUENCE) && index.may_be(Traits::NUMBER) {
            found.push(self.store.item(container).with(Traits::ABSENT));
        }
        if container.has(Traits::SEQUENCE) && index.may_be(Traits::SEQUENCE) {
            found.push(container);
        }
        if container.has(Traits::TEXT | Traits::NUMBER | Traits::DATE)
            && index.may_be(Traits::NUMBER | Traits::SEQUENCE)
        {
            found.push(Type::TEXT);
        }
        if found.is_empty() {
            let expected = if index.is_only(Traits::TEXT) {
                "a hash"
            } else {
                "a sequence or a string"
            };
            self.mismatch(
                target,
                container.with(index.among(Traits::DOUBTFUL | Traits::ARGUMENT)),
                "this index",
                expected,
            );
            return Type::ANY;
        }
        self.store.join_all(found).with(origin)
    }
}

/// The built-in that `value.key` was meant to be, by the habits of Java and JavaScript.
fn builtin_for(key: &str, value: Type) -> Option<&str> {
    Some(match key {
        "length" | "size" | "count" if value.has(Traits::SEQUENCE) => "size",
        "size" => "length",
        "toUpperCase" => "upper_case",
        "toLowerCase" => "lower_case",
        "toString" => "string",
        _ => functions::find(Form::Builtin, key).map(|_| key)?,
    })
}
