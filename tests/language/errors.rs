//! Run-time errors name the place, the expression and the way there.

cases! {
    a_missing_value: "a\n  ${stock[5].name}" => error "main:2:5: the value is missing\n  in: stock[5]";
    a_null_record: "${branch.town}" => error "main:1:3: the value is missing\n  in: branch.town";
    a_wrong_operand: "${1 + 2 * owner}" => error "main:1:11: expected a number, but found a string\n  in: owner";
    a_wrong_condition: "<#if sizes></#if>" => error "main:1:6: expected a boolean, but found a sequence\n  in: sizes";
    a_wrong_comparison: "<#if owner == 1></#if>" => error "main:1:6: cannot compare a string with a number\n  in: owner == 1";
    a_wrong_built_in: "${open?trim}" => error "main:1:3: expected a string, but found a boolean\n  in: open?trim";
    a_wrong_argument_count: "${owner?trim(1)}" => error "main:1:3: wrong number of arguments for `?trim`: it takes 0, but got 1\n  in: owner?trim(1)";
    a_negative_index: "${sizes[-1]!0}" => error "main:1:3: the index -1 is negative\n  in: sizes[-1]";
    an_unknown_macro: "<@nobody/>" => error "main:1:1: there is no macro `nobody`\n  in: <@nobody/>";
    an_unknown_function: "${nobody()}" => error "main:1:3: there is no function `nobody`\n  in: nobody()";
    a_missing_argument: "<#macro m a></#macro><@m sizes[4]/>" => error "main:1:22: `m` needs a value for its parameter `a`\n  in: <@m sizes[4]/>";
    an_unknown_parameter: "<#macro m></#macro><@m a=1/>" => error "main:1:20: `m` has no parameter `a`\n  in: <@m a=1/>";
    the_chain_of_calls: "<#macro m item><#include 'parts/line.htm'></#macro>\n<@m open/>" => error "parts/line.htm:1:17: expected a hash, but found a boolean\n  in: item.name\n  from main:1:16: <#include 'parts/line.htm'>\n  from main:2:1: <@m open/>";
    an_error_in_evaluated_text: "${r'x${-owner}'?exec}" => error "main->exec:1:5: expected a number, but found a string\n  in: owner\n  from main:1:3: r'x${-owner}'?exec";
    a_missing_file: "<#include 'none.htm'>" => error "main:1:1: the library has no file \"none.htm\"\n  in: <#include 'none.htm'>";
}
