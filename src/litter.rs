//! The files and folders that operating systems and office programs leave behind.

/// The names of litter, in lower case.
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

/// The starts of the names of resource forks, lock files and Adobe Bridge's caches.
const LITTER_PREFIXES: [&str; 5] = ["._", "~$", ".nfs0", ".~lock.", ".bridge"];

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

/// Whether a file or folder with this name was left behind by an operating system or a program.
pub fn is_litter(name: &str) -> bool {
    let name = name.to_lowercase();

    LITTER.contains(&name.as_str())
        || is_recycle_bin(&name)
        || LITTER_PREFIXES.iter().any(|prefix| name.starts_with(prefix))
}

/// Whether a folder with this name holds files that someone has deleted.
pub fn is_recycle_bin(name: &str) -> bool {
    let name = name.to_lowercase();

    RECYCLE_BINS.contains(&name.as_str()) || name.starts_with(".trash-")
}
