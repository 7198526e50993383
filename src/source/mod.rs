//! Reads source folders, sheets and other systems' layouts, and makes a draft of each object.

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
pub mod withhold;
