//! Variables that are set to one literal, as in a file of settings, and what can still change them.

cases! {
    are_printed_in_text_and_macros: "<#global A='a'><#assign b='é'><#macro m>(${A}${b})</#macro>${'x'?exec}${A}-${b}<@m/>" => "xa-é(aé)";
    are_blank_before_their_definition: "[${A}]<#global A='a'>[${A}${B}]<#global B='b'>[${A}${B}]${''?exec}" => "[][a][ab]";
    hide_a_field_once_defined: "${owner}<#global owner='Max'>${owner}${''?exec}" => "IdaMax";
    an_empty_one_prints_nothing: "<#global A=''>${A}<#list sizes as n>${A}${n}${A}</#list>${''?exec}" => "123";
    evaluated_text_changes_one: "<#global A='a' B='b'>${A}${B} ${'<#global A=1000>'?exec}<${A}|${B}>" => "ab <1,000|b>";
    evaluated_text_hides_one: "<#global A='a'>${A}<#assign x='<#assign A=2>'?exec>${A}" => "a2";
    evaluated_text_hides_one_in_advance: "${'<#assign A=2>'?exec}<#global A='a'>${A}" => "2";
    a_definition_replaces_an_evaluated_value: "${'<#global A=2>'?exec}${A}<#global A='a'>${A}" => "2a";
    evaluated_text_reads_them: "<#global A='a'><#assign B='b'>${r'${A}${.main.B}${.globals.A}'?exec}" => "aba";
    a_changed_one_fails_at_its_place: "<#global A='a'>${'<#global A=[]>'?exec}x ${A}"
        => error "main:1:44: expected a string, a number or a date, but found a sequence\n  in: A";
    a_branch_may_set_another_value: "<#global A='a'>${A}<#if open><#global A='b'></#if>${A}${''?exec}" => "ab";
    a_branch_may_restore_the_value: "<#global A='a'><#if open><#assign A='a'></#if>${'<#global A=1>'?exec}${A}" => "a";
    a_skipped_definition_leaves_it_blank: "<#attempt>${gaps[1]}<#global A='a'><#recover></#attempt>[${A}]${''?exec}" => "[]";
    a_loop_variable_hides_one: "<#global n='a'><#list sizes as n>${n}</#list>${n}${''?exec}" => "123a";
    a_caller_s_local_hides_one_in_a_computed_include:
        "<#global who='all'><#assign name='who'><#macro m who><#include 'parts/' + name + '.htm'></#macro><@m 'me'/><#include 'parts/' + name + '.htm'>"
        => "(me)(all)";
    an_import_sees_globals_alone: "<#assign who='main'><#import 'lib/greeter.htm' as lib><@lib.greet/>${who}${''?exec}" => "()main";
    are_compared: "<#global A='a'>${(A == 'a')?c} ${(A != 'a')?c} ${(Z == '')?c} ${'<#global A=\"b\"+owner>'?exec}${(A == 'bIda')?c}" => "true false true true";
}
