//! The settings and links of a context file.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use rpl_runtime::settings::{Setting, Settings};
use rpl_runtime::{Data, Fields};

use crate::check::literals;
use crate::diagnostics::{Code, Diagnostic, Label, suggest};
use crate::schema::{Schema, Shape};
use crate::source::Source;

/// What a context file says beside its data sources.
#[derive(Clone, Debug)]
pub(in crate::check) struct Campaign {
    /// The URL of each link.
    pub links: BTreeMap<String, String>,
    /// A key that signed links need, and that the file lacks.
    pub lacking_key: Option<&'static str>,
    settings: Vec<(&'static Setting, String)>,
    recipient_id: Option<(String, Label)>,
    faults: Vec<Diagnostic>,
}

impl Campaign {
    /// Reads `context`, which is the `json` at `path`. What is malformed is left to the launch.
    pub(super) fn read(context: &Fields, json: &str, path: &Path) -> Self {
        let texts = |key| {
            let entries = match context.get(key) {
                Some(Data::Map(entries)) => Some(entries.iter()),
                _ => None,
            };
            let entries = entries.into_iter().flatten();
            entries.filter_map(|(name, value)| Some((name, value.as_str()?)))
        };
        let (mut settings, mut faults) = (Vec::new(), Vec::new());
        for (name, value) in texts("settings") {
            let Some(setting) = Setting::named(name) else {
                continue;
            };
            settings.push((setting, value.to_owned()));
            if let Err(fault) = literals::setting(setting, value) {
                let label = entry(json, path, &["settings", name]);
                faults.push(warning(&label, fault.code, fault.message, fault.hint));
            }
        }
        let recipient_id = context.get("recipient_id").and_then(Data::as_str);
        Self {
            links: texts("links")
                .map(|(name, url)| (name.to_owned(), url.to_owned()))
                .collect(),
            lacking_key: ["secret", "link_base"]
                .into_iter()
                .find(|key| context.get(key).is_none()),
            settings,
            recipient_id: recipient_id
                .map(|field| (field.to_owned(), entry(json, path, &["recipient_id"]))),
            faults,
        }
    }

    /// The settings with which a template starts.
    pub fn settings(&self) -> Settings {
        let mut settings = Settings::DEFAULT;
        for (setting, value) in &self.settings {
            // A bad value is among the faults.
            _ = (setting.apply)(&mut settings, value);
        }
        settings
    }

    /// The mistakes in the file itself.
    pub(super) fn faults(&self, schema: Option<&Schema>) -> impl Iterator<Item = Diagnostic> {
        let unknown_id = schema.and_then(|schema| self.unknown_recipient_id(schema));
        self.faults.iter().cloned().chain(unknown_id)
    }

    fn unknown_recipient_id(&self, schema: &Schema) -> Option<Diagnostic> {
        let (path, label) = self.recipient_id.as_ref()?;
        let Shape::Record(root) = schema.root else {
            return None;
        };
        let (record, name) = (&schema.records[root], path.split('.').next()?);
        if record.field(name).or(record.field(path)).is_some() {
            return None;
        }
        let fields = record.fields.iter().map(|field| field.name.as_str());
        let hint = suggest::did_you_mean(name, fields)
            .unwrap_or_else(|| "name the field that identifies a recipient".to_owned());
        let message = format!("the record has no field `{name}`, so no link can be written");
        Some(warning(label, Code::BadLink, message, hint))
    }
}

fn warning(label: &Label, code: Code, message: String, hint: String) -> Diagnostic {
    Diagnostic::error(code, &label.source, label.span, message, hint).warning_if(true)
}

/// The place of the string that `keys` lead to. The rest of the file is blanked out, since an
/// excerpt must not show the secret that may stand beside it.
fn entry(json: &str, path: &Path, keys: &[&str]) -> Label {
    let find = || {
        let mut start = 0;
        for key in keys {
            start += json[start..].find(&format!("\"{key}\""))?;
        }
        let mut quotes = json[start..].match_indices('"');
        Some((
            start,
            start + quotes.nth(2)?.0..start + quotes.next()?.0 + 1,
        ))
    };
    let (start, value) = find().unwrap_or_default();
    let blank = |next| {
        if matches!(next, '\r' | '\n') {
            next
        } else {
            ' '
        }
    };
    let mut text: String = json[..start].chars().map(blank).collect();
    text += &json[start..value.end];
    let span = text.len() - value.len()..text.len();
    let source = Source::new(path.display().to_string(), text);
    Label::new(&Arc::new(source), span.into(), "")
}
