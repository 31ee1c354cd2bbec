//! Finding the file that a path means: compiled in, embedded, in the library or on the web.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use super::{CompiledFile, Env};
use crate::Result;
use crate::cache::ThreadCache;
use crate::library::{Catalog, Library, Matching, Reading};
use crate::locale::Locale;
use crate::services::remote;

/// The compiled files that were read in one way.
struct Compiled<'r>(&'static [CompiledFile], Reading<'r>);

impl Catalog for Compiled<'_> {
    type Entry = &'static CompiledFile;

    fn entry(&self, name: &str, matching: Matching) -> Option<Self::Entry> {
        self.0
            .iter()
            .find(|file| matching.accepts(file.name, name) && file.reading == self.1)
    }
}

struct Embedded(&'static [(&'static str, &'static [u8])]);

impl Catalog for Embedded {
    type Entry = (&'static str, &'static [u8]);

    fn entry(&self, name: &str, matching: Matching) -> Option<Self::Entry> {
        self.0
            .iter()
            .copied()
            .find(|(known, _)| matching.accepts(known, name))
    }
}

/// A file to include or import.
pub(super) enum Found {
    Compiled(&'static CompiledFile),
    /// Its name and content.
    Source(String, Arc<[u8]>),
}

impl Found {
    pub(super) fn name(&self) -> &str {
        match self {
            Self::Compiled(file) => file.name,
            Self::Source(name, _) => name,
        }
    }
}

/// Everything that decides which file of a library a path means.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Request<Text> {
    /// The including file, the path, the locale and the `encoding` option.
    texts: [Option<Text>; 4],
    reading: Reading<'static>,
    /// The addresses and lengths of the program's tables of files, which are static.
    tables: [usize; 4],
    library: Option<u64>,
    template_size: usize,
}

impl<T> Request<T> {
    fn map<'r, U>(&'r self, convert: impl Fn(&'r T) -> U) -> Request<U> {
        Request {
            texts: (self.texts.each_ref()).map(|text| text.as_ref().map(&convert)),
            reading: self.reading,
            tables: self.tables,
            library: self.library,
            template_size: self.template_size,
        }
    }
}

/// A request with its answer, which may be that there is no such file.
type Resolved = (Request<Box<str>>, Option<Rc<Found>>);

thread_local! {
    /// Every recipient includes the same few files, and each search tries a dozen spellings.
    static RESOLVED: RefCell<ThreadCache<Resolved>> = RefCell::new(ThreadCache::new(MOST_BYTES));
}

/// It counts the files' contents too, which mostly are the library's own copies.
const MOST_BYTES: usize = 16 << 20;

/// What an entry counts for at the least, so that paths made from recipients' data stay few.
const LEAST_BYTES: usize = 4096;

impl Env<'_> {
    /// The file that `path` means in the template called `from`.
    pub(super) fn find_template(
        &self,
        from: &str,
        path: &str,
        reading: Reading<'_>,
    ) -> Result<Option<Rc<Found>>> {
        let (locale, templates) = (&self.settings().locale, self.program.templates);
        let source = || {
            let file = self.read_file(from, path, Some(locale))?;
            Ok(file.map(|(name, content)| Rc::new(Found::Source(name, content))))
        };
        if remote::resolve(from, path).is_some() {
            return source();
        }
        let files = self.program.files;
        let request = Request {
            texts: [
                Some(from),
                Some(path),
                Some(locale.name()),
                reading.encoding,
            ],
            reading: Reading {
                encoding: None,
                ..reading
            },
            tables: [
                templates.as_ptr().addr(),
                templates.len(),
                files.as_ptr().addr(),
                files.len(),
            ],
            library: self.context.library().map(Library::identity),
            template_size: self.limits().template_size,
        };
        let known = RESOLVED.with_borrow(|cache| {
            let (asked, found) = cache.candidate(request)?;
            (asked.map(|text| &**text) == request).then(|| found.clone())
        });
        if let Some(found) = known {
            return Ok(found);
        }
        let found = match Compiled(templates, reading).find(from, path, Some(locale)) {
            Some(file) => Some(Rc::new(Found::Compiled(file))),
            None => source()?,
        };
        let mut bytes = request.texts.into_iter().flatten().map(str::len).sum();
        if let Some(Found::Source(_, content)) = found.as_deref() {
            bytes += content.len();
        }
        let resolved = (request.map(|text| Box::from(*text)), found.clone());
        RESOLVED.with_borrow_mut(|cache| cache.insert(request, resolved, LEAST_BYTES.max(bytes)));
        Ok(found)
    }

    /// The name and content of the file that `path` means in the template called `from`: one that
    /// is embedded for `load`, in the context's library, or on the web.
    pub fn read_file(
        &self,
        from: &str,
        path: &str,
        locale: Option<&Locale>,
    ) -> Result<Option<(String, Arc<[u8]>)>> {
        if let Some(url) = remote::resolve(from, path) {
            return remote::fetch(self, &url);
        }
        if let Some((name, content)) = Embedded(self.program.files).find(from, path, locale) {
            return Ok(Some((name.to_owned(), content.into())));
        }
        let Some(library) = self.context.library() else {
            return Ok(None);
        };
        let read = |name: String| {
            library
                .read(&name, self.limits().template_size)
                .map(|content| (name, content))
        };
        library.find(from, path, locale).map(read).transpose()
    }
}
