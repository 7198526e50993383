//! Recto packs folders of scans as METS/MODS objects, and serves them over IIIF.
//! `docs/architecture.md` has the map of the modules.

mod catalog;
mod cli;
mod describe;
mod finding;
mod media;
mod mets;
mod object;
mod pack;
mod package;
mod publish;
mod read_at;
mod server;
mod settings;
mod store;
mod text;
mod xml;

use std::process::ExitCode;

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
