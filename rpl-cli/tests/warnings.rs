//! What `render` and `launch` say about the mistakes that a template forgives.

mod site;

use site::Site;

fn site() -> Site {
    let site = Site::new();
    site.write(
        "main.htm",
        "${nmae}\n<#attempt>${age?number}<#recover>?</#attempt>",
    )
    .write("list.csv", "name,age\nAnn,3\nBo,old\nCy,4\nDi,new\n");
    site
}

#[test]
fn a_launch_groups_warnings_by_place_even_when_quiet() {
    for threads in [1, 3] {
        let ran = site().run(&format!(
            "launch main.htm --recipients list.csv -q --threads {threads}"
        ));
        let lines: Vec<_> = ran.err.lines().collect();
        assert_eq!((ran.code, lines.len()), (Some(0), 2), "{}", ran.err);
        assert_eq!(
            lines[0],
            "warning: main.htm:1:3: nothing defines \"nmae\", so it reads as empty (4 rows, first row 1)"
        );
        assert!(lines[1].starts_with("warning: main.htm:2:13: <#attempt> recovered"));
        assert!(lines[1].contains("\"old\"") && lines[1].ends_with("(2 rows, first row 2)"));
    }
}

#[test]
fn denied_warnings_fail_the_run_unless_they_are_allowed() {
    let site = site();
    for command in [
        "render main.htm --row 2 --data",
        "launch main.htm -q --recipients",
    ] {
        let run = |flags: &str| {
            let ran = site.run(&format!("{command} list.csv --deny-warnings{flags}"));
            (ran.code, ran.err.matches("warning: ").count())
        };
        assert_eq!(run(""), (Some(1), 2));
        assert_eq!(run(" --allow main.htm:2"), (Some(1), 1));
        assert_eq!(
            run(" --allow main.htm:2 --allow unknown_name"),
            (Some(0), 0)
        );
        assert_eq!(run(" --allow main.htm"), (Some(0), 0));
    }
}
