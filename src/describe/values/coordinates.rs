//! Reads points and bounding boxes on the earth, as sheets, MARC, DCMI and Well-Known Text (WKT)
//! write them.

use recto_iiif::presentation::Place;

/// The digits before the decimal point of an angle in MARC's field 034, which runs degrees, minutes
/// and seconds together.
const MARC_ANGLE_DIGITS: usize = "dddmmss".len();

/// One latitude or longitude.
#[derive(Clone, Copy)]
struct Angle {
    /// The angle in degrees, negative to the south and the west.
    degrees: f64,
    /// Whether it is a latitude, if a compass letter or a name says so.
    is_latitude: Option<bool>,
}

/// Returns the points and boxes in `text`, which may have several between semicolons or bars.
/// Returns none if it cannot be read.
pub fn parse(text: &str) -> Vec<Place> {
    let text = text.to_uppercase().replace(['−', '–'], "-");
    let as_one_place = parse_place(&text);

    // In DCMI's notation a semicolon separates the values of one place.
    let may_be_list = text.contains([';', '|']) && !text.contains('=');
    if let Some(place) = as_one_place
        && !may_be_list
    {
        return vec![place];
    }

    let as_list: Option<Vec<Place>> = text.split([';', '|']).map(parse_place).collect();
    as_list.unwrap_or_else(|| as_one_place.into_iter().collect())
}

/// Reads one point, box or polygon in upper case, and returns the box around it.
fn parse_place(text: &str) -> Option<Place> {
    let angles = if text.contains('=') { dcmi_angles(text) } else { listed_angles(text)? };

    // People put the latitude first. Programs, which write WKT and boxes, put the longitude first.
    let is_longitude_first = text.starts_with("PO") || angles.len() > 2;

    let mut longitudes = Vec::new();
    let mut latitudes = Vec::new();
    for (index, angle) in angles.iter().enumerate() {
        let is_first_of_pair = index % 2 == 0;
        if angle.is_latitude.unwrap_or(is_first_of_pair != is_longitude_first) {
            latitudes.push(angle.degrees);
        } else {
            longitudes.push(angle.degrees);
        }
    }
    if longitudes.len() != latitudes.len() {
        return None;
    }

    let (mut west, mut east) = extremes(&longitudes, 180.0)?;
    let (south, north) = extremes(&latitudes, 90.0)?;

    // A box from 170° E to 170° W crosses the antimeridian.
    let runs_east_to_west =
        matches!(longitudes[..], [first, second] if first > 0.0 && second < 0.0);
    if runs_east_to_west && east - west > 180.0 {
        std::mem::swap(&mut west, &mut east);
    }
    Some(Place { west, south, east, north })
}

/// Returns the lowest and the highest of `degrees`, or `None` if there are none or they pass
/// `limit` in either direction.
fn extremes(degrees: &[f64], limit: f64) -> Option<(f64, f64)> {
    let lowest = degrees.iter().copied().reduce(f64::min)?;
    let highest = degrees.iter().copied().reduce(f64::max)?;

    if lowest >= -limit && highest <= limit { Some((lowest, highest)) } else { None }
}

/// Reads the angles of a DCMI Point or Box, such as "EAST=-75.25; NORTH=40.5".
fn dcmi_angles(text: &str) -> Vec<Angle> {
    ["WEST", "EAST", "SOUTH", "NORTH"]
        .into_iter()
        .filter_map(|side| dcmi_angle(text, side))
        .collect()
}

/// Reads the angle for one side, such as "NORTH". A Box calls that "NORTHLIMIT".
fn dcmi_angle(text: &str, side: &str) -> Option<Angle> {
    let mut pairs = text.split(';').filter_map(|pair| pair.split_once('='));
    let (_, value) = pairs.find(|(key, _)| key.trim().trim_end_matches("LIMIT") == side)?;

    let is_latitude = matches!(side, "SOUTH" | "NORTH");
    Some(Angle { degrees: value.trim().parse().ok()?, is_latitude: Some(is_latitude) })
}

/// Reads a row of angles, which are either all plain numbers or all marked with compass letters.
fn listed_angles(text: &str) -> Option<Vec<Angle>> {
    let text = text.trim_start_matches("POINT").trim_start_matches("POLYGON").replace("--", " ");
    if text.contains(|letter: char| letter.is_ascii_alphabetic() && !is_compass_letter(letter)) {
        return None;
    }

    let letters: Vec<char> = text.chars().filter(|letter| is_compass_letter(*letter)).collect();
    if letters.is_empty() {
        return text
            .split([',', ';', ' ', '/', '(', ')', '°'])
            .filter(|number| !number.is_empty())
            .map(|number| Some(Angle { degrees: number.parse().ok()?, is_latitude: None }))
            .collect();
    }

    // Whether the letters stand before their numbers or after them, the two come in the same order.
    text.split(is_compass_letter)
        .filter(|piece| piece.contains(|next: char| next.is_ascii_digit()))
        .zip(letters)
        .map(|(number, letter)| compass_angle(number, letter))
        .collect()
}

fn is_compass_letter(letter: char) -> bool {
    "NSEW".contains(letter)
}

/// Reads the angle that `number` and its compass `letter` make.
fn compass_angle(number: &str, letter: char) -> Option<Angle> {
    let sign = if "SW".contains(letter) { -1.0 } else { 1.0 };
    Some(Angle {
        degrees: decimal_degrees(number)? * sign,
        is_latitude: Some("NS".contains(letter)),
    })
}

/// Converts degrees, perhaps with minutes and seconds, to degrees with six decimal places: "75°15′"
/// gives 75.25.
fn decimal_degrees(text: &str) -> Option<f64> {
    let mut numbers: Vec<&str> = text
        .split(|next: char| !next.is_ascii_digit() && next != '.')
        .filter(|number| !matches!(*number, "" | "."))
        .collect();
    if let [number] = numbers[..]
        && number.find('.').unwrap_or(number.len()) == MARC_ANGLE_DIGITS
    {
        numbers = vec![&number[..3], &number[3..5], &number[5..]];
    }

    let degrees = numbers
        .iter()
        .zip([1.0, 60.0, 3600.0])
        .map(|(number, per_degree)| Some(number.parse::<f64>().ok()? / per_degree))
        .sum::<Option<f64>>()?;
    Some((degrees * 1e6).round() / 1e6)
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
