//! Reads and writes the segments of a JPEG that come before its first scan (ITU-T T.81, annex B).
//!
//! A segment is a marker, a length of two bytes that counts itself, and a body.

use std::io::{BufReader, Read};

use super::{FrameHeader, marker};
use crate::media::error::{MediaError, Result};
use crate::object::{Resolution, ResolutionUnit};
use crate::read_at::{ByteRange, ReadAt};

/// How many bytes are searched for the next marker. A longer gap between two segments is damage,
/// and no small mistake of the writer's.
const MAX_STRAY_BYTES: usize = 4096;

/// All that a JPEG stream says before the coded data of its first scan.
#[derive(Clone, Debug, Default)]
pub struct Header {
    /// The image's size and components. A stream of tables alone has none.
    pub frame: Option<FrameHeader>,
    /// The body of the first scan's header. It is empty in a stream of tables alone.
    pub first_scan: Vec<u8>,
    /// Where the first scan's coded data starts, counted from the start of the stream.
    pub scan_offset: u64,
    /// The number of minimum coded units between restart markers, or 0 if there are no markers.
    pub restart_interval: u16,
    /// The resolution that the JFIF segment states.
    pub resolution: Option<Resolution>,
    /// The colour transform in Adobe's segment: 0 for none, 1 for YCbCr and 2 for YCCK.
    pub adobe_transform: Option<u8>,
    /// The first EXIF block, without the signature that starts its segment.
    pub exif: Option<Vec<u8>>,
    /// Whether there are bytes between the segments that belong to none of them.
    pub has_stray_bytes: bool,
    /// Whether the stream has a JFIF segment.
    pub(in crate::media) is_jfif: bool,
    /// The DHT, DQT and DRI segments in a row, each with its marker and its length.
    pub(in crate::media) tables: Vec<u8>,
    /// The pieces of the ICC profile, each with its sequence number.
    pub(in crate::media) profile_pieces: Vec<(u8, Vec<u8>)>,
}

impl Header {
    /// Reads the stream at `offset` up to its first scan, or to its end if it has no scan.
    pub fn read(source: &dyn ReadAt, offset: u64) -> Result<Self> {
        let stream = ByteRange::new(source, offset, u64::MAX - offset);
        // The limit is never reached. It counts down, and so tells how many bytes have been read.
        let mut input = BufReader::with_capacity(4096, stream).take(u64::MAX);

        let signature = read_array::<2>(&mut input)?;
        if signature != [0xff, marker::SOI] {
            return Err(MediaError::damaged("its JPEG data does not start as it should"));
        }

        let mut header = Self::default();
        loop {
            let code = match read_marker(&mut input, &mut header.has_stray_bytes) {
                // The tables in a TIFF with old-style JPEG compression end without a marker.
                Err(_) | Ok(0..marker::SOF0) if offset > 0 && header.frame.is_some() => {
                    return Ok(header);
                }
                Ok(marker::EOI) => return Ok(header),
                // These markers have no length and no body.
                Ok(marker::TEM | marker::RST0..=marker::SOI) => continue,
                code => code?,
            };

            let body = read_segment_body(&mut input)?;
            if code == marker::SOS {
                return Ok(Self {
                    first_scan: body,
                    scan_offset: u64::MAX - input.limit(),
                    ..header
                });
            }
            header.add_segment(code, &body)?;
        }
    }

    /// Returns the frame header, or an error if the stream has none.
    pub fn frame(&self) -> Result<&FrameHeader> {
        self.frame
            .as_ref()
            .ok_or_else(|| MediaError::damaged("its JPEG data does not state a size"))
    }

    /// Completes the header of a TIFF's strip or tile from the header that all of them share.
    ///
    /// The shared tables go first, so that tables in `self` override them.
    pub fn completed_from(self, shared: &Self) -> Self {
        let tables = [&shared.tables[..], &self.tables].concat();
        let frame = self.frame.or_else(|| shared.frame.clone());
        let restart_interval = match self.restart_interval {
            0 => shared.restart_interval,
            interval => interval,
        };

        Self { frame, restart_interval, tables, ..self }
    }

    /// Returns whether an image of three components is RGB and not YCbCr, by libjpeg's rules.
    pub fn is_rgb(&self) -> bool {
        if self.is_jfif {
            return false;
        }
        if let Some(transform) = self.adobe_transform {
            return transform == 0;
        }

        let components = self.frame.iter().flat_map(|frame| &frame.components);
        components.map(|component| component.id).eq(*b"RGB")
    }

    /// Returns whether the first scan holds the whole image: the JPEG is not progressive, and the
    /// scan has every component.
    pub fn is_single_scan(&self) -> bool {
        let Some(frame) = &self.frame else { return false };
        let Some(&scan_components) = self.first_scan.first() else { return false };

        frame.marker < marker::SOF2 && usize::from(scan_components) == frame.components.len()
    }

    /// Returns the ICC profile, joined from its pieces, if the stream has one.
    pub fn icc_profile(&self) -> Option<Vec<u8>> {
        if self.profile_pieces.is_empty() {
            return None;
        }

        let mut pieces: Vec<_> = self.profile_pieces.iter().collect();
        pieces.sort_by_key(|(number, _)| *number);
        Some(pieces.into_iter().flat_map(|(_, piece)| piece).copied().collect())
    }

    /// Adds a DHT, DQT or DRI segment, whose marker is `code`.
    pub fn add_table(&mut self, code: u8, body: &[u8]) {
        if code == marker::DRI
            && let [high, low] = *body
        {
            self.restart_interval = u16::from_be_bytes([high, low]);
        }
        push_segment(&mut self.tables, code, body);
    }

    /// Writes the header with only the segments that decoding needs, so that no mistake in the
    /// others can upset a decoder.
    pub(super) fn to_minimal_bytes(&self) -> Result<Vec<u8>> {
        let frame = self.frame()?;

        let mut stream = [&[0xff, marker::SOI], &self.tables[..]].concat();
        push_segment(&mut stream, frame.marker, &frame.to_bytes());
        push_segment(&mut stream, marker::SOS, &self.first_scan);
        Ok(stream)
    }

    /// Records what a segment says. Segments of unknown kinds are ignored.
    fn add_segment(&mut self, code: u8, body: &[u8]) -> Result<()> {
        match (code, body) {
            (marker::DHT | marker::DQT | marker::DRI, _) => self.add_table(code, body),
            (marker::SOF0..=marker::SOF2, _) => {
                self.frame = Some(FrameHeader::parse(code, body).ok_or_else(broken_headers)?);
            }
            // These are SOF3, SOF5 to SOF7, and the frame header of JPEG-LS.
            (0xc3 | 0xc5..=0xc7 | 0xf7, _) => {
                return Err(MediaError::unsupported("lossless or hierarchical JPEG"));
            }
            // These are SOF9 to SOF15, with the marker for arithmetic coding tables among them.
            (0xc9..=0xcf, _) => return Err(MediaError::unsupported("JPEG with arithmetic coding")),
            // Two bytes of version lie between the signature and the unit.
            (marker::APP0, &[b'J', b'F', b'I', b'F', 0, _, _, unit, x0, x1, y0, y1, ..]) => {
                self.resolution = jfif_resolution(
                    unit,
                    u16::from_be_bytes([x0, x1]),
                    u16::from_be_bytes([y0, y1]),
                );
                self.is_jfif = true;
            }
            (marker::APP1, [b'E', b'x', b'i', b'f', 0, _, block @ ..]) if self.exif.is_none() => {
                self.exif = Some(block.to_vec());
            }
            // The signature is followed by the piece's number, the count of pieces, and the piece.
            (marker::APP2, _) if body.starts_with(b"ICC_PROFILE\0") && body.len() > 14 => {
                self.profile_pieces.push((body[12], body[14..].to_vec()));
            }
            (marker::APP14, _) if body.starts_with(b"Adobe") => {
                self.adobe_transform = body.get(11).copied();
            }
            _ => {}
        }
        Ok(())
    }
}

/// Returns the resolution that the unit code and the two densities of a JFIF segment state.
fn jfif_resolution(unit_code: u8, x_density: u16, y_density: u16) -> Option<Resolution> {
    let unit = match unit_code {
        1 => ResolutionUnit::Inch,
        2 => ResolutionUnit::Centimetre,
        _ => ResolutionUnit::None,
    };
    Resolution::new((x_density.into(), 1), (y_density.into(), 1), unit)
}

/// Appends a segment to `stream`: its marker, its length and its body.
fn push_segment(stream: &mut Vec<u8>, code: u8, body: &[u8]) {
    stream.extend([0xff, code]);
    stream.extend((body.len() as u16 + 2).to_be_bytes());
    stream.extend(body);
}

/// Reads up to the next marker and returns its code. Sets `has_stray_bytes` if it passes anything
/// but 0xff, which is allowed as padding.
fn read_marker(input: &mut impl Read, has_stray_bytes: &mut bool) -> Result<u8> {
    let mut previous = 0;
    for _ in 0..MAX_STRAY_BYTES {
        let [byte] = read_array(input)?;
        if previous == 0xff && !matches!(byte, 0 | 0xff) {
            return Ok(byte);
        }
        *has_stray_bytes |= byte != 0xff;
        previous = byte;
    }
    Err(broken_headers())
}

/// Reads the length that follows a marker, and then the segment's body.
fn read_segment_body(input: &mut impl Read) -> Result<Vec<u8>> {
    let length = usize::from(u16::from_be_bytes(read_array(input)?));
    let body_length = length.checked_sub(2).ok_or_else(broken_headers)?;

    let mut body = vec![0; body_length];
    input.read_exact(&mut body)?;
    Ok(body)
}

fn read_array<const N: usize>(input: &mut impl Read) -> Result<[u8; N]> {
    let mut bytes = [0; N];
    input.read_exact(&mut bytes)?;
    Ok(bytes)
}

fn broken_headers() -> MediaError {
    MediaError::damaged("its JPEG headers are broken")
}
