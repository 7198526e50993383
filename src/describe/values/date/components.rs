//! Works out which numbers of a single date are its year, its month and its day.

use super::point::Point;
use super::token::{Era, SPRING, Token, WINTER};
use super::{DayMonthOrder, Doubt};

/// The tokens of a single date, sorted by kind. They may yet turn out to make no date.
#[derive(Clone, Debug, Default)]
#[allow(clippy::struct_excessive_bools, reason = "they are independent facts about a text")]
pub struct Components {
    /// The numbers in written order, each as its value and its count of digits.
    numbers: Vec<(i32, usize)>,
    /// A year such as `193-`, as the first year that it can be and the count of years that it can
    /// be.
    years: Option<(i32, i32)>,
    /// The month or season, if it is given by name.
    month: Option<u8>,
    /// Whether a number stands before the month's name.
    starts_with_day: bool,
    /// [`Token::Plural`] or [`Token::Century`], if the number stands for more than one year.
    unit: Option<Token>,
    /// The era, if it is stated.
    era: Option<Era>,
    /// Whether a date such as "1800s" is known to mean a decade, and not a century.
    is_decade: bool,
    /// Whether the date starts with "circa" or the like, as an EDTF date never does.
    starts_with_circa: bool,
    /// Whether the date is marked as approximate.
    is_approximate: bool,
    /// Whether the date is marked as uncertain.
    is_uncertain: bool,
}

/// Reads a season in EDTF's code, such as "1931-21" for the spring of 1931.
pub fn coded_season(tokens: &[Token]) -> Option<Point> {
    let [year @ Token::Number(_, 4), Token::Dash, Token::Number(code, 2), qualifiers @ ..] = tokens
    else {
        return None;
    };
    let season = u8::try_from(*code).ok().filter(|code| (SPRING..=WINTER).contains(code))?;

    let tokens = [&[*year, Token::Month(season)], qualifiers].concat();
    Components::from_tokens(&tokens)?.to_point(None)
}

impl Components {
    /// Sorts `tokens` by kind. Returns `None` if they cannot be a single date, as when they have
    /// two months or an "or".
    pub fn from_tokens(tokens: &[Token]) -> Option<Self> {
        let starts_with_circa = tokens.first() == Some(&Token::Circa);
        let mut date = Self { starts_with_circa, ..Self::default() };

        for token in tokens {
            match *token {
                Token::Number(value, digits) => date.numbers.push((value, digits)),
                Token::Years(first, count) if date.years.is_none() => {
                    date.years = Some((first, count));
                }
                Token::Month(month) if date.month.is_none() => {
                    date.month = Some(month);
                    date.starts_with_day = !date.numbers.is_empty();
                }
                Token::Plural | Token::Century if date.unit.is_none() => date.unit = Some(*token),
                Token::Era(era) if date.era.is_none() => date.era = Some(era),
                Token::Circa => date.is_approximate = true,
                Token::Uncertain => date.is_uncertain = true,
                Token::Dash | Token::Slash | Token::Comma => {}
                _ => return None,
            }
        }
        Some(date)
    }

    /// Completes the two ends of a range, `self` and `last`, with what is written at only one of
    /// them.
    ///
    /// In "3-5 May 1950" the first end takes the month and the year. In "1920-21" the last takes
    /// the century.
    pub fn share_with(&mut self, last: &mut Self) {
        self.era = self.era.or(last.era);
        if last.era.is_none() && self.era == Some(Era::Ce) {
            last.era = self.era;
        }
        if self.unit.is_none() && last.unit == Some(Token::Century) {
            self.unit = last.unit;
        }
        // In "1800s-1810s" the first end is a decade too.
        self.is_decade = last.unit == Some(Token::Plural)
            && last.numbers.iter().any(|(year, _)| year % 100 != 0);

        self.complete_short_bce_year(last);
        self.complete_short_iso_date(last);
        if self.month.is_some() || last.month.is_some() {
            self.share_named_month_and_year(last);
        } else {
            self.complete_short_year(last);
        }
    }

    /// Returns the date that the components make, or `None` if they make no date of the calendar.
    ///
    /// `order` says how to read a date such as 3/4/1912.
    pub fn to_point(&self, order: Option<DayMonthOrder>) -> Option<Point> {
        let blank = Point {
            year_count: 1,
            month: self.month,
            is_approximate: self.is_approximate,
            is_uncertain: self.is_uncertain,
            ..Point::default()
        };

        let mut point = match (self.years, self.unit) {
            (Some((year, year_count)), None) => {
                self.read_month_and_day(Point { year, year_count, ..blank })?
            }
            (None, Some(unit)) if self.month.is_none() => {
                self.read_decade_or_century(blank, unit)?
            }
            (None, None) if self.is_lone_year() => Point { year: self.numbers[0].0, ..blank },
            (None, None) if self.month.is_some() => self.read_beside_named_month(blank)?,
            (None, None) => self.read_numeric_date(blank, order)?,
            _ => return None,
        };

        // EDTF's year 0 is 1 BCE. A decade or a century BCE starts at its highest number.
        if self.era == Some(Era::Bce) {
            point.year = match point.year_count {
                1 => 1 - point.year,
                year_count => 1 - point.year - year_count,
            };
        }

        if point.is_valid() { Some(point) } else { None }
    }

    /// Gives the hundreds of the first year to `last`, in a range such as "480-70 BCE".
    fn complete_short_bce_year(&self, last: &mut Self) {
        if let [(first_year, 3..)] = self.numbers[..]
            && let [(short_year, 2)] = last.numbers[..]
            && self.era == Some(Era::Bce)
            && last.era == Some(Era::Bce)
            && first_year % 100 > short_year
        {
            last.numbers = vec![(first_year - first_year % 100 + short_year, 3)];
        }
    }

    /// Gives `last` the year in ISO 8601's "1912-05/06", and the year and month in "1912-05-04/06".
    fn complete_short_iso_date(&self, last: &mut Self) {
        if let [year @ (_, 4), month @ (_, 2), day @ ..] = &self.numbers[..]
            && let [last_number @ (_, 2)] = last.numbers[..]
            && self.month.is_none()
            && last.month.is_none()
        {
            last.numbers = if day.is_empty() {
                vec![*year, last_number]
            } else {
                vec![*year, *month, last_number]
            };
        }
    }

    /// Gives the month's name to an end that has a day without one, and the year to an end that has
    /// none.
    fn share_named_month_and_year(&mut self, last: &mut Self) {
        if self.has_day() {
            self.month = self.month.or(last.month);
        }
        if last.has_day() {
            last.month = last.month.or(self.month);
        }

        match (self.full_year(), last.full_year()) {
            (None, Some((year, digits))) => {
                // "December 30 - January 2, 1951" begins in 1950.
                let crosses_new_year = self.month > last.month;
                self.numbers.push((year - i32::from(crosses_new_year), digits));
            }
            (Some(year), None) => last.numbers.push(year),
            _ => {}
        }
    }

    /// Gives the leading digits of the first year to `last`, in a range such as "1920-21" or
    /// "1861-5".
    fn complete_short_year(&self, last: &mut Self) {
        if let [(first_year, 4)] = self.numbers[..]
            && let [(short_year, digits @ ..=2)] = last.numbers[..]
            && last.era != Some(Era::Bce)
        {
            let modulus = 10_i32.pow(digits as u32);
            let mut year = first_year - first_year % modulus + short_year;

            // The digits may wrap around only at the turn of a century: 1999-00, but not 1931-21.
            if year < first_year && first_year % 100 >= 90 && short_year < 20 {
                year += modulus;
            }
            last.numbers = vec![(year, 4)];
        }
    }

    /// Returns whether one of the numbers is short enough to be a day.
    fn has_day(&self) -> bool {
        self.numbers.iter().any(|(_, digits)| *digits <= 2)
    }

    /// Returns the first number that is too long to be a day, with its count of digits.
    fn full_year(&self) -> Option<(i32, usize)> {
        self.numbers.iter().copied().find(|(_, digits)| *digits > 2)
    }

    /// Returns whether there is only one number and it is a year: it has three or four digits, or
    /// an era.
    fn is_lone_year(&self) -> bool {
        let [(1.., digits)] = self.numbers[..] else {
            return false;
        };
        matches!(digits, 3 | 4) || self.era.is_some()
    }

    /// Adds the month and the day to `point`, which has its year, as in "March 3 xxxx" and
    /// "xxxx-03-03".
    fn read_month_and_day(&self, mut point: Point) -> Option<Point> {
        match (self.month, &self.numbers[..]) {
            (_, []) => {}
            (Some(_), [(day, ..=2)]) => point.day = to_u8(*day),
            (None, [(month @ ..=12, 2)]) => point.month = Some(to_u8(*month)?),
            (None, [(month @ ..=12, 2), (day, _)]) => {
                point.month = Some(to_u8(*month)?);
                point.day = to_u8(*day);
            }
            _ => return None,
        }
        Some(point)
    }

    /// Fills in `point` from a date such as "19th century" or "1930s".
    fn read_decade_or_century(&self, mut point: Point, unit: Token) -> Option<Point> {
        match (unit, &self.numbers[..]) {
            (Token::Century, &[(century @ 1..=99, ..=2)]) => {
                point.year = (century - 1) * 100;
                point.year_count = 100;
            }
            (Token::Plural, &[(year, 3..=4)]) if year % 10 == 0 => {
                // "1800s" is a century. "1900s" may be either, and is taken for the decade.
                let is_century = year % 100 == 0 && year < 1900 && !self.is_decade;
                point.year = year;
                point.year_count = if is_century { 100 } else { 10 };
                if year == 1900 && !self.is_decade {
                    point.doubt = Some(Doubt::Span);
                }
            }
            _ => return None,
        }
        Some(point)
    }

    /// Adds the year and the day to `point`, which has its month, as in "3 May 1950", "2-Oct-68"
    /// and "Oct-68".
    fn read_beside_named_month(&self, point: Point) -> Option<Point> {
        match self.numbers[..] {
            [(year, 3..=4), (day, ..=2)] | [(day, ..=2), (year, 3..=4)] => {
                Some(Point { year, day: to_u8(day), ..point })
            }
            [(day, ..=2), (year, 2)] if self.starts_with_day => {
                Some(Point { day: to_u8(day), ..point.with_two_digit_year(year) })
            }
            // A lower number could be a day.
            [(year @ 32.., 2)] => Some(point.with_two_digit_year(year)),
            _ => None,
        }
    }

    /// Fills in `point` from a date that is all numbers, such as "1912-05", "5/1912", "1912-05-04"
    /// or "3/4/12".
    fn read_numeric_date(&self, point: Point, order: Option<DayMonthOrder>) -> Option<Point> {
        match self.numbers[..] {
            [(year, 4), (month @ 1..=12, digits @ ..=2)] => {
                let doubt = if self.could_be_year_range(year, month, digits) {
                    Some(Doubt::Span)
                } else {
                    None
                };
                Some(Point { year, month: to_u8(month), doubt, ..point })
            }
            [(month @ 1..=12, ..=2), (year, 4)] => {
                Some(Point { year, month: to_u8(month), ..point })
            }
            [(year, 4), (month @ 1..=12, ..=2), (day, ..=2)] => {
                Some(Point { year, month: to_u8(month), day: to_u8(day), ..point })
            }
            [(first, ..=2), (second, ..=2), (year, digits @ (2 | 4))] => {
                let point = if digits == 2 {
                    point.with_two_digit_year(year)
                } else {
                    Point { year, ..point }
                };
                point.with_day_and_month(to_u8(first)?, to_u8(second)?, order)
            }
            _ => None,
        }
    }

    /// Returns whether a year and a month could as well be a range of years, as "1910-11", "1861-5"
    /// and "ca. 1900-10" could.
    fn could_be_year_range(&self, year: i32, month: i32, month_digits: usize) -> bool {
        let is_next_year = year % 100 + 1 == month;
        let is_later_in_decade = month_digits == 1 && month > year % 10;
        let is_later_in_century = month > year % 100 && month > 9;

        year < 2000
            && (is_next_year
                || is_later_in_decade
                || (self.starts_with_circa && is_later_in_century))
    }
}

/// Narrows a number to the type of a month or a day.
fn to_u8(number: i32) -> Option<u8> {
    u8::try_from(number).ok()
}
