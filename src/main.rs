//! Recto packs folders of scans as METS/MODS objects, and serves them over IIIF.
//! `docs/architecture.md` has the map of the modules.

mod access;
mod catalog;
mod cli;
mod describe;
mod export;
mod finding;
mod media;
mod mets;
mod object;
mod pack;
mod package;
mod panics;
mod plan;
mod publish;
mod read_at;
mod report;
mod search;
mod server;
mod settings;
mod source;
mod store;
mod text;
mod threads;
mod xml;

use std::process::ExitCode;

/// A large sheet makes millions of small elements, and this allocates them in far less time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Makes a property test try the same cases on every run.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1696);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}

fn main() -> ExitCode {
    match cli::run() {
        Ok(cli::Verdict::Done) => ExitCode::SUCCESS,
        Ok(cli::Verdict::BadInput) => ExitCode::from(1),
        Err(reason) => {
            cli::say(reason);
            ExitCode::from(2)
        }
    }
}
