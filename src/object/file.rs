//! The files of a package.

use std::fmt;
use std::io::{self, Read};

use sha2::{Digest, Sha256};

use super::{ImageFacts, RecordingFacts};

/// Where access copies from the source are, apart from those that Recto makes.
const SUPPLIED: &str = "service/supplied/";

#[derive(Clone, Debug, PartialEq)]
pub struct File {
    pub path: PackagePath,
    pub group: FileGroup,
    pub mime: String,
    pub size: u64,
    pub sha256: Checksum,
    /// Whether the server may hand the file out.
    pub public: bool,
    /// The name that all versions of one page share.
    pub version_of: Option<String>,
    /// One for each page of an image file.
    pub images: Vec<ImageFacts>,
    pub recording: Option<RecordingFacts>,
    /// Of captions, as a BCP 47 tag.
    pub language: Option<String>,
}

impl File {
    /// One that is not public, and of which no more is known.
    pub fn new(
        path: PackagePath,
        group: FileGroup,
        mime: &str,
        size: u64,
        sha256: Checksum,
    ) -> Self {
        let (public, version_of, images, recording, language) = <_>::default();
        Self {
            path,
            group,
            mime: mime.to_owned(),
            size,
            sha256,
            public,
            version_of,
            images,
            recording,
            language,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum FileGroup {
    Master,
    Service,
    Text,
    Attachment,
}

impl FileGroup {
    pub const ALL: [Self; 4] = [Self::Master, Self::Service, Self::Text, Self::Attachment];

    /// The folder under `data/`; in capitals, the `USE` of the METS file group.
    pub fn folder(self) -> &'static str {
        match self {
            Self::Master => "master",
            Self::Service => "service",
            Self::Text => "text",
            Self::Attachment => "attachment",
        }
    }
}

/// A path under a package's `data/`, with `/` between its segments. It cannot lead out of it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PackagePath(String);

impl PackagePath {
    pub fn parse(text: &str) -> Option<Self> {
        let forbidden: &[char] = if cfg!(windows) { &['\0', '\\', ':'] } else { &['\0'] };
        let sound =
            |segment: &str| !matches!(segment, "" | "." | "..") && !segment.contains(forbidden);
        text.split('/').all(sound).then(|| Self(text.to_owned()))
    }

    /// The place in `group` of a file at `relative` in its object's folder.
    pub fn in_group(group: FileGroup, relative: &str) -> Option<Self> {
        Self::parse(&match group {
            FileGroup::Service => format!("{SUPPLIED}{relative}"),
            _ => format!("{}/{relative}", group.folder()),
        })
    }

    /// Where a file made for the page or track called `name` is. The name must be one segment.
    pub fn service(name: &str, suffix: &str) -> Self {
        Self(format!("{}/{name}.{suffix}", FileGroup::Service.folder()))
    }

    /// Where the METS document is.
    pub fn mets() -> Self {
        Self("mets.xml".to_owned())
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The path below the group's folder, which is the one that the file had in its source.
    pub fn source_name(&self) -> &str {
        let below = self.0.split_once('/').map(|(_, rest)| rest);
        self.0.strip_prefix(SUPPLIED).or(below).unwrap_or(&self.0)
    }

    pub fn is_supplied_copy(&self) -> bool {
        self.0.starts_with(SUPPLIED)
    }

    pub fn file_name(&self) -> &str {
        self.0.rsplit('/').next().unwrap_or_default()
    }
}

impl fmt::Display for PackagePath {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.0)
    }
}

/// A SHA-256 digest, shown in lower-case hexadecimal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Checksum([u8; 32]);

impl Checksum {
    pub fn of(bytes: &[u8]) -> Self {
        Sha256::new_with_prefix(bytes).into()
    }

    /// Reads `input` to its end, and passes each piece on to `sink`.
    pub fn of_stream<E>(
        mut input: impl Read,
        unreadable: impl Fn(io::Error) -> E,
        mut sink: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<Self, E> {
        let (mut hasher, mut buffer) = (Sha256::new(), vec![0; 256 << 10]);
        loop {
            match input.read(&mut buffer) {
                Ok(0) => return Ok(hasher.into()),
                Ok(read) => {
                    hasher.update(&buffer[..read]);
                    sink(&buffer[..read])?;
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(unreadable(error)),
            }
        }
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

impl From<Sha256> for Checksum {
    fn from(hasher: Sha256) -> Self {
        Self(hasher.finalize().into())
    }
}

impl fmt::Display for Checksum {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|byte| write!(formatter, "{byte:02x}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_cannot_leave_its_package() {
        for path in ["../x", "/etc/passwd", "master/../../x", "master//x", "", "a/./b"] {
            assert_eq!(PackagePath::parse(path), None, "{path}");
        }
        assert!(PackagePath::parse("master/a..b #1.tif").is_some());
    }
}
