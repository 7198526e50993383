//! A blocking S3 client.
//!
//! A `key` here is a path from the top of the store, such as `letter-1/data/mets.xml`. The client
//! adds the store's prefix, and escapes what S3 does not allow.

use std::error::Error;
use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::sync::Arc;

use bytes::Bytes;
use futures_util::stream::{self, BoxStream};
use futures_util::{StreamExt, TryStreamExt};
use object_store::aws::AmazonS3;
use object_store::path::Path as S3Path;
use object_store::{GetOptions, ObjectMeta, ObjectStore, ObjectStoreExt, PutMode, WriteMultipart};
use percent_encoding::{percent_decode_str, percent_encode_byte};

use super::runtime::RequestRuntime;
use super::setup::{self, SetupError};
use crate::store::{Result, StoreError, if_found};

/// The size of the parts in which a larger file is uploaded. A huge file gets larger parts.
const MIN_PART_BYTES: u64 = 16 << 20;
/// The most parts into which a file is split. S3 allows 10,000.
const MAX_PARTS: u64 = 9_000;
/// How many parts of one file are uploaded at once.
const PARTS_AT_ONCE: usize = 4;
/// The largest file that S3 copies in one request.
const MAX_COPY_BYTES: u64 = 5 << 30;
/// The suffix of a key whose control characters are percent-encoded.
const ESCAPED_SUFFIX: &str = "%00";

/// A connection to the part of a bucket that is the store.
///
/// Every method blocks until S3 has answered. A clone is cheap, and shares the connection.
#[derive(Clone)]
pub struct Client {
    /// The S3 library's client, which is async.
    s3: Arc<AmazonS3>,
    /// What every key in the bucket begins with. It is empty, or ends with a slash.
    prefix: Arc<str>,
    /// The runtime on which requests run. It stops when the last clone and download are dropped.
    runtime: Arc<RequestRuntime>,
}

impl Client {
    /// Sets up a client for an address like `bucket/prefix`. No request is sent yet.
    pub fn new(address: &str) -> Result<Self, SetupError> {
        let (bucket, prefix) = setup::parse_address(address)?;
        let runtime = RequestRuntime::start().map_err(SetupError::unusable)?;
        let s3 = setup::build_s3(bucket)?;

        Ok(Self { s3: Arc::new(s3), prefix: prefix.into(), runtime: Arc::new(runtime) })
    }

    /// Returns a file's size, time and `ETag`, or `None` if it does not exist.
    pub fn metadata(&self, key: &str) -> Result<Option<ObjectMeta>> {
        if_found(self.wait(self.s3.head(&self.s3_path(key)?)))
    }

    /// Downloads a whole file with its metadata, or returns `None` if it does not exist.
    pub fn get(&self, key: &str) -> Result<Option<(Vec<u8>, ObjectMeta)>> {
        let path = self.s3_path(key)?;

        if_found(self.wait(async {
            let response = self.s3.get(&path).await?;
            let metadata = response.meta.clone();
            Ok((response.bytes().await?.into(), metadata))
        }))
    }

    /// Opens a file for reading. Only its metadata is fetched yet.
    pub fn open(&self, key: &str) -> Result<RemoteFile> {
        let metadata = self.metadata(key)?.ok_or_else(StoreError::not_found)?;

        Ok(RemoteFile {
            client: self.clone(),
            path: self.s3_path(key)?,
            etag: metadata.e_tag,
            size: metadata.size,
        })
    }

    /// Writes a file in one request, and returns its new `ETag`.
    ///
    /// If `mode` sets a condition that does not hold, the error is of the kind `AlreadyExists`.
    pub fn put(&self, key: &str, bytes: Vec<u8>, mode: PutMode) -> Result<Option<String>> {
        let path = self.s3_path(key)?;
        let response = self.wait(self.s3.put_opts(&path, bytes.into(), mode.into()))?;
        Ok(response.e_tag)
    }

    /// Uploads a file of any size from disk.
    pub fn upload(&self, key: &str, local_path: &std::path::Path) -> Result<()> {
        let file = File::open(local_path)?;
        self.upload_stream(key, file.metadata()?.len(), file)
    }

    /// Copies a file within the store. One that is too large for S3 to copy is downloaded and
    /// uploaded again.
    pub fn copy(&self, from: &str, to: &str) -> Result<()> {
        let source = self.open(from)?;
        if source.size > MAX_COPY_BYTES {
            return self.upload_stream(to, source.size, source.reader(0..source.size)?);
        }

        self.wait(self.s3.copy(&source.path, &self.s3_path(to)?))
    }

    /// Removes files. It is no error if one does not exist.
    pub fn remove(&self, keys: impl IntoIterator<Item = String>) -> Result<()> {
        let paths: Vec<S3Path> =
            keys.into_iter().map(|key| self.s3_path(&key)).collect::<Result<_>>()?;

        let removals = self.s3.delete_stream(stream::iter(paths).map(Ok).boxed());
        if_found(self.wait(removals.try_collect::<Vec<_>>()))?;
        Ok(())
    }

    /// Lists all files below a folder, at any depth, each with its path from that folder.
    pub fn list(&self, folder: &str) -> Result<Vec<(String, ObjectMeta)>> {
        let listing = self.s3.list(Some(&self.s3_path(folder)?));
        let listing: Vec<ObjectMeta> = self.wait(listing.try_collect())?;

        let files = listing.into_iter().filter_map(|metadata| {
            let key = self.key_from(&metadata.location);
            let path = key.get(folder.len() + "/".len()..)?;
            Some((path.to_owned(), metadata))
        });
        Ok(files.collect())
    }

    /// Lists the names of the folders at the top of the store.
    pub fn top_folders(&self) -> Result<Vec<String>> {
        let top = self.s3_path("")?;
        let prefix = if top.is_root() { None } else { Some(&top) };

        let listing = self.wait(self.s3.list_with_delimiter(prefix))?;
        Ok(listing.common_prefixes.iter().map(|folder| self.key_from(folder)).collect())
    }

    /// Uploads `size` bytes from a reader: in one request if they fit in a part, or else in parts.
    fn upload_stream(&self, key: &str, size: u64, mut input: impl Read) -> Result<()> {
        let path = self.s3_path(key)?;
        let part_size = MIN_PART_BYTES.max(size.div_ceil(MAX_PARTS));
        if size <= part_size {
            self.put(key, read_part(&mut input, part_size, size)?, PutMode::Overwrite)?;
            return Ok(());
        }

        let multipart = self.wait(self.s3.put_multipart(&path))?;
        let mut upload = WriteMultipart::new_with_chunk_size(multipart, part_size as usize);
        let sent = (0..size.div_ceil(part_size)).try_for_each(|_| {
            let part = read_part(&mut input, part_size, size)?;
            self.wait(async {
                upload.wait_for_capacity(PARTS_AT_ONCE).await?;
                upload.put(part.into());
                Ok(())
            })
        });

        if let Err(error) = sent {
            self.wait(upload.abort())?;
            return Err(error);
        }
        self.wait(upload.finish())?;
        Ok(())
    }

    /// Runs a request, and blocks until it is answered.
    fn wait<T>(&self, request: impl Future<Output = object_store::Result<T>>) -> Result<T> {
        self.runtime.block_on(request).map_err(|error| classify_error(&error))
    }

    /// Returns the full path in the bucket for a key.
    fn s3_path(&self, key: &str) -> Result<S3Path> {
        S3Path::parse(format!("{}{}", self.prefix, escape(key))).map_err(StoreError::other)
    }

    /// Returns the key for a full path in the bucket.
    fn key_from(&self, path: &S3Path) -> String {
        unescape(path.as_ref().strip_prefix(&*self.prefix).unwrap_or_default())
    }
}

/// A file in a bucket, as it was when it was opened.
pub struct RemoteFile {
    /// The client through which it is read.
    client: Client,
    /// The full path in the bucket.
    path: S3Path,
    /// The `ETag` that it had when it was opened.
    etag: Option<String>,
    /// The size in bytes.
    pub size: u64,
}

impl RemoteFile {
    /// Starts to download a range of the file's bytes.
    ///
    /// It fails with [`StoreError::Replaced`] if the file has been overwritten or removed since it
    /// was opened.
    pub fn reader(&self, range: Range<u64>) -> Result<Box<dyn Read + Send>> {
        if range.is_empty() {
            return Ok(Box::new(io::empty()));
        }

        let options = GetOptions { range: Some(range.into()), ..GetOptions::default() };
        let response = if_found(self.client.wait(self.client.s3.get_opts(&self.path, options)))?;

        // The tags are compared here, since every server sends one but not all obey `If-Match`.
        match response {
            Some(response) if response.meta.e_tag == self.etag => Ok(Box::new(Download {
                chunks: response.into_stream(),
                unread: Bytes::new(),
                runtime: Arc::clone(&self.client.runtime),
            })),
            _ => Err(StoreError::Replaced),
        }
    }
}

/// A blocking reader of the body of a response.
struct Download {
    /// The chunks that are still to arrive.
    chunks: BoxStream<'static, object_store::Result<Bytes>>,
    /// What is left of the last chunk that arrived.
    unread: Bytes,
    /// The runtime that drives the connection.
    runtime: Arc<RequestRuntime>,
}

impl Read for Download {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.unread.is_empty() {
            let Some(chunk) = self.runtime.block_on(self.chunks.next()) else { return Ok(0) };
            self.unread = chunk.map_err(|error| classify_error(&error))?;
        }

        let length = self.unread.len().min(buffer.len());
        buffer[..length].copy_from_slice(&self.unread.split_to(length));
        Ok(length)
    }
}

/// Reads the next part of an upload: `part_size` bytes, or fewer at the end of the file.
fn read_part(input: &mut impl Read, part_size: u64, file_size: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(part_size.min(file_size) as usize);
    input.take(part_size).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Percent-encodes the control characters in a key, which a file's name can have and S3's cannot.
///
/// A key that has none stays as it is. Any other gets a suffix: `a\tb` gives `a%09b%00`.
fn escape(key: &str) -> String {
    if !key.contains(|character: char| character.is_ascii_control()) {
        return key.to_owned();
    }

    let mut escaped = String::new();
    for character in key.chars() {
        if character.is_ascii_control() {
            escaped.push_str(percent_encode_byte(character as u8));
        } else {
            escaped.push(character);
        }
    }
    escaped + ESCAPED_SUFFIX
}

/// Restores the control characters in a key that [`escape`] has encoded.
fn unescape(key: &str) -> String {
    match key.strip_suffix(ESCAPED_SUFFIX) {
        Some(escaped) => percent_decode_str(escaped).decode_utf8_lossy().into_owned(),
        None => key.to_owned(),
    }
}

/// Converts an error of the S3 library.
///
/// A missing file and a failed condition become ordinary I/O errors. Anything else, even a missing
/// bucket, means that the store is out of reach.
fn classify_error(error: &object_store::Error) -> StoreError {
    use object_store::Error::{AlreadyExists, NotFound, Precondition};

    let root_cause = root_cause(error).to_string();
    let code = s3_error_code(&root_cause);
    let message = match code {
        Some(code) => format!("S3 answers {code}"),
        None => root_cause.clone(),
    };

    match error {
        NotFound { .. } if code != Some("NoSuchBucket") => {
            StoreError::Io(io::Error::new(io::ErrorKind::NotFound, message))
        }
        AlreadyExists { .. } | Precondition { .. } => {
            StoreError::Io(io::Error::new(io::ErrorKind::AlreadyExists, message))
        }
        _ => StoreError::Unreachable(message),
    }
}

/// Returns the last error in a chain of sources.
fn root_cause(mut error: &dyn Error) -> &dyn Error {
    while let Some(source) = error.source() {
        error = source;
    }
    error
}

/// Finds the code, such as `AccessDenied`, in a message that quotes S3's XML response.
fn s3_error_code(message: &str) -> Option<&str> {
    let (_, rest) = message.split_once("<Code>")?;
    let (code, _) = rest.split_once('<')?;
    Some(code)
}
