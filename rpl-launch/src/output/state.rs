//! The stored record of how far a launch got.

use serde_json::{Value, json};

use super::inputs::Digests;
use crate::summary::Tally;

/// Adding a key keeps the version, as long as a state without it can still be resumed.
const VERSION: u64 = 1;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct State {
    pub(super) status: Status,
    /// What the application says that the messages depend on.
    pub(super) inputs: Digests,
    /// The secret and the tables. The first release did not record them.
    pub(super) context: Option<Digests>,
    /// What templates have asked of the content library.
    pub(super) library: Digests,
    /// A digest of the whole list, if it comes from a file.
    pub(super) list: Option<u64>,
    pub(super) progress: Progress,
}

/// The rows that are done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Progress {
    pub(super) tally: Tally,
    /// The length of their lines. Whatever follows them was cut off by a kill.
    pub(super) bytes: u64,
    /// The length and digest of the lines' end, by which the file is known again.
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
    pub(super) fn to_json(&self) -> String {
        let Progress { tally, bytes, tail } = self.progress;
        let state = json!({
            "version": VERSION,
            "status": self.status.name(),
            "inputs": self.inputs,
            "context": self.context,
            "library": self.library,
            "list": self.list,
            "rendered": tally.rendered,
            "skipped": tally.skipped,
            "errors": tally.errors,
            "digest": tally.digest,
            "bytes": bytes,
            "tail": [tail.0, tail.1],
        });
        format!("{state}\n")
    }

    pub(super) fn parse(text: &[u8]) -> Result<Self, String> {
        let json: Value = serde_json::from_slice(text).unwrap_or_default();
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
        let digests = |value: &Value| {
            let entries = value.as_object()?.iter();
            entries
                .map(|(name, digest)| Some((name.clone(), digest.as_u64()?)))
                .collect()
        };
        Some(Self {
            status: [Status::Running, Status::Stopped, Status::Finished]
                .into_iter()
                .find(|status| json["status"] == status.name())?,
            inputs: digests(&json["inputs"])?,
            context: digests(&json["context"]),
            library: digests(&json["library"]).unwrap_or_default(),
            list: json["list"].as_u64(),
            progress: Progress {
                tally: Tally {
                    rendered: count(&json["rendered"])?,
                    skipped: count(&json["skipped"])?,
                    errors: count(&json["errors"])?,
                    digest: json["digest"].as_u64()?,
                },
                bytes: count(&json["bytes"])?,
                tail: (count(&json["tail"][0])?, json["tail"][1].as_u64()?),
            },
        })
    }
}
