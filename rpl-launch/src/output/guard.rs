//! Keeps a launch from writing over what it reads, even when it is told to overwrite, and its
//! templates from reading what it writes.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use rpl_runtime::Context;
use rpl_runtime::library::{is_same_file, real_path, with_companions};

use super::journal::Paths;
use crate::{Error, ErrorKind};

pub(super) struct Guard<'c> {
    /// The files that the launch reads.
    inputs: Vec<PathBuf>,
    context: &'c Context,
}

impl<'c> Guard<'c> {
    pub(super) fn new(mut inputs: Vec<PathBuf>, list: Option<&Path>, context: &'c Context) -> Self {
        let data = context.files().iter().map(|(path, _)| &**path).chain(list);
        inputs.extend(data.flat_map(with_companions));
        Self { inputs, context }
    }

    /// Refuses an output that is an input, and hides any other from templates.
    pub(super) fn admit_file(&self, output: &Path) -> Result<(), Error> {
        self.refuse(|input| is_same_file(input, output))?;
        if let Some(library) = self.context.library() {
            library.hide_file(output);
        }
        Ok(())
    }

    /// The same for all that a journal writes.
    pub(super) fn admit(&self, paths: &Paths) -> Result<(), Error> {
        [&paths.lines, &paths.state, &paths.next_state()]
            .into_iter()
            .try_for_each(|output| self.admit_file(output))?;
        let Some(folder) = paths.folder.clone() else {
            return Ok(());
        };
        self.refuse(|input| folder.may_write(input))?;
        if let Some(library) = self.context.library() {
            library.hide(move |file| folder.may_write(file));
        }
        Ok(())
    }

    fn refuse(&self, is_written: impl Fn(&Path) -> bool) -> Result<(), Error> {
        match self.inputs.iter().find(|input| is_written(input)) {
            Some(input) => Err(Error::new(
                ErrorKind::Output,
                format_args!(
                    "the output would overwrite {}, which the launch reads",
                    input.display()
                ),
            )),
            None => Ok(()),
        }
    }
}

/// Which files a template includes shows only while it renders, and then they would be gone. So a
/// file in the library is replaced only if its name or its content is that of an output.
pub(super) fn check_library(output: &Path, context: &Context) -> Result<(), Error> {
    const OWN_START: &[u8] = b"{\"row\":1,";
    let root = context.library().and_then(|library| library.root());
    let is_in_library = root.is_some_and(|root| real_path(output).starts_with(real_path(root)));
    let is_named_as_content = output
        .extension()
        .is_some_and(|extension| extension != "jsonl" && extension != "ndjson");
    let mut start = Vec::new();
    // A file that cannot be read cannot be included.
    _ = File::open(output)
        .and_then(|file| file.take(OWN_START.len() as u64).read_to_end(&mut start));
    if is_in_library && is_named_as_content && !OWN_START.starts_with(&start) {
        return Err(Error::unwritable(
            output,
            "it is a file of the content library, which the launch reads; give another output, or delete the file first",
        ));
    }
    Ok(())
}
