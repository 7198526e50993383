//! How the JPEG tiles of a pyramid are coded, and how to copy their coded data a row at a time.

use super::frame::BLOCK_SIDE;
use super::huffman::{BitReader, BitWriter, HuffmanTable};
use super::{FrameHeader, Header, marker};
use crate::media::error::{MediaError, Result};
use crate::object::Size;

/// A whole JFIF segment of version 1.01, for square pixels, no resolution and no thumbnail.
const JFIF_SEGMENT: [u8; 18] = *b"\xff\xe0\0\x10JFIF\0\x01\x01\0\0\x01\0\x01\0\0";

/// The tables and the sampling that all tiles of a pyramid share.
pub struct TileCoding {
    /// The header of the tile that the coding was read from.
    pub header: Header,
    /// The side of a minimum coded unit (MCU), in pixels.
    pub mcu_side: u32,
    /// The DC table and the AC table of each component.
    tables: Vec<[HuffmanTable; 2]>,
    /// The component of each block in an MCU, in the order of the blocks.
    block_components: Vec<usize>,
}

/// A tile whose coded data is being read.
pub struct OpenTile {
    /// The coded data, and how far it has been read.
    pub reader: BitReader,
    /// The number of MCUs in each row of the tile.
    pub mcus_across: u32,
}

impl TileCoding {
    /// Reads the coding from a tile's header. Fails unless the tile is one scan without restart
    /// markers, in grey, 4:4:4 or 4:2:0.
    pub fn read(tile: &Vec<u8>) -> Result<Self> {
        let header = Header::read(tile, 0)?;
        let components = &header.frame()?.components;
        if !header.is_single_scan() || header.restart_interval > 0 {
            return Err(foreign_tiles());
        }

        let samplings: Vec<u8> = components.iter().map(|component| component.sampling).collect();
        let (block_components, mcu_side) = match samplings[..] {
            [_] => (vec![0], BLOCK_SIDE),
            [0x11, 0x11, 0x11] => (vec![0, 1, 2], BLOCK_SIDE),
            [0x22, 0x11, 0x11] => (vec![0, 0, 0, 0, 1, 2], BLOCK_SIDE * 2),
            _ => return Err(foreign_tiles()),
        };
        let tables = (0..samplings.len())
            .map(|component| find_tables(&header, component))
            .collect::<Option<_>>()
            .ok_or_else(foreign_tiles)?;

        Ok(Self { header, mcu_side, tables, block_components })
    }

    /// Opens a tile for reading. Fails if it is not coded in this way.
    pub fn open(&self, tile: &Vec<u8>) -> Result<OpenTile> {
        let header = Header::read(tile, 0)?;
        if header.tables != self.header.tables || header.first_scan != self.header.first_scan {
            return Err(foreign_tiles());
        }

        let coded_data = tile
            .get(header.scan_offset as usize..)
            .and_then(|data| data.strip_suffix(&[0xff, marker::EOI]))
            .ok_or_else(foreign_tiles)?;
        Ok(OpenTile {
            reader: BitReader::new(coded_data)?,
            mcus_across: header.frame()?.size.width.div_ceil(self.mcu_side),
        })
    }

    /// Copies the next row of MCUs from `tile` to `output`. Returns `None` if the data is invalid.
    ///
    /// `written_dc` has the last DC coefficient in `output` for each component. Those of the row's
    /// first MCU are coded anew as differences from them, and all else is copied as it is.
    pub fn copy_mcu_row(
        &self,
        tile: &mut OpenTile,
        mut written_dc: [i32; 3],
        output: &mut BitWriter,
    ) -> Option<()> {
        let reader = &mut tile.reader;
        let mut copied_to = reader.position;

        for mcu in 0..tile.mcus_across {
            for &component in &self.block_components {
                let [dc_table, ac_table] = &self.tables[component];
                let block_start = reader.position;

                reader.read_dc(dc_table, component)?;
                if mcu == 0 {
                    output.copy(reader, copied_to..block_start);
                    output.write_dc(dc_table, reader.last_dc[component] - written_dc[component])?;
                    written_dc[component] = reader.last_dc[component];
                    copied_to = reader.position;
                }
                reader.skip_ac(ac_table)?;
            }
        }

        output.copy(reader, copied_to..reader.position);
        Some(())
    }

    /// Writes an MCU of flat blocks, each in the colour of the block before it.
    pub fn write_flat_mcu(&self, output: &mut BitWriter) {
        for &component in &self.block_components {
            let [dc_table, ac_table] = &self.tables[component];
            output.write_flat_block(dc_table, ac_table);
        }
    }

    /// Returns all that comes before the coded data in a JPEG of `size` that is coded in this way.
    pub fn into_header_bytes(self, size: Size) -> Result<Vec<u8>> {
        let mut header = self.header;
        header.frame = header.frame.map(|frame| FrameHeader { size, ..frame });

        // The JFIF segment belongs right after the two bytes of the SOI marker.
        let mut jpeg = header.to_minimal_bytes()?;
        jpeg.splice(2..2, JFIF_SEGMENT);
        Ok(jpeg)
    }
}

/// Returns the error for tiles that are coded differently from those that Recto writes.
pub fn foreign_tiles() -> MediaError {
    MediaError::damaged("its tiles are not as Recto writes them")
}

/// Returns the DC table and the AC table that the first scan uses for a component.
fn find_tables(header: &Header, component: usize) -> Option<[HuffmanTable; 2]> {
    /// The bit that marks an AC table in a table's id.
    const AC_CLASS: u8 = 0x10;

    // After a count, the scan header has each component's id and then its two table numbers.
    let table_numbers = header.first_scan.get(2 + component * 2)?;

    let dc_table = HuffmanTable::find(&header.tables, table_numbers >> 4)?;
    let ac_table = HuffmanTable::find(&header.tables, AC_CLASS | (table_numbers & 15))?;
    Some([dc_table, ac_table])
}
