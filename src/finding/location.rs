//! Where in the user's files a finding applies.

use std::fmt;
use std::path::{Path, PathBuf};

use serde::{Serialize, Serializer};

/// The extensions of the files that have lines, where a sheet has rows.
const TEXT_EXTENSIONS: [&str; 6] = ["xml", "toml", "md5", "sha1", "sha256", "sha512"];

/// A file, and perhaps a place in it, such as "items.csv, row 4, column Date".
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize)]
pub struct Location {
    /// The file or folder.
    #[serde(serialize_with = "serialize_path")]
    pub file: PathBuf,
    /// The worksheet of a workbook.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sheet: Option<String>,
    /// The number of a record in a file of many, from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub record: Option<usize>,
    /// A sheet's row or a text file's line, from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub row: Option<usize>,
    /// A column's header, a field's name, or the number of a character in its line.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub column: Option<String>,
}

impl Location {
    /// Returns the location of a row or a line, counted from 1.
    pub fn row(file: &Path, row: usize) -> Self {
        Self { row: Some(row), ..file.into() }
    }

    /// Returns the line and column of a byte offset in the text of `file`.
    pub fn in_text(file: &Path, text: &str, offset: usize) -> Self {
        let before = &text[..text.floor_char_boundary(offset)];
        let line_number = before.matches('\n').count() + 1;
        let start_of_line = before.rsplit('\n').next().unwrap_or_default();

        Self::row(file, line_number).column(start_of_line.chars().count() + 1)
    }

    /// Narrows the location to one column.
    pub fn column(self, column: impl fmt::Display) -> Self {
        Self { column: Some(column.to_string()), ..self }
    }

    fn is_in_text_file(&self) -> bool {
        let Some(extension) = self.file.extension() else { return false };

        TEXT_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
    }
}

impl<P: AsRef<Path> + ?Sized> From<&P> for Location {
    fn from(file: &P) -> Self {
        Self { file: file.as_ref().to_owned(), ..Self::default() }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_text = self.is_in_text_file();

        write!(formatter, "{}", self.file.display())?;

        if let Some(sheet) = &self.sheet {
            write!(formatter, ", worksheet {sheet}")?;
        }
        if let Some(record) = self.record {
            write!(formatter, ", record {record}")?;
        }
        if let Some(row) = self.row {
            let noun = if is_text { "line" } else { "row" };
            write!(formatter, ", {noun} {row}")?;
        }
        if let Some(column) = &self.column {
            let is_field = is_text && column.parse::<usize>().is_err();
            let noun = if is_field { "field" } else { "column" };
            write!(formatter, ", {noun} {}", column.trim_start_matches("column "))?;
        }

        Ok(())
    }
}

/// Writes a path as text. Serde's default fails on a name that is not Unicode.
fn serialize_path<S: Serializer>(path: &Path, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(&path.display())
}
