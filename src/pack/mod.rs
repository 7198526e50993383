//! Turns plans into packages in a store.

mod assemble;
mod batch;
pub mod closing;
mod commit;
mod compare;
mod derivatives;
mod dry_run;
mod events;
mod fingerprint;
mod job;
mod previous;
mod shard;
mod store_index;
mod transcribe;

pub use batch::{Batch, Progress, Status};
pub use compare::{Changes, access_in_words};
pub use previous::OverwritePolicy;
pub use shard::Shard;
