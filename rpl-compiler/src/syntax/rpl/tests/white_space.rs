use super::assert_trees;

#[test]
fn a_line_of_tags_leaves_nothing() {
    for line_break in ["\n", "\r\n", "\r"] {
        let text = "a\n  <#if x><#-- c\n --> \t\n b\n\t</#if>\nc".replace('\n', line_break);
        assert_trees(&[(&text, &"a\n<If x>[ b\n][]c".replace('\n', line_break))]);
    }
}

#[test]
fn a_line_that_prints_is_kept() {
    assert_trees(&[
        ("a\n <#if x>${y}</#if> \nb", "a\n <If x>[{y}][] \nb"),
        ("a\n <#if x>y</#if>\nb", "a\n <If x>[y][]\nb"),
        ("a\n <#if x> </#if>\nb", "a\n <If x>[ ][]\nb"),
        ("a\n\u{a0}<#flush>\nb", "a\n\u{a0}\nb"),
    ]);
}

#[test]
fn the_first_text_is_stripped_too() {
    assert_trees(&[
        ("  <#if x>\na</#if>", "<If x>[a][]"),
        (" \n <#if x>\n</#if>", " \n<If x>[][]"),
    ]);
}

#[test]
fn macros_and_captures_hide_their_content_from_the_line() {
    assert_trees(&[
        ("a\n <#macro m>x</#macro>\nb", "a\n<Macro m(;)>[x]b"),
        ("a\n <#assign v>${x}</#assign>\nb", "a\n<Current v>[{x}]b"),
    ]);
}

#[test]
fn blank_lines_between_definitions_are_dropped() {
    assert_trees(&[
        (
            "\n<#assign a=1>\n\n<#-- c --> <#import p as n>\n\n",
            "<Current a 1><Import n p>",
        ),
        ("<#assign a=1>\n\n<@m/>", "<Current a 1>\n<@(;) m>[]"),
        (
            "<#if x>\n\n<#assign a=1></#if>",
            "<If x>[\n<Current a 1>][]",
        ),
    ]);
}

#[test]
fn trim_directives_act_on_their_line() {
    assert_trees(&[
        ("a\n  b <#t> c \nd", "a\nb  cd"),
        ("a\n  b<#lt> \nd", "a\nb \nd"),
        ("a\n  ${b}<#rt> \r\n d", "a\n  {b} d"),
        ("<#rpl strip_whitespace=false>\n b<#t>\nc", "bc"),
        ("a\n <#flush><#nt> \nb", "a\n  \nb"),
        ("a\n b<#t><#nt>\nc", "a\n b\nc"),
    ]);
}

#[test]
fn freemarkers_oddities_are_kept() {
    assert_trees(&[
        // A trim directive is gone once the directive around it has been handled.
        ("<#if x>a<#rt></#if>\nb", "<If x>[a][]\nb"),
        (
            "<#attempt>a<#rt><#recover>\nb</#attempt>",
            "<Attempt>[a][\nb]",
        ),
        ("<#rt>a<#rt>b\nc\nd\ne", "abcd\ne"),
        ("a\n  ", "a\n"),
    ]);
}
