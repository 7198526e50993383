//! Times in a recording, as people and spreadsheets write them.

use crate::object::Time;

/// Reads `1:02:03.5`, `62:03`, `3723`, `1h 2m 3s`, `5 min., 10 sec.`, `5'10"` and the like. A
/// fourth field counts frames, and needs their rate.
pub fn parse(text: &str, frame_rate: Option<f64>) -> Option<Time> {
    let text = text.trim().to_lowercase().replace('：', ":");
    // A spreadsheet shows 0:03:45 as a time of day.
    if let Some(clock) = text.strip_suffix("am").filter(|clock| clock.contains(':')) {
        let time = Time::parse(clock.trim()).filter(|_| clock.matches(':').count() == 2)?;
        return Some(if clock.starts_with("12:") {
            time - Time::from_millis(12 * 3_600_000)
        } else {
            time
        });
    }
    if text.matches([':', ';']).count() == 3 {
        let ((clock, frames), rate) = (text.rsplit_once([':', ';'])?, frame_rate?.round());
        let frames = frames.parse::<u8>().ok().map(f64::from).filter(|frames| *frames < rate)?;
        return Some(Time::parse(clock)? + Time::from_seconds(frames / rate));
    }
    Time::parse(&text).or_else(|| with_units(text.trim_start_matches("pt")))
}

fn with_units(mut text: &str) -> Option<Time> {
    let (mut seconds, mut last) = (0.0, f64::MAX);
    while !text.is_empty() {
        let (number, rest) = text.split_at(
            text.find(|next: char| !next.is_ascii_digit() && next != '.').unwrap_or(text.len()),
        );
        let (word, rest) =
            rest.split_at(rest.find(|next: char| next.is_ascii_digit()).unwrap_or(rest.len()));
        let unit = match word.trim_matches([' ', '.', ',']) {
            "h" | "hr" | "hrs" | "hour" | "hours" => 3600.0,
            "m" | "min" | "mins" | "minute" | "minutes" | "'" | "’" | "′" => 60.0,
            "s" | "sec" | "secs" | "second" | "seconds" | "\"" | "''" | "”" | "″" => 1.0,
            "" if rest.is_empty() && (60.0..=3600.0).contains(&last) => last / 60.0,
            _ => return None,
        };
        seconds += number.parse::<f64>().ok().filter(|_| unit < last)? * unit;
        (last, text) = (unit, rest);
    }
    (last < f64::MAX).then(|| Time::from_seconds(seconds))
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
