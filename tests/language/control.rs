//! Branches, loops, jumps and the directives that rewrite output.

cases! {
    branches: "<#list 1..3 as n><#if n == 1>a<#elseif n == 2>b<#else>c</#if></#list>" => "abc";
    loop_position: "<#list stock as p>${p_index}<#if p_has_next>,</#if></#list>" => "0,1,2";
    ranges_descend_and_need_no_end: "<#list 2..0 as n>${n}</#list><#list 8.. as n>${n}<#if n == 9><#break></#if></#list>" => "21089";
    cases_run_on: "<#list 1..4 as n><#switch n><#case 1>a<#case 2>b<#break><#case 3>c<#default>d</#switch>;</#list>" => "ab;b;cd;d;";
    string_cases: "<#list ['x', 'y', 'z'] as s><#switch s><#case 'x'><#case 'y'>1<#break><#case 'x'>2<#break><#default>3</#switch></#list>" => "113";
    a_default_in_the_middle: "<#list 1..3 as n><#switch n><#case 1>a<#default>d<#case 2>b</#switch>;</#list>" => "adb;b;d;";
    break_leaves_only_the_switch: "<#list sizes as n><#switch n><#case 2><#if open><#break></#if>x<#default>${n}</#switch></#list>" => "13";
    attempt_rolls_back_output_but_not_variables: "a<#attempt>b<#assign n = 1>${branch.town}<#assign n = 2><#recover>r${n}</#attempt>c" => "ar1c";
    recover_sees_the_error: "<#attempt>${1 / 0}<#recover>${.error?contains('1 / 0')?string}</#attempt>" => "true";
    break_through_an_attempt: "<#list sizes as n>${n}<#attempt>x<#if n == 2><#break></#if><#recover>r</#attempt></#list>" => "1x2";
    break_through_compress_and_join: "<#list sizes as n><#join '-'><#compress> a  ${n} \n b<#break></#compress></#join></#list>" => "a 1-b";
    break_through_a_capture: "<#list sizes as n><#assign t>x<#break></#assign></#list>[${t}]" => "[]";
    break_from_nested_content: "<#macro each><#list 1..2 as _>(<#nested>)</#list></#macro><#list sizes as n><@each>${n}<#break></@each></#list>" => "(1";
    return_through_closures: "<#macro wrap><#nested></#macro><#function f><#list sizes as n><#attempt><@wrap><#if n == 2><#return n></#if></@wrap><#recover></#attempt></#list></#function>${f()}" => "2";
    predefined_directives: "<@compress single_line=true> a \n b </@compress><@html_escape><${owner}></@html_escape>" => "a b&lt;Ida&gt;";
    skip_is_not_recovered: "x<#attempt><#skip 'no ' + owner><#recover></#attempt>" => error "main:1:12: recipient skipped: no Ida\n  in: <#skip 'no ' + owner>";
    fail_stops_the_launch: "<#if open><#fail></#if>" => error "main:1:11: launch failed\n  in: <#fail>";
    a_long_switch_finds_its_first_match: "<#list ['k0', 'k13', 'k7', 'k14', ''] as key><#switch key><#case 'k0'>0<#break><#case 'k1'>1<#break><#case 'k2'>2<#break><#case 'k3'>3<#break><#case 'k4'>4<#break><#case 'k5'>5<#break><#case 'k6'>6<#break><#case 'k7'>7<#break><#case 'k8'>8<#break><#case 'k9'>9<#break><#case 'k10'>10<#break><#case 'k11'>11<#break><#case 'k12'>12<#break><#case 'k13'>13<#break><#case 'k7'>again<#break><#default>-</#switch>;</#list>" => "0;13;7;-;-;";
    a_list_of_numbers_follows_the_format: "<#list sizes as n><td>${n}</td></#list><#setting number_format='0.0 &'><#list sizes as n>${n?html},</#list>" => "<td>1</td><td>2</td><td>3</td>1.0 &amp;,2.0 &amp;,3.0 &amp;,";
}
