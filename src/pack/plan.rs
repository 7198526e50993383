//! What will be made of a draft, as far as the masters' headers tell.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::time::SystemTime;

use rayon::prelude::*;

use super::draft::{Draft, DraftPart, Member};
use super::versions::{self, Use};
use crate::describe::mods;
use crate::finding::Finding;
use crate::media::{self, Master};
use crate::object::{
    Collection, Element, FileGroup, ObjectId, PackagePath, PageName, Part, ascii_slug,
};

#[derive(Debug)]
pub struct Plan {
    /// None where the source's name makes no id; a finding says why.
    pub id: Option<ObjectId>,
    pub source: PathBuf,
    pub collections: Vec<Collection>,
    pub record: Element,
    pub staff_record: Option<Element>,
    pub files: Vec<Source>,
    pub pages: Vec<PlannedPage>,
    pub parts: Vec<Part>,
    pub findings: Vec<Finding>,
}

/// A file to be copied into the package.
#[derive(Debug)]
pub struct Source {
    pub path: PathBuf,
    pub target: PackagePath,
    pub mime: String,
    pub size: u64,
    pub modified: Option<SystemTime>,
    pub what: Use,
}

#[derive(Debug)]
pub struct PlannedPage {
    /// Before any name that the package already has is taken into account.
    pub name: PageName,
    /// An index into [`Plan::files`].
    pub file: usize,
    pub frame: usize,
}

/// A plan for each draft, in order.
pub fn plan(drafts: Vec<Draft>) -> Vec<Plan> {
    let mut plans: Vec<Plan> = drafts.into_par_iter().map(Plan::new).collect();
    refuse_shared_ids(&mut plans);
    for plan in &mut plans {
        for finding in &mut plan.findings {
            finding.object = plan.id.as_ref().map(ToString::to_string);
        }
    }
    plans
}

impl Plan {
    /// The id, if nothing stands in the way of packing.
    pub fn sound_id(&self) -> Option<&ObjectId> {
        self.id.as_ref().filter(|_| !self.findings.iter().any(Finding::is_error))
    }

    fn new(draft: Draft) -> Self {
        let Draft {
            name,
            source,
            collections,
            mut record,
            staff_record,
            members,
            parts,
            mut findings,
        } = draft;
        let id = ObjectId::clean(&name).map_err(|cause| {
            findings.push(
                Finding::error(
                    "id-invalid",
                    &source,
                    format!("\"{name}\" cannot be an id: it {cause}."),
                )
                .fix("Rename it, or give it an identifier in its description."),
            );
        });
        let uses = versions::sort(&members, &mut findings);
        let pages = pages(&members, &uses);
        let mut first_pages = HashMap::new();
        pages
            .iter()
            .enumerate()
            .rev()
            .for_each(|(index, page)| _ = first_pages.insert(page.file, index));
        let pages_of = |member: usize| match (first_pages.get(&member), &uses[member].picture) {
            (Some(first), Some(picture)) => *first..first + picture.pages(),
            _ => 0..0,
        };
        let mut ids = record
            .descendants()
            .chain(parts.iter().flat_map(DraftPart::elements))
            .filter_map(|element| element.get("ID"))
            .map(str::to_owned)
            .collect();
        let parts = graft(&mut record, parts, "part", &pages_of, &mut ids);
        identify(&mut record, &mut ids);
        let files: Vec<Source> = members
            .iter()
            .zip(uses)
            .filter_map(|(member, what)| {
                Source::new(member, what).map_err(|finding| findings.push(finding)).ok()
            })
            .collect();
        findings.extend(
            files.iter().filter_map(|file| file.what.picture.as_ref()).flat_map(Master::findings),
        );
        if pages.is_empty()
            && !findings.iter().any(Finding::is_error)
            && files.iter().all(|file| !file.what.public)
        {
            findings.push(
                Finding::warning(
                    "no-masters",
                    &source,
                    "The object has no picture, so only its description is shown.",
                )
                .fix("Add its scans, if it has any."),
            );
        }
        Self {
            id: id.ok(),
            source,
            collections,
            record,
            staff_record,
            files,
            pages,
            parts,
            findings,
        }
    }
}

impl Source {
    fn new(member: &Member, what: Use) -> Result<Self, Finding> {
        let path = &member.path;
        let metadata = path.metadata().map_err(|error| Finding::unreadable(path, &error))?;
        let target = PackagePath::in_group(what.group, &member.relative)
            .ok_or_else(|| Finding::unreadable(path, &"its name cannot be used in a package"))?;
        let mime = what
            .picture
            .as_ref()
            .map_or_else(|| media::mime_by_name(path), |picture| picture.mime().to_owned());
        Ok(Self {
            path: path.clone(),
            target,
            mime,
            size: metadata.len(),
            modified: metadata.modified().ok(),
            what,
        })
    }
}

fn pages(members: &[Member], uses: &[Use]) -> Vec<PlannedPage> {
    let mut pages = Vec::new();
    for (file, (member, what)) in members
        .iter()
        .zip(uses)
        .enumerate()
        .filter(|(_, (_, what))| what.group == FileGroup::Master)
    {
        let (name, frames) =
            (PageName::clean(&member.key), what.picture.as_ref().map_or(0, Master::pages));
        pages.extend((0..frames).map(|frame| PlannedPage {
            name: if frames > 1 { name.with_frame(frame) } else { name.clone() },
            file,
            frame,
        }));
    }
    pages
}

/// Makes each draft a constituent of `record`, or finds the one that the record has for it.
fn graft(
    record: &mut Element,
    drafts: Vec<DraftPart>,
    stem: &str,
    pages_of: &dyn Fn(usize) -> std::ops::Range<usize>,
    ids: &mut HashSet<String>,
) -> Vec<Part> {
    let mut supplied: HashMap<String, Vec<usize>> = HashMap::new();
    let mut constituents = record.take_children(mods::is_constituent);
    for (index, constituent) in constituents.iter().enumerate().rev() {
        let pieces = mods::main_title(constituent)
            .into_iter()
            .flat_map(Element::elements)
            .chain(constituent.children("identifier"));
        pieces
            .map(Element::text)
            .chain([mods::title(constituent)])
            .for_each(|name| supplied.entry(name.to_lowercase()).or_default().push(index));
    }
    let (mut parts, mut claimed) = (Vec::new(), HashSet::new());
    for draft in drafts {
        let mut claim = |name: &String| {
            let candidates = supplied.get_mut(&name.to_lowercase())?;
            std::iter::from_fn(|| candidates.pop()).find(|index| claimed.insert(*index))
        };
        let index =
            claim(&draft.name).or_else(|| claim(&draft.title)).unwrap_or(constituents.len());
        if index == constituents.len() {
            constituents.push(mods::element("relatedItem").with("type", "constituent"));
        }
        let constituent = &mut constituents[index];
        constituent.nodes.extend(draft.record.into_iter().flat_map(|own| own.nodes));
        if mods::main_title(constituent).is_none() {
            constituent.push(mods::title_info(&draft.title));
        }
        let stem = format!("{stem}-{}", ascii_slug(&draft.name));
        let id = constituent.get("ID").map_or_else(|| unused(&stem, ids), str::to_owned);
        constituent.set("ID", &id);
        let inner = graft(constituent, draft.parts, &stem, pages_of, ids);
        let mut pages: Vec<usize> = draft
            .members
            .into_iter()
            .flat_map(pages_of)
            .chain(inner.iter().flat_map(|part| part.pages.iter().copied()))
            .collect();
        pages.sort_unstable();
        parts.push(Part { id, pages, parts: inner });
    }
    record.nodes.extend(constituents.into_iter().map(crate::object::Node::Element));
    parts
}

/// Gives every constituent an ID, and changes one that two supplied records both use.
fn identify(record: &mut Element, ids: &mut HashSet<String>) {
    let (mut seen, mut count) = (HashSet::new(), 0);
    record.visit_mut(&mut |element| match element.get("ID") {
        Some(id)
            if element.name.namespace == crate::xml::ns::MODS && !seen.insert(id.to_owned()) =>
        {
            element.set("ID", unused(id, ids));
        }
        None if mods::is_constituent(element) => {
            count += 1;
            element.set("ID", unused(&format!("constituent-{count}"), ids));
        }
        _ => {}
    });
}

fn unused(wish: &str, taken: &mut HashSet<String>) -> String {
    let mut candidates =
        (1..).map(|number| if number == 1 { wish.to_owned() } else { format!("{wish}-{number}") });
    candidates.find(|id| taken.insert(id.clone())).unwrap_or_default()
}

fn refuse_shared_ids(plans: &mut [Plan]) {
    let mut holders: HashMap<String, Vec<usize>> = HashMap::new();
    for (index, plan) in plans.iter().enumerate() {
        plan.id
            .iter()
            .for_each(|id| holders.entry(id.as_str().to_lowercase()).or_default().push(index));
    }
    for (id, holders) in holders.into_iter().filter(|(_, holders)| holders.len() > 1) {
        for &index in &holders {
            let other = &plans[holders[usize::from(index == holders[0])]].source;
            let finding = Finding::error(
                "id-duplicate",
                &plans[index].source,
                format!("It would have the id \"{id}\", and so would {}.", other.display()),
            );
            plans[index].findings.push(
                finding.fix("Rename one, or set id_prefix or id_from = \"path\" in a recto.toml."),
            );
        }
    }
}
