//! What it means for a query to be found in a text.
//!
//! The search of the catalogue and the search inside an object share this, so they agree on what is
//! a hit.

mod folded;
mod query;
#[cfg(test)]
mod tests;

pub use folded::Folded;
pub use query::{Query, Term};
