//! Assignment and scope.

cases! {
    a_variable_can_change_type: "<#assign x = 1>${x + 1}<#assign x = 'a'>${x + 1}<#assign x = [x]>${x?size}" => "2a11";
    an_unset_variable_shows_the_field: "<#list sizes as n>${owner}<#assign owner = n></#list>" => "Ida12";
    a_branch_may_not_assign: "<#if !open><#assign n = 1></#if>${n + 1} <#if open><#assign m = 1><#else><#assign m = 2></#if>${m + 1}" => "1 2";
    a_variable_holds_a_record: "<#assign best = stock[0]><#list stock as p><#if p.price gt best.price><#assign best = p></#if></#list>${best.name}" => "tart";
    a_variable_keeps_null: "<#assign m = motto>${m!'-'}<#assign m = 'x'>${m!'-'}" => "-x";
    assign_hides_global_hides_field: "<#global owner = 'g'>${owner}<#assign owner = 'a'>${owner}${.globals.owner}${.data_model.owner}" => "gagIda";
    loop_variables_hide_and_end: "<#list sizes as owner><#assign owner = 9>${owner}</#list>${owner}[${owner_index}]" => "1239[]";
    rust_keywords_are_names: "<#assign type = 1 self = 2 out = 3 env = 4 value = 5 Type = 6><#list sizes as record>${type + self + out + env + value + Type + record}</#list>" => "222324";
    capture: "<#assign t>${owner}!</#assign>${t}${t?length}" => "Ida!4";
    appending_leaves_copies_alone: "<#assign s = owner + '' q = sizes + []><#assign t = s r = q><#assign s = s + 'x' + s q = q + [4]>${s} ${t} ${q?size}${r?size}" => "IdaxIda Ida 43";
    a_failed_append_keeps_the_variable: "<#assign s = 'a' + owner><#attempt><#assign s = s + 'b' + open><#recover></#attempt>${s}" => "aIda";
    appending_to_a_hash: "<#assign h = {}><#list stock as p><#assign h = h + {p.name: p_index}></#list>${h.tart}" => "2";
    variables_by_computed_name: "<#assign a1 = 'x'><#list sizes as n>${.vars['a' + n]}${.vars['n']}</#list>" => "x123";
    vars_as_a_value_is_live: "<#assign all = .vars><#list sizes as n>${all.n}</#list>" => "123";
    locals_as_a_hash: "<#macro m a><#if a gt 1><#local b = 2></#if>${.locals?keys?join('')};</#macro><@m 1/><@m 2/>" => "a;ab;";
    a_long_backward_chain_settles: "<#assign a=1 b=1 c=1 d=1 e=1 f=1 g=1 h=1 i=1 j=1 k=1 l=1 m=1 n=1 o=1><#list 1..15 as _><#assign a=b b=c c=d d=e e=f f=g g=h h=i i=j j=k k=l l=m m=n n=o o='s'></#list>${a}" => "s";
}
