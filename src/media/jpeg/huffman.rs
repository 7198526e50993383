//! Reads and writes a JPEG's Huffman-coded data bit by bit, without computing any pixels (ITU-T
//! T.81, F.1.2).
//!
//! A block is 64 coefficients. The first, DC, is its average level, and is coded as the difference
//! from the component's previous block. The other 63 are AC coefficients. Each coded value is a
//! Huffman code for a *symbol*, followed by as many bits as the symbol's low four bits say. The
//! high four bits of an AC symbol count the zero coefficients that come before the value.

use std::ops::Range;

use super::marker;
use crate::media::error::{MediaError, Result};

/// The length of the longest Huffman code, in bits.
const MAX_CODE_BITS: u32 = 16;
/// The length up to which codes are in the fast lookup table. Most codes are no longer, and a table
/// of this size stays in the processor's cache.
const SHORT_CODE_BITS: u32 = 10;
/// The most bits that the difference between two DC coefficients can take.
const MAX_DC_BITS: u8 = 11;
/// The number of coefficients in a block.
const BLOCK_COEFFICIENTS: u8 = 64;
/// The AC symbol that says that the rest of a block is zero.
const END_OF_BLOCK: u8 = 0;
/// The most bytes that a block can take.
const MAX_BLOCK_BYTES: usize = 64 * 4;
/// The zeros that follow a reader's data, so that it can read a block without checking for the end.
const PADDING_BYTES: usize = MAX_BLOCK_BYTES + 8;
/// How many bits of the result of [`BitReader::peek`] are sure to be data.
const PEEKED_BITS: usize = 56;

/// A Huffman table, with lookups for both reading and writing.
pub struct HuffmanTable {
    /// For each value of the next 16 bits, the length of the code that they start with, and its
    /// symbol. The length is 0 if they start with no code.
    symbols: Vec<(u8, u8)>,
    /// For each value of the next 10 bits, how to skip the AC value that they start. It has 0 bits
    /// if the code is longer, or invalid.
    short_skips: [AcSkip; 1 << SHORT_CODE_BITS],
    /// For each symbol, its code and the code's length. The length is 0 if the symbol has no code.
    codes: [(u32, u32); 256],
}

/// Reads the coded data of one scan.
pub struct BitReader {
    /// The data without its stuffed bytes, followed by padding.
    bytes: Vec<u8>,
    /// The length of the data in bits, without the padding.
    bit_count: usize,
    /// The number of bits that have been read.
    pub position: usize,
    /// The last DC coefficient that was read for each component.
    pub last_dc: [i32; 3],
}

/// Collects coded data.
#[derive(Default)]
pub struct BitWriter {
    /// The finished bytes, which have no stuffed bytes among them yet.
    bytes: Vec<u8>,
    /// The bits that are not yet in `bytes`, at the low end.
    pending: u64,
    /// The number of pending bits, which is less than 32 between calls.
    pending_count: u32,
}

/// How far one coded AC value reaches.
#[derive(Clone, Copy, Default)]
struct AcSkip {
    /// The bits of the Huffman code and of the value together.
    bits: u8,
    /// The number of coefficients that those bits stand for.
    coefficients: u8,
}

impl HuffmanTable {
    /// Finds and builds a table in a row of whole segments (T.81, B.2.4.2).
    ///
    /// `wanted_id` has the table's class in its high four bits, 0 for DC or 1 for AC, and the
    /// table's number in the low four.
    pub fn find(mut segments: &[u8], wanted_id: u8) -> Option<Self> {
        loop {
            let (&[_, code, high, low], rest) = segments.split_first_chunk()?;
            let body_length = usize::from(u16::from_be_bytes([high, low])) - 2;
            let (mut body, later_segments) = rest.split_at_checked(body_length)?;
            segments = later_segments;
            if code != marker::DHT {
                continue;
            }

            // Each table is its id, the number of codes of each length, and then the symbols.
            while let Some(([id, counts @ ..], rest)) = body.split_first_chunk::<17>() {
                let symbol_count = counts.iter().copied().map(usize::from).sum();
                let (symbols, later_tables) = rest.split_at_checked(symbol_count)?;
                if *id == wanted_id {
                    return Self::new(counts, symbols);
                }
                body = later_tables;
            }
        }
    }

    /// Builds a table from the number of codes of each length from 1 to 16, and their symbols in
    /// order. Returns `None` if there are more codes than those lengths allow.
    fn new(counts: &[u8; 16], symbols: &[u8]) -> Option<Self> {
        let mut table = Self {
            symbols: vec![(0, 0); 1 << MAX_CODE_BITS],
            short_skips: [AcSkip::default(); 1 << SHORT_CODE_BITS],
            codes: [(0, 0); 256],
        };
        let lengths = counts
            .iter()
            .zip(1..)
            .flat_map(|(count, length): (_, u8)| std::iter::repeat_n(length, (*count).into()));

        // `start..end` are all the 16-bit values that begin with the current code.
        let mut start = 0;
        for (length, &symbol) in lengths.zip(symbols) {
            let spare_bits = MAX_CODE_BITS - u32::from(length);
            let end = start + (1 << spare_bits);

            table.symbols.get_mut(start..end)?.fill((length, symbol));
            table.codes[usize::from(symbol)] = ((start >> spare_bits) as u32, length.into());
            if u32::from(length) <= SHORT_CODE_BITS {
                let shift = MAX_CODE_BITS - SHORT_CODE_BITS;
                table.short_skips[start >> shift..end >> shift].fill(AcSkip::new(length, symbol));
            }
            start = end;
        }
        Some(table)
    }

    /// Returns the length and the symbol of the code at the top of `word`, if a code is there.
    fn look_up(&self, word: u64) -> Option<(u8, u8)> {
        let (length, symbol) = self.symbols[(word >> (u64::BITS - MAX_CODE_BITS)) as usize];

        if length == 0 { None } else { Some((length, symbol)) }
    }
}

impl AcSkip {
    fn new(code_length: u8, symbol: u8) -> Self {
        let value_bits = symbol & 15;
        let zeros = symbol >> 4;
        let coefficients = if symbol == END_OF_BLOCK { BLOCK_COEFFICIENTS } else { zeros + 1 };

        Self { bits: code_length + value_bits, coefficients }
    }
}

impl BitReader {
    /// Prepares coded data for reading, by removing the zero that is stuffed after each 0xff. Fails
    /// if the data has a marker in it.
    pub fn new(coded_data: &[u8]) -> Result<Self> {
        let mut bytes = Vec::with_capacity(coded_data.len() + PADDING_BYTES);
        let mut rest = coded_data;
        while let Some(index) = memchr::memchr(0xff, rest) {
            bytes.extend(&rest[..=index]);
            rest = rest[index + 1..].strip_prefix(&[0]).ok_or_else(MediaError::truncated)?;
        }
        bytes.extend(rest);

        let bit_count = bytes.len() * 8;
        bytes.resize(bytes.len() + PADDING_BYTES, 0);
        Ok(Self { bytes, bit_count, position: 0, last_dc: [0; 3] })
    }

    /// Returns whether reading has ended within the last byte of the data, as it should.
    pub fn is_at_end(&self) -> bool {
        self.position <= self.bit_count && self.bit_count - self.position < 8
    }

    /// Reads a block's DC coefficient into `last_dc[component]`. Returns `None` if the data is
    /// invalid or has run out.
    pub fn read_dc(&mut self, table: &HuffmanTable, component: usize) -> Option<()> {
        if self.position > self.bit_count {
            return None;
        }
        let word = self.peek(self.position);
        let (code_length, value_bits) = table.look_up(word)?;
        if value_bits > MAX_DC_BITS {
            return None;
        }

        // The shift right has two steps, because one of 64 for a value of no bits would overflow.
        let value = (word << code_length >> 32 >> (32 - value_bits)) as i32;
        // A value whose first bit is 0 stands for a negative difference.
        let is_negative = value * 2 < 1 << value_bits;
        let difference = if is_negative { value + 1 - (1 << value_bits) } else { value };

        self.last_dc[component] += difference;
        self.position += usize::from(code_length + value_bits);
        Some(())
    }

    /// Moves past a block's AC coefficients. Returns `None` if the data has an invalid code.
    pub fn skip_ac(&mut self, table: &HuffmanTable) -> Option<()> {
        let mut position = self.position;
        let mut coefficients = 1;

        while coefficients < BLOCK_COEFFICIENTS {
            // One word serves for as long as the longest code still fits in what is left of it.
            let mut word = self.peek(position);
            let last_position = position + PEEKED_BITS - MAX_CODE_BITS as usize;

            while coefficients < BLOCK_COEFFICIENTS && position <= last_position {
                let mut skip = table.short_skips[(word >> (u64::BITS - SHORT_CODE_BITS)) as usize];
                if skip.bits == 0 {
                    let (code_length, symbol) = table.look_up(word)?;
                    skip = AcSkip::new(code_length, symbol);
                }
                word <<= skip.bits;
                position += usize::from(skip.bits);
                coefficients += skip.coefficients;
            }
        }

        self.position = position;
        Some(())
    }

    /// Returns at least 56 bits from the bit `position` on, at the top of a word.
    fn peek(&self, position: usize) -> u64 {
        let word =
            self.bytes[position / 8..].first_chunk().map_or(0, |bytes| u64::from_be_bytes(*bytes));

        word << (position % 8)
    }
}

impl BitWriter {
    /// Writes the difference between two DC coefficients. Returns `None` if `table` has no code for
    /// a difference of that size.
    pub fn write_dc(&mut self, table: &HuffmanTable, difference: i32) -> Option<()> {
        let value_bits = u32::BITS - difference.unsigned_abs().leading_zeros();
        let (code, code_length) = table.codes[value_bits as usize];
        if code_length == 0 || value_bits > u32::from(MAX_DC_BITS) {
            return None;
        }

        // A negative difference is written in ones' complement.
        let value = (difference - i32::from(difference < 0)) as u32;
        self.write(code, code_length);
        self.write(value & ((1 << value_bits) - 1), value_bits);
        Some(())
    }

    /// Writes a block of one flat level, which is the average level of the previous block.
    pub fn write_flat_block(&mut self, dc_table: &HuffmanTable, ac_table: &HuffmanTable) {
        // The DC symbol 0 stands for a difference of zero.
        let (dc_code, dc_length) = dc_table.codes[0];
        let (end_code, end_length) = ac_table.codes[usize::from(END_OF_BLOCK)];

        self.write(dc_code << end_length | end_code, dc_length + end_length);
    }

    /// Copies a range of bits from a reader's data.
    pub fn copy(&mut self, reader: &BitReader, bits: Range<usize>) {
        for position in bits.clone().step_by(32) {
            let count = (bits.end - position).min(32) as u32;
            self.write((reader.peek(position) >> (u64::BITS - count)) as u32, count);
        }
    }

    /// Moves all that has been written to `output`, as a JPEG stores it. The last byte is filled up
    /// with ones, and a zero is stuffed after each 0xff so that it starts no marker.
    pub fn drain_into(&mut self, output: &mut Vec<u8>) {
        let length = self.bytes.len() + self.pending_count.div_ceil(8) as usize;
        self.write(u32::MAX, 32);

        let mut rest = &self.bytes[..length];
        while let Some(index) = memchr::memchr(0xff, rest) {
            output.extend(&rest[..=index]);
            output.push(0);
            rest = &rest[index + 1..];
        }
        output.extend(rest);

        self.bytes.clear();
        self.pending_count = 0;
    }

    /// Writes `value` in `count` bits, which is at most 32.
    fn write(&mut self, value: u32, count: u32) {
        self.pending = self.pending << count | u64::from(value);
        self.pending_count += count;

        if self.pending_count >= 32 {
            self.pending_count -= 32;
            self.bytes.extend(((self.pending >> self.pending_count) as u32).to_be_bytes());
        }
    }
}
