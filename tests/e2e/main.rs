//! Tests that drive the real binary.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

mod access;
mod buckets;
mod catalogue;
mod checking;
mod closed;
mod exports;
mod fixity;
mod folders;
mod foreign;
mod harness;
mod harvesting;
mod images;
mod packing;
mod pdfs;
mod presentation;
mod profiles;
mod recordings;
mod records;
mod repacking;
mod running;
mod serving;
mod sheets;
mod structure;
mod text;
