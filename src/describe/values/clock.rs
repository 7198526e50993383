//! Reads times in a recording, as people and spreadsheets write them.

use crate::object::Time;

/// The seconds in a minute.
const MINUTE: f64 = 60.0;
/// The seconds in an hour.
const HOUR: f64 = 3600.0;

/// Reads a time such as `1:02:03.5`, `62:03`, `3723`, `1h 2m 3s`, `5 min., 10 sec.` or `5'10"`.
///
/// In a timecode such as `00:05:10:12` the fourth field counts frames, so it is read only if
/// `frame_rate` is given.
pub fn parse(text: &str, frame_rate: Option<f64>) -> Option<Time> {
    let text = text.trim().to_lowercase().replace('：', ":");

    if let Some(clock) = text.strip_suffix("am")
        && clock.contains(':')
    {
        return parse_time_of_day(clock);
    }
    if text.matches([':', ';']).count() == 3 {
        return parse_timecode(&text, frame_rate?.round());
    }

    // An ISO 8601 duration, such as "PT5M10S", is a time with units after its prefix.
    Time::parse(&text).or_else(|| parse_with_units(text.trim_start_matches("pt")))
}

/// Reads a time that a spreadsheet has shown as a time of day: it shows 0:03:45 as "12:03:45 AM".
/// `clock` is the text before the "AM".
fn parse_time_of_day(clock: &str) -> Option<Time> {
    if clock.matches(':').count() != 2 {
        return None;
    }

    let time = Time::parse(clock.trim())?;
    if clock.starts_with("12:") {
        return Some(time - Time::from_millis(12 * 3_600_000));
    }
    Some(time)
}

/// Reads hours, minutes, seconds and frames, such as `00:05:10:12` or `00:05:10;12`.
fn parse_timecode(text: &str, frame_rate: f64) -> Option<Time> {
    let (clock, frames) = text.rsplit_once([':', ';'])?;
    let frames = f64::from(frames.parse::<u8>().ok()?);

    if frames < frame_rate {
        Some(Time::parse(clock)? + Time::from_seconds(frames / frame_rate))
    } else {
        None
    }
}

/// Reads numbers that are each followed by a unit, such as `1h 2m 3s`. The units must go from large
/// to small.
fn parse_with_units(mut text: &str) -> Option<Time> {
    if text.is_empty() {
        return None;
    }

    let mut seconds = 0.0;
    let mut previous_unit = f64::MAX;
    while !text.is_empty() {
        let (number, rest) = split_before(text, |next| !next.is_ascii_digit() && next != '.');
        let (word, rest) = split_before(rest, |next| next.is_ascii_digit());

        let unit = match word.trim_matches([' ', '.', ',']) {
            "h" | "hr" | "hrs" | "hour" | "hours" => HOUR,
            "m" | "min" | "mins" | "minute" | "minutes" | "'" | "’" | "′" => MINUTE,
            "s" | "sec" | "secs" | "second" | "seconds" | "\"" | "''" | "”" | "″" => 1.0,
            // A last number with no unit, as in 5'10, has the next smaller one.
            "" if rest.is_empty() && (MINUTE..=HOUR).contains(&previous_unit) => {
                previous_unit / 60.0
            }
            _ => return None,
        };
        if unit >= previous_unit {
            return None;
        }

        seconds += number.parse::<f64>().ok()? * unit;
        previous_unit = unit;
        text = rest;
    }

    Some(Time::from_seconds(seconds))
}

/// Splits `text` before the first character that passes `is_end`, or else at its end.
fn split_before(text: &str, is_end: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(is_end).unwrap_or(text.len()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_usual_spelling_gives_the_same_time() {
        for text in [
            "5:10",
            "0:05:10.000",
            "310",
            "310,0",
            "5m10s",
            "5 min., 10 sec.",
            "5’10”",
            "5'10",
            "PT5M10S",
            "12:05:10 AM",
            "00:05:10:00",
        ] {
            assert_eq!(parse(text, Some(25.0)), Some(Time::from_millis(310_000)), "{text}");
        }
        assert_eq!(parse("00:00:01:05", Some(25.0)), Some(Time::from_millis(1200)));
        for text in ["", "soon", "5:70", "1r", "5.10.3", "10s 5m", "00:05:10:00", "5:10 AM"] {
            assert_eq!(parse(text, None), None, "{text}");
        }
    }
}
