//! What a harvester is told of an object before its record, or in place of one.

use std::sync::Arc;

use super::Listing;
use crate::object::{ObjectId, collection};
use crate::store::Site;

/// An object that is public or has been, as OAI-PMH and Change Discovery list it.
#[derive(Clone)]
pub enum Header {
    /// The object is public now.
    Live(Arc<Listing>),
    /// The object is no longer public, and harvesters must be told to delete it.
    Gone(Arc<Tombstone>),
}

/// What is kept of an object that was public, and is no longer.
pub struct Tombstone {
    /// The object's id.
    pub id: ObjectId,
    /// When it stopped being public, in seconds since 1970.
    pub since: i64,
    /// Whether it had a manifest.
    pub has_manifest: bool,
    /// The OAI-PMH sets that it was in.
    pub sets: Vec<String>,
}

impl Header {
    /// Returns the object's id.
    pub fn id(&self) -> &ObjectId {
        match self {
            Self::Live(listing) => &listing.id,
            Self::Gone(tombstone) => &tombstone.id,
        }
    }

    /// Returns when the object's records last changed, in seconds since 1970.
    ///
    /// Records that name the site's institution also change when that is renamed.
    pub fn changed(&self, site: &Site) -> i64 {
        match self {
            Self::Live(listing) => {
                let renamed = if listing.names_site { site.named } else { None };
                listing.changed.max(renamed.unwrap_or(0))
            }
            Self::Gone(tombstone) => tombstone.since,
        }
    }

    /// Returns whether the object has a manifest, or had one.
    pub fn has_manifest(&self) -> bool {
        match self {
            Self::Live(listing) => listing.pages + listing.tracks > 0,
            Self::Gone(tombstone) => tombstone.has_manifest,
        }
    }

    /// Returns the OAI-PMH sets that hold the object directly, such as `music:scores`.
    pub fn sets(&self) -> Vec<String> {
        match self {
            Self::Live(listing) => collection::set_specs(&listing.collections),
            Self::Gone(tombstone) => tombstone.sets.clone(),
        }
    }

    /// Returns whether the object is in an OAI-PMH set, or in a set below it.
    ///
    /// A set may be named by its collection's id alone: `scores` for `music:scores`.
    pub fn is_in(&self, set: &str) -> bool {
        // This rules out most objects without the cost of writing their sets.
        if let Self::Live(listing) = self
            && !listing.collections.iter().any(|collection| set.ends_with(&collection.id))
        {
            return false;
        }

        self.sets().iter().any(|spec| is_within(spec, set))
    }
}

/// Returns whether the set `spec` is `outer` or lies below it. `outer` is a set or a collection's
/// id.
fn is_within(spec: &str, outer: &str) -> bool {
    spec.split(':').any(|id| id == outer)
        || spec.strip_prefix(outer).is_some_and(|rest| rest.is_empty() || rest.starts_with(':'))
}
