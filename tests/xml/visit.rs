use crate::*;

#[test]
fn handlers_are_found_by_name_and_then_by_type() {
    check! {
        "<#visit parsexml(order)><#macro line>[${.node.@sku}]</#macro><#macro @element><#recurse></#macro>"
            => "[a][b]Ring twice";
        "<#recurse parsexml(order)><#macro @element><#recurse></#macro><#macro @text></#macro>\
         <#macro @comment>{${.node}}</#macro><#macro '@pi$bell'>bell</#macro>"
            => "{c}bell";
        "<#visit parsexml(order).order.@no><#macro no>#${.node}</#macro> ${.node!'done'}" => "#7 done";
        "<#rpl ns_prefixes={'D': 'urn:mail', 't': 'urn:track'}><#recurse parsexml(mail).mail>\
         <#macro link>L</#macro><#macro 't:pixel'>P</#macro><#macro raw>wrong</#macro><#macro 'N:raw'>R</#macro>"
            => "LPR";
        "<#visit parsexml(order)>" => "error: no macro handles the node `order`; define it, or `@element`";
    }
}

#[test]
fn using_chooses_the_libraries_and_fallback_goes_on_to_the_next() {
    check! {
        "<#import 'handlers.htm' as h><#recurse parsexml(order).order using [.namespace, h]>\
         <#macro line><#if .node.@sku == 'a'>own<#else><#fallback></#if></#macro><#macro name>N<#fallback></#macro>"
            => "ownline(N)other";
        "<#visit parsexml(mail) using 'mail.htm'>" => "mail 1";
        "<#macro mine>mine</#macro><#visit parsexml(order)['//b'] using {'b': mine}>" => "mine";
        "<#macro m><#fallback></#macro><@m/>" => "error: <#fallback> works only in a macro that <#visit> called";
    }
}

#[test]
fn the_current_node_survives_a_recovered_error() {
    check! {
        "<#visit parsexml(order).order.note><#macro note><#attempt><#recurse><#recover>${.node?node_name}</#attempt></#macro>\
         <#macro b>${.node.none}</#macro>"
            => "note";
    }
}

#[test]
fn the_escape_option_covers_text_that_no_macro_handles() {
    rpl::include_template!(Name: Recipient = source "<#recurse parsexml(order).order.line[0].name>", escape = html);
    assert_eq!(
        outcome(Name.render(&RECIPIENT, &Context::default())),
        "Tea &amp; Co"
    );
}
