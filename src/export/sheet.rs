//! CSV that no spreadsheet takes for formulas.

use crate::text;

pub fn write<R: IntoIterator<Item = String>>(
    header: impl IntoIterator<Item = impl AsRef<str>>,
    rows: impl IntoIterator<Item = R>,
) -> Vec<u8> {
    // A spreadsheet that parts cells at semicolons would find a formula in an unquoted one.
    let mut writer = csv::WriterBuilder::new()
        .terminator(csv::Terminator::CRLF)
        .quote_style(csv::QuoteStyle::Always)
        .from_writer(Vec::new());
    let guarded =
        |cell: String| if text::is_like_formula(&cell) { format!("'{cell}") } else { cell };
    // Writing to memory does not fail.
    _ = writer.write_record(header.into_iter().map(|name| name.as_ref().to_owned()));
    for row in rows {
        _ = writer.write_record(row.into_iter().map(guarded));
    }
    writer.into_inner().unwrap_or_default()
}
