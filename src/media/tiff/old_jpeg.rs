//! The JPEG compression of TIFF 6.0, which was withdrawn in 1995 and which scanners went on
//! writing. Its strips are bare coded data; their tables are in a stream elsewhere, or in tags.

use super::layout::Layout;
use super::{Directory, tag};
use crate::media::fault::{MediaError, Result};
use crate::media::jpeg::{Component, Frame, Header, marker};
use crate::object::Size;

/// What all chunks share.
pub(super) fn header(directory: &Directory<'_>, layout: &Layout) -> Result<Header> {
    let starts = directory
        .number(tag::OLD_JPEG_STREAM)
        .into_iter()
        .chain(layout.chunks.first().map(|chunk| chunk.0));
    let mut streams = starts.filter_map(|offset| Header::read(directory.tiff.source, offset).ok());
    if let Some(header) = streams.find(|header| header.frame().is_ok()) {
        return Ok(header);
    }
    let (mut header, samples) = (Header::default(), layout.encoding.samples.min(3));
    let kinds = [
        (tag::OLD_JPEG_QUANTIZATION, marker::DQT, 0),
        (tag::OLD_JPEG_DC_TABLES, marker::DHT, 0),
        (tag::OLD_JPEG_AC_TABLES, marker::DHT, 0x10),
    ];
    for (tag, code, class) in kinds {
        let offsets = directory.numbers(tag)?;
        for index in 0..samples {
            let offset = *offsets
                .get(index)
                .or(offsets.last())
                .ok_or_else(|| MediaError::damaged("its JPEG tables are missing"))?;
            let codes: u64 = directory.tiff.bytes(offset, 16)?.into_iter().map(u64::from).sum();
            let table =
                directory.tiff.bytes(offset, if code == marker::DQT { 64 } else { 16 + codes })?;
            header.add_table(code, &[&[class | index as u8], &table[..]].concat());
        }
    }
    if let Some(interval) = directory.number(tag::OLD_JPEG_RESTART_INTERVAL) {
        header.add_table(marker::DRI, &(interval as u16).to_be_bytes());
    }
    let luma = layout
        .ycbcr
        .as_ref()
        .map_or(0x11, |ycbcr| (ycbcr.block.width << 4 | ycbcr.block.height) as u8);
    let component = |index| Component {
        id: index,
        sampling: if index == 0 { luma } else { 0x11 },
        table: index,
    };
    header.frame = Some(Frame {
        marker: marker::SOF0 + 1,
        bits: 8,
        size: layout.size,
        components: (0..samples as u8).map(component).collect(),
    });
    header.scan = [samples as u8]
        .into_iter()
        .chain((0..samples as u8).flat_map(|index| [index, index * 0x11]))
        .chain([0, 63, 0])
        .collect();
    Ok(header)
}

/// The header that makes a JPEG of one chunk, and the bytes that its `scan_offset` is in.
pub(super) fn chunk<'a>(
    layout: &Layout,
    bytes: &'a [u8],
    size: Size,
) -> Result<(Header, &'a [u8])> {
    let mut header = match bytes {
        [0xff, marker::SOI, ..] => Header::read(&bytes.to_vec(), 0)?.after(&layout.jpeg),
        [0xff, marker::SOS, ..] => {
            let own = Header::read(&[&[0xff, marker::SOI], bytes].concat(), 0)?;
            Header { scan_offset: own.scan_offset - 2, ..own.after(&layout.jpeg) }
        }
        _ => Header { scan_offset: 0, ..layout.jpeg.clone() },
    };
    // The shared header has the size of the whole picture.
    if let (Some(frame), 2..) = (&mut header.frame, layout.chunks.len()) {
        frame.size = if layout.tiled { layout.chunk_size } else { size };
    }
    if header.scan.is_empty() {
        let components = &header.frame()?.components;
        let tables = components
            .iter()
            .enumerate()
            .flat_map(|(index, component)| [component.id, if index == 0 { 0 } else { 0x11 }]);
        header.scan =
            [components.len() as u8].into_iter().chain(tables).chain([0, 63, 0]).collect();
    }
    Ok((header, bytes))
}
