//! The files of an object in its source, and their order.

use std::collections::HashMap;
use std::path::PathBuf;

use super::names::{self, Role};
use super::tree::{Folder, Kind};
use crate::media::{Format, captions};
use crate::object::{WithheldBy, natural_order, nfc};

/// Words after a recording's name that say which version it is.
const VERSIONS: [(Role, &str); 2] = [
    (Role::Master, "master pm pres preservation archival"),
    (Role::Derivative, "access acc ac service sc web proxy stream streaming derivative"),
];

pub const SEPARATORS: [char; 4] = ['.', '_', '-', ' '];

/// A file of an object.
#[derive(Clone, Debug)]
pub struct SourceFile {
    pub path: PathBuf,
    /// What it holds, if it comes from a description and is on no disk.
    pub content: Option<String>,
    pub kind: Kind,
    /// The path from the object's folder.
    pub relative: String,
    /// That path without role folders or known extensions. The versions of a page share it.
    pub key: String,
    pub role: Role,
    pub purpose: Purpose,
    /// Why it is kept and never served, if it is.
    pub withheld: Option<WithheldBy>,
    /// Whether staff have said to show it, so that no guess withholds it.
    pub is_shown: bool,
}

/// What a description says that a file is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// Whatever it turns out to be.
    Content,
    /// A download, since the description names it.
    Named,
    Preview,
    Text,
    Attachment,
}

impl SourceFile {
    pub fn written(name: &str, content: String, purpose: Purpose) -> Self {
        Self {
            path: name.into(),
            content: Some(content),
            kind: Kind::Other,
            relative: name.to_owned(),
            key: name.to_owned(),
            role: Role::Neutral,
            purpose,
            withheld: None,
            is_shown: false,
        }
    }

    /// Notes that staff want the file shown. That outranks its name, but no mark and no setting.
    pub fn show(&mut self) {
        self.is_shown = true;
        self.withheld.take_if(|reason| *reason == WithheldBy::Name);
    }

    pub fn is_master(&self) -> bool {
        matches!(self.kind, Kind::Picture | Kind::Recording)
    }

    pub fn is_pdf(&self) -> bool {
        Format::named(&self.path) == Some(Format::Pdf)
    }
}

/// The files in `folder`, and in the subfolders that `wanted` picks, in page order: a folder's own
/// before those of its subfolders.
pub fn members(folder: &Folder, wanted: &dyn Fn(&Folder) -> bool) -> Vec<SourceFile> {
    let mut members = Vec::new();
    collect(folder, wanted, ("", "", Role::Neutral), &mut members);
    join_versions(&mut members);
    members.sort_by(|a, b| {
        let steps = |member: &'_ SourceFile| member.key.matches('/').count();
        let (last_a, last_b) = (steps(a), steps(b));
        let mut pairs = a.key.split('/').zip(b.key.split('/')).enumerate();
        let order = pairs.find_map(|(depth, (x, y))| {
            Some((depth < last_a).cmp(&(depth < last_b)).then_with(|| natural_order(x, y)))
                .filter(|order| order.is_ne())
        });
        order.unwrap_or_else(|| a.relative.cmp(&b.relative))
    });
    members
}

/// The members that are versions of one thing, by their key.
pub fn by_key(members: &[SourceFile]) -> HashMap<&str, Vec<usize>> {
    let mut groups: HashMap<&str, Vec<usize>> = HashMap::new();
    members
        .iter()
        .enumerate()
        .for_each(|(index, member)| groups.entry(&member.key).or_default().push(index));
    groups
}

fn collect(
    folder: &Folder,
    wanted: &dyn Fn(&Folder) -> bool,
    (relative, logical, role): (&str, &str, Role),
    members: &mut Vec<SourceFile>,
) {
    members.extend(folder.files.iter().map(|file| SourceFile {
        path: file.path.clone(),
        kind: file.kind,
        relative: format!("{relative}{}", file.name),
        key: format!("{logical}{}", nfc(names::stem(&file.name))),
        role,
        content: None,
        purpose: Purpose::Content,
        withheld: file.withheld,
        is_shown: file.is_shown,
    }));
    for inner in folder.folders.iter().filter(|inner| wanted(inner)) {
        let relative = format!("{relative}{}/", inner.name);
        match inner.role() {
            // In `access/tiff`, the outer folder tells the use and the inner only the format.
            Some(own) => collect(
                inner,
                wanted,
                (&relative, logical, if role == Role::Neutral { own } else { role.max(own) }),
                members,
            ),
            None => collect(
                inner,
                wanted,
                (&relative, &format!("{logical}{}/", nfc(&inner.name)), role),
                members,
            ),
        }
    }
}

/// Gives `tape_access.mp3` the key of `tape_master.wav`, and `film.it.vtt` that of `film.mp4`.
pub fn join_versions(members: &mut [SourceFile]) {
    let mut keys: HashMap<String, (Role, String)> = HashMap::new();
    let split = |key: &str| {
        let (stem, word) = key.rsplit_once(SEPARATORS)?;
        let known = VERSIONS
            .iter()
            .find(|(_, words)| words.split(' ').any(|own| own.eq_ignore_ascii_case(word)));
        known.map(|(role, _)| (stem.to_lowercase(), *role))
    };
    for member in members.iter().filter(|member| member.kind == Kind::Recording) {
        let own = (member.key.to_lowercase(), Role::Neutral);
        for (stem, role) in split(&member.key).into_iter().chain([own]) {
            let best = keys.entry(stem).or_insert((role, member.key.clone()));
            *best = best.clone().min((role, member.key.clone()));
        }
    }
    for member in members.iter_mut().filter(|_| !keys.is_empty()) {
        let lower = member.key.to_lowercase();
        let found = if member.kind == Kind::Recording {
            let Some((stem, Role::Derivative)) = split(&member.key) else { continue };
            member.role = member.role.max(if keys[&stem].1 == member.key {
                member.role
            } else {
                Role::Derivative
            });
            keys.get(&stem)
        } else if captions::is_named(&member.path) {
            let stems =
                std::iter::successors(Some(&*lower), |stem| Some(stem.rsplit_once(SEPARATORS)?.0));
            stems.take(5).find_map(|stem| keys.get(stem))
        } else {
            continue;
        };
        if let Some((_, key)) = found {
            // The copy may be what the captions are named after.
            let master = split(key).and_then(|(stem, _)| keys.get(&stem));
            member.key.clone_from(master.map_or(key, |(_, key)| key));
        }
    }
}
