//! Reads the boxes of a JP2 file and the main header of its codestream (ITU-T T.800, annexes I and
//! A).

use std::ops::Range;

use super::layout::{FileLayout, TileGrid};
use super::{big_endian, marker, space_number};
use crate::media::error::{MAX_PIXELS, MediaError, Result, checked_size};
use crate::object::{Resolution, ResolutionUnit, Size};
use crate::read_at::ReadAt;

/// The longest box of metadata that is read. A longer one is ignored.
const MAX_BOX_BYTES: u64 = 64 << 20;
/// The most components that an image may have.
const MAX_COMPONENTS: usize = 16;
/// The types of the top-level boxes that the decoder needs. Those after `jp2h` belong inside that
/// box, but some writers put them beside it.
const DECODED_BOXES: [&[u8]; 8] =
    [b"jP  ", b"ftyp", b"jp2h", b"colr", b"bpcc", b"pclr", b"cmap", b"cdef"];
/// The identifier that starts a `uuid` box with an EXIF block in it.
const EXIF_UUID: &[u8] = b"JpgTiffExif->JP2";
/// The most pixels that a byte of the codestream can stand for. A blank page does compress to
/// almost nothing, but not beyond this.
const MAX_PIXELS_PER_BYTE: u64 = 1 << 20;

/// The kind of colour space that an image's channels are in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ColourSpace {
    /// One channel of brightness.
    Grey,
    /// Red, green and blue.
    Rgb,
    /// Luma and two chroma channels, which must be converted to RGB.
    Ycc,
    /// Four printing inks.
    Cmyk,
}

/// How an image's opacity channel relates to its colours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Opacity {
    /// The colours are independent of the opacity.
    Straight,
    /// The colours have already been multiplied by the opacity.
    Premultiplied,
}

/// All that the headers of a JPEG 2000 file say.
#[derive(Debug, Default)]
pub(super) struct Header {
    /// The file's media type, which tells JP2, JPX, JPH and a bare codestream apart.
    pub mime: &'static str,
    /// The size of the image in pixels.
    pub size: Size,
    /// The x and y of the image's top left corner on the reference grid.
    pub origin: (u32, u32),
    /// The bit depth of each component of the codestream.
    pub bits: Vec<u16>,
    /// The bit depth of each column of the palette, if there is a palette.
    pub palette_bits: Option<Vec<u16>>,
    /// The kind of the opacity channel, if there is one.
    pub opacity: Option<Opacity>,
    /// The embedded ICC profile.
    pub profile: Option<Vec<u8>>,
    /// The resolution of the capture, or else the one for display.
    pub resolution: Option<Resolution>,
    /// The embedded EXIF block.
    pub exif: Option<Vec<u8>>,
    /// Whether the image uses the reversible wavelet, which allows lossless compression.
    pub is_reversible: bool,
    /// Whether the image is High-Throughput JPEG 2000 (HTJ2K).
    pub is_high_throughput: bool,
    /// Whether some components are stored at a lower resolution than others.
    pub is_subsampled: bool,
    /// Where the boxes, the marker segments and the tiles are in the file.
    pub layout: FileLayout,
    /// The number of the colour space, if a `colr` box names it by one.
    space_number: Option<u64>,
    /// Where the first codestream is in the file.
    codestream: Option<Range<u64>>,
}

impl Header {
    /// Reads the headers of a JP2 file or a bare codestream, and checks that every tile is there.
    pub fn read(source: &dyn ReadAt) -> Result<Self> {
        let mut header = Self::default();
        let length = source.length()?;
        if source.bytes(0, 2)? == [0xff, marker::SOC] {
            header.mime = "image/j2c";
            header.codestream = Some(0..length);
        } else {
            header.mime = "image/jp2";
            header.read_boxes(source, 0..length, 0)?;
        }

        let Range { start, end } = header.codestream.clone().ok_or_else(MediaError::truncated)?;
        header.read_codestream(source, start..end)?;
        if header.size.area() / MAX_PIXELS_PER_BYTE > end - start {
            return Err(MediaError::implausible(header.size));
        }

        match header.space_number {
            Some(other @ (space_number::YCCK | space_number::CIE_LAB | space_number::CIE_JAB))
                if header.profile.is_none() =>
            {
                Err(MediaError::Unsupported(format!("JPEG 2000 in colour space number {other}")))
            }
            _ => Ok(header),
        }
    }

    /// Returns the bit depth of each channel, after the palette has been applied if there is one.
    pub fn channel_bits(&self) -> &[u16] {
        self.palette_bits.as_ref().unwrap_or(&self.bits)
    }

    /// Returns the colour space, from the number of channels and what the file says of them.
    pub fn colour_space(&self) -> ColourSpace {
        use space_number::{CMYK, EXTENDED_SYCC, GREY, SYCC, YCBCR_2, YCBCR_3};

        // These four bytes of an ICC profile name the colour space that it is for.
        let profile_space = self.profile.as_ref().and_then(|profile| profile.get(16..20));
        match (self.channel_bits().len(), self.space_number) {
            (..=2, _) | (_, Some(GREY)) => ColourSpace::Grey,
            (4.., Some(CMYK)) => ColourSpace::Cmyk,
            (4.., _) if profile_space == Some(b"CMYK") => ColourSpace::Cmyk,
            (_, Some(YCBCR_2 | YCBCR_3 | SYCC | EXTENDED_SYCC)) => ColourSpace::Ycc,
            _ if self.is_subsampled => ColourSpace::Ycc,
            _ => ColourSpace::Rgb,
        }
    }

    /// Returns the ICC profile to convert the colours with: the embedded one, or else a standard
    /// one if the file names ROMM RGB.
    pub fn effective_profile(&self) -> Option<Vec<u8>> {
        if self.profile.is_none() && self.space_number == Some(space_number::ROMM_RGB) {
            return moxcms::ColorProfile::new_pro_photo_rgb().encode().ok();
        }
        self.profile.clone()
    }

    /// Reads the boxes in a `range` of the file. `depth` is the number of boxes around them.
    fn read_boxes(&mut self, source: &dyn ReadAt, range: Range<u64>, depth: u8) -> Result<()> {
        let mut offset = range.start;
        while offset + 8 <= range.end {
            // A box starts with four bytes of length and four of type. A length of 0 means that it
            // runs to the end, and 1 that a length of eight bytes follows.
            let head = source.up_to(offset, 16)?;
            let available = range.end - offset;
            let (head_length, length) = match big_endian(&head[..4]) {
                0 => (8, available),
                1 => (16, big_endian(&head[8..])),
                length => (8, length),
            };
            if length < head_length || length > available {
                // A broken box does no harm once the whole image has been found.
                return if self.codestream.is_some() {
                    Ok(())
                } else {
                    Err(MediaError::truncated())
                };
            }

            let box_type = &head[4..8];
            let body = offset + head_length..offset + length;
            if depth == 0 && DECODED_BOXES.contains(&box_type) {
                self.layout.boxes.push(offset..body.end);
            }
            offset = body.end;

            match box_type {
                b"jp2h" | b"res " if depth < 2 => self.read_boxes(source, body, depth + 1)?,
                b"jp2c" if self.codestream.is_none() => self.codestream = Some(body),
                b"ftyp" | b"colr" | b"pclr" | b"cdef" | b"resc" | b"resd" | b"uuid"
                    if length <= MAX_BOX_BYTES =>
                {
                    self.add_box(
                        box_type,
                        &source.bytes(body.start, (body.end - body.start) as usize)?,
                    );
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Records what a box of metadata says.
    fn add_box(&mut self, box_type: &[u8], body: &[u8]) {
        let has_colour_space = self.profile.is_some() || self.space_number.is_some();

        match (box_type, body) {
            // The file type box has the file's brand, and then those that it is compatible with.
            (b"ftyp", [b'j', b'p', b'h', b' ', ..]) => self.mime = "image/jph",
            (b"ftyp", [b'j', b'p', b'x', b' ', ..])
                if !body.chunks(4).any(|brand| brand == b"jp2 ") =>
            {
                self.mime = "image/jpx";
            }
            // The first colour box counts. Its method is 1 for a number, or 2 or 3 for a profile.
            (b"colr", [1, _, _, number @ ..]) if !has_colour_space => {
                self.space_number = number.get(..4).map(big_endian);
            }
            (b"colr", [2 | 3, _, _, profile @ ..]) if !has_colour_space => {
                self.profile = Some(profile.to_vec());
            }
            (b"pclr", [_, _, column_count, rest @ ..]) => {
                let depth_codes = rest.get(..usize::from(*column_count));
                self.palette_bits =
                    depth_codes.map(|codes| codes.iter().copied().map(bit_depth).collect());
            }
            (b"cdef", [_, _, channels @ ..]) => self.opacity = find_opacity(channels),
            // The resolution of the capture outranks the one for display.
            (b"resc", _) => self.resolution = parse_resolution(body).or(self.resolution),
            (b"resd", _) => self.resolution = self.resolution.or(parse_resolution(body)),
            (b"uuid", _) => {
                if let Some(block) = body.strip_prefix(EXIF_UUID) {
                    self.exif = Some(block.to_vec());
                }
            }
            _ => {}
        }
    }

    /// Reads the marker segments of the codestream's main header, and then finds its tile-parts.
    fn read_codestream(&mut self, source: &dyn ReadAt, codestream: Range<u64>) -> Result<()> {
        // The SOC marker that opens the codestream has no length and no body.
        let mut offset = codestream.start + 2;
        self.layout.main_header.push(codestream.start..offset);

        loop {
            // A segment is 0xff, the marker's code, a length that counts itself, and a body.
            let head = source.bytes(offset, 4)?;
            let code = head[1];
            let length = big_endian(&head[2..]);
            if head[0] != 0xff || length < 2 {
                return Err(broken_headers());
            }
            let body = source.bytes(offset + 4, (length - 2) as usize)?;

            match code {
                marker::SIZ => self.read_size_segment(&body)?,
                // This byte chooses the wavelet.
                marker::COD => self.is_reversible = body.get(9) == Some(&1),
                marker::PPM => self.layout.is_indivisible = true,
                marker::SOT if self.bits.is_empty() => return Err(broken_headers()),
                marker::SOT => return self.layout.read_tile_parts(source, offset..codestream.end),
                _ => {}
            }

            let segment_end = offset + 2 + length;
            if !matches!(code, marker::TLM | marker::PLM) {
                self.layout.main_header.push(offset..segment_end);
            }
            offset = segment_end;
        }
    }

    /// Reads the body of the SIZ segment: two bytes of capabilities, eight coordinates of four
    /// bytes, a count of two bytes, and then three bytes for each component.
    fn read_size_segment(&mut self, body: &[u8]) -> Result<()> {
        let (fixed, components) = body.split_at_checked(36).ok_or_else(broken_headers)?;
        let [right, bottom, left, top, tile_width, tile_height, tile_left, tile_top] =
            std::array::from_fn(|index| big_endian(&fixed[2 + index * 4..][..4]));
        self.size =
            checked_size(right.saturating_sub(left), bottom.saturating_sub(top), MAX_PIXELS)?;
        self.origin = (left as u32, top as u32);
        self.is_high_throughput = fixed[0] & 0x40 != 0;

        // Each component has its bit depth, and then its subsampling across and down.
        let components = components.as_chunks::<3>().0;
        self.bits = components.iter().map(|component| bit_depth(component[0])).collect();
        self.is_subsampled =
            components.iter().any(|component| component[1..] != components[0][1..]);

        if tile_width == 0 || tile_height == 0 || !(1..=MAX_COMPONENTS).contains(&components.len())
        {
            return Err(broken_headers());
        }
        self.layout.grid = TileGrid {
            across: right.saturating_sub(tile_left).div_ceil(tile_width),
            down: bottom.saturating_sub(tile_top).div_ceil(tile_height),
            top: tile_top,
            tile_height,
        };
        Ok(())
    }
}

/// Returns the kind of the first opacity channel in the records of a channel definition box. Each
/// record has a channel's number, its type and its colour, in two bytes each.
fn find_opacity(records: &[u8]) -> Option<Opacity> {
    records.chunks_exact(6).find_map(|record| match big_endian(&record[2..4]) {
        1 => Some(Opacity::Straight),
        2 => Some(Opacity::Premultiplied),
        _ => None,
    })
}

/// Parses the body of a resolution box. It has a vertical and a horizontal ratio of four bytes
/// each, and then an exponent of one byte for each.
fn parse_resolution(body: &[u8]) -> Option<Resolution> {
    let vertical = pixels_per_centimetre(body.get(0..4)?, *body.get(8)? as i8)?;
    let horizontal = pixels_per_centimetre(body.get(4..8)?, *body.get(9)? as i8)?;

    Resolution::new(horizontal, vertical, ResolutionUnit::Centimetre)
}

/// Converts a stored resolution, which is `ratio` times ten to the `exponent` pixels to the metre,
/// to a numerator and a denominator. Returns `None` if the exponent is absurd.
fn pixels_per_centimetre(ratio: &[u8], exponent: i8) -> Option<(u64, u64)> {
    let numerator = big_endian(&ratio[..2]);
    let denominator = big_endian(&ratio[2..]);

    // A centimetre is ten to the -2 metres.
    let exponent = i32::from(exponent) - 2;
    match exponent {
        0..=9 => Some((numerator * 10u64.pow(exponent.unsigned_abs()), denominator)),
        -9..0 => Some((numerator, denominator * 10u64.pow(exponent.unsigned_abs()))),
        _ => None,
    }
}

/// Returns the bit depth that a byte stands for. Its low seven bits are the depth less one, and its
/// high bit says whether samples are signed.
fn bit_depth(code: u8) -> u16 {
    u16::from(code & 0x7f) + 1
}

fn broken_headers() -> MediaError {
    MediaError::damaged("its JPEG 2000 headers are broken")
}
