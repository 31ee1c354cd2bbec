//! Renders a template for a whole recipient list.
