use crate::*;

#[test]
fn keys_select_children_and_attributes() {
    check! {
        "<#assign o = parsexml(order).order>${o.@no} ${o.line[1].name} ${o.line.@sku?join('+')} ${o.*?size} ${o.**?size}"
            => "7 éclair a+b 3 6";
        "<#list parsexml(order).order.@@ as a>${a?node_name}=${a};</#list>${parsexml(order).order.line['@*']?size}"
            => "by=Ann;no=7;4";
        "<#assign o = parsexml(order).order>${o.gift.wrap?size} ${o.gift[0]!'none'} ${o.gift???string} ${o.gift?has_content?string}"
            => "0 none true false";
        "<#assign n = parsexml(order).order.@no>${n[0][0]} ${n?size} ${n?number + 1} ${n + '!'} ${(n == '7')?string}"
            => "7 1 8 7! true";
        "<#list parsexml(order).order.line?sort_by('name') as line>${line.@sku}</#list>" => "ba";
        "${parsexml('<a>x<![CDATA[<]]><!--c-->y</a>').a} ${parsexml('<a><![CDATA[]]></a>').a?children?size}" => "x<y 1";
    }
}

#[test]
fn special_keys_give_names_and_neighbours() {
    check! {
        "<#assign o = parsexml('<s:o xmlns:s=\"urn:s\" k=\"1\"/>').*>${o.@@local_name} ${o.@@namespace} ${o.@k.@@namespace!'none'}"
            => "o urn:s none";
        "<#list parsexml('<o><a/> <!--c--><b/>text<c/></o>').o.* as e>${e.@@previous_sibling_element?size}${e.@@next_sibling_element?size} </#list>"
            => "01 10 00 ";
    }
}

#[test]
fn built_ins_walk_the_tree() {
    check! {
        "<#list parsexml(order).order.note?children as n>${n?node_type}:${n?node_name}:${n}:${n?node_namespace!'-'};</#list>"
            => "text:@text:Ring :-;element:b:twice:;pi:@pi$bell:loud:-;";
        "<#assign b = parsexml(order)['//b']>${b?parent?node_name} ${b?root?node_name} ${b?root?parent!'top'} ${b?ancestors?size}"
            => "note @document top 3";
        "<#assign b = parsexml(order)['//b'] up = b?ancestors>${b?ancestors('order')[0].@no} ${up('note', 'order')?size}"
            => "7 2";
        "<#list parsexml('<!DOCTYPE a><a/>')?children as n>${n?node_name};</#list>" => "@document_type$a;a;";
    }
}

#[test]
fn markup_keys_write_xml() {
    check! {
        "<#assign o = parsexml(order).order>${o.note.@@markup}|${o.line.@@nested_markup}|${o.line.@@text}"
            => "<note>Ring <b>twice</b><?bell loud?></note>|<name>Tea &amp; Co</name><name>éclair</name>|Tea & Coéclair";
        "<#assign o = parsexml(order).order>${o.@@start_tag}|${o.@@attributes_markup}|${o.@@end_tag}|${o.@no.@@markup}"
            => r#"<order by="Ann" no="7">|by="Ann" no="7"|</order>| no="7""#;
        r#"${parsexml('<a k="&quot;&lt;">1>0]]&gt;<b/></a>').@@markup}"# => r#"<a k="&quot;&lt;">1>0]]&gt;<b /></a>"#;
    }
}

#[test]
fn names_use_the_templates_prefixes() {
    check! {
        "<#rpl ns_prefixes={'m': 'urn:mail', 'k': 'urn:track'}><#assign m = parsexml(mail)['m:mail']>\
         ${m['m:link']['@k:id']} ${m.link?size} ${m.raw?size} ${m['k:pixel'].@@qname} ${m['count(k:*)']}"
            => "1 0 1 k:pixel 1";
        "<#rpl ns_prefixes={'D': 'urn:mail'}><#assign m = parsexml(mail).mail>\
         ${m.link} ${m.raw?size} ${m['N:raw']?size} ${m.@@qname} ${m.*[1].@@qname!'none'} ${m['./link']?size} ${m['./D:link']?size}"
            => "x 0 1 D:mail none 0 1";
        "<#rpl ns_prefixes={'D': 'urn:mail', 'a': 'urn:other'}>${parsexml(mail).@@markup}"
            => r#"<mail xmlns="urn:mail" xmlns:b="urn:track"><link b:id="1">x</link><b:pixel /><raw xmlns="" /></mail>"#;
        "<#rpl ns_prefixes={'D': 'urn:track'}>${parsexml(mail).*.*[0].@@markup}"
            => r#"<a:link xmlns:a="urn:mail" xmlns="urn:track" xmlns:D="urn:track" D:id="1">x</a:link>"#;
    }
}

#[test]
fn one_expression_means_what_each_templates_prefixes_say() {
    for (namespace, count) in [("urn:mail", "2"), ("urn:track", "1"), ("urn:mail", "2")] {
        let source =
            format!("<#rpl ns_prefixes={{'p': '{namespace}'}}>${{parsexml(mail)['count(//p:*)']}}");
        assert_eq!(evaluate(&source, &Context::default()), count);
    }
}

#[test]
fn xpath_sees_fields_and_variables() {
    check! {
        "<#assign d = parsexml(order)>${d['//line[@sku = $sku]/name']} ${d['sum(//@qty)'] + 1} ${d['boolean(//b)']?string} [${d['$typo']}]"
            => "éclair 8 true []";
        "<#assign d = parsexml(order) least = 3><#list ['a', 'b'] as s>${d['count(//line[@sku = $s][@qty > $least]) + $s_index']}</#list>"
            => "02";
        "<#function nth d n><#local next = n + 1><#return d['//line[$next]/@sku']></#function>${nth(parsexml(order), 1)}"
            => "b";
        "<#assign lines = parsexml(order).order.line wanted = lines[0].@sku>${lines['count(.)']} ${lines['self::*[@sku = $wanted]/@qty']}"
            => "2 2";
    }
}

#[test]
fn mistakes_say_what_is_wrong() {
    for (expression, message) in [
        (
            "o.note",
            "<note> is not a string, because it holds the element <b>; `.@@text` gives all its text",
        ),
        (
            "o.gift",
            "expected a string, a number or a date, but found an XML query that matched no node",
        ),
        (
            "o.line?node_name",
            "expected a node, but found an XML query that matched several nodes",
        ),
        (
            "o.line.@@qname",
            "`@@qname` needs one node, but the XML query matched 2",
        ),
        (
            "o?root.@@start_tag",
            "`@@start_tag` needs an element, but this is the node `@document`",
        ),
        ("o.@@txt", "XML nodes have no special key \"@@txt\""),
        (
            "o['line[']",
            "expected a name or a value at the end in the XPath expression `line[`",
        ),
        (
            "o['$o']",
            "`$o` is not a string, a number or a boolean in the XPath expression `$o`",
        ),
        (
            "o['sum(//name)']",
            "the value of the XPath expression \"sum(//name)\" is not a number",
        ),
        (
            "parsexml('<a>\\n</b>')",
            "bad XML: expected 'a' tag, not 'b', at line 2, column 1 of the XML",
        ),
    ] {
        let source = format!("<#assign o = parsexml(order).order>${{{expression}}}");
        assert_eq!(
            evaluate(&source, &Context::default()),
            format!("error: {message}")
        );
    }
}
