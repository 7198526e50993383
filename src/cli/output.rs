//! Writes what a command has to say. Results go to standard output, and messages to standard error.
//!
//! A closed pipe is no reason to stop the work, so failures to write are ignored.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use crate::finding::{Code, Finding};

/// How many warnings or notices of one kind are written before the rest are only counted.
const MAX_OF_A_KIND: usize = 10;

/// Writes a message.
pub fn say(message: impl Display) {
    let _ = writeln!(io::stderr(), "{message}");
}

/// Writes every error, and the first few of each other kind of finding.
pub fn say_findings(findings: &[Finding]) {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();

    for finding in findings {
        if finding.is_error() {
            say(finding);
            continue;
        }

        let count = counts.entry(finding.code.as_str()).or_default();
        *count += 1;
        if *count <= MAX_OF_A_KIND {
            say(finding);
        }
    }

    for (code, count) in counts.into_iter().filter(|(_, count)| *count > MAX_OF_A_KIND) {
        say(format!(
            "... and {} more of the kind [{code}]. --json lists them all.",
            count - MAX_OF_A_KIND
        ));
    }
}

/// Writes a result.
pub fn show(result: impl Display) {
    let _ = writeln!(io::stdout(), "{result}");
}

/// Writes a result as indented JSON.
pub fn show_json(result: &impl serde::Serialize) {
    show(serde_json::to_string_pretty(result).unwrap_or_default());
}

/// Refuses to write over a file that has none of the `extensions`, such as a master that was named
/// by mistake.
pub fn check_safe_to_overwrite(path: &Path, extensions: &[&str]) -> Result<(), Finding> {
    let Some(extension) = path.extension() else { return Ok(()) };
    if !path.is_file() || extensions.iter().any(|allowed| extension.eq_ignore_ascii_case(allowed)) {
        return Ok(());
    }

    let error = Finding::error(
        Code::Unwritable,
        path,
        "A file of another kind has this name, and would be lost.",
    );
    Err(error.with_fix(format!("Give a name that ends in .{}.", extensions[0])))
}
