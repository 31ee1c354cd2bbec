//! What a mistake looks like in `cargo build`. `TRYBUILD=overwrite` updates the expected output.

#[test]
fn mistakes_are_reported_in_their_place() {
    let cases = trybuild::TestCases::new();
    cases.compile_fail("tests/ui/*.rs");
    #[cfg(feature = "xml")]
    cases.compile_fail("tests/ui/with_xml/*.rs");
    #[cfg(not(any(feature = "eval", feature = "xml")))]
    cases.compile_fail("tests/ui/without_features/*.rs");
}
