//! The nested boxes of an index.

use crate::media::recording::bytes::Bytes;

/// The content of a box.
#[derive(Clone, Copy, Default)]
pub struct Atom<'a>(pub &'a [u8]);

/// The size of a box's header, and of all of it. `room` is what is left from its start.
pub fn measure(head: &[u8], room: u64) -> (u64, u64) {
    match head.big(0, 4) {
        0 => (8, room),
        1 => (16, head.big(8, 8)),
        size => (8, size),
    }
}

impl<'a> Atom<'a> {
    pub fn children(self) -> impl Iterator<Item = (&'a [u8], Self)> {
        let mut rest = self.0;
        std::iter::from_fn(move || {
            let (skip, size) = measure(rest, rest.len() as u64);
            let child = (rest.get(4..8)?, Self(rest.get(skip as usize..size as usize)?));
            rest = rest.after(size as usize);
            Some(child)
        })
    }

    pub fn all(self, kind: &str) -> impl Iterator<Item = Self> {
        self.children().filter(move |(own, _)| *own == kind.as_bytes()).map(|(_, child)| child)
    }

    /// The first box down a `path` of kinds joined by `/`.
    pub fn find(self, path: &str) -> Option<Self> {
        path.split('/').try_fold(self, |parent, kind| parent.all(kind).next())
    }

    /// The rows of a table, which follow its version and their count.
    pub fn rows(self, size: usize) -> impl Iterator<Item = &'a [u8]> {
        self.0.after(8).chunks_exact(size).take(self.0.big(4, 4) as usize)
    }

    /// The ticks to a second, and the duration in ticks, of an `mvhd` or an `mdhd`.
    pub fn clock(self) -> (u32, u64) {
        match self.0.big(0, 1) {
            1 => (
                self.0.big(20, 4) as u32,
                Some(self.0.big(24, 8)).filter(|ticks| *ticks != u64::MAX).unwrap_or(0),
            ),
            _ => (self.0.big(12, 4) as u32, self.0.big(16, 4)),
        }
    }
}
