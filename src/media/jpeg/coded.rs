//! The coded data of a tile, read and written by the bit, with no pixel work (ITU-T T.81, F.1.2).

use super::{Frame, Header, marker};
use crate::media::fault::{MediaError, Result};
use crate::object::Size;

/// Most codes are no longer, and a table of these stays in the processor's cache.
const SHORT: u32 = 10;
/// The most bytes that a block can take.
const MAX_BLOCK: usize = 64 * 4;

/// A Huffman table.
pub struct Table {
    /// By the next 16 bits: the length of the code, and its symbol.
    symbols: Vec<(u8, u8)>,
    /// By the next few bits: the length of the code with its value, and how many coefficients they stand for.
    steps: [(u8, u8); 1 << SHORT],
    /// By the symbol: its code, and the length of that.
    pub codes: [(u32, u32); 256],
}

/// How the tiles are coded.
pub struct Coding {
    pub header: Header,
    /// Those for DC and for AC, of each component.
    pub tables: Vec<[Table; 2]>,
    /// The component of each block of a unit.
    pub blocks: Vec<usize>,
    /// The side of a unit, in pixels.
    pub side: u32,
}

/// A tile's coded data without its stuffed bytes, and how far it has been read.
pub struct Tile {
    bytes: Vec<u8>,
    pub bits: usize,
    pub at: usize,
    pub units: u32,
    pub dc: [i32; 3],
}

#[derive(Default)]
pub struct Bits {
    bytes: Vec<u8>,
    held: u64,
    count: u32,
}

impl Coding {
    pub fn new(tile: &Vec<u8>) -> Result<Self> {
        let header = Header::read(tile, 0)?;
        let samplings: Vec<u8> =
            header.frame()?.components.iter().map(|own| own.sampling).collect();
        let (blocks, side) = match samplings[..] {
            _ if !header.is_single_scan() || header.restart_interval > 0 => return Err(unlike()),
            [_] => (vec![0], 8),
            [0x11, 0x11, 0x11] => (vec![0, 1, 2], 8),
            [0x22, 0x11, 0x11] => (vec![0, 0, 0, 0, 1, 2], 16),
            _ => return Err(unlike()),
        };
        let of_component = |index: usize| {
            let choice = header.scan.get(2 + index * 2)?;
            Some([
                Table::find(&header.tables, choice >> 4)?,
                Table::find(&header.tables, 0x10 | choice & 15)?,
            ])
        };
        let tables =
            (0..samplings.len()).map(of_component).collect::<Option<_>>().ok_or_else(unlike)?;
        Ok(Self { header, tables, blocks, side })
    }

    pub fn open(&self, tile: &Vec<u8>) -> Result<Tile> {
        let header = Header::read(tile, 0)?;
        let is_alike = header.tables == self.header.tables && header.scan == self.header.scan;
        let data = tile
            .get(header.scan_offset as usize..)
            .and_then(|data| data.strip_suffix(&[0xff, marker::EOI]));
        let mut rest = data.filter(|_| is_alike).ok_or_else(unlike)?;
        let mut bytes = Vec::with_capacity(rest.len() + MAX_BLOCK + 8);
        while let Some(found) = memchr::memchr(0xff, rest) {
            bytes.extend(&rest[..=found]);
            rest = rest[found + 1..].strip_prefix(&[0]).ok_or_else(MediaError::truncated)?;
        }
        bytes.extend(rest);
        let bits = bytes.len() * 8;
        bytes.resize(bytes.len() + MAX_BLOCK + 8, 0);
        Ok(Tile {
            bytes,
            bits,
            at: 0,
            units: header.frame()?.size.width.div_ceil(self.side),
            dc: [0; 3],
        })
    }

    /// All that comes before the coded data of a picture of that size, which is coded the same way.
    pub fn head(self, size: Size) -> Result<Vec<u8>> {
        let mut header = self.header;
        header.frame = header.frame.map(|frame| Frame { size, ..frame });
        let mut jpeg = header.essentials()?;
        jpeg.splice(2..2, *b"\xff\xe0\0\x10JFIF\0\x01\x01\0\0\x01\0\x01\0\0");
        Ok(jpeg)
    }
}

impl Table {
    /// In whole segments, the one of that class and number (B.2.4.2).
    fn find(mut segments: &[u8], name: u8) -> Option<Self> {
        loop {
            let (&[_, code, high, low], rest) = segments.split_first_chunk()?;
            let mut body;
            (body, segments) =
                rest.split_at_checked(usize::from(u16::from_be_bytes([high, low])) - 2)?;
            while let Some(([own, counts @ ..], rest)) =
                body.split_first_chunk::<17>().filter(|_| code == marker::DHT)
            {
                let symbols;
                (symbols, body) =
                    rest.split_at_checked(counts.iter().copied().map(usize::from).sum())?;
                if *own == name {
                    return Self::new(counts, symbols);
                }
            }
        }
    }

    fn new(counts: &[u8; 16], symbols: &[u8]) -> Option<Self> {
        let mut table = Self {
            symbols: vec![(0, 0); 1 << 16],
            steps: [(0, 0); 1 << SHORT],
            codes: [(0, 0); 256],
        };
        let lengths = counts
            .iter()
            .zip(1..)
            .flat_map(|(count, length): (_, u8)| std::iter::repeat_n(length, (*count).into()));
        let mut start = 0;
        for (length, &symbol) in lengths.zip(symbols) {
            let end = start + (1 << (16 - length));
            table.symbols.get_mut(start..end)?.fill((length, symbol));
            table.codes[usize::from(symbol)] = ((start >> (16 - length)) as u32, length.into());
            if u32::from(length) <= SHORT {
                table.steps[start >> (16 - SHORT)..end >> (16 - SHORT)].fill(step(length, symbol));
            }
            start = end;
        }
        Some(table)
    }
}

/// The symbol 0 ends a block.
fn step(length: u8, symbol: u8) -> (u8, u8) {
    (length + (symbol & 15), if symbol == 0 { 64 } else { (symbol >> 4) + 1 })
}

impl Tile {
    /// At least 56 bits from there, at the top of the word.
    fn peek(&self, at: usize) -> u64 {
        self.bytes[at / 8..].first_chunk().map_or(0, |word| u64::from_be_bytes(*word)) << (at % 8)
    }

    pub fn read_dc(&mut self, table: &Table, component: usize) -> Option<()> {
        let word = (self.at <= self.bits).then(|| self.peek(self.at))?;
        let (length, size) = Some(table.symbols[(word >> 48) as usize])
            .filter(|(length, size)| *length > 0 && *size <= 11)?;
        let value = (word << length >> 32 >> (32 - size)) as i32;
        self.dc[component] += if value * 2 < 1 << size { value + 1 - (1 << size) } else { value };
        self.at += usize::from(length + size);
        Some(())
    }

    pub fn skip_ac(&mut self, table: &Table) -> Option<()> {
        let (mut at, mut coefficients) = (self.at, 1);
        while coefficients < 64 {
            let (mut word, limit) = (self.peek(at), at + 56 - 16);
            while coefficients < 64 && at <= limit {
                let (mut bits, mut count) = table.steps[(word >> (64 - SHORT)) as usize];
                if bits == 0 {
                    let (length, symbol) = Some(table.symbols[(word >> 48) as usize])
                        .filter(|(length, _)| *length > 0)?;
                    (bits, count) = step(length, symbol);
                }
                (word, at, coefficients) =
                    (word << bits, at + usize::from(bits), coefficients + count);
            }
        }
        self.at = at;
        Some(())
    }
}

impl Bits {
    /// At most 32.
    pub fn put(&mut self, value: u32, count: u32) {
        (self.held, self.count) = (self.held << count | u64::from(value), self.count + count);
        if self.count >= 32 {
            self.count -= 32;
            self.bytes.extend(((self.held >> self.count) as u32).to_be_bytes());
        }
    }

    pub fn put_dc(&mut self, table: &Table, difference: i32) -> Option<()> {
        let size = u32::BITS - difference.unsigned_abs().leading_zeros();
        let (code, length) =
            Some(table.codes[size as usize]).filter(|(_, length)| *length > 0 && size <= 11)?;
        self.put(code, length);
        self.put((difference - i32::from(difference < 0)) as u32 & ((1 << size) - 1), size);
        Some(())
    }

    pub fn copy(&mut self, tile: &Tile, range: std::ops::Range<usize>) {
        for at in range.clone().step_by(32) {
            let count = (range.end - at).min(32) as u32;
            self.put((tile.peek(at) >> (64 - count)) as u32, count);
        }
    }

    /// Fills the last byte with ones, and stuffs a zero after each byte that would begin a marker.
    pub fn drain_into(&mut self, output: &mut Vec<u8>) {
        let whole = self.bytes.len() + self.count.div_ceil(8) as usize;
        self.put(u32::MAX, 32);
        let mut rest = &self.bytes[..whole];
        while let Some(found) = memchr::memchr(0xff, rest) {
            output.extend(&rest[..=found]);
            output.push(0);
            rest = &rest[found + 1..];
        }
        output.extend(rest);
        self.bytes.clear();
        self.count = 0;
    }
}

pub fn unlike() -> MediaError {
    MediaError::damaged("its tiles are not as Recto writes them")
}
