//! An open file of a package, on disk or in a bucket.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;

use super::Result;
use super::bucket::RemoteFile;
use crate::read_at::ReadAt;

/// An open file of a package.
///
/// Reading gives the bytes that the file had when it was opened, or an error. It never gives those
/// of a later version.
pub enum Blob {
    /// A file on disk.
    Local(File),
    /// A file in a bucket.
    Remote(RemoteFile),
}

impl Blob {
    /// Returns a reader for a range of the file's bytes.
    ///
    /// For a bucket, the whole range takes one request.
    pub fn into_reader(self, range: Range<u64>) -> Result<Box<dyn Read + Send>> {
        match self {
            Self::Local(mut file) => {
                file.seek(SeekFrom::Start(range.start))?;
                Ok(Box::new(file.take(range.end - range.start)))
            }
            Self::Remote(remote) => remote.reader(range),
        }
    }

    /// Returns a reader for the whole file.
    pub fn into_whole(self) -> Result<Box<dyn Read + Send>> {
        let length = self.length()?;
        self.into_reader(0..length)
    }
}

impl ReadAt for Blob {
    fn read_some(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        match self {
            Self::Local(file) => file.read_some(buffer, offset),
            Self::Remote(remote) => {
                let length = remote.size.saturating_sub(offset).min(buffer.len() as u64);
                let mut reader = remote.reader(offset..offset + length)?;
                reader.read_exact(&mut buffer[..length as usize])?;
                Ok(length as usize)
            }
        }
    }

    fn length(&self) -> io::Result<u64> {
        match self {
            Self::Local(file) => file.length(),
            Self::Remote(remote) => Ok(remote.size),
        }
    }
}
