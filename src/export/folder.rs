//! The folder that an export goes to. A list there names what the last one wrote, so that the next
//! removes just that, and no object stays behind that has since been closed.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use crate::finding::Finding;
use crate::object::PackagePath;
use crate::store::found;
use crate::threads::locked;

const LIST: &str = ".recto-export";

pub struct Folder {
    root: PathBuf,
    /// The names at its top that are ours.
    list: Mutex<(File, HashSet<String>)>,
}

impl Folder {
    pub fn new(root: &Path) -> Result<Self, Finding> {
        let unwritable = |error| super::unwritable(root, &error);
        fs::create_dir_all(root).map_err(unwritable)?;
        let earlier = found(fs::read_to_string(root.join(LIST))).map_err(unwritable)?;
        // Hidden files are such as a repository's, or the system's own.
        let is_shown = |entry: fs::DirEntry| !entry.file_name().to_string_lossy().starts_with('.');
        if earlier.is_none()
            && (root.join(crate::store::OWN_FOLDER).exists()
                || fs::read_dir(root).map_err(unwritable)?.flatten().any(is_shown))
        {
            return Err(Finding::error(
                "unwritable",
                root,
                "The folder has files that are no export of Recto's.",
            )
            .fix("Name a new or an empty folder with --out."));
        }
        for name in earlier
            .unwrap_or_default()
            .lines()
            .filter(|name| !name.contains('/') && PackagePath::parse(name).is_some())
        {
            let path = root.join(name);
            found(if path.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) })
                .map_err(unwritable)?;
        }
        Ok(Self {
            root: root.to_owned(),
            list: Mutex::new((File::create(root.join(LIST)).map_err(unwritable)?, HashSet::new())),
        })
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    /// `path` has `/` between its segments.
    pub fn create(&self, path: &str) -> io::Result<File> {
        let path = PackagePath::parse(path)
            .ok_or_else(|| io::Error::other(format!("\"{path}\" cannot be a file's name")))?;
        let top = path.as_str().split('/').next().unwrap_or_default();
        {
            let (list, known) = &mut *locked(&self.list);
            if known.insert(top.to_owned()) {
                list.write_all(format!("{top}\n").as_bytes())?;
            }
        }
        let path = self.root.join(path.as_str());
        fs::create_dir_all(path.parent().unwrap_or(&self.root))?;
        File::create(path)
    }

    pub fn write(&self, path: &str, bytes: impl AsRef<[u8]>) -> io::Result<()> {
        self.create(path)?.write_all(bytes.as_ref())
    }
}
