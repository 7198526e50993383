//! Checksums: the SHA-256 that every file has, and the others that vendors and archives use.

use std::fmt;
use std::io::{self, Read};

use sha2::digest::DynDigest;
use sha2::{Digest, Sha256};

/// How much of a stream is read at a time.
const BUFFER_BYTES: usize = 128 << 10;

/// A SHA-256 checksum. It is shown in lower-case hexadecimal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Checksum(pub [u8; 32]);

/// A way to compute a checksum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Algorithm {
    Md5,
    Sha1,
    Sha256,
    Sha384,
    Sha512,
}

/// The size and the checksums of one file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Digests {
    /// The size in bytes.
    pub size: u64,
    /// The checksum that every file has.
    pub sha256: Checksum,
    /// Any further checksums, in lower-case hexadecimal and in the order of their algorithms.
    pub others: Vec<(Algorithm, String)>,
}

impl Algorithm {
    const ALL: [Self; 5] = [Self::Md5, Self::Sha1, Self::Sha256, Self::Sha384, Self::Sha512];

    /// Returns its name in METS and PREMIS, such as "SHA-256".
    pub fn name(self) -> &'static str {
        match self {
            Self::Md5 => "MD5",
            Self::Sha1 => "SHA-1",
            Self::Sha256 => "SHA-256",
            Self::Sha384 => "SHA-384",
            Self::Sha512 => "SHA-512",
        }
    }

    /// Returns its name in the file name of a bag's manifest, such as "sha256".
    pub fn short_name(self) -> String {
        self.name().replace('-', "").to_lowercase()
    }

    /// Reads an algorithm's name, in any case and with or without its hyphen.
    pub fn parse(name: &str) -> Option<Self> {
        let name = name.trim().replace(['-', '_'], "").to_lowercase();

        Self::ALL.into_iter().find(|algorithm| algorithm.short_name() == name)
    }

    /// Tells the algorithm of a hexadecimal checksum by its length.
    pub fn of_digest(hex: &str) -> Option<Self> {
        if !hex.bytes().all(|byte| byte.is_ascii_hexdigit()) {
            return None;
        }

        Self::ALL.into_iter().find(|algorithm| algorithm.hex_digits() == hex.len())
    }

    fn hex_digits(self) -> usize {
        match self {
            Self::Md5 => 32,
            Self::Sha1 => 40,
            Self::Sha256 => 64,
            Self::Sha384 => 96,
            Self::Sha512 => 128,
        }
    }

    fn hasher(self) -> Box<dyn DynDigest> {
        match self {
            Self::Md5 => Box::new(md5::Md5::new()),
            Self::Sha1 => Box::new(sha1::Sha1::new()),
            Self::Sha256 => Box::new(Sha256::new()),
            Self::Sha384 => Box::new(sha2::Sha384::new()),
            Self::Sha512 => Box::new(sha2::Sha512::new()),
        }
    }
}

impl Digests {
    /// Reads `input` to its end and takes its checksums: SHA-256, and the `others`.
    ///
    /// Each piece is passed on to `sink`, so that a file can be copied in the same pass.
    /// `unreadable` turns a failure to read into the caller's kind of error.
    pub fn of_stream<E>(
        mut input: impl Read,
        others: &[Algorithm],
        unreadable: impl Fn(io::Error) -> E,
        mut sink: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<Self, E> {
        let mut hashers = Hashers::new(others);
        let mut buffer = vec![0; BUFFER_BYTES];

        loop {
            match input.read(&mut buffer) {
                Ok(0) => return Ok(hashers.finish()),
                Ok(length) => {
                    hashers.update(&buffer[..length]);
                    sink(&buffer[..length])?;
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(unreadable(error)),
            }
        }
    }

    /// Reads `input` to its end and takes its checksums: SHA-256, and the `others`.
    pub fn read(input: impl Read, others: &[Algorithm]) -> io::Result<Self> {
        Self::of_stream(input, others, |error| error, |_| Ok(()))
    }

    /// Takes the checksums of bytes in memory: SHA-256, and the `others`.
    pub fn of(bytes: &[u8], others: &[Algorithm]) -> Self {
        let mut hashers = Hashers::new(others);
        hashers.update(bytes);

        hashers.finish()
    }

    /// Returns the checksum by one algorithm in hexadecimal, if it was taken.
    pub fn get(&self, algorithm: Algorithm) -> Option<String> {
        if algorithm == Algorithm::Sha256 {
            return Some(self.sha256.to_string());
        }

        let (_, hex) = self.others.iter().find(|(taken, _)| *taken == algorithm)?;
        Some(hex.clone())
    }
}

impl Checksum {
    /// Takes the SHA-256 of bytes in memory.
    pub fn of(bytes: &[u8]) -> Self {
        Self(Sha256::digest(bytes).into())
    }

    /// Reads exactly 64 hexadecimal digits.
    pub fn parse(hex: &str) -> Option<Self> {
        let mut digits = hex.chars().map(|digit| digit.to_digit(16));
        let mut bytes = [0; 32];

        for byte in &mut bytes {
            let high = digits.next()??;
            let low = digits.next()??;
            *byte = (high * 16 + low) as u8;
        }

        if digits.next().is_some() { None } else { Some(Self(bytes)) }
    }
}

impl fmt::Display for Checksum {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&to_hex(&self.0))
    }
}

/// The checksums of a file that is being read.
struct Hashers {
    size: u64,
    sha256: Sha256,
    others: Vec<(Algorithm, Box<dyn DynDigest>)>,
}

impl Hashers {
    fn new(wanted: &[Algorithm]) -> Self {
        let others = Algorithm::ALL
            .into_iter()
            .filter(|algorithm| *algorithm != Algorithm::Sha256 && wanted.contains(algorithm))
            .map(|algorithm| (algorithm, algorithm.hasher()))
            .collect();

        Self { size: 0, sha256: Sha256::new(), others }
    }

    fn update(&mut self, bytes: &[u8]) {
        self.size += bytes.len() as u64;
        Digest::update(&mut self.sha256, bytes);

        for (_, hasher) in &mut self.others {
            hasher.update(bytes);
        }
    }

    fn finish(self) -> Digests {
        let mut others = Vec::new();

        for (algorithm, mut hasher) in self.others {
            let mut digest = vec![0; hasher.output_size()];
            // This fails only for a buffer of the wrong size.
            _ = hasher.finalize_into_reset(&mut digest);
            others.push((algorithm, to_hex(&digest)));
        }

        Digests { size: self.size, sha256: Checksum(self.sha256.finalize().into()), others }
    }
}

/// Writes bytes in lower-case hexadecimal.
fn to_hex(bytes: &[u8]) -> String {
    let halves = bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]);

    halves.map(|half| char::from(b"0123456789abcdef"[usize::from(half)])).collect()
}
