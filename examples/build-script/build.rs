//! Compiles a subject line, and every template in `templates/campaigns`.

fn main() -> Result<(), rpl_compiler::BuildError> {
    rpl_compiler::Build::new()
        .source("Subject", "Member", "News for ${name}")
        .folder("campaigns", "Member")
        .compile("templates.rs")
}
