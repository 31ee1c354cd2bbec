use rpl::{Record, include_template};

use crate::render;

#[test]
fn fields_are_renamed_and_skipped() {
    #[derive(Record)]
    #[rpl(rename_all = "camelCase")]
    struct Profile {
        first_name: &'static str,
        #[rpl(rename = "EMAIL_ADDRESS_")]
        email: &'static str,
        r#type: u8,
        #[rpl(skip)]
        _socket: std::marker::PhantomData<std::net::TcpStream>,
        #[cfg(not(test))]
        absent: u8,
    }
    include_template!(All: Profile = source "${firstName} ${EMAIL_ADDRESS_} ${type}");
    let record = Profile {
        first_name: "Ada",
        email: "a@example.com",
        r#type: 1,
        _socket: std::marker::PhantomData,
    };
    assert_eq!(render(&All, &record), "Ada a@example.com 1");
    assert_eq!(
        record.field_names(),
        ["firstName", "EMAIL_ADDRESS_", "type"]
    );
    assert!(record.field("_socket").is_none());
}

#[test]
fn an_enum_is_a_string() {
    #[derive(Record)]
    #[rpl(rename_all = "kebab-case")]
    enum State {
        OnHold,
        #[rpl(rename = "DONE")]
        Shipped,
    }
    #[derive(Record)]
    struct History {
        states: Vec<State>,
        next: Option<State>,
    }
    include_template!(All: History = source "<#list states as state>${state} </#list>[${next}]");
    assert_eq!(
        render(
            &All,
            &History {
                states: vec![State::OnHold, State::Shipped],
                next: None
            }
        ),
        "on-hold DONE []"
    );
}

#[test]
fn a_newtype_is_its_content() {
    #[derive(Record)]
    struct Id(u32);
    #[derive(Record)]
    struct Checked<T>(T);
    #[derive(Record)]
    struct Name {
        first: Checked<&'static str>,
    }
    #[derive(Record)]
    struct Account {
        ids: Vec<Id>,
        parent: Option<Id>,
        name: Checked<Name>,
        tags: Checked<Vec<u8>>,
    }
    include_template! {
        All: Account = source "<#list ids as id>${id + 1}</#list> ${parent} ${name.first} ${tags[0]}";
        First: Checked<Name> = source "${first}";
    }
    let name = Checked(Name {
        first: Checked("Ada"),
    });
    assert_eq!(render(&First, &name), "Ada");
    assert_eq!(
        render(
            &All,
            &Account {
                ids: vec![Id(1)],
                parent: None,
                name,
                tags: Checked(vec![3])
            }
        ),
        "2 0 Ada 3"
    );
}

#[test]
fn rpl_can_be_reached_through_another_crate() {
    use ::rpl as engine;

    #[derive(engine::Record)]
    #[rpl(crate = "engine")]
    struct Count {
        count: u8,
    }
    include_template!(All: Count = source "${count}", crate = "engine");
    assert_eq!(render(&All, &Count { count: 2 }), "2");
}
