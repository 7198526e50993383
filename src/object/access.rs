//! Who may see an object.

use jiff::civil::Date;
use serde::Deserialize;

/// How much of an object the public may have. Levels are ordered from the most open to the
/// strictest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize, Hash)]
#[serde(rename_all = "kebab-case")]
pub enum Level {
    /// Anyone may see it and download it.
    #[default]
    Open,
    /// Anyone may see it at a reduced size, and nobody may download it.
    ViewOnly,
    /// The public may not see it, or know that it exists.
    Private,
}

/// All the limits on who may see an object.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Access {
    /// The level that applies once any embargo has ended.
    pub level: Level,
    /// The day, in UTC, before which the object is private.
    pub embargo: Option<Date>,
    /// Whether staff have taken the object down. The store's ledger records this, and no package
    /// does.
    pub is_withdrawn: bool,
}

impl Access {
    /// Returns the access of an object that has this level and no embargo.
    pub fn of_level(level: Level) -> Self {
        Self { level, ..Self::default() }
    }

    /// Combines two sets of limits: the stricter level, the later embargo, and any withdrawal.
    pub fn with_limits_of(self, other: Self) -> Self {
        Self {
            level: self.level.max(other.level),
            embargo: self.embargo.max(other.embargo),
            is_withdrawn: self.is_withdrawn || other.is_withdrawn,
        }
    }
}

impl Level {
    /// Every level, from the most open to the strictest.
    pub const ALL: [Self; 3] = [Self::Open, Self::ViewOnly, Self::Private];

    /// Returns the word for the level in sheets, settings and METS.
    pub fn name(self) -> &'static str {
        match self {
            Self::Open => "open",
            Self::ViewOnly => "view-only",
            Self::Private => "private",
        }
    }
}
