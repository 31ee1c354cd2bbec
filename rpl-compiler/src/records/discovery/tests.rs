use std::fs;

use super::*;

const DERIVE: &str = "#[derive(rpl::Record)]";

/// A package on disk. In its files, `@` stands for the derive and `HERE` for the macro call.
struct Package {
    folder: tempfile::TempDir,
    search: Search,
}

fn package(files: &[(&str, &str)]) -> Package {
    let folder = tempfile::tempdir().unwrap();
    let mut tokens = Vec::new();
    for (name, text) in [("Cargo.toml", "[package]\nname = 'my-app'")]
        .iter()
        .chain(files)
    {
        let (file, text) = (folder.path().join(name), text.replace('@', DERIVE));
        if let Some((before, _)) = text.split_once("HERE") {
            let line = before.matches('\n').count() + 1;
            let column = before.rsplit('\n').next().unwrap().chars().count() + 1;
            tokens.push(Token {
                file: file.clone(),
                line,
                column,
                text: "HERE".to_owned(),
            });
        }
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, text).unwrap();
    }
    Package {
        search: Search::new(folder.path().to_owned(), Site::Call(tokens)),
        folder,
    }
}

impl Package {
    fn find(&self, record: &str) -> Result<Found, String> {
        Finder::new(self.search.clone()).find(record)
    }

    /// Each record as `type{field:shape ...}`. `?` marks what is read at run time.
    fn outline(&self, record: &str) -> String {
        let describe = |record: &crate::schema::RecordShape| {
            let fields = record.fields.iter().map(|field| {
                format!(
                    "{}{}:{}",
                    field.name,
                    if field.member.is_some() { "" } else { "?" },
                    shown(&field.shape)
                )
            });
            format!(
                "{}{{{}}}",
                record.rust_type.as_deref().unwrap_or("?"),
                fields.collect::<Vec<_>>().join(" ")
            )
        };
        self.find(record)
            .unwrap()
            .schema
            .records
            .iter()
            .map(describe)
            .collect::<Vec<_>>()
            .join(" ")
    }
}

fn shown(shape: &Shape) -> String {
    match shape {
        Shape::List { item, item_type } => format!(
            "[{} as {}]",
            shown(item),
            item_type.as_deref().unwrap_or("?")
        ),
        Shape::Optional(content) => format!("Optional({})", shown(content)),
        Shape::Record(index) => format!("#{index}"),
        other => format!("{other:?}"),
    }
}

fn outline(source: &str) -> String {
    package(&[("src/lib.rs", source)]).outline("A")
}

#[test]
fn knows_the_field_types() {
    assert_eq!(
        outline(
            "use chrono::prelude::*; use std::{borrow::Cow, collections::{self, BTreeMap as Map}};
             @ struct A<'x> { a: Cow<'x, str>, b: Option<Box<u8>>, c: f32, d: DateTime<Local>, e: Vec<NaiveDate>,
                 f: Map<String, bool>, g: collections::VecDeque<rpl::Number>, h: &'x [[Cow<'static, str>; 2]],
                 i: Option<Option<u8>>, j: uuid::Uuid, k: serde_json::Value, l: E }
             @ enum E { X } m!(HERE);"
        ),
        "crate::A<'a>{a:Text b:Optional(Integer) c:Float d:Date(DateTime) \
         e:[Date(Date) as rt::record::types::NaiveDate] f:Map(Bool) g:[Decimal as ?] \
         h:[[Text as ::std::borrow::Cow<'a, ::core::primitive::str>] as [::std::borrow::Cow<'a, ::core::primitive::str>; 2]] \
         i:Unknown j:Unknown k:Unknown l:Text}"
    );
}

#[test]
fn a_local_type_hides_a_known_one() {
    assert_eq!(
        outline("use std::f64; struct String; @ struct A { a: String, b: f64 } m!(HERE);"),
        "crate::A{a:Unknown b:Float}"
    );
}

#[test]
fn follows_modules_into_their_files() {
    let package = package(&[
        ("src/main.rs", "mod mail; mod model; mod unrelated;"),
        ("src/mail/mod.rs", "mod inner { mod send; }"),
        (
            "src/mail/inner/send.rs",
            "use super::super::super::model::{self as m}; é!(HERE);",
        ),
        (
            "src/model.rs",
            "mod b; #[path = \"x/y.rs\"] pub mod c; include!(concat!(\"a\", \".rs\")); pub use b::*;",
        ),
        ("src/a.rs", "@ pub struct A { pub b: B, pub c: c::d::C }"),
        ("src/model/b.rs", "@ pub struct B;"),
        ("src/x/y.rs", "pub mod d;"),
        ("src/x/d.rs", "@ pub struct C;"),
        ("src/unrelated.rs", ""),
    ]);
    assert_eq!(
        package.outline("m::A"),
        "crate::model::A{b:#1 c:#2} crate::model::B{} crate::model::c::d::C{}"
    );
    let mut finder = Finder::new(package.search.clone());
    finder.find("m::A").unwrap();
    assert_eq!(finder.files().len(), 8);
    assert!(
        !finder
            .files()
            .iter()
            .any(|file| file.ends_with("unrelated.rs"))
    );
}

#[test]
fn the_innermost_definition_wins() {
    assert_eq!(
        outline(
            "@ struct A { outer: u8 } @ struct B;
             fn other() { @ struct A { other: u8 } }
             impl T for X { type B = u8; fn f() -> impl Y { @ struct A { b: B } call(|| { m!(HERE); }) } }"
        ),
        "A{b:#1} crate::B{}"
    );
}

#[test]
fn what_cannot_be_named_or_reached_is_read_at_run_time() {
    assert_eq!(
        outline(
            "mod m {
                 mod hidden { @ pub struct B { pub n: u8 } @ pub struct C; }
                 pub use hidden::C as Shown;
                 @ struct Private;
                 @ pub struct A { a: u8, pub(super) b: Vec<hidden::B>, pub c: hidden::C, pub d: Private, pub(in crate::m) e: u8 }
             }
             use m::A; m!(HERE);"
        ),
        "crate::A{a?:Integer b:[#1 as ?] c:#2 d?:#3 e?:Integer} ?{n:Integer} crate::m::Shown{} ?{}"
    );
}

#[test]
fn globs_bring_only_what_is_visible_and_may_form_cycles() {
    assert_eq!(
        outline(
            "pub use a::*; pub use b::*;
             mod a { use super::*; struct B; @ pub struct A { pub c: C } }
             mod b { pub use crate::*; @ pub struct B; pub type C = Option<crate::B>; }
             mod tests { use super::*; m!(HERE); }"
        ),
        "crate::A{c:Optional(#1)} crate::B{}"
    );
}

#[test]
fn replaces_aliases_and_parameters() {
    assert_eq!(
        outline(
            "type A = Page<Id>; type Loop = Vec<Knot>; type Knot = Box<Loop>;
             @ struct Id(u64); @ struct Wrapper(Option<u8>); @ struct Nest(Vec<Nest>);
             @ struct Page<T, U = bool> { t: T, u: U, next: Option<Box<Self>>, w: Wrapper, n: Nest } m!(HERE);"
        ),
        "crate::Page<crate::Id>{t:Integer u:Bool next:Optional(#0) w:Unknown n:[Unknown as ?]}"
    );
}

#[test]
fn endless_types_and_modules_end() {
    let package = package(&[(
        "src/lib.rs",
        "#[path = \"lib.rs\"] mod again; include!(\"lib.rs\"); type L = Box<L>; use X as Y; use Y as X;
         @ struct G<T> { a: Box<G<Vec<T>>> } @ struct A { l: L, x: X, g: G<u8>, m: again::again::A } m!(HERE);",
    )]);
    let schema = package.find("A").unwrap().schema;
    let shapes: Vec<String> = schema.records[0]
        .fields
        .iter()
        .map(|field| shown(&field.shape))
        .collect();
    assert_eq!(shapes, ["Unknown", "Unknown", "#1", "Unknown"]);
}

#[test]
fn conditions_are_weighed_where_they_are_known() {
    let mut package = package(&[(
        "src/lib.rs",
        r#"#[cfg(all(feature = "x", not(test)))] #[cfg_attr(feature = "x", derive(Record), rpl(rename_all = "UPPERCASE"))]
           struct A { a: u8, #[cfg(feature = "y")] b: u8, #[cfg(custom)] c: u8, #[rpl(skip)] d: u8 }
           #[cfg(any(test, not(feature = "x")))] @ struct A; m!(HERE);"#,
    )]);
    assert!(
        package
            .find("A")
            .unwrap_err()
            .contains("several definitions")
    );
    package.search.cfg =
        Cfg::of_rustc(&["--crate-name", "a", "--cfg", "feature=\"x\""].map(String::from));
    assert_eq!(package.outline("A"), "crate::A{A:Integer C?:Unknown}");
    assert_eq!(
        package.find("A").unwrap().schema.records[0].fingerprint,
        None
    );
}

#[test]
fn a_test_sees_its_library_and_path_dependencies() {
    let package = package(&[
        ("Cargo.toml", "[package]\nname = 'my-app'\n[dependencies]\nm.workspace = true\njson = { package = 'serde_json' }
                        [workspace.dependencies]\nm = { package = 'model', path = 'a model' }"),
        ("src/lib.rs", "@ pub struct A { pub b: m::B, pub j: Vec<json::Value>, pub(crate) c: u8 }"),
        ("a model/Cargo.toml", "[package]\nname = 'model'\n[lib]\npath = 'top.rs'"),
        ("a model/top.rs", "mod b { @ pub struct B; } pub use crate::b::B;"),
        ("tests/all/main.rs", "mod one;"),
        ("tests/all/one.rs", "extern crate my_app as app; m!(HERE);"),
    ]);
    assert_eq!(
        package.outline("app::A"),
        "::my_app::A{b:#1 j:[Unknown as rt::record::types::Value] c?:Integer} ::m::B{}"
    );
}

#[test]
fn the_records_option_points_at_another_crate() {
    let mut package = package(&[
        (
            "Cargo.toml",
            "[package]\nname = 'my-app'\n[dependencies]\nmodel = '1'",
        ),
        (
            "src/lib.rs",
            "use model::a::A; use facade::A as Same; m!(HERE);",
        ),
        ("vendor/Cargo.toml", "[package]\nname = 'model'"),
        (
            "vendor/src/lib.rs",
            "pub mod a { @ pub struct A<'x> { pub a: &'x str } }",
        ),
    ]);
    assert!(package.find("A").unwrap_err().contains("records = "));
    package.search.records = Some("vendor/src".into());
    assert_eq!(package.outline("A"), "::model::a::A<'a>{a:Text}");
    assert_eq!(
        package
            .find("facade::A")
            .unwrap()
            .rust_type
            .replace(' ', ""),
        "facade::A<'a,>"
    );
    package.search.records = Some("nowhere".into());
    assert!(package.find("A").unwrap_err().contains("no lib.rs"));
}

#[test]
fn a_doctest_has_its_own_definitions_and_the_library() {
    let mut package = package(&[("src/lib.rs", "/// m!(HERE);\n@ pub struct B;")]);
    package.search.definitions = format!("{DERIVE} struct A {{ b: my_app::B }}");
    assert_eq!(package.outline("A"), "A{b:#1} ::my_app::B{}");
}

#[test]
fn a_build_script_looks_from_the_include() {
    let mut package = package(&[
        ("src/main.rs", "mod mail; mod model { @ pub struct B; }"),
        (
            "src/mail.rs",
            "@ struct A { a: u8 } include!(concat!(env!(\"OUT_DIR\"), \"/out.rs\"));",
        ),
    ]);
    package.search.site = Site::Include("out.rs".to_owned());
    assert_eq!(package.outline("A"), "crate::mail::A{a:Integer}");
    assert_eq!(package.find("B").unwrap().rust_type, "crate::model::B");
    package.search = Search::in_file(&package.folder.path().join("src/mail.rs"));
    assert_eq!(package.outline("A"), "crate::mail::A{a:Integer}");
}

#[test]
fn a_root_is_unchecked_only_on_purpose() {
    let package = package(&[(
        "src/lib.rs",
        "struct Plain; struct Own; impl rpl::Record for Own {} use serde_json::Value; m!(HERE);",
    )]);
    for record in ["Value", "Box<rpl::Data>", "Own", "dyn rpl::Record"] {
        assert_eq!(package.find(record).unwrap().schema, Schema::UNKNOWN);
    }
    let map = package.find("std::collections::HashMap<&str, u8>").unwrap();
    assert_eq!(map.schema.root, Shape::Map(Box::new(Shape::Integer)));
    assert!(map.rust_type.contains("& 'a str"));
    assert!(
        package
            .find("Plain")
            .unwrap_err()
            .contains("add `#[derive(rpl::Record)]`")
    );
    assert!(
        package
            .find("Absent")
            .unwrap_err()
            .starts_with("cannot find the definition of `Absent`")
    );
    assert!(
        package
            .find("Vec<u8>")
            .unwrap_err()
            .contains("has no named fields")
    );
}
