//! Decodes a strip or tile that has CCITT fax compression.

use hayro_ccitt::{DecodeSettings, DecoderContext, EncodingMode};

use super::compression::Compression;
use crate::media::error::{MediaError, Result, Warnings};
use crate::object::Size;

/// Decodes fax data to rows of one bit a pixel, each of which starts on a byte.
pub(super) fn decode(
    compression: Compression,
    bytes: &[u8],
    size: Size,
    warnings: &Warnings,
) -> Result<Vec<u8>> {
    if let Some(rows) = decode_rows(bytes, strict_settings(compression, size)) {
        return Ok(rows);
    }

    // Group 3 starts afresh on each line, so a bad line costs only itself. Group 4 never recovers.
    if matches!(compression, Compression::Group3 { .. }) {
        let lenient = DecodeSettings { strict: false, ..strict_settings(compression, size) };
        if let Some(rows) = decode_rows(bytes, lenient) {
            warnings.add(
                "Some lines of its fax data are broken, and are shown as far as they can be read.",
            );
            return Ok(rows);
        }
    }
    Err(MediaError::damaged("its fax data breaks off before the end of the page"))
}

/// Returns the settings with which the decoder stops at the first broken line.
fn strict_settings(compression: Compression, size: Size) -> DecodeSettings {
    DecodeSettings {
        columns: size.width,
        rows: size.height,
        end_of_block: true,
        end_of_line: false,
        rows_are_byte_aligned: compression == Compression::ModifiedHuffman,
        encoding: match compression {
            Compression::Group4 => EncodingMode::Group4,
            Compression::Group3 { two_dimensional: true } => EncodingMode::Group3_2D,
            _ => EncodingMode::Group3_1D,
        },
        strict: true,
    }
}

/// Runs the decoder, and returns the rows if it gave all of them.
fn decode_rows(bytes: &[u8], settings: DecodeSettings) -> Option<Vec<u8>> {
    let width = settings.columns as usize;
    let expected_bytes = width.div_ceil(8) * settings.rows as usize;

    let mut rows = FaxRows { bytes: Vec::new(), width };
    // An error in what follows the last row does not matter, so only the rows are checked.
    let _ = hayro_ccitt::decode(bytes, &mut rows, &mut DecoderContext::new(settings));

    if rows.bytes.len() >= expected_bytes { Some(rows.bytes) } else { None }
}

/// Collects the decoder's rows as packed bits, in which 1 stands for a black run.
struct FaxRows {
    bytes: Vec<u8>,
    /// The pixels in a row.
    width: usize,
}

impl hayro_ccitt::Decoder for FaxRows {
    /// Adds a row. `changes` are the columns at which the colour changes, starting from white.
    fn push_row(&mut self, changes: &[u32]) {
        let start = self.bytes.len();
        self.bytes.resize(start + self.width.div_ceil(8), 0);
        let row = &mut self.bytes[start..];

        for black_run in changes.chunks(2) {
            let first = black_run[0] as usize;
            let end = black_run.get(1).map_or(self.width, |end| *end as usize);
            set_bits(row, first, end - 1);
        }
    }
}

/// Sets the bits of `row` from `first` to `last`, both included. Bit 0 is a byte's highest.
fn set_bits(row: &mut [u8], first: usize, last: usize) {
    let first_byte_mask = 0xff >> (first % 8);
    let last_byte_mask = 0xff << (7 - last % 8);

    if first / 8 == last / 8 {
        row[first / 8] |= first_byte_mask & last_byte_mask;
    } else {
        row[first / 8] |= first_byte_mask;
        row[first / 8 + 1..last / 8].fill(0xff);
        row[last / 8] |= last_byte_mask;
    }
}
