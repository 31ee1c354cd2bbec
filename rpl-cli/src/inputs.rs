//! The arguments and files that several commands share.

use std::io::Read;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use rpl::{Context, Dialect, DynamicOptions, DynamicTemplate, Library, Limits};
use rpl_runtime::library::Reading;
use rpl_runtime::text::charset::decode_file;

use crate::STACK_SIZE;
use crate::failure::{Failure, note};

/// Where templates are, and how to read them.
#[derive(Args, Clone)]
pub(crate) struct TemplateOptions {
    /// The folder that cms://contentlibrary/ names [default: the template's folder]
    #[arg(long, value_name = "DIR")]
    pub(crate) library: Option<PathBuf>,
    /// The template's language [default: smarttpl for .tpl files, else rpl]
    #[arg(long)]
    pub(crate) dialect: Option<DialectName>,
    /// Escape every interpolation, once
    #[arg(long, value_name = "FORMAT")]
    pub(crate) escape: Option<Escape>,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum DialectName {
    Rpl,
    #[value(name = "smarttpl")]
    SmartTpl,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Escape {
    Html,
}

/// A template file, and its place in its library.
pub(crate) struct Located {
    pub(crate) library: PathBuf,
    /// Its path below the library, or its bare name if it lies outside.
    pub(crate) name: String,
}

impl TemplateOptions {
    pub(crate) fn dialect(&self) -> Option<Dialect> {
        self.dialect.map(|name| match name {
            DialectName::Rpl => Dialect::Rpl,
            DialectName::SmartTpl => Dialect::SmartTpl,
        })
    }

    pub(crate) fn locate(&self, template: &Path) -> Result<Located, Failure> {
        let folder = template
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        let library = self.library.as_deref().unwrap_or(folder);
        if self.library.is_some() && !library.is_dir() {
            return Err(Failure::usage(format!(
                "the library {} is not a folder",
                library.display()
            )));
        }
        let real = |path: &Path| path.canonicalize().ok();
        let below = real(folder)
            .zip(real(library))
            .and_then(|(folder, root)| Some(folder.strip_prefix(root).ok()?.to_owned()));
        let name = below
            .unwrap_or_default()
            .join(template.file_name().unwrap_or_default());
        let steps: Vec<_> = name.iter().map(|step| step.to_string_lossy()).collect();
        Ok(Located {
            library: library.to_owned(),
            name: steps.join("/"),
        })
    }

    /// The context for `template`: the context file, if there is one, with the template's library.
    pub(crate) fn context(&self, template: &Path, file: Option<&Path>) -> Result<Context, Failure> {
        let context = file
            .map_or_else(|| Ok(Context::default()), Context::from_file)
            .map_err(Failure::usage)?;
        for (alias, table) in context.tables() {
            for assumption in table.notes() {
                note(&format!("note: table {alias}: {assumption}"));
            }
        }
        let mut limits = context.limits().clone();
        limits.stack_size = stack_size(limits.stack_size);
        Ok(context
            .with_limits(limits)
            .with_library(Library::folder(self.locate(template)?.library)))
    }

    /// Parses `template` for the evaluator.
    pub(crate) fn parse(
        &self,
        template: &Path,
        context: &Context,
    ) -> Result<DynamicTemplate, Failure> {
        let name = self.locate(template)?.name;
        let most_bytes = context.limits().template_size;
        let content = read(template, most_bytes as u64 + 1)?;
        if content.len() <= most_bytes {
            // Bytes that cannot be decoded are unreadable input, not a mistake in the template.
            Reading::TEMPLATE
                .decode(&template.display().to_string(), &content)
                .map_err(Failure::usage)?;
        }
        let mut options = DynamicOptions::default();
        options.dialect = self.dialect();
        options.escape_html = self.escape.is_some();
        options.track_links = true;
        options.limits = context.limits().clone();
        Ok(DynamicTemplate::parse(&name, content, &options)?)
    }
}

/// The library's default has to suit any thread, but the command knows how large its own is.
fn stack_size(configured: usize) -> usize {
    if configured == Limits::DEFAULT.stack_size {
        STACK_SIZE / 4
    } else {
        configured.min(STACK_SIZE / 4 * 3)
    }
}

/// Up to `most_bytes` of a file, or of standard input for `-`.
pub(crate) fn read(path: &Path, most_bytes: u64) -> Result<Vec<u8>, Failure> {
    let mut content = Vec::new();
    let read = if path == Path::new("-") {
        std::io::stdin().take(most_bytes).read_to_end(&mut content)
    } else {
        std::fs::File::open(path).and_then(|file| file.take(most_bytes).read_to_end(&mut content))
    };
    read.map_err(|error| Failure::usage(format!("cannot read {}: {error}", path.display())))?;
    Ok(content)
}

/// The text of a data file.
pub(crate) fn read_text(path: &Path) -> Result<String, Failure> {
    let undecodable = |cause| {
        Failure::usage(format!(
            "cannot read {}: {cause}; save the file as UTF-8",
            path.display()
        ))
    };
    decode_file(&read(path, u64::MAX)?, None).map_err(undecodable)
}
