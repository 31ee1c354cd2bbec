use super::*;

fn sorted(locale: &str, words: &str) -> String {
    let collator = Collator::new(&Locale::new(locale));
    let mut words: Vec<&str> = words.split(',').collect();
    words.sort_by_cached_key(|word| collator.key(word));
    words.join(",")
}

#[test]
fn pairs_are_ordered_as_in_java() {
    let differs = |line: &&str| {
        let fields: Vec<&str> = line.split('\t').collect();
        let collator = Collator::new(&Locale::new(fields[0]));
        let order = collator.key(fields[1]).cmp(&collator.key(fields[2]));
        ["<", "=", ">"][(order as i8 + 1) as usize] != fields[3]
    };
    let probes = include_str!("probes.tsv").lines().skip(1);
    assert_eq!(probes.filter(differs).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn letters_decide_before_accents_and_accents_before_case() {
    assert_eq!(sorted("en_US", "f,É,é,E,e,ea,"), ",e,E,é,É,ea,f");
    assert_eq!(sorted("en_US", "a c,ab,a-b,a b"), "ab,a b,a-b,a c");
}

#[test]
fn locales_have_their_own_letters() {
    assert_eq!(sorted("de_DE", "z,ä,b"), "ä,b,z");
    assert_eq!(sorted("sv_SE", "z,ä,b"), "b,z,ä");
    assert_eq!(sorted("cs_CZ", "i,ch,h,d"), "d,h,ch,i");
    assert_eq!(sorted("unknown", "i,ch,h,d"), "ch,d,h,i");
}

#[test]
fn french_compares_accents_from_the_end() {
    assert_eq!(sorted("en", "côté,côte,coté,cote"), "cote,coté,côte,côté");
    assert_eq!(sorted("fr", "côté,côte,coté,cote"), "cote,côte,coté,côté");
    // Java has ée < eé < eÉ < ée.
    assert_eq!(sorted("fr", "eÉ,eé,ée"), "ée,eé,eÉ");
}

#[test]
fn unknown_characters_come_last_in_utf16_order() {
    assert_eq!(sorted("en", "Ａ,😀,ж,z"), "z,ж,😀,Ａ");
}

#[test]
fn every_table_reads() {
    let sections = include_str!("tables.txt").split("\n\n").skip(1);
    for names in sections.filter_map(|section| section.lines().next()) {
        let name = names.split(' ').next().unwrap();
        assert_eq!(sorted(name, "2,1"), "1,2", "{name}");
    }
}
