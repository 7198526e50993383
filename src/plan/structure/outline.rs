//! Works out where parts end, when they say only where they start.
//!
//! A list of chapters gives each one's first page, and a cue sheet each track's first moment. Such
//! a part runs to the start of the next.

use std::ops::{Index, IndexMut, Range};

use super::inventory::Inventory;
use super::placed_part::PlacedPart;
use crate::object::PageIdx;

/// One of the two ways in which a position in an object is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    /// A position counts pages from 0.
    Pages,
    /// A position counts milliseconds on the timeline, where all tracks lie end to end.
    Time,
}

impl Axis {
    /// Both axes.
    pub const ALL: [Self; 2] = [Self::Pages, Self::Time];
}

/// Where something starts and ends on one axis, as far as that is known.
#[derive(Clone, Copy, Debug, Default)]
pub struct Extent {
    /// Its first position.
    pub start: Option<u64>,
    /// The first position after it.
    pub end: Option<u64>,
}

impl Extent {
    /// Returns the positions that it surely has. With no end, that is its start alone.
    pub fn known_range(self) -> Option<Range<u64>> {
        let start = self.start?;

        Some(start..self.end.unwrap_or(start + 1))
    }
}

/// Where something lies on both axes. It can be indexed by [`Axis`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Extents {
    /// Where it lies among the pages.
    pub pages: Extent,
    /// Where it lies on the timeline.
    pub time: Extent,
}

impl Extents {
    /// Whether it has a start on either axis.
    pub fn has_start(&self) -> bool {
        self.pages.start.is_some() || self.time.start.is_some()
    }
}

impl Index<Axis> for Extents {
    type Output = Extent;

    fn index(&self, axis: Axis) -> &Extent {
        match axis {
            Axis::Pages => &self.pages,
            Axis::Time => &self.time,
        }
    }
}

impl IndexMut<Axis> for Extents {
    fn index_mut(&mut self, axis: Axis) -> &mut Extent {
        match axis {
            Axis::Pages => &mut self.pages,
            Axis::Time => &mut self.time,
        }
    }
}

/// A part whose end may not be known yet.
#[derive(Debug, Default)]
pub struct OutlineNode {
    /// The part, as yet without pages, times or children.
    pub part: PlacedPart,
    /// Where it is said to lie.
    pub extents: Extents,
    /// Whether it lies inside the part before it and does not end that, as a foldout does.
    pub is_insert: bool,
    /// The parts directly below it.
    pub children: Vec<OutlineNode>,
}

/// Where the last part of an outline ends, unless it says so itself.
#[derive(Clone, Copy)]
pub struct OutlineEnd {
    /// The position after the last page.
    pub page: u64,
    /// The end on the timeline.
    pub time: u64,
}

/// Turns an outline into parts. One with no end runs to the start of the next, or else to `end`.
pub fn into_parts(
    mut nodes: Vec<OutlineNode>,
    end: OutlineEnd,
    inventory: &Inventory<'_>,
) -> Vec<PlacedPart> {
    fill_extents(&mut nodes, Axis::Pages, end.page, end.page);
    fill_extents(&mut nodes, Axis::Time, end.time, end.time);

    nodes.into_iter().map(|node| node.into_part(inventory)).collect()
}

impl OutlineNode {
    /// Makes a node that lies on the timeline, and has no pages.
    pub fn timed(part: PlacedPart, start: u64, end: Option<u64>) -> Self {
        let time = Extent { start: Some(start), end };

        Self { part, extents: Extents { time, ..Extents::default() }, ..Self::default() }
    }

    /// Returns its stated start, or else the earliest of those below it.
    fn start(&self, axis: Axis) -> Option<u64> {
        self.extents[axis]
            .start
            .or_else(|| self.children.iter().filter_map(|child| child.start(axis)).min())
    }

    /// Returns its positions on an axis, which are none unless both start and end are known.
    fn range(&self, axis: Axis) -> Range<u64> {
        match self.extents[axis] {
            Extent { start: Some(start), end: Some(end) } => start..end,
            _ => 0..0,
        }
    }

    /// Returns where on the timeline the last of its children ends. Inserts do not count.
    fn end_time_of_children(&self) -> Option<u64> {
        let children = self.children.iter().filter(|child| !child.is_insert);

        children.map(|child| child.range(Axis::Time).end).max()
    }

    fn into_part(self, inventory: &Inventory<'_>) -> PlacedPart {
        let mut part = PlacedPart {
            pages: self.range(Axis::Pages).map(|page| PageIdx(page as usize)).collect(),
            spans: inventory.spans(&self.range(Axis::Time)),
            parts: self.children.into_iter().map(|child| child.into_part(inventory)).collect(),
            ..self.part
        };
        part.cover_children();

        part
    }
}

/// Gives a start and an end on one axis to each of these siblings, and to all below them. A node
/// is skipped if neither it nor any below it has a start.
fn fill_extents(siblings: &mut [OutlineNode], axis: Axis, parent_end: u64, outline_end: u64) {
    let starts: Vec<Option<u64>> = siblings.iter().map(|node| node.start(axis)).collect();

    // These are the starts that end an earlier sibling.
    let mut boundaries: Vec<u64> = siblings
        .iter()
        .zip(&starts)
        .filter(|(node, _)| !node.is_insert)
        .filter_map(|(_, start)| *start)
        .collect();
    boundaries.sort_unstable();

    for (index, node) in siblings.iter_mut().enumerate() {
        let Some(start) = starts[index] else { continue };

        let next_start =
            boundaries.get(boundaries.partition_point(|boundary| *boundary <= start)).copied();
        let implied_end = match axis {
            // An insert has one page. So has the first of two chapters that start on one page.
            Axis::Pages if node.is_insert || starts.get(index + 1) == Some(&Some(start)) => {
                start + 1
            }
            Axis::Pages => next_start.unwrap_or(parent_end).max(start + 1),
            Axis::Time if parent_end > start => next_start.unwrap_or(parent_end),
            Axis::Time => next_start.unwrap_or(outline_end),
        };

        let stated_end = node.extents[axis].end;
        fill_extents(&mut node.children, axis, stated_end.unwrap_or(implied_end), outline_end);

        // A work ends with its last movement.
        let end_of_children = match axis {
            Axis::Pages => None,
            Axis::Time => node.end_time_of_children().filter(|end| *end > start),
        };
        let end = stated_end.or(end_of_children).unwrap_or(implied_end);
        node.extents[axis] = Extent { start: Some(start), end: Some(end) };
    }
}
