//! The commands. Results go to standard output; progress and messages go to standard error.

mod check;
mod inspect;
mod outline;
mod pack;
mod progress;
mod serve;
mod sources;

use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Parser;

use crate::finding::{Finding, nearest};
use crate::settings::{self, Settings};
use crate::store::Store;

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
    /// Show what Recto reads in a master, a sheet or a record
    Inspect(inspect::Arguments),
}

pub fn run() -> Result<Verdict, Finding> {
    let command = Command::parse();
    warn_of_misspelt_variables();
    match command {
        Command::Pack(arguments) => pack::run(&arguments),
        Command::Serve(arguments) => serve::run(&arguments),
        Command::Check(arguments) => check::run(&arguments),
        Command::Inspect(arguments) => inspect::run(&arguments),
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
        let seen = counts.entry(finding.code).or_insert(0_usize);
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

fn store(chosen: Option<&PathBuf>) -> Result<Store, Finding> {
    let root = chosen.map_or(Path::new("packages"), PathBuf::as_path);
    if root.to_string_lossy().contains("://") {
        return Err(Finding::error("store-unusable", root, "A store must be a folder.")
            .fix("Name a folder on a disk or a network drive."));
    }
    Ok(Store::new(root))
}

fn warn_of_misspelt_variables() {
    let known = |name: &str| settings::VARIABLES.contains(&name);
    for name in std::env::vars_os()
        .filter_map(|(name, _)| Some(name.to_str()?.strip_prefix("RECTO_")?.to_owned()))
    {
        if let Some(meant) = nearest(&name, settings::VARIABLES).filter(|_| !known(&name)) {
            say(Finding::warning(
                "settings-invalid",
                &format!("RECTO_{name}"),
                "Recto has no such variable.",
            )
            .fix(format!("Did you mean RECTO_{meant}?")));
        }
    }
}
