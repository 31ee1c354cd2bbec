//! Includes and imports. The compiled templates have no library at run time.

cases! {
    an_include_sees_loop_variables: "<#list stock as item><#include 'parts/line.htm'></#list>" => "0:rye & seed;1:Bun;2:tart;";
    a_computed_include_does_too: "<#list stock as item><#include 'cms://contentlibrary/parts/' + 'LINE'?lower_case + '.htm'></#list>" => "0:rye & seed;1:Bun;2:tart;";
    an_include_sees_locals: "<#macro m item item_index><#include 'parts/line.htm'></#macro><@m stock[1], 7/>" => "7:Bun;";
    a_missing_file_is_recoverable: "<#attempt><#include 'parts/${owner}.htm'><#recover>none</#attempt>" => "none";
    an_include_can_recurse: "<#assign left = 3><#include 'parts/countdown.htm'>" => "321";
    the_locale_picks_the_translation: "<#include 'parts/hello.htm'><#setting locale='de_AT'><#include 'parts/hello.htm'>" => "HelloHallo";
    unparsed_and_cleaned: "<#include 'parts/page.html' parse=false cleanup=true>|<#include 'Parts/Page.htm' cleanup=open>" => "${owner}|Ida";
    an_import_has_its_own_namespace: "<#assign sign = '?'><#import 'lib/money.htm' as money><@money.show 2/>${money.sign}${sign}${money.nothing!'-'}" => "€2.00€?-";
    an_import_runs_once: "<#import 'lib/money.htm' as a><#assign sign = '$' in a><#import '/contentlibrary/lib/money.htm' as b><@b.show 2/>" => "$2.00";
    an_import_in_a_loop: "<#list sizes as n><#import 'lib/money.htm' as money><@money.show n/><#assign sign = n in money></#list>" => "€1.0012.0023.00";
    loaded_files_are_embedded: "${load('cms://contentlibrary/parts/hello.htm')} ${exists('cms://contentlibrary/parts/none.htm')?string}" => "Hello false";
    a_computed_full_path_is_translated: "<#assign name='hello'><#setting locale='de'><#include 'cms://contentlibrary/parts/' + name + '.htm'><#assign name='who'><#include 'cms://contentlibrary/parts/' + name + '.htm'>" => "Hallo()";
}
