//! The boxes of a JP2 file and the main header of its codestream (ITU-T T.800, annexes I and A).

use super::layout::{Grid, Layout};
use crate::media::fault::{MAX_PIXELS, MediaError, Result, checked_size};
use crate::object::{Resolution, ResolutionUnit, Size};
use crate::read_at::ReadAt;

const MAX_BOX_BYTES: u64 = 64 << 20;
const MAX_COMPONENTS: usize = 16;
/// Those after the third belong inside it, but some writers put them beside it.
const DECODED_BOXES: [&[u8]; 8] =
    [b"jP  ", b"ftyp", b"jp2h", b"colr", b"bpcc", b"pclr", b"cmap", b"cdef"];
const EXIF_UUID: &[u8] = b"JpgTiffExif->JP2";
/// A blank page does compress to almost nothing, but none has more pixels than this to a byte.
const MAX_PIXELS_PER_BYTE: u64 = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Space {
    Grey,
    Rgb,
    Ycc,
    Cmyk,
}

#[derive(Debug, Default)]
pub(super) struct Header {
    pub mime: &'static str,
    pub size: Size,
    /// Of the picture on the reference grid.
    pub origin: (u32, u32),
    pub bits: Vec<u16>,
    /// The depth of each column of the palette.
    pub palette_bits: Option<Vec<u16>>,
    /// Whether the opacity channel, if there is one, is premultiplied.
    pub alpha: Option<bool>,
    pub profile: Option<Vec<u8>>,
    pub resolution: Option<Resolution>,
    pub exif: Option<Vec<u8>>,
    pub is_reversible: bool,
    pub is_high_throughput: bool,
    pub layout: Layout,
    enumerated_space: Option<u64>,
    pub is_subsampled: bool,
    /// The offset and end of the first one.
    codestream: Option<(u64, u64)>,
}

impl Header {
    pub fn read(source: &dyn ReadAt) -> Result<Self> {
        let (mut header, length) = (Self::default(), source.length()?);
        if source.bytes(0, 2)? == [0xff, 0x4f] {
            (header.mime, header.codestream) = ("image/j2c", Some((0, length)));
        } else {
            header.mime = "image/jp2";
            header.read_boxes(source, 0, length, 0)?;
        }
        let (start, end) = header.codestream.ok_or_else(MediaError::truncated)?;
        header.read_codestream(source, start, end)?;
        if header.size.area() / MAX_PIXELS_PER_BYTE > end - start {
            return Err(MediaError::implausible(header.size));
        }
        match header.enumerated_space {
            Some(other @ (13 | 14 | 19)) if header.profile.is_none() => {
                Err(MediaError::Unsupported(format!("JPEG 2000 in colour space number {other}")))
            }
            _ => Ok(header),
        }
    }

    /// The depth of each channel once any palette is applied.
    pub fn channel_bits(&self) -> &[u16] {
        self.palette_bits.as_ref().unwrap_or(&self.bits)
    }

    pub fn space(&self) -> Space {
        let profile_space = self.profile.as_ref().and_then(|profile| profile.get(16..20));
        match (self.channel_bits().len(), self.enumerated_space) {
            (..=2, _) | (_, Some(17)) => Space::Grey,
            (4.., Some(12)) => Space::Cmyk,
            (4.., _) if profile_space == Some(b"CMYK") => Space::Cmyk,
            (_, Some(3 | 4 | 18 | 24)) => Space::Ycc,
            _ if self.is_subsampled => Space::Ycc,
            _ => Space::Rgb,
        }
    }

    /// The embedded profile, or the one that the colour space's number stands for.
    pub fn implied_profile(&self) -> Option<Vec<u8>> {
        let romm = || moxcms::ColorProfile::new_pro_photo_rgb().encode().ok();
        self.profile.clone().or_else(|| (self.enumerated_space == Some(21)).then(romm)?)
    }

    fn read_boxes(&mut self, source: &dyn ReadAt, mut at: u64, end: u64, depth: u8) -> Result<()> {
        while at + 8 <= end {
            let head = source.up_to(at, 16)?;
            let (start, length) = match number(&head[..4]) {
                0 => (at + 8, end - at),
                1 => (at + 16, number(&head[8..])),
                length => (at + 8, length),
            };
            if length < start - at || length > end - at {
                // What follows a whole picture does not matter.
                return if self.codestream.is_some() {
                    Ok(())
                } else {
                    Err(MediaError::truncated())
                };
            }
            let whole = at..at + length;
            at = whole.end;
            if depth == 0 && DECODED_BOXES.contains(&&head[4..8]) {
                self.layout.boxes.push(whole);
            }
            match &head[4..8] {
                b"jp2h" | b"res " if depth < 2 => self.read_boxes(source, start, at, depth + 1)?,
                b"jp2c" => self.codestream = self.codestream.or(Some((start, at))),
                kind @ (b"ftyp" | b"colr" | b"pclr" | b"cdef" | b"resc" | b"resd" | b"uuid")
                    if length <= MAX_BOX_BYTES =>
                {
                    self.add_box(kind, &source.bytes(start, (at - start) as usize)?);
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn add_box(&mut self, kind: &[u8], body: &[u8]) {
        let has_colour = self.profile.is_some() || self.enumerated_space.is_some();
        match (kind, body) {
            (b"ftyp", [b'j', b'p', b'h', b' ', ..]) => self.mime = "image/jph",
            (b"ftyp", [b'j', b'p', b'x', b' ', ..])
                if !body.chunks(4).any(|brand| brand == b"jp2 ") =>
            {
                self.mime = "image/jpx";
            }
            (b"colr", [1, _, _, space @ ..]) if !has_colour => {
                self.enumerated_space = space.get(..4).map(number);
            }
            (b"colr", [2 | 3, _, _, profile @ ..]) if !has_colour => {
                self.profile = Some(profile.to_vec());
            }
            (b"pclr", [_, _, columns, depths @ ..]) => {
                self.palette_bits = depths
                    .get(..usize::from(*columns))
                    .map(|depths| depths.iter().copied().map(depth).collect());
            }
            (b"cdef", [_, _, channels @ ..]) => {
                let mut kinds = channels.chunks_exact(6).map(|channel| number(&channel[2..4]));
                self.alpha = kinds.find(|kind| matches!(kind, 1 | 2)).map(|kind| kind == 2);
            }
            // The resolution of the capture outranks the one for display.
            (b"resc", _) => self.resolution = resolution(body).or(self.resolution),
            (b"resd", _) => self.resolution = self.resolution.or(resolution(body)),
            (b"uuid", _) => {
                self.exif = body.strip_prefix(EXIF_UUID).map(<[u8]>::to_vec).or(self.exif.take());
            }
            _ => {}
        }
    }

    fn read_codestream(&mut self, source: &dyn ReadAt, start: u64, end: u64) -> Result<()> {
        let mut at = start + 2;
        self.layout.markers.push(start..at);
        loop {
            let head = source.bytes(at, 4)?;
            let length =
                number(&head[2..]).checked_sub(2).filter(|_| head[0] == 0xff).ok_or_else(broken)?;
            let body = source.bytes(at + 4, length as usize)?;
            match head[1] {
                0x51 => self.read_size(&body)?,
                0x52 => self.is_reversible = body.get(9) == Some(&1),
                0x60 => self.layout.is_indivisible = true,
                0x90 if self.bits.is_empty() => return Err(broken()),
                0x90 => return self.layout.read_parts(source, at, end),
                _ => {}
            }
            // TLM and PLM are indexes.
            if !matches!(head[1], 0x55 | 0x57) {
                self.layout.markers.push(at..at + 4 + length);
            }
            at += 4 + length;
        }
    }

    fn read_size(&mut self, body: &[u8]) -> Result<()> {
        let (fixed, components) = body.split_at_checked(36).ok_or_else(broken)?;
        let [right, bottom, left, top, tile_width, tile_height, tile_left, tile_top] =
            std::array::from_fn(|index| number(&fixed[2 + index * 4..][..4]));
        self.size =
            checked_size(right.saturating_sub(left), bottom.saturating_sub(top), MAX_PIXELS)?;
        self.origin = (left as u32, top as u32);
        self.is_high_throughput = fixed[0] & 0x40 != 0;
        let components = components.as_chunks::<3>().0;
        self.bits = components.iter().map(|component| depth(component[0])).collect();
        self.is_subsampled =
            components.iter().any(|component| component[1..] != components[0][1..]);
        if tile_width == 0 || tile_height == 0 || !(1..=MAX_COMPONENTS).contains(&components.len())
        {
            return Err(broken());
        }
        self.layout.grid = Grid {
            across: right.saturating_sub(tile_left).div_ceil(tile_width),
            down: bottom.saturating_sub(tile_top).div_ceil(tile_height),
            top: tile_top,
            tile_height,
        };
        Ok(())
    }
}

/// Stored as pixels to the metre: a ratio times a power of ten, down and then across.
fn resolution(body: &[u8]) -> Option<Resolution> {
    let per_centimetre = |side: usize| {
        let (ratio, exponent) =
            (body.get(side * 4..side * 4 + 4)?, i32::from(*body.get(8 + side)? as i8) - 2);
        let power = |exponent: i32| (exponent <= 9).then(|| 10u64.pow(exponent.max(0) as u32));
        Some((number(&ratio[..2]) * power(exponent)?, number(&ratio[2..]) * power(-exponent)?))
    };
    Resolution::new(per_centimetre(1)?, per_centimetre(0)?, ResolutionUnit::Centimetre)
}

fn depth(code: u8) -> u16 {
    u16::from(code & 0x7f) + 1
}

pub(super) fn number(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0, |number, byte| number << 8 | u64::from(*byte))
}

fn broken() -> MediaError {
    MediaError::damaged("its JPEG 2000 headers are broken")
}
