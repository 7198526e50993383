//! What a harvester is told of an object before its record, or in place of one.

use std::sync::Arc;

use super::Listing;
use crate::object::ObjectId;
use crate::store::Site;

#[derive(Clone)]
pub enum Header {
    Live(Arc<Listing>),
    Gone(Arc<Tombstone>),
}

/// An object that was public, and is no longer.
pub struct Tombstone {
    pub id: ObjectId,
    /// In seconds since 1970.
    pub since: i64,
    pub has_manifest: bool,
    pub sets: Vec<String>,
}

impl Header {
    pub fn id(&self) -> &ObjectId {
        match self {
            Self::Live(listing) => &listing.id,
            Self::Gone(gone) => &gone.id,
        }
    }

    /// In seconds since 1970.
    pub fn changed(&self, site: &Site) -> i64 {
        match self {
            Self::Live(listing) => {
                listing.changed.max(site.named.filter(|_| listing.names_site).unwrap_or(0))
            }
            Self::Gone(gone) => gone.since,
        }
    }

    pub fn has_manifest(&self) -> bool {
        match self {
            Self::Live(listing) => listing.pages + listing.tracks > 0,
            Self::Gone(gone) => gone.has_manifest,
        }
    }

    pub fn sets(&self) -> Vec<String> {
        match self {
            Self::Live(listing) => crate::object::collection::set_specs(&listing.collections),
            Self::Gone(gone) => gone.sets.clone(),
        }
    }

    /// A set has those below it, and may be named by its collection's id alone.
    pub fn is_in(&self, set: &str) -> bool {
        let holds = |own: &String| {
            own.split(':').any(|id| id == set)
                || own
                    .strip_prefix(set)
                    .is_some_and(|rest| rest.is_empty() || rest.starts_with(':'))
        };
        let may_be = match self {
            Self::Live(listing) => listing.collections.iter().any(|own| set.ends_with(&own.id)),
            Self::Gone(_) => true,
        };
        may_be && self.sets().iter().any(holds)
    }
}
