//! A single date, as opposed to a range or a list, and how it is written in EDTF.

use std::fmt::Write;

use super::token::SPRING;
use super::{DayMonthOrder, Doubt, LAST_YEAR};

/// The earliest year that fits in four digits. EDTF writes an earlier one with a leading `Y`.
const FIRST_FOUR_DIGIT_YEAR: i32 = -9999;
/// A leap year, in which to check a day whose year is not known.
const ANY_LEAP_YEAR: i16 = 2000;

/// A single date: a day, a month, a season, a year, a decade or a century.
#[derive(Clone, Copy, Debug, Default)]
pub struct Point {
    /// The first year that the date can be in, where 0 is 1 BCE.
    pub year: i32,
    /// How many years the date can be in: 1, 10 for a decade, 100 for a century, or 10,000 if the
    /// year is unknown.
    pub year_count: i32,
    /// The month from 1 to 12, or a season from 21 to 24.
    pub month: Option<u8>,
    /// The day of the month.
    pub day: Option<u8>,
    /// Whether the date is approximate, which is `~` in EDTF.
    pub is_approximate: bool,
    /// Whether the date is uncertain, which is `?` in EDTF.
    pub is_uncertain: bool,
    /// The ambiguity in the date's text, if it had one.
    pub doubt: Option<Doubt>,
    /// The order of day and month that the date's numbers prove, as those of 25/12/1899 do.
    pub proven_order: Option<DayMonthOrder>,
}

/// One end of the time that a date covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// The beginning, such as 1930 for the 1930s.
    Earliest,
    /// The close, such as 1939 for the 1930s.
    Latest,
}

impl Point {
    /// Returns the year, month or day just before this date.
    pub fn previous(self) -> Self {
        self.step(-1)
    }

    /// Returns the year, month or day just after this date.
    pub fn next(self) -> Self {
        self.step(1)
    }

    /// Returns the year, month and day at which the date starts, for sorting.
    pub fn start(&self) -> (i32, Option<u8>, Option<u8>) {
        (self.year, self.month, self.day)
    }

    /// Returns whether this date starts no later than `last` ends, so that the two can make a
    /// range.
    pub fn is_not_after(&self, last: &Self) -> bool {
        let end_month = last.month.or(Some(u8::MAX));
        let end_day = last.day.or(Some(u8::MAX));
        self.start() <= (last.year_at(End::Latest), end_month, end_day)
    }

    /// Returns whether EDTF can write the date only as an interval, as it must a century BCE.
    pub fn needs_interval(&self) -> bool {
        self.year_count != 1 && self.year < 0
    }

    /// Writes the date in EDTF, such as "1912-05~" or "193X". If the date [needs an
    /// interval](Self::needs_interval), only the given `end` of that is written.
    pub fn edtf(&self, end: End) -> String {
        let mut text = if self.year_count == 1 && self.year < FIRST_FOUR_DIGIT_YEAR {
            format!("Y{}", self.year)
        } else if self.year >= 0 {
            let unknown_digits = self.year_count.ilog10() as usize;
            year_text(self.year)[..4 - unknown_digits].to_owned() + &"X".repeat(unknown_digits)
        } else {
            year_text(self.year_at(end))
        };
        self.push_month_and_day(&mut text);

        let qualifier = match (self.is_approximate, self.is_uncertain) {
            (false, false) => "",
            (true, false) => "~",
            (false, true) => "?",
            (true, true) => "%",
        };
        text + qualifier
    }

    /// Returns the earliest or the latest year, month or day that the date can be, in ISO 8601.
    /// Returns `None` if the year is unknown.
    pub fn bound(&self, end: End) -> Option<String> {
        if self.year_count > 1000 {
            return None;
        }

        let year = self.year_at(end);
        if self.year_count > 1 {
            return Some(year_text(year));
        }

        if let Some(season @ SPRING..) = self.month {
            // Spring is March to May. Winter runs on into the next year.
            let first_month = 3 + i32::from(season - SPRING) * 3;
            let month = if end == End::Latest { first_month + 2 } else { first_month };
            return Some(format!(
                "{}-{:02}",
                year_text(year + (month - 1) / 12),
                (month - 1) % 12 + 1
            ));
        }

        let mut text = year_text(year);
        self.push_month_and_day(&mut text);
        Some(text)
    }

    /// Sets the year from its last two digits, and notes that the century is a guess. As in
    /// spreadsheets, 30 is 1930 and 29 is 2029.
    pub fn with_two_digit_year(self, year: i32) -> Self {
        let century = if year < 30 { 2000 } else { 1900 };
        Self { year: century + year, doubt: Some(Doubt::Century), ..self }
    }

    /// Sets the day and the month from the `first` and `second` numbers of a date such as 3/4/1912.
    ///
    /// A number above 12 must be the day. Otherwise `order` decides. If it is needed and not given,
    /// neither is set and the doubt is noted. Returns `None` if a number is 0, or neither can be a
    /// month.
    pub fn with_day_and_month(
        self,
        first: u8,
        second: u8,
        order: Option<DayMonthOrder>,
    ) -> Option<Self> {
        if !(1..=12).contains(&first.min(second)) {
            return None;
        }

        let proven_order = if first > 12 {
            Some(DayMonthOrder::DayFirst)
        } else if second > 12 {
            Some(DayMonthOrder::MonthFirst)
        } else {
            None
        };

        let (month, day) = match proven_order.or(order) {
            Some(DayMonthOrder::DayFirst) => (second, first),
            None if first != second => {
                return Some(Self { doubt: Some(Doubt::DayOrMonth), ..self });
            }
            Some(DayMonthOrder::MonthFirst) | None => (first, second),
        };
        Some(Self { month: Some(month), day: Some(day), proven_order, ..self })
    }

    /// Returns whether the date is in the calendar, and no later than [`LAST_YEAR`].
    pub fn is_valid(&self) -> bool {
        if self.year > LAST_YEAR || self.month == Some(0) {
            return false;
        }
        let Some(day) = self.day else {
            return true;
        };

        let year = if self.year_count > 1 {
            ANY_LEAP_YEAR
        } else {
            self.year.max(FIRST_FOUR_DIGIT_YEAR) as i16
        };
        self.month.is_some_and(|month| jiff::civil::Date::new(year, month as i8, day as i8).is_ok())
    }

    /// Moves the date forward (1) or back (-1) by its smallest unit: a day, a month or a year.
    ///
    /// A season stays as it is, and so does a month or a day whose year is not exactly known.
    fn step(self, direction: i32) -> Self {
        let Some(month) = self.month else {
            let year = if direction > 0 { self.year + self.year_count } else { self.year - 1 };
            return Self { year, year_count: 1, ..self };
        };
        if self.year_count != 1 {
            return self;
        }

        let distance = match self.day {
            Some(_) => jiff::Span::new().days(direction),
            None => jiff::Span::new().months(direction),
        };
        let start =
            jiff::civil::Date::new(self.year as i16, month as i8, self.day.unwrap_or(1) as i8);
        let Ok(moved) = start.and_then(|start| start.checked_add(distance)) else {
            return self;
        };

        Self {
            year: moved.year().into(),
            month: Some(moved.month() as u8),
            day: self.day.map(|_| moved.day() as u8),
            ..self
        }
    }

    /// Returns the earliest or the latest year that the date can be in.
    fn year_at(&self, end: End) -> i32 {
        match end {
            End::Earliest => self.year,
            End::Latest => self.year + self.year_count - 1,
        }
    }

    /// Appends "-MM" and "-DD" to `text`, as far as they are known.
    fn push_month_and_day(&self, text: &mut String) {
        for number in self.month.iter().chain(&self.day) {
            _ = write!(text, "-{number:02}");
        }
    }
}

/// Writes a year with at least four digits, such as "0014" or "-0499".
fn year_text(year: i32) -> String {
    let sign = if year < 0 { "-" } else { "" };
    format!("{sign}{:04}", year.abs())
}
