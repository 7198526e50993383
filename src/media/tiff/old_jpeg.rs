//! Makes JPEG headers for the old-style JPEG compression of TIFF 6.0.
//!
//! That scheme was withdrawn in 1995, but scanners went on writing it. Its strips are usually bare
//! coded data. Their tables are in a JPEG stream elsewhere in the file, or tags point to them.

use super::layout::Layout;
use super::{Directory, tag};
use crate::media::error::{MediaError, Result};
use crate::media::jpeg::{Component, FrameHeader, Header, marker};
use crate::object::Size;

/// The length of a quantization table of 8-bit values.
const QUANTIZATION_TABLE_BYTES: u64 = 64;
/// The length of the list that starts a Huffman table, and counts its codes of each length.
const CODE_COUNT_BYTES: u64 = 16;
/// The bit that marks an AC table in the id of a Huffman table.
const AC_CLASS: u8 = 0x10;

/// Returns the JPEG header that all strips or tiles of an image share.
///
/// It comes from the stream that a tag points to, or from the first strip or tile. If neither has a
/// frame header, it is built from the tags.
pub(super) fn shared_header(directory: &Directory<'_>, layout: &Layout) -> Result<Header> {
    let stream_offset = directory.number(tag::OLD_JPEG_STREAM);
    let first_chunk_offset = layout.chunks.first().map(|chunk| chunk.offset);

    for offset in [stream_offset, first_chunk_offset].into_iter().flatten() {
        if let Ok(header) = Header::read(directory.file.source, offset)
            && header.frame.is_some()
        {
            return Ok(header);
        }
    }
    header_from_tags(directory, layout)
}

/// Returns the header with which the `bytes` of one strip or tile of `size` can be decoded. Its
/// `scan_offset` counts from the start of `bytes`.
pub(super) fn chunk_header(layout: &Layout, bytes: &[u8], size: Size) -> Result<Header> {
    let shared = &layout.shared_jpeg_header;
    let mut header = match bytes {
        [0xff, marker::SOI, ..] => Header::read(&bytes.to_vec(), 0)?.completed_from(shared),
        [0xff, marker::SOS, ..] => {
            // A header must start with the two bytes of an SOI marker, which the chunk lacks.
            let header = Header::read(&[&[0xff, marker::SOI], bytes].concat(), 0)?;
            Header { scan_offset: header.scan_offset - 2, ..header.completed_from(shared) }
        }
        _ => Header { scan_offset: 0, ..shared.clone() },
    };

    // The shared header has the size of the whole image.
    if layout.chunks.len() > 1
        && let Some(frame) = &mut header.frame
    {
        frame.size = if layout.is_tiled { layout.chunk_size } else { size };
    }

    if header.first_scan.is_empty() {
        // By custom, the first component has the tables numbered 0, and the others those numbered
        // 1.
        header.first_scan = scan_header(&header.frame()?.components, |index| u8::from(index > 0));
    }
    Ok(header)
}

/// Builds a JPEG header from the tags of an image that has no JPEG stream with one. Each component
/// gets tables with its index as their number.
fn header_from_tags(directory: &Directory<'_>, layout: &Layout) -> Result<Header> {
    let component_count = layout.encoding.samples.min(3) as u8;

    let mut header = Header::default();
    add_tables(directory, component_count, &mut header)?;
    if let Some(interval) = directory.number(tag::OLD_JPEG_RESTART_INTERVAL) {
        header.add_table(marker::DRI, &(interval as u16).to_be_bytes());
    }

    let luma_sampling = match &layout.ycbcr {
        Some(ycbcr) => (ycbcr.block.width << 4 | ycbcr.block.height) as u8,
        None => Component::ONE_BLOCK,
    };
    let components: Vec<Component> = (0..component_count)
        .map(|index| Component {
            id: index,
            sampling: if index == 0 { luma_sampling } else { Component::ONE_BLOCK },
            quantization_table: index,
        })
        .collect();

    header.first_scan = scan_header(&components, |index| index as u8);
    header.frame =
        Some(FrameHeader { marker: marker::SOF1, bits: 8, size: layout.size, components });
    Ok(header)
}

/// Adds each component's quantization table and two Huffman tables to `header`. If a tag lists too
/// few tables, its last serves the remaining components.
fn add_tables(directory: &Directory<'_>, component_count: u8, header: &mut Header) -> Result<()> {
    for tag in [tag::OLD_JPEG_QUANTIZATION, tag::OLD_JPEG_DC_TABLES, tag::OLD_JPEG_AC_TABLES] {
        let offsets = directory.numbers(tag)?;
        let class = if tag == tag::OLD_JPEG_AC_TABLES { AC_CLASS } else { 0 };

        for index in 0..component_count {
            let Some(&offset) = offsets.get(usize::from(index)).or(offsets.last()) else {
                return Err(MediaError::damaged("its JPEG tables are missing"));
            };

            let (code, length) = if tag == tag::OLD_JPEG_QUANTIZATION {
                (marker::DQT, QUANTIZATION_TABLE_BYTES)
            } else {
                let code_counts = directory.file.read_bytes(offset, CODE_COUNT_BYTES)?;
                let symbol_count: u64 = code_counts.into_iter().map(u64::from).sum();
                (marker::DHT, CODE_COUNT_BYTES + symbol_count)
            };
            let table = directory.file.read_bytes(offset, length)?;
            header.add_table(code, &[&[class | index], &table[..]].concat());
        }
    }
    Ok(())
}

/// Returns the body of the header for one sequential scan of all `components`. `table_number` gives
/// the number of the Huffman tables for the component with an index.
fn scan_header(components: &[Component], table_number: fn(usize) -> u8) -> Vec<u8> {
    let mut body = vec![components.len() as u8];
    for (index, component) in components.iter().enumerate() {
        // The high four bits choose the DC table, and the low four the AC table.
        let number = table_number(index);
        body.extend([component.id, number << 4 | number]);
    }

    // The scan has the coefficients 0 to 63, at full precision.
    body.extend([0, 63, 0]);
    body
}
