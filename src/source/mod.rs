//! Reads source folders, sheets and other systems' layouts, and makes a draft of each object.

mod checksum_list;
pub mod checksums;
pub mod collections;
mod defaults;
pub mod discover;
pub mod draft;
mod layout;
mod mets_import;
pub mod name_index;
pub mod names;
pub mod reconcile;
pub mod rows;
pub mod tree;
pub mod withhold;
