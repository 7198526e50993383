//! Makes each part a constituent of its object's record, and reads the parts back from that.

use std::collections::{HashMap, HashSet, VecDeque};

use super::labels::{self, Label};
use super::locate::{Labels, Scope};
use super::placed_part::PlacedPart;
use super::supplied;
use crate::describe::mods;
use crate::describe::mods::absorb;
use crate::describe::values::folded;
use crate::finding::{Code, Finding};
use crate::object::{Element, Node, Part, Span, ascii_slug};
use crate::source::names;
use crate::wording::count;

/// The longest piece of a name that goes into an ID.
const MAX_SLUG: usize = 40;

struct Grafter<'a> {
    scope: &'a Scope<'a>,
    labels: Labels,
    ids: HashSet<String>,
    /// For each ID that was wished for, the number that the next such one gets.
    numbers: HashMap<String, usize>,
    /// The pages and spans of each constituent that a draft has claimed, by its ID.
    extents: HashMap<String, Part>,
    /// How many drafts were matched by their order alone.
    counted: usize,
    /// The titles of the supplied constituents that nothing was found for.
    unmatched: Vec<String>,
}

/// The indexes of the nodes that lead from a record to a constituent.
type Path = Vec<usize>;

pub fn attach_constituents(
    record: &mut Element,
    drafts: Vec<PlacedPart>,
    scope: &Scope<'_>,
    labels: &[Label],
    findings: &mut Vec<Finding>,
) -> Vec<Part> {
    let own = drafts.iter().flat_map(PlacedPart::all).flat_map(|part| &part.record);
    let elements = [&*record].into_iter().chain(own).flat_map(Element::descendants);
    let mut grafter = Grafter {
        scope,
        labels: labels::pages_by_label(labels, 0..labels.len()),
        ids: elements.filter_map(|element| element.get("ID")).map(str::to_owned).collect(),
        numbers: HashMap::new(),
        extents: HashMap::new(),
        counted: 0,
        unmatched: Vec::new(),
    };
    grafter.graft(record, drafts, "part");
    grafter.separate(record);
    let parts = grafter.parts(record, "part");
    let mut number = 0;
    record.visit_mut(&mut |element| {
        if mods::is_constituent(element) && element.get("ID").is_none() {
            number += 1;
            element.set("ID", grafter.unused(&format!("constituent-{number}")));
        }
    });
    let Some(first) = scope.inventory.members.first().filter(|_| !parts.is_empty()) else {
        return parts;
    };
    let place =
        first.path.ancestors().nth(first.relative.split('/').count()).unwrap_or(&first.path);
    if grafter.counted > 0 {
        let message = format!(
            "The record's constituents are matched to {} by their order, since the names do not tell.",
            count(grafter.counted, "part")
        );
        findings.push(Finding::notice(Code::PartsByOrder, place, message).with_fix("If that is wrong, give each constituent the name of its file or folder as an identifier."));
    }
    if let Some(title) = grafter.unmatched.first() {
        let message = format!(
            "No file or folder was found for the constituent \"{title}\", so only its description is kept: {} in all.",
            count(grafter.unmatched.len(), "such constituent")
        );
        findings.push(
            Finding::notice(Code::PartUnmatched, place, message)
                .with_fix("Give it the name of its file or folder as an identifier."),
        );
    }
    parts
}

impl Grafter<'_> {
    /// Makes each draft a constituent of `record`, or finds the one that the record has for it.
    fn graft(&mut self, record: &mut Element, drafts: Vec<PlacedPart>, stem: &str) {
        let claims = if drafts.is_empty() { Vec::new() } else { self.claims(record, &drafts) };
        for (draft, claim) in drafts.into_iter().zip(claims) {
            let path = claim.unwrap_or_else(|| {
                record.push(mods::element("relatedItem").with("type", "constituent"));
                vec![record.nodes.len() - 1]
            });
            let Some(constituent) = path.into_iter().try_fold(&mut *record, |parent, index| {
                match &mut parent.nodes[index] {
                    Node::Element(child) => Some(child),
                    Node::Text(_) => None,
                }
            }) else {
                continue;
            };
            absorb(constituent, draft.record.unwrap_or_default());
            let is_untitled = mods::main_title(constituent).is_none();
            let stem = child_stem(stem, &draft.name);
            let id = constituent.get("ID").map_or_else(|| self.unused(&stem), str::to_owned);
            constituent.set("ID", &id);
            let extent = self.extents.entry(id).or_default();
            extent.pages.extend(draft.pages);
            extent.spans.extend(draft.spans);
            extent.is_withheld |= draft.is_withheld;
            if is_untitled {
                constituent.nodes.insert(0, Node::Element(mods::title_info(&draft.title)));
            }
            self.graft(constituent, draft.parts, &stem);
        }
    }

    /// For each draft, the constituent that is meant: by a name, or else by the order of all.
    fn claims(&mut self, record: &Element, drafts: &[PlacedPart]) -> Vec<Option<Path>> {
        let mut all = Vec::new();
        list(record, &mut Vec::new(), &mut all);
        let key = |name: &str| {
            folded(names::stem(
                name.rsplit(['/', '\\']).next().filter(|last| last.contains('.')).unwrap_or(name),
            ))
        };
        let mut by_name: HashMap<String, VecDeque<usize>> = HashMap::new();
        let mut shallow_first: Vec<usize> = (0..all.len()).collect();
        shallow_first.sort_by_key(|index| all[*index].0.len());
        for index in shallow_first {
            for name in &supplied::names(all[index].1) {
                by_name.entry(key(name)).or_default().push_back(index);
            }
        }
        let mut claimed = HashSet::new();
        let mut claims: Vec<Option<usize>> = (drafts.iter())
            .map(|draft| {
                let own = [draft.name.clone(), draft.title.clone()]
                    .into_iter()
                    .chain(draft.record.iter().map(mods::title));
                own.map(|name| key(&name)).filter(|name| !name.is_empty()).find_map(|name| {
                    let candidates = by_name.get_mut(&name)?;
                    std::iter::from_fn(|| candidates.pop_front())
                        .find(|index| claimed.insert(*index))
                })
            })
            .collect();
        // A programme beside the recordings is none of the concert's constituents.
        let is_counted = |draft: &PlacedPart| {
            draft.record.as_ref().and_then(mods::main_title).is_none()
                && draft.spans.is_empty() == self.scope.tracks.is_empty()
        };
        let (counted, others): (Vec<usize>, Vec<usize>) =
            (0..drafts.len()).partition(|index| is_counted(&drafts[*index]));
        let taken: HashSet<usize> = others.into_iter().filter_map(|index| claims[index]).collect();
        let is_top = |index: &usize| all[*index].0.len() == 1;
        let is_leaf = |index: &usize| !all[*index].1.elements().any(mods::is_constituent);
        let is_placed = |(_, own): &(Path, &Element)| own.find("part/extent/start").is_some();
        for wanted in [&is_leaf as &dyn Fn(&usize) -> bool, &is_top] {
            let row: Vec<usize> =
                (0..all.len()).filter(|index| wanted(index) && !taken.contains(index)).collect();
            let agrees = counted
                .iter()
                .zip(&row)
                .all(|(draft, index)| claims[*draft].is_none_or(|claim| claim == *index));
            if row.len() == counted.len() && row.len() > 1 && agrees && !all.iter().any(is_placed) {
                for (draft, index) in counted.iter().zip(row) {
                    self.counted += usize::from(claims[*draft].replace(index).is_none());
                }
            }
        }
        claims.into_iter().map(|claim| Some(all[claim?].0.clone())).collect()
    }

    /// Changes an ID that two supplied records both use.
    fn separate(&mut self, record: &mut Element) {
        let mut seen = HashSet::new();
        record.visit_mut(&mut |element| {
            if let Some(id) = element.get("ID").filter(|id| {
                element.name.namespace == crate::xml::ns::MODS && !seen.insert((*id).to_owned())
            }) {
                element.set("ID", self.unused(id));
            }
        });
    }

    /// The constituents that a draft has claimed, that name pages or times, or that hold such.
    fn parts(&mut self, record: &mut Element, stem: &str) -> Vec<Part> {
        let mut parts = Vec::new();
        for constituent in record.elements_mut().filter(|element| mods::is_constituent(element)) {
            let stem = child_stem(stem, &mods::title(constituent));
            let claimed = constituent.get("ID").and_then(|id| self.extents.remove(id));
            let is_claimed = claimed.is_some();
            let mut part =
                claimed.unwrap_or_else(|| supplied::extent(constituent, self.scope, &self.labels));
            part.parts = self.parts(constituent, &stem);
            part.pages.extend(part.parts.iter().flat_map(|inner| &inner.pages));
            part.pages.sort_unstable();
            part.pages.dedup();
            part.spans = Span::covering(
                part.spans.iter().chain(part.parts.iter().flat_map(|inner| &inner.spans)).copied(),
            );
            if is_claimed || !part.pages.is_empty() || !part.spans.is_empty() {
                part.id = constituent.get("ID").map_or_else(|| self.unused(&stem), str::to_owned);
                constituent.set("ID", &part.id);
                parts.push(part);
            } else {
                self.unmatched.push(mods::title(constituent));
            }
        }
        super::placed_part::sort_by_place(&mut parts, |part| (&part.spans, &part.pages));
        parts
    }

    fn unused(&mut self, wish: &str) -> String {
        let number = self.numbers.entry(wish.to_owned()).or_default();
        loop {
            *number += 1;
            let id = if *number == 1 { wish.to_owned() } else { format!("{wish}-{number}") };
            if self.ids.insert(id.clone()) {
                return id;
            }
        }
    }
}

/// The constituents at any depth, in the record's order.
fn list<'a>(parent: &'a Element, path: &mut Path, all: &mut Vec<(Path, &'a Element)>) {
    for (index, node) in parent.nodes.iter().enumerate() {
        if let Node::Element(child) = node
            && mods::is_constituent(child)
        {
            path.push(index);
            all.push((path.clone(), child));
            list(child, path, all);
            path.pop();
        }
    }
}

fn child_stem(stem: &str, name: &str) -> String {
    let slug = ascii_slug(name);
    format!("{stem}-{}", slug[..slug.len().min(MAX_SLUG)].trim_end_matches(['-', '.']))
}
