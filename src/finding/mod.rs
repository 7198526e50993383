//! What Recto has to say about its input: one problem, its place and the way out.

mod code;

use std::fmt;
use std::path::{Path, PathBuf};

use serde::{Serialize, Serializer};

pub use code::Code;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// Something was decided for the user, who may want to know.
    Notice,
    /// The work goes on, but the result may not be what was meant.
    Warning,
    /// The object or file cannot be used as it is.
    Error,
}

impl fmt::Display for Severity {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Notice => "notice",
            Self::Warning => "warning",
            Self::Error => "error",
        })
    }
}

/// Where a finding applies. `row` is a sheet's row or a text file's line, from 1.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize)]
pub struct Location {
    #[serde(serialize_with = "lossy")]
    pub file: PathBuf,
    /// The worksheet of a workbook.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sheet: Option<String>,
    /// The number of a record in a file of many, from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub record: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub row: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub column: Option<String>,
}

impl Location {
    pub fn row(file: &Path, row: usize) -> Self {
        Self { row: Some(row), ..file.into() }
    }

    /// The line and column of a byte offset in the text of `file`.
    pub fn in_text(file: &Path, text: &str, offset: usize) -> Self {
        let before = &text[..text.floor_char_boundary(offset)];
        let line = before.rsplit('\n').next().unwrap_or_default();
        Self::row(file, before.matches('\n').count() + 1).column(line.chars().count() + 1)
    }

    pub fn column(self, column: impl fmt::Display) -> Self {
        Self { column: Some(column.to_string()), ..self }
    }
}

impl<P: AsRef<Path> + ?Sized> From<&P> for Location {
    fn from(file: &P) -> Self {
        Self { file: file.as_ref().to_owned(), ..Self::default() }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}", self.file.display())?;
        let is_text = (self.file.extension()).is_some_and(|end| {
            ["xml", "toml", "md5", "sha1", "sha256", "sha512"]
                .iter()
                .any(|known| end.eq_ignore_ascii_case(known))
        });
        if let Some(sheet) = &self.sheet {
            write!(formatter, ", worksheet {sheet}")?;
        }
        if let Some(record) = self.record {
            write!(formatter, ", record {record}")?;
        }
        if let Some(row) = self.row {
            write!(formatter, ", {} {row}", if is_text { "line" } else { "row" })?;
        }
        if let Some(column) = &self.column {
            let is_field = is_text && column.parse::<usize>().is_err();
            write!(
                formatter,
                ", {} {}",
                if is_field { "field" } else { "column" },
                column.trim_start_matches("column ")
            )?;
        }
        Ok(())
    }
}

/// The codes are public and stable: `docs/findings.md` lists them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Finding {
    pub code: Code,
    pub severity: Severity,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub object: Option<String>,
    #[serde(flatten)]
    pub place: Box<Location>,
    pub message: String,
    /// The way out; empty where nothing needs doing.
    pub fix: String,
    #[serde(flatten)]
    pub mismatch: Option<Box<Mismatch>>,
}

/// What a check of fixity compared.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Mismatch {
    pub expected: String,
    pub found: String,
}

impl Finding {
    pub fn error(code: Code, place: impl Into<Location>, message: impl Into<String>) -> Self {
        Self {
            code,
            severity: Severity::Error,
            object: None,
            place: Box::new(place.into()),
            message: message.into(),
            fix: String::new(),
            mismatch: None,
        }
    }

    pub fn warning(code: Code, place: impl Into<Location>, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(code, place, message) }
    }

    pub fn notice(code: Code, place: impl Into<Location>, message: impl Into<String>) -> Self {
        Self { severity: Severity::Notice, ..Self::error(code, place, message) }
    }

    pub fn unreadable(path: &Path, cause: &dyn fmt::Display) -> Self {
        Self::error(Code::Unreadable, path, format!("It cannot be read: {cause}."))
            .with_fix("Check that it exists and that you may read it.")
    }

    pub fn with_fix(self, fix: impl Into<String>) -> Self {
        Self { fix: fix.into(), ..self }
    }

    pub fn comparing(self, expected: impl fmt::Display, found: impl fmt::Display) -> Self {
        Self {
            mismatch: Some(Box::new(Mismatch {
                expected: expected.to_string(),
                found: found.to_string(),
            })),
            ..self
        }
    }

    pub fn about(self, object: impl fmt::Display) -> Self {
        Self { object: Some(object.to_string()), ..self }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let head = format!("{}[{}]: {}", self.severity, self.code, self.place);
        write!(formatter, "{}\n  {}", printable(&head), printable(&self.message))?;
        if let Some(Mismatch { expected, found }) = self.mismatch.as_deref() {
            write!(
                formatter,
                "\n  Expected: {}\n  Found:    {}",
                printable(expected),
                printable(found)
            )?;
        }
        if !self.fix.is_empty() {
            write!(formatter, "\n  {}", printable(&self.fix))?;
        }
        Ok(())
    }
}

/// Users' text for a terminal, where a control character could move the cursor or worse.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

/// "1 page" or "2 pages".
pub fn count(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", thousands(number), if number == 1 { "" } else { "s" })
}

/// "a, b, c".
pub fn listed<T: AsRef<str>>(names: impl IntoIterator<Item = T>) -> String {
    let names: Vec<T> = names.into_iter().collect();

    names.iter().map(AsRef::as_ref).collect::<Vec<_>>().join(", ")
}

/// "12,345".
pub fn thousands(number: usize) -> String {
    match number / 1000 {
        0 => number.to_string(),
        above => format!("{},{:03}", thousands(above), number % 1000),
    }
}

/// "4 pages", "2 recordings", or "2 recordings and 4 pages".
pub fn extent(tracks: usize, pages: usize) -> String {
    match (tracks, pages) {
        (0, _) => count(pages, "page"),
        (_, 0) => count(tracks, "recording"),
        _ => format!("{} and {}", count(tracks, "recording"), count(pages, "page")),
    }
}

/// A size as people say it, such as "4.2 MB".
pub fn bytes(size: u64) -> String {
    let units = [(1e9, "GB"), (1e6, "MB"), (1e3, "kB")];
    match units.into_iter().find(|(unit, _)| size as f64 >= *unit) {
        Some((unit, name)) => {
            format!("{:.*} {name}", usize::from((size as f64) < unit * 10.0), size as f64 / unit)
        }
        None => count(size as usize, "byte"),
    }
}

/// The known word that `typed` is most likely a slip for.
pub fn nearest<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let typed = typed.to_lowercase();
    known
        .into_iter()
        .map(|word| (strsim::normalized_damerau_levenshtein(&typed, &word.to_lowercase()), word))
        .filter(|(likeness, _)| *likeness >= 0.55)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, word)| word)
}

fn lossy<S: Serializer>(path: &Path, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(&path.display())
}
