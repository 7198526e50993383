//! The rows of a contents sheet, as parts and page labels.

use super::labels::{self, Label, Run};
use super::locate::{Labels, Refusal, Region, SLACK, Scope};
use super::outline::{self, Axis, Extent, Node};
use super::placed_part::PlacedPart;
use super::withheld::{self, HeldBack};
use crate::describe::values::folded;
use crate::describe::{Contents, ContentsRow, Key, mods};
use crate::finding::{Code, Finding};
use crate::object::{PageBehavior, Time};

const MAX_DEPTH: usize = 32;
/// The columns of each start and its end, and what their headers say of them.
const PAIRS: [(Key, Key, Option<Axis>); 3] = [
    (Key::Start, Key::End, None),
    (Key::StartPage, Key::EndPage, Some(Axis::Pages)),
    (Key::StartTime, Key::EndTime, Some(Axis::Time)),
];

/// Places rows one after the other.
struct Placer<'a> {
    scope: &'a Scope<'a>,
    labels: Labels,
    /// The recording last named, which a row with only a time is in too.
    recording: Option<Region>,
    /// Where the last row ended, or else started: a row with only a duration starts there.
    reached: u64,
}

/// The members that the sheet names, in its order.
pub fn tracks_named(sheet: &Contents, scope: &Scope<'_>) -> Vec<usize> {
    let cells = sheet
        .rows
        .iter()
        .flat_map(|row| [Key::File, Key::Start, Key::EndFile].map(|key| (key, row.get(key))));
    let names = cells.filter_map(|(key, text)| {
        text.filter(|text| key != Key::Start || text.contains(char::is_alphabetic))
    });
    let find =
        |name: &str| scope.find(name).or_else(|| scope.find(name.rsplit_once([' ', '@', '#'])?.0));
    names
        .filter(|_| scope.tracks.len() > 1)
        .filter_map(find)
        .flat_map(|named| named.members)
        .collect()
}

pub fn parts(
    sheet: Contents,
    scope: &Scope<'_>,
    labels: &mut [Label],
    held_back: &mut HeldBack,
    findings: &mut Vec<Finding>,
) -> Vec<PlacedPart> {
    let placer = |labels| Placer {
        scope,
        labels,
        recording: None,
        reached: scope.all(Axis::Time).range.start,
    };
    // A row may name its page by a label that a later row gives.
    let mut first = placer(Labels::new());
    let runs: Vec<Run> = sheet
        .rows
        .iter()
        .filter_map(|row| run(row, first.place(row).ok()?[Axis::Pages as usize]))
        .collect();
    labels::fill(&runs, scope.pages.clone(), labels);
    let mut placer = placer(labels::pages_by_label(labels, scope.pages.clone()));
    let (mut tree, mut levels) = (Tree::default(), Levels::new(&sheet));
    let is_unmeasured = scope
        .inventory
        .uses
        .iter()
        .any(|what| what.recording.as_ref().is_some_and(|own| own.facts.is_none()));
    let lists_parts = sheet.rows.iter().any(|row| is_part(row) && !row.entry.is_held_back());
    let mut marked_without_start = None;

    for mut row in sheet.rows {
        let placed = placer.place(&row).and_then(|extents| Ok((extents, placing(&row)?)));
        let is_placed = placed.is_ok();
        let (mut extents, placing) = placed.unwrap_or_else(|finding| {
            let may_wait = is_unmeasured && !row.entry.is_held_back();
            findings.push(if may_wait { unmeasured(&finding) } else { finding });
            <_>::default()
        });

        let is_part = is_part(&row);
        held_back.read_cells(&mut row, extents, scope);
        held_back.read_show(&row, extents[Axis::Pages as usize]);
        if !is_part && is_placed {
            findings.extend(held_back.read_mark(&row, extents, scope).err());
        }
        let has_no_start = is_placed && extents.iter().all(|extent| extent.start.is_none());
        if is_part && has_no_start && row.entry.is_held_back() && !row.entry.is_comment() {
            marked_without_start.get_or_insert(row.entry.place.clone());
        }

        // In a mere list of files to hide, a file is no start of a part that runs on.
        if !lists_parts && row.entry.is_held_back() && row.get(Key::File).is_some() {
            let pages = &mut extents[Axis::Pages as usize];
            pages.end = pages.end.or(pages.start.map(|start| start + 1));
        }

        let Extent { start, end } = extents[Axis::Pages as usize];
        for page in start
            .into_iter()
            .flat_map(|start| start..end.unwrap_or(start + 1))
            .filter(|_| placing != PageBehavior::Paired)
        {
            labels[page as usize].placing = placing;
        }
        let (title, level) = (mods::title(&row.entry.record), levels.of(&row));
        if !is_part {
            continue;
        }
        let title = Some(title).filter(|title| !title.is_empty()).unwrap_or_else(|| {
            findings.push(
                Finding::warning(
                    Code::FieldMissing,
                    row.entry.place.clone(),
                    "The part has no title.",
                )
                .with_fix("Give it one, in a column called Title."),
            );
            row.get(Key::Label).unwrap_or("Untitled").to_owned()
        });
        let place = row.place(Key::Level);
        let part = PlacedPart {
            name: title.clone(),
            title,
            is_withheld: row.entry.is_held_back(),
            record: Some(row.entry.record),
            ..PlacedPart::default()
        };
        let node =
            Node { part, extents, is_insert: placing != PageBehavior::Paired, nodes: Vec::new() };
        if tree.add(level, node) > MAX_DEPTH {
            findings.push(
                Finding::error(
                    Code::TooLarge,
                    place,
                    format!("Parts are nested over {MAX_DEPTH} deep."),
                )
                .with_fix("Check the levels."),
            );
            return Vec::new();
        }
    }
    let limits = [Axis::Pages, Axis::Time].map(|axis| scope.all(axis).range.end);
    let parts = outline::parts(tree.finish(), limits, scope.inventory);

    // A row with no start may still hide the parts below it.
    let hides_nothing = |part: &PlacedPart| part.is_withheld && !part.is_placed();
    if parts.iter().flat_map(PlacedPart::all).any(hides_nothing) {
        findings.extend(marked_without_start.map(withheld::names_no_page));
    }

    parts
}

/// Whether a row makes a part. One with no description may only label, place or hide pages.
fn is_part(row: &ContentsRow) -> bool {
    let is_about_pages = row.get(Key::Label).is_some()
        || placing(row).is_ok_and(|placing| placing != PageBehavior::Paired)
        || row.entry.mark.is_some()
        || !row.entry.files.is_empty();

    !row.entry.record.nodes.is_empty() || !is_about_pages
}

impl Placer<'_> {
    fn place(&mut self, row: &ContentsRow) -> Result<[Extent; 2], Finding> {
        let refuse = |key: Key, (message, fix): Refusal| {
            Finding::error(Code::ContentsInvalid, row.place(key), message).with_fix(fix)
        };
        let file = |key: Key| {
            let missing = |name| {
                refuse(
                    key,
                    (
                        format!(
                            "No one scan, recording or folder of the object is called \"{name}\"."
                        ),
                        "Correct the name, or add the file.".to_owned(),
                    ),
                )
            };
            row.get(key)
                .map(|name| self.scope.region(name).ok_or_else(|| missing(name)))
                .transpose()
        };
        let (own, last) = (file(Key::File)?, file(Key::EndFile)?);
        let mut extents = [Extent::default(); 2];
        for (from, to, axis) in PAIRS {
            let (start, end) = self.cells(row, from, to);
            let is_timed = |text: &str| {
                axis == Some(Axis::Time) || self.scope.pages.is_empty() || text.contains(':')
            };
            let carried = self.recording.clone().filter(|_| start.or(end).is_some_and(is_timed));
            let mut within = own.clone().or(carried);
            if let Some(text) = start {
                let found = self
                    .scope
                    .locate(text, within.as_ref(), axis, &self.labels)
                    .map_err(|refusal| refuse(from, refusal))?;
                if found.axis == Axis::Time
                    && found.range.start + 1 > self.scope.all(Axis::Time).range.end
                {
                    return Err(refuse(
                        from,
                        (
                            format!("{text} is at or past the end of the recording."),
                            "Correct the time.".to_owned(),
                        ),
                    ));
                }
                extents[found.axis as usize].start = Some(found.range.start);
                // The end is in the file that the start names.
                within = self
                    .scope
                    .region(&found.name)
                    .filter(|named| named.axis == Axis::Time)
                    .or(within);
            }
            if let Some(text) = end {
                let started = [Axis::Time, Axis::Pages]
                    .into_iter()
                    .find(|axis| extents[*axis as usize].start.is_some());
                // A page's file is only where a part starts.
                let region = last.clone().or(within.clone().filter(|region| region.is_closed));
                let found = self
                    .scope
                    .locate(text, region.as_ref(), axis.or(started), &self.labels)
                    .map_err(|refusal| refuse(to, refusal))?;
                extents[found.axis as usize].end = Some(found.range.end);
                within = self.scope.region(&found.name).or(within);
            }
            self.recording =
                within.filter(|region| region.axis == Axis::Time).or(self.recording.take());
        }
        if let Some(last) = &last {
            extents[last.axis as usize].end.get_or_insert(last.range.end);
        }
        if let Some(own) = own.filter(|own| extents[own.axis as usize].start.is_none()) {
            let extent = &mut extents[own.axis as usize];
            *extent = Extent {
                start: Some(own.range.start),
                end: extent.end.or(own.is_closed.then_some(own.range.end)),
            };
        }
        self.add_duration(row, &mut extents[Axis::Time as usize])
            .map_err(|refusal| refuse(Key::Duration, refusal))?;
        let is_backwards = |extent: &Extent| {
            extent.end.is_some_and(|end| extent.start.is_none_or(|start| end <= start))
        };
        if let Some(extent) = extents.iter().find(|extent| is_backwards(extent)) {
            let key = [Key::End, Key::EndTime, Key::EndPage, Key::EndFile]
                .into_iter()
                .find(|key| row.get(*key).is_some());
            let message = if extent.start.is_some() {
                "The part ends before it starts, or just there."
            } else {
                "The part has an end and no start."
            };
            let fix = if self.scope.tracks.len() > 1 {
                "Correct it. If the part runs on into another file, name that under End file."
            } else {
                "Correct the start or the end."
            };
            return Err(refuse(key.unwrap_or(Key::Start), (message.to_owned(), fix.to_owned())));
        }
        Ok(extents)
    }

    /// The start and the end, which may share a cell, as in "3-7".
    fn cells<'r>(
        &self,
        row: &'r ContentsRow,
        from: Key,
        to: Key,
    ) -> (Option<&'r str>, Option<&'r str>) {
        let is_plain = |text: &str| {
            !text.is_empty()
                && text.chars().all(|next| next.is_ascii_digit() || ":., ".contains(next))
        };
        let range =
            row.get(from).and_then(|text| text.split_once(['-', '–'])).filter(|(start, end)| {
                is_plain(start)
                    && is_plain(end)
                    && row.get(to).is_none()
                    && row.get(from).and_then(|text| self.scope.find(text)).is_none()
            });
        range.map_or((row.get(from), row.get(to)), |(start, end)| {
            (Some(start.trim()), Some(end.trim()))
        })
    }

    fn add_duration(&mut self, row: &ContentsRow, extent: &mut Extent) -> Result<(), Refusal> {
        let last = self.scope.all(Axis::Time).range.end;
        if let Some(text) =
            row.get(Key::Duration).filter(|_| extent.end.is_none() && !self.scope.tracks.is_empty())
        {
            let length = self.scope.time(text).ok_or((
                format!("\"{text}\" is no length of time."),
                "Write it like 12:30.".to_owned(),
            ))?;
            let end = *extent.start.get_or_insert(self.reached) + length.millis();
            // Each length before it has been rounded too.
            if end > last + 10 * SLACK {
                let message = format!(
                    "A length of {text} runs {} past the end of the recording.",
                    Time::from_millis(end - last)
                );
                return Err((message, "Correct it, or give each part its start.".to_owned()));
            }
            extent.end = Some(end.min(last));
        }
        self.reached = extent.end.or(extent.start).unwrap_or(self.reached);
        Ok(())
    }
}

fn placing(row: &ContentsRow) -> Result<PageBehavior, Finding> {
    let kinds = [row.get(Key::Label), row.get(Key::Level)].into_iter().flatten().map(str::to_owned);
    let types = row.entry.record.children("genre").map(crate::object::Element::text);
    let is_called = kinds.chain(types).any(|kind| folded(&kind).starts_with("foldout"));
    match &*folded(row.get(Key::Foldout).unwrap_or(if is_called { "yes" } else { "no" })) {
        "" | "no" | "n" | "false" | "0" | "paged" | "page" => Ok(PageBehavior::Paired),
        "yes" | "y" | "x" | "true" | "1" | "foldout" | "nonpaged" | "alone" | "insert" => {
            Ok(PageBehavior::Foldout)
        }
        "spread" | "facingpages" | "opening" | "doublepage" => Ok(PageBehavior::Spread),
        _ => Err(Finding::error(
            Code::ContentsInvalid,
            row.place(Key::Foldout),
            "The cell does not tell whether the page stands alone.",
        )
        .with_fix("Write yes for a foldout, spread for one scan of two facing pages, or nothing.")),
    }
}

fn run(row: &ContentsRow, Extent { start, end }: Extent) -> Option<Run> {
    let is_foldout = placing(row) == Ok(PageBehavior::Foldout);
    Some(Run {
        first: row.get(Key::Label).or(is_foldout.then_some("Foldout"))?.to_owned(),
        start: start? as usize,
        end: end.or(start.filter(|_| is_foldout).map(|start| start + 1)).map(|end| end as usize),
        is_part: !mods::title(&row.entry.record).is_empty() && !is_foldout,
    })
}

fn unmeasured(finding: &Finding) -> Finding {
    Finding::warning(
        finding.code,
        (*finding.location).clone(),
        "The row cannot be placed, since the length of a recording is not known.",
    )
    .with_fix("Install FFmpeg, and pack again.")
}

/// Levels are numbers, outline numbers such as 2.1, or words, which rank as they first appear.
struct Levels {
    is_outline: bool,
    words: Vec<String>,
}

impl Levels {
    fn new(sheet: &Contents) -> Self {
        let is_outline = |text: &str| {
            text.trim_end_matches(['.', '0']).contains('.')
                && text.starts_with(|first: char| first.is_ascii_digit())
        };
        Self {
            is_outline: sheet.rows.iter().filter_map(|row| row.get(Key::Level)).any(is_outline),
            words: Vec::new(),
        }
    }

    fn of(&mut self, row: &ContentsRow) -> u32 {
        let text = row.get(Key::Level).unwrap_or("1").trim_end_matches('.');
        let number = text.to_lowercase().trim_start_matches("level").trim().parse::<f64>();
        match number {
            _ if self.is_outline => text.split('.').count() as u32,
            Ok(number) => number as u32,
            Err(_) => {
                let known = self.words.iter().position(|word| *word == folded(text));
                self.words.extend(
                    (known.is_none() && self.words.len() <= MAX_DEPTH).then(|| folded(text)),
                );
                known.map_or(self.words.len(), |rank| rank + 1) as u32
            }
        }
    }
}

/// Nests rows by their levels.
#[derive(Default)]
struct Tree {
    done: Vec<Node>,
    open: Vec<(u32, Node)>,
}

impl Tree {
    /// Returns how deep it lies.
    fn add(&mut self, level: u32, node: Node) -> usize {
        self.close(level);
        self.open.push((level, node));
        self.open.len()
    }

    fn close(&mut self, level: u32) {
        while let Some((_, node)) = self.open.pop_if(|(own, _)| *own >= level) {
            self.open.last_mut().map_or(&mut self.done, |(_, parent)| &mut parent.nodes).push(node);
        }
    }

    fn finish(mut self) -> Vec<Node> {
        self.close(0);
        self.done
    }
}
