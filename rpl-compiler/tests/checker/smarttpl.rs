//! SmartTpl, against the record of the page's examples.

use rpl_compiler::check::{CheckOptions, check};
use rpl_compiler::diagnostics::Diagnostic;
use rpl_compiler::project::Project;
use rpl_compiler::syntax::{Dialect, ParseOptions};
use rpl_runtime::library::{Library, Reading};

use crate::{order, outline};

fn diagnose(template: &str, options: &CheckOptions<'_>) -> Vec<Diagnostic> {
    let parsing = ParseOptions {
        dialect: Dialect::SmartTpl,
        ..ParseOptions::default()
    };
    let project = Project::new(Library::from_files([("main.tpl", template)]), "", parsing);
    check(
        &project,
        &project.load("main.tpl", Reading::TEMPLATE),
        options,
    )
}

#[test]
fn what_is_misspelt_or_idle_is_reported() {
    for (template, wanted) in [
        ("{if $frist_name}{/if}", "unknown_name $frist_name"),
        (
            "{$campaign}{$max|default:1}",
            "unknown_name $campaign; unknown_name $max",
        ),
        (
            "{foreach $i in $items}{$i.nmae}{/foreach}",
            "unknown_field nmae",
        ),
        (
            "{foreach $i in $items}{$top.nmae}{$top = $i}{/foreach}",
            "unknown_field nmae",
        ),
        ("{$items[0]['nmae']}", "unknown_field 'nmae'"),
        (
            "{$items.size}{$first_name[0]}",
            "unknown_field size; unknown_field 0",
        ),
        ("{$first_name|uper}", "unknown_builtin uper"),
        ("{$first_name|replace:'a'}", "argument_count? replace"),
        (
            "{mode=htlm}{$first_name|escape:'js'}",
            "bad_value? htlm; bad_value? 'js'",
        ),
        (
            "{$first_name =~ '('}{$first_name|regex_replace:'[':''}",
            "bad_regex '('; bad_regex? '['",
        ),
        ("{1 / 0}", "bad_value 0"),
        (
            "{$items|range:3:2|count}{$items|range:0|count}",
            "bad_value? 2; bad_value? 0",
        ),
        (
            "{if $points == 1}{elseif $points eq 1}{/if}",
            "duplicate_condition? $points eq 1",
        ),
        (
            "%7B$points%7D { $member}",
            "stray_markup? %7B$points; stray_markup? { $member",
        ),
        ("{$items}", "not_printable? $items"),
        (
            "{foreach $c in $first_name}{/foreach}",
            "wrong_type? $first_name",
        ),
    ] {
        assert_eq!(outline(&diagnose(template, &order())), wanted, "{template}");
    }
}

#[test]
fn hints_name_what_was_meant() {
    let found = diagnose("{$frist_name|uper}", &order());
    let hints: Vec<_> = found.iter().map(|found| found.hint.as_str()).collect();
    assert_eq!(
        hints,
        ["did you mean `first_name`?", "did you mean `upper`?"]
    );
}

#[test]
fn smarty_is_told_the_way_of_smarttpl() {
    for (template, way) in [
        (
            "{foreach from=$items item=i}{/foreach}",
            "{foreach $item in $items}",
        ),
        (
            "{section name=i loop=$items}{/section}",
            "{foreach $item in $items}",
        ),
        ("{assign var='a' value=1}", "{assign value to $name}"),
        ("{include file='a.tpl'}", "one file"),
        ("{banner size=2}", "no functions"),
        ("{* note *}", "no comments"),
        ("{if isset($coupon)}{/if}", "{if $name}"),
        ("{if count($items)}{/if}", "$items|count"),
        ("{$items[0]->name}", "$a.b"),
        ("{$items.0}", "$a[0]"),
        ("{$items|@count}", "leave out"),
        ("{if $points is even}{/if}", "% 2"),
        ("{$first_name|strip_tags}", "lacks"),
        ("{$smarty.const.A}", "$smarty.now"),
    ] {
        let found = diagnose(template, &order());
        let is_told = |hint: &str| hint.contains("Smarty") && hint.contains(way);
        assert!(
            matches!(&found[..], [only] if is_told(&only.hint)),
            "{template}: {found:?}"
        );
    }
}

#[test]
fn the_habits_of_the_dialect_pass() {
    for template in [
        "{foreach $i in $items}{assign $total + 1 to $total}{/foreach}{$total}",
        "{$late}{$late = 1}{$unused = 2}",
        "{foreach $items as $k => $i}{/foreach}{$k}{$i.name}",
        "<a href=\"https://example.com/{$items|count * 1000}\">{$first_name}</a>",
        "{if $items and $first_name > 3}{$first_name + 1}{$smarty.now}{$items['0'].name}{/if}",
    ] {
        assert_eq!(outline(&diagnose(template, &order())), "", "{template}");
    }
    assert_eq!(
        outline(&diagnose(
            "{$any.thing}{$smarty.now}{$smarty.get}",
            &CheckOptions::default()
        )),
        "unknown_name? $smarty"
    );
}
