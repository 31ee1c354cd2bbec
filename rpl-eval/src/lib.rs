//! Evaluates template text that first exists at run time.
