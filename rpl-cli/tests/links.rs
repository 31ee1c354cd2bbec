//! What the command says about unsafe links.

mod site;

use site::Site;

#[test]
fn a_short_secret_and_a_link_for_nobody_get_one_warning_each() {
    let site = Site::new();
    let context = |rest: &str| format!(r#"{{"link_base": "https://c.example.com", {rest}}}"#);
    let safe = format!(r#""secret": "{}", "recipient_id": "id""#, "s".repeat(32));
    site.write("main.htm", "${form('leave')}")
        .write("list.csv", "id,name\n1,Ann\n2,Bo\n")
        .write("unsafe.json", context(r#""secret": "s""#))
        .write("safe.json", context(&safe));
    for command in ["render main.htm --data", "launch main.htm -q --recipients"] {
        let run = |context| site.run(&format!("{command} list.csv --context {context}"));
        let ran = run("unsafe.json");
        assert_eq!(
            (ran.code, ran.err.lines().count()),
            (Some(0), 2),
            "{}",
            ran.err
        );
        assert!(ran.err.contains("`secret`") && ran.err.contains("`recipient_id`"));
        assert_eq!(run("safe.json").err, "");
    }
}
