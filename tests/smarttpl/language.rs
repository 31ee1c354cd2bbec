//! Text, values, operators, loops and modes.

cases! { text_is_copied:
    "a { $b }\r\n{\tc}{LDELIM}{rdelim}{Literal}{$d}{ldelim}{/LITERAL}${'e'}" => "a { $b }\r\n{\tc}{}{$d}{ldelim}$e",
    r#"{'a\'"\n'}{"\\"'"}{007} {-9223372036854775808} {1.5e-2} {TRUE}"# => r#"a'"\n\"'7 -9223372036854775808 0.015 true"#,
}

cases! { null_and_unknown_are_missing:
    "[{$nickname}{$age}{$gift.title}{$gift.price}{$wishes[0].title}{$gaps[1]}{$no.a}{$name.a}{$name[0]}{$tags}]" => "[]",
    "[{$campaign|count}{$message.format}{$max}]{$age + 1}{$age == 0}{$age == ''}{$age|default:'?'}" => "[0]1truetrue?",
    "{not ($nickname or $age or $gift or $wishes or $stock.jam or '0' or 0.0)}" => "true",
    "{$name and $ratio and $is_member and $tags and $items[0] and $stock and $since and '0.0'}" => "true",
}

cases! { members_are_found_by_key_or_position:
    "{$tags[1]}{$tags['2']}{$tags[$gaps[0] - 1]}[{$tags[-1]}{$tags[3]}{$tags['+1']}]" => "yzx[]",
    "{$stock[2]} {$stock[1]} {$stock.tea-bag} {$stock.tea-bag-1} {$items[1][0]} {$items[1]['price']}" => "20 0 7 6 jam 4.2",
}

cases! { numbers_are_integers_or_floats:
    "{7 / 2} {8 / 2} {2.0 / 3} {-7 % 4} {7.9 % -2.5} {-$ratio * 2} {1 - 2 - 3} {0.1 + 0.2} {0.1 + 0.2 == 0.3}" => "3.5 4 0.66667 -3 1 -5 -4 0.3 false",
    "{'2.5' * 2} {'12abc' + 1} {'inf' + 1} {$is_member + 1} {-0.000001} {1.0e21} {9007199254740993 + 0}" => "5 1 1 2 0 1000000000000000000000 9007199254740993",
    "{9223372036854775807 + 1 > 9223372036854775807} {-9223372036854775808 % -1} {-9223372036854775808 / -1 > 0}" => "true 0 true",
    "{1 / $age}" => Err("division by zero"),
    "{1 % 0.5}" => Err("division by zero"),
    "{1.0e308 * 10}" => Err("the result is too large for a number"),
}

cases! { the_written_form_decides_equality:
    "{'007' == 7} {$name == 0} {$ratio == 2} {$tags == 0} {$name == true} {2 == true} {'0' == (1 > 2)}" => "true false false true true false true",
    "{$a = 7}{$b = '007'}{$c = '7'}{$a == $b} {$a == $c} {$ratio == '2.5'} {$is_member == 'true'}" => "false true true true",
    "{'10' > '9'} {'b' > 'a'} {'b' >= 'a'} {2 LTE 2} {!1 == 2} {1 < 2 == 2 < 3} {true or 1 / $age}" => "true false true true true true true",
}

cases! { patterns_are_perls:
    r"{$lines =~ 'b$'} {$lines =~ '^c'} {$lines =~ 'b..c'} {$age =~ '^$'} {$name =~ '^[[:upper:]](?=o)'} {$ratio =~ 3}" => "true true true true true false",
}

cases! { variables_outlive_their_blocks:
    "{foreach $i in $items}{$sum = $sum + $i.price}{if $i.price > $top.price}{$top = $i}{/if}{/foreach}{$sum} {$top.title} {$i.title}" => "4.5 jam rye",
    "{foreach $stock as $k => $name}{$k}={$name},{/foreach}{$k}{$name}" => "2=20,jam=0,tea-bag=7,tea-bag7",
    "{foreach $x in $tags}{$x}{$x = $x|upper}{$x}{foreach $x in $gaps}{/foreach}[{$x}]{/foreach}" => "xX[]yY[]zZ[]",
    "{foreach $tags in $tags}{$tags}{/foreach}{$tags}{assign $no to $name}[{$name}]" => "xyzz[]",
    "{foreach $ratio in $wishes}a{foreachelse}{$ratio}{/foreach}{foreach $name as $c}b{foreachelse}!{/foreach}{$ratio}" => "2.5!2.5",
}

cases! { modes_encode_printed_paths:
    "{escape}{$name}{'<'}{'<'|trim}{($name)|| 0}{$name|raw|upper}{'<'|escape}" => "Zoë &lt;&amp;&apos;&gt;<&lt;trueZOË <&'>&amp;lt;",
    "{mode=url}{$name} {$ratio}" => "Zo%C3%AB+%3C%26%27%3E 2.5",
    "{mode=json}{$lines}{'%01/'|urldecode}" => r"a b\r\nc\n\u0001/",
    "{mode=base64}{$ratio} {$ratio + 0}" => "Mi41 2.5",
    "{mode=HTML}{$name}" => "Zoë <&'>",
}
