//! The folder that an export goes to. A list there names what the last one wrote, so that the next
//! removes just that, and no object stays behind that has since been closed.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use crate::finding::{Code, Finding};
use crate::object::PackagePath;
use crate::store::if_found;
use crate::threads::lock;

/// It has the format and then each file's path, noted before the file is made.
const LIST: &str = ".recto-export";
/// No name has it.
const END: char = '\0';

pub struct Folder {
    root: PathBuf,
    list: Mutex<File>,
}

impl Folder {
    pub fn new(root: &Path, format: &str) -> Result<Self, Finding> {
        let unwritable = |error| super::unwritable(root, &error);
        fs::create_dir_all(root).map_err(unwritable)?;
        let earlier = if_found(fs::read_to_string(root.join(LIST))).map_err(unwritable)?;
        // Hidden files are such as a repository's, or the system's own.
        let is_shown = |entry: fs::DirEntry| !entry.file_name().to_string_lossy().starts_with('.');
        if earlier.is_none()
            && (root.join(crate::store::META_FOLDER).exists()
                || fs::read_dir(root).map_err(unwritable)?.flatten().any(is_shown))
        {
            return Err(Finding::error(
                Code::Unwritable,
                root,
                "The folder has files that are no export of Recto's.",
            )
            .with_fix("Name a new or an empty folder with --out."));
        }
        let earlier = earlier.unwrap_or_default();
        let mut names = earlier.split_terminator(END);
        if let Some(other) = names.next().filter(|other| *other != format) {
            let message = format!("The folder has an export to {other}, which would be lost.");
            return Err(Finding::error(Code::Unwritable, root, message)
                .with_fix("Name another folder with --out."));
        }
        for name in names.filter_map(PackagePath::parse) {
            let path = Path::new(name.as_str());
            if_found(fs::remove_file(root.join(path))).map_err(unwritable)?;
            for folder in path.ancestors().skip(1).filter(|own| !own.as_os_str().is_empty()) {
                if fs::remove_dir(root.join(folder)).is_err() {
                    break;
                }
            }
        }
        let folder = Self {
            root: root.to_owned(),
            list: File::create(root.join(LIST)).map_err(unwritable)?.into(),
        };
        folder.note(format).map_err(unwritable)?;
        Ok(folder)
    }

    fn note(&self, entry: &str) -> io::Result<()> {
        lock(&self.list).write_all(format!("{entry}{END}").as_bytes())
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    /// `path` has `/` between its segments.
    pub fn create(&self, path: &str) -> io::Result<File> {
        let path = PackagePath::parse(path)
            .ok_or_else(|| io::Error::other(format!("\"{path}\" cannot be a file's name")))?;
        self.note(path.as_str())?;
        let path = self.root.join(path.as_str());
        fs::create_dir_all(path.parent().unwrap_or(&self.root))?;
        File::create(path)
    }

    pub fn write(&self, path: &str, bytes: impl AsRef<[u8]>) -> io::Result<()> {
        self.create(path)?.write_all(bytes.as_ref())
    }
}
