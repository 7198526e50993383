//! How a caller follows discovery, and stops it.

use std::path::Path;

use crate::cancel::Cancel;

/// The caller's means to see how far discovery has come, and to stop it.
#[derive(Clone, Copy)]
pub struct Watcher<'a> {
    /// Stops discovery when it is requested.
    pub cancel: &'a Cancel,
    /// Is called with the path of each folder as it is listed.
    ///
    /// The folders above a source are listed too, in search of a sheet that describes it. That
    /// search may list a folder which is listed again later, so a path can come more than once.
    pub on_folder: &'a (dyn Fn(&Path) + Sync),
}
