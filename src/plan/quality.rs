//! Finds what looks wrong among scans, from their names and headers: a gap in the numbering, a
//! duplicate, or an odd one out.

use std::collections::HashMap;
use std::fs::File;
use std::hash::Hash;
use std::io;
use std::path::Path;

use rayon::prelude::*;

use crate::cancel::Cancel;
use crate::finding::{Code, Finding};
use crate::object::{Checksum, Digests, ImageFacts, Resolution};
use crate::read_at::ReadAt;
use crate::source::names;

/// The size of each sample by which files of the same size are first compared.
const SAMPLE_BYTES: usize = 16 << 10;

/// A master that is an image.
pub struct Scan<'a> {
    /// Where it is.
    pub path: &'a Path,
    /// The facts of its first frame. A PDF has none.
    pub facts: Option<&'a ImageFacts>,
}

/// Returns warnings of gaps and odd ones out among scans, which must be in page order.
///
/// Each folder's scans are judged among themselves, since the parts of an object may differ.
pub fn irregularities(scans: &[Scan<'_>]) -> Vec<Finding> {
    let mut findings = Vec::new();

    for folder in scans.chunk_by(|a, b| a.path.parent() == b.path.parent()) {
        findings.extend(gaps(folder));
        findings.extend(outliers(folder));
    }

    findings
}

/// Finds the files that have the same bytes as an earlier one. Each file is given with its size.
///
/// Returns the index of each such file, with that of the first of its kind. Only files that agree
/// in size and in a few samples are read whole.
pub fn duplicates(files: &[(&Path, u64)], cancel: &Cancel) -> Vec<(usize, usize)> {
    let same_size = groups_of_equals(files.iter().map(|(_, size)| *size).zip(0..));
    let same_samples = split_groups(&same_size, files, checksum_of_samples);
    let same_bytes = split_groups(&same_samples, files, |path, _| checksum_of_all(path, cancel));

    let mut pairs = Vec::new();
    for group in same_bytes {
        let first = group[0];

        // One file that two objects use is no duplicate.
        pairs.extend(
            group[1..]
                .iter()
                .filter(|later| files[**later].0 != files[first].0)
                .map(|later| (*later, first)),
        );
    }

    pairs.sort_unstable();
    pairs
}

/// Returns the warning for a scan that has the same bytes as the `first`.
pub fn duplicate_warning(path: &Path, first: &Path) -> Finding {
    let message = format!("It is the same scan as {}, byte for byte.", first.display());

    Finding::warning(Code::PageDuplicate, path, message)
        .with_fix("If one was copied by mistake, remove it or put the right scan in its place.")
}

/// Groups indexes by their keys, and returns the groups of two or more.
pub fn groups_of_equals<K: Hash + Eq>(keyed: impl Iterator<Item = (K, usize)>) -> Vec<Vec<usize>> {
    let mut groups: HashMap<K, Vec<usize>> = HashMap::new();
    for (key, index) in keyed {
        groups.entry(key).or_default().push(index);
    }

    groups.into_values().filter(|group| group.len() > 1).collect()
}

/// Splits groups of files further by a checksum. A file that cannot be read drops out.
fn split_groups(
    groups: &[Vec<usize>],
    files: &[(&Path, u64)],
    checksum: impl Fn(&Path, u64) -> io::Result<Checksum> + Sync,
) -> Vec<Vec<usize>> {
    let keyed: Vec<_> = groups
        .concat()
        .into_par_iter()
        .filter_map(|index| {
            let (path, size) = files[index];
            Some(((size, checksum(path, size).ok()?), index))
        })
        .collect();

    groups_of_equals(keyed.into_iter())
}

/// Takes a checksum of the start of each quarter of a file.
fn checksum_of_samples(path: &Path, size: u64) -> io::Result<Checksum> {
    let file = File::open(path)?;
    let sample_count = if size > SAMPLE_BYTES as u64 { 4 } else { 1 };

    let mut samples = Vec::new();
    for quarter in 0..sample_count {
        samples.extend(file.up_to(size / 4 * quarter, SAMPLE_BYTES)?);
    }

    Ok(Checksum::of(&samples))
}

fn checksum_of_all(path: &Path, cancel: &Cancel) -> io::Result<Checksum> {
    let stop_if_cancelled = |_: &[u8]| cancel.check().map_err(io::Error::other);

    Ok(Digests::of_stream(File::open(path)?, &[], |error| error, stop_if_cancelled)?.sha256)
}

/// A scan whose name has a number.
struct NumberedScan<'a> {
    path: &'a Path,
    /// What stands before the number.
    prefix: &'a str,
    /// The last number in its name.
    number: u64,
}

impl<'a> NumberedScan<'a> {
    fn parse(path: &'a Path) -> Option<Self> {
        let name = names::stem(path.file_name()?.to_str()?);
        let through_number = name.trim_end_matches(|last: char| !last.is_ascii_digit());
        let prefix = through_number.trim_end_matches(|last: char| last.is_ascii_digit());

        Some(Self { path, prefix, number: through_number[prefix.len()..].parse().ok()? })
    }
}

/// Returns a warning for each jump in the numbering of one folder's scans.
fn gaps(scans: &[Scan<'_>]) -> Vec<Finding> {
    let numbered: Vec<_> = scans.iter().filter_map(|scan| NumberedScan::parse(scan.path)).collect();
    let mut neighbours: Vec<_> = numbered.iter().zip(numbered.iter().skip(1)).collect();
    neighbours.retain(|(before, after)| before.prefix == after.prefix);

    // Numbers that mostly jump are accession numbers or dates.
    let single_steps = neighbours
        .iter()
        .filter(|(before, after)| after.number.abs_diff(before.number) <= 1)
        .count();
    if single_steps * 2 < neighbours.len() {
        return Vec::new();
    }

    neighbours
        .into_iter()
        .filter(|(before, after)| after.number.saturating_sub(before.number) > 1)
        .map(|(before, after)| gap_warning(after.path, before.number, after.number))
        .collect()
}

fn gap_warning(path: &Path, before: u64, after: u64) -> Finding {
    let missing = if after - before == 2 {
        format!("number {}", before + 1)
    } else {
        format!("numbers {} to {}", before + 1, after - 1)
    };
    let message =
        format!("The numbering jumps from {before} to {after}: no scan has the {missing}.");

    Finding::warning(Code::PageGap, path, message).with_fix("Check whether a page was missed.")
}

/// A respect in which the scans of one folder are expected to agree.
#[derive(Clone, Copy)]
enum Property {
    Size,
    Resolution,
    Depth,
}

impl Property {
    const ALL: [Self; 3] = [Self::Size, Self::Resolution, Self::Depth];

    fn name(self) -> &'static str {
        match self {
            Self::Size => "size",
            Self::Resolution => "resolution",
            Self::Depth => "depth",
        }
    }

    /// Whether two scans are alike: within a fifth in size, within 2% in resolution, or equal in
    /// depth.
    fn agrees(self, a: &ImageFacts, b: &ImageFacts) -> bool {
        match self {
            Self::Size => sides(a).into_iter().zip(sides(b)).all(|(a, b)| is_near(a, b, 0.2)),
            Self::Resolution => is_near(dpi(a), dpi(b), 0.02),
            Self::Depth => a.bits == b.bits,
        }
    }

    fn describe(self, facts: &ImageFacts) -> String {
        match self {
            Self::Size => format!("{} x {} pixels", facts.size.width, facts.size.height),
            Self::Resolution if dpi(facts) > 0.0 => format!("{:.0} dpi", dpi(facts)),
            Self::Resolution => "none stated".to_owned(),
            Self::Depth => format!("{} bits a pixel", facts.bits.iter().sum::<u16>()),
        }
    }
}

/// Returns a warning for each scan that differs from the two nearest to it, where those two agree.
fn outliers(scans: &[Scan<'_>]) -> Vec<Finding> {
    let (paths, all_facts): (Vec<&Path>, Vec<&ImageFacts>) =
        scans.iter().filter_map(|scan| Some((scan.path, scan.facts?))).unzip();
    let mut findings = Vec::new();
    if paths.len() < 3 {
        return findings;
    }

    for (index, facts) in all_facts.iter().enumerate() {
        let nearest = match index {
            0 => [1, 2],
            last if last == paths.len() - 1 => [last - 2, last - 1],
            _ => [index - 1, index + 1],
        };
        let [first, second] = nearest.map(|neighbour| all_facts[neighbour]);

        for property in Property::ALL {
            if !property.agrees(first, second)
                || property.agrees(facts, first)
                || property.agrees(facts, second)
            {
                continue;
            }

            let message = format!(
                "Its {} is {}, where its neighbours' is {}.",
                property.name(),
                property.describe(facts),
                property.describe(first)
            );
            let fix =
                "Unless it is a cover, a plate or a foldout, check the scanner's settings for it.";
            findings.push(Finding::warning(Code::PageOdd, paths[index], message).with_fix(fix));
        }
    }

    findings
}

/// Returns the shorter side and then the longer, so that a page on its side is no odd one out.
fn sides(facts: &ImageFacts) -> [f64; 2] {
    [facts.size.width.min(facts.size.height), facts.size.width.max(facts.size.height)]
        .map(f64::from)
}

/// Returns the resolution across, or 0 if the file states none.
fn dpi(facts: &ImageFacts) -> f64 {
    facts.resolution.and_then(Resolution::dpi).map_or(0.0, |(across, _)| across)
}

/// Whether two values differ by no more than a `share` of the larger.
fn is_near(a: f64, b: f64, share: f64) -> bool {
    (a - b).abs() <= a.max(b) * share
}
