//! The files of a package.

use std::fmt;

use super::{Algorithm, Checksum, Digests, ImageFacts, RecordingFacts, WithheldBy};

/// The folder for access copies that came from the source, which keeps them apart from derivatives.
const SUPPLIED: &str = "service/supplied/";

/// One file in a package, with what the package's METS says about it.
#[derive(Clone, Debug, PartialEq)]
pub struct File {
    /// Where it is in the package.
    pub path: PackagePath,
    /// What it is for.
    pub group: FileGroup,
    /// Its media type, such as `image/tiff`.
    pub mime: String,
    /// Its size in bytes.
    pub size: u64,
    /// The checksum that every file has.
    pub sha256: Checksum,
    /// Any further checksums, in hexadecimal.
    pub digests: Vec<(Algorithm, String)>,
    /// Whether the server may hand the file out, as long as it is not withheld.
    pub public: bool,
    /// Why it is kept and never served, if it is.
    pub withheld: Option<WithheldBy>,
    /// The name that a master and all its variants and derivatives share.
    pub version_of: Option<String>,
    /// The facts of each image in it. Only a multi-page file has more than one.
    pub images: Vec<ImageFacts>,
    /// Its facts, if it is a recording.
    pub recording: Option<RecordingFacts>,
    /// The language of captions, as a BCP 47 tag.
    pub language: Option<String>,
}

impl File {
    /// Makes a file that is not public, and of which only the size and checksums are known.
    pub fn new(path: PackagePath, group: FileGroup, mime: &str, digests: Digests) -> Self {
        Self {
            path,
            group,
            mime: mime.to_owned(),
            size: digests.size,
            sha256: digests.sha256,
            digests: digests.others,
            public: false,
            withheld: None,
            version_of: None,
            images: Vec::new(),
            recording: None,
            language: None,
        }
    }

    /// Whether it came from the source. Recto can make any other file again.
    pub fn is_supplied(&self) -> bool {
        self.path.is_supplied()
    }

    /// Returns its size and all its checksums.
    pub fn digests(&self) -> Digests {
        Digests { size: self.size, sha256: self.sha256, others: self.digests.clone() }
    }
}

/// What a file is for. Each group is a folder of the package, and a `fileGrp` of its METS.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum FileGroup {
    /// The file that is preserved for a page or a track.
    Master,
    /// A copy for showing or playing, such as a pyramid.
    Service,
    /// Page text, captions and transcripts.
    Text,
    /// Any other file that came with the object.
    Attachment,
}

impl FileGroup {
    /// Every group, in the order in which METS lists them.
    pub const ALL: [Self; 4] = [Self::Master, Self::Service, Self::Text, Self::Attachment];

    /// Returns the group's folder under `data/`. In capitals, this is the `USE` of its `fileGrp`.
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
    /// Takes a path, unless it is empty or could lead out of the package.
    pub fn parse(text: &str) -> Option<Self> {
        let forbidden: &[char] = if cfg!(windows) { &['\0', '\\', ':'] } else { &['\0'] };

        for segment in text.split('/') {
            if matches!(segment, "" | "." | "..") || segment.contains(forbidden) {
                return None;
            }
        }

        Some(Self(text.to_owned()))
    }

    /// Returns the path for a supplied file, given its group and its path in the object's folder.
    pub fn in_group(group: FileGroup, relative: &str) -> Option<Self> {
        Self::parse(&match group {
            FileGroup::Service => format!("{SUPPLIED}{relative}"),
            _ => format!("{}/{relative}", group.folder()),
        })
    }

    /// Returns the path for a derivative of the page or track called `name`, which must be one
    /// segment.
    pub fn service(name: &str, suffix: &str) -> Self {
        Self(format!("{}/{name}.{suffix}", FileGroup::Service.folder()))
    }

    /// Returns the path as text, such as `master/0001.tif`.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Returns the path below the group's folder, which is the one that the file had in its source.
    pub fn source_name(&self) -> &str {
        let below = self.0.split_once('/').map(|(_, rest)| rest);

        self.0.strip_prefix(SUPPLIED).or(below).unwrap_or(&self.0)
    }

    /// Whether a file here came from the source, and is no derivative that Recto made.
    pub fn is_supplied(&self) -> bool {
        self.is_supplied_copy() || self.0.split('/').next() != Some(FileGroup::Service.folder())
    }

    /// Whether a file here is an access copy that came from the source.
    pub fn is_supplied_copy(&self) -> bool {
        self.0.starts_with(SUPPLIED)
    }

    /// Returns the last segment of the path.
    pub fn file_name(&self) -> &str {
        self.0.rsplit('/').next().unwrap_or_default()
    }
}

impl fmt::Display for PackagePath {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.0)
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
