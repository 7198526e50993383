//! What it means for a query to be found in a text. The catalogue and the search inside an object
//! share it.

mod passage;
mod query;
mod words;

pub use passage::{Passage, Snippet, Spot};
pub use query::{Folded, Query, Term};
pub use words::Words;
