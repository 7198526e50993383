//! The tags that TIFF and EXIF share: how a picture was captured, and which way is up.

use jiff::civil::DateTime;

use super::fault::Warnings;
use super::tiff::{Directory, Tiff, tag};
use crate::object::{ImageFacts, Orientation, Resolution, ResolutionUnit};

/// Adds what an EXIF block says to `facts`, whose own resolution stands.
pub fn read_block(block: &[u8], facts: &mut ImageFacts, slips: &Warnings) {
    let block = block.strip_prefix(b"Exif\0\0").unwrap_or(block).to_vec();
    match Tiff::open(&block).and_then(|tiff| tiff.directory(tiff.first)) {
        Ok(directory) => read(&directory, facts, slips),
        Err(_) => slips.note("Its EXIF block is broken, and is not used."),
    }
}

pub fn read(directory: &Directory<'_>, facts: &mut ImageFacts, slips: &Warnings) {
    if let Some(value) = directory.number(tag::ORIENTATION) {
        facts.orientation = Orientation::new(value);
        if facts.orientation.is_none() {
            slips.note(format!(
                "Its orientation is {value}, which means nothing, so it is taken as upright."
            ));
        }
    }
    if facts.resolution.is_none_or(|resolution| resolution.unit == ResolutionUnit::None) {
        facts.resolution = resolution(directory).or(facts.resolution);
    }
    facts.scanner_make = directory.text(tag::MAKE);
    facts.scanner_model = directory.text(tag::MODEL);
    facts.software = directory.text(tag::SOFTWARE).or(facts.software.take());
    let exif = directory.number(tag::EXIF).and_then(|offset| directory.tiff.directory(offset).ok());
    let in_exif = |tag| exif.as_ref().and_then(|exif| exif.text(tag));
    // The plain DateTime is when the file was last saved, which is the capture only if nothing says more.
    let dates = [
        in_exif(tag::DATE_TIME_DIGITIZED),
        in_exif(tag::DATE_TIME_ORIGINAL),
        directory.text(tag::DATE_TIME),
    ];
    facts.captured = dates.into_iter().flatten().filter(|text| text.contains(|digit| matches!(digit, '1'..='9'))).find_map(|text| {
        let date = date_time(&text);
        if date.is_none() {
            slips.note(format!("Its date, \"{text}\", is not in the form YYYY:MM:DD HH:MM:SS, and is not recorded."));
        }
        date
    });
}

fn resolution(directory: &Directory<'_>) -> Option<Resolution> {
    let unit = match directory.number(tag::RESOLUTION_UNIT) {
        None | Some(2) => ResolutionUnit::Inch,
        Some(3) => ResolutionUnit::Centimetre,
        Some(_) => ResolutionUnit::None,
    };
    let x = directory.ratio(tag::X_RESOLUTION)?;
    Resolution::new(x, directory.ratio(tag::Y_RESOLUTION).unwrap_or(x), unit)
}

/// Year first, with any separators.
fn date_time(text: &str) -> Option<DateTime> {
    let mut numbers = text
        .split(|character: char| !character.is_ascii_digit())
        .filter(|digits| !digits.is_empty());
    let year =
        numbers.next().filter(|year| year.len() == 4)?.parse().ok().filter(|year| *year > 0)?;
    let mut next = || numbers.next()?.parse().ok();
    DateTime::new(year, next()?, next()?, next()?, next()?, next().unwrap_or(0), 0).ok()
}
