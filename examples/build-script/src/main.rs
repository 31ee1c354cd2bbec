//! Renders templates that build.rs compiled: `cargo run -p build-script-example`.

use rpl::{Context, Record, Template};

#[derive(Record)]
struct Member<'a> {
    name: &'a str,
    points: u32,
}

include!(concat!(env!("OUT_DIR"), "/templates.rs"));

const ADA: Member<'static> = Member {
    name: "Ada",
    points: 1250,
};

fn main() -> Result<(), rpl::Error> {
    let context = Context::default();
    println!("{}\n", Subject.render(&ADA, &context)?);
    println!("{}", Welcome.render(&ADA, &context)?);
    println!("{}", PointsExpire.render(&ADA, &context)?);
    Ok(())
}

#[test]
fn each_file_of_the_folder_is_a_template() {
    let context = Context::default();
    assert_eq!(Subject.render(&ADA, &context).unwrap(), "News for Ada");
    assert_eq!(
        Welcome.render(&ADA, &context).unwrap(),
        "Welcome, Ada!\nThe Tea Shop\n"
    );
    assert_eq!(
        PointsExpire.render(&ADA, &context).unwrap(),
        "Ada, your 1,250 points expire soon.\nThe Tea Shop\n"
    );
}
