//! Reading at an offset, which lets many threads share one open file.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

/// A file or a buffer that can be read at any offset, with no position of its own.
pub trait ReadAt: Send + Sync {
    /// Reads some bytes at `offset`, and returns how many. It returns 0 at the end.
    fn read_some(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize>;

    /// Returns the size in bytes.
    fn length(&self) -> io::Result<u64>;

    /// Reads `length` bytes at `offset`. The caller has checked that `length` is sane.
    fn bytes(&self, offset: u64, length: usize) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; length];
        ByteRange::new(self, offset, length as u64).read_exact(&mut bytes)?;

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

/// A range of bytes in a source, which is read as if it were a whole file.
pub struct ByteRange<'a, S: ?Sized> {
    source: &'a S,
    start: u64,
    length: u64,
    /// Where the next read begins, counted from `start`.
    position: u64,
}

impl<'a, S: ReadAt + ?Sized> ByteRange<'a, S> {
    /// Returns a reader for the `length` bytes at `start`.
    pub fn new(source: &'a S, start: u64, length: u64) -> Self {
        Self { source, start, length, position: 0 }
    }
}

impl<S: ReadAt + ?Sized> Read for ByteRange<'_, S> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let remaining = self.length.saturating_sub(self.position);
        let wanted = remaining.min(buffer.len() as u64);

        // The system refuses a read that ends past the largest signed offset. A damaged file may
        // name such an offset, and then gets the end of the file.
        let offset = self.start.saturating_add(self.position).min(i64::MAX as u64 - wanted);

        let bytes_read = self.source.read_some(&mut buffer[..wanted as usize], offset)?;
        self.position += bytes_read as u64;

        Ok(bytes_read)
    }
}

impl<S: ?Sized> Seek for ByteRange<'_, S> {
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
