//! Writes each workload in the peers' languages, so that all engines render the very same text.

use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

/// Each tag of the RPL templates, in askama, sailfish, minijinja and yarte.
#[rustfmt::skip]
const TAGS: &[(&str, [&str; 4])] = &[
    ("<#escape x as x?html>", ["", "", "", ""]),
    ("</#escape>", ["", "", "", ""]),
    ("<#else>", ["{% else %}", "<% } else { %>", "{% else %}", "{{else}}"]),
    ("</#if>", ["{% endif %}", "<% } %>", "{% endif %}", "{{/if}}"]),
    ("</#list>", ["{% endfor %}", "<% } %>", "{% endfor %}", "{{/each}}"]),
    // big-table
    ("<#list table as row>", ["{% for row in r.table %}", "<% for row in &r.table { %>", "{% for row in table %}", "{{#each r.table}}"]),
    ("<#list row as cell>", ["{% for cell in row %}", "<% for cell in row { %>", "{% for cell in row %}", "{{#each this}}{{ let cell = this }}"]),
    // teams
    ("<#list teams as team>", ["{% for team in r.teams %}", "<% for (index, team) in r.teams.iter().enumerate() { %>", "{% for team in teams %}", "{{#each r.teams}}{{ let team = this }}"]),
    ("<#if team_index == 0>", ["{% if loop.index0 == 0 %}", "<% if index == 0 { %>", "{% if loop.index0 == 0 %}", "{{#if index0 == 0}}"]),
    // receipt
    ("<#assign subtotal = 0>", ["{% let mut subtotal = Decimal::ZERO %}", "<% let mut subtotal = Decimal::ZERO; %>", "{% set sums = namespace(subtotal=0) %}", "{{ let mut subtotal = Decimal::ZERO }}"]),
    ("<#list order.items as item>", ["{% for item in r.order.items %}", "<% for (index, item) in r.order.items.iter().enumerate() { %>", "{% for item in order.items %}", "{{#each r.order.items}}{{ let item = this }}"]),
    ("<#assign amount = item.price * item.quantity>", ["{% let amount = item.amount() %}", "<% let amount = item.amount(); %>", "{% set amount = item.price * item.quantity %}", "{{ let amount = item.amount() }}"]),
    ("<#assign subtotal = subtotal + amount>", ["{% mut subtotal += amount %}", "<% subtotal += amount; %>", "{% set sums.subtotal = sums.subtotal + amount %}{% set subtotal = sums.subtotal %}", "{{ let () = subtotal.add_assign(amount) }}"]),
    ("<#assign tax = subtotal * order.tax_rate>", ["{% let tax = subtotal * r.order.tax_rate %}", "<% let tax = subtotal * r.order.tax_rate; %>", "{% set subtotal = sums.subtotal %}{% set tax = subtotal * order.tax_rate %}", "{{ let tax = subtotal * r.order.tax_rate }}"]),
    ("<#assign total = subtotal + tax + order.shipping>", ["{% let total = subtotal + tax + r.order.shipping %}", "<% let total = subtotal + tax + r.order.shipping; %>", "{% set total = subtotal + tax + order.shipping %}", "{{ let total = subtotal + tax + r.order.shipping }}"]),
    ("<#if shaded>", ["{% if loop.index0 % 2 == 1 %}", "<% if index % 2 == 1 { %>", "{% if loop.index0 % 2 == 1 %}", "{{#if index0 % 2 == 1}}"]),
    ("<#if item.gift>", ["{% if item.gift %}", "<% if item.gift { %>", "{% if item.gift %}", "{{#if item.gift}}"]),
    (r#"<#if customer.tier == "gold">"#, [r#"{% if r.customer.tier == "gold" %}"#, r#"<% if r.customer.tier == "gold" { %>"#, r#"{% if customer.tier == "gold" %}"#, r#"{{#if r.customer.tier == "gold"}}"#]),
    ("<#if order.shipping == 0>", ["{% if r.order.shipping.is_zero() %}", "<% if r.order.shipping.is_zero() { %>", "{% if order.shipping == 0 %}", "{{#if r.order.shipping.is_zero()}}"]),
    (r#"${(customer.first_name!"friend")?capitalize}"#, [r#"{{ crate::helpers::capitalize(r.customer.first_name.as_deref().unwrap_or("friend")) }}"#, r#"<%= crate::helpers::capitalize(r.customer.first_name.as_deref().unwrap_or("friend")) %>"#, r#"{{ customer.first_name|default("friend")|title }}"#, r#"{{ crate::helpers::capitalize(r.customer.first_name.as_deref().unwrap_or("friend")) }}"#]),
    (r#"${order.note!"None given"}"#, [r#"{{ r.order.note.as_deref().unwrap_or("None given") }}"#, r#"<%= r.order.note.as_deref().unwrap_or("None given") %>"#, r#"{{ order.note|default("None given") }}"#, r#"{{ r.order.note.as_deref().unwrap_or("None given") }}"#]),
    // newsletter
    (r#"${reader.first_name!"there"}"#, [r#"{{ r.reader.first_name.as_deref().unwrap_or("there") }}"#, r#"<%= r.reader.first_name.as_deref().unwrap_or("there") %>"#, r#"{{ reader.first_name|default("there") }}"#, r#"{{ r.reader.first_name.as_deref().unwrap_or("there") }}"#]),
    ("<#list stories as story>", ["{% for story in r.stories %}", "<% for story in &r.stories { %>", "{% for story in stories %}", "{{#each r.stories}}{{ let story = this }}"]),
    (r#"<#list products?sort_by("price")?chunk(3) as row>"#, ["{% let sorted = r.by_price() %}{% for row in sorted.chunks(3) %}", "<% for row in r.by_price().chunks(3) { %>", r#"{% for row in products|sort(attribute="price")|batch(3) %}"#, "{{ let sorted = r.by_price() }}{{#each sorted.chunks(3).collect::<Vec<_>>()}}"]),
    ("<#list row as product>", ["{% for product in row %}", "<% for product in row { %>", "{% for product in row %}", "{{#each this}}{{ let product = this }}"]),
];

/// What follows a path in an interpolation, and the interpolation in each language around `@`.
#[rustfmt::skip]
const INTERPOLATIONS: &[(&str, [&str; 4])] = &[
    ("", ["{{ @ }}", "<%= @ %>", "{{ @ }}", "{{ @ }}"]),
    ("?c", ["{{ @ }}", "<%= @ %>", "{{ @ }}", "{{ @ }}"]),
    ("?upper_case", ["{{ @|upper }}", "<%= @ | upper %>", "{{ @|upper }}", "{{ @.to_uppercase() }}"]),
    ("?url", ["{{ crate::helpers::url(@.as_str())|safe }}", "<%- crate::helpers::url(&@) | disp %>", "{{ @|url }}", "{{{ crate::peers::Shown(crate::helpers::url(&@)) }}}"]),
    (r#"?string(",##0.00")"#, ["{{ crate::helpers::Money(@.clone())|safe }}", "<%- crate::helpers::Money(@) | disp %>", "{{ @|money }}", "{{{ crate::peers::Shown(crate::helpers::Money(@)) }}}"]),
    (r#"?number_to_datetime?string("EEE, MMM d, yyyy")"#, ["{{ crate::helpers::day(@.clone())|safe }}", "<%- crate::helpers::day(@) | disp %>", "{{ @|day }}", "{{{ crate::peers::Shown(crate::helpers::day(@)) }}}"]),
];

/// The record's top-level fields, which the typed peers reach through `r`.
const FIELDS: [&str; 6] = ["year", "customer", "address", "order", "issue", "reader"];

const WORKLOADS: [(&str, &str); 4] = [
    ("big-table", "BigTable"),
    ("teams", "Teams"),
    ("receipt", "Receipt"),
    ("newsletter", "Newsletter"),
];

/// Writes the receipt's one macro out where it is called, as the typed peers would inline it.
fn without_macro(rpl: &str) -> String {
    let Some((before, rest)) = rpl.split_once("<#macro line item amount running shaded>\n") else {
        return rpl.to_owned();
    };
    let (body, after) = rest.split_once("</#macro>\n").expect("the macro ends");
    let lines = after
        .split_inclusive('\n')
        .map(|line| if line.contains("<@line ") { body } else { line });
    (before.to_owned() + &lines.collect::<String>()).replace("${running", "${subtotal")
}

fn interpolation(expression: &str, language: usize) -> String {
    let (path, built_ins) = expression.split_at(expression.find('?').unwrap_or(expression.len()));
    let (_, forms) = INTERPOLATIONS
        .iter()
        .find(|(known, _)| *known == built_ins)
        .expect("a known interpolation");
    let is_field = language != 2 && FIELDS.contains(&path.split('.').next().unwrap_or(path));
    forms[language].replace(
        '@',
        &if is_field {
            format!("r.{path}")
        } else {
            path.to_owned()
        },
    )
}

fn translate(rpl: &str, language: usize) -> String {
    let is_tag = |line: &str| {
        TAGS.iter()
            .any(|(tag, _)| tag.starts_with('<') && *tag == line.trim())
    };
    let stripped: String = without_macro(rpl)
        .split_inclusive('\n')
        .map(|line| if is_tag(line) { line.trim() } else { line })
        .collect();
    // yarte trims the text beside its tags, unless an empty literal stands between. It folds those away.
    let guard = if language == 3 { r#"{{ "" }}"# } else { "" };
    let text = TAGS.iter().fold(stripped, |text, (tag, forms)| {
        text.replace(tag, &[guard, forms[language], guard].concat())
    });
    let mut pieces = text.split("${");
    let start = pieces.next().unwrap_or_default().to_owned();
    // sailfish and minijinja drop a template's last line break.
    pieces.fold(start, |text, piece| {
        let (expression, rest) = piece.split_once('}').expect("the interpolation ends");
        text + &interpolation(expression, language) + rest
    }) + ["", "\n", "\n", guard][language]
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (folder, mut peers) = (PathBuf::from(env::var("OUT_DIR")?), String::new());
    for (workload, record) in WORKLOADS {
        let path = format!("workloads/{workload}/template.htm");
        println!("cargo:rerun-if-changed={path}");
        let rpl = fs::read_to_string(path)?;
        let [askama, sailfish, jinja, yarte] =
            [0, 1, 2, 3].map(|language| translate(&rpl, language));
        let sailfish_path = folder.join(format!("{workload}.stpl"));
        fs::write(&sailfish_path, sailfish)?;
        writeln!(
            peers,
            r#"
            #[derive(askama::Template)]
            #[template(source = {askama:?}, ext = "html")]
            struct Askama{record}<'r> {{ r: &'r {record} }}

            #[derive(sailfish::TemplateSimple)]
            #[template(path = {sailfish_path:?})]
            struct Sailfish{record}<'r> {{ r: &'r {record} }}

            #[derive(yarte::TemplateBytes)]
            #[template(src = {yarte:?})]
            struct Yarte{record}<'r> {{ r: &'r {record} }}

            impl Peers for {record} {{
                const JINJA: &str = {jinja:?};
                fn askama(&self, buffer: &mut String) {{ askama::Template::render_into(&Askama{record} {{ r: self }}, buffer).unwrap() }}
                fn sailfish(&self, buffer: &mut Buffer) {{ sailfish::TemplateSimple::render_once_to(Sailfish{record} {{ r: self }}, buffer).unwrap() }}
                fn yarte(&self, buffer: &mut String) {{ yarte::TemplateBytes::write_call(&Yarte{record} {{ r: self }}, buffer) }}
            }}"#
        )?;
    }
    Ok(fs::write(folder.join("peers.rs"), peers)?)
}
