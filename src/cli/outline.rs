//! A plan as a tree of parts and pages, for people and for programs.

use std::collections::{HashMap, HashSet};

use serde_json::{Value, json};

use crate::describe::mods;
use crate::object::{Element, FileGroup, PageIdx, Part, Span};
use crate::pack::{Changes, access_in_words};
use crate::plan::{Plan, PlannedTrack};
use crate::wording::{count, extent, listed, printable};

/// A line about an object names no more of its withheld files than this.
const MOST_NAMED: usize = 5;

/// A line of the tree, with the lines that hang from it.
pub struct Line(pub String, pub Vec<Line>);

/// What readers will see of a plan.
struct Shown<'a> {
    plan: &'a Plan,
    constituents: HashMap<&'a str, &'a Element>,
    /// For each page that is not withheld, its place among those, from 0.
    places: HashMap<PageIdx, usize>,
}

/// Draws the tree of a plan. `changes` are what it would do to the store.
pub fn text(plan: &Plan, would_fail: bool, changes: Option<&Changes>) -> String {
    let shown = Shown::new(plan);
    let mut lines = Vec::new();

    for track in plan.shown_tracks() {
        let duration = plan.files[track.file].usage.duration();
        lines.push(Line::leaf(format!("{}  {duration}", file_of(plan, track))));
    }
    lines.extend(shown.lines(&plan.shown_pages().collect::<Vec<_>>(), &plan.parts));
    lines.extend(other_files(plan));

    let withheld = plan.withheld();
    if !withheld.is_empty() {
        let items = withheld
            .iter()
            .map(|item| Line::leaf(format!("{}  ({})", item.name, item.reason.explanation())));
        lines.push(Line(format!("{} withheld", withheld.len()), items.collect()));
    }

    let mut text = printable(&format!(
        "{}: {} ({}, {}, from {}{})",
        plan.id.as_ref().map_or("(no id)", |id| id.as_str()),
        mods::title(&plan.record),
        shown_extent(plan),
        access_in_words(plan.access),
        plan.source.display(),
        if would_fail { ", would fail" } else { "" },
    ));
    draw(&lines, "", &mut text);

    for line in changes.into_iter().flat_map(change_lines) {
        text.extend(["\n", &printable(&line)]);
    }
    text + "\n"
}

/// Sums a plan up in a line, such as "3 pages, open, withheld: form.png".
pub fn one_line(plan: &Plan) -> String {
    let withheld: Vec<String> = plan.withheld().into_iter().map(|item| item.name).collect();

    format!(
        "{}, {}",
        shown_extent(plan),
        access_and_withheld(&access_in_words(plan.access), &withheld)
    )
}

/// Adds the first few withheld names to the words for an access level: "open, withheld: form.png".
pub fn access_and_withheld(access: &str, withheld: &[String]) -> String {
    let named = printable(&listed(withheld.iter().take(MOST_NAMED)));

    match withheld.len() {
        0 => access.to_owned(),
        1..=MOST_NAMED => format!("{access}, withheld: {named}"),
        all => format!("{access}, withheld: {named} and {} more", all - MOST_NAMED),
    }
}

/// Returns a plan as `--json` prints it.
pub fn json(plan: &Plan) -> Value {
    let shown = Shown::new(plan);
    let labels = plan
        .shown_pages()
        .enumerate()
        .map(|(place, page)| plan.shown_label(page, place).unwrap_or((place + 1).to_string()));
    let collections = plan
        .collections
        .iter()
        .map(|collection| json!({ "id": collection.id, "title": collection.title }));
    let masters = plan.masters().filter(|file| file.withheld.is_none());

    json!({
        "id": plan.id.as_ref().map(ToString::to_string),
        "source": plan.source.display().to_string(),
        "title": mods::title(&plan.record),
        "pages": shown.places.len(),
        "labels": labels.collect::<Vec<_>>(),
        "recordings": plan.shown_tracks().map(|track| file_of(plan, track)).collect::<Vec<_>>(),
        "access": plan.access.level.name(),
        "embargo": plan.access.embargo.map(|day| day.to_string()),
        "withheld": plan.withheld().into_iter().map(|item| item.name).collect::<Vec<_>>(),
        "collections": collections.collect::<Vec<_>>(),
        "masters": masters.map(|file| file.target.source_name()).collect::<Vec<_>>(),
        "parts": shown.parts_json(&plan.parts),
    })
}

fn shown_extent(plan: &Plan) -> String {
    extent(plan.shown_tracks().count(), plan.shown_pages().count())
}

fn file_of<'a>(plan: &'a Plan, track: &PlannedTrack) -> &'a str {
    plan.files[track.file].target.source_name()
}

/// Returns a line for each group of files that are neither masters nor withheld.
fn other_files(plan: &Plan) -> Vec<Line> {
    let mut lines = Vec::new();

    for (group, noun) in [
        (FileGroup::Service, "access file"),
        (FileGroup::Text, "text file"),
        (FileGroup::Attachment, "attachment"),
    ] {
        let files =
            plan.files.iter().filter(|file| file.usage.group == group && file.withheld.is_none());
        let mut names: Vec<Line> =
            files.map(|file| Line::leaf(file.target.source_name().to_owned())).collect();
        if names.is_empty() {
            continue;
        }

        let heading = count(names.len(), noun);
        if group == FileGroup::Text {
            names.clear();
        }
        lines.push(Line(heading, names));
    }

    lines
}

fn change_lines(changes: &Changes) -> Vec<String> {
    if changes.is_new {
        return vec!["Would be added to the store.".to_owned()];
    }
    if changes.is_empty() {
        return vec!["Would stay unchanged in the store.".to_owned()];
    }

    changes.lists().map(|(verb, list)| format!("Would be {verb}: {}.", list.join("; "))).collect()
}

impl<'a> Shown<'a> {
    fn new(plan: &'a Plan) -> Self {
        Self {
            plan,
            constituents: mods::constituents(&plan.record),
            places: plan.shown_pages().zip(0..).collect(),
        }
    }

    fn parts<'p>(&self, parts: &'p [Part]) -> impl Iterator<Item = &'p Part> {
        parts.iter().filter(|part| self.plan.shows_part(part))
    }

    fn pages_of(&self, part: &Part) -> Vec<PageIdx> {
        part.pages.iter().copied().filter(|page| self.places.contains_key(page)).collect()
    }

    /// Returns the part's spans that are not withheld, each with the name of its recording.
    fn spans_of(&self, part: &Part) -> Vec<(&'a str, Span)> {
        let plan = self.plan;
        let spans = part.spans.iter().filter(|span| plan.shows_file(plan.tracks[span.track].file));

        spans.map(|span| (file_of(plan, &plan.tracks[span.track]), *span)).collect()
    }

    fn title(&self, part: &Part) -> String {
        self.constituents
            .get(part.id.as_str())
            .map(|record| mods::title(record))
            .unwrap_or_default()
    }

    fn parts_json(&self, parts: &[Part]) -> Value {
        let mut list = Vec::new();

        for part in self.parts(parts) {
            let spans = self.spans_of(part).into_iter().map(|(file, span)| {
                json!({ "file": file, "start": span.start.seconds(), "end": span.end.seconds() })
            });

            list.push(json!({
                "id": part.id,
                "title": self.title(part),
                "pages": self.pages_of(part).len(),
                "spans": spans.collect::<Vec<_>>(),
                "parts": self.parts_json(&part.parts),
            }));
        }

        list.into()
    }

    /// Returns lines for the parts, and for those of `pages` that are in none of them, in page
    /// order.
    fn lines(&self, pages: &[PageIdx], parts: &[Part]) -> Vec<Line> {
        let in_parts: HashSet<&PageIdx> = parts.iter().flat_map(|part| &part.pages).collect();
        let loose_pages = pages.iter().filter(|page| !in_parts.contains(page));
        let mut lines: Vec<_> =
            loose_pages.map(|page| (Some(*page), self.page_line(*page))).collect();

        // Parts with times come first, and parts with nothing last.
        for part in self.parts(parts) {
            let first_page = part.pages.first().copied().unwrap_or(PageIdx(usize::MAX));
            let order = if part.spans.is_empty() { Some(first_page) } else { None };
            lines.push((order, self.part_line(part)));
        }

        lines.sort_by_key(|(order, _)| *order);
        lines.into_iter().map(|(_, line)| line).collect()
    }

    fn page_line(&self, index: PageIdx) -> Line {
        let page = &self.plan.pages[index];
        let place = self.places[&index];
        let name = self.plan.files[page.file].target.source_name();

        let frame = if page.is_one_of_several() {
            format!(", page {}", page.frame + 1)
        } else {
            String::new()
        };
        let label = self.plan.shown_label(index, place).map(|label| format!("  \"{label}\""));

        Line::leaf(format!("{}  {name}{frame}{}", place + 1, label.unwrap_or_default()))
    }

    fn part_line(&self, part: &Part) -> Line {
        let pages = self.pages_of(part);
        let spans = self.spans_of(part).into_iter();
        let mut extents: Vec<String> =
            spans.map(|(file, span)| format!("{file} {}–{}", span.start, span.end)).collect();

        if extents.is_empty() || !pages.is_empty() {
            extents.push(count(pages.len(), "page"));
        }
        Line(format!("{} ({})", self.title(part), listed(extents)), self.lines(&pages, &part.parts))
    }
}

impl Line {
    fn leaf(text: String) -> Self {
        Self(text, Vec::new())
    }
}

/// Adds the lines to `text`, with the branches of a tree before them.
pub fn draw(lines: &[Line], indent: &str, text: &mut String) {
    for (index, Line(line, below)) in lines.iter().enumerate() {
        let (branch, trunk) =
            if index + 1 == lines.len() { ("└─ ", "   ") } else { ("├─ ", "│  ") };
        text.extend(["\n", indent, branch, &printable(line)]);
        draw(below, &format!("{indent}{trunk}"), text);
    }
}
