//! Decompressors that give a strip's bytes a little at a time.

use std::io::{self, BufRead, ErrorKind, Read};

use weezl::decode::{Configuration, Decoder};
use weezl::{BitOrder, LzwStatus};

/// Turns each byte round, for `FillOrder` 2.
pub(super) struct Reversed<R>(pub R, pub bool);

impl<R: Read> Read for Reversed<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.0.read(buffer)?;
        if self.1 {
            buffer[..read].iter_mut().for_each(|byte| *byte = byte.reverse_bits());
        }
        Ok(read)
    }
}

pub(super) struct Lzw<R> {
    input: R,
    decoder: Decoder,
}

impl<R: BufRead> Lzw<R> {
    pub fn new(mut input: R) -> io::Result<Self> {
        // Before TIFF 6.0, codes were written from the low bit. The opening clear code tells.
        let configuration = match input.fill_buf()? {
            [0, second, ..] if second & 1 == 1 => Configuration::new(BitOrder::Lsb, 8),
            _ => Configuration::with_tiff_size_switch(BitOrder::Msb, 8),
        };
        // Many writers leave out the end code, so nothing past the wanted bytes may be looked at.
        Ok(Self { input, decoder: configuration.with_yield_on_full_buffer(true).build() })
    }
}

impl<R: BufRead> Read for Lzw<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let step = self.decoder.decode_bytes(self.input.fill_buf()?, buffer);
            self.input.consume(step.consumed_in);
            match step.status {
                Err(_) if step.consumed_out < buffer.len() => {
                    return Err(io::Error::new(
                        ErrorKind::InvalidData,
                        "its LZW data holds an impossible code",
                    ));
                }
                Ok(LzwStatus::Ok) if step.consumed_out == 0 && !buffer.is_empty() => {}
                _ => return Ok(step.consumed_out),
            }
        }
    }
}

pub(super) struct PackBits<R> {
    input: R,
    /// What is left of the current run, and the byte that it repeats if it is no literal.
    left: usize,
    repeated: Option<u8>,
}

impl<R: BufRead> PackBits<R> {
    pub fn new(input: R) -> Self {
        Self { input, left: 0, repeated: None }
    }

    fn byte(&mut self) -> io::Result<u8> {
        let mut byte = [0];
        self.input.read_exact(&mut byte).map(|()| byte[0])
    }
}

impl<R: BufRead> Read for PackBits<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.left == 0 {
            (self.left, self.repeated) = match usize::from(self.byte()?) {
                128 => (0, None),
                code @ ..128 => (code + 1, None),
                code => (257 - code, Some(self.byte()?)),
            };
        }
        let length = self.left.min(buffer.len());
        match self.repeated {
            Some(byte) => buffer[..length].fill(byte),
            None => self.input.read_exact(&mut buffer[..length])?,
        }
        self.left -= length;
        Ok(length)
    }
}
