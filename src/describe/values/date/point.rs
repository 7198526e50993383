//! One date with no span in its wording, though "the 1930s" spans years.

use std::fmt::Write;

use super::token::Token;
use super::{Doubt, Order};

/// A later year is a slip, or a spreadsheet's count of days.
const LAST_YEAR: i32 = 2200;

#[derive(Clone, Copy, Debug, Default)]
pub struct Point {
    /// The first year that it can be, where 0 is 1 BCE.
    year: i32,
    /// How many years it can be.
    years: i32,
    month: Option<u8>,
    day: Option<u8>,
    is_approximate: bool,
    is_uncertain: bool,
    pub doubt: Option<Doubt>,
    pub shows: Option<Order>,
}

/// What a date's tokens say, before it is known whether that makes a date.
#[derive(Clone, Debug, Default)]
pub struct Pieces {
    /// Each with its count of digits.
    numbers: Vec<(i32, usize)>,
    years: Option<(i32, i32)>,
    month: Option<u8>,
    /// Whether a number stands before the month's name.
    starts_with_day: bool,
    unit: Option<Token>,
    is_before_era: Option<bool>,
    is_decade: bool,
    /// Whether it has a word before its numbers, as EDTF never has.
    is_loose: bool,
    marks: Point,
}

impl Pieces {
    pub fn of(tokens: &[Token]) -> Option<Self> {
        let mut pieces =
            Self { is_loose: tokens.first() == Some(&Token::Circa), ..Self::default() };
        for token in tokens {
            match *token {
                Token::Number(value, digits) => pieces.numbers.push((value, digits)),
                Token::Years(first, count) if pieces.years.is_none() => {
                    pieces.years = Some((first, count));
                }
                Token::Month(month) if pieces.month.is_none() => {
                    (pieces.month, pieces.starts_with_day) =
                        (Some(month), !pieces.numbers.is_empty());
                }
                Token::Plural | Token::Century if pieces.unit.is_none() => {
                    pieces.unit = Some(*token);
                }
                Token::Era(is_before) if pieces.is_before_era.is_none() => {
                    pieces.is_before_era = Some(is_before);
                }
                Token::Circa => pieces.marks.is_approximate = true,
                Token::Doubt => pieces.marks.is_uncertain = true,
                Token::Dash | Token::Slash | Token::Comma => {}
                _ => return None,
            }
        }
        Some(pieces)
    }

    /// Lets the two ends of a span take from each other what is said only once.
    pub fn share(&mut self, last: &mut Self) {
        self.is_before_era = self.is_before_era.or(last.is_before_era);
        last.is_before_era =
            last.is_before_era.or(self.is_before_era.filter(|is_before| !is_before));
        self.unit = self.unit.or(last.unit.filter(|unit| *unit == Token::Century));
        // In "1800s-1810s" the first is a decade too.
        self.is_decade = last.unit == Some(Token::Plural)
            && last.numbers.iter().any(|(year, _)| year % 100 != 0);
        if let ([(first, 3..)], [(short, 2)], Some(true)) =
            (&self.numbers[..], &last.numbers[..], self.is_before_era)
            && last.is_before_era == Some(true)
            && first % 100 > *short
        {
            last.numbers = vec![(first - first % 100 + short, 3)];
        }
        if let ([(year, 4), (month, 2), rest @ ..], [(_, 2)], None) =
            (&self.numbers[..], &last.numbers[..], last.month.or(self.month))
        {
            // ISO 8601's "1912-05/06" and "1912-05-04/06".
            last.numbers
                .splice(0..0, [(*year, 4)].into_iter().chain(rest.first().map(|_| (*month, 2))));
        }
        let year = |pieces: &Self| pieces.numbers.iter().copied().find(|(_, digits)| *digits > 2);
        if self.month.is_some() || last.month.is_some() {
            let is_day = |pieces: &Self| pieces.numbers.iter().any(|(_, digits)| *digits <= 2);
            self.month = self.month.or(last.month.filter(|_| is_day(self)));
            last.month = last.month.or(self.month.filter(|_| is_day(last)));
            match (year(self), year(last)) {
                // "December 30 - January 2, 1951" begins in 1950.
                (None, Some((year, digits))) => {
                    self.numbers.push((year - i32::from(self.month > last.month), digits));
                }
                (Some(year), None) => last.numbers.push(year),
                _ => {}
            }
        } else if let ([(first, 4)], [(short, digits @ ..=2)], false) =
            (&self.numbers[..], &last.numbers[..], last.is_before_era == Some(true))
        {
            let unit = 10_i32.pow(*digits as u32);
            let year = first - first % unit + short;
            // Only the turn of a century may count round: 1999-00, but not 1931-21.
            last.numbers = vec![(
                if year < *first && first % 100 >= 90 && *short < 20 { year + unit } else { year },
                4,
            )];
        }
    }

    pub fn point(&self, order: Option<Order>) -> Option<Point> {
        let mut point = Point { years: 1, month: self.month, ..self.marks };
        let small = |value: i32| u8::try_from(value).ok();
        match (self.years, self.unit, self.month, &self.numbers[..]) {
            (Some(years), None, None | Some(_), []) => {
                (point.year, point.years) = years;
            }
            (Some(years), None, Some(_), [(day, ..=2)]) => {
                ((point.year, point.years), point.day) = (years, small(*day));
            }
            (Some(years), None, None, [(month, 2), day @ ..]) if day.len() < 2 => {
                ((point.year, point.years), point.month, point.day) = (
                    years,
                    Some(small(*month).filter(|month| *month <= 12)?),
                    day.first().and_then(|(day, _)| small(*day)),
                );
            }
            (None, Some(Token::Century), None, [(century @ 1..=99, ..=2)]) => {
                (point.year, point.years) = ((century - 1) * 100, 100);
            }
            (None, Some(Token::Plural), None, [(year, 3..=4)]) if year % 10 == 0 => {
                (point.year, point.years) = (
                    *year,
                    if year % 100 == 0 && *year < 1900 && !self.is_decade { 100 } else { 10 },
                );
                point.doubt = (*year == 1900 && !self.is_decade).then_some(Doubt::Span);
            }
            (None, None, _, [(year @ 1.., digits)])
                if matches!(digits, 3 | 4) || self.is_before_era.is_some() =>
            {
                point.year = *year;
            }
            (None, None, Some(_), [(year, 3..=4), (day, ..=2)] | [(day, ..=2), (year, 3..=4)]) => {
                (point.year, point.day) = (*year, small(*day));
            }
            (None, None, Some(_), [(day, ..=2), (year, 2)]) if self.starts_with_day => {
                (point, point.day) = (point.in_short_year(*year), small(*day));
            }
            (None, None, Some(_), [(year @ 32.., 2)]) => point = point.in_short_year(*year),
            (
                None,
                None,
                None,
                [(year, 4), (month @ 1..=12, ..=2)] | [(month @ 1..=12, ..=2), (year, 4)],
            ) => {
                (point.year, point.month) = (*year, small(*month));
                point.doubt = (self.numbers[0].1 == 4
                    && *year < 2000
                    && (year % 100 + 1 == *month
                        || (self.numbers[1].1 == 1 && *month > year % 10)
                        || (self.is_loose && *month > year % 100 && *month > 9)))
                    .then_some(Doubt::Span);
            }
            (None, None, None, [(year, 4), (month @ 1..=12, ..=2), (day, ..=2)]) => {
                (point.year, point.month, point.day) = (*year, small(*month), small(*day));
            }
            (None, None, None, [(a, ..=2), (b, ..=2), (year, digits @ (2 | 4))]) => {
                point = if *digits == 2 {
                    point.in_short_year(*year)
                } else {
                    Point { year: *year, ..point }
                };
                point = point.on_day(small(*a)?, small(*b)?, order)?;
            }
            _ => return None,
        }
        if self.is_before_era == Some(true) {
            point.year =
                if point.years == 1 { 1 - point.year } else { 1 - point.year - point.years };
        }
        point.is_real().then_some(point)
    }
}

impl Point {
    /// EDTF's "1931-21", where that is no span of years.
    pub fn coded_season(tokens: &[Token]) -> Option<Self> {
        let [Token::Number(year, 4), Token::Dash, Token::Number(season @ 21..=24, 2), marks @ ..] =
            tokens
        else {
            return None;
        };
        Pieces::of(&[&[Token::Number(*year, 4), Token::Month(*season as u8)], marks].concat())?
            .point(None)
    }

    /// The year, month or day before or after.
    pub fn next(self, step: i32) -> Self {
        let year = if step > 0 { self.year + self.years } else { self.year - 1 };
        let Some(month) = self.month else { return Self { year, years: 1, ..self } };
        let span = if self.day.is_some() {
            jiff::Span::new().days(step)
        } else {
            jiff::Span::new().months(step)
        };
        let day =
            jiff::civil::Date::new(self.year as i16, month as i8, self.day.unwrap_or(1) as i8)
                .and_then(|day| day.checked_add(span));
        day.ok().filter(|_| self.years == 1).map_or(self, |next| Self {
            year: next.year().into(),
            month: Some(next.month() as u8),
            day: self.day.map(|_| next.day() as u8),
            ..self
        })
    }

    pub fn start(&self) -> (i32, Option<u8>, Option<u8>) {
        (self.year, self.month, self.day)
    }

    pub fn is_not_after(&self, last: &Self) -> bool {
        self.start()
            <= (
                last.year + last.years - 1,
                last.month.or(Some(u8::MAX)),
                last.day.or(Some(u8::MAX)),
            )
    }

    /// False for a century before the era, which EDTF can write only as an interval.
    pub fn is_one_term(&self) -> bool {
        self.years == 1 || self.year >= 0
    }

    /// `is_last` tells which end to take, where it is no one term.
    pub fn edtf(&self, is_last: bool) -> String {
        let mut text = match self.years {
            1 if self.year < -9999 => format!("Y{}", self.year),
            years if self.year >= 0 => {
                format!("{:04}", self.year)[..4 - years.ilog10() as usize].to_owned()
                    + &"X".repeat(years.ilog10() as usize)
            }
            years => year_text(self.year + if is_last { years - 1 } else { 0 }),
        };
        self.month.iter().chain(&self.day).for_each(|number| _ = write!(text, "-{number:02}"));
        text + ["", "~", "?", "%"]
            [usize::from(self.is_approximate) + 2 * usize::from(self.is_uncertain)]
    }

    /// Its first or last year, month or day. None where the year is not known.
    pub fn bound(&self, is_last: bool) -> Option<String> {
        let year = self.year + if is_last { self.years - 1 } else { 0 };
        Some(match self.month {
            _ if self.years > 1000 => return None,
            _ if self.years > 1 => year_text(year),
            Some(season @ 21..) => {
                let month = (i32::from(season) - 20) * 3 + if is_last { 2 } else { 0 };
                format!("{}-{:02}", year_text(year + (month - 1) / 12), (month - 1) % 12 + 1)
            }
            _ => self
                .month
                .iter()
                .chain(&self.day)
                .fold(year_text(year), |text, number| format!("{text}-{number:02}")),
        })
    }

    /// As spreadsheets have it, 30 is 1930 and 29 is 2029.
    fn in_short_year(self, year: i32) -> Self {
        Self {
            year: year + if year < 30 { 2000 } else { 1900 },
            doubt: Some(Doubt::Century),
            ..self
        }
    }

    fn on_day(self, a: u8, b: u8, order: Option<Order>) -> Option<Self> {
        let shows = (a > 12).then_some(Order::DayFirst).or((b > 12).then_some(Order::MonthFirst));
        let (month, day) = match shows.or(order) {
            _ if a.min(b) == 0 || a.min(b) > 12 => return None,
            Some(Order::DayFirst) => (b, a),
            None if a != b => return Some(Self { doubt: Some(Doubt::DayOrMonth), ..self }),
            _ => (a, b),
        };
        Some(Self { month: Some(month), day: Some(day), shows, ..self })
    }

    fn is_real(&self) -> bool {
        // Any leap year will do for a day whose year is not known.
        let year = if self.years > 1 { 2000 } else { self.year.max(-9999) as i16 };
        let is_day = |day: u8| {
            self.month
                .is_some_and(|month| jiff::civil::Date::new(year, month as i8, day as i8).is_ok())
        };
        self.year <= LAST_YEAR && self.month != Some(0) && self.day.is_none_or(is_day)
    }
}

fn year_text(year: i32) -> String {
    format!("{}{:04}", if year < 0 { "-" } else { "" }, year.abs())
}
