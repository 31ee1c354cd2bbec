use rpl::{Record, include_template};

use crate::model::{self, Order};
use crate::render;

include_template!(Summary: Order = source
    "<#list items as item>${item.name} ${item.price / 100}</#list> \
     <#list parcels as parcel>${parcel.grams}</#list> ${reference} ${carrier.name}");

#[test]
fn private_fields_and_types_are_read_too() {
    assert_eq!(render(&Summary, &model::order()), "tea 4.5 125 R7 post");
}

mod inline {
    use super::*;

    include_template!(pub Name: model::Line = source "${name}");
}

#[test]
fn a_record_is_found_through_globs_and_re_exports() {
    assert_eq!(render(&inline::Name, &model::order().items[0]), "tea");
}

#[test]
fn a_record_in_a_function_hides_the_module_s() {
    #[derive(Record)]
    struct Order {
        local: u8,
    }
    include_template!(Summary: Order = source "${local}");
    assert_eq!(render(&Summary, &Order { local: 1 }), "1");
}

include_template! {
    #[derive(Record)]
    struct Inside<'a> { order: Order<'a> }

    First: Inside = source "${order.reference}"
}
include_template!(Second: Inside = source "${order.items?size}");

#[test]
fn definitions_in_a_call_are_ordinary_items() {
    let record = Inside {
        order: model::order(),
    };
    assert_eq!(
        [render(&First, &record), render(&Second, &record)],
        ["R7", "1"]
    );
}

macro_rules! rendered {
    ($record:ty, $value:expr, $source:literal) => {{
        include_template!(Inline: $record = source $source);
        render(&Inline, &$value)
    }};
}

#[test]
fn another_macro_can_make_the_call() {
    #[derive(Record)]
    struct Local {
        order: Order<'static>,
    }
    assert_eq!(
        rendered!(
            Local,
            Local {
                order: model::order()
            },
            "${order.items[0].name}"
        ),
        "tea"
    );
}
