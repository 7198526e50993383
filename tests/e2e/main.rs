//! Tests that drive the real binary.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

mod folders;
mod harness;
mod images;
mod packing;
mod serving;
