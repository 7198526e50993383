//! What looks wrong among scans, from their names and headers: a gap, a double, an odd one out.

use std::collections::HashMap;
use std::fs::File;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use crate::finding::{Code, Finding};
use crate::object::{Checksum, Digests, ImageFacts};
use crate::read_at::ReadAt;
use crate::source::names;

/// A master, in page order.
pub struct Scan<'a> {
    pub path: PathBuf,
    /// Its first picture, unless it is a PDF.
    pub facts: Option<&'a ImageFacts>,
}

/// Each folder's scans are judged among themselves, since parts may differ.
pub fn irregularities(scans: &[Scan<'_>]) -> Vec<Finding> {
    scans
        .chunk_by(|a, b| a.path.parent() == b.path.parent())
        .flat_map(|run| gaps(run).into_iter().chain(outliers(run)))
        .collect()
}

/// For each file that has the bytes of an earlier one, its index and that one's. Only files that
/// agree in size and in a few samples are read whole.
pub fn duplicates(files: &[(&Path, u64)]) -> Vec<(usize, usize)> {
    let sample = |&(path, size): &(&Path, u64)| {
        let file = File::open(path).ok()?;
        let pieces: Vec<Vec<u8>> = (0..if size > 16 << 10 { 4 } else { 1 })
            .map(|quarter| file.up_to(size / 4 * quarter, 16 << 10).ok())
            .collect::<Option<_>>()?;
        Some(Checksum::of(&pieces.concat()))
    };
    let whole =
        |&(path, _): &(&Path, u64)| Some(Digests::read(File::open(path).ok()?, &[]).ok()?.sha256);
    let mut groups = alike((0..files.len()).map(|index| (files[index].1, index)));
    for key in [&sample as &(dyn Fn(&(&Path, u64)) -> Option<Checksum> + Sync), &whole] {
        let keyed: Vec<_> = groups
            .concat()
            .into_par_iter()
            .filter_map(|index| Some(((files[index].1, key(&files[index])?), index)))
            .collect();
        groups = alike(keyed.into_iter());
    }
    let pairs = groups.iter().flat_map(|group| group[1..].iter().map(|later| (*later, group[0])));
    let mut pairs: Vec<_> =
        pairs.filter(|(later, first)| files[*later].0 != files[*first].0).collect();
    pairs.sort_unstable();
    pairs
}

pub fn double(path: &Path, first: &Path) -> Finding {
    Finding::warning(
        Code::PageDuplicate,
        path,
        format!("It is the same scan as {}, byte for byte.", first.display()),
    )
    .with_fix("If one was copied by mistake, remove it or put the right scan in its place.")
}

/// The indexes that share a key with another.
pub fn alike<K: std::hash::Hash + Eq>(keyed: impl Iterator<Item = (K, usize)>) -> Vec<Vec<usize>> {
    let mut groups: HashMap<K, Vec<usize>> = HashMap::new();
    keyed.for_each(|(key, index)| groups.entry(key).or_default().push(index));
    groups.into_values().filter(|group| group.len() > 1).collect()
}

fn gaps(scans: &[Scan<'_>]) -> Vec<Finding> {
    let numbered: Vec<_> = scans
        .iter()
        .filter_map(|scan| {
            Some((scan, last_number(names::stem(scan.path.file_name()?.to_str()?))?))
        })
        .collect();
    let steps: Vec<_> = numbered
        .windows(2)
        .filter(|pair| pair[0].1.0 == pair[1].1.0)
        .map(|pair| (pair[1].0, pair[0].1.1, pair[1].1.1))
        .collect();
    // Numbers that mostly jump are accession numbers or dates.
    let is_run = steps.iter().filter(|(_, before, own)| own.abs_diff(*before) <= 1).count() * 2
        >= steps.len();
    let gap = |(scan, before, own): (&Scan<'_>, u64, u64)| {
        let missing = if own - before == 2 {
            format!("number {}", before + 1)
        } else {
            format!("numbers {} to {}", before + 1, own - 1)
        };
        Finding::warning(
            Code::PageGap,
            &scan.path,
            format!("The numbering jumps from {before} to {own}: no scan has the {missing}."),
        )
        .with_fix("Check whether a page was missed.")
    };
    steps
        .into_iter()
        .filter(|(_, before, own)| is_run && own.saturating_sub(*before) > 1)
        .map(gap)
        .collect()
}

/// What stands before the last number in a name, and that number.
fn last_number(name: &str) -> Option<(&str, u64)> {
    let through = name.trim_end_matches(|last: char| !last.is_ascii_digit());
    let before = through.trim_end_matches(|last: char| last.is_ascii_digit());
    Some((before, through[before.len()..].parse().ok()?))
}

/// A scan is odd where it differs from the two nearest it, and they agree.
fn outliers(scans: &[Scan<'_>]) -> Vec<Finding> {
    type Trait = (&'static str, fn(&ImageFacts, &ImageFacts) -> bool, fn(&ImageFacts) -> String);
    const TRAITS: [Trait; 3] = [
        (
            "size",
            |a, b| sides(a).iter().zip(sides(b)).all(|(a, b)| is_near(*a, b, 0.2)),
            |facts| format!("{} x {} pixels", facts.size.width, facts.size.height),
        ),
        (
            "resolution",
            |a, b| is_near(dpi(a), dpi(b), 0.02),
            |facts| {
                if dpi(facts) > 0.0 {
                    format!("{:.0} dpi", dpi(facts))
                } else {
                    "none stated".to_owned()
                }
            },
        ),
        (
            "depth",
            |a, b| a.bits == b.bits,
            |facts| format!("{} bits a pixel", facts.bits.iter().sum::<u16>()),
        ),
    ];
    let known: Vec<(&Path, &ImageFacts)> =
        scans.iter().filter_map(|scan| Some((scan.path.as_path(), scan.facts?))).collect();
    let mut findings = Vec::new();
    for (index, (path, own)) in known.iter().enumerate().filter(|_| known.len() > 2) {
        let start = index.saturating_sub(1).min(known.len() - 3);
        let others: Vec<&ImageFacts> = (start..start + 3)
            .filter(|other| *other != index)
            .map(|other| known[other].1)
            .collect();
        for (name, _, show) in TRAITS.iter().filter(|(_, agree, _)| {
            agree(others[0], others[1]) && !agree(own, others[0]) && !agree(own, others[1])
        }) {
            let message = format!(
                "Its {name} is {}, where its neighbours' is {}.",
                show(own),
                show(others[0])
            );
            findings.push(Finding::warning(Code::PageOdd, *path, message).with_fix(
                "Unless it is a cover, a plate or a foldout, check the scanner's settings for it.",
            ));
        }
    }
    findings
}

/// The shorter first, so that a page on its side is no odd one.
fn sides(facts: &ImageFacts) -> [f64; 2] {
    [facts.size.width.min(facts.size.height), facts.size.width.max(facts.size.height)]
        .map(f64::from)
}

fn dpi(facts: &ImageFacts) -> f64 {
    facts.resolution.and_then(crate::object::Resolution::dpi).map_or(0.0, |(across, _)| across)
}

fn is_near(a: f64, b: f64, share: f64) -> bool {
    (a - b).abs() <= a.max(b) * share
}
