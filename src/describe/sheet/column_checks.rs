//! Checks a column as a whole: whether its header is known, and whether its values agree with each
//! other.

use std::collections::HashMap;

use super::columns::{Worksheet, stand_in_header};
use crate::describe::profile::{Column, Field, Kind, Profile};
use crate::describe::values::date::{self, DayMonthOrder};
use crate::describe::values::{access, folded};
use crate::finding::{Code, Finding, Location};
use crate::object::Level;

/// What common letters and quotation marks look like when UTF-8 is read as Windows-1252.
const GARBLED_TEXT: [&str; 6] = ["Ã©", "Ã¨", "Ã¼", "Ã¶", "Ã¤", "â€"];

/// How many letters may be wrong in a misspelling of a header that guards access.
const MAX_SLIPS: usize = 2;

/// What a column's values say about all of its cells.
#[derive(Default)]
pub struct ColumnFacts {
    /// The value for the empty cells, if the field has one value for a whole sheet.
    pub uniform_value: Option<String>,
    /// Whether the day or the month comes first, if the column's dates show that.
    pub date_order: Option<DayMonthOrder>,
}

/// Checks the column at `index`, and returns what holds for all its cells.
///
/// `header_number` is the number of the header row. The order of day and month is worked out only
/// if there is no `known_order`. The error is an unknown column that may be meant to limit access.
pub fn check_column(
    worksheet: &Worksheet<'_>,
    index: usize,
    header_number: usize,
    known_order: Option<DayMonthOrder>,
    profile: &Profile,
    findings: &mut Vec<Finding>,
) -> Result<ColumnFacts, Finding> {
    let column = &worksheet.columns[index];
    let values = ColumnValues { worksheet, index };
    let mut facts = ColumnFacts::default();

    let is_all_marks =
        column.marks.is_some_and(|marks| values.iter().all(|(_, text)| marks.understands(text)));
    if is_all_marks {
        return Ok(facts);
    }

    let Some(field) = column.field else {
        let is_blank = values.iter().next().is_none() && column.header == stand_in_header(index);
        if !is_blank {
            let location = values.location(header_number);
            values.check_not_about_access(&location)?;
            findings.push(unknown_column_warning(column, profile, location));
        }
        return Ok(facts);
    };

    values.report_garbled_text(findings);
    if field.unique {
        values.report_duplicates(findings);
    }
    if field.uniform {
        facts.uniform_value = values.check_uniform(field, findings);
    }
    if matches!(field.kind, Kind::Date | Kind::ExactDate | Kind::SortDate) && known_order.is_none()
    {
        facts.date_order = values.infer_date_order(findings);
    }
    Ok(facts)
}

/// The values in one column of a worksheet.
struct ColumnValues<'a> {
    /// The worksheet that has the column.
    worksheet: &'a Worksheet<'a>,
    /// The column's index.
    index: usize,
}

impl ColumnValues<'_> {
    /// Returns the row number and the text of each cell that is not empty.
    fn iter(&self) -> impl Iterator<Item = (usize, &str)> {
        self.worksheet.rows.iter().filter_map(|row| {
            let text = row.cells.get(self.index).filter(|text| !text.is_empty())?;
            Some((row.number, text.as_str()))
        })
    }

    /// Returns the column's header.
    fn header(&self) -> &str {
        &self.worksheet.columns[self.index].header
    }

    /// Returns the location of the column's cell in the row with that number.
    fn location(&self, row: usize) -> Location {
        self.worksheet.row_location(row).column(self.header())
    }

    /// Warns of the first cell whose text was once decoded wrongly.
    fn report_garbled_text(&self, findings: &mut Vec<Finding>) {
        let garbled = self.iter().find(|(_, text)| {
            !text.is_ascii() && GARBLED_TEXT.iter().any(|sign| text.contains(sign))
        });
        let Some((row, _)) = garbled else { return };

        let message = "The column has text such as \"Ã©\", \
                       which is UTF-8 that was once opened as something else.";
        let finding = Finding::warning(Code::TextGarbled, self.location(row), message);
        findings.push(finding.with_fix("Retype those letters, or export the sheet afresh."));
    }

    /// Warns of each value that an earlier row has too, in any letter case.
    fn report_duplicates(&self, findings: &mut Vec<Finding>) {
        let mut last_row_by_value = HashMap::new();

        for (row, text) in self.iter() {
            let earlier_row = last_row_by_value.insert(text.to_lowercase(), row);
            if let Some(other) = earlier_row {
                let message = format!("\"{text}\" is in row {other} too.");
                let finding = Finding::warning(Code::ValueDuplicate, self.location(row), message);
                findings.push(finding.with_fix("Give each row its own."));
            }
        }
    }

    /// Returns the column's first value, and warns of each value that differs from it.
    fn check_uniform(&self, field: &Field, findings: &mut Vec<Finding>) -> Option<String> {
        let (first_row, first_text) = self.iter().next()?;

        for (row, _) in self.iter().filter(|(_, text)| *text != first_text) {
            let message = format!(
                "{} has one value for a whole collection, and row {first_row} has another.",
                field.label
            );
            let finding = Finding::warning(Code::ValueDiffers, self.location(row), message);
            findings.push(finding.with_fix("Make them the same, or leave all but one empty."));
        }
        Some(first_text.to_owned())
    }

    /// Works out whether the day or the month comes first, from dates such as 5/14/1912 that can be
    /// read in only one way. They must all agree. A notice says what was decided.
    fn infer_date_order(&self, findings: &mut Vec<Finding>) -> Option<DayMonthOrder> {
        let dates: Vec<NumericDate<'_>> =
            self.iter().filter_map(|(row, text)| NumericDate::parse(row, text)).collect();

        // One who writes 5/14/1912 says nothing of what another means by 04.05.1912.
        if dates.windows(2).any(|pair| pair[0].separator != pair[1].separator) {
            return None;
        }

        let NumericDate { row, text, order, .. } =
            *dates.iter().find(|date| date.order.is_some())?;
        if dates.iter().any(|date| date.order.is_some() && date.order != order) {
            return None;
        }

        let first = if order == Some(DayMonthOrder::DayFirst) { "day" } else { "month" };
        let message = format!("By \"{text}\", the column's dates are read with the {first} first.");
        let finding = Finding::notice(Code::DateOrder, self.location(row), message);
        findings.push(finding.with_fix("date_order in recto.toml says otherwise."));
        order
    }

    /// Fails if this unknown column may be meant as `access` or `embargo`. Passing over it would
    /// publish what was meant to be closed.
    fn check_not_about_access(&self, location: &Location) -> Result<(), Finding> {
        let header = self.header();
        let key = folded(header);
        let closes = self.seems_to_close_an_object();

        let meant = if is_near(&key, "access") || (closes && !key.contains("release")) {
            "access"
        } else if closes
            || is_near(&key, "embargo")
            || has_word(header, "embargo")
            || key.contains("embargo")
        {
            "embargo"
        } else {
            return Ok(());
        };

        let message =
            format!("The column may be meant as \"{meant}\", which says who may see an object.");
        let fix = format!(
            "If it is, rename the column to \"{meant}\". \
             If it is only a note, rename it to \"Staff note\"."
        );
        Err(Finding::error(Code::SheetAmbiguous, location.clone(), message).with_fix(fix))
    }

    /// Returns whether the header and a value together read as a limit on access, as `Status` with
    /// `private` does, or `Release date` with a day to come.
    fn seems_to_close_an_object(&self) -> bool {
        let key = folded(self.header());
        let may_hold_levels = key.contains("restrict")
            || matches!(&*key, "status" | "permission" | "permissions")
            || ["access", "visibility", "privacy"]
                .into_iter()
                .any(|word| has_word(self.header(), word));
        let may_hold_days = key.contains("release");
        let today = jiff::tz::Offset::UTC.to_datetime(jiff::Timestamp::now()).date();

        self.iter().any(|(_, text)| {
            (may_hold_levels && access::level(text).is_some_and(|level| level > Level::Open))
                || (may_hold_days && access::embargo(text).is_some_and(|day| day > today))
        })
    }
}

/// A date that starts with a day or a month in figures, such as 5/14/1912.
struct NumericDate<'a> {
    /// The number of the date's row.
    row: usize,
    /// The date as it was typed.
    text: &'a str,
    /// The sign after its first number.
    separator: u8,
    /// Whether the day or the month comes first, if the date can be read in only one way.
    order: Option<DayMonthOrder>,
}

impl<'a> NumericDate<'a> {
    /// Returns `None` unless `text` is a date with a separator after at most two characters.
    fn parse(row: usize, text: &'a str) -> Option<Self> {
        let separator = text.bytes().take(3).find(|byte| b"/.-\\".contains(byte))?;
        let order = date::parse(text, None)?.proven_order;
        Some(Self { row, text, separator, order })
    }
}

/// Returns the warning for a column that the profile has no field for.
fn unknown_column_warning(column: &Column<'_>, profile: &Profile, location: Location) -> Finding {
    let message = format!(
        "The {} profile has no field \"{}\", so the column is kept for staff only.",
        profile.name, column.header
    );
    let fix = match profile.nearest_header(&column.header) {
        Some(meant) => format!("Did you mean \"{meant}\"?"),
        None => "To publish it, rename it or map it in a profile.".to_owned(),
    };
    Finding::warning(Code::ColumnUnknown, location, message).with_fix(fix)
}

/// Returns whether `typed` is `word` or a misspelling of it with the same first letter.
fn is_near(typed: &str, word: &str) -> bool {
    strsim::damerau_levenshtein(typed, word) <= MAX_SLIPS && typed.starts_with(&word[..1])
}

/// Returns whether one of the words in `header` is `word` or a misspelling of it.
fn has_word(header: &str, word: &str) -> bool {
    header.split(|next: char| !next.is_alphabetic()).any(|typed| is_near(&folded(typed), word))
}
