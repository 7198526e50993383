//! What it means for a query to be found in a text. The catalogue and the search inside an object
//! share it.

mod query;

pub use query::{Folded, Query, Term};
