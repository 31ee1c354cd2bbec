//! The templates of a folder, and what their structs are called.

use std::collections::HashMap;

use rpl_runtime::library::Library;
use rpl_runtime::library::path::split_extension;

use super::Template;
use crate::pipeline::Input;
use crate::project::has_template_extension;
use crate::records::sample::names::Names;

pub(super) fn templates_in(
    folder: &str,
    record: &str,
    library: &Library,
) -> Result<Vec<Template>, String> {
    let steps = folder.split('/').filter(|step| !matches!(*step, "" | "."));
    let prefix: String = steps.flat_map(|step| [step, "/"]).collect();
    let paths = library.names();
    let is_template =
        |name: &&str| !name.contains('/') && !name.starts_with('_') && has_template_extension(name);
    let files: Vec<&str> = paths
        .iter()
        .filter_map(|path| path.strip_prefix(&prefix))
        .filter(is_template)
        .collect();
    if files.is_empty() {
        return Err(format!(
            "the library has no templates in the folder {folder:?}"
        ));
    }
    let mut counts = HashMap::<&str, usize>::new();
    files
        .iter()
        .for_each(|file| *counts.entry(split_extension(file).0).or_default() += 1);
    let mut names = Names::of_types();
    let template = |file: &&str| {
        let stem = split_extension(file).0;
        Template {
            name: names.type_name(if counts[stem] == 1 { stem } else { file }),
            record: record.to_owned(),
            input: Input::File(format!("{prefix}{file}")),
        }
    };
    Ok(files.iter().map(template).collect())
}
