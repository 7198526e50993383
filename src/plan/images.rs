//! Decides what each image of an object is: a master, a variant of one, or an attachment.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::path::Path;

use rayon::prelude::*;

use super::file_use::FileUse;
use crate::cancel::{Cancel, Cancelled};
use crate::finding::{Code, Finding};
use crate::media::{self, Format, Master, MediaError};
use crate::object::FileGroup;
use crate::source::files::{Purpose, SourceFile, by_key};
use crate::source::names::Role;
use crate::source::tree::FileKind;
use crate::wording::count;

/// Reads the images' headers, and returns the use of each file. Recordings are still attachments in
/// it.
pub fn classify(
    files: &[SourceFile],
    cancel: &Cancel,
    findings: &mut Vec<Finding>,
) -> Result<Vec<FileUse>, Cancelled> {
    let probes = files
        .par_iter()
        .map(|file| cancel.check().map(|()| probe(file)))
        .collect::<Result<Vec<_>, Cancelled>>()?;

    let mut uses = Vec::with_capacity(files.len());
    let mut faults = Vec::with_capacity(files.len());
    for (file, probe) in files.iter().zip(probes) {
        faults.push(probe.as_ref().err().cloned());
        uses.push(FileUse { image: probe.ok().flatten(), ..FileUse::attachment(file) });
    }

    let mut masters: Vec<usize> = by_key(files)
        .values()
        .filter_map(|variants| best_variant(variants, files, &uses))
        .collect();
    masters.sort_unstable();
    drop_mere_copies(&mut masters, files, &uses, findings);
    link_to_masters(&masters, files, &mut uses);

    for (index, (file, usage)) in files.iter().zip(&mut uses).enumerate() {
        match usage.master {
            Some(master) if master == index => usage.publish_in(FileGroup::Master),
            Some(master) if usage.is_text(file) => usage.make_text_of(master, file),
            _ if usage.is_pdf() => usage.public = true,
            _ => findings.extend(attachment_finding(file, usage)),
        }

        if let Some(fault) = &faults[index] {
            let has_better_variant =
                usage.master.is_some_and(|master| files[master].role < file.role);
            let is_spare = file.purpose == Purpose::Preview
                || file.role >= Role::Thumbnail
                || has_better_variant;
            findings.push(if is_spare {
                spare_file_warning(fault, file)
            } else {
                fault.finding(&file.path)
            });
        } else if usage.group == FileGroup::Attachment && is_empty_xml(&file.path) {
            let warning = Finding::warning(Code::TextUnreadable, &file.path, "The file is empty.");
            findings.push(
                warning.with_fix(
                    "It is kept as an attachment. If it should have text, export it again.",
                ),
            );
        }
    }

    Ok(uses)
}

/// Returns the warning for a damaged file that its object can do without.
pub fn spare_file_warning(fault: &MediaError, file: &SourceFile) -> Finding {
    let error = fault.finding(&file.path);

    Finding::warning(error.code, &file.path, error.message)
        .with_fix("It is kept as an attachment, and is not needed.")
}

/// Reads the headers of a file that may become a page or the preview.
fn probe(file: &SourceFile) -> Result<Option<Master>, MediaError> {
    let is_wanted =
        file.kind == FileKind::Image && matches!(file.purpose, Purpose::Content | Purpose::Preview);

    if is_wanted { Master::probe(&file.path) } else { Ok(None) }
}

/// Picks the master among the variants of one page.
///
/// The role that a file's folder or name gives it decides. After that, a scan beats a PDF, and then
/// come more frames, more pixels, and lossless compression.
fn best_variant(variants: &[usize], files: &[SourceFile], uses: &[FileUse]) -> Option<usize> {
    let images = variants
        .iter()
        .filter(|index| files[**index].purpose == Purpose::Content)
        .filter_map(|index| Some((*index, uses[*index].image.as_ref()?)));

    let (best, _) = images.min_by_key(|(index, image)| {
        let pixels = image.images().first().map_or(0, |facts| facts.size.area());
        let quality =
            (image.format != Format::Pdf, image.page_count(), pixels, image.is_lossless());

        (files[*index].role, Reverse(quality))
    })?;

    Some(best)
}

/// Tells each file which master has its name: in the same case if one has, and else in any case.
fn link_to_masters(masters: &[usize], files: &[SourceFile], uses: &mut [FileUse]) {
    let by_name: HashMap<&str, usize> =
        masters.iter().map(|master| (files[*master].key.as_str(), *master)).collect();
    let by_lower_case: HashMap<String, usize> =
        masters.iter().map(|master| (files[*master].key.to_lowercase(), *master)).collect();

    for (file, usage) in files.iter().zip(uses) {
        let exact = by_name.get(file.key.as_str());
        usage.master = exact.or_else(|| by_lower_case.get(&file.key.to_lowercase())).copied();
    }
}

/// Returns a finding for an attachment that staff may have expected to be a page or a description.
fn attachment_finding(file: &SourceFile, usage: &FileUse) -> Option<Finding> {
    if file.purpose != Purpose::Content {
        return None;
    }

    if file.kind == FileKind::Other && usage.master.is_none() && media::is_image_name(&file.path) {
        let message = "Recto does not read this kind of picture, so it is kept as an attachment and is no page.";
        let fix = "If it is a page, save it as a TIFF too.";
        return Some(Finding::warning(Code::PictureAttached, &file.path, message).with_fix(fix));
    }

    if file.kind == FileKind::Sheet {
        let message = "The sheet describes no object, and is kept as an attachment.";
        let fix = "One that describes has a Title column, and lies beside the files or folders that \
             its rows name.";
        return Some(Finding::notice(Code::SheetAttached, &file.path, message).with_fix(fix));
    }

    None
}

/// Whether a file is what a failed export of OCR leaves. An empty `.txt` file is only a blank page.
fn is_empty_xml(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("xml"))
        && path.metadata().is_ok_and(|metadata| metadata.len() == 0)
}

/// Takes out of `masters` the files that only repeat the other pages under another name.
fn drop_mere_copies(
    masters: &mut Vec<usize>,
    files: &[SourceFile],
    uses: &[FileUse],
    findings: &mut Vec<Finding>,
) {
    let counts = MasterCounts::new(masters, files, uses);
    let mut unmatched = Vec::new();

    masters.retain(|&master| {
        let file = &files[master];

        if counts.is_pdf_of_the_scans(file, &uses[master]) {
            let message =
                "The PDF is taken for a copy of the scans: it is a download, and adds no pages.";
            let fix = "To have its pages shown too, move it to a subfolder called masters.";
            findings.push(Finding::notice(Code::PdfDownload, &file.path, message).with_fix(fix));
            return false;
        }
        if file.role <= counts.best_role {
            return true;
        }
        if file.role >= Role::Thumbnail || !counts.has_matched_neighbour(file) {
            unmatched.push(&file.path);
            return false;
        }

        // A copy with no master, among copies that have one, is all there is of its page.
        let message = "No master has this copy's name, so the copy is the master of its page.";
        let fix = "Add the master, or correct the name.";
        findings.push(Finding::warning(Code::MasterMissing, &file.path, message).with_fix(fix));
        true
    });

    if let Some(first) = unmatched.first() {
        let message = format!(
            "No master has this copy's name. It makes no page, and is kept as an attachment: {} in all.",
            count(unmatched.len(), "such file")
        );
        let fix = "Name each copy as its master is named, or move it among the masters.";
        findings.push(Finding::warning(Code::CopyUnmatched, *first, message).with_fix(fix));
    }
}

/// What is known of an object's would-be masters as a whole, by which a mere copy is told from a
/// page.
struct MasterCounts<'a> {
    /// The pages that are scans and not from a PDF, including the withheld ones.
    all_scans: usize,
    /// The scans that are not withheld.
    shown_scans: usize,
    /// The best role that a shown master has. A file with a worse role is a copy.
    best_role: Role,
    /// The folders in which some image is no master.
    folders_with_variants: HashSet<Option<&'a Path>>,
}

impl<'a> MasterCounts<'a> {
    fn new(masters: &[usize], files: &'a [SourceFile], uses: &[FileUse]) -> Self {
        let is_shown = |master: &&usize| files[**master].withheld.is_none();
        let scans = masters.iter().filter(|master| !uses[**master].is_pdf());
        let best_role = masters.iter().filter(is_shown).map(|master| files[*master].role).min();

        let mut folders_with_variants = HashSet::new();
        for (index, file) in files.iter().enumerate() {
            if uses[index].image.is_some() && masters.binary_search(&index).is_err() {
                folders_with_variants.insert(file.path.parent());
            }
        }

        Self {
            all_scans: scans.clone().map(|master| uses[*master].frame_count()).sum(),
            shown_scans: scans.filter(is_shown).map(|master| uses[*master].frame_count()).sum(),
            best_role: best_role.unwrap_or_default().max(Role::Neutral),
            folders_with_variants,
        }
    }

    /// Whether a file is a PDF that was made of the object's scans.
    fn is_pdf_of_the_scans(&self, file: &SourceFile, usage: &FileUse) -> bool {
        if !usage.is_pdf()
            || file.withheld.is_some()
            || file.role == Role::Master
            || self.shown_scans == 0
        {
            return false;
        }

        // It may have been made with the withheld scans or without them, and may have two covers.
        let likely_lengths = self.shown_scans..=self.all_scans + 2;
        file.role > self.best_role
            || (self.shown_scans > 1 && likely_lengths.contains(&usage.frame_count()))
    }

    /// Whether another image in the file's folder is a variant of some master.
    fn has_matched_neighbour(&self, file: &SourceFile) -> bool {
        self.folders_with_variants.contains(&file.path.parent())
    }
}
