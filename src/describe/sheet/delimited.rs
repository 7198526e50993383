//! Reads CSV and TSV files.
//!
//! Recto has a parser for them because exports disagree about quotation marks. CONTENTdm leaves
//! them bare, so a cell counts as quoted only if it also ends as one. A general parser would drop
//! such marks, or run rows together, and say nothing.

use std::path::Path;

use encoding_rs::Encoding;

use super::header::MAX_HEADER_ROW;
use super::table::{MAX_COLUMNS, Row, Table};
use crate::finding::{Code, Finding, Location};
use crate::text;

/// The characters that may separate cells. Of two that suit a file equally well, the later is
/// taken.
const SEPARATORS: [u8; 4] = [b'|', b';', b',', b'\t'];

/// How many bytes from the start are searched for NULs, to tell binary data from text.
const SNIFFED_BYTES: usize = 4096;

/// How many NULs a text file may have among its first [`SNIFFED_BYTES`].
const MAX_NULS: usize = 8;

/// Reads a text file as a table, and works out its encoding and its separator.
///
/// `count_known` counts the known headers among some rows. The separator that gives most is taken.
pub fn read(
    bytes: &[u8],
    path: &Path,
    count_known: &dyn Fn(&[Row]) -> usize,
) -> Result<Table, Finding> {
    // A file of mixed encodings is read all the same, since it may describe nothing.
    let (decoded, encoding_error) = match text::decode_file(bytes, None, path) {
        Ok(decoded) => (decoded, None),
        Err(error) => (text::decode(bytes, None), Some(error)),
    };

    // Old programs end a file with Ctrl-Z, or pad it with NULs.
    let text = decoded.text.trim_end_matches(['\x1a', '\0']);
    if text.bytes().take(SNIFFED_BYTES).filter(|byte| *byte == 0).count() > MAX_NULS {
        let message = "The file is neither text nor a workbook.";
        return Err(Finding::error(Code::SheetUnreadable, path, message)
            .with_fix("Save it again as XLSX or as CSV UTF-8."));
    }

    let (separator, text) = split_separator_line(text)
        .unwrap_or_else(|| (guess_separator(text, path, count_known), text));
    let mut table = parse(text, separator, path, usize::MAX)?;

    if let Some(error) = encoding_error {
        table.findings.push(error);
    } else if let Some(encoding) = decoded.guessed {
        table.findings.push(guessed_encoding_notice(text, encoding, path));
    }
    Ok(table)
}

/// Reads a first line such as `sep=;`, which Excel does not show as a row. Returns the separator
/// and the text after that line.
fn split_separator_line(text: &str) -> Option<(u8, &str)> {
    let rest = text.strip_prefix("sep=")?;
    let separator = rest.bytes().next().filter(|byte| SEPARATORS.contains(byte))?;

    let from_line_end = &rest[1..];
    let after_first_break = from_line_end.strip_prefix(['\r', '\n'])?;
    let after_line_feed = from_line_end.trim_start_matches('\r').strip_prefix('\n');
    Some((separator, after_line_feed.unwrap_or(after_first_break)))
}

/// Returns the separator that gives most known headers, and then most cells in the first row.
fn guess_separator(text: &str, path: &Path, count_known: &dyn Fn(&[Row]) -> usize) -> u8 {
    let best = SEPARATORS.into_iter().max_by_key(|separator| {
        let top = parse(text, *separator, path, MAX_HEADER_ROW).unwrap_or_default();
        (count_known(&top.rows), top.rows.first().map(Row::count_filled))
    });
    best.unwrap_or(b',')
}

/// Returns the notice that a file is not UTF-8. It points to the first line for which that matters.
fn guessed_encoding_notice(text: &str, encoding: &'static Encoding, path: &Path) -> Finding {
    let location = match text.lines().position(|line| !line.is_ascii()) {
        Some(index) => Location::row(path, index + 1),
        None => path.into(),
    };
    let message = format!("The file is not UTF-8, and is read as {}.", encoding.name());
    Finding::notice(Code::SheetEncoding, location, message)
        .with_fix("If its accents come out wrong, save it as CSV UTF-8.")
}

/// Parses `text` into a table, and stops after `max_rows` rows that are not blank.
fn parse(text: &str, separator: u8, path: &Path, max_rows: usize) -> Result<Table, Finding> {
    let mut table = Table { origin: path.into(), can_shift: true, ..Table::default() };
    let mut row = Row { number: 1, cells: Vec::new() };
    let mut rest = text;

    while table.rows.len() < max_rows {
        let cell = if let Some((quoted, after)) = split_quoted_cell(rest, separator) {
            rest = after;
            quoted.replace("\"\"", "\"")
        } else {
            let end = memchr::memchr3(separator, b'\r', b'\n', rest.as_bytes());
            let (bare, after) = rest.split_at(end.unwrap_or(rest.len()));
            // Exports with tabs leave quotation marks bare, so there an odd one is only text.
            if separator != b'\t' && has_unclosed_quote(bare) {
                report_unclosed_quote(&mut table, &row, path);
            }
            rest = after;
            bare.to_owned()
        };

        // One value past the limit is enough for the table to refuse the row.
        if row.cells.len() < MAX_COLUMNS || (row.cells.len() == MAX_COLUMNS && !cell.is_empty()) {
            row.cells.push(cell);
        }

        let is_end_of_row = rest.as_bytes().first() != Some(&separator);
        if is_end_of_row {
            let next = Row { number: row.number + 1, cells: Vec::with_capacity(row.cells.len()) };
            table.push(std::mem::replace(&mut row, next))?;
        }

        // Step over the line break or the separator.
        match rest.strip_prefix("\r\r\n").or(rest.strip_prefix("\r\n")).or(rest.get(1..)) {
            Some(after) => rest = after,
            None => break,
        }
    }

    Ok(table)
}

/// Reads the quoted cell that `text` starts with. Returns what is inside the quotation marks, and
/// the text from the end of the cell on.
///
/// Returns `None` unless the cell both starts and ends with a quotation mark, apart from spaces.
fn split_quoted_cell(text: &str, separator: u8) -> Option<(&str, &str)> {
    let opened = text.trim_start_matches(' ').strip_prefix('"')?;
    let (quoted, after) = split_at_closing_quote(opened)?;
    let after = after.trim_start_matches(' ');

    let ends_cell =
        after.bytes().next().is_none_or(|byte| byte == separator || byte == b'\r' || byte == b'\n');
    if ends_cell { Some((quoted, after)) } else { None }
}

/// Splits `text` around the first quotation mark that is not doubled.
fn split_at_closing_quote(text: &str) -> Option<(&str, &str)> {
    let mut offset = 0;
    loop {
        offset += text[offset..].find('"')?;
        if !text[offset + 1..].starts_with('"') {
            return Some((&text[..offset], &text[offset + 1..]));
        }
        offset += 2;
    }
}

/// Returns whether a cell starts with a quotation mark, and has an odd number of them.
fn has_unclosed_quote(cell: &str) -> bool {
    cell.trim_start_matches(' ').starts_with('"') && cell.matches('"').count() % 2 == 1
}

/// Adds an error for the next cell of `row`, unless the table has an error already.
fn report_unclosed_quote(table: &mut Table, row: &Row, path: &Path) {
    if table.findings.iter().any(Finding::is_error) {
        return;
    }

    let location = Location::row(path, row.number).column(row.cells.len() + 1);
    let message = "A quotation mark opens the cell and none closes it, so its end cannot be told.";
    let fix = "Close it, and write each quotation mark inside the cell twice.";
    table.findings.push(Finding::error(Code::SheetAmbiguous, location, message).with_fix(fix));
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// Parses `text`, and returns the cells of each row.
    fn cells(text: &str, separator: u8) -> Vec<Vec<String>> {
        parse(text, separator, Path::new("a.csv"), usize::MAX)
            .unwrap()
            .rows
            .into_iter()
            .map(|row| row.cells)
            .collect()
    }

    /// Writes a row as a spreadsheet does, with every cell in quotation marks.
    fn quoted_line(row: &[String], separator: u8) -> String {
        let quoted: Vec<_> =
            row.iter().map(|cell| format!("\"{}\"", cell.replace('"', "\"\""))).collect();
        quoted.join(&char::from(separator).to_string())
    }

    #[test]
    fn bare_quotation_marks_stay() {
        assert_eq!(
            cells("\"Hamlet\" in Kyoto\t12\" disc\r\"Open\tb", b'\t'),
            [["\"Hamlet\" in Kyoto", "12\" disc"], ["\"Open", "b"]]
        );
    }

    proptest! {
        #![proptest_config(crate::seeded(500))]

        #[test]
        fn what_a_spreadsheet_writes_reads_back(
            rows in prop::collection::vec(prop::collection::vec("é[a\",;\t\n]{0,4}z", 3), 1..4),
            separator in prop::sample::select(&SEPARATORS[..]),
            line_end in "\r|\n|\r\n",
        ) {
            let lines: Vec<_> = rows.iter().map(|row| quoted_line(row, separator)).collect();
            prop_assert_eq!(cells(&lines.join(&line_end), separator), rows);
        }
    }
}
