//! Decodes a JPEG's coded data. Decoders fill what is missing with grey and say nothing, so the
//! data is checked here: its markers first, and then that the picture took all of it and no more.

use std::io::{self, BufRead, Cursor, Read, Seek, SeekFrom};

use jpeg_decoder::ColorTransform;
use zune_jpeg::JpegDecoder;
use zune_jpeg::errors::DecodeErrors;
use zune_jpeg::zune_core::bytestream::{ZByteReaderTrait, ZCursor};
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::{Frame, Header, marker};
use crate::media::fault::{MediaError, Result, Warnings};

/// How far the decoder reads ahead of the bits that it has used.
const READ_AHEAD: usize = 12;
/// Writers leave a few bytes after the last block. More mean that decoding lost its way.
const MAX_LEFT_OVER: usize = 256;

/// The samples of the picture whose first scan's coded data starts `scans`, as they are stored
/// but for YCbCr, which becomes RGB if `is_ycbcr`.
pub fn decode_scans(
    header: &Header,
    scans: &[u8],
    is_ycbcr: bool,
    slips: &Warnings,
) -> Result<Vec<u8>> {
    let frame = header.frame()?;
    frame.check(scans.len() as u64)?;
    let (walk, single) = (Walk::over(scans, header.is_single_scan())?, header.is_single_scan());
    let mut stream = header.essentials()?;
    stream.extend(&scans[..walk.end]);
    let end = stream.len();
    if !frame.has_usual_sampling() {
        stream.extend([0xff, marker::EOI]);
        return if walk.is_closed {
            decode_unusual(&stream, frame, is_ycbcr)
        } else {
            Err(MediaError::truncated())
        };
    }
    if single {
        let interval = u64::from(header.restart_interval);
        if interval > 0 && walk.restarts + 1 < frame.units().div_ceil(interval) {
            return Err(MediaError::damaged("some of its picture data is missing"));
        }
        // At an end marker the decoder would go on with zeros. Without one, it has to stop.
        stream.extend([0; READ_AHEAD * 4]);
    } else if walk.is_closed {
        stream.extend([0xff, marker::EOI]);
    } else {
        return Err(MediaError::truncated());
    }
    let mut input = Watched { input: Cursor::new(&stream), reached: 0 };
    let decoded = run(&mut input, is_ycbcr);
    if single && input.reached > end + READ_AHEAD {
        return Err(MediaError::damaged("its picture data runs out before the last row"));
    }
    let pixels = decoded.map_err(|error| {
        MediaError::damaged(format!(
            "its JPEG data is broken ({})",
            error.to_string().trim().trim_matches('"')
        ))
    })?;
    match stream
        .get(input.reached..end)
        .unwrap_or_default()
        .iter()
        .filter(|byte| single && !matches!(byte, 0 | 0xff))
        .count()
    {
        0..READ_AHEAD => {}
        READ_AHEAD..=MAX_LEFT_OVER => {
            slips.note("It has stray bytes after its JPEG data, which can be a sign of damage.");
        }
        _ => return Err(MediaError::damaged("a stretch of its picture data is overwritten")),
    }
    Ok(pixels)
}

/// Decodes a tile of Recto's own, to grey or RGB as it is stored.
pub fn decode_tile(bytes: &[u8]) -> Result<Vec<u8>> {
    run(ZCursor::new(bytes), true).map_err(MediaError::damaged)
}

/// zune-jpeg refuses some ways of sampling and garbles others. This slower decoder knows them all.
fn decode_unusual(stream: &[u8], frame: &Frame, is_ycbcr: bool) -> Result<Vec<u8>> {
    let mut decoder = jpeg_decoder::Decoder::new(stream);
    let transform = match frame.components.len() {
        1 => ColorTransform::Grayscale,
        3 if is_ycbcr => ColorTransform::YCbCr,
        3 => ColorTransform::RGB,
        _ => ColorTransform::CMYK,
    };
    decoder.set_color_transform(transform);
    let pixels = decoder.decode().map_err(MediaError::damaged)?;
    // It turns four components upside down, and we want them as they are stored.
    Ok(if transform == ColorTransform::CMYK {
        pixels.into_iter().map(|sample| !sample).collect()
    } else {
        pixels
    })
}

fn run(input: impl ZByteReaderTrait, is_ycbcr: bool) -> Result<Vec<u8>, DecodeErrors> {
    let options = DecoderOptions::default()
        .set_strict_mode(true)
        .set_max_width(1 << 16)
        .set_max_height(1 << 16);
    let mut decoder = JpegDecoder::new_with_options(input, options);
    decoder.decode_headers()?;
    let space = match decoder.input_colorspace() {
        Some(ColorSpace::YCbCr) if is_ycbcr => ColorSpace::RGB,
        stored => stored.unwrap_or(ColorSpace::RGB),
    };
    decoder.set_options(options.jpeg_set_out_colorspace(space));
    decoder.decode()
}

/// What the markers among the coded data show.
#[derive(Default)]
struct Walk {
    /// The length of the data, without an end marker.
    end: usize,
    is_closed: bool,
    restarts: u64,
}

impl Walk {
    fn over(data: &[u8], is_single_scan: bool) -> Result<Self> {
        let (mut walk, mut at) = (Self { end: data.len(), ..Self::default() }, 0);
        while let Some(found) = data.get(at..).and_then(|rest| memchr::memchr(0xff, rest)) {
            at += found + 1;
            match data[at..] {
                [] | [0 | 0xff, ..] => {}
                [0xd0..=0xd7, ..] => walk.restarts += 1,
                [marker::EOI, ..] => return Ok(Self { end: at - 1, is_closed: true, ..walk }),
                [marker::DHT | marker::SOS..=marker::DRI | 0xe0..=0xef | 0xfe, high, low, ..]
                    if !is_single_scan =>
                {
                    at += usize::from(u16::from_be_bytes([high, low])) + 1;
                }
                // If the picture is whole by here, what follows does not matter.
                _ if is_single_scan => return Ok(Self { end: at - 1, ..walk }),
                _ => {
                    return Err(MediaError::damaged(
                        "a stretch of its picture data is overwritten",
                    ));
                }
            }
        }
        Ok(walk)
    }
}

/// Notes how far the decoder took coded data. It takes that four bytes at a time, and single
/// bytes when it only looks for a marker.
struct Watched<'a> {
    input: Cursor<&'a Vec<u8>>,
    reached: usize,
}

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.input.read(buffer)?;
        if buffer.len() == 4 {
            self.reached = self.input.position() as usize;
        }
        Ok(read)
    }
}

impl BufRead for Watched<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.input.fill_buf()
    }

    fn consume(&mut self, amount: usize) {
        self.input.consume(amount);
    }
}

impl Seek for Watched<'_> {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.input.seek(position)
    }
}
