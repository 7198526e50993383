//! Converts dates as cataloguers write them to the Extended Date/Time Format (EDTF, ISO 8601-2).
//!
//! A date is read in four steps:
//!
//! 1. [`tidy`] strips brackets, corrections and other additions from the text.
//! 2. [`token`] splits the rest into numbers, words and signs.
//! 3. [`DateParser`] finds out whether the tokens are a single date, a range or a list.
//! 4. [`components`] turns the tokens of each single date into a [`Point`].

mod components;
mod point;
mod tidy;
mod token;

use components::{Components, coded_season};
use point::{End, Point};
use serde::Deserialize;
use token::{Token, WINTER};

/// The length in bytes of the longest text that is tried as a date.
const MAX_TEXT_LENGTH: usize = 200;
/// The latest year that is accepted. A higher number is a mistake, a year of another calendar, or a
/// spreadsheet's count of days.
const LAST_YEAR: i32 = 2200;

/// EDTF's brackets for a list of dates of which one applies.
const ONE_OF: [char; 2] = ['[', ']'];
/// EDTF's brackets for a list of dates that all apply.
const ALL_OF: [char; 2] = ['{', '}'];

/// The order of the day and the month in a date such as 3/4/1912.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum DayMonthOrder {
    /// 3/4/1912 is the 3rd of April.
    DayFirst,
    /// 3/4/1912 is the 4th of March.
    MonthFirst,
}

/// An ambiguity in the text of a date, which staff should be told of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// Either number could be the month, as in 3/4/1912. Only the year is taken.
    DayOrMonth,
    /// The year has only two digits, so its century is a guess.
    Century,
    /// The text could mean a longer or a shorter time. "1900s" is taken for the decade, "1910-11"
    /// for the month, and "1910-22" for the range of years.
    Span,
}

/// A date, a range of dates or a list of dates, as read from a text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Date {
    /// The date in EDTF, such as "1890~" or "1920/1921".
    pub edtf: String,
    /// The first year, month or day that the date can be, for sorting. `None` if the start is open
    /// or the year unknown.
    pub earliest: Option<String>,
    /// The last year, month or day that the date can be, for sorting. `None` if the end is open or
    /// the year unknown.
    pub latest: Option<String>,
    /// The ambiguity in the text, if it had one.
    pub doubt: Option<Doubt>,
    /// The order of day and month that the text's numbers prove, as those of 25/12/1899 do.
    pub proven_order: Option<DayMonthOrder>,
}

/// Reads `text` as a date. Returns `None` if that is not possible without a guess.
///
/// `order` says how to read a date such as 3/4/1912, if that is known.
pub fn parse(text: &str, order: Option<DayMonthOrder>) -> Option<Date> {
    let text = text.trim();
    if text.len() > MAX_TEXT_LENGTH {
        return None;
    }

    let tokens = token::tokenize(&tidy::tidy(text))?;
    let parser = DateParser { order };
    if is_edtf_choice(text) {
        return parser.edtf_choice(&tokens);
    }

    // "1910-22" is a range of years to a cataloguer, and a summer in EDTF.
    let mut date = parser.date(&tokens)?;
    if date.doubt.is_none() && coded_season(&tokens).is_some() && covers_over_two_years(&date) {
        date.doubt = Some(Doubt::Span);
    }
    Some(date)
}

/// Returns the year of a [`Date::earliest`] or a [`Date::latest`]: 1912 for "1912-05", and -499 for
/// "-0499".
pub fn year(bound: &str) -> Option<i32> {
    // A dash at the very start is a minus sign.
    let dash = bound.char_indices().skip(1).find(|(_, next)| *next == '-');
    let end = dash.map_or(bound.len(), |(index, _)| index);
    bound[..end].parse().ok()
}

/// Returns whether the brackets around `text` are EDTF's for "one of", as in `[1667,1668]` and
/// `[..1760]`, and not a cataloguer's.
fn is_edtf_choice(text: &str) -> bool {
    text.starts_with('[')
        && text.ends_with(']')
        && !text.contains(' ')
        && (text.contains(',') || text.contains(".."))
}

/// Returns whether `date` touches more than two calendar years, as no season does.
fn covers_over_two_years(date: &Date) -> bool {
    let first_year = date.earliest.as_deref().and_then(year);
    let last_year = date.latest.as_deref().and_then(year);
    first_year.zip(last_year).is_some_and(|(first, last)| last > first + 1)
}

/// Reads tokens as a single date, a range or a list. Each method returns `None` if the tokens do
/// not have its form.
#[derive(Clone, Copy)]
struct DateParser {
    /// How to read a date such as 3/4/1912, if that is known.
    order: Option<DayMonthOrder>,
}

impl DateParser {
    /// Reads a date of any form.
    fn date(self, tokens: &[Token]) -> Option<Date> {
        use Token::{After, And, Before, Between, Dash, Month, Not, Number, Open, Or, Slash};

        match tokens {
            [Between, rest @ ..] => {
                let (first, last) = self.pair(rest, &[And, Dash, Slash])?;
                Some(sometime_between(Some(first), Some(last)))
            }
            [Before, rest @ ..] => Some(sometime_between(None, Some(self.point(rest)?.previous()))),
            [After, rest @ ..] => Some(sometime_between(Some(self.point(rest)?.next()), None)),
            [Not, After, rest @ ..] | [rest @ .., Or, Before] => {
                Some(sometime_between(None, Some(self.point(rest)?)))
            }
            [Not, Before, rest @ ..] | [rest @ .., Or, After] => {
                Some(sometime_between(Some(self.point(rest)?), None))
            }

            // "../1950" or "-1950".
            [Open, Slash, rest @ ..] | [Dash | Slash, rest @ ..] => {
                Some(interval(None, Some(self.point(rest)?)))
            }
            // "1974-present" or "1974-".
            [rest @ .., Slash | Dash, Open] | [rest @ .., Dash | Slash] => {
                Some(interval(Some(self.point(rest)?), None))
            }

            // "Winter 1931/32" is one season, which crosses the new year.
            &[Month(WINTER), Number(year, 4), Dash | Slash, Number(next_year, _)]
                if is_year_after(year, next_year) =>
            {
                self.point(&[Month(WINTER), Number(year, 4)]).map(single)
            }
            // "Dec.-Jan. 1912-13" has one month in each year.
            &[
                Month(first_month),
                Dash,
                Month(last_month),
                Number(year, 4),
                Dash | Slash,
                Number(next_year, _),
            ] if first_month > last_month && is_year_after(year, next_year) => {
                let first = self.point(&[Month(first_month), Number(year, 4)])?;
                let last = self.point(&[Month(last_month), Number(year + 1, 4)])?;
                Some(interval(Some(first), Some(last)))
            }
            // "1912-05/06" is two months, and not the 6th of May.
            [Number(_, 4), Dash, Number(_, 2), Slash, Number(_, 2)] => self.range(tokens, Slash),

            _ => self.first_form_that_fits(tokens),
        }
    }

    /// Reads tokens whose form no keyword gives away, by trying a single date, a range and a list
    /// in turn.
    fn first_form_that_fits(self, tokens: &[Token]) -> Option<Date> {
        self.point(tokens)
            .map(single)
            .or_else(|| self.range(tokens, Token::Slash))
            .or_else(|| self.range(tokens, Token::Dash))
            .or_else(|| self.list(tokens, &[Token::Or], ONE_OF))
            .or_else(|| self.list(tokens, &[Token::And], ALL_OF))
            .or_else(|| self.list(tokens, &[Token::And, Token::Comma], ALL_OF))
            // Last, so that "1920-21" is a range of years, and only "1931-21" a spring.
            .or_else(|| coded_season(tokens).map(single))
    }

    /// Reads what stands in EDTF's square brackets: a list such as "1667,1668", or a range such as
    /// "1670..1672", of which either end may be left out.
    fn edtf_choice(self, tokens: &[Token]) -> Option<Date> {
        let Some(dots) = tokens.iter().position(|token| *token == Token::Open) else {
            return self.list(tokens, &[Token::Comma], ONE_OF);
        };

        let first = match &tokens[..dots] {
            [] => None,
            before => Some(self.point(before)?),
        };
        let last = match &tokens[dots + 1..] {
            [] => None,
            after => Some(self.point(after)?),
        };
        Some(sometime_between(first, last))
    }

    /// Reads a single date.
    fn point(self, tokens: &[Token]) -> Option<Point> {
        Components::from_tokens(tokens)?.to_point(self.order)
    }

    /// Reads two dates with `separator` between them as an interval.
    fn range(self, tokens: &[Token], separator: Token) -> Option<Date> {
        let (first, last) = self.pair(tokens, &[separator])?;
        Some(interval(Some(first), Some(last)))
    }

    /// Reads two dates in chronological order, with one of `separators` between them.
    ///
    /// A dash or a slash can also stand inside a date, so each one is tried in turn.
    fn pair(self, tokens: &[Token], separators: &[Token]) -> Option<(Point, Point)> {
        (1..tokens.len())
            .filter(|&index| separators.contains(&tokens[index]))
            .find_map(|index| self.ends(&tokens[..index], &tokens[index + 1..]))
    }

    /// Reads the two ends of a range, each taking from the other what it leaves out. They must be
    /// in chronological order.
    fn ends(self, first: &[Token], last: &[Token]) -> Option<(Point, Point)> {
        let mut first = Components::from_tokens(first)?;
        let mut last = Components::from_tokens(last)?;
        first.share_with(&mut last);

        let first = first.to_point(self.order)?;
        let last = last.to_point(self.order)?;
        if first.is_not_after(&last) { Some((first, last)) } else { None }
    }

    /// Reads two or more dates with `separators` between them, and writes them in order in the
    /// given brackets.
    fn list(
        self,
        tokens: &[Token],
        separators: &[Token],
        [open, close]: [char; 2],
    ) -> Option<Date> {
        let complete_dates: Option<Vec<Point>> = tokens
            .split(|token| separators.contains(token))
            .map(|member| self.point(member))
            .collect();

        // In "1871 or 72", one date needs the other to complete it.
        let mut points = complete_dates.or_else(|| {
            let (first, last) = self.pair(tokens, separators)?;
            Some(vec![first, last])
        })?;
        if points.len() < 2 {
            return None;
        }

        points.sort_by_key(Point::start);
        let members: Vec<String> = points.iter().map(|point| point.edtf(End::Earliest)).collect();
        let edtf = format!("{open}{}{close}", members.join(","));
        Some(date_with_bounds(edtf, points.first().copied(), points.last().copied()))
    }
}

/// Returns whether `next_year` ends in the same two digits as the year after `year`.
fn is_year_after(year: i32, next_year: i32) -> bool {
    (year + 1) % 100 == next_year % 100
}

/// Builds the [`Date`] for one point.
fn single(point: Point) -> Date {
    if point.needs_interval() {
        interval(Some(point), Some(point))
    } else {
        date_with_bounds(point.edtf(End::Earliest), Some(point), Some(point))
    }
}

/// Builds the [`Date`] for all the time from `first` to `last`, such as "1920/1921". `None` is an
/// open end.
fn interval(first: Option<Point>, last: Option<Point>) -> Date {
    let start = first.map_or("..".to_owned(), |point| point.edtf(End::Earliest));
    let end = last.map_or("..".to_owned(), |point| point.edtf(End::Latest));
    date_with_bounds(format!("{start}/{end}"), first, last)
}

/// Builds the [`Date`] for one unknown time from `first` to `last`, such as `[1940..1979]`. `None`
/// is an open end.
fn sometime_between(first: Option<Point>, last: Option<Point>) -> Date {
    let start = first.map(|point| point.edtf(End::Earliest)).unwrap_or_default();
    let end = last.map(|point| point.edtf(End::Latest)).unwrap_or_default();
    date_with_bounds(format!("[{start}..{end}]"), first, last)
}

/// Builds a [`Date`] from its EDTF and its first and last points.
fn date_with_bounds(edtf: String, first: Option<Point>, last: Option<Point>) -> Date {
    Date {
        edtf,
        earliest: first.and_then(|point| point.bound(End::Earliest)),
        latest: last.and_then(|point| point.bound(End::Latest)),
        doubt: first.iter().chain(&last).find_map(|point| point.doubt),
        proven_order: first.iter().chain(&last).find_map(|point| point.proven_order),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// Texts that are read with no doubt, each with its EDTF.
    const SPELLINGS: [(&str, &str); 71] = [
        ("1912", "1912"),
        ("1999-05-01~", "1999-05-01~"),
        ("1984/2004-06~", "1984/2004-06~"),
        ("1887?", "1887?"),
        ("1999-22", "1999-22"),
        ("[1667,1668]", "[1667,1668]"),
        ("[..1760]", "[..1760]"),
        ("1985/..", "1985/.."),
        ("-0499", "-0499"),
        ("2015-12-14T10:20:00Z", "2015-12-14"),
        ("1999-00-00", "1999"),
        ("19120504", "1912-05-04"),
        ("19120000", "1912"),
        ("1978-FEB-17", "1978-02-17"),
        ("1769Feb17", "1769-02-17"),
        ("5/1912", "1912-05"),
        ("25.12.1899", "1899-12-25"),
        ("Sunday, the 3rd of Sept. 1939", "1939-09-03"),
        ("1er août 1914", "1914-08-01"),
        ("3. März 1901", "1901-03-03"),
        ("ca. 1890", "1890~"),
        ("Ca. 1470 CE", "1470~"),
        ("[circa 1890?]", "1890%"),
        ("©1931", "1931"),
        ("c1931", "1931"),
        ("c 1931", "1931~"),
        ("1920-21", "1920/1921"),
        ("1899-1901", "1899/1901"),
        ("1999-00", "1999/2000"),
        ("Span: 1964-1980", "1964/1980"),
        ("1974-", "1974/.."),
        ("from 1901 to 1905", "1901/1905"),
        ("May-June 1950", "1950-05/1950-06"),
        ("3-5 May 1950", "1950-05-03/1950-05-05"),
        ("Dec. 30-Jan. 2, 1951", "1950-12-30/1951-01-02"),
        ("Fall 1944", "1944-23"),
        ("[1940s]", "194X"),
        ("1800s", "18XX"),
        ("18--", "18XX"),
        ("19uu", "19XX"),
        ("[187-?]", "187X?"),
        ("1880s-90s", "188X/189X"),
        ("late 19th century", "18XX"),
        ("nineteenth century", "18XX"),
        ("44 B.C.", "-0043"),
        ("ca. 450-440 BCE", "-0449~/-0439"),
        ("5th century BC", "-0499/-0400"),
        ("27 BC-AD 14", "-0026/0014"),
        ("15000 BCE", "Y-14999"),
        ("after 1895", "[1896..]"),
        ("not before 1850", "[1850..]"),
        ("1900 or earlier", "[..1900]"),
        ("[between 1940-1979]", "[1940..1979]"),
        ("1871 or 72", "[1871,1872]"),
        ("1914, 1915, 1917", "{1914,1915,1917}"),
        ("MDCCXII", "1712"),
        ("5680 [1920]", "1920"),
        ("1789 [i.e. 1798]", "1798"),
        ("1900-1990, bulk 1920-1930", "1900/1990"),
        ("10,000 BC", "-9999"),
        ("c. 480-70 BCE", "-0479~/-0469"),
        ("<1950", "[..1949]"),
        ("before May 1912", "[..1912-04]"),
        ("1912-05/06", "1912-05/1912-06"),
        ("1912-05-04/06", "1912-05-04/1912-05-06"),
        ("Dec.-Jan. 1912-13", "1912-12/1913-01"),
        ("1800s-1810s", "180X/181X"),
        ("Winter 1931/1932", "1931-24"),
        ("昭和元年", "1926"),
        ("1921年6月25日", "1921-06-25"),
        ("March 3 [no year]", "XXXX-03-03"),
    ];

    #[test]
    fn spellings_become_edtf() {
        for (text, edtf) in SPELLINGS {
            assert_eq!(
                parse(text, None).map(|date| (date.edtf, date.doubt)),
                Some((edtf.to_owned(), None)),
                "{text}"
            );
        }
    }

    #[test]
    fn what_needs_a_guess_is_no_date() {
        for text in [
            "",
            "n.d.",
            "41234",
            "1950-1940",
            "February 30, 1900",
            "1900-02-29",
            "13/13/1900",
            "1072 AH",
            "Ming dynasty",
            "12",
            "0000-00-00",
            "did",
        ] {
            assert_eq!(parse(text, None), None, "{text}");
        }
    }

    #[test]
    fn day_and_month_are_never_guessed() {
        assert_eq!(edtf_and_doubt("3/4/1912", None), ("1912".into(), Some(Doubt::DayOrMonth)));
        assert_eq!(
            edtf_and_doubt("3/4/1912", Some(DayMonthOrder::DayFirst)),
            ("1912-04-03".into(), None)
        );
        assert_eq!(edtf_and_doubt("4/4/1912", None), ("1912-04-04".into(), None));
        assert_eq!(
            ["1861-5", "ca. 1900-10"].map(|text| edtf_and_doubt(text, None).1),
            [Some(Doubt::Span); 2]
        );
        assert_eq!(edtf_and_doubt("2-OCT-68", None), ("1968-10-02".into(), Some(Doubt::Century)));
        assert_eq!(parse("3/14/1912", None).unwrap().proven_order, Some(DayMonthOrder::MonthFirst));
    }

    #[test]
    fn a_range_for_sorting_spans_all_that_the_date_can_be() {
        for (text, earliest, latest) in [
            ("193-", "1930", "1939"),
            ("Winter 1931", "1931-12", "1932-02"),
            ("1910 or 1912", "1910", "1912"),
            ("before 1880", "", "1879"),
        ] {
            let date = parse(text, None).unwrap();
            assert_eq!(
                (date.earliest.unwrap_or_default(), date.latest.unwrap()),
                (earliest.to_owned(), latest.to_owned())
            );
        }
    }

    /// Returns the EDTF of `text` and the doubt about it. Panics if it is no date.
    fn edtf_and_doubt(text: &str, order: Option<DayMonthOrder>) -> (String, Option<Doubt>) {
        let date = parse(text, order).unwrap_or_else(|| panic!("{text} is not read as a date"));
        (date.edtf, date.doubt)
    }

    #[test]
    fn a_season_code_is_a_range_of_years_wherever_it_can_be_one() {
        for year in 1900..2000 {
            for code in 21..=24 {
                let text = format!("{year}-{code}");
                let last_year = 1900 + code;

                let edtf =
                    if last_year < year { text.clone() } else { format!("{year}/{last_year}") };
                let doubt = if last_year > year + 1 { Some(Doubt::Span) } else { None };
                assert_eq!(edtf_and_doubt(&text, None), (edtf, doubt), "{text}");
            }
        }
    }

    /// Generates a day from the year 1000 to the year 2099.
    fn any_day() -> impl Strategy<Value = jiff::civil::Date> {
        (1000..2100_i16, 1..=12_i8, 1..=31_i8).prop_map(|(year, month, day)| {
            let first_of_month = jiff::civil::date(year, month, 1);
            jiff::civil::date(year, month, day.min(first_of_month.days_in_month()))
        })
    }

    /// Returns texts for `day` and for the month, year, decade and century around it, each with its
    /// EDTF.
    fn spellings_around(day: jiff::civil::Date) -> Vec<(String, String)> {
        let patterns = [
            ("%B %-d, %Y", "%Y-%m-%d"),
            ("%-d %b. %Y", "%Y-%m-%d"),
            ("%d.%m.%Y", "%Y-%m-%d"),
            ("%Y%m%d", "%Y-%m-%d"),
            ("%Y年%-m月%-d日", "%Y-%m-%d"),
            ("%B %Y", "%Y-%m"),
            ("ca. %B %Y", "%Y-%m~"),
            ("[%Y?]", "%Y?"),
            ("%C--", "%CXX"),
            ("%-d %B [no year]", "XXXX-%m-%d"),
            ("%B %Y to present", "%Y-%m/.."),
            ("not after %-d %B %Y", "[..%Y-%m-%d]"),
        ];
        let mut spellings =
            Vec::from(patterns.map(|(text, edtf)| {
                (day.strftime(text).to_string(), day.strftime(edtf).to_string())
            }));

        let year = day.year();
        let next_day = day.tomorrow().unwrap();
        let in_words = day.strftime("%-d %B %Y");
        let next_in_words = next_day.strftime("%-d %B %Y");
        spellings.extend([
            (format!("{}-", year / 10), format!("{}X", year / 10)),
            (format!("before {year}"), format!("[..{:04}]", year - 1)),
            (format!("after {in_words}"), format!("[{next_day}..]")),
            (format!("{in_words} - {next_in_words}"), format!("{day}/{next_day}")),
            (format!("{next_in_words} or {in_words}"), format!("[{day},{next_day}]")),
            (format!("{in_words} and {next_in_words}"), format!("{{{day},{next_day}}}")),
        ]);
        spellings
    }

    proptest! {
        #![proptest_config(crate::seeded(3000))]

        #[test]
        fn a_date_in_words_and_its_edtf_both_give_that_edtf(day in any_day()) {
            for (text, edtf) in spellings_around(day) {
                let from_words = edtf_and_doubt(&text, Some(DayMonthOrder::DayFirst));
                prop_assert_eq!(from_words, (edtf.clone(), None), "{}", text);
                prop_assert_eq!(edtf_and_doubt(&edtf, None).0, edtf);
            }
        }

        /// Earlier years are left out, because "-1950" is read as "until 1950".
        #[test]
        fn a_year_up_to_1000_bce_and_its_edtf_both_give_that_edtf(year in 2..=1000) {
            let edtf = format!("-{:04}", year - 1);
            prop_assert_eq!(edtf_and_doubt(&format!("{year} BC"), None), (edtf.clone(), None));
            prop_assert_eq!(edtf_and_doubt(&edtf, None), (edtf, None));
        }

        #[test]
        fn no_jumble_of_date_words_panics(
            text in "((19|18|0)?[0-9]{1,2}|ca\\.|BC|May|s|th c\\.|or|[-/?, \\[\\]ux年]){1,7}"
        ) {
            if let Some(date) = parse(&text, None) {
                parse(&date.edtf, None);
            }
        }
    }
}
