//! Makes each part a constituent of its object's record.

use std::collections::{HashMap, HashSet};

use super::draft::DraftPart;
use crate::describe::mods;
use crate::object::{Element, Part, ascii_slug};

/// `pages_of` gives the pages of a member of the draft.
pub fn constitute(
    record: &mut Element,
    drafts: Vec<DraftPart>,
    pages_of: &dyn Fn(usize) -> std::ops::Range<usize>,
) -> Vec<Part> {
    let elements = record.descendants().chain(drafts.iter().flat_map(DraftPart::elements));
    let mut ids = elements.filter_map(|element| element.get("ID")).map(str::to_owned).collect();
    let parts = graft(record, drafts, "part", pages_of, &mut ids);
    identify(record, &mut ids);
    parts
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
        let index = claim(&draft.name)
            .or_else(|| claim(&draft.title))
            .or_else(|| claim(&mods::title(draft.record.as_ref()?)))
            .unwrap_or(constituents.len());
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
        pages.dedup();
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
