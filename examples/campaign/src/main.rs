//! Launches the campaign into a folder of e-mails.

use std::error::Error;
use std::path::{Path, PathBuf};

use rpl::launch::{Existing, Launch, Mail, Output, ReadOptions, Recipients, Row};
use rpl::{Context, Data, Number, Record, include_template};

#[derive(Record)]
struct Customer {
    id: String,
    email: String,
    name: Option<String>,
    city: String,
    points: Option<Number>,
    subscribed: bool,
}

include_template!(Html: Customer = "events.htm", escape = html, track_links);
include_template!(Text: Customer = "events.txt");
include_template!(Subject: Customer = source "What is on in ${city}");
include_template!(Unsubscribe: Customer = source "${form('unsubscribe', 'id')}");

impl Customer {
    fn from_row(row: Row) -> Result<Self, String> {
        let text = |column| row.get(column).and_then(Data::as_str).map(str::to_owned);
        let required = |column| text(column).ok_or_else(|| format!("the {column} is missing"));
        Ok(Self {
            id: required("id")?,
            email: required("email")?,
            name: text("name"),
            city: required("city")?,
            points: row.get("points").and_then(Data::as_number).cloned(),
            subscribed: row.get("subscribed") == Some(&Data::Bool(true)),
        })
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder = std::env::args_os()
        .nth(1)
        .map_or_else(|| "target/campaign".into(), PathBuf::from);
    std::fs::create_dir_all(&folder)?;
    rusqlite::Connection::open(folder.join("shop.db"))?
        .execute_batch(include_str!("../events.sql"))?;

    let context = Context::from_json(include_str!("../context.json"), &folder)?;
    let list = Path::new(env!("CARGO_MANIFEST_DIR")).join("recipients.csv");
    let customers =
        Recipients::open(list, &ReadOptions::default(), &context)?.try_map(Customer::from_row);
    let mail = Mail::new("Stage Door <news@example.com>", "email", &Subject)?
        .name_field("name")
        .html(&Html)
        .text(&Text)
        .one_click_unsubscribe(&Unsubscribe);

    // A real launch leaves `if_existing` out, and so resumes instead of starting again.
    let outbox = folder.join("outbox");
    let output = Output::folder(&outbox)
        .named_by("email")
        .if_existing(Existing::Overwrite);
    let summary = Launch::mail(mail, &context).run(customers, output)?;
    println!("{summary}; the e-mails are in {}", outbox.display());
    Ok(())
}
