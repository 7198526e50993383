//! The routes that programs use: the IIIF APIs, records, feeds and downloads.

pub mod content_search;
pub mod documents;
pub mod download;
pub mod feeds;
pub mod image;
