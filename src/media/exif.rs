//! Reads the tags that TIFF and EXIF share: how and when an image was captured, its resolution, and
//! which way is up.

use jiff::civil::DateTime;

use super::error::Warnings;
use super::tiff::{Directory, TiffFile, tag};
use crate::object::{ImageFacts, Orientation, Resolution, ResolutionUnit};

/// Adds what an EXIF block says to `facts`. A block that cannot be read only gives a warning.
///
/// The block is a small TIFF without pixels, which may have the signature `Exif\0\0` before it.
pub fn read_block(block: &[u8], facts: &mut ImageFacts, warnings: &Warnings) {
    let block = block.strip_prefix(b"Exif\0\0").unwrap_or(block).to_vec();

    match TiffFile::open(&block).and_then(|file| file.read_directory(file.first_directory)) {
        Ok(directory) => read_tags(&directory, facts, warnings),
        Err(_) => warnings.add("Its EXIF block is broken, and is not used."),
    }
}

/// Adds the orientation, resolution, equipment and capture date in `directory` to `facts`. A
/// resolution that `facts` already has is kept, unless it has no unit.
pub fn read_tags(directory: &Directory<'_>, facts: &mut ImageFacts, warnings: &Warnings) {
    if let Some(value) = directory.number(tag::ORIENTATION) {
        facts.orientation = Orientation::new(value);
        if facts.orientation.is_none() {
            warnings.add(format!(
                "Its orientation is {value}, which means nothing, so it is taken as upright."
            ));
        }
    }

    if facts.resolution.is_none_or(|resolution| resolution.unit == ResolutionUnit::None) {
        facts.resolution = read_resolution(directory).or(facts.resolution);
    }

    facts.scanner_make = directory.text(tag::MAKE);
    facts.scanner_model = directory.text(tag::MODEL);
    if let Some(software) = directory.text(tag::SOFTWARE) {
        facts.software = Some(software);
    }
    facts.captured = read_capture_date(directory, warnings);
}

/// Reads the resolution. The unit is an inch unless it is stated, and a missing vertical resolution
/// equals the horizontal one.
fn read_resolution(directory: &Directory<'_>) -> Option<Resolution> {
    let unit = match directory.number(tag::RESOLUTION_UNIT) {
        None | Some(2) => ResolutionUnit::Inch,
        Some(3) => ResolutionUnit::Centimetre,
        Some(_) => ResolutionUnit::None,
    };

    let x = directory.ratio(tag::X_RESOLUTION)?;
    let y = directory.ratio(tag::Y_RESOLUTION).unwrap_or(x);
    Resolution::new(x, y, unit)
}

/// Returns the best of the date tags that is valid, and warns of better ones that are not.
fn read_capture_date(directory: &Directory<'_>, warnings: &Warnings) -> Option<DateTime> {
    let exif =
        directory.number(tag::EXIF).and_then(|offset| directory.file.read_directory(offset).ok());
    let dates = [
        exif.as_ref().and_then(|exif| exif.text(tag::DATE_TIME_DIGITIZED)),
        exif.as_ref().and_then(|exif| exif.text(tag::DATE_TIME_ORIGINAL)),
        // This is when the file was last saved, so it is the last resort.
        directory.text(tag::DATE_TIME),
    ];

    for text in dates.into_iter().flatten() {
        // Writers that know no date fill the tag with zeros or spaces.
        let is_blank = !text.contains(|character| matches!(character, '1'..='9'));
        if is_blank {
            continue;
        }

        if let Some(date) = parse_date_time(&text) {
            return Some(date);
        }
        warnings.add(format!(
            "Its date, \"{text}\", is not in the form YYYY:MM:DD HH:MM:SS, and is not recorded."
        ));
    }
    None
}

/// Parses a date and time such as `2019:03:27 14:05:59`. The year comes first, any separators will
/// do, and the seconds may be missing.
fn parse_date_time(text: &str) -> Option<DateTime> {
    let mut numbers = text
        .split(|character: char| !character.is_ascii_digit())
        .filter(|digits| !digits.is_empty());

    let year_digits = numbers.next()?;
    let year = year_digits.parse().ok()?;
    if year_digits.len() != 4 || year == 0 {
        return None;
    }

    let month = numbers.next()?.parse().ok()?;
    let day = numbers.next()?.parse().ok()?;
    let hour = numbers.next()?.parse().ok()?;
    let minute = numbers.next()?.parse().ok()?;
    let second = numbers.next().and_then(|digits| digits.parse().ok()).unwrap_or(0);
    DateTime::new(year, month, day, hour, minute, second, 0).ok()
}
