//! Who may see an object.

use jiff::civil::Date;
use serde::Deserialize;

/// From the most open to the strictest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize, Hash)]
#[serde(rename_all = "kebab-case")]
pub enum Level {
    #[default]
    Open,
    /// To be seen at a reduced size, and not downloaded.
    ViewOnly,
    Private,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Access {
    pub level: Level,
    /// The day, in UTC, before which it is private.
    pub embargo: Option<Date>,
    /// The store knows this, and no package does.
    pub is_withdrawn: bool,
}

impl Access {
    /// With no embargo.
    pub fn of_level(level: Level) -> Self {
        Self { level, ..Self::default() }
    }

    /// The stricter level of the two, with the later embargo.
    pub fn with_limits_of(self, other: Self) -> Self {
        Self {
            level: self.level.max(other.level),
            embargo: self.embargo.max(other.embargo),
            is_withdrawn: self.is_withdrawn || other.is_withdrawn,
        }
    }
}

impl Level {
    pub const ALL: [Self; 3] = [Self::Open, Self::ViewOnly, Self::Private];

    pub fn name(self) -> &'static str {
        match self {
            Self::Open => "open",
            Self::ViewOnly => "view-only",
            Self::Private => "private",
        }
    }
}
