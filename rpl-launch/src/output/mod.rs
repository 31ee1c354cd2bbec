//! Where a launch's messages go.

mod chunk;
mod commit;
mod disk;
mod folder;
mod guard;
mod inputs;
mod journal;
mod json;
mod library;
mod resume;
mod state;

use std::borrow::Borrow;
use std::fmt;
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

pub(crate) use chunk::{Chunk, Encoder};
use folder::{Folder, Naming};
use guard::Guard;
use inputs::Digests;
use journal::{Journal, Paths};
use rpl_runtime::{Context, Record};
use twox_hash::XxHash3_64;

use crate::summary::Tally;
use crate::{Error, ErrorKind, Recipients};

const STDOUT: &str = "/dev/stdout";

/// Where a launch's messages go.
///
/// A [`file`](Self::file) and a [`folder`](Self::folder) keep a record of how far the launch got.
/// If it is stopped or killed at any moment, or the power fails, running it again goes on with no
/// message lost or doubled. It does not go on once the list, the secret, a table's file or an
/// included file has changed, and it never overwrites one of these.
#[must_use]
pub struct Output<'a> {
    target: Target<'a>,
    existing: Existing,
    inputs: Digests,
    protected: Vec<PathBuf>,
    name_field: Option<String>,
    extension: Option<String>,
}

enum Target<'a> {
    Writer(Box<dyn Write + Send + 'a>),
    Stdout,
    File(PathBuf),
    Folder(PathBuf),
}

/// What to do when the file or folder is not empty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Existing {
    /// Go on with an unfinished launch of the same inputs. Anything else is an error.
    #[default]
    ResumeUnfinished,
    /// The same, but a finished launch of the same inputs counts as success.
    Resume,
    /// Go on even if the [inputs](Output::depends_on) or the rows still to do have changed. The
    /// rows that are done must be the same.
    ResumeChanged,
    /// Start again. In a folder, only the earlier launch's messages are deleted.
    Overwrite,
}

impl<'a> Output<'a> {
    /// JSON Lines, one for each recipient: `{"row":1,"status":"rendered","output":"..."}`, or the
    /// status `skipped` or `error` with a `reason`. It cannot be resumed.
    pub fn writer(writer: impl Write + Send + 'a) -> Self {
        Self::to(Target::Writer(Box::new(writer)))
    }

    /// The same lines on standard output. If that is a file, it is treated as the launch's output:
    /// it may not be an input, and templates cannot read it.
    pub fn stdout() -> Self {
        Self::to(Target::Stdout)
    }

    /// The same lines in a file. The launch's state is kept beside it, in `PATH.rpl-launch`.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self::to(Target::File(path.into()))
    }

    /// One file for each message, named by its row: `00000001.html`. Each appears whole and in
    /// order. The folder `.rpl-launch` in it holds the state, and every row's outcome in
    /// `report.jsonl`.
    pub fn folder(path: impl Into<PathBuf>) -> Self {
        Self::to(Target::Folder(path.into()))
    }

    fn to(target: Target<'a>) -> Self {
        Self {
            target,
            existing: Existing::default(),
            inputs: Digests::new(),
            protected: Vec::new(),
            name_field: None,
            extension: None,
        }
    }

    /// Adds a field to the names of a folder's files: `00000001-ada@example.com.html`. Characters
    /// other than letters, digits and `@.+-` become `_`.
    pub fn named_by(mut self, field: &str) -> Self {
        self.name_field = Some(field.to_owned());
        self
    }

    /// Sets the extension of a folder's files. The default is `html`, or `eml` for e-mails.
    pub fn extension(mut self, extension: &str) -> Self {
        self.extension = Some(extension.to_owned());
        self
    }

    /// Says what to do when the file or folder is not empty.
    pub fn if_existing(mut self, existing: Existing) -> Self {
        self.existing = existing;
        self
    }

    /// Names something else that the messages depend on, such as a template's text or the
    /// application's version. The launch does not resume once its `content` is different.
    pub fn depends_on(mut self, name: &str, content: impl AsRef<[u8]>) -> Self {
        self.inputs
            .insert(name.to_owned(), XxHash3_64::oneshot(content.as_ref()));
        self
    }

    /// Names another file that the launch reads, such as a template's. The launch does not start
    /// if it would overwrite that file.
    pub fn protect(mut self, path: impl Into<PathBuf>) -> Self {
        self.protected.push(path.into());
        self
    }

    /// Takes the rows that the output already holds from `recipients`.
    pub(crate) fn open<R: Record, B: Borrow<R>>(
        mut self,
        recipients: &mut Recipients<'_, B>,
        usual_extension: &str,
        context: &Context,
    ) -> Result<(Sink<'a>, Encoder), Error> {
        let extension = self
            .extension
            .take()
            .unwrap_or_else(|| usual_extension.to_owned());
        let name_field = self.name_field.take();
        self = self.depends_on(
            "file names",
            format!("{}.{extension}", name_field.as_deref().unwrap_or_default()),
        );
        let guard = Guard::new(self.protected, recipients.origin.file.as_deref(), context);
        let stream = |writer| Ok((Sink::Stream(writer, Tally::default()), Encoder::Stream));
        let (paths, encoder) = match self.target {
            Target::Writer(writer) => return stream(writer),
            Target::Stdout => {
                guard.admit_file(Path::new(STDOUT))?;
                return stream(Box::new(std::io::stdout()));
            }
            Target::File(path) if path.is_dir() => {
                return Err(Error::unwritable(&path, "it is a folder"));
            }
            Target::File(path) if is_device(&path) => {
                guard.admit_file(&path)?;
                let device = File::options().append(true).open(&path);
                return stream(Box::new(
                    device.map_err(|cause| Error::unwritable(&path, cause))?,
                ));
            }
            Target::File(path) => (Paths::of_file(path), Encoder::File),
            Target::Folder(path) => {
                let folder = Folder::new(path);
                (
                    Paths::of_folder(folder.clone()),
                    Encoder::Folder(Naming::new(folder, name_field, &extension)?),
                )
            }
        };
        if paths.folder.is_none() && self.existing == Existing::Overwrite {
            guard::check_library(&paths.lines, context)?;
        }
        guard.admit(&paths)?;
        let journal = resume::open(paths, self.existing, self.inputs, recipients, context)?;
        Ok((Sink::Journal(Box::new(journal)), encoder))
    }
}

/// A pipe or device, which holds nothing to resume or overwrite.
fn is_device(path: &Path) -> bool {
    let is_descriptor = path == Path::new(STDOUT) || path.starts_with("/dev/fd");
    is_descriptor || path.metadata().is_ok_and(|metadata| !metadata.is_file())
}

impl fmt::Debug for Output<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut output = f.debug_struct("Output");
        if let Target::File(path) | Target::Folder(path) = &self.target {
            output.field("path", path);
        }
        output
            .field("existing", &self.existing)
            .finish_non_exhaustive()
    }
}

/// An open output, which takes chunks in order.
pub(crate) enum Sink<'a> {
    Stream(Box<dyn Write + Send + 'a>, Tally),
    Journal(Box<Journal>),
}

impl Sink<'_> {
    /// The rows that it holds.
    pub(crate) fn tally(&self) -> Tally {
        match self {
            Self::Stream(_, tally) => *tally,
            Self::Journal(journal) => journal.tally(),
        }
    }

    pub(crate) fn write(&mut self, chunk: &Chunk) -> Result<(), Error> {
        match self {
            Self::Stream(writer, tally) => {
                let written = writer.write_all(&chunk.lines).and_then(|()| writer.flush());
                written.map_err(|cause| {
                    Error::new(
                        ErrorKind::Output,
                        format_args!("cannot write the output: {cause}"),
                    )
                })?;
                tally.add(chunk.tally);
                Ok(())
            }
            Self::Journal(journal) => journal.append(chunk),
        }
    }

    pub(crate) fn close(&mut self, is_finished: bool) -> Result<(), Error> {
        match self {
            Self::Stream(..) => Ok(()),
            Self::Journal(journal) => journal.close(is_finished),
        }
    }
}
