//! Reads source folders, sheets and other systems' layouts, and makes a draft of each object.
//!
//! Start at [`discover`], which drives the rest. It lists each source as a [`tree`], lets [`rows`]
//! take the files that sheets name, and makes objects of the other files by the way that they lie
//! in folders. The result is a [`draft`] for each object. No master is decoded here, and nothing in
//! a source is ever written to.

mod checksum_list;
pub mod checksums;
pub mod closing;
pub mod collections;
mod defaults;
pub mod discover;
pub mod draft;
pub mod files;
mod folder_object;
mod layout;
mod mets_import;
pub mod name_index;
pub mod names;
pub mod reconcile;
pub mod rows;
pub mod struct_map;
pub mod tree;
mod watcher;
pub mod withhold;
