//! Splits a batch among several runs, which may be on different machines.

use std::str::FromStr;

use crate::object::{Checksum, slug};
use crate::source::draft::Candidate;

/// One of several equal shares of a batch's objects, written like `2/8`.
#[derive(Clone, Copy, Debug)]
pub struct Shard {
    /// Which share this is, from 0.
    index: u32,
    /// How many shares there are.
    count: u32,
}

impl Shard {
    /// Whether an object belongs to this share.
    ///
    /// That goes by its id alone. So every machine agrees, no object changes its share when others
    /// are added, and two objects with one id meet in one run and are refused.
    pub fn has(self, candidate: &Candidate) -> bool {
        let id = slug(candidate.name()).trim_end_matches('.').to_lowercase();
        let Checksum([a, b, c, d, ..]) = Checksum::of(id.as_bytes());

        u32::from_be_bytes([a, b, c, d]) % self.count == self.index
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if let Some((number, count)) = text.split_once('/')
            && let (Ok(number), Ok(count)) = (number.trim().parse(), count.trim().parse())
            && (1..=count).contains(&number)
        {
            return Ok(Self { index: number - 1, count });
        }

        Err("write it like 2/8, where the first number is from 1 to the second")
    }
}
