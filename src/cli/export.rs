//! `recto export`.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::{StoreChoice, Verdict, say, serve};
use crate::export::{self, Export, Folder, Tally};
use crate::finding::{Code, Finding};
use crate::publish::BaseUrl;
use crate::wording::count;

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

pub fn run(arguments: &Arguments) -> Result<Verdict, Finding> {
    let (settings, out) = (super::local_settings()?, arguments.out.as_deref());
    let wrong = |flag: &str, message: &str, fix: &str| {
        Finding::error(Code::SettingsInvalid, flag, message).with_fix(fix)
    };
    if arguments.all && !matches!(arguments.to, Format::Csv | Format::MetsLc) {
        return Err(wrong(
            "--all",
            "This format is for the public, and has only what is public.",
            "Leave --all out.",
        ));
    }
    let base = serve::base_url(arguments.base_url.as_ref(), &settings)?;
    let base = || {
        base.clone().ok_or_else(|| {
            wrong(
                "--base-url",
                "This format has URLs, and needs the site's address.",
                "Give it, like --base-url https://digital.example.org.",
            )
        })
    };
    let folder = |format| {
        let root = out.ok_or_else(|| {
            wrong("--out", "This format is a folder of files.", "Name the folder with --out.")
        })?;
        Folder::new(root, format)
    };
    let export = Export::new(arguments.store.open(&settings)?, arguments.all)?;
    let cache =
        super::cache(std::env::var_os("RECTO_CACHE").map(PathBuf::from).as_ref(), &settings);
    let deliver = |sheet, out| deliver(sheet, out, cache.as_deref());
    let tally = match arguments.to {
        Format::Csv => deliver(export::catalogue(&export)?, out)?,
        Format::PaDigitalCsv => deliver(export::pa_digital(&export, base()?.urls())?, out)?,
        Format::WikimediaCsv => deliver(export::wikimedia(&export, base()?.urls())?, out)?,
        Format::MetsLc => export::lc(&export, &folder("mets-lc")?)?,
        Format::MetsDfg => {
            base().and_then(|base| export::dfg(&export, &folder("mets-dfg")?, base.urls()))?
        }
        Format::Static => {
            base().and_then(|base| export::site(&export, &folder("static")?, base))?
        }
    };
    super::say_findings(&tally.findings);
    let unfit = if arguments.to == Format::WikimediaCsv {
        "not for Commons (`recto check --profile pa-digital` says why)"
    } else {
        "with no page and no recording"
    };
    let left =
        [(tally.closed, "not public"), (tally.unfit, unfit), (tally.findings.len(), "that failed")];
    let left: Vec<String> = left
        .iter()
        .filter(|(number, _)| *number > 0)
        .map(|(number, why)| format!("{number} {why}"))
        .collect();
    let place = out.map(|path| format!(" to {}", path.display())).unwrap_or_default();
    say(format!(
        "Exported {}{place}.{}",
        count(tally.written, "object"),
        if left.is_empty() { String::new() } else { format!(" Left out: {}.", left.join(", ")) }
    ));
    Ok(Verdict::of(&tally.findings))
}

/// Writes a sheet to its file, or to standard output.
fn deliver(
    (bytes, tally): (Vec<u8>, Tally),
    out: Option<&Path>,
    cache: Option<&Path>,
) -> Result<Tally, Finding> {
    if let Some(path) = out {
        super::spare(path, &["csv"])?;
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
