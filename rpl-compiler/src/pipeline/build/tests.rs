use std::time::SystemTime;

use super::*;

const MAIN: &str = "#[derive(rpl::Record)] struct Member { name: String }";

fn produce(build: &Build, files: &[(&str, &str)]) -> Product {
    let package = tempfile::tempdir().unwrap();
    let folder = package.path().canonicalize().unwrap();
    for (name, text) in [("src/main.rs", MAIN)].iter().chain(files) {
        let file = folder.join(name);
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, text).unwrap();
    }
    let mut product = build.produce(&Manifest::read(&folder), "out.rs");
    let relative = |path: &PathBuf| path.strip_prefix(&folder).unwrap().to_owned();
    product.watched = product.watched.iter().map(relative).collect();
    product
}

#[test]
fn a_folder_gives_a_struct_for_each_template() {
    let files = [
        "order-shipped.htm",
        "welcome.HTML",
        "welcome.txt",
        "2024.txt",
        "_part.htm",
        "deep/part.htm",
        "logo.png",
    ]
    .map(|name| format!("emails/spring/{name}"));
    let build = Build::new().library("emails").folder("./spring/", "Member");
    let product = produce(
        &build,
        &files.each_ref().map(|file| (file.as_str(), "Hello")),
    );
    assert_eq!(product.errors, "");
    let structs: Vec<&str> = product
        .code
        .lines()
        .filter_map(|line| line.strip_prefix("pub struct "))
        .collect();
    assert_eq!(
        structs,
        ["Type2024;", "OrderShipped;", "WelcomeHtml;", "WelcomeTxt;"]
    );
}

#[test]
fn watches_the_library_the_templates_and_the_records() {
    let build = Build::new().template("A", "Member", "a.txt");
    let product = produce(&build, &[("templates/a.txt", "${name}")]);
    let watched = ["Cargo.toml", "src/main.rs", "templates", "templates/a.txt"];
    assert_eq!(product.watched, watched.map(PathBuf::from).into());
}

#[test]
fn reports_every_mistake_at_once() {
    let build = Build::new()
        .allow("unused")
        .folder("empty", "Member")
        .template("A", "Member", "reciept.htm")
        .source("A", "Member", "")
        .source("not a name", "Member", "")
        .source("B", "Absent", "\n${1 +}");
    let errors = produce(&build, &[("templates/receipt.htm", "")]).errors;
    for expected in [
        "no warning is called `unused`",
        "no templates in the folder \"empty\"",
        "did you mean \"receipt.htm\"?",
        "two templates are called `A`",
        "`not a name` cannot be the name of a struct",
        "cannot find the definition of `Absent`",
        "--> B:2:",
    ] {
        assert!(errors.contains(expected), "{expected} is not in {errors}");
    }
}

#[test]
fn lenient_turns_an_error_into_a_warning() {
    let build = Build::new().source("A", "Member", "${nmae}");
    assert!(
        produce(&build, &[])
            .errors
            .starts_with("error[unknown_name]")
    );
    let lenient = produce(&build.clone().lenient(true), &[]);
    assert!(lenient.errors.is_empty() && lenient.warnings.starts_with("warning[unknown_name]"));
    assert_eq!(
        produce(&build.lenient(true).allow("unknown_name"), &[]).warnings,
        ""
    );
}

#[test]
fn the_tables_option_checks_queries() {
    let build = Build::new().tables("context.json").source(
        "A",
        "Member",
        "<#data offres as o><#fields id>${o.id}</#data>",
    );
    let context = r#"{"datasources": {"offers": {"columns": {"id": "number"}, "lookup": ["id"], "rows": []}}}"#;
    assert!(
        produce(&build, &[("context.json", context)])
            .errors
            .contains("offers")
    );
    assert!(
        produce(&build, &[])
            .errors
            .contains("cannot read the tables of")
    );
}

#[test]
fn an_unchanged_file_is_not_written_again() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let is_untouched =
        || file.path().metadata().unwrap().modified().unwrap() == SystemTime::UNIX_EPOCH;
    write_if_changed(file.path(), "a").unwrap();
    file.as_file().set_modified(SystemTime::UNIX_EPOCH).unwrap();
    write_if_changed(file.path(), "a").unwrap();
    assert!(is_untouched());
    write_if_changed(file.path(), "b").unwrap();
    assert!(!is_untouched());
}

/// A file of settings, with `lines` conditions in one block and as many branches in one chain.
fn large_file(lines: usize) -> String {
    let condition =
        |n| format!("<#if name?length gt {n}><#assign v{n} = name + 'marker{n}.'></#if>\n");
    let branch = |n| format!("<#elseif name?length == {n}>${{name?left_pad({n})}}\n");
    let conditions: String = (0..lines).map(condition).collect();
    let branches: String = (0..lines).map(branch).collect();
    format!("<#list [1, 2] as round>{conditions}<#if name == ''>{branches}</#if></#list>")
}

#[test]
fn campaigns_share_the_code_of_a_file_that_all_include() {
    let (shared, main) = (large_file(60), "<#include '_shared.htm'>${v1!}");
    let files = [
        "templates/all/a.htm",
        "templates/all/b.htm",
        "templates/all/c.htm",
    ];
    let mut files = Vec::from(files.map(|name| (name, main)));
    files.push(("templates/all/_shared.htm", &shared));
    let product = produce(&Build::new().folder("all", "Member"), &files);
    assert_eq!(product.errors, "");
    assert_eq!(product.code.matches("\"marker7.\"").count(), 1);
}

#[test]
fn no_function_grows_with_the_template() {
    let longest_function = |lines| {
        let build = Build::new().template("A", "Member", "a.htm");
        let product = produce(&build, &[("templates/a.htm", &large_file(lines))]);
        assert_eq!(product.errors, "");
        let functions = product.code.split(" fn ");
        functions
            .map(|code| code.matches("op::").count())
            .max()
            .unwrap()
    };
    let (usual, fourfold) = (longest_function(400), longest_function(1600));
    assert!(fourfold <= 2 * usual, "{usual} and {fourfold} operations");
}
