//! Recto packs folders of scans and recordings as METS/MODS objects, and serves them over IIIF.
//!
//! **This library is internal.** It exists so that the commands and the tests share one
//! implementation, and any release may change it. The public Rust API is the crate `recto-iiif`.
//!
//! The ways in are [`check()`] and [`ingest()`]. Both report their [`Progress`], and can be stopped
//! with a [`Cancel`]. `docs/architecture.md` has the map of the modules, and a glossary.

#![doc(hidden)]
#![allow(
    clippy::must_use_candidate,
    clippy::return_self_not_must_use,
    reason = "these lints are for public libraries"
)]

mod access;
mod cancel;
mod catalog;
mod check;
pub mod cli;
mod describe;
mod export;
mod finding;
mod litter;
mod media;
mod mets;
mod object;
mod pack;
mod package;
mod panics;
mod plan;
mod publish;
mod read_at;
mod search;
mod server;
mod settings;
mod source;
mod store;
mod text;
mod threads;
mod wording;
mod xml;

pub use cancel::{Cancel, Cancelled};
pub use check::{CheckOptions, CheckReport, HubOptions, check};
pub use finding::{Code, Finding, Severity};
pub use pack::{IngestOptions, IngestReport, NoProgress, Progress, Status, Workload, ingest};
pub use plan::{Plan, RunError, Sources};
pub use store::Store;

/// Returns the settings with which a property test tries the same cases on every run.
///
/// For fuzzing, `FUZZ_SEED` chooses other cases, and `FUZZ_FACTOR` multiplies their number.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let variable =
        |name| std::env::var(name).ok().map(|text| text.parse::<u32>().expect("a number"));

    proptest::test_runner::Config {
        cases: cases * variable("FUZZ_FACTOR").unwrap_or(1),
        rng_seed: proptest::test_runner::RngSeed::Fixed(
            variable("FUZZ_SEED").unwrap_or(1696).into(),
        ),
        failure_persistence: None,
        ..Default::default()
    }
}
