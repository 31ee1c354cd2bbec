//! The shortcuts of modular code, which `?exec` brings about, must not show in a message.

cases! {
    a_condition_that_the_loop_changes: "<#assign on = 'y'><#list sizes as n><#if on == 'y'>${n}<#assign on = 'n'></#if></#list>${''?exec}" => "1";
    a_condition_that_a_macro_changes: "<#assign on = 'y'><#macro off><#assign on = 'n'></#macro><#list sizes as n><#if on?upper_case == 'Y'>${n}</#if><@off/></#list>${''?exec}" => "1";
    a_condition_that_evaluated_text_changes: "<#assign on = 'y'><#list sizes as n><#if on?upper_case == 'Y'>${n}</#if>${'<#assign on = 1>'?exec}</#list>" => "1";
    a_value_that_a_setting_changes: "<#assign k = 1000><#list sizes as n><#assign t = k?string>${t} <#setting number_format='0'></#list>${''?exec}" => "1,000 1000 1000 ";
    a_fixed_value_fails_only_when_reached: "<#list sizes as n>${n}<#if n gt 5><#assign t = owner?number></#if></#list>${''?exec}" => "123";
    each_run_of_a_loop_starts_afresh: "<#list ['a', 'b'] as outer><#list sizes as n><#assign t = outer?upper_case>${t}</#list></#list>${''?exec}" => "AAABBB";
    an_item_that_a_local_replaces: "<#macro m><#list stock as item>${item.name}<#list [{'name': '!'}] as item>${item.name}</#list></#list></#macro><@m/>${''?exec}" => "rye & seed!Bun!tart!";
    a_chain_takes_its_first_match: "<#list ['b', 'e', 'z'] as k><#if k == 'a'>1<#elseif k == 'b'>2<#elseif k == 'c'>3<#elseif k == 'b'>4<#elseif k == 'd' || k == 'e'>5<#elseif k == 'f'>6<#elseif k == 'g'>7<#elseif k == 'h'>8<#else>9</#if></#list>${''?exec}" => "259";
    jumps_leave_a_block_that_was_cut_into_parts: "<#include 'long.htm'>${''?exec}" => "1a1b2a|1a1b2a2b3a";
}
