//! Writes derivatives into a package in the making, or takes them over from the previous package.

use std::fs::File;
use std::io::{self, Write};
use std::path::PathBuf;

use super::Batch;
use super::previous::PreviousPackage;
use crate::media::{Master, MasterReader, MediaError, MemoryBudget, PixelResources};
use crate::object::{self, Checksum, Digests, FileGroup, FileIdx, PackagePath, PageName};
use crate::store::{Blob, Stage};

/// A file that Recto has made for a page or a track.
pub struct Derivative {
    /// The file. A new one has a temporary path until its page or track has been given a name.
    pub file: object::File,
    /// What follows that name in its final path, such as `tif` or `1.vtt`.
    pub suffix: String,
    /// Whether it stays from the package that is being replaced. Its path is then the one that it
    /// has there.
    pub is_kept: bool,
}

/// The derivatives of one page or preview.
pub struct PageDerivatives {
    /// The image that is served.
    pub pyramid: Derivative,
    /// Its text, if it has any.
    pub alto: Option<Derivative>,
}

/// Writes the derivatives of one image or track.
pub struct DerivativeWriter<'a> {
    /// The run, with its programs, its threads and its cancel flag.
    pub batch: &'a Batch<'a>,
    /// Where new files are written.
    pub stage: &'a Stage,
    /// The limit on the memory of the images in work.
    pub budget: &'a MemoryBudget,
    /// The package whose derivatives may be used again.
    pub previous: &'a PreviousPackage,
    /// Sets this writer's temporary files apart from those of all others, such as "page-3".
    pub label: String,
}

impl DerivativeWriter<'_> {
    /// Writes the pyramid of one frame of a master.
    pub fn write_pyramid(
        &self,
        master: &Master,
        reader: &MasterReader,
        frame: usize,
    ) -> Result<Derivative, MediaError> {
        let output = self.create("tif")?;
        let resources = PixelResources {
            budget: self.budget,
            pool: self.batch.pool,
            cancel: self.batch.cancel,
        };
        let facts = master.write_pyramid(reader, frame, resources, &output)?;
        drop(output);

        let mut pyramid = self.finish("tif", "image/tiff")?;
        pyramid.file.images.push(facts);
        Ok(pyramid)
    }

    /// Writes a small derivative, unless the previous package has the same bytes.
    pub fn write(&self, suffix: &str, mime: &str, bytes: &[u8]) -> Result<Derivative, MediaError> {
        let path = self.temporary_path(suffix);

        if let Some(kept) =
            self.previous.file_to_keep(Checksum::of(bytes), &path, &self.previous.algorithms)
        {
            let file = public_service_file(kept.path.clone(), mime, kept.digests());
            return Ok(Derivative { file, suffix: suffix.to_owned(), is_kept: true });
        }

        self.create(suffix)?.write_all(bytes).map_err(unwritable)?;
        self.finish(suffix, mime)
    }

    /// Takes over a derivative that the previous package has for the page or track called `name`,
    /// if it is undamaged.
    pub fn reuse(&self, index: FileIdx, name: &PageName) -> Option<Derivative> {
        let old = self.previous.file(index)?;
        if old.is_supplied() {
            return None;
        }
        let suffix = old.path.file_name().strip_prefix(name.as_str())?.strip_prefix('.')?;

        if self.previous.is_being_replaced {
            let kept =
                self.previous.file_to_keep(old.sha256, &old.path, &self.previous.algorithms)?;
            Some(Derivative { file: kept, suffix: suffix.to_owned(), is_kept: true })
        } else {
            self.copy_from_source_package(old, suffix)
        }
    }

    /// Opens a derivative for reading, whether it is new or kept.
    pub fn open(&self, derivative: &Derivative) -> io::Result<Blob> {
        if derivative.is_kept {
            Ok(self.previous.open(&derivative.file.path)?)
        } else {
            File::open(self.stage.path(&derivative.file.path)).map(Blob::Local)
        }
    }

    /// Creates an empty file for another program to write, and returns where it is.
    pub fn reserve(&self, suffix: &str) -> Result<PathBuf, MediaError> {
        self.create(suffix)?;

        Ok(self.stage.path(&self.temporary_path(suffix)))
    }

    /// Removes a file that was reserved, and is not to be part of the package.
    pub fn remove(&self, suffix: &str) -> Result<(), MediaError> {
        std::fs::remove_file(self.stage.path(&self.temporary_path(suffix))).map_err(unwritable)
    }

    /// Takes the checksums of a file that has been written, and makes it durable.
    pub fn finish(&self, suffix: &str, mime: &str) -> Result<Derivative, MediaError> {
        let path = self.temporary_path(suffix);

        // Windows syncs only a file that is open for writing.
        let written = File::options()
            .read(true)
            .write(true)
            .open(self.stage.path(&path))
            .map_err(unwritable)?;
        let digests = Digests::read(&written, &self.previous.algorithms).map_err(unwritable)?;
        self.stage.finish(&written).map_err(unwritable)?;

        Ok(Derivative {
            file: public_service_file(path, mime, digests),
            suffix: suffix.to_owned(),
            is_kept: false,
        })
    }

    /// Copies a derivative out of the package that is the source. Returns `None` if it does not
    /// match its checksum.
    fn copy_from_source_package(&self, old: &object::File, suffix: &str) -> Option<Derivative> {
        let mut input = self.previous.open(&old.path).and_then(Blob::into_whole).ok()?;

        // A copy that fails half-way does not match the checksum either.
        _ = io::copy(&mut input, &mut self.create(suffix).ok()?);

        match self.finish(suffix, &old.mime) {
            Ok(copy) if copy.file.sha256 == old.sha256 => {
                let file = object::File {
                    path: copy.file.path,
                    digests: copy.file.digests,
                    ..old.clone()
                };
                Some(Derivative { file, ..copy })
            }
            _ => {
                _ = self.remove(suffix);
                None
            }
        }
    }

    /// Returns the path of a new file until it is committed. It starts with a dot, which no page's
    /// name does.
    fn temporary_path(&self, suffix: &str) -> PackagePath {
        PackagePath::service(&format!(".{}", self.label), suffix)
    }

    fn create(&self, suffix: &str) -> Result<File, MediaError> {
        self.stage.create(&self.temporary_path(suffix)).map_err(unwritable)
    }
}

fn public_service_file(path: PackagePath, mime: &str, digests: Digests) -> object::File {
    object::File { public: true, ..object::File::new(path, FileGroup::Service, mime, digests) }
}

#[allow(clippy::needless_pass_by_value, reason = "it is passed to map_err")]
fn unwritable(error: io::Error) -> MediaError {
    MediaError::Write(error.to_string())
}
