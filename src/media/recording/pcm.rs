//! Uncompressed sound, as WAV, AIFF and `QuickTime` store it.

use std::ops::Range;

use super::bytes::Bytes;
use crate::media::fault::Result;
use crate::object::AudioFacts;
use crate::read_at::ReadAt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Number {
    Signed,
    Unsigned,
    Float,
}

#[derive(Clone, Copy, Debug)]
pub struct Coding {
    pub number: Number,
    /// How many a sample takes.
    pub bytes: usize,
    pub is_big_endian: bool,
}

/// Where a file's samples lie, with their channels interleaved.
#[derive(Clone, Debug)]
pub struct Samples {
    pub coding: Coding,
    pub range: Range<u64>,
}

impl Coding {
    /// None for a size that no sample has.
    pub fn new(number: Number, bits: u64, is_big_endian: bool) -> Option<Self> {
        let is_sound = if number == Number::Float {
            bits == 32 || bits == 64
        } else {
            (1..=64).contains(&bits)
        };
        is_sound.then(|| Self { number, bytes: bits.div_ceil(8) as usize, is_big_endian })
    }

    /// Sets the codec and the depth.
    pub fn describe(self, audio: &mut AudioFacts) {
        let letter = match self.number {
            Number::Signed => 's',
            Number::Unsigned => 'u',
            Number::Float => 'f',
        };
        let order = match (self.bytes, self.is_big_endian) {
            (1, _) => "",
            (_, true) => "be",
            (_, false) => "le",
        };
        audio.codec = format!("pcm_{letter}{}{order}", self.bytes * 8);
        audio.bits = Some(self.bytes as u16 * 8);
    }

    /// Adds each sample in `bytes` to `samples`, at 16 bits.
    pub fn convert(self, bytes: &[u8], samples: &mut Vec<i16>) {
        let (size, each) = (self.bytes, bytes.chunks_exact(self.bytes));
        if self.number == Number::Float {
            return samples.extend(each.map(|sample| {
                let bits = if self.is_big_endian { sample.big(0, 8) } else { sample.little(0, 8) };
                let value = if size == 4 {
                    f32::from_bits(bits as u32).into()
                } else {
                    f64::from_bits(bits)
                };
                (value * 32768.0) as i16
            }));
        }
        let (high, low) = if self.is_big_endian {
            (0, 1.min(size - 1))
        } else {
            (size - 1, size.saturating_sub(2))
        };
        let offset = if self.number == Number::Unsigned { 0x80 } else { 0 };
        samples.extend(each.map(|sample| i16::from_be_bytes([sample[high] ^ offset, sample[low]])));
    }
}

impl Samples {
    pub fn read(&self, source: &dyn ReadAt, sink: &mut dyn FnMut(&[i16])) -> Result<()> {
        let (piece, mut samples) = (self.coding.bytes << 16, Vec::new());
        for start in self.range.clone().step_by(piece) {
            let bytes = source.bytes(start, (self.range.end - start).min(piece as u64) as usize)?;
            samples.clear();
            self.coding.convert(&bytes, &mut samples);
            sink(&samples);
        }
        Ok(())
    }
}
