//! The files of a package.

use std::fmt;

use super::{Algorithm, Checksum, Digests, ImageFacts, RecordingFacts, WithheldBy};

/// Where access copies from the source are, apart from those that Recto makes.
const SUPPLIED: &str = "service/supplied/";

#[derive(Clone, Debug, PartialEq)]
pub struct File {
    pub path: PackagePath,
    pub group: FileGroup,
    pub mime: String,
    pub size: u64,
    pub sha256: Checksum,
    /// Its further checksums.
    pub digests: Vec<(Algorithm, String)>,
    /// Whether the server may hand the file out, as long as it is not withheld.
    pub public: bool,
    /// Why it is kept and never served, if it is.
    pub withheld: Option<WithheldBy>,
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
        Digests { size, sha256, others: digests }: Digests,
    ) -> Self {
        Self {
            path,
            group,
            mime: mime.to_owned(),
            size,
            sha256,
            digests,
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

    pub fn digests(&self) -> Digests {
        Digests { size: self.size, sha256: self.sha256, others: self.digests.clone() }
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

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The path below the group's folder, which is the one that the file had in its source.
    pub fn source_name(&self) -> &str {
        let below = self.0.split_once('/').map(|(_, rest)| rest);
        self.0.strip_prefix(SUPPLIED).or(below).unwrap_or(&self.0)
    }

    /// Whether a file here came from the source, and is no derivative that Recto made.
    pub fn is_supplied(&self) -> bool {
        self.is_supplied_copy() || self.0.split('/').next() != Some(FileGroup::Service.folder())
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
