//! Describes how a file stores its pixels, and reads samples out of a stored row.
//!
//! A *sample* is one number of a pixel as it is stored. A *level* is a sample brought to the scale
//! from 0 to 65,535, whatever its number of bits, its sign and its direction.

/// How the pixels of a row are stored.
///
/// Samples are packed from the high bit of each byte, and every row starts on a new byte.
#[derive(Clone, Debug)]
pub struct Encoding {
    /// What the colour samples of a pixel mean.
    pub model: Model,
    /// The bits in each sample, from 1 to 16.
    pub bits: usize,
    /// The samples in each pixel. The model's come first, then any others, such as alpha.
    pub samples: usize,
    /// Whether 16-bit samples have their low byte first.
    pub little_endian: bool,
    /// Whether the colour samples run backwards, as in a grey image in which 0 is white.
    pub inverted: bool,
    /// Whether the colour samples are signed numbers in two's complement.
    pub signed: bool,
    /// The sample that gives a pixel's opacity, if there is one.
    pub alpha: Option<Alpha>,
    /// The bytes of the embedded ICC profile, if there is one.
    pub profile: Option<Vec<u8>>,
}

/// A colour model: what the colour samples of a pixel stand for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Model {
    /// One sample, from black to white.
    Grey,
    /// One sample, which is an index into this list of red, green, blue and alpha.
    Palette(Vec<[u8; 4]>),
    /// Red, green and blue.
    Rgb,
    /// Amounts of cyan, magenta, yellow and black ink.
    Cmyk,
    /// CIE Lab: lightness, and the two colour axes `a` and `b`.
    Lab {
        /// Whether `a` and `b` are signed numbers. If not, they have an offset, as in ICC profiles.
        signed: bool,
    },
}

/// Where a pixel has its opacity, and how that relates to its colour.
#[derive(Clone, Copy, Debug)]
pub struct Alpha {
    /// The index of the alpha sample among a pixel's samples.
    pub sample: usize,
    /// Whether the colour samples have already been multiplied by the opacity.
    pub premultiplied: bool,
}

impl Alpha {
    /// Describes an alpha at index `sample` that is not premultiplied.
    pub fn straight(sample: usize) -> Self {
        Self { sample, premultiplied: false }
    }
}

impl Model {
    /// Returns the number of colour samples in a pixel.
    pub fn samples(&self) -> usize {
        match self {
            Self::Grey | Self::Palette(_) => 1,
            Self::Rgb | Self::Lab { .. } => 3,
            Self::Cmyk => 4,
        }
    }
}

impl Encoding {
    /// Creates an encoding of unsigned, big-endian samples, with no alpha and no colour profile.
    pub fn new(model: Model, bits: usize, samples: usize) -> Self {
        Self {
            model,
            bits,
            samples,
            little_endian: false,
            inverted: false,
            signed: false,
            alpha: None,
            profile: None,
        }
    }

    /// Returns the length in bytes of a stored row of `width` pixels.
    pub fn row_bytes(&self, width: u32) -> usize {
        (width as usize * self.samples * self.bits).div_ceil(8)
    }

    /// Returns whether each pixel is just its colour samples, as unsigned bytes that run forwards.
    pub(super) fn is_plain_bytes(&self) -> bool {
        self.bits == 8 && self.samples == self.model.samples() && !self.inverted && !self.signed
    }

    /// Fills `samples` with the samples of a stored row.
    pub(super) fn unpack(&self, row: &[u8], samples: &mut [u16]) {
        let byte_pairs = row.as_chunks().0;
        match self.bits {
            8 => {
                for (sample, byte) in samples.iter_mut().zip(row) {
                    *sample = (*byte).into();
                }
            }
            16 if self.little_endian => {
                for (sample, bytes) in samples.iter_mut().zip(byte_pairs) {
                    *sample = u16::from_le_bytes(*bytes);
                }
            }
            16 => {
                for (sample, bytes) in samples.iter_mut().zip(byte_pairs) {
                    *sample = u16::from_be_bytes(*bytes);
                }
            }
            bits => {
                for (index, sample) in samples.iter_mut().enumerate() {
                    *sample = sample_at(row, index, bits);
                }
            }
        }
    }

    /// Converts a stored colour sample to a level from 0 to 65,535.
    pub(super) fn level(&self, sample: u16) -> u16 {
        // Flipping the sign bit moves the lowest signed value to 0.
        let unsigned = if self.signed { sample ^ (1 << (self.bits - 1)) } else { sample };
        let level = self.widen(unsigned);
        if self.inverted { !level } else { level }
    }

    /// Stretches an unsigned sample to 16 bits, so that its highest value becomes 65,535.
    pub(super) fn widen(&self, sample: u16) -> u16 {
        match self.bits {
            16 => sample,
            8 => sample * 257,
            bits => (u32::from(sample) * 0xffff / ((1 << bits) - 1)) as u16,
        }
    }

    /// Returns a colour sample of `pixel` as it was before any multiplication by alpha.
    pub(super) fn unmultiply(&self, pixel: &[u16], sample: u16) -> u16 {
        match self.alpha {
            Some(alpha) if alpha.premultiplied && pixel[alpha.sample] > 0 => {
                let opacity = u32::from(pixel[alpha.sample]);
                let highest = (1 << self.bits) - 1;
                (u32::from(sample) * highest / opacity).min(highest) as u16
            }
            _ => sample,
        }
    }
}

/// Returns the sample at `index` of a row of packed samples, each of which has `bits` bits.
///
/// Bits past the end of the row count as 0.
pub fn sample_at(row: &[u8], index: usize, bits: usize) -> u16 {
    let first_bit = index * bits;
    let byte = |offset: usize| row.get(first_bit / 8 + offset).copied().unwrap_or(0);

    // A sample of up to 16 bits lies in at most three bytes.
    let window = u32::from_be_bytes([byte(0), byte(1), byte(2), 0]);
    (window << (first_bit % 8) >> (32 - bits)) as u16
}
