//! CSV that no spreadsheet takes for formulas.

use crate::text;

/// Excel reads UTF-8 only after this mark.
pub const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// Writes a sheet, with an apostrophe before each cell that looks like a formula.
pub fn write<R: IntoIterator<Item = String>>(
    header: impl IntoIterator<Item = impl AsRef<str>>,
    rows: impl IntoIterator<Item = R>,
) -> Vec<u8> {
    let guarded =
        |cell: String| if text::is_like_formula(&cell) { format!("'{cell}") } else { cell };
    let header: Vec<String> = header.into_iter().map(|name| name.as_ref().to_owned()).collect();
    let rows = rows.into_iter().map(|row| row.into_iter().map(guarded).collect());

    write_as_is([header].into_iter().chain(rows))
}

/// Writes rows in the form of every exported sheet.
pub fn write_as_is<R: IntoIterator<Item: AsRef<[u8]>>>(
    rows: impl IntoIterator<Item = R>,
) -> Vec<u8> {
    // A spreadsheet that parts cells at semicolons would find a formula in an unquoted one.
    let mut writer = csv::WriterBuilder::new()
        .terminator(csv::Terminator::CRLF)
        .quote_style(csv::QuoteStyle::Always)
        .from_writer(Vec::new());

    // Writing to memory does not fail.
    for row in rows {
        _ = writer.write_record(row);
    }
    writer.into_inner().unwrap_or_default()
}
