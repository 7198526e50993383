//! Indexes of an object's files, pages and tracks.
//!
//! Each kind has a type, and a list that only that type can index. So a page's index cannot be used
//! to look up a file.

use typed_index_collections::TiVec;

/// Defines a type of index, with the conversions that [`TiVec`] needs.
macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub usize);

        impl From<usize> for $name {
            fn from(position: usize) -> Self {
                Self(position)
            }
        }

        impl From<$name> for usize {
            fn from(index: $name) -> Self {
                index.0
            }
        }
    };
}

index_type! {
    /// The position of a file in [`Object::files`](super::Object::files), from 0.
    FileIdx
}

index_type! {
    /// The position of a page in its object's reading order, from 0.
    PageIdx
}

index_type! {
    /// The position of a track in its object's playing order, from 0.
    TrackIdx
}

/// A list with one item for each file of an object.
pub type PerFile<T> = TiVec<FileIdx, T>;

/// A list with one item for each page of an object.
pub type PerPage<T> = TiVec<PageIdx, T>;

/// A list with one item for each track of an object.
pub type PerTrack<T> = TiVec<TrackIdx, T>;

impl PageIdx {
    /// Returns the page's number as people count, from 1.
    pub fn number(self) -> usize {
        self.0 + 1
    }
}

impl TrackIdx {
    /// Returns the track's number as people count, from 1.
    pub fn number(self) -> usize {
        self.0 + 1
    }
}
