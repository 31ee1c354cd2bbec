//! What an application may do without a thought for rpl. Most of the test is that this compiles.

use std::io;

use consumer_app::{RplTicket, SmartTicket, Ticket};
use consumer_model::{Item, Order, Tier};
use mail_engine::{Context, Error, ErrorKind, Template, include_template};

include_template! {
    Subject: Order = source "${items?size} item for ${name}";
    Text: Order = "your order.txt", library = "e mails";
    Html: Order = "your order.htm", library = "e mails", escape = html;
    Skipping: Order = source "Dear ${name}<#skip 'opted out'>";
    Keywords: Order = source
        "<#assign type = name self = 2 _ = 3 record = 4 context = 5 out = 6>\
         <#list items as Self>${Self.title}</#list> ${type} ${self}${_}${record}${context}${out}";
}

fn order() -> Order<'static> {
    Order {
        name: "Ada & Bo",
        tier: Tier::Gold,
        coupon: None,
        items: vec![Item {
            title: "tea".to_owned(),
            price: "4.25".parse().unwrap(),
            quantity: 2,
        }],
    }
}

fn render<R>(template: &impl Template<R>, record: &R) -> String {
    template.render(record, &Context::default()).unwrap()
}

#[test]
fn another_crate_s_record_serves_subject_text_and_html() {
    let order = order();
    assert_eq!(render(&Subject, &order), "1 item for Ada & Bo");
    assert_eq!(render(&Text, &order), "Ada & Bo: tea\nThe Tea Shop\n");
    assert_eq!(
        render(&Html, &order),
        "<h1>Ada &amp; Bo *</h1>\n<p>2 tea</p>\n<p>8.50, no coupon</p>\n"
    );
}

#[test]
fn variables_can_have_the_names_that_rust_and_generated_code_use() {
    assert_eq!(render(&Keywords, &order()), "tea Ada & Bo 23456");
}

#[test]
fn a_build_script_compiles_both_dialects_with_keywords_for_names() {
    let ticket = Ticket {
        r#type: "day".to_owned(),
        url: "/t/7".to_owned(),
        seats: vec![3, 4],
    };
    assert_eq!(
        render(&RplTicket, &ticket),
        "3;4; day /t/7 14\nThe Tea Shop\n"
    );
    assert_eq!(render(&SmartTicket, &ticket), "3;4; DAY /t/7 7\n");
}

/// Fails with an error of the operating system, whose code any wrapping would lose.
struct Full;

impl Full {
    const CODE: i32 = 28;
}

impl io::Write for Full {
    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        Err(io::Error::from_raw_os_error(Self::CODE))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_writer_s_own_error_comes_back() {
    let outcome = Html.render_to(&order(), &Context::default(), &mut Full);
    assert_eq!(outcome.unwrap_err().raw_os_error(), Some(Full::CODE));
}

#[test]
fn a_writer_gets_whole_messages_only() {
    let (context, mut written) = (Context::default(), Vec::new());
    Subject.render_to(&order(), &context, &mut written).unwrap();
    let outcome = Skipping.render_to(&order(), &context, &mut written);

    let error: Error = outcome.unwrap_err().downcast().unwrap();
    assert_eq!(error.kind(), ErrorKind::Skip);
    assert_eq!(written, b"1 item for Ada & Bo");
}
