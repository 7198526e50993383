//! Dates as cataloguers write them, in the Extended Date/Time Format (EDTF, ISO 8601-2).

mod point;
mod tidy;
mod token;

use point::Point;
use serde::Deserialize;
use token::Token;

/// Which comes first in a date such as 3/4/1912.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Order {
    DayFirst,
    MonthFirst,
}

/// What the text left open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// Only the year is taken.
    DayOrMonth,
    Century,
    /// "1900s" is taken for the decade, and "1910-11" for the month.
    Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Date {
    pub edtf: String,
    /// The first and last year, month or day that it can be, for sorting.
    pub earliest: Option<String>,
    pub latest: Option<String>,
    pub doubt: Option<Doubt>,
    /// The order that its numbers prove.
    pub shows: Option<Order>,
}

/// None where the text cannot be read as a date without a guess.
pub fn parse(text: &str, order: Option<Order>) -> Option<Date> {
    let text = Some(text.trim()).filter(|text| text.len() <= 200)?;
    let is_edtf_choice = text.starts_with('[')
        && text.ends_with(']')
        && !text.contains(' ')
        && (text.contains(',') || text.contains(".."));
    let tokens = token::read(&tidy::tidy(text))?;
    let reader = Reader(order);
    if is_edtf_choice {
        return match tokens.iter().position(|token| *token == Token::Open) {
            Some(at) => Some(within(
                reader.unless_empty(&tokens[..at])?,
                reader.unless_empty(&tokens[at + 1..])?,
            )),
            None => reader.list(&tokens, &[Token::Comma], ['[', ']']),
        };
    }
    // "1910-22" is a span to a cataloguer, and a summer in EDTF.
    let is_both = |date: &Date| {
        Point::coded_season(&tokens).is_some()
            && date
                .earliest
                .as_deref()
                .and_then(year)
                .zip(date.latest.as_deref().and_then(year))
                .is_some_and(|(first, last)| last > first + 1)
    };
    reader
        .date(&tokens)
        .map(|date| Date { doubt: date.doubt.or(is_both(&date).then_some(Doubt::Span)), ..date })
}

/// The year that a bound of a [`Date`] starts with.
pub fn year(bound: &str) -> Option<i32> {
    let end = bound
        .char_indices()
        .skip(1)
        .find(|(_, next)| *next == '-')
        .map_or(bound.len(), |(at, _)| at);
    bound[..end].parse().ok()
}

#[derive(Clone, Copy)]
struct Reader(Option<Order>);

impl Reader {
    fn date(self, tokens: &[Token]) -> Option<Date> {
        use Token::{After, And, Before, Between, Comma, Dash, Not, Open, Or, Slash};
        match tokens {
            [Between, rest @ ..] => self
                .pair(rest, &[And, Dash, Slash])
                .map(|(first, last)| within(Some(first), Some(last))),
            [Before, rest @ ..] => Some(within(None, Some(self.point(rest)?.next(-1)))),
            [After, rest @ ..] => Some(within(Some(self.point(rest)?.next(1)), None)),
            [Not, After, rest @ ..] | [rest @ .., Or, Before] => {
                Some(within(None, Some(self.point(rest)?)))
            }
            [Not, Before, rest @ ..] | [rest @ .., Or, After] => {
                Some(within(Some(self.point(rest)?), None))
            }
            [Open, Slash, rest @ ..] | [Dash | Slash, rest @ ..] => {
                Some(interval(None, Some(self.point(rest)?)))
            }
            [rest @ .., Slash | Dash, Open] | [rest @ .., Dash | Slash] => {
                Some(interval(Some(self.point(rest)?), None))
            }
            // A winter, or months, that cross the new year: "1931/32" says which.
            [
                Token::Month(24),
                first @ Token::Number(year, 4),
                Dash | Slash,
                Token::Number(next, _),
            ] if (year + 1) % 100 == next % 100 => self.point(&[tokens[0], *first]).map(single),
            [
                Token::Month(first),
                Dash,
                Token::Month(last),
                Token::Number(year, 4),
                Dash | Slash,
                Token::Number(next, _),
            ] if first > last && (year + 1) % 100 == next % 100 => Some(interval(
                Some(self.point(&[tokens[0], tokens[3]])?),
                Some(self.point(&[tokens[2], Token::Number(year + 1, 4)])?),
            )),
            [Token::Number(_, 4), Dash, Token::Number(_, 2), Slash, Token::Number(_, 2)] => {
                self.pair(tokens, &[Slash]).map(|(first, last)| interval(Some(first), Some(last)))
            }
            _ => (self.point(tokens).map(single))
                .or_else(|| {
                    self.pair(tokens, &[Slash])
                        .or_else(|| self.pair(tokens, &[Dash]))
                        .map(|(first, last)| interval(Some(first), Some(last)))
                })
                .or_else(|| self.list(tokens, &[Or], ['[', ']']))
                .or_else(|| self.list(tokens, &[And], ['{', '}']))
                .or_else(|| self.list(tokens, &[And, Comma], ['{', '}']))
                .or_else(|| Point::coded_season(tokens).map(single)),
        }
    }

    fn point(self, tokens: &[Token]) -> Option<Point> {
        point::Pieces::of(tokens)?.point(self.0)
    }

    #[allow(
        clippy::option_option,
        reason = "no tokens are an open end, and bad tokens are no date"
    )]
    fn unless_empty(self, tokens: &[Token]) -> Option<Option<Point>> {
        if tokens.is_empty() { Some(None) } else { self.point(tokens).map(Some) }
    }

    /// Two dates in order, each taking from the other what it leaves out.
    fn pair(self, tokens: &[Token], joints: &[Token]) -> Option<(Point, Point)> {
        (1..tokens.len()).filter(|at| joints.contains(&tokens[*at])).find_map(|at| {
            let (mut first, mut last) =
                (point::Pieces::of(&tokens[..at])?, point::Pieces::of(&tokens[at + 1..])?);
            first.share(&mut last);
            Some((first.point(self.0)?, last.point(self.0)?))
                .filter(|(first, last)| first.is_not_after(last))
        })
    }

    fn list(self, tokens: &[Token], joints: &[Token], [open, close]: [char; 2]) -> Option<Date> {
        let each: Option<Vec<Point>> =
            tokens.split(|token| joints.contains(token)).map(|tokens| self.point(tokens)).collect();
        let mut points = each
            .or_else(|| self.pair(tokens, joints).map(<[Point; 2]>::from).map(Vec::from))
            .filter(|points| points.len() > 1)?;
        points.sort_by_key(Point::start);
        let members: Vec<String> = points.iter().map(|point| point.edtf(false)).collect();
        Some(spanning(
            format!("{open}{}{close}", members.join(",")),
            points.first().copied(),
            points.last().copied(),
        ))
    }
}

fn single(point: Point) -> Date {
    if point.is_one_term() {
        spanning(point.edtf(false), Some(point), Some(point))
    } else {
        interval(Some(point), Some(point))
    }
}

/// All the time from one to the other.
fn interval(first: Option<Point>, last: Option<Point>) -> Date {
    let end =
        |point: Option<Point>, is_last| point.map_or("..".to_owned(), |point| point.edtf(is_last));
    spanning(format!("{}/{}", end(first, false), end(last, true)), first, last)
}

/// Some one time between the two.
fn within(first: Option<Point>, last: Option<Point>) -> Date {
    let end =
        |point: Option<Point>, is_last| point.map(|point| point.edtf(is_last)).unwrap_or_default();
    spanning(format!("[{}..{}]", end(first, false), end(last, true)), first, last)
}

fn spanning(edtf: String, first: Option<Point>, last: Option<Point>) -> Date {
    let both = || first.iter().chain(&last);
    Date {
        edtf,
        earliest: first.and_then(|point| point.bound(false)),
        latest: last.and_then(|point| point.bound(true)),
        doubt: both().find_map(|point| point.doubt),
        shows: both().find_map(|point| point.shows),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_become_edtf() {
        let cases = "1912 = 1912; 1999-05-01~ = 1999-05-01~; 1984/2004-06~ = 1984/2004-06~; 1887? = 1887?; 1999-22 = 1999-22; \
            [1667,1668] = [1667,1668]; [..1760] = [..1760]; 1985/.. = 1985/..; -0499 = -0499; 2015-12-14T10:20:00Z = 2015-12-14; \
            1999-00-00 = 1999; 19120504 = 1912-05-04; 19120000 = 1912; 1978-FEB-17 = 1978-02-17; 1769Feb17 = 1769-02-17; 5/1912 = 1912-05; \
            25.12.1899 = 1899-12-25; Sunday, the 3rd of Sept. 1939 = 1939-09-03; 1er août 1914 = 1914-08-01; 3. März 1901 = 1901-03-03; \
            ca. 1890 = 1890~; Ca. 1470 CE = 1470~; [circa 1890?] = 1890%; ©1931 = 1931; c1931 = 1931; c 1931 = 1931~; \
            1920-21 = 1920/1921; 1899-1901 = 1899/1901; 1999-00 = 1999/2000; Span: 1964-1980 = 1964/1980; 1974- = 1974/..; \
            from 1901 to 1905 = 1901/1905; May-June 1950 = 1950-05/1950-06; 3-5 May 1950 = 1950-05-03/1950-05-05; \
            Dec. 30-Jan. 2, 1951 = 1950-12-30/1951-01-02; Fall 1944 = 1944-23; [1940s] = 194X; 1800s = 18XX; 18-- = 18XX; \
            19uu = 19XX; [187-?] = 187X?; 1880s-90s = 188X/189X; late 19th century = 18XX; nineteenth century = 18XX; \
            44 B.C. = -0043; ca. 450-440 BCE = -0449~/-0439; 5th century BC = -0499/-0400; 27 BC-AD 14 = -0026/0014; \
            15000 BCE = Y-14999; after 1895 = [1896..]; not before 1850 = [1850..]; 1900 or earlier = [..1900]; \
            [between 1940-1979] = [1940..1979]; 1871 or 72 = [1871,1872]; 1914, 1915, 1917 = {1914,1915,1917}; \
            MDCCXII = 1712; 5680 [1920] = 1920; 1789 [i.e. 1798] = 1798; 1900-1990, bulk 1920-1930 = 1900/1990; \
            10,000 BC = -9999; c. 480-70 BCE = -0479~/-0469; <1950 = [..1949]; before May 1912 = [..1912-04]; \
            1912-05/06 = 1912-05/1912-06; 1912-05-04/06 = 1912-05-04/1912-05-06; Dec.-Jan. 1912-13 = 1912-12/1913-01; \
            1800s-1810s = 180X/181X; Winter 1931/1932 = 1931-24; \
            昭和元年 = 1926; 1921年6月25日 = 1921-06-25; March 3 [no year] = XXXX-03-03";
        for (text, edtf) in cases.split("; ").filter_map(|case| case.split_once(" = ")) {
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
        let read = |text, order| parse(text, order).map(|date| (date.edtf, date.doubt)).unwrap();
        assert_eq!(read("3/4/1912", None), ("1912".into(), Some(Doubt::DayOrMonth)));
        assert_eq!(read("3/4/1912", Some(Order::DayFirst)), ("1912-04-03".into(), None));
        assert_eq!(read("4/4/1912", None), ("1912-04-04".into(), None));
        assert_eq!(
            ["1861-5", "ca. 1900-10"].map(|text| read(text, None).1),
            [Some(Doubt::Span); 2]
        );
        assert_eq!(read("2-OCT-68", None), ("1968-10-02".into(), Some(Doubt::Century)));
        assert_eq!(parse("3/14/1912", None).unwrap().shows, Some(Order::MonthFirst));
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

    proptest::proptest! {
        #![proptest_config(crate::seeded(3000))]

        #[test]
        fn any_edtf_that_we_write_reads_back_as_itself(text in "((19|18|0)?[0-9]{1,2}|ca\\.|BC|May|s|th c\\.|or|[-/?, \\[\\]ux年]){1,7}") {
            if let Some(date) = parse(&text, None).filter(|date| !date.edtf.contains(['Y', 'X']) && !date.edtf.contains("0000") && !date.edtf.contains("-2") && !date.edtf.contains("-1")) {
                proptest::prop_assert_eq!(parse(&date.edtf, None).map(|again| again.edtf), Some(date.edtf));
            }
        }
    }
}
