//! Text that is run as RPL, and what it shares with the compiled code around it.

cases! {
    eval_sees_locals_and_loop_variables: "<#macro m a><#list sizes as n>${'a * n + n_index'?eval};</#list></#macro><@m 10/>" => "10;21;32;";
    exec_sets_variables_and_hides_fields: "<#list stock as item><#if item_index == 1>${script?exec}</#if></#list>${seen} ${owner + 1}" => "IdaBun 8";
    a_hidden_list_is_listed: "<#list sizes as n>${n}</#list>${'<#assign sizes = [\"a\"] main = {\"town\": 1}>'?exec}<#list sizes as n>${n}</#list>${main.town}" => "123a1";
    exec_calls_compiled_macros: "<#macro box>[<#nested owner>]</#macro>${r'<@box; who>${who}</@box>'?exec}" => "[Ida]";
    compiled_code_calls_evaluated_macros: "${'<#macro box n=1>[<#nested n>]</#macro>'?exec}<#list sizes as s><@box; n>${s + n}</@box></#list>" => "[2][3][4]";
    exec_shares_settings: "<#setting number_format='0.0'>${r'${1}<#setting locale=\"fr\">'?exec} ${1}" => "1.0 1,0";
    interpreted_text_runs_where_it_is_called: "<#assign t = r'${n}'?interpret><#list sizes as n><@t>,</@t></#list>" => "1,2,3,";
    plain_text_is_left_alone: "${'a $ {b} <c> # @'?exec}" => "a $ {b} <c> # @";
    a_syntax_error_is_recoverable: "<#attempt>${'<#if>'?exec}<#recover>bad</#attempt>" => "bad";
    failed_text_prints_nothing: "a<#attempt>${r'b${gaps[1]}'?exec}<#recover>c</#attempt>${(r'd${gaps[1]}'?exec)!'e'}" => "ace";
}
