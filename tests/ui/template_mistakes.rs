use rpl::{Record, include_template};

#[derive(Record)]
struct Order {
    first_name: String,
    member: bool,
    points: u32,
    coupon: Option<String>,
    items: Vec<Item>,
}

#[derive(Record)]
struct Item {
    name: String,
    price: rpl::Number,
}

include_template!(UnknownName: Order = source "Dear ${FIRST_NAME},");
include_template!(UnknownField: Order = source "<#list items as item>${item.pirce}</#list>");
include_template!(UnknownFunction: Order = source "${daysadd(.now, 3)}");
include_template!(UnknownMacro: Order = source "<#macro button>Buy</#macro>\n<@buton/>");
include_template!(UnknownParameter: Order = source "<#macro button label>${label}</#macro>\n<@button lable='Buy'/>");
include_template!(ArgumentCount: Order = source "${first_name?replace('a')}");
include_template!(LoopVariableOutsideLoop: Order = source "<#list items as item>${item.name}</#list>\nLast: ${item.name}");
include_template!(MissingFile: Order = source "<#include 'foter.htm'>");
include_template!(BadQuery: Order = source "<#data events as event singlekey=true><#fields title>${event.title}</#data>");
include_template!(WrongType: Order = source "<#macro price amount>${amount?string('0.00')}</#macro>\n<@price amount=first_name/>");
include_template!(NotPrintable: Order = source "Member: ${member}");
include_template!(MissingValue: Order = source "<#function double n>${n * 2}</#function>\n${double(points)}");
include_template!(BadNumberPattern: Order = source "${points?string('#.##0,00')}");
include_template!(BadDatePattern: Order = source "${.now?string('d MMMM at HH:mm')}");
include_template!(BadRegex: Order = source "${first_name?replace('(', '', 'r')}");
include_template!(BadLocale: Order = source "<#setting locale='en_UK'>");
include_template!(BadTimeZone: Order = source "<#setting time_zone='Europe/Munich'>");
include_template!(BadValue: Order = source "${items[-1].name}");
include_template!(Syntax: Order = source "${points * }");
include_template!(Unclosed: Order = source "<#if member>\nWelcome back.");
include_template!(CrossedTags: Order = source "<#list items as item>\n<#if member>${item.name}\n</#list>\n</#if>");
include_template!(MisplacedDirective: Order = source "<#local bonus = 5>${bonus}");
include_template!(UnknownDirective: Order = source "<#inclde 'footer.htm'>");
include_template!(UnknownBuiltin: Order = source "${first_name?uppercase}");
include_template!(UnknownOption: Order = source "<#setting timezone='UTC'>");
include_template!(InterpolationInTag: Order = source "<#if ${member}>Welcome back.</#if>");
include_template!(GreaterThanEndsTag: Order = source "<#if points > 100>Gold</#if>");
include_template!(DamagedQuotes: Order = source "${coupon!“none”}");
include_template!(FreemarkerOnly: Order = source "${member?then('yes', 'no')}");
include_template!(TooComplex: Order = source "${(((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((points)))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))}");
include_template!(Unreadable: Order = source "<#rpl encoding='UTF-9'>");

fn main() {}
