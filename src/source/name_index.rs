//! Finds the files that a typed name means.
//!
//! A name may be given with or without its extension, in any letter case, and as any path or web
//! address that ends as the file's path does. So `box1/Letter.tif` is found by `letter`, by
//! `LETTER.TIF` and by `S:\scans\box1\Letter.tif`.

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::Range;

use percent_encoding::percent_decode_str;

use super::files::SourceFile;
use super::names::{self, Role};
use crate::describe::values::is_web_url;
use crate::object::nfc;

/// The most segments at the end of a path that are compared.
const MAX_SEGMENTS: usize = 8;

/// The most targets that are considered for a name.
const MAX_CANDIDATES: usize = 100;

/// Words that end the names of the two sides of a leaf, as in `ms12_verso.tif`.
const SIDE_WORDS: [&str; 4] = ["front", "back", "recto", "verso"];

/// What a name refers to: a file with its variants, a numbered series of files, or a folder.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Target {
    /// The files, as a range of the list that the [`NameIndex`] was built from.
    pub files: Range<usize>,
    /// The one file among them that the name picks out, as `1.tif` does and `1` does not.
    pub named: Option<usize>,
    /// If the target is a folder, its depth: 0 for the indexed folder, 1 for a subfolder of it.
    /// Role folders such as `TIFF` are not counted.
    pub folder_depth: Option<usize>,
}

/// The result of looking up a name.
#[derive(Debug, PartialEq, Eq)]
pub enum NameMatch {
    /// The name means one target. The number is how many segments at the end of its path agreed.
    One(Target, usize),
    /// The name could mean any of two or more targets.
    Many(Vec<Target>),
    /// Nothing has the name.
    None,
}

/// An index of the files below a folder, by all the names that may be typed for them.
pub struct NameIndex<'a> {
    /// The files in page order, so that those with one key are next to each other.
    files: &'a [SourceFile],
    /// The name of the indexed folder, in lower case.
    root_name: String,
    /// The targets by each ending of their paths, in lower case. A whole path is also there with a
    /// slash before it: `a/1.tif` is under `1.tif`, `a/1.tif` and `/a/1.tif`.
    targets: HashMap<(NameKind, String), Vec<Target>>,
}

impl Target {
    /// Returns the index of the file that the name picks out, or else of the target's first file.
    pub fn named_or_first(&self) -> usize {
        self.named.unwrap_or(self.files.start)
    }

    /// Whether the target is a folder.
    pub fn is_folder(&self) -> bool {
        self.folder_depth.is_some()
    }

    /// Returns the target's files, out of the list that the index was built from.
    pub fn files_in<'f>(&self, files: &'f [SourceFile]) -> &'f [SourceFile] {
        &files[self.files.clone()]
    }

    /// Whether any of the target's files is an image or a recording.
    pub fn has_master(&self, files: &[SourceFile]) -> bool {
        self.files_in(files).iter().any(SourceFile::is_master)
    }

    /// Whether the target is one file with its variants, and neither a folder nor a series.
    pub fn is_single_file(&self, files: &[SourceFile]) -> bool {
        let variants = self.files_in(files);

        !self.is_folder() && variants.iter().all(|variant| variant.key == variants[0].key)
    }
}

impl<'a> NameIndex<'a> {
    /// Indexes `files`, which are in page order. `root_name` is the name of the folder that holds
    /// them all.
    pub fn new(files: &'a [SourceFile], root_name: &str) -> Self {
        let mut index = Self {
            files,
            root_name: nfc(root_name).to_lowercase(),
            targets: HashMap::with_capacity(files.len() * 4),
        };

        let mut start = 0;
        for variants in files.chunk_by(|a, b| a.key == b.key) {
            let end = start + variants.len();
            index.insert_variants(start..end);
            start = end;
        }

        // The folder's name means all its files, unless a subfolder has the same name.
        let everything = index.all();
        let root_key = (NameKind::Folder, index.root_name.clone());
        index.targets.entry(root_key).or_insert_with(|| vec![everything]);

        index
    }

    /// Returns the target that is the whole indexed folder.
    pub fn all(&self) -> Target {
        Target { files: 0..self.files.len(), named: None, folder_depth: Some(0) }
    }

    /// Looks up a name, a path or a web address. A lone `.` means the whole folder.
    ///
    /// The longest ending of the path that matches anything wins. Among endings of one length, the
    /// most exact kind of name wins: a file's before a folder's, and that before a stem.
    pub fn find(&self, name: &str) -> NameMatch {
        let name = name.trim_matches(['"', ' ']);
        let path = normalized_path(name);
        let typed: Vec<&str> = path
            .split(['/', '\\'])
            .map(str::trim)
            .filter(|segment| !matches!(*segment, "" | "." | ".."))
            .collect();
        let Some((last, folders)) = typed.split_last() else {
            return if name == "." { NameMatch::One(self.all(), 1) } else { NameMatch::None };
        };

        // All but full file names are indexed by key, and a key has no role folders.
        let mut as_key: Vec<&str> = folders
            .iter()
            .copied()
            .filter(|folder| Role::from_folder_name(folder).is_none())
            .collect();
        let mut as_folder = as_key.clone();
        if Role::from_folder_name(last).is_none() {
            as_folder.push(last);
        }
        as_key.push(names::stem(last));

        let attempts = [
            (NameKind::File, &typed),
            (NameKind::Folder, &as_folder),
            (NameKind::Stem, &as_key),
            (NameKind::Number, &as_key),
            (NameKind::Series, &as_folder),
        ];

        // If the path names a subfolder that is here, a namesake in another folder is not meant.
        let must_match_folder = self.has_parent_folder_of(&as_folder) && !is_web_url(name);
        let shortest = if must_match_folder { 2 } else { 1 };
        let longest = typed.len().min(MAX_SEGMENTS);

        for length in (shortest..=longest).rev() {
            for (kind, segments) in attempts {
                if let Some(targets) = self.targets_ending_with(kind, segments, length) {
                    return self.choose(targets, last, length);
                }
            }
        }

        NameMatch::None
    }

    /// Whether the last but one of a path's segments is the name of an indexed subfolder.
    fn has_parent_folder_of(&self, segments: &[&str]) -> bool {
        let [.., parent, _] = segments else { return false };
        let parent = parent.to_lowercase();

        parent != self.root_name && self.targets.contains_key(&(NameKind::Folder, parent))
    }

    /// Returns the targets whose paths end with the last `length` of `segments`.
    ///
    /// If those are all the segments, a target with exactly that path is preferred to deeper ones.
    fn targets_ending_with(
        &self,
        kind: NameKind,
        segments: &[&str],
        length: usize,
    ) -> Option<&Vec<Target>> {
        let skipped = segments.len().checked_sub(length)?;
        let ending = segments[skipped..].join("/").to_lowercase();

        if skipped == 0
            && let Some(exact) = self.targets.get(&(kind, format!("/{ending}")))
        {
            return Some(exact);
        }
        self.targets.get(&(kind, ending))
    }

    /// Narrows down the targets that share a name: first to those that have masters, and then to
    /// those that are spelt in the same letter case as `typed_name`.
    fn choose(&self, targets: &[Target], typed_name: &str, agreeing_segments: usize) -> NameMatch {
        let mut candidates: Vec<&Target> = targets.iter().take(MAX_CANDIDATES).collect();
        candidates.dedup_by_key(|target| target.files.clone());

        prefer(&mut candidates, |target| target.has_master(self.files));
        prefer(&mut candidates, |target| {
            let path = nfc(&self.files[target.named_or_first()].relative);
            path.contains(names::stem(typed_name))
        });

        match candidates[..] {
            [only] => NameMatch::One(only.clone(), agreeing_segments),
            _ => NameMatch::Many(candidates.into_iter().cloned().collect()),
        }
    }

    /// Indexes a run of files that share one key, under every kind of name.
    fn insert_variants(&mut self, range: Range<usize>) {
        let files = self.files;
        let key = files[range.start].key.as_str();
        let variants = Target { files: range.clone(), named: None, folder_depth: None };

        for file in range.clone() {
            let target = Target { named: Some(file), ..variants.clone() };
            self.insert(NameKind::File, &nfc(&files[file].relative), &target);
        }
        self.insert(NameKind::Stem, key, &variants);

        if variants.has_master(files) {
            let name = key.rsplit('/').next().unwrap_or_default();
            if name.starts_with('0') {
                self.insert(NameKind::Number, name.trim_start_matches('0'), &variants);
            }
            if let Some(series) = series_name(key) {
                self.insert(NameKind::Series, series, &variants);
            }
        } else if let Some((stem, extension)) = key.rsplit_once('.')
            && !extension.contains('/')
        {
            // A key keeps an extension that Recto does not know, such as `.zip`.
            let target = Target { named: Some(range.start), ..variants.clone() };
            self.insert(NameKind::Stem, stem, &target);
        }

        for (depth, (slash, _)) in key.match_indices('/').enumerate() {
            let target = Target { folder_depth: Some(depth + 1), ..variants.clone() };
            self.insert(NameKind::Folder, &key[..slash], &target);
        }
    }

    /// Indexes a target under every ending of `path`. An empty path is ignored.
    ///
    /// A folder or a series is inserted once for each of its keys, and grows each time.
    fn insert(&mut self, kind: NameKind, path: &str, target: &Target) {
        if path.is_empty() {
            return;
        }

        let path = format!("/{}", path.to_lowercase());
        let endings =
            path.rmatch_indices('/').take(MAX_SEGMENTS).map(|(slash, _)| &path[slash + 1..]);
        let can_grow = matches!(kind, NameKind::Folder | NameKind::Series);

        for ending in endings.chain([path.as_str()]) {
            let known = self
                .targets
                .entry((kind, ending.to_owned()))
                .or_insert_with(|| Vec::with_capacity(1));

            match known.last_mut() {
                Some(last) if can_grow && continues(last, target, self.files) => {
                    last.files.end = target.files.end;
                }
                _ => known.push(target.clone()),
            }
        }
    }
}

/// The ways in which a target can be named, from the most exact to the least.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum NameKind {
    /// A file's name with its extension.
    File,
    /// A folder's name.
    Folder,
    /// A file's name without its extension.
    Stem,
    /// A stem whose leading zeros a spreadsheet has dropped: `7` for `007.tif`.
    Number,
    /// The start that numbered files share: `ms12` for `ms12_001.tif` and `ms12_002.tif`.
    Series,
}

/// Returns a typed name in Unicode NFC and with plain spaces. A web address is also decoded, and
/// loses its query and fragment.
fn normalized_path(name: &str) -> String {
    let path = if is_web_url(name) {
        let without_query = name.split(['?', '#']).next().unwrap_or_default();
        percent_decode_str(without_query).decode_utf8_lossy()
    } else {
        Cow::from(name)
    };

    nfc(&path).replace('\u{a0}', " ")
}

/// Keeps only the preferred candidates, unless none of them is preferred.
fn prefer(candidates: &mut Vec<&Target>, is_preferred: impl Fn(&Target) -> bool) {
    if candidates.len() > 1 && candidates.iter().any(|target| is_preferred(target)) {
        candidates.retain(|target| is_preferred(target));
    }
}

/// Whether the files of `next` come right after those of `previous`, in the same folder.
fn continues(previous: &Target, next: &Target, files: &[SourceFile]) -> bool {
    previous.files.end == next.files.start
        && folder_segments(previous, files).eq(folder_segments(next, files))
}

/// Returns the path of the folder that a target is or lies in, one segment at a time.
fn folder_segments<'f>(target: &Target, files: &'f [SourceFile]) -> impl Iterator<Item = &'f str> {
    let key = &files[target.files.start].key;
    let depth = target.folder_depth.unwrap_or(key.matches('/').count());

    key.split('/').take(depth)
}

/// Returns a key without the page number or side at its end, if it has one: `ms12` for `ms12_001`,
/// `ms12-p3r` or `ms12 verso`.
fn series_name(key: &str) -> Option<&str> {
    let (series, suffix) = key.rsplit_once(['_', '-', ' '])?;
    if suffix.is_empty() {
        return None;
    }

    let after_number = suffix
        .trim_start_matches(['p', 'P'])
        .trim_start_matches(|character: char| character.is_ascii_digit());
    let is_page_number = after_number.len() < 2;

    if is_page_number || SIDE_WORDS.contains(&suffix.to_lowercase().as_str()) {
        Some(series)
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::rows::test_folder;

    /// Looks `name` up in a folder called "Scans" that has empty files at `paths`.
    ///
    /// The result lists each target's paths, and has `|` between several targets. A `*` marks the
    /// file that the name picks out.
    fn find(paths: &[&str], name: &str) -> String {
        let root = test_folder::with_empty_files(paths);
        let folder = test_folder::list(root.path());
        let files = crate::source::files::in_page_order(&folder, &|_| true);

        let targets = match NameIndex::new(&files, "Scans").find(name) {
            NameMatch::One(target, _) => vec![target],
            NameMatch::Many(targets) => targets,
            NameMatch::None => return "nothing".to_owned(),
        };
        targets.iter().map(|target| list(target, &files)).collect::<Vec<_>>().join(" | ")
    }

    /// Lists a target's paths, with a `*` after the one that is picked out.
    fn list(target: &Target, files: &[SourceFile]) -> String {
        let paths = target.files.clone().map(|index| {
            let mark = if target.named == Some(index) { "*" } else { "" };
            format!("{}{mark}", files[index].relative)
        });

        paths.collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn a_full_name_picks_out_one_variant_and_a_stem_means_them_all() {
        let paths = ["jpg/letter.jpg", "tiff/letter.tif", "tiff/map.tif"];

        assert_eq!(find(&paths, "LETTER.TIF"), "jpg/letter.jpg tiff/letter.tif*");
        assert_eq!(find(&paths, "letter"), "jpg/letter.jpg tiff/letter.tif");
        assert_eq!(find(&paths, "letter.png"), "jpg/letter.jpg tiff/letter.tif");
        assert_eq!(find(&paths, "lett"), "nothing");
    }

    #[test]
    fn a_path_from_another_machine_is_matched_by_its_ending() {
        let paths = ["a/my scan.tif", "b/my scan.tif"];

        assert_eq!(find(&paths, r"S:\work\b\my scan.tif"), "b/my scan.tif*");
        assert_eq!(find(&paths, "https://example.org/a/my%20scan.tif?v=2"), "a/my scan.tif*");
    }

    #[test]
    fn a_name_that_two_folders_have_is_ambiguous_unless_it_is_a_whole_path() {
        assert_eq!(find(&["a/1.tif", "b/1.tif"], "1.tif"), "a/1.tif* | b/1.tif*");
        assert_eq!(find(&["1.tif", "a/1.tif"], "1.tif"), "1.tif*");
    }

    #[test]
    fn a_path_through_a_folder_that_is_here_finds_no_namesake_elsewhere() {
        let paths = ["a/1.tif", "b/2.tif"];

        assert_eq!(find(&paths, "b/1.tif"), "nothing");
        assert_eq!(find(&paths, "gone/1.tif"), "a/1.tif*");
    }

    #[test]
    fn a_folder_means_all_that_it_holds_and_outranks_a_stem() {
        let paths = ["book.pdf", "book/1.tif", "book/plates/2.tif", "other/3.tif"];

        assert_eq!(find(&paths, "book"), "book/1.tif book/plates/2.tif");
        assert_eq!(find(&paths, "plates/"), "book/plates/2.tif");
    }

    #[test]
    fn a_dot_and_the_name_of_the_indexed_folder_mean_everything() {
        let paths = ["1.tif", "a/2.tif"];

        assert_eq!(find(&paths, "."), "1.tif a/2.tif");
        assert_eq!(find(&paths, "scans"), "1.tif a/2.tif");
        assert_eq!(find(&paths, ""), "nothing");
    }

    #[test]
    fn a_number_finds_the_scan_whose_zeros_a_spreadsheet_has_dropped() {
        assert_eq!(find(&["007.tif", "070.tif"], "7"), "007.tif");
        assert_eq!(find(&["007.tif", "7.tif"], "7"), "7.tif");
    }

    #[test]
    fn the_start_of_numbered_names_means_the_whole_series() {
        let paths =
            ["ms1_001.tif", "ms1_002v.tif", "ms1_back.tif", "ms1_notes.tif", "ms12_001.tif"];

        assert_eq!(find(&paths, "ms1"), "ms1_001.tif ms1_002v.tif ms1_back.tif");
    }

    #[test]
    fn of_namesakes_a_master_wins_and_then_the_same_letter_case() {
        assert_eq!(find(&["a/map.txt", "b/map.tif"], "map"), "b/map.tif");
        assert_eq!(find(&["a/Map.tif", "b/map.tif"], "Map"), "a/Map.tif");
    }

    #[test]
    fn an_unknown_extension_may_be_left_out_too() {
        assert_eq!(find(&["model.zip"], "model"), "model.zip*");
    }
}
