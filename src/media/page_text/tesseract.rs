//! Has Tesseract read a page, where it is installed.

use std::io::Write;
use std::process::{Command, Stdio};

use super::{PageText, hocr};
use crate::finding::{Code, Finding};
use crate::media::pyramid::Pyramid;
use crate::media::render::grey_level;
use crate::read_at::ReadAt;

/// A larger page is read from a smaller level.
const MAX_PIXELS: u64 = 80_000_000;
const MAX_SIDE: u32 = 32_000;

/// Checks `languages`, such as `eng+fra`. The warning is for a machine without Tesseract.
pub fn check(languages: &str) -> Result<Option<Finding>, Finding> {
    let Ok(listed) = command().arg("--list-langs").output() else {
        let finding = Finding::warning(
            Code::OcrMissing,
            "--ocr",
            "Tesseract is not installed, so no page is read.",
        );
        return Ok(Some(finding.with_fix(
            "Install Tesseract (tesseract-ocr.github.io) with that language, and pack again.",
        )));
    };
    let listed = String::from_utf8_lossy(&listed.stdout);
    let known: Vec<&str> =
        listed.lines().skip(1).map(str::trim).filter(|name| *name != "osd").collect();
    match languages.split('+').find(|language| !known.contains(language)) {
        None => Ok(None),
        Some(unknown) => Err(Finding::error(
            Code::OcrMissing,
            "--ocr",
            format!("Tesseract has no language \"{unknown}\"."),
        )
        .with_fix(format!(
            "Install its data, or name one or more of these, with + between them: {}.",
            known.join(", ")
        ))),
    }
}

/// Reads the service copy, which is upright and of one kind whatever the master is. The error
/// says why it failed.
pub fn read(pyramid: impl ReadAt, languages: &str, dpi: Option<f64>) -> Result<PageText, String> {
    let pyramid = Pyramid::open(pyramid).map_err(|fault| fault.to_string())?;
    let sizes = pyramid.levels.iter().map(|level| level.size);
    let index = sizes
        .take_while(|size| size.area() > MAX_PIXELS || size.width.max(size.height) > MAX_SIDE)
        .count();
    let picture =
        grey_level(&pyramid, &pyramid.levels[index]).map_err(|fault| fault.to_string())?;
    let mut command = command();
    command.args(["stdin", "stdout", "-l", languages, "-c", "tessedit_create_hocr=1"]);
    // Without a resolution that a scan could have, it estimates one.
    let dpi = dpi.map(|dpi| dpi as u32 >> index).filter(|dpi| (100..=1200).contains(dpi));
    command.args(dpi.iter().flat_map(|dpi| ["--dpi".to_owned(), dpi.to_string()]));
    let run = || {
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        // It reads all of its input before it writes. If it stops early, its own message says why.
        _ = child.stdin.take().map(|mut input| {
            write!(input, "P5\n{} {}\n255\n", picture.size.width, picture.size.height)?;
            input.write_all(&picture.pixels)
        });
        child.wait_with_output()
    };
    let output = { run }().map_err(|error: std::io::Error| error.to_string())?;
    let page = hocr::read(&String::from_utf8_lossy(&output.stdout)).pop();
    page.filter(|_| output.status.success()).ok_or_else(|| {
        let said = String::from_utf8_lossy(&output.stderr);
        said.lines().last().map_or_else(|| output.status.to_string(), str::to_owned)
    })
}

/// Pages are read side by side, and its own threads would only be in each other's way.
fn command() -> Command {
    let mut command = Command::new("tesseract");
    command.env("OMP_THREAD_LIMIT", "1");
    command
}
