//! Compiles a folder that holds both dialects. Clippy treats this code as the crate's own, unlike
//! a macro's.

fn main() -> Result<(), mail_compiler::BuildError> {
    mail_compiler::Build::new()
        .library("e mails")
        .folder("tickets", "Ticket")
        .compile("tickets.rs")
}
