//! Decodes a JPEG's coded data, and detects damage in it.
//!
//! Decoders fill whatever is missing with grey and report nothing. So the data is checked here:
//! first its markers, and then that decoding used all of it and no more.

use std::io::{self, BufRead, Cursor, Read, Seek, SeekFrom};

use jpeg_decoder::ColorTransform;
use zune_jpeg::JpegDecoder;
use zune_jpeg::errors::DecodeErrors;
use zune_jpeg::zune_core::bytestream::{ZByteReaderTrait, ZCursor};
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::{FrameHeader, Header, marker};
use crate::media::error::{MediaError, Result, Warnings};

/// How many bytes the decoder reads ahead of the bits that it has used.
const READ_AHEAD: usize = 12;
/// The most bytes that may be left after the last block. Some writers leave a few, but more mean
/// that the decoder lost its place in damaged data.
const MAX_LEFT_OVER: usize = 256;

/// What decoding does to the colours of a JPEG.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Conversion {
    /// The samples are returned as they are stored.
    None,
    /// Three components are taken as YCbCr, and are returned as RGB.
    YcbcrToRgb,
}

/// Decodes an image to interleaved 8-bit samples. `scans` starts with the coded data of the first
/// scan, and `header` is what comes before that.
pub fn decode_scans(
    header: &Header,
    scans: &[u8],
    conversion: Conversion,
    warnings: &Warnings,
) -> Result<Vec<u8>> {
    let frame = header.frame()?;
    frame.check_decodable(scans.len() as u64)?;
    let markers = ScanMarkers::find(scans, header)?;

    let mut stream = header.to_minimal_bytes()?;
    stream.extend(&scans[..markers.data_length]);
    if frame.has_usual_sampling() && header.is_single_scan() {
        let interval = u64::from(header.restart_interval);
        if interval > 0 && markers.restart_count + 1 < frame.mcu_count().div_ceil(interval) {
            return Err(MediaError::damaged("some of its picture data is missing"));
        }
        return decode_single_scan(stream, conversion, warnings);
    }

    // For any other JPEG, the end marker is the only sign that the data is complete.
    if !markers.has_end_marker {
        return Err(MediaError::truncated());
    }
    stream.extend([0xff, marker::EOI]);

    if frame.has_usual_sampling() {
        decode_with_zune(&mut TrackingCursor::new(&stream), conversion)
            .map_err(|error| broken_data(&error))
    } else {
        decode_unusual_sampling(&stream, frame, conversion)
    }
}

/// Decodes a tile that Recto wrote, to grey or to RGB, whichever it was encoded from.
pub fn decode_tile(bytes: &[u8]) -> Result<Vec<u8>> {
    decode_with_zune(ZCursor::new(bytes), Conversion::YcbcrToRgb).map_err(MediaError::damaged)
}

/// Decodes a JPEG of one scan, and checks that the image ends where the data does. `stream` is the
/// whole JPEG without its end marker.
fn decode_single_scan(
    mut stream: Vec<u8>,
    conversion: Conversion,
    warnings: &Warnings,
) -> Result<Vec<u8>> {
    let data_end = stream.len();
    // At an end marker the decoder would go on with zeros. With only this padding, it has to stop.
    stream.extend([0; READ_AHEAD * 4]);

    let mut input = TrackingCursor::new(&stream);
    let decoded = decode_with_zune(&mut input, conversion);
    if input.coded_data_read > data_end + READ_AHEAD {
        return Err(MediaError::damaged("its picture data runs out before the last row"));
    }
    let pixels = decoded.map_err(|error| broken_data(&error))?;

    let unread = stream.get(input.coded_data_read..data_end).unwrap_or_default();
    let left_over = unread.iter().filter(|byte| !matches!(byte, 0 | 0xff)).count();
    match left_over {
        0..READ_AHEAD => {}
        READ_AHEAD..=MAX_LEFT_OVER => {
            warnings.add("It has stray bytes after its JPEG data, which can be a sign of damage.");
        }
        _ => return Err(overwritten_data()),
    }
    Ok(pixels)
}

/// Decodes a JPEG with the slower jpeg-decoder crate, which knows every kind of sampling. zune-jpeg
/// refuses some kinds and garbles others.
fn decode_unusual_sampling(
    stream: &[u8],
    frame: &FrameHeader,
    conversion: Conversion,
) -> Result<Vec<u8>> {
    let transform = match frame.components.len() {
        1 => ColorTransform::Grayscale,
        3 if conversion == Conversion::YcbcrToRgb => ColorTransform::YCbCr,
        3 => ColorTransform::RGB,
        _ => ColorTransform::CMYK,
    };
    let mut decoder = jpeg_decoder::Decoder::new(stream);
    decoder.set_color_transform(transform);
    let pixels = decoder.decode().map_err(MediaError::damaged)?;

    // This decoder inverts CMYK, and callers want the samples as they are stored.
    if transform == ColorTransform::CMYK {
        return Ok(pixels.into_iter().map(|sample| !sample).collect());
    }
    Ok(pixels)
}

/// Decodes a JPEG with the zune-jpeg crate in its strict mode.
fn decode_with_zune(
    input: impl ZByteReaderTrait,
    conversion: Conversion,
) -> Result<Vec<u8>, DecodeErrors> {
    let options = DecoderOptions::default()
        .set_strict_mode(true)
        .set_max_width(1 << 16)
        .set_max_height(1 << 16);
    let mut decoder = JpegDecoder::new_with_options(input, options);
    decoder.decode_headers()?;

    let output_space = match decoder.input_colorspace() {
        Some(ColorSpace::YCbCr) if conversion == Conversion::YcbcrToRgb => ColorSpace::RGB,
        stored => stored.unwrap_or(ColorSpace::RGB),
    };
    decoder.set_options(options.jpeg_set_out_colorspace(output_space));
    decoder.decode()
}

/// Returns the error for data that the decoder refused.
fn broken_data(error: &DecodeErrors) -> MediaError {
    MediaError::damaged(format!(
        "its JPEG data is broken ({})",
        error.to_string().trim().trim_matches('"')
    ))
}

fn overwritten_data() -> MediaError {
    MediaError::damaged("a stretch of its picture data is overwritten")
}

/// What the markers among a JPEG's coded data show.
struct ScanMarkers {
    /// The length of the coded data, without the end marker.
    data_length: usize,
    /// Whether the data ends in an EOI marker.
    has_end_marker: bool,
    /// The number of restart markers.
    restart_count: u64,
}

impl ScanMarkers {
    /// Goes through the markers in `data`, which is all that follows `header`.
    fn find(data: &[u8], header: &Header) -> Result<Self> {
        let is_single_scan = header.is_single_scan();
        let mut markers = Self { data_length: data.len(), has_end_marker: false, restart_count: 0 };

        let mut position = 0;
        while let Some(distance) = data.get(position..).and_then(|rest| memchr::memchr(0xff, rest))
        {
            let marker_start = position + distance;
            position = marker_start + 1;

            match data[position..] {
                // 0xff is a byte of data if a zero follows, and padding if another 0xff does.
                [] | [0 | 0xff, ..] => {}
                [marker::RST0..=marker::RST7, ..] => markers.restart_count += 1,
                [marker::EOI, ..] => {
                    return Ok(Self { data_length: marker_start, has_end_marker: true, ..markers });
                }
                // If the image is complete by here, what follows does not matter.
                _ if is_single_scan => return Ok(Self { data_length: marker_start, ..markers }),
                // These segments may lie between scans, and are skipped.
                [
                    marker::DHT
                    | marker::SOS..=marker::DRI
                    | marker::APP0..=marker::APP15
                    | marker::COM,
                    high,
                    low,
                    ..,
                ] => {
                    position += usize::from(u16::from_be_bytes([high, low])) + 1;
                }
                _ => return Err(overwritten_data()),
            }
        }
        Ok(markers)
    }
}

/// An input for zune-jpeg that records how far the decoder has read coded data.
///
/// The decoder reads coded data four bytes at a time. It reads single bytes when it only looks for
/// a marker, and those do not count.
struct TrackingCursor<'a> {
    input: Cursor<&'a [u8]>,
    /// The position after the last read of four bytes.
    coded_data_read: usize,
}

impl<'a> TrackingCursor<'a> {
    fn new(stream: &'a [u8]) -> Self {
        Self { input: Cursor::new(stream), coded_data_read: 0 }
    }
}

impl Read for TrackingCursor<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.input.read(buffer)?;
        if buffer.len() == 4 {
            self.coded_data_read = self.input.position() as usize;
        }
        Ok(read)
    }
}

impl BufRead for TrackingCursor<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.input.fill_buf()
    }

    fn consume(&mut self, amount: usize) {
        self.input.consume(amount);
    }
}

impl Seek for TrackingCursor<'_> {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.input.seek(position)
    }
}
