//! Decides what each file of an object is: a master, another version of one, a page's text or an
//! attachment.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::fs::File;

use rayon::prelude::*;

use super::file_use::FileUse;
use crate::finding::{Code, Finding};
use crate::media::page_text::Markup;
use crate::media::{self, Format, Master, MediaError};
use crate::object::FileGroup;
use crate::read_at::ReadAt;
use crate::source::files::{Purpose, SourceFile, by_key};
use crate::source::names::{Role, has_text_extension};
use crate::source::tree::Kind;
use crate::wording::count;

/// One for each member.
pub fn classify(members: &[SourceFile], findings: &mut Vec<Finding>) -> Vec<FileUse> {
    let probe = |member: &SourceFile| {
        if member.kind == Kind::Picture
            && matches!(member.purpose, Purpose::Content | Purpose::Preview)
        {
            Master::probe(&member.path)
        } else {
            Ok(None)
        }
    };
    let probes: Vec<_> = members.par_iter().map(probe).collect();
    let faults: Vec<_> = probes.iter().map(|probe| probe.as_ref().err().cloned()).collect();
    let unsorted = |(member, probe): (&SourceFile, Result<_, _>)| FileUse {
        group: FileGroup::Attachment,
        public: member.purpose == Purpose::Named,
        picture: probe.ok().flatten(),
        recording: None,
        master: None,
        copy: None,
        markup: markup(member),
        is_captions: false,
        language: None,
    };
    let mut uses: Vec<FileUse> = members.iter().zip(probes).map(unsorted).collect();

    let groups = by_key(members);
    let best = |versions: &Vec<usize>| {
        let pictures = versions
            .iter()
            .filter(|index| members[**index].purpose == Purpose::Content)
            .filter_map(|index| Some((*index, uses[*index].picture.as_ref()?)));
        let pixels =
            |picture: &Master| picture.images().first().map_or(0, |image| image.size.area());
        let rank = |(index, picture): &(usize, &Master)| {
            (
                members[*index].role,
                Reverse((
                    picture.format != Format::Pdf,
                    picture.pages(),
                    pixels(picture),
                    picture.is_lossless(),
                )),
            )
        };
        pictures.min_by_key(rank).map(|(index, _)| index)
    };
    let mut masters: Vec<usize> = groups.values().filter_map(best).collect();
    masters.sort_unstable();
    set_aside(&mut masters, members, &uses, findings);

    let by_name: HashMap<&str, usize> =
        masters.iter().map(|master| (members[*master].key.as_str(), *master)).collect();
    let in_any_case: HashMap<String, usize> =
        masters.iter().map(|master| (members[*master].key.to_lowercase(), *master)).collect();
    for (index, (member, what)) in members.iter().zip(&mut uses).enumerate() {
        what.master = by_name
            .get(member.key.as_str())
            .or_else(|| in_any_case.get(&member.key.to_lowercase()))
            .copied();
        if what.master == Some(index) {
            (what.group, what.public) = (FileGroup::Master, true);
        } else if what.master.is_some() && what.is_text(member) {
            // Text from a sheet is for searching, and no download.
            (what.group, what.public) = (FileGroup::Text, member.content.is_none());
        } else if what.picture.as_ref().is_some_and(|picture| picture.format == Format::Pdf) {
            what.public = true;
        } else if member.kind == Kind::Other
            && member.purpose == Purpose::Content
            && what.master.is_none()
            && media::is_picture_name(&member.path)
        {
            let finding = Finding::warning(
                Code::PictureAttached,
                &member.path,
                "Recto does not read this kind of picture, so it is kept as an attachment and is no page.",
            );
            findings.push(finding.with_fix("If it is a page, save it as a TIFF too."));
        } else if member.kind == Kind::Sheet && member.purpose == Purpose::Content {
            let finding = Finding::notice(
                Code::SheetAttached,
                &member.path,
                "The sheet describes no object, and is kept as an attachment.",
            );
            findings.push(finding.with_fix("One that describes has a Title column, and lies beside the files or folders that its rows name."));
        }
        if let Some(fault) = &faults[index] {
            let is_spare = member.purpose == Purpose::Preview
                || member.role >= Role::Thumbnail
                || what.master.is_some_and(|master| members[master].role < member.role);
            findings.push(fault_finding(fault, member, is_spare));
        } else if what.group == FileGroup::Attachment && is_empty_xml(member) {
            let finding =
                Finding::warning(Code::TextUnreadable, &member.path, "The file is empty.");
            findings.push(
                finding.with_fix(
                    "It is kept as an attachment. If it should have text, export it again.",
                ),
            );
        }
    }
    super::recordings::classify(members, &mut uses, findings);
    uses
}

/// What a failed export of OCR leaves. An empty `.txt` file is only a blank page.
fn is_empty_xml(member: &SourceFile) -> bool {
    member.path.extension().is_some_and(|own| own.eq_ignore_ascii_case("xml"))
        && member.path.metadata().is_ok_and(|file| file.len() == 0)
}

/// Damage to a spare version does not stop its object.
pub fn fault_finding(fault: &MediaError, member: &SourceFile, is_spare: bool) -> Finding {
    let finding = fault.finding(&member.path);
    if !is_spare {
        return finding;
    }
    Finding::warning(finding.code, &member.path, finding.message)
        .with_fix("It is kept as an attachment, and is not needed.")
}

/// Takes out of `masters` what only repeats the other pages under another name.
fn set_aside(
    masters: &mut Vec<usize>,
    members: &[SourceFile],
    uses: &[FileUse],
    findings: &mut Vec<Finding>,
) {
    let is_pdf = |index: usize| {
        uses[index].picture.as_ref().is_some_and(|picture| picture.format == Format::Pdf)
    };
    let pages = |index: usize| uses[index].picture.as_ref().map_or(0, Master::pages);
    let is_withheld = |index: usize| members[index].withheld.is_some();
    let scans = || masters.iter().copied().filter(|master| !is_pdf(*master));
    let all_scans: usize = scans().map(pages).sum();
    // A PDF may have been made with the withheld scans, or without them.
    let scans: usize = scans().filter(|master| !is_withheld(*master)).map(pages).sum();
    let best_role = masters
        .iter()
        .filter(|master| !is_withheld(**master))
        .map(|master| members[*master].role)
        .min()
        .unwrap_or_default()
        .max(Role::Neutral);
    let folder = |index: usize| members[index].path.parent();
    // A copy with no master among copies that have one is all there is of its page.
    let mut sizes: HashMap<_, (usize, usize)> = HashMap::new();
    (0..members.len())
        .filter(|index| uses[*index].picture.is_some())
        .for_each(|index| sizes.entry(folder(index)).or_default().0 += 1);
    for master in &*masters {
        sizes.entry(folder(*master)).or_default().1 += 1;
    }
    let mut unmatched = Vec::new();
    masters.retain(|&master| {
        let (role, path, (pictures, alone)) =
            (members[master].role, &members[master].path, sizes[&folder(master)]);
        if is_pdf(master)
            && !is_withheld(master)
            && role != Role::Master
            && scans > 0
            && (role > best_role || (scans > 1 && (scans..=all_scans + 2).contains(&pages(master))))
        {
            let finding = Finding::notice(
                Code::PdfDownload,
                path,
                "The PDF is taken for a copy of the scans: it is a download, and adds no pages.",
            );
            findings.push(
                finding.with_fix(
                    "To have its pages shown too, move it to a subfolder called masters.",
                ),
            );
            return false;
        }
        if role > best_role && (role >= Role::Thumbnail || pictures == alone) {
            unmatched.push(path);
            return false;
        }
        if role > best_role {
            findings.push(
                Finding::warning(
                    Code::MasterMissing,
                    path,
                    "No master has this copy's name, so the copy is the master of its page.",
                )
                .with_fix("Add the master, or correct the name."),
            );
        }
        true
    });
    findings.extend(unmatched.first().map(|first| {
        let message = format!("No master has this copy's name. It makes no page, and is kept as an attachment: {} in all.", count(unmatched.len(), "such file"));
        Finding::warning(Code::CopyUnmatched, *first, message).with_fix("Name each copy as its master is named, or move it among the masters.")
    }));
}

/// None for a file that is no page text.
pub fn markup(member: &SourceFile) -> Option<Markup> {
    let is_named = member.purpose == Purpose::Text && !media::captions::is_named(&member.path);
    let is_likely = member.purpose == Purpose::Content && has_text_extension(&member.relative);
    if member.content.is_some() || !(is_named || is_likely) {
        return is_named.then_some(Markup::Plain);
    }
    let head = File::open(&member.path).and_then(|file| file.up_to(0, 8192)).unwrap_or_default();
    Markup::of(&head, &member.path)
}
