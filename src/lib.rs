//! Compiles RPL and SmartTpl templates into specialised Rust.
