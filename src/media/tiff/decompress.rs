//! Readers that decompress a strip or tile a little at a time, so that it need not fit in memory.

use std::io::{self, BufRead, ErrorKind, Read};

use weezl::decode::{Configuration, Decoder};
use weezl::{BitOrder, LzwStatus};

/// Reads bytes with their highest bit first, whichever order the TIFF stores bits in.
pub(super) struct FillOrderReader<R> {
    /// The bytes as they are stored.
    pub input: R,
    /// Whether the bits of each byte must be reversed, as they must for `FillOrder` 2.
    pub is_low_bit_first: bool,
}

impl<R: Read> Read for FillOrderReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.input.read(buffer)?;

        if self.is_low_bit_first {
            for byte in &mut buffer[..length] {
                *byte = byte.reverse_bits();
            }
        }
        Ok(length)
    }
}

/// Decompresses LZW data.
pub(super) struct LzwReader<R> {
    input: R,
    decoder: Decoder,
}

impl<R: BufRead> LzwReader<R> {
    /// Starts to decompress `input`, whose first two bytes tell which variant of LZW it is.
    pub fn new(mut input: R) -> io::Result<Self> {
        // Before TIFF 6.0, codes were written from the low bit. The clear code that opens all LZW
        // data shows which order is used.
        let configuration = match input.fill_buf()? {
            [0, second, ..] if second & 1 == 1 => Configuration::new(BitOrder::Lsb, 8),
            _ => Configuration::with_tiff_size_switch(BitOrder::Msb, 8),
        };

        // Many writers leave out the end code, so the decoder must not look past the wanted bytes.
        let decoder = configuration.with_yield_on_full_buffer(true).build();
        Ok(Self { input, decoder })
    }
}

impl<R: BufRead> Read for LzwReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let step = self.decoder.decode_bytes(self.input.fill_buf()?, buffer);
            self.input.consume(step.consumed_in);

            match step.status {
                // A bad code does no harm if the buffer was filled before it.
                Err(_) if step.consumed_out < buffer.len() => {
                    return Err(io::Error::new(
                        ErrorKind::InvalidData,
                        "its LZW data holds an impossible code",
                    ));
                }
                // The decoder needs more input. Returning 0 here would signal the end.
                Ok(LzwStatus::Ok) if step.consumed_out == 0 && !buffer.is_empty() => {}
                _ => return Ok(step.consumed_out),
            }
        }
    }
}

/// Decompresses PackBits data, in which each run either repeats one byte or lists its bytes.
pub(super) struct PackBitsReader<R> {
    input: R,
    /// The number of bytes that the current run has yet to give.
    remaining: usize,
    /// The byte that the current run repeats, or `None` if the run lists its bytes.
    repeated: Option<u8>,
}

impl<R: BufRead> PackBitsReader<R> {
    /// Starts to decompress `input`.
    pub fn new(input: R) -> Self {
        Self { input, remaining: 0, repeated: None }
    }

    /// Reads the code that starts a run, and the byte to repeat if the run has one.
    fn start_run(&mut self) -> io::Result<()> {
        (self.remaining, self.repeated) = match usize::from(self.read_byte()?) {
            // This code stands for nothing.
            128 => (0, None),
            code @ ..128 => (code + 1, None),
            code => (257 - code, Some(self.read_byte()?)),
        };
        Ok(())
    }

    fn read_byte(&mut self) -> io::Result<u8> {
        let mut byte = [0];
        self.input.read_exact(&mut byte)?;
        Ok(byte[0])
    }
}

impl<R: BufRead> Read for PackBitsReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.remaining == 0 {
            self.start_run()?;
        }

        let length = self.remaining.min(buffer.len());
        match self.repeated {
            Some(byte) => buffer[..length].fill(byte),
            None => self.input.read_exact(&mut buffer[..length])?,
        }
        self.remaining -= length;
        Ok(length)
    }
}
