//! Moments and stretches of recordings.

use std::fmt;

/// A moment in a recording, or a length, in milliseconds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(u64);

/// A stretch of one of an object's tracks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub track: usize,
    pub start: Time,
    pub end: Time,
}

impl Time {
    pub const ZERO: Self = Self(0);
    pub const SECOND: Self = Self(1000);

    pub const fn from_millis(millis: u64) -> Self {
        Self(millis)
    }

    pub fn from_seconds(seconds: f64) -> Self {
        Self((seconds * 1000.0).round() as u64)
    }

    /// The time that `count` samples or ticks take, at `rate` a second.
    pub fn of(count: u64, rate: u32) -> Self {
        Self::from_seconds(count as f64 / f64::from(rate.max(1)))
    }

    /// Reads `H:MM:SS`, `M:SS` or seconds, each with any fraction after a point or a comma.
    pub fn parse(text: &str) -> Option<Self> {
        let (whole, fraction) = text.split_once(['.', ',']).unwrap_or((text, "0"));
        let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit());
        let mut seconds = 0;
        for (index, field) in whole.split(':').enumerate() {
            let number: u32 = field.parse().ok().filter(|_| is_digits(field))?;
            if index > 2 || (index > 0 && number >= 60) {
                return None;
            }
            seconds = seconds * 60 + u64::from(number);
        }
        let fraction = format!("0.{fraction}").parse().ok().filter(|_| is_digits(fraction))?;
        Some(Self(seconds * 1000) + Self::from_seconds(fraction))
    }

    pub fn millis(self) -> u64 {
        self.0
    }

    /// The second that a clock shows at this moment.
    pub fn floor(self) -> Self {
        Self(self.0 / 1000 * 1000)
    }

    pub fn seconds(self) -> f64 {
        self.0 as f64 / 1000.0
    }

    /// `HH:MM:SS.mmm`, as METS and `WebVTT` have it.
    pub fn exact(self) -> String {
        let seconds = self.0 / 1000;
        let (hours, minutes) = (seconds / 3600, seconds / 60 % 60);
        format!("{hours:02}:{minutes:02}:{:02}.{:03}", seconds % 60, self.0 % 1000)
    }
}

/// As a player shows it, to the second: `3:07` or `1:03:07`.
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

/// No time is negative.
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
    pub fn length(self) -> Time {
        self.end - self.start
    }

    /// One for each track, from the first start in it to the last end: a work has the pauses
    /// between its movements.
    pub fn covering(spans: impl IntoIterator<Item = Self>) -> Vec<Self> {
        let mut spans: Vec<Self> = spans.into_iter().collect();
        spans.sort_unstable();
        spans.dedup_by(|later, kept| {
            let is_same = later.track == kept.track;
            kept.end = if is_same { kept.end.max(later.end) } else { kept.end };
            is_same
        });
        spans
    }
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
