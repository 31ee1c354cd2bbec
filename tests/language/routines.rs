//! Macros and functions.

cases! {
    each_call_has_its_own_types: "<#function twice x><#return x + x></#function>${twice(2)} ${twice(owner)} ${twice(sizes)?size}" => "4 IdaIda 6";
    many_types_share_one_function: "<#macro m x>${x?is_number?string('n', '-')}</#macro><@m 1/><@m 'a'/><@m open/><@m sizes/><@m stock/><@m main/><@m stock[0]/><@m [1]/><@m 2/>" => "n-------n";
    defaults_see_earlier_parameters: "<#macro m a b=a + 1 c=b * 2>${a}${b}${c} </#macro><@m 1/><@m c=0 a=2/>" => "124 230 ";
    a_null_argument_takes_the_default: "<#macro m note='-'>${note}</#macro><#list stock as p><@m p.note/></#list><@m sizes[9]/>" => "-warm--";
    arguments_are_evaluated_in_the_order_written: "<#assign n = 0><#function next><#assign n = n + 1><#return n></#function><#macro m a b>${a}${b}</#macro><@m b=next() a=next()/>" => "21";
    surplus_arguments: "<#macro m a rest...>${rest?size}${rest?is_hash?string('h', 's')}</#macro><@m 1, 2, 3/><@m a=1 z=2/>" => "2s1h";
    a_parameter_can_be_reassigned: "<#macro m n><#local n = n + 'x'>${n}</#macro><@m 1/>" => "1x";
    nested_content_gets_values: "<#macro each items><#list items as i><#nested i, i_index></#list></#macro><@each stock; p, at>${at}${p.name[0]}</@each>" => "0r1B2t";
    a_surplus_loop_variable_is_not_created: "<#macro m><#nested 1, 2><#nested 3></#macro><@m; a, owner, c>${a}${owner}${c};</@m>" => "12;3Ida;";
    nested_content_is_the_callers: "<#macro inner><#local v = 'i'><#nested></#macro><#macro outer><#local v = 'o'><@inner>${v}<#local v = 'x'><#nested></@inner>${v}</#macro><@outer>${v}.</@outer>" => "o.x";
    macros_share_the_namespace: "<#assign count = 0><#macro tick><#assign count = count + 1></#macro><@tick/><@tick/>${count}" => "2";
    recursion_over_a_record: "<#macro towns b>${b.town}<#if b.annex??>><@towns b.annex/></#if></#macro><@towns main/>" => "Ely>Rye";
    recursive_functions: "<#function fib n><#if n gt 1><#return fib(n - 1) + fib(n - 2)></#if><#return n></#function>${fib(12)}" => "144";
    a_function_may_return_nothing: "<#function find s><#list stock as p><#if p.name == s><#return p></#if></#list></#function>${find('Bun').price} ${(find('?').price)!'-'}" => "0.85 -";
    a_function_prints_nothing: "<#function f>noise<#assign t>kept</#assign><#return t></#function>[${f()}]" => "[kept]";
    routines_are_values: "<#macro a>A</#macro><#macro b>B<#nested 1></#macro><#list [a, b] as m><@m; n>${n}</@m></#list>" => "AB1";
    a_function_is_passed_on: "<#function inc n><#return n + 1></#function><#function twice f n><#return f(f(n))></#function>${twice(inc, 1)}" => "3";
    a_method_is_a_value: "<#assign most = max>${most(1, 2)}" => "2";
    a_later_definition_takes_over: "<@m/><#macro m>1</#macro><@m/><#macro m>2</#macro><@m/>" => "212";
    a_function_hides_a_method: "<#function max a b><#return 'mine'></#function>${max(1, 2)}" => "mine";
}
