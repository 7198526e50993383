//! The files and folders that operating systems and office programs leave behind.

const LITTER: [&str; 16] = [
    "thumbs.db",
    "ehthumbs.db",
    "desktop.ini",
    ".ds_store",
    "icon\r",
    "__macosx",
    ".appledouble",
    ".spotlight-v100",
    ".fseventsd",
    ".temporaryitems",
    ".@__thumb",
    "system volume information",
    "@eadir",
    ".directory",
    ".git",
    ".gitkeep",
];

/// Folders in which Windows, macOS, Linux and file servers keep deleted files and old versions.
const RECYCLE_BINS: [&str; 15] = [
    "$recycle.bin",
    "recycler",
    "#recycle",
    "@recycle",
    ".recycle",
    ".recyclebin",
    "recycle bin",
    ".trash",
    ".trashes",
    "network trash folder",
    "#snapshot",
    ".snapshot",
    "~snapshot",
    "@recently-snapshot",
    ".dropbox.cache",
];

/// What operating systems and office programs leave behind.
pub fn is_litter(name: &str) -> bool {
    let name = name.to_lowercase();
    LITTER.contains(&name.as_str())
        || is_recycle_bin(&name)
        || ["._", "~$", ".nfs0", ".~lock.", ".bridge"].iter().any(|start| name.starts_with(start))
}

/// Whether a folder with this name holds files that someone has deleted.
pub fn is_recycle_bin(name: &str) -> bool {
    let name = name.to_lowercase();

    RECYCLE_BINS.contains(&name.as_str()) || name.starts_with(".trash-")
}
