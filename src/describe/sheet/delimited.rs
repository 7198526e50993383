//! CSV and TSV. The parser is our own because exports disagree about quotation marks: CONTENTdm
//! leaves them bare, so a cell counts as quoted only if it also ends as one. A general parser
//! would drop such marks, or run rows together, and say nothing.

use std::path::Path;

use super::MAX_CAPTIONS;
use super::table::{MAX_COLUMNS, Row, Table};
use crate::finding::{Code, Finding, Location};
use crate::text;

const SEPARATORS: [u8; 4] = [b'|', b';', b',', b'\t'];

/// `known` says how many fields the header among some rows names.
pub fn read(bytes: &[u8], path: &Path, known: &dyn Fn(&[Row]) -> usize) -> Result<Table, Finding> {
    let checked = text::decode_file(bytes, None, path);
    let (decoded, mixed) = checked
        .map_or_else(|mixed| (text::decode(bytes, None), Some(mixed)), |decoded| (decoded, None));
    let mut text = decoded.text.trim_end_matches(['\x1a', '\0']);
    if text.bytes().take(4096).filter(|byte| *byte == 0).count() > 8 {
        return Err(Finding::error(
            Code::SheetUnreadable,
            path,
            "The file is neither text nor a workbook.",
        )
        .with_fix("Save it again as XLSX or as CSV UTF-8."));
    }
    // Excel's own first line, which it does not show as a row.
    let stated = text
        .strip_prefix("sep=")
        .and_then(|rest| rest.bytes().next())
        .filter(|byte| SEPARATORS.contains(byte) && text[5..].starts_with(['\r', '\n']));
    if stated.is_some() {
        text = text[5..].trim_start_matches('\r').strip_prefix('\n').unwrap_or(&text[6..]);
    }
    let fitness = |separator: &u8| {
        let top = parse(text, *separator, path, MAX_CAPTIONS).unwrap_or_default();
        (known(&top.rows), top.rows.first().map(Row::filled))
    };
    let mut table = parse(
        text,
        stated.or(SEPARATORS.into_iter().max_by_key(fitness)).unwrap_or(b','),
        path,
        usize::MAX,
    )?;
    table.findings.extend(mixed.or(decoded.guessed.map(|encoding| {
        let place = text
            .lines()
            .position(|line| !line.is_ascii())
            .map_or(path.into(), |index| Location::row(path, index + 1));
        Finding::notice(
            Code::SheetEncoding,
            place,
            format!("The file is not UTF-8, and is read as {}.", encoding.name()),
        )
        .with_fix("If its accents come out wrong, save it as CSV UTF-8.")
    })));
    Ok(table)
}

fn parse(text: &str, separator: u8, path: &Path, most: usize) -> Result<Table, Finding> {
    let mut table = Table { origin: path.into(), can_shift: true, ..Table::default() };
    let (mut rest, mut row) = (text, Row { number: 1, cells: Vec::new() });
    while table.rows.len() < most {
        let is_end = |rest: &str| {
            rest.bytes()
                .next()
                .is_none_or(|byte| byte == separator || byte == b'\r' || byte == b'\n')
        };
        let bare = &rest
            [..memchr::memchr3(separator, b'\r', b'\n', rest.as_bytes()).unwrap_or(rest.len())];
        let cell = match rest.trim_start_matches(' ').strip_prefix('"').map(quoted) {
            Some(Some((inner, after))) if is_end(after.trim_start_matches(' ')) => {
                rest = after.trim_start_matches(' ');
                inner.replace("\"\"", "\"")
            }
            opened => {
                if opened.is_some() && separator != b'\t' && bare.matches('"').count() % 2 == 1 {
                    let place = Location::row(path, row.number).column(row.cells.len() + 1);
                    let finding = Finding::error(
                        Code::SheetAmbiguous,
                        place,
                        "A quotation mark opens the cell and none closes it, so its end cannot be told.",
                    );
                    table.findings.extend(
                        table.findings.iter().all(|other| !other.is_error()).then(|| {
                            finding.with_fix(
                                "Close it, and write each quotation mark inside the cell twice.",
                            )
                        }),
                    );
                }
                rest = &rest[bare.len()..];
                bare.to_owned()
            }
        };
        if row.cells.len() < MAX_COLUMNS || (row.cells.len() == MAX_COLUMNS && !cell.is_empty()) {
            row.cells.push(cell);
        }
        if rest.as_bytes().first() != Some(&separator) {
            let next = Row { number: row.number + 1, cells: Vec::with_capacity(row.cells.len()) };
            table.push(std::mem::replace(&mut row, next))?;
        }
        match rest.strip_prefix("\r\r\n").or(rest.strip_prefix("\r\n")).or(rest.get(1..)) {
            Some(after) => rest = after,
            None => break,
        }
    }
    Ok(table)
}

/// What stands before the first quotation mark that is not doubled, and what follows it.
fn quoted(text: &str) -> Option<(&str, &str)> {
    let mut at = 0;
    loop {
        at += text[at..].find('"')?;
        if !text[at + 1..].starts_with('"') {
            return Some((&text[..at], &text[at + 1..]));
        }
        at += 2;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn cells(text: &str, separator: u8) -> Vec<Vec<String>> {
        parse(text, separator, Path::new("a.csv"), usize::MAX)
            .unwrap()
            .rows
            .into_iter()
            .map(|row| row.cells)
            .collect()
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
        fn what_a_spreadsheet_writes_reads_back(rows in prop::collection::vec(prop::collection::vec("é[a\",;\t\n]{0,4}z", 3), 1..4), separator in prop::sample::select(&SEPARATORS[..]), end in "\r|\n|\r\n") {
            let line = |row: &Vec<String>| row.iter().map(|cell| format!("\"{}\"", cell.replace('"', "\"\""))).collect::<Vec<_>>().join(&char::from(separator).to_string());
            prop_assert_eq!(cells(&rows.iter().map(line).collect::<Vec<_>>().join(&end), separator), rows);
        }
    }
}
