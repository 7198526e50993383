//! FFV1's depth and colour, which only its range-coded parameters tell (RFC 9043, section 4.2).

use super::bytes::Bytes;
use super::codec;
use crate::object::VideoFacts;

/// The default state transition table, from section 3.8.1.5.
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

struct Decoder<'a> {
    rest: &'a [u8],
    low: u32,
    range: u32,
    states: [u8; 32],
}

/// `bytes` are the configuration record or, before version 2, the first frame.
pub fn configure(video: &mut VideoFacts, bytes: &[u8], is_frame: bool) {
    let low = (bytes.big(0, 2) as u32).min(0xfeff);
    let mut decoder = Decoder { rest: bytes.after(2), low, range: 0xff00, states: [128; 32] };
    if is_frame {
        // Whether it is a key frame, which has a state of its own.
        decoder.bit(0);
        decoder.states[0] = 128;
    }
    let version = decoder.number(false);
    if version > 2 {
        decoder.number(false);
    }
    if decoder.number(false) > 1 {
        (1..256).for_each(|_| _ = decoder.number(true));
    }
    let is_rgb = decoder.number(false) == 1;
    let bits = if version > 0 { decoder.number(false) } else { 0 };
    let colour = match (is_rgb, decoder.bit(0)) {
        (true, _) => "RGB",
        (false, false) => "Gray",
        (false, true) => codec::sampling(decoder.number(false), decoder.number(false)),
    };
    if version <= 4 && bits <= 32 {
        video.bits = Some(if bits == 0 { 8 } else { bits as u16 });
        codec::set_colour(video, colour);
    }
}

impl Decoder<'_> {
    fn bit(&mut self, context: usize) -> bool {
        let state = self.states[context];
        let share = (self.range * u32::from(state)) >> 8;
        self.range -= share;
        let is_one = self.low >= self.range;
        if is_one {
            (self.low, self.range) = (self.low - self.range, share);
            self.states[context] = AFTER_ONE[usize::from(state)];
        } else {
            self.states[context] = AFTER_ONE[usize::from(state.wrapping_neg())].wrapping_neg();
        }
        if self.range < 0x100 {
            (self.low, self.range) = (self.low << 8 | self.rest.big(0, 1) as u32, self.range << 8);
            self.rest = self.rest.after(1);
        }
        is_one
    }

    /// Its size, without its sign.
    fn number(&mut self, is_signed: bool) -> u32 {
        if self.bit(0) {
            return 0;
        }
        let exponent = (0..30).take_while(|step| self.bit(1 + 9.min(*step))).count();
        let size = (0..exponent)
            .rev()
            .fold(1, |size, step| size * 2 + u32::from(self.bit(22 + step.min(9))));
        if is_signed {
            self.bit(11 + exponent.min(10));
        }
        size
    }
}
