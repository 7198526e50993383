//! Calls to S3 that wait for their answers. A key is a path from the top of the store.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use bytes::Bytes;
use futures_util::stream::{self, BoxStream};
use futures_util::{StreamExt, TryStreamExt};
use object_store::aws::{AmazonS3, AmazonS3Builder, AmazonS3ConfigKey as Key};
use object_store::path::Path;
use object_store::{
    BackoffConfig, ClientConfigKey, GetOptions, ObjectMeta, ObjectStore, ObjectStoreExt, PutMode,
    RetryConfig, WriteMultipart,
};
use percent_encoding::{CONTROLS, percent_decode_str, utf8_percent_encode};
use tokio::runtime::Runtime;

use crate::store::{Result, StoreError, if_found};

/// A larger file goes up in parts of this size, or of more where it would have over 10,000.
const PART: u64 = 16 << 20;
const PARTS_AT_ONCE: usize = 4;
/// S3 copies no more in one call.
const MAX_COPY: u64 = 5 << 30;

#[derive(Clone)]
pub struct Client {
    s3: Arc<AmazonS3>,
    /// Empty, or with a slash at its end.
    prefix: Arc<str>,
    runtime: &'static Runtime,
}

/// One writing of a file in a bucket.
pub struct Remote {
    client: Client,
    location: Path,
    tag: Option<String>,
    pub size: u64,
}

struct Download {
    runtime: &'static Runtime,
    pieces: BoxStream<'static, object_store::Result<Bytes>>,
    piece: Bytes,
}

impl Client {
    /// `place` is `bucket/prefix`. The error is a cause and the way out.
    pub fn new(place: &str) -> Result<Self, (String, &'static str)> {
        static RUNTIME: OnceLock<io::Result<Runtime>> = OnceLock::new();
        let unusable = |error: &dyn std::fmt::Display| {
            (
                format!("The bucket cannot be used: {error}."),
                "Write it like s3://bucket/prefix, and check the AWS_ variables.",
            )
        };
        let (bucket, prefix) = place.split_once('/').unwrap_or((place, ""));
        if bucket.is_empty()
            || !bucket.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-._".contains(&byte))
        {
            return Err(unusable(&format_args!("\"{bucket}\" is no bucket's name")));
        }
        let prefix = Path::parse(prefix).map_err(|error| unusable(&error))?.to_string();
        let runtime = RUNTIME
            .get_or_init(|| tokio::runtime::Builder::new_multi_thread().enable_all().build());
        let runtime = runtime.as_ref().map_err(|error| unusable(error))?;
        #[allow(deprecated, reason = "the provider with post-quantum key exchange needs CMake")]
        let provider = rustls::crypto::ring::default_provider();
        _ = provider.install_default();
        let s3 = settings()
            .map_err(|(cause, fix)| (cause.to_owned(), fix))?
            .with_bucket_name(bucket)
            .build()
            .map_err(|error| unusable(&error))?;
        let prefix = if prefix.is_empty() { prefix } else { prefix + "/" };
        Ok(Self { s3: Arc::new(s3), prefix: prefix.into(), runtime })
    }

    /// A key cannot have control characters, and a file's name can.
    fn path(&self, key: &str) -> Result<Path> {
        let escape = |next: char| {
            if next.is_ascii_control() {
                utf8_percent_encode(&next.to_string(), CONTROLS).to_string()
            } else {
                next.into()
            }
        };
        let key = if key.contains(|next: char| next.is_ascii_control()) {
            key.chars().map(escape).collect::<String>() + ESCAPED
        } else {
            key.to_owned()
        };
        Path::parse(format!("{}{key}", self.prefix)).map_err(StoreError::other)
    }

    fn key(&self, path: &Path) -> String {
        let key = path.as_ref().strip_prefix(&*self.prefix).unwrap_or_default();
        key.strip_suffix(ESCAPED)
            .map_or(key.to_owned(), |key| percent_decode_str(key).decode_utf8_lossy().into_owned())
    }

    fn wait<T>(&self, work: impl Future<Output = object_store::Result<T>>) -> Result<T> {
        self.runtime.block_on(work).map_err(fault)
    }

    pub fn head(&self, key: &str) -> Result<Option<ObjectMeta>> {
        if_found(self.wait(self.s3.head(&self.path(key)?)))
    }

    pub fn get(&self, key: &str) -> Result<Option<(Vec<u8>, ObjectMeta)>> {
        let path = self.path(key)?;
        if_found(self.wait(async {
            let answer = self.s3.get(&path).await?;
            let meta = answer.meta.clone();
            Ok((answer.bytes().await?.into(), meta))
        }))
    }

    pub fn open(&self, key: &str) -> Result<Remote> {
        let meta = self.head(key)?.ok_or_else(StoreError::not_found)?;
        Ok(Remote {
            client: self.clone(),
            location: self.path(key)?,
            tag: meta.e_tag,
            size: meta.size,
        })
    }

    /// Returns its `ETag`. Where `mode` forbids the write, the error's kind is `AlreadyExists`.
    pub fn put(&self, key: &str, bytes: Vec<u8>, mode: PutMode) -> Result<Option<String>> {
        Ok(self.wait(self.s3.put_opts(&self.path(key)?, bytes.into(), mode.into()))?.e_tag)
    }

    pub fn upload(&self, key: &str, file: &std::path::Path) -> Result<()> {
        let file = File::open(file)?;
        self.send(key, file.metadata()?.len(), file)
    }

    fn send(&self, key: &str, size: u64, mut input: impl Read) -> Result<()> {
        let (part, path) = (PART.max(size.div_ceil(9_000)), self.path(key)?);
        let mut next = || {
            let mut bytes = Vec::with_capacity(part.min(size) as usize);
            input.by_ref().take(part).read_to_end(&mut bytes).map(|_| bytes)
        };
        if size <= part {
            return self.put(key, next()?, PutMode::Overwrite).map(drop);
        }
        let mut upload = WriteMultipart::new_with_chunk_size(
            self.wait(self.s3.put_multipart(&path))?,
            part as usize,
        );
        let sent = (0..size.div_ceil(part)).try_for_each(|_| {
            let bytes = next()?;
            self.wait(async {
                upload.wait_for_capacity(PARTS_AT_ONCE).await.map(|()| upload.put(bytes.into()))
            })
        });
        match sent {
            Ok(()) => self.wait(upload.finish()).map(drop),
            Err(error) => self.wait(upload.abort()).and(Err(error)),
        }
    }

    pub fn copy(&self, from: &str, to: &str) -> Result<()> {
        let source = self.open(from)?;
        if source.size > MAX_COPY {
            return self.send(to, source.size, source.reader(0..source.size)?);
        }
        self.wait(self.s3.copy(&source.location, &self.path(to)?))
    }

    pub fn remove(&self, keys: impl IntoIterator<Item = String>) -> Result<()> {
        let paths: Vec<Path> =
            keys.into_iter().map(|key| self.path(&key)).collect::<Result<_>>()?;
        let removals = self.s3.delete_stream(stream::iter(paths).map(Ok).boxed());
        if_found(self.wait(removals.try_collect::<Vec<_>>())).map(drop)
    }

    /// All below a folder, each with its path from there.
    pub fn list(&self, folder: &str) -> Result<Vec<(String, ObjectMeta)>> {
        let all = self.wait(self.s3.list(Some(&self.path(folder)?)).try_collect::<Vec<_>>())?;
        let below = |meta: ObjectMeta| {
            Some((self.key(&meta.location).get(folder.len() + 1..)?.to_owned(), meta))
        };
        Ok(all.into_iter().filter_map(below).collect())
    }

    /// The names of the folders at the top of the store.
    pub fn folders(&self) -> Result<Vec<String>> {
        let top = self.path("")?;
        let listed =
            self.wait(self.s3.list_with_delimiter(Some(&top).filter(|top| !top.is_root())))?;
        Ok(listed.common_prefixes.iter().map(|folder| self.key(folder)).collect())
    }
}

/// Ends a key in which control characters are percent-encoded.
const ESCAPED: &str = "%00";

impl Remote {
    pub fn reader(&self, range: Range<u64>) -> Result<Box<dyn Read + Send>> {
        if range.is_empty() {
            return Ok(Box::new(io::empty()));
        }
        let (client, options) =
            (&self.client, GetOptions { range: Some(range.into()), ..GetOptions::default() });
        match if_found(client.wait(client.s3.get_opts(&self.location, options)))? {
            // Not every server heeds If-Match, and each tells the tag.
            Some(answer) if answer.meta.e_tag == self.tag => Ok(Box::new(Download {
                runtime: client.runtime,
                pieces: answer.into_stream(),
                piece: Bytes::new(),
            })),
            _ => Err(StoreError::Replaced),
        }
    }
}

impl Read for Download {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.piece.is_empty() {
            let Some(piece) = self.runtime.block_on(self.pieces.next()) else { return Ok(0) };
            self.piece = piece.map_err(fault)?;
        }
        let taken = self.piece.split_to(self.piece.len().min(buffer.len()));
        buffer[..taken.len()].copy_from_slice(&taken);
        Ok(taken.len())
    }
}

/// From the `AWS_` variables, with defaults of ours.
fn settings() -> Result<AmazonS3Builder, (&'static str, &'static str)> {
    let mut builder = AmazonS3Builder::from_env();
    let is_set =
        |name: &str| std::env::var_os(format!("AWS_{name}")).is_some_and(|value| !value.is_empty());
    // With none of these the library asks EC2's metadata service, which anywhere else is a long
    // wait for no answer.
    let signs = [
        "ACCESS_KEY_ID",
        "WEB_IDENTITY_TOKEN_FILE",
        "CONTAINER_CREDENTIALS_RELATIVE_URI",
        "CONTAINER_CREDENTIALS_FULL_URI",
        "SKIP_SIGNATURE",
    ];
    if !signs.into_iter().any(is_set)
        && !std::env::var("AWS_EC2_METADATA_DISABLED").is_ok_and(|value| value == "false")
    {
        return Err((
            "No keys are set for the bucket.",
            "Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY or, to use an EC2 machine's own role, AWS_EC2_METADATA_DISABLED=false.",
        ));
    }
    let is_plain = ["AWS_ENDPOINT", "AWS_ENDPOINT_URL", "AWS_ENDPOINT_URL_S3"]
        .into_iter()
        .any(|name| std::env::var(name).is_ok_and(|address| address.starts_with("http://")));
    if is_plain && !is_set("ALLOW_HTTP") {
        builder = builder.with_allow_http(true);
    }
    // A master may take hours to pass, so only silence is limited.
    for (name, key, value) in [
        ("TIMEOUT", ClientConfigKey::Timeout, "24h"),
        ("READ_TIMEOUT", ClientConfigKey::ReadTimeout, "60s"),
    ] {
        if !is_set(name) {
            builder = builder.with_config(Key::Client(key), value);
        }
    }
    let backoff = BackoffConfig {
        init_backoff: Duration::from_millis(100),
        max_backoff: Duration::from_secs(1),
        base: 2.0,
    };
    Ok(builder.with_retry(RetryConfig {
        backoff,
        max_retries: 5,
        retry_timeout: Duration::from_secs(90),
    }))
}

#[allow(clippy::needless_pass_by_value, reason = "it is passed to map_err")]
fn fault(error: object_store::Error) -> StoreError {
    use object_store::Error::{AlreadyExists, NotFound, Precondition};
    let causes =
        std::iter::successors(Some(&error as &dyn std::error::Error), |error| error.source());
    let text = causes.last().map(ToString::to_string).unwrap_or_default();
    // S3 answers in XML, whose code says enough.
    let code =
        text.split_once("<Code>").and_then(|(_, rest)| rest.split_once('<')).map(|(code, _)| code);
    let cause = code.map_or(text.clone(), |code| format!("S3 answers {code}"));
    let kind = match error {
        NotFound { .. } if code != Some("NoSuchBucket") => io::ErrorKind::NotFound,
        AlreadyExists { .. } | Precondition { .. } => io::ErrorKind::AlreadyExists,
        _ => return StoreError::Unreachable(cause),
    };
    StoreError::Io(io::Error::new(kind, cause))
}
