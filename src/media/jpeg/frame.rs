//! The frame header of a JPEG, which states the image's size and its components.

use crate::media::error::{MAX_WHOLE_PIXELS, MediaError, Result, checked_size};
use crate::object::Size;

/// The side of a block, which is the square of samples that JPEG transforms at once.
pub(super) const BLOCK_SIDE: u32 = 8;

/// What a start-of-frame (SOF) segment says.
#[derive(Clone, Debug)]
pub struct FrameHeader {
    /// The segment's marker, which tells baseline, extended and progressive JPEG apart.
    pub marker: u8,
    /// The bits of each sample.
    pub bits: u8,
    /// The size of the image in pixels.
    pub size: Size,
    /// The channels of the image, such as Y, Cb and Cr.
    pub components: Vec<Component>,
}

/// One channel of a JPEG.
#[derive(Clone, Copy, Debug)]
pub struct Component {
    /// The number by which scans refer to the component.
    pub id: u8,
    /// How many blocks the component has in each minimum coded unit (MCU): across in the high
    /// four bits, and down in the low four. `0x21` is two blocks side by side.
    pub sampling: u8,
    /// The number of the component's quantization table.
    pub quantization_table: u8,
}

impl FrameHeader {
    /// Parses the body of a start-of-frame segment. Returns `None` if it is short or invalid.
    pub(super) fn parse(marker: u8, body: &[u8]) -> Option<Self> {
        let (&[bits, height_high, height_low, width_high, width_low, count], rest) =
            body.split_first_chunk()?;
        let width = u16::from_be_bytes([width_high, width_low]);
        let height = u16::from_be_bytes([height_high, height_low]);

        let records = rest.as_chunks().0.get(..count.into())?;
        let components: Vec<Component> = records
            .iter()
            .map(|&[id, sampling, quantization_table]| Component {
                id,
                sampling,
                quantization_table,
            })
            .collect();
        if count == 0 || !components.iter().copied().all(Component::has_valid_sampling) {
            return None;
        }

        Some(Self { marker, bits, size: Size::new(width.into(), height.into()), components })
    }

    /// Returns the body of a start-of-frame segment for this header.
    pub(super) fn to_bytes(&self) -> Vec<u8> {
        let mut body = vec![self.bits];
        body.extend((self.size.height as u16).to_be_bytes());
        body.extend((self.size.width as u16).to_be_bytes());
        body.push(self.components.len() as u8);

        for component in &self.components {
            // A lone component is never interleaved, whatever sampling it claims.
            let sampling =
                if self.components.len() == 1 { Component::ONE_BLOCK } else { component.sampling };
            body.extend([component.id, sampling, component.quantization_table]);
        }
        body
    }

    /// Returns whether some components are stored at a lower resolution than others.
    pub fn is_subsampled(&self) -> bool {
        self.components.iter().any(|component| component.sampling != self.components[0].sampling)
    }

    /// Returns whether the sampling is of a common kind, as it almost always is. In those, only the
    /// first component has more than one block in an MCU.
    pub(super) fn has_usual_sampling(&self) -> bool {
        matches!(self.components[0].sampling, 0x11 | 0x12 | 0x21 | 0x22 | 0x41 | 0x42)
            && self.components[1..].iter().all(|other| other.sampling == Component::ONE_BLOCK)
    }

    /// Returns the number of minimum coded units in an interleaved scan.
    pub(super) fn mcu_count(&self) -> u64 {
        let columns = self.size.width.div_ceil(self.mcu_side(Component::blocks_across));
        let rows = self.size.height.div_ceil(self.mcu_side(Component::blocks_down));

        Size::new(columns, rows).area()
    }

    /// Checks that the image can be decoded, and that `coded_bytes` of data could hold it. This
    /// comes before any memory is reserved.
    pub(super) fn check_decodable(&self, coded_bytes: u64) -> Result<()> {
        if self.bits != 8 {
            return Err(MediaError::Unsupported(format!("JPEGs of {} bits", self.bits)));
        }
        checked_size(self.size.width.into(), self.size.height.into(), MAX_WHOLE_PIXELS)?;

        // The flattest block of 64 pixels still takes a bit, so a byte holds 512 pixels at most.
        if self.size.area() / 512 > coded_bytes + 8 {
            return Err(MediaError::implausible(self.size));
        }
        Ok(())
    }

    /// Returns the width or the height of an MCU in pixels. `blocks` gives a component's number of
    /// blocks in that direction.
    fn mcu_side(&self, blocks: fn(Component) -> u32) -> u32 {
        if self.components.len() == 1 {
            return BLOCK_SIDE;
        }
        self.components.iter().copied().map(blocks).max().unwrap_or(1) * BLOCK_SIDE
    }
}

impl Component {
    /// The sampling of a component that has one block in each MCU.
    pub const ONE_BLOCK: u8 = 0x11;

    fn blocks_across(self) -> u32 {
        u32::from(self.sampling >> 4)
    }

    fn blocks_down(self) -> u32 {
        u32::from(self.sampling & 15)
    }

    fn has_valid_sampling(self) -> bool {
        (1..=4).contains(&self.blocks_across()) && (1..=4).contains(&self.blocks_down())
    }
}
