//! Puts an object's files in the order of its METS, with the versions of each page together.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::locate::Located;
use crate::finding::{Code, Finding};
use crate::mets::foreign::{Foreign, Leaf, LeafKind, Rank};
use crate::source::draft::RawDraft;
use crate::source::files::{Purpose, SourceFile};
use crate::source::names::Role;
use crate::source::struct_map::{PhysicalDiv, StructMap};
use crate::source::tree::Kind;
use crate::wording::count;

/// The members of each page or recording, in order.
#[derive(Default)]
struct PageGroups {
    all: Vec<Vec<usize>>,
    of_member: HashMap<usize, usize>,
}

/// None where the document places no master, and the folder's own order stands.
pub fn members(
    foreign: &Foreign<'_>,
    located: &Located,
    path: &Path,
    draft: &mut RawDraft,
) -> Option<StructMap> {
    let mut of_leaves: Vec<Vec<usize>> = foreign
        .leaves
        .iter()
        .map(|leaf| {
            leaf.files.iter().filter_map(|file| Some(located.files[*file]?.member)).collect()
        })
        .collect();
    let is_content = |leaf: &Leaf| matches!(leaf.kind, LeafKind::Page | LeafKind::Other);
    let has_master =
        |members: &[usize]| members.iter().any(|member| draft.content.files[*member].is_master());
    if !foreign
        .leaves
        .iter()
        .zip(&of_leaves)
        .any(|(leaf, members)| is_content(leaf) && has_master(members))
    {
        of_leaves = by_order(foreign, path, draft)?;
    }
    let mut sheaves = PageGroups::default();
    for (_, members) in foreign.leaves.iter().zip(&of_leaves).filter(|(leaf, _)| is_content(leaf)) {
        sheaves.add(members, &draft.content.files);
    }
    sheaves.add_namesakes(&draft.content.files);
    report(foreign, located, &of_leaves, path, draft);

    // A page that shares its file with earlier ones is a later picture in it.
    let mut counts: HashMap<usize, usize> = HashMap::new();
    let spot = |(leaf, members): (&Leaf, &Vec<usize>)| {
        let sheaf = *members
            .iter()
            .find_map(|member| sheaves.of_member.get(member))
            .filter(|_| is_content(leaf))?;
        let frame = (leaf.kind == LeafKind::Page)
            .then(|| *counts.entry(sheaf).and_modify(|before| *before += 1).or_default());
        Some((sheaf, frame, leaf.label.clone(), leaf.time))
    };
    let spots: Vec<_> = foreign.leaves.iter().zip(&of_leaves).map(spot).collect();
    let keys = sheaves.assign(foreign, located, &mut draft.content.files);
    set_aside(foreign, located, &sheaves, path, draft);

    let preview = draft.content.preview.map(|member| draft.content.files[member].path.clone());
    let mut ranked: Vec<_> = draft.content.files.drain(..).enumerate().collect();
    ranked.sort_by_cached_key(|(index, member)| {
        (sheaves.of_member.get(index).copied().unwrap_or(usize::MAX), member.key.clone())
    });
    draft.content.files = ranked.into_iter().map(|(_, member)| member).collect();
    draft.content.preview =
        preview.and_then(|path| draft.content.files.iter().position(|member| member.path == path));
    let spot = |(sheaf, frame, label, time): (usize, Option<usize>, _, _)| PhysicalDiv {
        key: keys[sheaf].clone(),
        frame: frame.filter(|_| counts[&sheaf] > 0),
        label,
        time,
    };
    Some(StructMap {
        document: path.to_owned(),
        spots: spots.into_iter().map(|own| own.map(spot)).collect(),
        parts: Vec::new(),
    })
}

impl PageGroups {
    /// Leaves that share a master are stretches or pictures of it.
    fn add(&mut self, own: &[usize], members: &[SourceFile]) {
        let masters: Vec<&usize> =
            own.iter().filter(|member| members[**member].is_master()).collect();
        let is_placed = |member: &&usize| self.of_member.contains_key(*member);
        // One PDF of the whole, or one icon, may be named by every page.
        let known = masters.iter().copied().find(is_placed).filter(|_| {
            masters.iter().all(is_placed)
                || members[*masters[0]].kind == Kind::Recording
                || masters.iter().any(|own| is_placed(own) && members[**own].role == Role::Master)
        });
        let sheaf = match known {
            _ if masters.is_empty() => return,
            Some(member) => self.of_member[member],
            None => {
                self.all.push(Vec::new());
                self.all.len() - 1
            }
        };
        for member in own {
            self.put(*member, sheaf);
        }
    }

    fn put(&mut self, member: usize, sheaf: usize) {
        if let std::collections::hash_map::Entry::Vacant(place) = self.of_member.entry(member) {
            self.all[*place.insert(sheaf)].push(member);
        }
    }

    /// A document for the web lists a page's JPEG, and not the TIFF or the ALTO of the same name.
    fn add_namesakes(&mut self, members: &[SourceFile]) {
        let name = |member: usize| members[member].key.rsplit('/').next().unwrap_or_default();
        let (mut by_key, mut by_name) = (HashMap::new(), HashMap::new());
        for (sheaf, member) in self
            .all
            .iter()
            .enumerate()
            .flat_map(|(sheaf, own)| own.iter().map(move |member| (sheaf, *member)))
        {
            by_key.entry(&members[member].key).or_insert(sheaf);
            by_name
                .entry(name(member))
                .and_modify(|known: &mut Option<usize>| {
                    *known = known.filter(|known| *known == sheaf);
                })
                .or_insert(Some(sheaf));
        }
        for member in (0..members.len()).filter(|member| members[*member].kind != Kind::Mets) {
            let sheaf =
                by_key.get(&members[member].key).copied().or_else(|| *by_name.get(name(member))?);
            if let Some(sheaf) = sheaf {
                self.put(member, sheaf);
            }
        }
    }

    /// Gives the members of each sheaf one key, which it returns, and the best of them the master's role.
    fn assign(
        &self,
        foreign: &Foreign<'_>,
        located: &Located,
        members: &mut [SourceFile],
    ) -> Vec<String> {
        let mut stated: HashMap<usize, Role> = HashMap::new();
        for (hit, file) in located.files.iter().zip(&foreign.files) {
            if let Some((hit, rank)) = hit.filter(|hit| hit.agreement.is_some()).zip(file.rank) {
                let role = match rank {
                    Rank::Master => Role::Master,
                    Rank::Copy | Rank::Download => Role::Derivative,
                    Rank::Thumbnail => Role::Thumbnail,
                };
                stated
                    .entry(hit.member)
                    .and_modify(|known| *known = role.min(*known))
                    .or_insert(role);
            }
        }
        // A remote thumbnail can have the name of the master that is here.
        let role = |member: usize, own: Role| {
            stated.get(&member).copied().filter(|_| own != Role::Master).unwrap_or(own)
        };
        let mut taken = HashSet::new();
        let assign = |sheaf: &Vec<usize>| {
            let masters = sheaf.iter().filter(|member| members[**member].is_master());
            let (best, first) = masters
                .map(|member| (role(*member, members[*member].role), *member))
                .min_by_key(|(role, _)| *role)
                .unwrap_or_default();
            let mut key = members[first].key.clone();
            while !taken.insert(key.to_lowercase()) {
                key.push_str("-2");
            }
            for &member in sheaf {
                let own = &mut members[member];
                own.key.clone_from(&key);
                if own.is_master() {
                    own.role = if role(member, own.role) == best {
                        Role::Master
                    } else {
                        Role::Derivative
                    };
                }
            }
            key
        };
        self.all.iter().map(assign).collect()
    }
}

/// Where no href leads to a master, a folder with one for each page is taken in its own order.
fn by_order(foreign: &Foreign<'_>, path: &Path, draft: &mut RawDraft) -> Option<Vec<Vec<usize>>> {
    let mut masters: Vec<usize> = (0..draft.content.files.len())
        .filter(|member| {
            draft.content.files[*member].is_master()
                && draft.content.files[*member].role < Role::Thumbnail
        })
        .collect();
    masters.dedup_by_key(|member| &draft.content.files[*member].key);
    let pages = foreign.leaves.iter().filter(|leaf| leaf.kind == LeafKind::Page).count();
    let kind = if pages > 0 { LeafKind::Page } else { LeafKind::Other };
    let fits = masters.len() == foreign.leaves.iter().filter(|leaf| leaf.kind == kind).count()
        && !masters.is_empty();
    let how = if fits {
        "There is one master for each page, so they are matched by their order"
    } else {
        "Its order, labels and parts are not used"
    };
    if !foreign.leaves.is_empty() {
        let finding = Finding::warning(
            Code::MetsUnmatched,
            path,
            format!("No master in the folder has a name that the document gives to a page. {how}."),
        );
        draft.findings.push(
            finding.with_fix("Put its files in the folder, named as the ends of their hrefs are."),
        );
    }
    let mut masters = masters.into_iter();
    fits.then(|| {
        foreign
            .leaves
            .iter()
            .map(|leaf| masters.by_ref().take((leaf.kind == kind).into()).collect())
            .collect()
    })
}

/// What the document lists and the folder lacks.
fn report(
    foreign: &Foreign<'_>,
    located: &Located,
    of_leaves: &[Vec<usize>],
    path: &Path,
    draft: &mut RawDraft,
) {
    let name = |file: &usize| {
        foreign.files[*file].hrefs.first().copied().unwrap_or(foreign.files[*file].id)
    };
    let is_lost = |(leaf, members): &(&Leaf, &Vec<usize>)| match leaf.kind {
        LeafKind::Page => members.iter().all(|member| !draft.content.files[*member].is_master()),
        kind => kind == LeafKind::Other && members.is_empty(),
    };
    let lost: Vec<&Leaf> =
        foreign.leaves.iter().zip(of_leaves).filter(is_lost).map(|(leaf, _)| leaf).collect();
    let said: HashSet<&usize> = lost.iter().flat_map(|leaf| &leaf.files).collect();
    let absent: Vec<usize> = (0..foreign.files.len())
        .filter(|file| located.files[*file].is_none() && !said.contains(file))
        .collect();
    if let Some(first) = lost.first() {
        let message = format!(
            "No one file in the folder is \"{}\", so its page or recording is left out: {} in all.",
            first.files.first().map_or("named", name),
            lost.len()
        );
        draft.findings.push(Finding::warning(Code::FileMissing, path, message).with_fix(
            "Nothing is fetched. Put the file in the folder, named as the end of its href is.",
        ));
    }
    draft.findings.extend(absent.first().map(|first| {
        Finding::notice(
            Code::MetsUnused,
            path,
            format!(
                "The document lists {} that the folder does not have, such as \"{}\".",
                count(absent.len(), "other file"),
                name(first)
            ),
        )
    }));
}

/// Decides about the members that are no page or recording.
fn set_aside(
    foreign: &Foreign<'_>,
    located: &Located,
    sheaves: &PageGroups,
    path: &Path,
    draft: &mut RawDraft,
) {
    let texts: HashSet<&usize> = foreign
        .leaves
        .iter()
        .filter(|leaf| leaf.kind == LeafKind::Text)
        .flat_map(|leaf| &leaf.files)
        .collect();
    let listed = located.files.iter().enumerate().filter_map(|(file, hit)| {
        Some((hit.as_ref()?.member, (foreign.files[file].rank, texts.contains(&file))))
    });
    let (listed, mut strays): (HashMap<_, _>, Vec<String>) = (listed.collect(), Vec::new());
    let has_pages =
        sheaves.of_member.keys().any(|member| draft.content.files[*member].kind == Kind::Picture);
    for (index, member) in draft.content.files.iter_mut().enumerate().filter(|(index, own)| {
        !sheaves.of_member.contains_key(index) && own.purpose == Purpose::Content
    }) {
        match listed.get(&index) {
            _ if member.is_pdf() && has_pages => member.role = Role::Derivative,
            Some((Some(Rank::Thumbnail), _))
                if member.kind == Kind::Picture && draft.content.preview.is_none() =>
            {
                (member.purpose, draft.content.preview) = (Purpose::Preview, Some(index));
            }
            Some((Some(Rank::Download), _) | (_, true))
                if !crate::media::captions::is_named(&member.path) =>
            {
                member.purpose = Purpose::Named;
            }
            _ if member.is_master() => {
                member.purpose = Purpose::Attachment;
                strays.push(member.relative.clone());
            }
            _ => {}
        }
    }
    draft.findings.extend(strays.first().map(|first| {
        let message = format!("The document has no page or recording for {first}, so it is kept as an attachment: {} in all.", count(strays.len(), "such file"));
        Finding::warning(Code::MetsUnused, path, message).with_fix("If it belongs, add it to the document, or remove the document to have the folder's own order.")
    }));
}
