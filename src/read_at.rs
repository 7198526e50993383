//! Reading at an offset, which lets many threads share one open file.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

pub trait ReadAt: Send + Sync {
    /// Reads some bytes at `offset`; 0 means the end.
    fn read_some(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize>;

    fn length(&self) -> io::Result<u64>;

    /// Reads `length` bytes at `offset`. The caller has checked that `length` is sane.
    fn bytes(&self, offset: u64, length: usize) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; length];
        Span::new(self, offset, length as u64).read_exact(&mut bytes)?;
        Ok(bytes)
    }

    /// Reads `length` bytes at `offset`, or fewer where the end comes first.
    fn up_to(&self, offset: u64, length: usize) -> io::Result<Vec<u8>> {
        let available = self.length()?.saturating_sub(offset);
        self.bytes(offset, available.min(length as u64) as usize)
    }
}

impl ReadAt for File {
    fn read_some(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        #[cfg(unix)]
        return std::os::unix::fs::FileExt::read_at(self, buffer, offset);
        #[cfg(windows)]
        return std::os::windows::fs::FileExt::seek_read(self, buffer, offset);
    }

    fn length(&self) -> io::Result<u64> {
        Ok(self.metadata()?.len())
    }
}

impl ReadAt for Vec<u8> {
    fn read_some(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        let start = usize::try_from(offset).unwrap_or(usize::MAX);
        self.get(start..).unwrap_or_default().read(buffer)
    }

    fn length(&self) -> io::Result<u64> {
        Ok(self.len() as u64)
    }
}

/// A range of a source, read as if it were a file of its own.
pub struct Span<'a, S: ?Sized> {
    source: &'a S,
    start: u64,
    length: u64,
    position: u64,
}

impl<'a, S: ReadAt + ?Sized> Span<'a, S> {
    pub fn new(source: &'a S, start: u64, length: u64) -> Self {
        Self { source, start, length, position: 0 }
    }
}

impl<S: ReadAt + ?Sized> Read for Span<'_, S> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = self.length.saturating_sub(self.position).min(buffer.len() as u64) as usize;
        let offset = self.start.saturating_add(self.position).min(i64::MAX as u64 - wanted as u64);
        let read = self.source.read_some(&mut buffer[..wanted], offset)?;
        self.position += read as u64;
        Ok(read)
    }
}

impl<S: ?Sized> Seek for Span<'_, S> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(step) => self.length.checked_add_signed(step),
            SeekFrom::Current(step) => self.position.checked_add_signed(step),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
