//! Tests that drive the real binary.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

mod access;
mod buckets;
mod catalogue;
mod checking;
mod closed;
mod dry_run;
mod exports;
mod fixity;
mod folders;
mod foreign;
mod harness;
mod harvesting;
mod history;
mod images;
mod packing;
mod pdfs;
mod presentation;
mod profiles;
mod properties;
mod recordings;
mod records;
mod repacking;
mod running;
mod serving;
mod sheets;
mod snapshots;
mod structure;
mod subtrees;
mod text;
mod tightening;
mod withheld;
