//! Findings: what Recto has to say about its input. Each has a code, a location and a way out.

mod code;
mod location;

use std::fmt;
use std::path::Path;

use serde::Serialize;

pub use code::Code;
pub use location::Location;

use crate::wording::printable;

/// How much a finding matters, from least to most.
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

/// One thing that Recto has to say about its input. Its JSON keys are public and stable.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Finding {
    /// The kind of finding. `docs/findings.md` lists the codes.
    pub code: Code,
    /// How much it matters.
    pub severity: Severity,
    /// The id of the object that it is about, if it is about one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub object: Option<String>,
    /// Where it applies. The box keeps a `Result` with a finding small.
    #[serde(flatten)]
    pub location: Box<Location>,
    /// What is the matter, in whole sentences.
    pub message: String,
    /// The way out. It is empty where nothing needs doing.
    pub fix: String,
    /// The two values, if a check of fixity failed.
    #[serde(flatten)]
    pub mismatch: Option<Box<Mismatch>>,
}

/// The two checksums or sizes that a check of fixity compared.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Mismatch {
    /// The value that was recorded.
    pub expected: String,
    /// The value that the file has now.
    pub found: String,
}

impl Finding {
    /// Makes a finding that stops its object or file from being used.
    pub fn error(code: Code, location: impl Into<Location>, message: impl Into<String>) -> Self {
        Self {
            code,
            severity: Severity::Error,
            object: None,
            location: Box::new(location.into()),
            message: message.into(),
            fix: String::new(),
            mismatch: None,
        }
    }

    /// Makes a finding that lets the work go on.
    pub fn warning(code: Code, location: impl Into<Location>, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(code, location, message) }
    }

    /// Makes a finding that only tells what was decided.
    pub fn notice(code: Code, location: impl Into<Location>, message: impl Into<String>) -> Self {
        Self { severity: Severity::Notice, ..Self::error(code, location, message) }
    }

    /// Makes the error for a file or folder that the system would not read.
    pub fn unreadable(path: &Path, cause: &dyn fmt::Display) -> Self {
        Self::error(Code::Unreadable, path, format!("It cannot be read: {cause}."))
            .with_fix("Check that it exists and that you may read it.")
    }

    /// Adds the way out.
    pub fn with_fix(self, fix: impl Into<String>) -> Self {
        Self { fix: fix.into(), ..self }
    }

    /// Adds the two values that a check of fixity compared.
    pub fn comparing(self, expected: impl fmt::Display, found: impl fmt::Display) -> Self {
        let mismatch = Mismatch { expected: expected.to_string(), found: found.to_string() };

        Self { mismatch: Some(Box::new(mismatch)), ..self }
    }

    /// Adds the id of the object that the finding is about.
    pub fn about(self, object: impl fmt::Display) -> Self {
        Self { object: Some(object.to_string()), ..self }
    }

    /// Whether the finding is an error, and not a warning or a notice.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let heading = format!("{}[{}]: {}", self.severity, self.code, self.location);
        write!(formatter, "{}\n  {}", printable(&heading), printable(&self.message))?;

        if let Some(mismatch) = &self.mismatch {
            write!(formatter, "\n  Expected: {}", printable(&mismatch.expected))?;
            write!(formatter, "\n  Found:    {}", printable(&mismatch.found))?;
        }
        if !self.fix.is_empty() {
            write!(formatter, "\n  {}", printable(&self.fix))?;
        }

        Ok(())
    }
}
