//! Templates from a build script, for a record whose names are Rust's keywords.

use mail_engine::Record;

/// A ticket to an event.
#[derive(Record)]
pub struct Ticket {
    /// Its kind.
    pub r#type: String,
    /// Its own URL.
    #[rpl(rename = "self")]
    pub url: String,
    /// The seats that it is for.
    pub seats: Vec<u32>,
}

include!(concat!(env!("OUT_DIR"), "/tickets.rs"));
