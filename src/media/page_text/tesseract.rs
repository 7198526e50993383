//! Has Tesseract read the text of a page, where it is installed.

use std::process::Command;

use super::{PageText, hocr};
use crate::cancel::Cancel;
use crate::finding::{Code, Finding};
use crate::media::program;
use crate::media::pyramid::Pyramid;
use crate::media::render::grey_level;
use crate::read_at::ReadAt;

/// The most pixels that Tesseract is given. A larger page is read from a smaller level of its
/// pyramid.
const MAX_PIXELS: u64 = 80_000_000;
/// The longest side that Tesseract is given.
const MAX_SIDE: u32 = 32_000;

/// Checks that Tesseract has the `languages`, such as `eng+fra`.
///
/// A missing language is an error. On a machine with no Tesseract at all, it returns a warning.
pub fn check(languages: &str, cancel: &Cancel) -> Result<Option<Finding>, Finding> {
    let Ok(output) = program::run(command().arg("--list-langs"), &[], cancel) else {
        let message = "Tesseract is not installed, so no page is read.";
        let fix = "Install Tesseract (tesseract-ocr.github.io) with that language, and pack again.";

        return Ok(Some(Finding::warning(Code::OcrMissing, "--ocr", message).with_fix(fix)));
    };

    // The first line is a heading, and "osd" is the data for telling a page's orientation.
    let listing = String::from_utf8_lossy(&output.stdout);
    let installed: Vec<&str> =
        listing.lines().skip(1).map(str::trim).filter(|name| *name != "osd").collect();
    let Some(missing) = languages.split('+').find(|language| !installed.contains(language)) else {
        return Ok(None);
    };

    let message = format!("Tesseract has no language \"{missing}\".");
    Err(Finding::error(Code::OcrMissing, "--ocr", message).with_fix(format!(
        "Install its data, or name one or more of these, with + between them: {}.",
        installed.join(", ")
    )))
}

/// Reads the text of a page. The error says why it failed.
///
/// It reads the pyramid, which is upright and in one format whatever the master is.
pub fn read(
    pyramid: impl ReadAt,
    languages: &str,
    dpi: Option<f64>,
    cancel: &Cancel,
) -> Result<PageText, String> {
    let pyramid = Pyramid::open(pyramid).map_err(|fault| fault.to_string())?;
    let sizes = pyramid.levels.iter().map(|level| level.size);
    let level = sizes
        .take_while(|size| size.area() > MAX_PIXELS || size.width.max(size.height) > MAX_SIDE)
        .count();
    let image = grey_level(&pyramid, &pyramid.levels[level]).map_err(|fault| fault.to_string())?;

    let mut command = command();
    command.args(["stdin", "stdout", "-l", languages, "-c", "tessedit_create_hocr=1"]);

    // Unless it is given a resolution that a scan could have, Tesseract estimates one.
    if let Some(dpi @ 100..=1200) = dpi.map(|dpi| dpi as u32 >> level) {
        command.args(["--dpi", &dpi.to_string()]);
    }

    let pgm_header = format!("P5\n{} {}\n255\n", image.size.width, image.size.height);
    let output = program::run(&mut command, &[pgm_header.as_bytes(), &image.pixels], cancel)
        .map_err(|error| error.to_string())?;

    if output.status.success()
        && let Some(page) = hocr::read(&String::from_utf8_lossy(&output.stdout)).pop()
    {
        return Ok(page);
    }

    let errors = String::from_utf8_lossy(&output.stderr);
    Err(errors.lines().last().map_or_else(|| output.status.to_string(), str::to_owned))
}

/// Starts a command for Tesseract on one thread. Pages are read side by side, so more threads would
/// only be in each other's way.
fn command() -> Command {
    let mut command = Command::new("tesseract");
    command.env("OMP_THREAD_LIMIT", "1");
    command
}
