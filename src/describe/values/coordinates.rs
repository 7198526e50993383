//! Points and boxes on earth, as sheets, MARC, DCMI and WKT write them.

use recto_iiif::presentation::Place;

#[derive(Clone, Copy)]
struct Angle {
    degrees: f64,
    /// Where a compass letter or a name says so.
    is_latitude: Option<bool>,
}

/// Nothing for text that is neither.
pub fn parse(text: &str) -> Vec<Place> {
    let text = text.to_uppercase().replace(['−', '–'], "-");
    match place(&text) {
        Some(whole) if text.contains('=') || !text.contains([';', '|']) => vec![whole],
        whole => {
            let each: Option<Vec<Place>> = text.split([';', '|']).map(place).collect();
            each.unwrap_or_else(|| whole.into_iter().collect())
        }
    }
}

fn place(text: &str) -> Option<Place> {
    let angles = if text.contains('=') { named(text) } else { written(text)? };
    // Where nothing says otherwise, people put the latitude first, and programs the longitude.
    let (is_of_program, mut axes) =
        (text.starts_with("PO") || angles.len() > 2, [Vec::new(), Vec::new()]);
    for (index, angle) in angles.iter().enumerate() {
        axes[usize::from(angle.is_latitude.unwrap_or((index % 2 == 0) != is_of_program))]
            .push(angle.degrees);
    }
    let span = |degrees: &[f64], most: f64| {
        let (low, high) =
            (degrees.iter().copied().reduce(f64::min)?, degrees.iter().copied().reduce(f64::max)?);
        (low >= -most && high <= most).then_some((low, high))
    };
    let [longitudes, latitudes] = &axes;
    let ((west, east), (south, north)) = (span(longitudes, 180.0)?, span(latitudes, 90.0)?);
    // A box from the east to the west crosses the antimeridian.
    let crosses =
        longitudes.len() == 2 && longitudes[0] > 0.0 && longitudes[1] < 0.0 && east - west > 180.0;
    let (west, east) = if crosses { (east, west) } else { (west, east) };
    (longitudes.len() == latitudes.len()).then_some(Place { west, south, east, north })
}

/// DCMI's Point and Box.
fn named(text: &str) -> Vec<Angle> {
    let value = |name: &str| {
        let mut pairs = text.split(';').filter_map(|pair| pair.split_once('='));
        let degrees = pairs
            .find(|(key, _)| key.trim().trim_end_matches("LIMIT") == name)?
            .1
            .trim()
            .parse()
            .ok()?;
        Some(Angle { degrees, is_latitude: Some(name.ends_with("TH")) })
    };
    ["WEST", "EAST", "SOUTH", "NORTH"].into_iter().filter_map(value).collect()
}

fn written(text: &str) -> Option<Vec<Angle>> {
    let text = text.trim_start_matches("POINT").trim_start_matches("POLYGON").replace("--", " ");
    let is_compass = |letter: char| "NSEW".contains(letter);
    if text.contains(|letter: char| letter.is_ascii_alphabetic() && !is_compass(letter)) {
        return None;
    }
    let letters: Vec<char> = text.chars().filter(|letter| is_compass(*letter)).collect();
    if letters.is_empty() {
        let numbers =
            text.split([',', ';', ' ', '/', '(', ')', '°']).filter(|number| !number.is_empty());
        return numbers
            .map(|number| Some(Angle { degrees: number.parse().ok()?, is_latitude: None }))
            .collect();
    }
    // Each letter stands before its number, or each after it.
    let pieces =
        text.split(is_compass).filter(|piece| piece.contains(|digit: char| digit.is_ascii_digit()));
    let angle = |(piece, letter): (&str, char)| {
        let degrees = sexagesimal(piece)? * if "SW".contains(letter) { -1.0 } else { 1.0 };
        Some(Angle { degrees, is_latitude: Some("NS".contains(letter)) })
    };
    pieces.zip(letters).map(angle).collect()
}

/// Degrees, and perhaps minutes and seconds. MARC's field 034 runs them together.
fn sexagesimal(text: &str) -> Option<f64> {
    let numbers = text.split(|next: char| !next.is_ascii_digit() && next != '.');
    let mut numbers: Vec<&str> = numbers.filter(|number| !matches!(*number, "" | ".")).collect();
    if let [whole] = numbers[..]
        && whole.find('.').unwrap_or(whole.len()) == 7
    {
        numbers = vec![&whole[..3], &whole[3..5], &whole[5..]];
    }
    let parts = numbers
        .iter()
        .zip([1.0, 60.0, 3600.0])
        .map(|(number, per)| Some(number.parse::<f64>().ok()? / per));
    parts.sum::<Option<f64>>().map(|degrees| (degrees * 1e6).round() / 1e6)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn edges(text: &str) -> Vec<[f64; 4]> {
        parse(text).iter().map(|place| [place.west, place.south, place.east, place.north]).collect()
    }

    #[test]
    fn each_spelling_gives_the_same_place() {
        for point in [
            "40.5, -75.25",
            "40.5 N, 75.25 W",
            "75°15′W 40°30′N",
            "POINT (-75.25 40.5)",
            "east=-75.25; north=40.5; name=Here",
        ] {
            assert_eq!(edges(point), [[-75.25, 40.5, -75.25, 40.5]], "{point}");
        }
        for area in [
            "(W 75°15ʹ--W 74°/N 41°--N 40°30ʹ).",
            "W0751500 W0740000 N0410000 N0403000",
            "-75.25,40.5,-74,41",
        ] {
            assert_eq!(edges(area), [[-75.25, 40.5, -74.0, 41.0]], "{area}");
        }
        assert_eq!(edges("1, 2; 3, 4"), [[2.0, 1.0, 2.0, 1.0], [4.0, 3.0, 4.0, 3.0]]);
        assert_eq!(edges("E 170°--W 170°/N 10°--S 10°"), [[170.0, -10.0, -170.0, 10.0]]);
    }

    #[test]
    fn what_is_no_place_gives_none() {
        for text in ["", "40.5", "95, 10", "1:24,000", "NaN, inf", "near 40, 75", "1, 2, 3"] {
            assert!(edges(text).is_empty(), "{text}");
        }
    }
}
