//! Reads the bit depth and the colour format of FFV1 video.
//!
//! FFV1 tells these only in its parameters (RFC 9043, section 4.2), which are range-coded. So this
//! module has a small range decoder.

use super::bytes::Bytes;
use super::codec;
use crate::object::VideoFacts;

/// The state that follows each state when a one is decoded. This is the default state transition
/// table, from section 3.8.1.5.
#[rustfmt::skip]
const AFTER_ONE: [u8; 256] = [
    0, 0, 0, 0, 0, 0, 0, 0, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31, 32, 33, 34, 35, 36, 37,
    37, 38, 39, 40, 41, 42, 43, 44, 45, 46, 47, 48, 49, 50, 51, 52, 53, 54, 55, 56, 56, 57, 58, 59,
    60, 61, 62, 63, 64, 65, 66, 67, 68, 69, 70, 71, 72, 73, 74, 75, 75, 76, 77, 78, 79, 80, 81, 82,
    83, 84, 85, 86, 87, 88, 89, 90, 91, 92, 93, 94, 94, 95, 96, 97, 98, 99, 100, 101, 102, 103, 104,
    105, 106, 107, 108, 109, 110, 111, 112, 113, 114, 114, 115, 116, 117, 118, 119, 120, 121, 122,
    123, 124, 125, 126, 127, 128, 129, 130, 131, 132, 133, 133, 134, 135, 136, 137, 138, 139, 140,
    141, 142, 143, 144, 145, 146, 147, 148, 149, 150, 151, 152, 152, 153, 154, 155, 156, 157, 158,
    159, 160, 161, 162, 163, 164, 165, 166, 167, 168, 169, 170, 171, 171, 172, 173, 174, 175, 176,
    177, 178, 179, 180, 181, 182, 183, 184, 185, 186, 187, 188, 189, 190, 190, 191, 192, 194, 194,
    195, 196, 197, 198, 199, 200, 201, 202, 202, 204, 205, 206, 207, 208, 209, 209, 210, 211, 212,
    213, 215, 215, 216, 217, 218, 219, 220, 220, 222, 223, 224, 225, 226, 227, 227, 229, 229, 230,
    231, 232, 234, 234, 235, 236, 237, 238, 239, 240, 241, 242, 243, 244, 245, 246, 247, 248, 248,
    0, 0, 0, 0, 0, 0, 0,
];

/// The state in which every context starts: a zero and a one are equally likely.
const INITIAL_STATE: u8 = 128;

/// Sets the depth and the colour from the configuration record, which version 2 and later have.
pub fn apply_config(video: &mut VideoFacts, record: &[u8]) {
    apply_parameters(video, &mut RangeDecoder::new(record));
}

/// Sets the depth and the colour from the first frame, which has the parameters before version 2.
pub fn apply_first_frame(video: &mut VideoFacts, frame: &[u8]) {
    let mut decoder = RangeDecoder::new(frame);
    // The key frame flag has a state of its own, so reading it must leave no trace.
    let _is_key_frame = decoder.read_bit(0);
    decoder.states[0] = INITIAL_STATE;

    apply_parameters(video, &mut decoder);
}

/// Decodes the parameters as far as the chroma subsampling, and sets them if they are plausible.
fn apply_parameters(video: &mut VideoFacts, decoder: &mut RangeDecoder<'_>) {
    let version = decoder.read_unsigned();
    if version > 2 {
        let _micro_version = decoder.read_unsigned();
    }

    let coder_type = decoder.read_unsigned();
    if coder_type > 1 {
        // A custom state transition table follows, which the parameters themselves do not use.
        for _ in 1..256 {
            decoder.skip_signed();
        }
    }

    let is_rgb = decoder.read_unsigned() == 1;
    let bits = if version > 0 { decoder.read_unsigned() } else { 0 };
    let has_chroma_planes = decoder.read_bit(0);
    let colour = if is_rgb {
        "RGB"
    } else if has_chroma_planes {
        let horizontal_shift = decoder.read_unsigned();
        let vertical_shift = decoder.read_unsigned();
        codec::subsampling_name(horizontal_shift, vertical_shift)
    } else {
        "Gray"
    };

    if version <= 4 && bits <= 32 {
        video.bits = Some(if bits == 0 { 8 } else { bits as u16 });
        codec::set_colour(video, colour);
    }
}

/// FFV1's adaptive binary range decoder.
struct RangeDecoder<'a> {
    /// The bytes that have not been read yet.
    rest: &'a [u8],
    /// Where in the current range the coded value lies.
    low: u32,
    /// The width of the current range.
    range: u32,
    /// For each context, the chance in 256 that its next bit is a one.
    ///
    /// A number uses context 0 for whether it is zero, 1 to 10 for its exponent, 11 to 21 for its
    /// sign, and 22 to 31 for its mantissa.
    states: [u8; 32],
}

impl<'a> RangeDecoder<'a> {
    /// Starts to decode `bytes`.
    fn new(bytes: &'a [u8]) -> Self {
        // Damaged data must not put the value outside the range.
        let low = (bytes.be_uint(0, 2) as u32).min(0xfeff);
        Self { rest: bytes.after(2), low, range: 0xff00, states: [INITIAL_STATE; 32] }
    }

    /// Decodes one bit, and adapts the state of its `context`.
    fn read_bit(&mut self, context: usize) -> bool {
        let state = self.states[context];
        let range_of_one = (self.range * u32::from(state)) >> 8;
        self.range -= range_of_one;

        let is_one = self.low >= self.range;
        if is_one {
            self.low -= self.range;
            self.range = range_of_one;
            self.states[context] = AFTER_ONE[usize::from(state)];
        } else {
            // The table for a zero is the mirror image of the table for a one.
            self.states[context] = AFTER_ONE[usize::from(state.wrapping_neg())].wrapping_neg();
        }

        if self.range < 0x100 {
            self.low = self.low << 8 | self.rest.be_uint(0, 1) as u32;
            self.range <<= 8;
            self.rest = self.rest.after(1);
        }
        is_one
    }

    /// Decodes an unsigned number: whether it is zero, its exponent in unary, and its mantissa.
    fn read_unsigned(&mut self) -> u32 {
        /// Keeps the number within 32 bits, whatever the data says.
        const MAX_EXPONENT: usize = 30;

        let is_zero = self.read_bit(0);
        if is_zero {
            return 0;
        }

        let mut exponent = 0;
        while exponent < MAX_EXPONENT {
            let is_greater = self.read_bit(1 + exponent.min(9));
            if !is_greater {
                break;
            }
            exponent += 1;
        }

        let mut number = 1;
        for place in (0..exponent).rev() {
            number = number * 2 + u32::from(self.read_bit(22 + place.min(9)));
        }
        number
    }

    /// Steps over a signed number, which is its magnitude and then, unless that is zero, its sign.
    fn skip_signed(&mut self) {
        let magnitude = self.read_unsigned();
        if let Some(exponent) = magnitude.checked_ilog2() {
            self.read_bit(11 + exponent.min(10) as usize);
        }
    }
}
