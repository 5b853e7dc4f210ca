//! What the compiler says about mistakes. `TRYBUILD=overwrite` renews the expected output.

#[test]
fn mistakes() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
