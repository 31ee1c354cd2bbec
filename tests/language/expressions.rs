//! Operators, literals, missing values and sequences.

cases! {
    two_literals_for_a_method_that_takes_any_number: "${nonemptyfields('a', 'b')?size}" => "0";
    arithmetic_is_exact: "${0.1 + 0.2} ${(10 / 3)?c} ${7 % 4} ${-stock[1].price * 100}" => "0.3 3.333333333333 3 -85";
    numbers_outgrow_a_word: "${(99999999999 * 99999999999 + 123456789012345678901234567890)?c}" => "123456799012345678701234567891";
    plus_joins_unless_both_are_numbers: "${1 + 2 + owner + 1 + 2} ${stock[2].price + ''}" => "3Ida12 1,250";
    plus_joins_sequences_and_hashes: "${(sizes + [9])?join('')} ${(main + {'town': 'Hay'}).town}" => "1239 Hay";
    comparisons: "${(2 lte 2.0 && owner != 'ida' && open == true && !(1 gt 2))?string}" => "true";
    logic_stops_early: "${(open || branch.town == '')?string}${(!open && 1 / 0 == 1)?string}" => "truefalse";
    dates_compare: "${(1?number_to_date lt 2?number_to_date)?string}" => "true";
    strings_are_indexed_in_utf16: "${'a😀b'[3]}${owner[1..]}${owner[0..1]}" => "bdaId";
    sequences_are_sliced: "${sizes[2..0]?join('')} ${sizes[3..]?size} ${(5..9)[1..2]?join('')}" => "321 0 67";
    interpolated_strings: "<#assign s = '${owner}:${stock[2].price}:#{1.25; M1}'>${s}" => "Ida:1,250:1.2";
    hash_literals_keep_their_order: "${{'z': 1, owner: 2, sizes[2]: 4}?keys?join(' ')}" => "z Ida 3";
    null_is_blank_when_used: "[${motto}] ${motto?length} ${(motto == '')?string} ${motto?isnull?string}" => "[] 0 true true";
    null_is_missing_when_asked: "${motto!'none'} ${motto???string} ${stock[1].note!'none'}" => "none false warm";
    parentheses_guard_every_step: "${(branch.town)!'-'} ${(main.annex.town)!'-'} ${(main.annex.annex.town)!'-'} ${(nobody.town)!'-'}" => "- Rye - -";
    an_unknown_name_is_empty_and_present: "[${nobody}${nobody!'x'}] ${nobody???string}" => "[] true";
    a_default_is_lazy: "${owner!(1 / 0)} ${sizes[7]!sizes[8]!0}" => "Ida 0";
    the_empty_default_has_three_types: "${(motto!)?length}${(motto!)?size}${(motto!)?keys?size}" => "000";
    a_null_item_is_missing: "<#list gaps as gap>${gap!'-'}</#list>${gaps[1]!'-'}${gaps?join('')}" => "a-c-ac";
    sorting_keeps_the_items_fields: "<#list stock?sort_by('name') as p>${p.name[0]}</#list>${stock?sort_by('price')?reverse?first.name}" => "Brttart";
    chunks_of_typed_items: "<#list stock?chunk(2) as row>[<#list row as p>${p.price}/</#list>${row?size}]</#list>" => "[3.2/0.85/2][1,250/1]";
    typed_lists_become_values: "${sizes?reverse?sort?seq_index_of(3)} ${sizes?chunk(2)?last?join('')}" => "2 3";
    searches_take_numbers_as_they_print: "${'a1b'?replace(1, stock[2].price)} ${'a1b'?split(sizes[0])?size} ${'1'?matches(1)?string}" => "a1,250b 2 true";
    literal_patterns: "${stock[2].price?string(',##0.00')} ${0?number_to_date?string('EEE d MMM yy')} ${1?string.currency}" => "1,250.00 Thu 1 Jan 70 $1.00";
    computed_patterns: "<#assign p = '0.0'>${1?string(p)} ${1?string[p]} ${12?string[0]}" => "1.0 1.0 1";
    escaping_what_was_written: "<#escape x as x?html>${stock[0].name?upper_case} ${5?string('<0')} ${'&'?html} ${stock[0].name?url}</#escape>" => "RYE &amp; SEED &lt;5 &amp;amp; rye%20%26%20seed";
    escaping_a_number_format: "<#setting number_format='<0>'>${5?html}" => "&lt;5&gt;";
    settings_last_for_the_message: "<#macro german><#setting locale='de_DE'></#macro>${0.5} <@german/>${0.5} ${.lang}" => "0.5 0,5 de";
    methods: "${max(sizes)} ${avg(1, 2)} ${parsejson('[1, null]')[1]!'-'}" => "3 1.5 -";
    host_functions: "${shout(owner)} ${r'${shout(\"x\")}'?exec} <#attempt>${shout(1)}<#recover>no</#attempt>" => "IDA X no";
}
