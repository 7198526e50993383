//! Makes each part a constituent of its object's record, and then reads the parts back from that.
//!
//! Going through the record lets a supplied work and its movements meet a flat folder of tracks:
//! the record gives the nesting, and the files give the pages and times.

use std::collections::{HashMap, HashSet};

use super::labels::{self, Label, PagesByLabel};
use super::locate::Scope;
use super::placed_part::{PlacedPart, sort_by_start};
use super::{matching, supplied};
use crate::describe::mods;
use crate::finding::{Code, Finding};
use crate::object::{Element, Node, Part, Span, ascii_slug};
use crate::wording::count;
use crate::xml::ns;

/// How many bytes of a part's name go into its ID at most.
const MAX_SLUG: usize = 40;

/// The word with which the ID that is made for a part begins.
const ROOT_STEM: &str = "part";

/// Puts `placed_parts` into `record` as constituents, and returns the object's outermost parts.
///
/// A constituent that came with the record is a part too if its pages or times can be found. Every
/// constituent ends up with an ID that no other has.
pub fn attach_constituents(
    record: &mut Element,
    placed_parts: Vec<PlacedPart>,
    scope: &Scope<'_>,
    labels: &[Label],
    findings: &mut Vec<Finding>,
) -> Vec<Part> {
    let mut builder = PartBuilder {
        scope,
        labels: labels::pages_by_label(labels, 0..labels.len()),
        ids: UniqueIds::new(record, &placed_parts),
        placed_by_id: HashMap::new(),
        matched_by_order_count: 0,
        unmatched_titles: Vec::new(),
    };

    builder.attach(record, placed_parts, ROOT_STEM);
    builder.ids.replace_duplicates(record);
    let parts = builder.read_parts(record, ROOT_STEM);
    builder.ids.give_to_other_constituents(record);

    if !parts.is_empty() {
        builder.report(findings);
    }

    parts
}

/// Keeps what is known of the parts between putting them into the record and reading them back.
struct PartBuilder<'a> {
    scope: &'a Scope<'a>,
    labels: PagesByLabel,
    ids: UniqueIds,
    /// The pages, spans and mark of each part that has been attached, by its constituent's ID.
    placed_by_id: HashMap<String, Part>,
    /// How many parts were matched to supplied constituents by their order alone.
    matched_by_order_count: usize,
    /// The titles of the supplied constituents for which no page or time was found.
    unmatched_titles: Vec<String>,
}

impl PartBuilder<'_> {
    /// Attaches each part to the constituent that `parent` has for it, or else to a new one.
    ///
    /// `parent` is a record or a constituent. The IDs that are made start with `id_stem`.
    fn attach(&mut self, parent: &mut Element, parts: Vec<PlacedPart>, id_stem: &str) {
        let matches = matching::match_parts(parent, &parts, self.scope);
        self.matched_by_order_count += matches.by_order_count;

        for (part, path) in parts.into_iter().zip(matches.paths) {
            let path = path.unwrap_or_else(|| {
                parent.push(mods::element("relatedItem").with("type", "constituent"));
                vec![parent.nodes.len() - 1]
            });

            if let Some(constituent) = matching::element_at(parent, &path) {
                self.fill_constituent(constituent, part, id_stem);
            }
        }
    }

    /// Gives a constituent a part's description and children, and an ID and a title if it has none.
    fn fill_constituent(&mut self, constituent: &mut Element, part: PlacedPart, parent_stem: &str) {
        mods::absorb(constituent, part.record.unwrap_or_default());
        if mods::main_title(constituent).is_none() {
            constituent.nodes.insert(0, Node::Element(mods::title_info(&part.title)));
        }

        let id_stem = child_stem(parent_stem, &part.name);
        let id = self.ids.ensure_id(constituent, &id_stem);

        let placed = self.placed_by_id.entry(id).or_default();
        placed.pages.extend(part.pages);
        placed.spans.extend(part.spans);
        placed.is_withheld |= part.is_withheld;

        self.attach(constituent, part.parts, &id_stem);
    }

    /// Returns the parts directly below a record or a constituent, sorted by their starts.
    ///
    /// A constituent is a part if one was attached to it, or if it or any below it has pages or
    /// times.
    fn read_parts(&mut self, parent: &mut Element, parent_stem: &str) -> Vec<Part> {
        let mut parts = Vec::new();

        for constituent in parent.elements_mut().filter(|element| mods::is_constituent(element)) {
            let id_stem = child_stem(parent_stem, &mods::title(constituent));
            let attached = constituent.get("ID").and_then(|id| self.placed_by_id.remove(id));
            let is_attached = attached.is_some();

            let mut part =
                attached.unwrap_or_else(|| supplied::locate(constituent, self.scope, &self.labels));
            part.parts = self.read_parts(constituent, &id_stem);
            cover_children(&mut part);

            if is_attached || !part.pages.is_empty() || !part.spans.is_empty() {
                part.id = self.ids.ensure_id(constituent, &id_stem);
                parts.push(part);
            } else {
                self.unmatched_titles.push(mods::title(constituent));
            }
        }

        sort_by_start(&mut parts, |part| (&part.spans, &part.pages));
        parts
    }

    /// Adds notices about the constituents that were matched by order, and those not matched at
    /// all.
    fn report(&self, findings: &mut Vec<Finding>) {
        let Some(file) = self.scope.inventory.files.first() else { return };
        let depth = file.relative.split('/').count();
        let object_folder = file.path.ancestors().nth(depth).unwrap_or(&file.path);

        if self.matched_by_order_count > 0 {
            let message = format!(
                "The record's constituents are matched to {} by their order, since the names do not tell.",
                count(self.matched_by_order_count, "part")
            );
            let fix = "If that is wrong, give each constituent the name of its file or folder as an \
                 identifier.";
            findings
                .push(Finding::notice(Code::PartsByOrder, object_folder, message).with_fix(fix));
        }

        if let Some(title) = self.unmatched_titles.first() {
            let message = format!(
                "No file or folder was found for the constituent \"{title}\", so only its \
                 description is kept: {} in all.",
                count(self.unmatched_titles.len(), "such constituent")
            );
            let fix = "Give it the name of its file or folder as an identifier.";
            findings
                .push(Finding::notice(Code::PartUnmatched, object_folder, message).with_fix(fix));
        }
    }
}

/// Hands out IDs that no element of an object's records has.
struct UniqueIds {
    taken: HashSet<String>,
    /// For each ID that has been asked for, how many forms of it have been tried.
    attempts: HashMap<String, usize>,
}

impl UniqueIds {
    /// Notes the IDs in the object's record and in the records of its parts.
    fn new(record: &Element, parts: &[PlacedPart]) -> Self {
        let records_of_parts =
            parts.iter().flat_map(PlacedPart::flatten).flat_map(|part| &part.record);
        let elements = records_of_parts.chain([record]).flat_map(Element::descendants);

        Self {
            taken: elements.filter_map(|element| element.get("ID")).map(str::to_owned).collect(),
            attempts: HashMap::new(),
        }
    }

    /// Returns `wanted` if that is free, and else the first free of `wanted-2`, `wanted-3` and so
    /// on.
    fn take(&mut self, wanted: &str) -> String {
        let attempt = self.attempts.entry(wanted.to_owned()).or_default();

        loop {
            *attempt += 1;
            let id = if *attempt == 1 { wanted.to_owned() } else { format!("{wanted}-{attempt}") };
            let was_free = self.taken.insert(id.clone());

            if was_free {
                return id;
            }
        }
    }

    /// Returns an element's ID. An element with none is first given one made from `wanted`.
    fn ensure_id(&mut self, element: &mut Element, wanted: &str) -> String {
        let id = element.get("ID").map_or_else(|| self.take(wanted), str::to_owned);
        element.set("ID", &id);

        id
    }

    /// Gives a new ID to each MODS element that repeats an earlier one's, as happens when two
    /// supplied records are joined.
    fn replace_duplicates(&mut self, record: &mut Element) {
        let mut seen = HashSet::new();

        record.visit_mut(&mut |element| {
            let Some(id) = element.get("ID") else { return };
            if element.name.namespace != ns::MODS {
                return;
            }

            let is_first = seen.insert(id.to_owned());
            if !is_first {
                element.set("ID", self.take(id));
            }
        });
    }

    /// Gives an ID such as `constituent-1` to each constituent that still has none.
    fn give_to_other_constituents(&mut self, record: &mut Element) {
        let mut number = 0;

        record.visit_mut(&mut |element| {
            if mods::is_constituent(element) && element.get("ID").is_none() {
                number += 1;
                element.set("ID", self.take(&format!("constituent-{number}")));
            }
        });
    }
}

/// Widens a part to cover the pages and times of the parts directly below it.
fn cover_children(part: &mut Part) {
    part.pages.extend(part.parts.iter().flat_map(|child| &child.pages));
    part.pages.sort_unstable();
    part.pages.dedup();

    let spans_below = part.parts.iter().flat_map(|child| &child.spans);
    part.spans = Span::covering(part.spans.iter().chain(spans_below).copied());
}

/// Returns the ID that a part should have: `part-Act-1` and "Scene 2" give `part-Act-1-Scene-2`.
fn child_stem(parent_stem: &str, name: &str) -> String {
    let slug = ascii_slug(name);
    let short_slug = slug[..slug.len().min(MAX_SLUG)].trim_end_matches(['-', '.']);

    format!("{parent_stem}-{short_slug}")
}
