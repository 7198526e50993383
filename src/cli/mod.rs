//! The commands. Results go to standard output; progress and messages go to standard error.

mod check;
mod export;
mod inspect;
mod manual;
mod outline;
mod pack;
mod progress;
mod readiness;
mod serve;
mod sources;
mod tally;
mod verify;
mod withdraw;

use std::fmt::Display;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::Parser;
use jiff::Timestamp;

use crate::finding::{Code, Finding};
use crate::package::ledger::Clock;
use crate::settings::{self, Settings};
use crate::store::Store;
use crate::wording::nearest;

const STORE_HELP: &str = "The folder of packages, or s3://bucket/prefix [default: packages]";

/// How a command that ran has ended. One that could not run gives a [`Finding`] instead.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Done,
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

#[derive(clap::Args)]
struct StoreChoice {
    #[arg(help = STORE_HELP)]
    #[arg(env = "RECTO_STORE")]
    store: Option<PathBuf>,
}

#[derive(clap::Args)]
struct Jobs {
    /// How many cores to use [default: all]
    #[arg(long, env = "RECTO_JOBS", value_name = "N", value_parser = |text: &str| text.parse::<NonZeroUsize>().map_err(|_| "give a number from 1"))]
    jobs: Option<NonZeroUsize>,
}

pub fn run() -> Result<Verdict, Finding> {
    let command = Command::parse();
    warn_of_misspelt_variables();
    match command {
        Command::Pack(arguments) => pack::run(&arguments),
        Command::Serve(arguments) => serve::run(&arguments),
        Command::Check(arguments) => check::run(&arguments),
        Command::Inspect(arguments) => inspect::run(&arguments),
        Command::Verify(arguments) => verify::run(&arguments),
        Command::Export(arguments) => export::run(&arguments),
        Command::Withdraw(arguments) => withdraw::run(&arguments),
        Command::Completions { shell } => Ok(manual::completions(shell)),
        Command::Manual => Ok(manual::page()),
    }
}

/// Writes a message. A closed pipe is no reason to stop the work.
pub fn say(message: impl Display) {
    let _ = writeln!(io::stderr(), "{message}");
}

/// Writes every error, and the first few of each other kind of finding.
fn say_findings(findings: &[Finding]) {
    const MOST: usize = 10;
    let mut counts = std::collections::BTreeMap::new();
    for finding in findings {
        let seen = counts.entry(finding.code.as_str()).or_insert(0_usize);
        *seen += usize::from(!finding.is_error());
        if finding.is_error() || *seen <= MOST {
            say(finding);
        }
    }
    for (code, seen) in counts.into_iter().filter(|(_, seen)| *seen > MOST) {
        say(format!("... and {} more of the kind [{code}]. --json lists them all.", seen - MOST));
    }
}

/// Writes a result.
fn show(result: impl Display) {
    let _ = writeln!(io::stdout(), "{result}");
}

fn show_json(result: &impl serde::Serialize) {
    show(serde_json::to_string_pretty(result).unwrap_or_default());
}

impl Verdict {
    fn of<'a>(findings: impl IntoIterator<Item = &'a Finding>) -> Self {
        if findings.into_iter().any(Finding::is_error) { Self::BadInput } else { Self::Done }
    }
}

/// The settings of the folder that the command is run in.
fn local_settings() -> Result<Settings, Finding> {
    Settings::above(Path::new("."))?.within(Path::new(""))
}

fn store(chosen: Option<&PathBuf>, settings: &Settings) -> Result<Store, Finding> {
    Store::new(chosen.or(settings.store.as_ref()).map_or(Path::new("packages"), PathBuf::as_path))
}

/// Refuses to write over a file of another kind, such as a master named by a slip.
fn spare(path: &Path, extensions: &[&str]) -> Result<(), Finding> {
    let is_other =
        |own: &std::ffi::OsStr| !extensions.iter().any(|end| own.eq_ignore_ascii_case(end));
    if path.is_file() && path.extension().is_some_and(is_other) {
        let finding = Finding::error(
            Code::Unwritable,
            path,
            "A file of another kind has this name, and would be lost.",
        );
        return Err(finding.with_fix(format!("Give a name that ends in .{}.", extensions[0])));
    }
    Ok(())
}

impl StoreChoice {
    /// It must be there.
    fn open(&self, settings: &Settings) -> Result<Store, Finding> {
        let store = store(self.store.as_ref(), settings)?;
        if store.is_remote() || store.root().is_dir() {
            return Ok(store);
        }
        Err(Finding::error(Code::StoreUnusable, store.root(), "There is no such store.")
            .with_fix("Make one with `recto pack FOLDER`, or name the one that you have."))
    }
}

impl Jobs {
    fn apply(&self, stated: impl FnOnce() -> Option<NonZeroUsize>) {
        if let Some(jobs) = self.jobs.or_else(stated) {
            // It fails only where the pool exists already, and nothing has used it yet.
            _ = rayon::ThreadPoolBuilder::new().num_threads(jobs.get().min(1024)).build_global();
        }
    }
}

/// `SOURCE_DATE_EPOCH` stops it, for packages that are the same byte for byte.
fn clock() -> Result<Clock, Finding> {
    const VARIABLE: &str = "SOURCE_DATE_EPOCH";
    let stated = std::env::var(VARIABLE).ok().filter(|text| !text.is_empty());
    let time = |text: String| {
        let time = text
            .trim()
            .parse()
            .ok()
            .filter(|seconds| *seconds >= 0)
            .and_then(|seconds| Timestamp::from_second(seconds).ok());
        time.ok_or_else(|| {
            Finding::error(Code::SettingsInvalid, VARIABLE, "The variable holds no time.")
                .with_fix("Set it to the seconds since 1970, or unset it.")
        })
    };
    stated.map(time).transpose().map(Clock)
}

/// Where each system keeps what programs can make again, unless the settings name a folder.
fn cache(chosen: Option<&PathBuf>, settings: &Settings) -> Option<PathBuf> {
    let stated = std::env::var_os(if cfg!(windows) { "LOCALAPPDATA" } else { "XDG_CACHE_HOME" })
        .map(PathBuf::from);
    let at_home = || {
        Some(std::env::home_dir()?.join(if cfg!(target_os = "macos") {
            "Library/Caches"
        } else {
            ".cache"
        }))
    };
    let usual =
        || Some(stated.filter(|folder| folder.is_absolute()).or_else(at_home)?.join("recto"));
    chosen.or(settings.cache.as_ref()).cloned().or_else(usual)
}

fn warn_of_misspelt_variables() {
    let known = |name: &str| settings::VARIABLES.contains(&name);
    for name in std::env::vars_os()
        .filter_map(|(name, _)| Some(name.to_str()?.strip_prefix("RECTO_")?.to_owned()))
    {
        if let Some(meant) = nearest(&name, settings::VARIABLES).filter(|_| !known(&name)) {
            say(Finding::warning(
                Code::SettingsInvalid,
                &format!("RECTO_{name}"),
                "Recto has no such variable.",
            )
            .with_fix(format!("Did you mean RECTO_{meant}?")));
        }
    }
}
