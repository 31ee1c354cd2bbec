//! What a package's `Cargo.toml` says about its dependencies and its crates.

use std::fs;
use std::path::{Path, PathBuf};

use toml::de::{DeTable, DeValue};

/// A package. One whose manifest cannot be read has no dependencies, and the usual layout.
#[derive(Clone, Debug, Default)]
pub struct Manifest {
    pub folder: PathBuf,
    pub package: String,
    pub dependencies: Vec<Dependency>,
    /// The crates whose name or place the manifest spells out.
    declared: Vec<CrateRoot>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dependency {
    /// Its key, as Rust spells it.
    pub name: String,
    pub package: String,
    /// Its folder, if it is a path dependency.
    pub folder: Option<PathBuf>,
}

/// The first file of a crate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CrateRoot {
    pub name: String,
    pub file: PathBuf,
    pub is_library: bool,
}

/// The kinds of crate other than the library, with the folders in which Cargo looks for them.
const PROGRAMS: [(&str, &str); 4] = [
    ("bin", "src/bin"),
    ("test", "tests"),
    ("example", "examples"),
    ("bench", "benches"),
];

impl Manifest {
    /// The package that Cargo is building.
    pub fn current() -> Self {
        let folder = std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from);
        Self::read(
            &folder
                .or_else(|| std::env::current_dir().ok())
                .unwrap_or_default(),
        )
    }

    /// The package that `path` lies in.
    pub fn around(path: &Path) -> Self {
        let folder = path
            .ancestors()
            .find(|folder| folder.join("Cargo.toml").is_file());
        folder.map(Self::read).unwrap_or_default()
    }

    pub fn read(folder: &Path) -> Self {
        let mut manifest = Self {
            folder: folder.to_owned(),
            ..Self::default()
        };
        with_document(folder, |document| {
            manifest.package = text(document, &["package", "name"])
                .unwrap_or_default()
                .to_owned();
            manifest.read_dependencies(document);
            manifest.read_crates(document);
            Some(())
        });
        manifest
    }

    fn read_dependencies(&mut self, document: &DeValue<'_>) {
        let platforms = entries(document, &["target"]).map(|(_, platform)| platform);
        let mut inherited = None;
        for section in [document].into_iter().chain(platforms) {
            let tables = [&["dependencies"], &["dev-dependencies"]];
            for (key, entry) in tables.into_iter().flat_map(|table| entries(section, table)) {
                let mut dependency = Dependency::new(key, entry, &self.folder);
                if get(entry, &["workspace"]).is_some() {
                    let shared =
                        inherited.get_or_insert_with(|| self.shared_dependencies(document));
                    let found = shared.iter().find(|shared| shared.name == dependency.name);
                    dependency = found.cloned().unwrap_or(dependency);
                }
                self.dependencies.push(dependency);
            }
        }
    }

    fn shared_dependencies(&self, document: &DeValue<'_>) -> Vec<Dependency> {
        let named = text(document, &["package", "workspace"]).map(|path| self.folder.join(path));
        let mut folders = named.as_deref().into_iter().chain(self.folder.ancestors());
        let shared = folders.find_map(|folder| {
            with_document(folder, |document| {
                let entries = entries(get(document, &["workspace"])?, &["dependencies"]);
                Some(
                    entries
                        .map(|(key, entry)| Dependency::new(key, entry, folder))
                        .collect(),
                )
            })
        });
        shared.unwrap_or_default()
    }

    fn read_crates(&mut self, document: &DeValue<'_>) {
        self.declared.push(CrateRoot {
            name: identifier(text(document, &["lib", "name"]).unwrap_or(&self.package)),
            file: self
                .folder
                .join(text(document, &["lib", "path"]).unwrap_or("src/lib.rs")),
            is_library: true,
        });
        let lists = PROGRAMS
            .iter()
            .filter_map(|(kind, _)| get(document, &[kind])?.as_array());
        for program in lists.flat_map(|list| list.iter()) {
            let [name, path] = ["name", "path"].map(|key| text(program.get_ref(), &[key]));
            if let (Some(name), Some(path)) = (name, path) {
                self.declared
                    .push(CrateRoot::program(name, self.folder.join(path)));
            }
        }
    }

    pub fn library(&self) -> Option<&CrateRoot> {
        self.declared
            .iter()
            .find(|root| root.is_library && root.file.is_file())
    }

    /// Every crate of the package: the library first, then the main program.
    pub fn crates(&self) -> Vec<CrateRoot> {
        let mut roots = self.declared.clone();
        roots.push(CrateRoot::program(
            &self.package,
            self.folder.join("src/main.rs"),
        ));
        for (_, folder) in PROGRAMS {
            let found = fs::read_dir(self.folder.join(folder))
                .into_iter()
                .flatten()
                .flatten();
            let mut paths: Vec<PathBuf> = found.map(|entry| entry.path()).collect();
            paths.sort();
            roots.extend(paths.iter().map(|path| {
                let name = path.file_stem().unwrap_or_default().to_string_lossy();
                let is_source = path.extension().is_some_and(|extension| extension == "rs");
                CrateRoot::program(
                    &name,
                    if is_source {
                        path.clone()
                    } else {
                        path.join("main.rs")
                    },
                )
            }));
        }
        roots.push(CrateRoot::program(
            "build_script_build",
            self.folder.join("build.rs"),
        ));
        roots.retain(|root| root.file.is_file());
        roots
    }

    /// The path by which this package's code names the `rpl` crate.
    pub fn rpl_path(&self) -> String {
        let found = self
            .dependencies
            .iter()
            .find(|dependency| dependency.package == "rpl");
        format!("::{}", found.map_or("rpl", |dependency| &dependency.name))
    }
}

impl Dependency {
    fn new(key: &str, entry: &DeValue<'_>, folder: &Path) -> Self {
        Self {
            name: identifier(key),
            package: text(entry, &["package"]).unwrap_or(key).to_owned(),
            folder: text(entry, &["path"]).map(|path| folder.join(path)),
        }
    }

    /// Whether the manifest chose its name. Otherwise Rust knows it by its library's name.
    pub fn is_renamed(&self) -> bool {
        self.name != identifier(&self.package)
    }
}

impl CrateRoot {
    fn program(name: &str, file: PathBuf) -> Self {
        Self {
            name: identifier(name),
            file,
            is_library: false,
        }
    }
}

/// A package's name as Rust spells it.
pub fn identifier(name: &str) -> String {
    name.replace('-', "_")
}

fn with_document<T>(folder: &Path, read: impl FnOnce(&DeValue<'_>) -> Option<T>) -> Option<T> {
    let text = fs::read_to_string(folder.join("Cargo.toml")).ok()?;
    read(&DeValue::Table(DeTable::parse(&text).ok()?.into_inner()))
}

fn get<'v, 't>(value: &'v DeValue<'t>, keys: &[&str]) -> Option<&'v DeValue<'t>> {
    keys.iter()
        .try_fold(value, |value, key| Some(value.get(*key)?.get_ref()))
}

fn text<'v>(value: &'v DeValue<'_>, keys: &[&str]) -> Option<&'v str> {
    get(value, keys)?.as_str()
}

fn entries<'v, 't>(
    value: &'v DeValue<'t>,
    keys: &[&str],
) -> impl Iterator<Item = (&'v str, &'v DeValue<'t>)> + use<'v, 't> {
    let table = get(value, keys).and_then(DeValue::as_table);
    table
        .into_iter()
        .flatten()
        .map(|(key, value)| (key.get_ref().as_ref(), value.get_ref()))
}
