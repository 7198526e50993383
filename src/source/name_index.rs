//! Finds the files that a name means: with or without its extension, in any case, and from any
//! path that ends as the file's own does.

use std::collections::HashMap;
use std::ops::Range;

use percent_encoding::percent_decode_str;

use super::files::SourceFile;
use super::names::{self, Role};
use crate::describe::values::is_web_address;
use crate::object::nfc;

/// No more of a path than this many segments is looked at.
const MAX_SEGMENTS: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Target {
    /// Indexes of members: a file and its other versions, or all that a folder holds.
    pub members: Range<usize>,
    /// The member whose very name was given.
    pub named: Option<usize>,
    /// For a folder, how many folders deep its files' keys start.
    pub folder_depth: Option<usize>,
}

pub enum Match {
    /// With how many segments of the name agreed.
    One(Target, usize),
    Many(Vec<Target>),
    None,
}

/// From the most exact way of naming to the least.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Way {
    File,
    Folder,
    Stem,
    /// A spreadsheet has dropped the zeros before a number.
    Number,
    /// `ms12` for `ms12_001.tif`, `ms12_002.tif` and so on.
    Series,
}

pub struct NameIndex<'a> {
    members: &'a [SourceFile],
    own_name: String,
    /// By each end of a path in lower case. A whole path is there with a slash before it too.
    targets: HashMap<(Way, String), Vec<Target>>,
}

impl<'a> NameIndex<'a> {
    /// `own_name` is the name of the folder that holds them all.
    pub fn new(members: &'a [SourceFile], own_name: &str) -> Self {
        let (mut index, mut start) = (
            Self {
                members,
                own_name: nfc(own_name).to_lowercase(),
                targets: HashMap::with_capacity(members.len() * 4),
            },
            0,
        );
        for versions in members.chunk_by(|a, b| a.key == b.key) {
            let (range, key) = (start..start + versions.len(), versions[0].key.as_str());
            let target = |named| Target { members: range.clone(), named, folder_depth: None };
            for (member, number) in versions.iter().zip(start..) {
                index.insert(Way::File, &nfc(&member.relative), &target(Some(number)));
            }
            index.insert(Way::Stem, key, &target(None));
            if versions.iter().any(SourceFile::is_master) {
                let name = key.rsplit('/').next().unwrap_or_default();
                index.insert(
                    Way::Number,
                    if name.starts_with('0') { name.trim_start_matches('0') } else { "" },
                    &target(None),
                );
                index.insert(Way::Series, series(key).unwrap_or_default(), &target(None));
            } else if let Some((stem, _)) =
                key.rsplit_once('.').filter(|(_, extension)| !extension.contains('/'))
            {
                index.insert(Way::Stem, stem, &target(Some(start)));
            }
            for (depth, (end, _)) in key.match_indices('/').enumerate() {
                index.insert(
                    Way::Folder,
                    &key[..end],
                    &Target { folder_depth: Some(depth + 1), ..target(None) },
                );
            }
            start = range.end;
        }
        index
            .targets
            .entry((Way::Folder, index.own_name.clone()))
            .or_insert_with(|| vec![index_all(members)]);
        index
    }

    pub fn all(&self) -> Target {
        index_all(self.members)
    }

    pub fn find(&self, name: &str) -> Match {
        let name = name.trim_matches(['"', ' ']);
        let path = if is_web_address(name) {
            percent_decode_str(name.split(['?', '#']).next().unwrap_or_default())
                .decode_utf8_lossy()
        } else {
            name.into()
        };
        let path = nfc(&path).replace('\u{a0}', " ");
        let typed: Vec<&str> = path
            .split(['/', '\\'])
            .map(str::trim)
            .filter(|segment| !matches!(*segment, "" | "." | ".."))
            .collect();
        let Some((last, folders)) = typed.split_last() else {
            return if name == "." { Match::One(self.all(), 1) } else { Match::None };
        };
        let mut logical: Vec<&str> =
            folders.iter().copied().filter(|folder| Role::named(folder).is_none()).collect();
        let as_folder: Vec<&str> =
            logical.iter().copied().chain(Role::named(last).is_none().then_some(*last)).collect();
        logical.push(names::stem(last));
        let ways = [
            (Way::File, &typed),
            (Way::Folder, &as_folder),
            (Way::Stem, &logical),
            (Way::Number, &logical),
            (Way::Series, &as_folder),
        ];
        // A folder that is here is meant, and no other that has a file of that name.
        let names_folder = as_folder.len() > 1
            && self
                .targets
                .contains_key(&(Way::Folder, as_folder[as_folder.len() - 2].to_lowercase()))
            && as_folder[as_folder.len() - 2].to_lowercase() != self.own_name;
        for length in (1 + usize::from(names_folder && !is_web_address(name))
            ..=typed.len().min(MAX_SEGMENTS))
            .rev()
        {
            for (way, segments) in ways.iter().filter(|(_, segments)| segments.len() >= length) {
                let end = segments[segments.len() - length..].join("/").to_lowercase();
                let whole = (length == segments.len())
                    .then(|| self.targets.get(&(*way, format!("/{end}"))))
                    .flatten();
                if let Some(targets) = whole.or_else(|| self.targets.get(&(*way, end))) {
                    return self.choose(targets, last, length);
                }
            }
        }
        Match::None
    }

    /// Of several, the one that has masters, or that has the name in the same letter case.
    fn choose(&self, targets: &[Target], last: &str, length: usize) -> Match {
        let mut targets: Vec<&Target> = targets.iter().take(100).collect();
        targets.dedup_by_key(|target| target.members.clone());
        let has_masters = |target: &&Target| {
            self.members[target.members.clone()].iter().any(SourceFile::is_master)
        };
        let has_case = |target: &&Target| {
            nfc(&self.members[target.named.unwrap_or(target.members.start)].relative)
                .contains(names::stem(last))
        };
        for test in [&has_masters as &dyn Fn(&&Target) -> bool, &has_case] {
            if targets.len() > 1 && targets.iter().any(test) {
                targets.retain(test);
            }
        }
        match targets[..] {
            [only] => Match::One(only.clone(), length),
            _ => Match::Many(targets.into_iter().cloned().collect()),
        }
    }

    /// A folder or a series grows by each file that follows on from its last.
    fn insert(&mut self, way: Way, path: &str, target: &Target) {
        let (path, members) = (format!("/{}", path.to_lowercase()), self.members);
        let folder = |member: usize, depth: Option<usize>| {
            members[member]
                .key
                .split('/')
                .take(depth.unwrap_or(members[member].key.matches('/').count()))
        };
        let ends = path
            .rmatch_indices('/')
            .take(MAX_SEGMENTS)
            .map(|(at, _)| &path[at + 1..])
            .chain([path.as_str()]);
        for end in ends.filter(|_| path.len() > 1) {
            let known =
                self.targets.entry((way, end.to_owned())).or_insert_with(|| Vec::with_capacity(1));
            let is_same = |last: &&mut Target| {
                last.members.end == target.members.start
                    && folder(last.members.start, last.folder_depth)
                        .eq(folder(target.members.start, target.folder_depth))
            };
            match known
                .last_mut()
                .filter(|last| matches!(way, Way::Folder | Way::Series) && is_same(last))
            {
                Some(last) => last.members.end = target.members.end,
                None => known.push(target.clone()),
            }
        }
    }
}

fn index_all(members: &[SourceFile]) -> Target {
    Target { members: 0..members.len(), named: None, folder_depth: Some(0) }
}

/// The key without a page's number or side at its end.
fn series(key: &str) -> Option<&str> {
    let (start, end) = key.rsplit_once(['_', '-', ' '])?;
    let rest =
        end.trim_start_matches(['p', 'P']).trim_start_matches(|next: char| next.is_ascii_digit());
    (!end.is_empty()
        && (rest.len() < 2 || ["front", "back", "recto", "verso"].contains(&&*end.to_lowercase())))
    .then_some(start)
}
