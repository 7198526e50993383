//! Descriptions. Whatever form one comes in, it becomes a MODS record, and every other form is
//! made from that.

pub mod mods;
mod statements;
pub mod values;

pub use statements::{Field, fields, rights, summary};
