//! The methods that write signed links, held against the context's link table.

use rpl_runtime::functions::{Form, Function};

use super::Checker;
use super::reporting::listed;
use crate::check::context::Campaign;
use crate::check::model::Traits;
use crate::diagnostics::Code;
use crate::diagnostics::suggest::did_you_mean;
use crate::source::Span;
use crate::syntax::ast::{Binary, Expr, ExprKind};

impl<'c> Checker<'c> {
    pub(super) fn campaign(&self) -> Option<&'c Campaign> {
        self.options.tables.as_ref()?.campaign.as_ref()
    }

    pub(super) fn link_call(&mut self, function: &Function, span: Span, arguments: &[Expr]) {
        let (Form::Method, "clickthrough" | "form" | "tracking", [name, parameters @ ..]) =
            (function.form, function.name, arguments)
        else {
            return;
        };
        for parameter in parameters {
            if let Some(field) = parameter.literal_text().filter(|text| !text.contains('='))
                && self.lacks_field(field.trim())
            {
                let message = format!("there is no field or variable `{}` to send", field.trim());
                let record = self.closed_record().into_iter();
                let fields = record.flat_map(|(_, record)| &record.fields);
                let hint = did_you_mean(field.trim(), fields.map(|field| field.name.as_str()))
                    .unwrap_or_else(|| "name a field, or write `NAME=value`".to_owned());
                self.warn(Code::BadLink, parameter.span, message, hint);
            }
        }
        let Some(campaign) = self.campaign() else {
            return;
        };
        if let Some(key) = campaign.lacking_key {
            let message = format!("the context has no `{key}`, which links need");
            let hint = "give the context file a `secret` and a `link_base`";
            self.warn(Code::BadLink, span, message, hint);
        }
        if function.name == "clickthrough" {
            self.clickthrough(campaign, name, parameters);
        }
    }

    fn clickthrough(&mut self, campaign: &Campaign, name: &Expr, parameters: &[Expr]) {
        let Some(link) = name.literal_text() else {
            return;
        };
        let Some(url) = campaign.links.get(link) else {
            let known = || campaign.links.keys().map(String::as_str);
            let hint = did_you_mean(link, known()).unwrap_or_else(|| {
                format!(
                    "add it to the context's `links`, which has {}",
                    listed(known())
                )
            });
            let message = format!("the link table has no link `{}`", link.escape_debug());
            return self.warn(Code::BadLink, name.span, message, hint);
        };
        let Some(sent) = parameters
            .iter()
            .map(parameter_name)
            .collect::<Option<Vec<_>>>()
        else {
            return;
        };
        let fields = url.split("${").skip(1);
        let fields = fields.filter_map(|rest| rest.split(['}', '?']).next().map(str::trim));
        for field in fields.filter(|field| !field.contains('(') && !sent.contains(field)) {
            if self.lacks_field(field) {
                let message = format!("the URL of `{link}` needs `{field}`, which nothing gives");
                let hint = format!("pass `'{field}=' + value`, or mend the URL in the context");
                self.warn(Code::BadLink, name.span, message, hint);
            }
        }
    }

    /// Whether `path` is sure to start with neither a field nor a variable.
    fn lacks_field(&mut self, path: &str) -> bool {
        let name = path.split('.').next().unwrap_or(path);
        let symbol = self.store.symbol(name);
        self.closed_record().is_some()
            && !self.variable(symbol).has(Traits::TYPES | Traits::DOUBTFUL)
            && self.model_entry(name).or(self.model_entry(path)).is_none()
    }
}

/// The `NAME` of `'NAME'`, `'NAME=1'` or `'NAME=' + value`, unless it is computed.
fn parameter_name(parameter: &Expr) -> Option<&str> {
    let mut first = parameter;
    loop {
        first = match &first.bare().kind {
            ExprKind::Binary(Binary::Add, left, _) => left,
            ExprKind::Interpolated(parts) => parts.first()?,
            _ => break,
        };
    }
    let start = first.literal_text()?;
    match start.split_once('=') {
        Some((name, _)) => Some(name.trim()),
        None => parameter.literal_text().map(str::trim),
    }
}
