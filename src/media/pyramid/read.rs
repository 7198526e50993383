//! Opens a pyramid for serving.

use super::{Level, Place, TILE, grid, level_sizes};
use crate::media::fault::{Fault, MAX_PIXELS, Result, checked_size};
use crate::media::tiff::{Directory, Tiff, tag};
use crate::read_at::ReadAt;

/// No JPEG of a tile comes near this.
const MAX_TILE_BYTES: u64 = 4 << 20;

pub struct Pyramid<S> {
    pub source: S,
    /// The full size first.
    pub levels: Vec<Level>,
    /// 1 or 3.
    pub channels: usize,
}

impl<S: ReadAt> Pyramid<S> {
    pub fn open(source: S) -> Result<Self> {
        let tiff = Tiff::open(&source)?;
        let first = tiff.directory(tiff.first)?;
        let number = |tag| first.number(tag).unwrap_or(0);
        let size = checked_size(number(tag::WIDTH), number(tag::HEIGHT), MAX_PIXELS)?;
        let channels = number(tag::SAMPLES_PER_PIXEL) as usize;
        if number(tag::TILE_WIDTH) != u64::from(TILE) || !matches!(channels, 1 | 3) {
            return Err(foreign());
        }
        let (mut levels, mut next) = (Vec::new(), tiff.first);
        for size in level_sizes(size) {
            let directory = tiff.directory(next)?;
            let exact =
                places(&directory).filter(|places| places.len() as u64 == grid(size).area());
            levels.push(Level { size, padded: Vec::new(), exact: exact.ok_or_else(foreign)? });
            next = directory.next;
        }
        Ok(Self { source, levels, channels })
    }

    pub fn read(&self, place: Place) -> Result<Vec<u8>> {
        Ok(self.source.bytes(place.offset, place.length as usize)?)
    }
}

fn places(directory: &Directory<'_>) -> Option<Vec<Place>> {
    let (offsets, lengths) = (
        directory.numbers(tag::EXACT_TILE_OFFSETS).ok()?,
        directory.numbers(tag::EXACT_TILE_BYTE_COUNTS).ok()?,
    );
    let place = |(offset, length): (u64, u64)| {
        (length <= MAX_TILE_BYTES).then_some(Place { offset, length: length as u32 })
    };
    offsets.into_iter().zip(lengths).map(place).collect()
}

fn foreign() -> Fault {
    Fault::damaged("it is not a pyramid as Recto writes them")
}
