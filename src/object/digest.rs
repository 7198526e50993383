//! Checksums: the SHA-256 that every file has, and the others that vendors and archives use.

use std::fmt;
use std::io::{self, Read};

use sha2::digest::DynDigest;
use sha2::{Digest, Sha256};

/// A SHA-256 digest, shown in lower-case hexadecimal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Checksum(pub [u8; 32]);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Algorithm {
    Md5,
    Sha1,
    Sha256,
    Sha384,
    Sha512,
}

/// All that was taken of one file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Digests {
    pub size: u64,
    pub sha256: Checksum,
    /// In lower-case hexadecimal, and in the order of their algorithms.
    pub others: Vec<(Algorithm, String)>,
}

impl Algorithm {
    /// Each with its name in METS and PREMIS, and the digits of a digest.
    const ALL: [(Self, &str, usize); 5] = [
        (Self::Md5, "MD5", 32),
        (Self::Sha1, "SHA-1", 40),
        (Self::Sha256, "SHA-256", 64),
        (Self::Sha384, "SHA-384", 96),
        (Self::Sha512, "SHA-512", 128),
    ];

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    /// As a bag's manifest has it in its name.
    pub fn short_name(self) -> String {
        self.name().replace('-', "").to_lowercase()
    }

    /// In any case, and with or without its hyphen.
    pub fn parse(name: &str) -> Option<Self> {
        let name = name.trim().replace(['-', '_'], "").to_lowercase();
        Self::ALL.into_iter().map(|(own, ..)| own).find(|own| own.short_name() == name)
    }

    /// The one whose digests look like this.
    pub fn of_digest(hex: &str) -> Option<Self> {
        let fits = |(.., digits): &(Self, &str, usize)| {
            hex.len() == *digits && hex.bytes().all(|byte| byte.is_ascii_hexdigit())
        };
        Self::ALL.into_iter().find(fits).map(|(own, ..)| own)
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
    /// Reads `input` to its end, and passes each piece on to `sink`.
    pub fn of_stream<E>(
        mut input: impl Read,
        others: &[Algorithm],
        unreadable: impl Fn(io::Error) -> E,
        mut sink: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<Self, E> {
        let wanted = Algorithm::ALL
            .into_iter()
            .map(|(own, ..)| own)
            .filter(|own| *own != Algorithm::Sha256 && others.contains(own));
        let mut others: Vec<_> = wanted.map(|own| (own, own.hasher())).collect();
        let (mut sha256, mut buffer, mut size) = (Sha256::new(), vec![0; 128 << 10], 0);
        loop {
            match input.read(&mut buffer) {
                Ok(0) => break,
                Ok(read) => {
                    size += read as u64;
                    Digest::update(&mut sha256, &buffer[..read]);
                    for (_, hasher) in &mut others {
                        hasher.update(&buffer[..read]);
                    }
                    sink(&buffer[..read])?;
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(unreadable(error)),
            }
        }
        let finish = |(algorithm, mut hasher): (Algorithm, Box<dyn DynDigest>)| {
            let mut digest = vec![0; hasher.output_size()];
            _ = hasher.finalize_into_reset(&mut digest);
            (algorithm, Hex(&digest).to_string())
        };
        Ok(Self {
            size,
            sha256: Checksum(sha256.finalize().into()),
            others: others.into_iter().map(finish).collect(),
        })
    }

    pub fn read(input: impl Read, others: &[Algorithm]) -> io::Result<Self> {
        Self::of_stream(input, others, |error| error, |_| Ok(()))
    }

    pub fn of(bytes: &[u8], others: &[Algorithm]) -> Self {
        Self::read(bytes, others).unwrap_or_default()
    }

    pub fn get(&self, algorithm: Algorithm) -> Option<String> {
        let other = || Some(self.others.iter().find(|(own, _)| *own == algorithm)?.1.clone());
        if algorithm == Algorithm::Sha256 { Some(self.sha256.to_string()) } else { other() }
    }
}

impl Checksum {
    pub fn of(bytes: &[u8]) -> Self {
        Self(Sha256::digest(bytes).into())
    }

    pub fn parse(hex: &str) -> Option<Self> {
        let mut digits = hex.chars().map(|digit| digit.to_digit(16));
        let mut bytes = [0; 32];
        for byte in &mut bytes {
            *byte = (digits.next()?? * 16 + digits.next()??) as u8;
        }
        digits.next().is_none().then_some(Self(bytes))
    }
}

impl fmt::Display for Checksum {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        Hex(&self.0).fmt(formatter)
    }
}

struct Hex<'a>(&'a [u8]);

impl fmt::Display for Hex<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digit = |value: u8| char::from(b"0123456789abcdef"[usize::from(value)]);
        formatter.write_str(
            &self
                .0
                .iter()
                .flat_map(|byte| [digit(byte >> 4), digit(byte & 15)])
                .collect::<String>(),
        )
    }
}
