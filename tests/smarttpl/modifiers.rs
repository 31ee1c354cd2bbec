//! The modifiers, beyond the examples that their declarations carry.

cases! { text_is_counted_in_characters:
    "{$name|strlen} {$name|strpos:'<'} {$name|substr:2:1} {$name|substr:2:-1} {$name|substr:8}|{$name|substr:9} {$name|substr:-1}" => "8 4 ë ë <&'> |Zoë <&'> Zoë <&'>",
    "{$lines|count_paragraphs} {$lines|count_words} {$lines|count_characters} {'é - 1'|count_words} {'éa'|spacify:'-'}" => "3 3 3 2 é-a",
    "{'ab  cd ef'|truncate:7}|{'abcdefgh'|truncate:5}|{'ab cd'|truncate:2}|{'ab cd'|truncate:5}|{'éé éé'|truncate:4:'':true}" => "ab...|ab...|...|ab cd|éé é",
}

cases! { text_is_rewritten:
    "{$lines|indent}|{$lines|nl2br}|{$age|indent:2}|{'a'|indent:9223372036854775807:''}" => " a b\r\n c\n |a b\r<br />c<br />|  |a",
    "{$lines|capitalize}{'aaa'|replace:'aa':'a'} {'a'|replace:'':'b'} {$ratio|cat:true:1.50} {'xx'|trim:'x'}|" => "A B\r\nC\naa a 2.5true1.5 |",
    r"{'ab'|regex_replace:'(a)|(b)':'[\2$1$$$0$9\x$]'} {'ab'|regex_replace:'x*':'-'} {'ab'|regex_replace:'(a)':'$10'}" => r"[a$a\x$][b$b\x$] -a-b- a0b",
    r"{'\ud83d\ude00\ud83d\n\qz'|jsondecode}{'%ff%4'|urldecode}{'?'|base64_decode}" => "😀\u{fffd}\n\u{fffd}%4",
}

cases! { numbers_and_dates_follow_c:
    "{$ratio|number_format:0} {2.675|number_format:2} {-1234.5|number_format:1:'':', '} {'x'|number_format:1} {123|number_format:0:'.':','}" => "2 2.67 -1,234.5 0.0 123",
    "{$since} {$since|date_format} {86400|date_format:'%-d %^b %j %% %Q %é %'}" => "2031-04-09 Apr  9, 2031 2 JAN 002 % %Q %é %",
    "{'2031-04-09 13:05:00'|date_format:'%I%p'} {'2031-04-09T01:00:00+02:00'|date_format:'%F %R'} {'2031-04-09T01:00:00Z'|date_format:'%T'} {'2031-02-30'|date_format}" => "01PM 2031-04-08 23:00 01:00:00 2031-02-30",
    "{'Wed, 09 Apr 2031 01:00:00 +0200'|date_format:'%F %R'} {'9 Apr 2031 10:00 EST'|date_format:'%R'}" => "2031-04-08 23:00 15:00",
    "{'Wednesday, 09-Apr-31 10:00:00 GMT'|date_format:'%F %R'} {'Wed Apr  9 10:00:00 2031'|date_format:'%F %R'}" => "2031-04-09 10:00 2031-04-09 10:00",
    "{'April 9, 2031'|date_format:'%F'} {'9 Apr 2031 10:05'|date_format:'%F %R'} {'9 May 31'|date_format}" => "2031-04-09 2031-04-09 10:05 9 May 31",
    "{$nickname|date_format:'%s' - $smarty.now < 5 and $nickname|date_format:'%Y' > 2000}" => "true",
}

cases! { collections_are_kept_or_count_as_empty:
    "{$tags|nl2br|escape|indent|spacify|base64_encode|replace:1:2|regex_replace:1:2|strstr:1|default:1|count} {$tags|upper|count} {$stock|strlen} {$items[0]|count} {$wishes|count}" => "3 0 0 2 0",
    "{foreach $tags|range:1:9 as $k => $v}{$k}{$v}{/foreach} {foreach $stock|range:2 as $k => $v}{$k}{/foreach} {$tags|range:2:1|empty}" => "1y2z 2jam true",
    "{$tags|nope:1|count} {$tags|range|count} {$tags|count:1:2} {false|default:1} {$wishes|default:1}" => "3 3 3 false 1",
}

#[cfg(feature = "crypto")]
cases! { a_digest_covers_the_values_of_a_collection:
    "{$tags|sha1 == 'xyz'|sha1} {$stock|md5 == 2007|md5} {$age|md5}" => "true true d41d8cd98f00b204e9800998ecf8427e",
}

cases! { huge_results_meet_the_limits:
    "{$name|indent:9223372036854775807|strlen}" => Err("the limit `string_size` (33554432) was exceeded"),
    "{1|number_format:9223372036854775807|strlen}" => Err("the limit `string_size` (33554432) was exceeded"),
}

#[test]
fn each_modifier_is_on_the_page() {
    use rpl::__private::functions::{self, Form};

    let page = include_str!("../../docs/smarttpl.md");
    for modifier in functions::all().filter(|function| function.form == Form::Modifier) {
        let name = format!("`{}`", modifier.name);
        assert!(page.contains(&name), "{name}");
    }
}
