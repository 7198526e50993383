//! Moments and stretches of recordings.

use std::fmt;

use super::TrackIdx;

/// A moment in a recording, or a length, in milliseconds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(u64);

/// A stretch of one of an object's tracks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The track that it lies in.
    pub track: TrackIdx,
    /// When it starts, from the start of the track.
    pub start: Time,
    /// When it ends, from the start of the track.
    pub end: Time,
}

impl Time {
    /// The start of a recording, or no time at all.
    pub const ZERO: Self = Self(0);
    /// One second.
    pub const SECOND: Self = Self(1000);

    /// Makes a time from milliseconds.
    pub const fn from_millis(millis: u64) -> Self {
        Self(millis)
    }

    /// Makes a time from seconds, to the nearest millisecond.
    pub fn from_seconds(seconds: f64) -> Self {
        Self((seconds * 1000.0).round() as u64)
    }

    /// Returns the time that `count` samples or ticks take, at `rate` a second.
    pub fn of(count: u64, rate: u32) -> Self {
        Self::from_seconds(count as f64 / f64::from(rate.max(1)))
    }

    /// Reads `H:MM:SS`, `M:SS` or seconds, each with any fraction after a point or a comma.
    pub fn parse(text: &str) -> Option<Self> {
        let (whole, fraction) = text.split_once(['.', ',']).unwrap_or((text, "0"));
        if !is_digits(fraction) || !whole.split(':').all(is_digits) {
            return None;
        }

        let mut seconds = 0;
        for (index, field) in whole.split(':').enumerate() {
            let number: u32 = field.parse().ok()?;
            if index > 2 || (index > 0 && number >= 60) {
                return None;
            }
            seconds = seconds * 60 + u64::from(number);
        }

        let fraction = format!("0.{fraction}").parse().ok()?;
        Some(Self(seconds * 1000) + Self::from_seconds(fraction))
    }

    /// Returns the time in milliseconds.
    pub fn millis(self) -> u64 {
        self.0
    }

    /// Rounds down to a whole second, as a clock does.
    pub fn floor(self) -> Self {
        Self(self.0 / 1000 * 1000)
    }

    /// Returns the time in seconds.
    pub fn seconds(self) -> f64 {
        self.0 as f64 / 1000.0
    }

    /// Writes the time as `HH:MM:SS.mmm`, as METS and `WebVTT` have it.
    pub fn exact(self) -> String {
        let seconds = self.0 / 1000;
        let hours = seconds / 3600;
        let minutes = seconds / 60 % 60;

        format!("{hours:02}:{minutes:02}:{:02}.{:03}", seconds % 60, self.0 % 1000)
    }
}

/// Writes the time as a player shows it, to the second: `3:07` or `1:03:07`.
impl fmt::Display for Time {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.saturating_add(500) / 1000 {
            seconds @ ..3600 => write!(formatter, "{}:{:02}", seconds / 60, seconds % 60),
            all => write!(formatter, "{}:{:02}:{:02}", all / 3600, all / 60 % 60, all % 60),
        }
    }
}

impl std::ops::Add for Time {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

/// Subtraction stops at zero, since no time is negative.
impl std::ops::Sub for Time {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }
}

impl std::iter::Sum for Time {
    fn sum<I: Iterator<Item = Self>>(times: I) -> Self {
        times.fold(Self::ZERO, |sum, time| sum + time)
    }
}

impl Span {
    /// Returns how long the span lasts.
    pub fn length(self) -> Time {
        self.end - self.start
    }

    /// Merges spans into one for each track, from the first start in it to the last end.
    ///
    /// So a work includes the pauses between its movements.
    pub fn covering(spans: impl IntoIterator<Item = Self>) -> Vec<Self> {
        let mut spans: Vec<Self> = spans.into_iter().collect();
        spans.sort_unstable();

        let mut merged: Vec<Self> = Vec::new();
        for span in spans {
            match merged.last_mut() {
                Some(last) if last.track == span.track => last.end = last.end.max(span.end),
                _ => merged.push(span),
            }
        }

        merged
    }
}

/// Whether a text is one or more digits, with no sign.
fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_reads_back_and_a_non_time_is_refused() {
        for (text, millis) in [("75", 75_000), ("75:03,5", 4_503_500), ("1:02:03.004", 3_723_004)] {
            assert_eq!(Time::parse(text), Some(Time(millis)));
            assert_eq!(Time::parse(&Time(millis).exact()), Some(Time(millis)));
        }
        for text in ["", "1:60", "-1", "1:2:3:4", "1e3", "1.", "1:+2", "1.5e3"] {
            assert_eq!(Time::parse(text), None, "{text}");
        }
    }
}
