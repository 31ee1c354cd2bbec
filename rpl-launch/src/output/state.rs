//! The stored record of how far a launch got.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::summary::Tally;

const VERSION: u64 = 1;

/// The state is always one page, which one `write` replaces whole even if the process is killed.
const SIZE: usize = 4096;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct State {
    pub(super) status: Status,
    /// A digest of each thing that the messages depend on, by its name.
    pub(super) inputs: BTreeMap<String, u64>,
    /// A digest of the recipients' whole file, if they come from one.
    pub(super) list: Option<u64>,
    pub(super) tally: Tally,
    /// The length of the lines that are done. Whatever follows them was cut off by a kill.
    pub(super) bytes: u64,
    /// The length and digest of their end, by which the file is known again.
    pub(super) tail: (u64, u64),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Status {
    /// Still running, or killed.
    #[default]
    Running,
    /// Stopped by an error.
    Stopped,
    Finished,
}

impl Status {
    fn name(self) -> &'static str {
        match self {
            Self::Running => "running",
            Self::Stopped => "stopped",
            Self::Finished => "finished",
        }
    }
}

impl State {
    /// `None` if the inputs' names do not fit.
    pub(super) fn to_page(&self) -> Option<Vec<u8>> {
        let state = json!({
            "version": VERSION,
            "status": self.status.name(),
            "inputs": self.inputs,
            "list": self.list,
            "rendered": self.tally.rendered,
            "skipped": self.tally.skipped,
            "errors": self.tally.errors,
            "digest": self.tally.digest,
            "bytes": self.bytes,
            "tail": [self.tail.0, self.tail.1],
        });
        let mut page = state.to_string().into_bytes();
        (page.len() < SIZE).then(|| {
            page.resize(SIZE - 1, b' ');
            page.push(b'\n');
            page
        })
    }

    pub(super) fn parse(page: &[u8]) -> Result<Self, String> {
        let json: Value = serde_json::from_slice(page).unwrap_or_default();
        match json["version"].as_u64() {
            Some(version) if version != VERSION => Err(format!(
                "it has version {version}, and this release of rpl reads version {VERSION}"
            )),
            version => version
                .and_then(|_| Self::from_json(&json))
                .ok_or_else(|| "it is damaged".to_owned()),
        }
    }

    fn from_json(json: &Value) -> Option<Self> {
        // Counts below 2^62 cannot overflow when they are added up.
        let count = |value: &Value| value.as_u64().filter(|count| *count < 1 << 62);
        let inputs = json["inputs"].as_object()?.iter();
        Some(Self {
            status: [Status::Running, Status::Stopped, Status::Finished]
                .into_iter()
                .find(|status| json["status"] == status.name())?,
            inputs: inputs
                .map(|(name, digest)| Some((name.clone(), digest.as_u64()?)))
                .collect::<Option<_>>()?,
            list: json["list"].as_u64(),
            tally: Tally {
                rendered: count(&json["rendered"])?,
                skipped: count(&json["skipped"])?,
                errors: count(&json["errors"])?,
                digest: json["digest"].as_u64()?,
            },
            bytes: count(&json["bytes"])?,
            tail: (count(&json["tail"][0])?, json["tail"][1].as_u64()?),
        })
    }
}
