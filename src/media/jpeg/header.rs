//! The segments of a JPEG before its first scan (ITU-T T.81, annex B).

use std::io::{BufReader, Read};

use crate::media::fault::{MAX_WHOLE_PIXELS, MediaError, Result, checked_size};
use crate::object::{Resolution, ResolutionUnit, Size};
use crate::read_at::{ByteRange, ReadAt};

pub mod marker {
    pub const SOF0: u8 = 0xc0;
    pub const DHT: u8 = 0xc4;
    pub const SOI: u8 = 0xd8;
    pub const EOI: u8 = 0xd9;
    pub const SOS: u8 = 0xda;
    pub const DQT: u8 = 0xdb;
    pub const DRI: u8 = 0xdd;
}

/// More than this between two segments is no slip of the writer's.
const MAX_JUNK: usize = 4096;

#[derive(Clone, Debug, Default)]
pub struct Header {
    pub frame: Option<Frame>,
    /// The body of the first scan's header; empty in a stream of tables alone.
    pub scan: Vec<u8>,
    /// Where that scan's coded data starts, from the start of the stream.
    pub scan_offset: u64,
    pub restart_interval: u16,
    pub resolution: Option<Resolution>,
    pub adobe_transform: Option<u8>,
    pub exif: Option<Vec<u8>>,
    pub has_junk: bool,
    pub(in crate::media) is_jfif: bool,
    /// Whole segments.
    pub(in crate::media) tables: Vec<u8>,
    /// Each with its place in the order.
    pub(in crate::media) profile_parts: Vec<(u8, Vec<u8>)>,
}

#[derive(Clone, Debug)]
pub struct Frame {
    pub marker: u8,
    pub bits: u8,
    pub size: Size,
    pub components: Vec<Component>,
}

#[derive(Clone, Copy, Debug)]
pub struct Component {
    pub id: u8,
    /// Across in the high four bits, down in the low.
    pub sampling: u8,
    pub table: u8,
}

impl Header {
    /// Reads up to the first scan, or to the end of a stream that has none.
    pub fn read(source: &dyn ReadAt, offset: u64) -> Result<Self> {
        let mut input =
            BufReader::with_capacity(4096, ByteRange::new(source, offset, u64::MAX - offset))
                .take(u64::MAX);
        if next::<2>(&mut input)? != [0xff, marker::SOI] {
            return Err(MediaError::damaged("its JPEG data does not start as it should"));
        }
        let mut header = Self::default();
        loop {
            let code = match next_marker(&mut input, &mut header.has_junk) {
                // Tables in an old-style TIFF end without a mark.
                Err(_) | Ok(0..marker::SOF0) if offset > 0 && header.frame.is_some() => {
                    return Ok(header);
                }
                Ok(marker::EOI) => return Ok(header),
                Ok(1 | 0xd0..=marker::SOI) => continue,
                code => code?,
            };
            let length = usize::from(u16::from_be_bytes(next(&mut input)?));
            let mut body = vec![0; length.checked_sub(2).ok_or_else(broken)?];
            input.read_exact(&mut body)?;
            if code == marker::SOS {
                return Ok(Self { scan: body, scan_offset: u64::MAX - input.limit(), ..header });
            }
            header.add(code, &body)?;
        }
    }

    pub fn frame(&self) -> Result<&Frame> {
        self.frame
            .as_ref()
            .ok_or_else(|| MediaError::damaged("its JPEG data does not state a size"))
    }

    /// This header, with what it leaves to a `shared` one.
    pub fn after(self, shared: &Self) -> Self {
        Self {
            tables: [&shared.tables[..], &self.tables].concat(),
            frame: self.frame.or_else(|| shared.frame.clone()),
            restart_interval: if self.restart_interval == 0 {
                shared.restart_interval
            } else {
                self.restart_interval
            },
            ..self
        }
    }

    /// Whether three components are red, green and blue, by libjpeg's rules.
    pub fn is_rgb(&self) -> bool {
        let ids =
            self.frame.iter().flat_map(|frame| &frame.components).map(|component| component.id);
        !self.is_jfif
            && self.adobe_transform.map_or_else(|| ids.eq(*b"RGB"), |transform| transform == 0)
    }

    pub fn is_single_scan(&self) -> bool {
        let all = |frame: &Frame| {
            self.scan.first().is_some_and(|count| usize::from(*count) == frame.components.len())
        };
        self.frame.as_ref().is_some_and(|frame| frame.marker < marker::SOF0 + 2 && all(frame))
    }

    pub fn profile(&self) -> Option<Vec<u8>> {
        let mut parts: Vec<_> = self.profile_parts.iter().collect();
        parts.sort_by_key(|(number, _)| *number);
        (!parts.is_empty()).then(|| parts.into_iter().flat_map(|(_, part)| part).copied().collect())
    }

    pub fn add_table(&mut self, code: u8, body: &[u8]) {
        if let (marker::DRI, [high, low]) = (code, body) {
            self.restart_interval = u16::from_be_bytes([*high, *low]);
        }
        push_segment(&mut self.tables, code, body);
    }

    /// The header again with only what decoding needs, so that no slip in the rest can matter.
    pub(super) fn essentials(&self) -> Result<Vec<u8>> {
        let frame = self.frame()?;
        let [height, width] =
            [frame.size.height, frame.size.width].map(|side| (side as u16).to_be_bytes());
        let mut body =
            [&[frame.bits], &height[..], &width, &[frame.components.len() as u8]].concat();
        // A lone component is never interleaved, whatever sampling it claims.
        let sampling = |component: &Component| {
            if frame.components.len() == 1 { 0x11 } else { component.sampling }
        };
        body.extend(
            frame
                .components
                .iter()
                .flat_map(|component| [component.id, sampling(component), component.table]),
        );
        let mut stream = [&[0xff, marker::SOI], &self.tables[..]].concat();
        push_segment(&mut stream, frame.marker, &body);
        push_segment(&mut stream, marker::SOS, &self.scan);
        Ok(stream)
    }

    fn add(&mut self, code: u8, body: &[u8]) -> Result<()> {
        match (code, body) {
            (marker::DHT | marker::DQT | marker::DRI, _) => self.add_table(code, body),
            (0xc0..=0xc2, _) => self.frame = Some(Frame::parse(code, body).ok_or_else(broken)?),
            (0xc3 | 0xc5..=0xc7 | 0xf7, _) => {
                return Err(MediaError::unsupported("lossless or hierarchical JPEG"));
            }
            (0xc9..=0xcf, _) => return Err(MediaError::unsupported("JPEG with arithmetic coding")),
            (0xe0, [b'J', b'F', b'I', b'F', 0, _, _, unit, x0, x1, y0, y1, ..]) => {
                let density =
                    |bytes: [&u8; 2]| (u16::from_be_bytes(bytes.map(|byte| *byte)).into(), 1);
                let unit = [ResolutionUnit::Inch, ResolutionUnit::Centimetre]
                    .get(usize::from(*unit).wrapping_sub(1))
                    .copied();
                self.resolution = Resolution::new(
                    density([x0, x1]),
                    density([y0, y1]),
                    unit.unwrap_or(ResolutionUnit::None),
                );
                self.is_jfif = true;
            }
            (0xe1, [b'E', b'x', b'i', b'f', 0, _, block @ ..]) if self.exif.is_none() => {
                self.exif = Some(block.to_vec());
            }
            (0xe2, _) if body.starts_with(b"ICC_PROFILE\0") && body.len() > 14 => {
                self.profile_parts.push((body[12], body[14..].to_vec()));
            }
            (0xee, _) if body.starts_with(b"Adobe") => self.adobe_transform = body.get(11).copied(),
            _ => {}
        }
        Ok(())
    }
}

impl Frame {
    fn parse(marker: u8, body: &[u8]) -> Option<Self> {
        let (&[bits, h0, h1, w0, w1, count], rest) = body.split_first_chunk()?;
        let components = rest.as_chunks().0.get(..count.into())?;
        let components: Vec<_> = components
            .iter()
            .map(|&[id, sampling, table]| Component { id, sampling, table })
            .collect();
        let sound = |component: &Component| {
            (1..=4).contains(&(component.sampling >> 4))
                && (1..=4).contains(&(component.sampling & 15))
        };
        let size =
            Size::new(u16::from_be_bytes([w0, w1]).into(), u16::from_be_bytes([h0, h1]).into());
        (count > 0 && components.iter().all(sound)).then_some(Self {
            marker,
            bits,
            size,
            components,
        })
    }

    pub fn is_subsampled(&self) -> bool {
        self.components.iter().any(|component| component.sampling != self.components[0].sampling)
    }

    /// Whether only the first component is sampled more finely than once a unit, as almost always.
    pub(super) fn has_usual_sampling(&self) -> bool {
        matches!(self.components[0].sampling, 0x11 | 0x12 | 0x21 | 0x22 | 0x41 | 0x42)
            && self.components[1..].iter().all(|other| other.sampling == 0x11)
    }

    /// The number of minimum coded units in an interleaved scan.
    pub(super) fn units(&self) -> u64 {
        let most = |shift: u8| {
            self.components
                .iter()
                .map(|component| u32::from(component.sampling >> shift & 15))
                .max()
        };
        let side =
            |shift| if self.components.len() == 1 { 8 } else { most(shift).unwrap_or(1) * 8 };
        Size::new(self.size.width.div_ceil(side(4)), self.size.height.div_ceil(side(0))).area()
    }

    /// Refuses what cannot be decoded from so many `bytes`, before any memory is set aside.
    pub(super) fn check(&self, bytes: u64) -> Result<()> {
        if self.bits != 8 {
            return Err(MediaError::Unsupported(format!("JPEGs of {} bits", self.bits)));
        }
        checked_size(self.size.width.into(), self.size.height.into(), MAX_WHOLE_PIXELS)?;
        // The flattest block of 64 pixels still takes a bit.
        if self.size.area() / 512 > bytes + 8 {
            Err(MediaError::implausible(self.size))
        } else {
            Ok(())
        }
    }
}

fn push_segment(stream: &mut Vec<u8>, code: u8, body: &[u8]) {
    stream.extend([0xff, code]);
    stream.extend((body.len() as u16 + 2).to_be_bytes());
    stream.extend(body);
}

fn next_marker(input: &mut impl Read, has_junk: &mut bool) -> Result<u8> {
    let mut previous = 0;
    for _ in 0..MAX_JUNK {
        let [byte] = next(input)?;
        if previous == 0xff && !matches!(byte, 0 | 0xff) {
            return Ok(byte);
        }
        *has_junk |= byte != 0xff;
        previous = byte;
    }
    Err(broken())
}

fn next<const N: usize>(input: &mut impl Read) -> Result<[u8; N]> {
    let mut bytes = [0; N];
    input.read_exact(&mut bytes)?;
    Ok(bytes)
}

fn broken() -> MediaError {
    MediaError::damaged("its JPEG headers are broken")
}
