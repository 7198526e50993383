//! `recto export`: writes a store's objects as a sheet, as METS or as a static site.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::output::{self, say, say_findings};
use super::{StoreChoice, Verdict, environment, serve};
use crate::export::{self, Export, Folder, Scope, Tally};
use crate::finding::{Code, Finding};
use crate::publish::BaseUrl;
use crate::wording::{count, listed};

/// The arguments of `recto export`. Their doc comments are their help.
#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    store: StoreChoice,
    /// What to write
    #[arg(long, value_name = "FORMAT")]
    to: Format,
    /// The site's public address, for the formats that have URLs
    #[arg(long, env = "RECTO_BASE_URL", value_name = "URL")]
    base_url: Option<BaseUrl>,
    /// The file for a sheet [default: standard output], or the folder for anything else
    #[arg(long, value_name = "PATH")]
    out: Option<PathBuf>,
    /// With csv or mets-lc, include what is not public: closed objects, masters, withheld files and
    /// staff notes
    #[arg(long)]
    all: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// The catalogue, as a sheet that pack reads back
    Csv,
    /// The sheet that PA Digital takes
    PaDigitalCsv,
    /// The files that qualify for Wikimedia Commons, with their URLs and SHA-1
    WikimediaCsv,
    /// METS in the Library of Congress's profiles, with the files
    MetsLc,
    /// METS for the DFG-Viewer
    MetsDfg,
    /// The whole site as files, with IIIF at level 0
    Static,
}

/// Runs the command.
pub fn run(arguments: &Arguments) -> Result<Verdict, Finding> {
    let settings = environment::local_settings()?;
    if arguments.all && !matches!(arguments.to, Format::Csv | Format::MetsLc) {
        let message = "This format is for the public, and has only what is public.";
        return Err(
            Finding::error(Code::SettingsInvalid, "--all", message).with_fix("Leave --all out.")
        );
    }

    let base_url = serve::base_url(arguments.base_url.as_ref(), &settings)?.ok_or_else(no_base_url);
    let scope = if arguments.all { Scope::All } else { Scope::Public };
    let export = Export::new(arguments.store.open(&settings)?, scope)?;

    let out = arguments.out.as_deref();
    let chosen_cache = std::env::var_os("RECTO_CACHE").map(PathBuf::from);
    let cache = environment::cache_folder(chosen_cache.as_ref(), &settings);
    let cache = cache.as_deref();

    let tally = match arguments.to {
        Format::Csv => deliver(export::catalogue(&export)?, out, cache)?,
        Format::PaDigitalCsv => {
            deliver(export::pa_digital(&export, base_url?.urls())?, out, cache)?
        }
        Format::WikimediaCsv => deliver(export::wikimedia(&export, base_url?.urls())?, out, cache)?,
        Format::MetsLc => export::lc(&export, &output_folder(out, "mets-lc")?)?,
        Format::MetsDfg => {
            let base_url = base_url?;
            export::dfg(&export, &output_folder(out, "mets-dfg")?, base_url.urls())?
        }
        Format::Static => {
            let base_url = base_url?;
            export::site(&export, &output_folder(out, "static")?, base_url)?
        }
    };

    say_findings(&tally.findings);
    say(summary(&tally, arguments));
    Ok(Verdict::of(&tally.findings))
}

fn no_base_url() -> Finding {
    Finding::error(
        Code::SettingsInvalid,
        "--base-url",
        "This format has URLs, and needs the site's address.",
    )
    .with_fix("Give it, like --base-url https://digital.example.org.")
}

/// Opens the folder that `--out` names, for an export in the format with this name.
fn output_folder(out: Option<&Path>, format: &'static str) -> Result<Folder, Finding> {
    let Some(root) = out else {
        let error =
            Finding::error(Code::SettingsInvalid, "--out", "This format is a folder of files.");
        return Err(error.with_fix("Name the folder with --out."));
    };

    Folder::new(root, format)
}

/// Returns the closing line, such as "Exported 3 objects to site. Left out: 1 not public."
fn summary(tally: &Tally, arguments: &Arguments) -> String {
    let destination = arguments.out.as_ref().map(|path| format!(" to {}", path.display()));
    let exported =
        format!("Exported {}{}.", count(tally.written, "object"), destination.unwrap_or_default());

    let why_unfit = if arguments.to == Format::WikimediaCsv {
        "not for Commons (`recto check --profile pa-digital` says why)"
    } else {
        "with no page and no recording"
    };
    let left_out = [
        (tally.closed, "not public"),
        (tally.unfit, why_unfit),
        (tally.findings.len(), "that failed"),
    ];
    let left_out = listed(
        left_out
            .iter()
            .filter(|(number, _)| *number > 0)
            .map(|(number, why)| format!("{number} {why}")),
    );

    if left_out.is_empty() { exported } else { format!("{exported} Left out: {left_out}.") }
}

/// Writes a sheet to its file, or to standard output.
fn deliver(
    (bytes, tally): (Vec<u8>, Tally),
    out: Option<&Path>,
    cache: Option<&Path>,
) -> Result<Tally, Finding> {
    if let Some(path) = out {
        output::check_safe_to_overwrite(path, &["csv"])?;
        export::write_sheet(path, &bytes, cache)?;
        return Ok(tally);
    }

    match std::io::stdout().write_all(&bytes) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(export::unwritable("standard output".as_ref(), &error))
        }
        _ => Ok(tally),
    }
}
