//! Tests that drive the real binary.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

mod access;
mod catalogue;
mod checking;
mod folders;
mod harness;
mod images;
mod packing;
mod pdfs;
mod presentation;
mod profiles;
mod recordings;
mod records;
mod serving;
mod sheets;
mod structure;
mod text;
