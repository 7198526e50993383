//! One of several runs that share a batch.

use std::str::FromStr;

use crate::object::{Checksum, slug};
use crate::source::draft::Candidate;

#[derive(Clone, Copy, Debug)]
pub struct Shard {
    /// From 0.
    index: u32,
    all: u32,
}

impl Shard {
    /// It goes by the id alone. So every machine agrees, no object changes its shard when others are
    /// added, and two objects with one id meet in one run and are refused.
    pub fn has(self, candidate: &Candidate) -> bool {
        let id = slug(candidate.name()).trim_end_matches('.').to_lowercase();
        let Checksum([a, b, c, d, ..]) = Checksum::of(id.as_bytes());
        u32::from_be_bytes([a, b, c, d]) % self.all == self.index
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers = text
            .split_once('/')
            .and_then(|(own, all)| own.trim().parse().ok().zip(all.trim().parse().ok()));
        match numbers {
            Some((own, all)) if (1..=all).contains(&own) => Ok(Self { index: own - 1, all }),
            _ => Err("write it like 2/8, where the first number is from 1 to the second"),
        }
    }
}
