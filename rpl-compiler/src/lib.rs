//! The RPL and SmartTpl compiler.
