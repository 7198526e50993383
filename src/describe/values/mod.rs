//! Values as people type them, and their standard forms.

pub mod language;
pub mod rights;
