//! What a command takes from its surroundings: the current folder's settings, and environment
//! variables.

use std::path::{Path, PathBuf};

use jiff::Timestamp;

use super::output::say;
use crate::finding::{Code, Finding};
use crate::package::ledger::Clock;
use crate::settings::{self, Settings};
use crate::wording::nearest;

/// Returns the settings of the folder that the command is run in.
pub fn local_settings() -> Result<Settings, Finding> {
    Settings::above(Path::new("."))?.within(Path::new(""))
}

/// Returns the clock for the times in packages.
///
/// `SOURCE_DATE_EPOCH` stops it at one moment, so that packing again gives the same bytes.
pub fn clock() -> Result<Clock, Finding> {
    const VARIABLE: &str = "SOURCE_DATE_EPOCH";

    let text = std::env::var(VARIABLE).unwrap_or_default();
    if text.is_empty() {
        return Ok(Clock::default());
    }

    if let Ok(seconds @ 0..) = text.trim().parse()
        && let Ok(time) = Timestamp::from_second(seconds)
    {
        return Ok(Clock(Some(time)));
    }

    Err(Finding::error(Code::SettingsInvalid, VARIABLE, "The variable holds no time.")
        .with_fix("Set it to the seconds since 1970, or unset it."))
}

/// Returns the folder for what Recto can make again: the `chosen` one, or else that of the
/// settings, or else `recto` in the user's cache folder.
pub fn cache_folder(chosen: Option<&PathBuf>, settings: &Settings) -> Option<PathBuf> {
    match chosen.or(settings.cache.as_ref()) {
        Some(folder) => Some(folder.clone()),
        None => Some(user_cache_folder()?.join("recto")),
    }
}

/// Warns of each variable that starts with `RECTO_`, and is nearly but not quite a known one.
pub fn warn_of_misspelt_variables() {
    for (variable, _) in std::env::vars_os() {
        if let Some(name) = variable.to_str().and_then(|variable| variable.strip_prefix("RECTO_"))
            && !settings::VARIABLES.contains(&name)
            && let Some(meant) = nearest(name, settings::VARIABLES)
        {
            let warning =
                Finding::warning(Code::SettingsInvalid, &variable, "Recto has no such variable.");
            say(warning.with_fix(format!("Did you mean RECTO_{meant}?")));
        }
    }
}

/// Returns where the system keeps a user's caches. `XDG_CACHE_HOME` counts on macOS too.
fn user_cache_folder() -> Option<PathBuf> {
    let variable = if cfg!(windows) { "LOCALAPPDATA" } else { "XDG_CACHE_HOME" };

    if let Some(folder) = std::env::var_os(variable).map(PathBuf::from)
        && folder.is_absolute()
    {
        return Some(folder);
    }

    let in_home = if cfg!(target_os = "macos") { "Library/Caches" } else { ".cache" };
    Some(std::env::home_dir()?.join(in_home))
}
