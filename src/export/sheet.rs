//! Writes CSV in which no spreadsheet program finds a formula.

use crate::text;

/// The mark that begins a sheet for Excel, which reads UTF-8 only after it.
pub const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// Writes a sheet, with an apostrophe before each cell that looks like a formula.
pub fn write<R: IntoIterator<Item = String>>(
    header: impl IntoIterator<Item = impl AsRef<str>>,
    rows: impl IntoIterator<Item = R>,
) -> Vec<u8> {
    let header: Vec<String> = header.into_iter().map(|name| name.as_ref().to_owned()).collect();
    let rows = rows.into_iter().map(|row| row.into_iter().map(escape_formula).collect());

    write_as_is([header].into_iter().chain(rows))
}

/// Writes rows in the form of every exported sheet: each cell in quotation marks, and CRLF after
/// each row. No cell is changed.
pub fn write_as_is<R: IntoIterator<Item: AsRef<[u8]>>>(
    rows: impl IntoIterator<Item = R>,
) -> Vec<u8> {
    // A program that splits cells at semicolons could find a formula inside an unquoted cell.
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

fn escape_formula(cell: String) -> String {
    if text::is_like_formula(&cell) { format!("'{cell}") } else { cell }
}
