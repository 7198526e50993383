//! The command line. It parses arguments, calls the library, and prints.

mod check;
mod environment;
mod export;
mod inspect;
mod manual;
mod outline;
mod output;
mod pack;
mod panic_hook;
mod progress;
mod serve;
mod sources;
mod tally;
mod verify;
mod withdraw;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::Parser;
pub use output::say;

use crate::finding::{Code, Finding};
use crate::plan::{MAX_JOBS, RunError};
use crate::settings::Settings;
use crate::store::Store;

const STORE_HELP: &str = "The folder of packages, or s3://bucket/prefix [default: packages]";

/// How a command that ran has ended. One that could not run gives a [`Finding`] instead.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    /// It is done, perhaps with warnings.
    Done,
    /// Something in the input is wrong.
    BadInput,
}

/// Packs folders of scans as METS/MODS digital objects, and serves them over IIIF.
#[derive(Parser)]
#[command(name = "recto", version, after_help = "To begin:  recto pack FOLDER --serve")]
enum Command {
    /// Write each object in the sources as a package
    Pack(pack::Arguments),
    /// Publish a store's packages as web pages and over IIIF
    Serve(serve::Arguments),
    /// Say what to mend in sources or in a store, and write nothing
    Check(check::Arguments),
    /// Show what Recto reads in a master, a sheet, a record or METS
    Inspect(inspect::Arguments),
    /// Check every file of a store's packages against its checksums
    Verify(verify::Arguments),
    /// Write a store's objects as a sheet, as METS or as a static site
    Export(export::Arguments),
    /// Take an object off the site at once. Its package stays
    Withdraw(withdraw::Arguments),
    /// Write a script that completes Recto's commands in a shell
    Completions { shell: clap_complete::Shell },
    /// Write the man page
    #[command(hide = true)]
    Manual,
}

/// The argument of the commands that work on an existing store.
#[derive(clap::Args)]
struct StoreChoice {
    #[arg(help = STORE_HELP)]
    #[arg(env = "RECTO_STORE")]
    store: Option<PathBuf>,
}

/// The argument of the commands that use every core unless they are told otherwise.
#[derive(clap::Args)]
struct Jobs {
    /// How many cores to use [default: all]
    #[arg(long, env = "RECTO_JOBS", value_name = "N", value_parser = parse_jobs)]
    jobs: Option<NonZeroUsize>,
}

/// Runs the command that the program's arguments name.
pub fn run() -> Result<Verdict, Finding> {
    let command = Command::parse();
    environment::warn_of_misspelt_variables();

    panic_hook::report_only_fatal_panics(|| match command {
        Command::Pack(arguments) => pack::run(&arguments),
        Command::Serve(arguments) => serve::run(&arguments),
        Command::Check(arguments) => check::run(&arguments),
        Command::Inspect(arguments) => inspect::run(&arguments),
        Command::Verify(arguments) => verify::run(&arguments),
        Command::Export(arguments) => export::run(&arguments),
        Command::Withdraw(arguments) => withdraw::run(&arguments),
        Command::Completions { shell } => Ok(manual::completions(shell)),
        Command::Manual => Ok(manual::page()),
    })
}

impl Verdict {
    /// Returns `BadInput` if any finding is an error.
    fn of<'a>(findings: impl IntoIterator<Item = &'a Finding>) -> Self {
        if findings.into_iter().any(Finding::is_error) { Self::BadInput } else { Self::Done }
    }
}

impl StoreChoice {
    /// Opens the store, which must exist.
    fn open(&self, settings: &Settings) -> Result<Store, Finding> {
        let store = choose_store(self.store.as_ref(), settings)?;
        if store.is_remote() || store.root().is_dir() {
            return Ok(store);
        }

        Err(Finding::error(Code::StoreUnusable, store.root(), "There is no such store.")
            .with_fix("Make one with `recto pack FOLDER`, or name the one that you have."))
    }
}

impl Jobs {
    /// Returns the number of cores that the flag or else the settings ask for, and holds the whole
    /// process to it.
    fn apply(&self, settings: &Settings) -> Option<NonZeroUsize> {
        let jobs = self.jobs.or(settings.jobs)?;

        // This fails only if the pool exists already, and nothing has used it yet.
        _ = rayon::ThreadPoolBuilder::new().num_threads(jobs.get().min(MAX_JOBS)).build_global();
        Some(jobs)
    }
}

/// Returns the store that the command line names, or else the settings, or else `packages`.
fn choose_store(chosen: Option<&PathBuf>, settings: &Settings) -> Result<Store, Finding> {
    Store::new(chosen.or(settings.store.as_ref()).map_or(Path::new("packages"), PathBuf::as_path))
}

fn parse_jobs(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().map_err(|_| "give a number from 1")
}

/// Returns the reason why a check or an ingest could not run.
fn failure(error: RunError) -> Finding {
    match error {
        RunError::Failed(finding) => finding,
        // Ctrl-C ends the process, which staging makes safe.
        RunError::Cancelled(_) => unreachable!("no command requests a cancel"),
    }
}
