//! Reads uncompressed sound (PCM), as WAV, AIFF and `QuickTime` store it.

use std::ops::Range;

use super::bytes::Bytes;
use crate::media::error::Result;
use crate::object::AudioFacts;
use crate::read_at::ReadAt;

/// How many samples are read from the file at a time.
const SAMPLES_PER_READ: usize = 1 << 16;

/// The kind of number that a sample is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SampleType {
    /// An integer with silence at zero.
    Signed,
    /// An integer with silence in the middle of its range.
    Unsigned,
    /// A floating-point number with full scale at -1 and 1.
    Float,
}

/// The order of the bytes within a sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ByteOrder {
    /// The most significant byte comes first.
    Big,
    /// The least significant byte comes first.
    Little,
}

/// How one uncompressed sample is stored.
#[derive(Clone, Copy, Debug)]
pub struct Coding {
    /// The kind of number that a sample is.
    pub sample_type: SampleType,
    /// How many bytes a sample takes.
    pub sample_size: usize,
    /// Whether a sample's most significant byte comes first.
    pub is_big_endian: bool,
}

/// Where a file's uncompressed samples lie, and how they are stored.
#[derive(Clone, Debug)]
pub struct Samples {
    /// How each sample is stored.
    pub coding: Coding,
    /// The bytes of the file that hold the samples, with their channels interleaved.
    pub range: Range<u64>,
}

impl Coding {
    /// Returns the coding of samples that have `bits` bits, or `None` if no sample has that size.
    pub fn new(number: SampleType, bits: u64, order: ByteOrder) -> Option<Self> {
        let is_valid = match number {
            SampleType::Float => bits == 32 || bits == 64,
            SampleType::Signed | SampleType::Unsigned => (1..=64).contains(&bits),
        };
        if !is_valid {
            return None;
        }
        Some(Self {
            sample_type: number,
            sample_size: bits.div_ceil(8) as usize,
            is_big_endian: order == ByteOrder::Big,
        })
    }

    /// Sets the bit depth in `audio`, and the codec by its FFmpeg name, such as `pcm_s24le`.
    pub fn describe(self, audio: &mut AudioFacts) {
        let letter = match self.sample_type {
            SampleType::Signed => 's',
            SampleType::Unsigned => 'u',
            SampleType::Float => 'f',
        };
        let order = match (self.sample_size, self.is_big_endian) {
            (1, _) => "",
            (_, true) => "be",
            (_, false) => "le",
        };
        audio.codec = format!("pcm_{letter}{}{order}", self.sample_size * 8);
        audio.bits = Some(self.sample_size as u16 * 8);
    }

    /// Converts each sample in `bytes` to 16 bits, and appends it to `samples`.
    pub fn convert(self, bytes: &[u8], samples: &mut Vec<i16>) {
        let size = self.sample_size;
        let stored = bytes.chunks_exact(size);
        if self.sample_type == SampleType::Float {
            samples.extend(stored.map(|sample| self.convert_float(sample)));
            return;
        }

        // Only the two most significant bytes are kept. An 8-bit sample serves as both.
        let high = if self.is_big_endian { 0 } else { size - 1 };
        let low = if self.is_big_endian { 1.min(size - 1) } else { size.saturating_sub(2) };
        // Flipping the top bit makes an unsigned sample signed.
        let flip = if self.sample_type == SampleType::Unsigned { 0x80 } else { 0 };
        samples.extend(stored.map(|sample| i16::from_be_bytes([sample[high] ^ flip, sample[low]])));
    }

    /// Converts one floating-point sample to 16 bits, clipping it at full scale.
    #[inline]
    fn convert_float(self, sample: &[u8]) -> i16 {
        let bits = if self.is_big_endian { sample.be_uint(0, 8) } else { sample.le_uint(0, 8) };
        let value = if self.sample_size == 4 {
            f32::from_bits(bits as u32).into()
        } else {
            f64::from_bits(bits)
        };
        (value * 32768.0) as i16
    }
}

impl Samples {
    /// Reads all the samples from `source`, and passes them to `sink` in batches, at 16 bits.
    pub fn read(&self, source: &dyn ReadAt, sink: &mut dyn FnMut(&[i16])) -> Result<()> {
        let batch_size = self.coding.sample_size * SAMPLES_PER_READ;
        let mut samples = Vec::new();

        for start in self.range.clone().step_by(batch_size) {
            let length = (self.range.end - start).min(batch_size as u64);
            let bytes = source.bytes(start, length as usize)?;
            samples.clear();
            self.coding.convert(&bytes, &mut samples);
            sink(&samples);
        }
        Ok(())
    }
}
