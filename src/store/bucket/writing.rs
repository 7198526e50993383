//! Puts a package in a bucket, so that readers get the old version or the new one, even if the run
//! is killed halfway.

use std::collections::HashSet;
use std::fs::File;
use std::io;
use std::path::{MAIN_SEPARATOR, PathBuf};

use object_store::PutMode;
use walkdir::WalkDir;

use super::beacon::announce_change;
use super::client::Client;
use super::head::{HEADS, Head};
use super::keys::{file_key, object_meta_key, unique_token};
use super::lease::Lease;
use crate::object::ObjectId;
use crate::store::{Lock, METS, Result, Stage};
use crate::threads;

/// How many files of a package are uploaded or copied at once.
const FILES_AT_ONCE: usize = 8;

/// The lock on one package of a bucket, through which the package is written.
pub struct PackageWriter {
    /// The client for the bucket.
    client: Client,
    /// The package's id.
    id: ObjectId,
    /// The lease that keeps other runs from writing the package.
    lease: Lease,
}

impl Lock for PackageWriter {
    fn commit(&self, stage: &Stage, kept: &[(String, String)]) -> Result<()> {
        self.download_renamed(stage, kept)?;
        let uploads = list_uploads(stage)?;

        let uploaded_paths = uploads.iter().map(|upload| &upload.path);
        let kept_paths = kept.iter().map(|(_, new_path)| new_path);
        let new_paths: HashSet<&String> = uploaded_paths.chain(kept_paths).collect();

        let old_files = self.client.list(self.id.as_str())?;
        let has_old_version = old_files.iter().any(|(path, _)| path == METS);
        let old_paths = old_files.into_iter().map(|(path, _)| path);
        let obsolete: Vec<String> = old_paths.filter(|path| !new_paths.contains(path)).collect();

        if has_old_version {
            self.replace(uploads, obsolete)
        } else {
            self.create(uploads, &obsolete)
        }
    }
}

impl PackageWriter {
    /// Takes the package's lease, and then finishes whatever a killed run left half done.
    pub fn lock(client: &Client, id: &ObjectId) -> Result<Self> {
        let lease = Lease::take(client, object_meta_key("locks", id.as_str().to_lowercase()))?;
        let writer = Self { client: client.clone(), id: id.clone(), lease };

        writer.finish_replacement(&Head::read_or_empty(client, id)?)?;
        Ok(writer)
    }

    /// Downloads to the stage each kept file whose path changes, to be uploaded like a new file.
    fn download_renamed(&self, stage: &Stage, kept: &[(String, String)]) -> Result<()> {
        for (old_path, new_path) in kept {
            if old_path == new_path {
                continue;
            }

            let old_file = self.client.open(&file_key(&self.id, old_path))?;
            let mut download = old_file.reader(0..old_file.size)?;
            io::copy(&mut download, &mut File::create_new(stage.prepare_path(new_path)?)?)?;
        }
        Ok(())
    }

    /// Writes the first version of a package straight into its folder.
    ///
    /// `leftovers` are the paths of files that are in the folder and do not belong there.
    fn create(&self, uploads: Vec<Upload>, leftovers: &[String]) -> Result<()> {
        let leftover_keys = leftovers.iter().map(|path| file_key(&self.id, path));
        self.client.remove(leftover_keys.chain([object_meta_key(HEADS, &self.id)]))?;

        // Readers see no package until its METS document is there, so that goes last.
        let (mets, others): (Vec<_>, Vec<_>) =
            uploads.into_iter().partition(|upload| upload.path == METS);
        self.upload(&others, self.id.as_str())?;
        self.upload(&mets, self.id.as_str())?;

        self.write_head(&Head::settled())
    }

    /// Writes a later version of a package, by way of the bucket's staging folder.
    ///
    /// `obsolete` are the paths of the files that only the old version has.
    fn replace(&self, uploads: Vec<Upload>, obsolete: Vec<String>) -> Result<()> {
        let nonce = unique_token();
        let folder = format!("{}/{nonce}", self.staging_folder());
        self.upload(&uploads, &folder)?;

        let staged = uploads.into_iter().map(|Upload { path, .. }| {
            let key = format!("{folder}/{path}");
            (path, key)
        });
        let head = Head { nonce, staged: staged.collect(), obsolete };

        // From this write on, readers get the new version.
        self.write_head(&head)?;
        self.finish_replacement(&head)
    }

    /// Copies the files that a head lists as staged into the package's folder, removes the obsolete
    /// ones, and empties the staging folder.
    fn finish_replacement(&self, head: &Head) -> Result<()> {
        if !head.staged.is_empty() {
            let staged: Vec<_> = head.staged.iter().collect();
            threads::try_map(&staged, FILES_AT_ONCE, |(path, staged_key)| {
                self.lease.check()?;
                self.client.copy(staged_key, &file_key(&self.id, path))
            })?;

            self.lease.check()?;
            self.client.remove(head.obsolete.iter().map(|path| file_key(&self.id, path)))?;
            self.write_head(&Head::settled())?;
        }

        let folder = self.staging_folder();
        let leftovers = self.client.list(&folder)?;
        self.lease.check()?;
        self.client.remove(leftovers.into_iter().map(|(path, _)| format!("{folder}/{path}")))
    }

    /// Uploads files to their paths below a folder of the bucket.
    fn upload(&self, uploads: &[Upload], folder: &str) -> Result<()> {
        threads::try_map(uploads, FILES_AT_ONCE, |Upload { path, local_path }| {
            self.lease.check()?;
            self.client.upload(&format!("{folder}/{path}"), local_path)
        })?;
        Ok(())
    }

    /// Writes the package's head, and tells readers of the change.
    fn write_head(&self, head: &Head) -> Result<()> {
        self.lease.check()?;

        let json = serde_json::to_vec(head).map_err(io::Error::from)?;
        self.client.put(&object_meta_key(HEADS, &self.id), json, PutMode::Overwrite)?;
        announce_change(&self.client)
    }

    /// Returns the key of the folder where the files of the package's next version wait.
    fn staging_folder(&self) -> String {
        object_meta_key("staging", &self.id)
    }
}

/// A file on the stage that is to be uploaded.
struct Upload {
    /// The path from the top of the package, with forward slashes.
    path: String,
    /// Where the file is on disk.
    local_path: PathBuf,
}

/// Lists all files on a stage.
fn list_uploads(stage: &Stage) -> io::Result<Vec<Upload>> {
    let mut uploads = Vec::new();

    for entry in WalkDir::new(stage.folder()) {
        let entry = entry?;
        if entry.file_type().is_file()
            && let Ok(path) = entry.path().strip_prefix(stage.folder())
        {
            uploads.push(Upload {
                path: path.to_string_lossy().replace(MAIN_SEPARATOR, "/"),
                local_path: entry.path().to_owned(),
            });
        }
    }
    Ok(uploads)
}
