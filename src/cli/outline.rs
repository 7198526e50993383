//! A plan as a tree of parts and pages, for people and for programs.

use std::collections::{HashMap, HashSet};

use serde_json::{Value, json};

use crate::describe::mods;
use crate::finding::{count, printable};
use crate::object::{Element, FileGroup, Part};
use crate::pack::Plan;

/// A line of the tree, and those below it.
struct Line(String, Vec<Line>);

pub fn text(plan: &Plan) -> String {
    let id = plan.id.as_ref().map_or("(no id)", |id| id.as_str());
    let failing = if plan.sound_id().is_none() { ", would fail" } else { "" };
    let mut lines = lines(
        plan,
        &(0..plan.pages).collect::<Vec<_>>(),
        &plan.parts,
        &mods::constituents(&plan.record),
    );
    for (group, noun) in [(FileGroup::Text, "text file"), (FileGroup::Attachment, "attachment")] {
        let files: Vec<&str> = plan
            .files
            .iter()
            .filter(|file| file.what.group == group)
            .map(|file| file.target.source_name())
            .collect();
        let named = files
            .iter()
            .filter(|_| group == FileGroup::Attachment)
            .map(|name| Line((*name).to_owned(), Vec::new()));
        lines.extend((!files.is_empty()).then(|| Line(count(files.len(), noun), named.collect())));
    }
    let mut text = printable(&format!(
        "{id}: {} ({}, from {}{failing})",
        mods::title(&plan.record),
        count(plan.pages, "page"),
        plan.source.display()
    ));
    draw(&lines, "", &mut text);
    text + "\n"
}

pub fn json(plan: &Plan) -> Value {
    json!({
        "id": plan.id.as_ref().map(ToString::to_string),
        "source": plan.source.display().to_string(),
        "title": mods::title(&plan.record),
        "pages": plan.pages,
        "access": plan.access.level.name(),
        "collections": plan.collections.iter().map(|collection| json!({ "id": collection.id, "title": collection.title })).collect::<Vec<_>>(),
        "masters": plan.masters().map(|file| file.target.source_name()).collect::<Vec<_>>(),
        "parts": parts_json(&plan.parts, &mods::constituents(&plan.record)),
    })
}

fn parts_json(parts: &[Part], constituents: &HashMap<&str, &Element>) -> Value {
    let part = |part: &Part| json!({ "id": part.id, "title": title(part, constituents), "pages": part.pages.len(), "parts": parts_json(&part.parts, constituents) });
    parts.iter().map(part).collect()
}

fn title(part: &Part, constituents: &HashMap<&str, &Element>) -> String {
    constituents.get(part.id.as_str()).map(|record| mods::title(record)).unwrap_or_default()
}

/// The parts, and those of `pages` that are in none of them, in page order.
fn lines(
    plan: &Plan,
    pages: &[usize],
    parts: &[Part],
    constituents: &HashMap<&str, &Element>,
) -> Vec<Line> {
    let below: HashSet<&usize> = parts.iter().flat_map(|part| &part.pages).collect();
    let page = |index: &usize| {
        let page = &plan.pictures[*index];
        let frame = if page.name == page.name.without_frame() {
            String::new()
        } else {
            format!(", page {}", page.frame + 1)
        };
        (
            *index,
            Line(
                format!("{}  {}{frame}", index + 1, plan.files[page.file].target.source_name()),
                Vec::new(),
            ),
        )
    };
    let part = |part: &Part| {
        let line = Line(
            format!("{} ({})", title(part, constituents), count(part.pages.len(), "page")),
            lines(plan, &part.pages, &part.parts, constituents),
        );
        (part.pages.first().copied().unwrap_or(usize::MAX), line)
    };
    let mut lines: Vec<_> = pages
        .iter()
        .filter(|index| !below.contains(index))
        .map(page)
        .chain(parts.iter().map(part))
        .collect();
    lines.sort_by_key(|(first, _)| *first);
    lines.into_iter().map(|(_, line)| line).collect()
}

fn draw(lines: &[Line], indent: &str, text: &mut String) {
    for (index, Line(line, below)) in lines.iter().enumerate() {
        let (branch, trunk) =
            if index + 1 == lines.len() { ("└─ ", "   ") } else { ("├─ ", "│  ") };
        text.extend(["\n", indent, branch, &printable(line)]);
        draw(below, &format!("{indent}{trunk}"), text);
    }
}
