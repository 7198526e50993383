//! Turns plans into packages in a store.
//!
//! [`ingest()`] is the way in: it runs discovery, planning and packing from start to end. Below it,
//! a [`Batch`] shares the work among threads, and a job makes one package.

mod assemble;
mod batch;
pub mod closing;
mod commit;
mod compare;
mod derivatives;
mod dry_run;
mod events;
mod fingerprint;
mod ingest;
mod job;
mod names;
mod page_text;
mod previous;
mod progress;
mod report;
mod shard;
mod site;
mod source_file;
mod step;
mod store_index;
mod track;

use batch::{Batch, OverwritePolicy};
pub use compare::{Changes, access_in_words};
pub use ingest::{IngestOptions, ingest};
pub use progress::{NoProgress, Progress, Workload};
pub use report::{IngestReport, Status};
pub use shard::Shard;
