//! A plan as a tree of parts and pages, for people and for programs.

use std::collections::{HashMap, HashSet};

use serde_json::{Value, json};

use crate::describe::mods;
use crate::finding::{count, extent, printable};
use crate::object::{Element, FileGroup, Part, Span};
use crate::pack::{Plan, PlannedTrack};

/// A line of the tree, and those below it.
pub struct Line(pub String, pub Vec<Line>);

pub fn text(plan: &Plan) -> String {
    let id = plan.id.as_ref().map_or("(no id)", |id| id.as_str());
    let failing = if plan.sound_id().is_none() { ", would fail" } else { "" };
    let mut lines = lines(
        plan,
        &(0..plan.pages).collect::<Vec<_>>(),
        &plan.parts,
        &mods::constituents(&plan.record),
    );
    let track = |track: &PlannedTrack| {
        let file = &plan.files[track.file];
        Line(format!("{}  {}", file.target.source_name(), file.what.duration()), Vec::new())
    };
    lines.splice(0..0, plan.tracks.iter().map(track));
    for (group, noun) in [
        (FileGroup::Service, "access file"),
        (FileGroup::Text, "text file"),
        (FileGroup::Attachment, "attachment"),
    ] {
        let files: Vec<&str> = plan
            .files
            .iter()
            .filter(|file| file.what.group == group)
            .map(|file| file.target.source_name())
            .collect();
        let named = files
            .iter()
            .filter(|_| group != FileGroup::Text)
            .map(|name| Line((*name).to_owned(), Vec::new()));
        lines.extend((!files.is_empty()).then(|| Line(count(files.len(), noun), named.collect())));
    }
    let mut text = printable(&format!(
        "{id}: {} ({}, from {}{failing})",
        mods::title(&plan.record),
        extent(plan.tracks.len(), plan.pages),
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
        "labels": plan.labels.iter().zip(1..).map(|(label, number): (_, usize)| label.text.clone().unwrap_or(number.to_string())).collect::<Vec<_>>(),
        "recordings": plan.tracks.iter().map(|track| file_of(plan, track)).collect::<Vec<_>>(),
        "access": plan.access.level.name(),
        "collections": plan.collections.iter().map(|collection| json!({ "id": collection.id, "title": collection.title })).collect::<Vec<_>>(),
        "masters": plan.masters().map(|file| file.target.source_name()).collect::<Vec<_>>(),
        "parts": parts_json(plan, &plan.parts, &mods::constituents(&plan.record)),
    })
}

fn file_of<'a>(plan: &'a Plan, track: &PlannedTrack) -> &'a str {
    plan.files[track.file].target.source_name()
}

fn parts_json(plan: &Plan, parts: &[Part], constituents: &HashMap<&str, &Element>) -> Value {
    let span = |span: &Span| json!({ "file": file_of(plan, &plan.tracks[span.track]), "start": span.start.seconds(), "end": span.end.seconds() });
    let part = |part: &Part| {
        json!({
            "id": part.id,
            "title": title(part, constituents),
            "pages": part.pages.len(),
            "spans": part.spans.iter().map(span).collect::<Vec<_>>(),
            "parts": parts_json(plan, &part.parts, constituents),
        })
    };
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
        let label = plan.labels[*index]
            .text
            .as_ref()
            .map(|label| format!("  \"{label}\""))
            .unwrap_or_default();
        let name = plan.files[page.file].target.source_name();
        (Some(*index), Line(format!("{}  {name}{frame}{label}", index + 1), Vec::new()))
    };
    let part = |part: &Part| {
        let spans = part.spans.iter().map(|span| {
            format!("{} {}–{}", file_of(plan, &plan.tracks[span.track]), span.start, span.end)
        });
        let pages = (part.spans.is_empty() || !part.pages.is_empty())
            .then(|| count(part.pages.len(), "page"));
        let line = Line(
            format!(
                "{} ({})",
                title(part, constituents),
                spans.chain(pages).collect::<Vec<_>>().join(", ")
            ),
            lines(plan, &part.pages, &part.parts, constituents),
        );
        (part.spans.is_empty().then(|| part.pages.first().copied().unwrap_or(usize::MAX)), line)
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

pub fn draw(lines: &[Line], indent: &str, text: &mut String) {
    for (index, Line(line, below)) in lines.iter().enumerate() {
        let (branch, trunk) =
            if index + 1 == lines.len() { ("└─ ", "   ") } else { ("├─ ", "│  ") };
        text.extend(["\n", indent, branch, &printable(line)]);
        draw(below, &format!("{indent}{trunk}"), text);
    }
}
