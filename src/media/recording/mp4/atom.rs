//! Parses the nested boxes that an MP4 file is made of. `QuickTime` calls them atoms.
//!
//! A box is a big-endian size, a four-character type and its content. The content of many boxes
//! starts with a version (1 byte) and flags (3 bytes).

use crate::media::recording::bytes::Bytes;

/// The content of a box, without its header. The default is empty, and stands in for a missing box.
#[derive(Clone, Copy, Default)]
pub struct Atom<'a>(pub &'a [u8]);

/// How many bytes a box takes.
pub struct AtomSize {
    /// The size of the header alone.
    pub header: u64,
    /// The size of the header and the content.
    pub total: u64,
}

impl AtomSize {
    /// Reads the size of the box that starts with `head`.
    ///
    /// `available` is how many bytes there are from the box's start to the end of its parent.
    pub fn read(head: &[u8], available: u64) -> Self {
        match head.be_uint(0, 4) {
            // The box runs to the end.
            0 => Self { header: 8, total: available },
            // A 64-bit size follows the type.
            1 => Self { header: 16, total: head.be_uint(8, 8) },
            total => Self { header: 8, total },
        }
    }
}

impl<'a> Atom<'a> {
    /// Returns the type and the content of each box inside this one, up to the first damaged one.
    pub fn children(self) -> impl Iterator<Item = (&'a [u8], Self)> {
        let mut rest = self.0;
        std::iter::from_fn(move || {
            let size = AtomSize::read(rest, rest.len() as u64);
            let kind = rest.get(4..8)?;
            let content = rest.get(size.header as usize..size.total as usize)?;
            rest = rest.after(size.total as usize);
            Some((kind, Self(content)))
        })
    }

    /// Returns the boxes of one type that are directly inside this one.
    pub fn children_of_type(self, wanted: &str) -> impl Iterator<Item = Self> {
        self.children().filter(move |(kind, _)| *kind == wanted.as_bytes()).map(|(_, child)| child)
    }

    /// Follows a path of types such as `mdia/minf/stbl`, taking the first box of each type.
    pub fn find(self, path: &str) -> Option<Self> {
        path.split('/').try_fold(self, |parent, kind| parent.children_of_type(kind).next())
    }

    /// Follows a path of types such as `mdia/minf/stbl`, and returns an empty box if it leads
    /// nowhere.
    pub fn find_or_empty(self, path: &str) -> Self {
        self.find(path).unwrap_or_default()
    }

    /// Returns the rows of a table box, which follow its version, its flags and their count.
    pub fn rows(self, row_size: usize) -> impl Iterator<Item = &'a [u8]> {
        let count = self.0.be_uint(4, 4) as usize;
        self.0.after(8).chunks_exact(row_size).take(count)
    }

    /// Returns the version of a box that has one. Version 1 of a header box has 64-bit times.
    pub fn version(self) -> u64 {
        self.0.be_uint(0, 1)
    }

    /// Returns the flags of a box that has them.
    pub fn flags(self) -> u64 {
        self.0.be_uint(1, 3)
    }

    /// Returns how many ticks make a second, from an `mvhd` or an `mdhd` box.
    pub fn timescale(self) -> u32 {
        let offset = if self.version() == 1 { 20 } else { 12 };
        self.0.be_uint(offset, 4) as u32
    }

    /// Returns the duration in ticks, from an `mvhd` or an `mdhd` box.
    pub fn duration(self) -> u64 {
        if self.version() != 1 {
            return self.0.be_uint(16, 4);
        }
        match self.0.be_uint(24, 8) {
            // The duration is unknown.
            u64::MAX => 0,
            ticks => ticks,
        }
    }
}
