//! Parts that tell where they start, and leave it to their neighbours where they end.

use std::ops::Range;

use super::inventory::Inventory;
use super::placed_part::PlacedPart;
use crate::object::PageIdx;

/// A position counts pages from 0, or milliseconds through all the tracks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    Pages,
    Time,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Extent {
    pub start: Option<u64>,
    /// The first position that it does not have.
    pub end: Option<u64>,
}

#[derive(Debug, Default)]
pub struct Node {
    pub part: PlacedPart,
    /// By [`Axis`].
    pub extents: [Extent; 2],
    /// Whether it lies inside its neighbour and does not end it, as a foldout does.
    pub is_insert: bool,
    pub nodes: Vec<Node>,
}

/// Each runs to the start of the next, and the last to `limits`, which go by [`Axis`].
pub fn parts(mut nodes: Vec<Node>, limits: [u64; 2], inventory: &Inventory<'_>) -> Vec<PlacedPart> {
    for axis in [Axis::Pages, Axis::Time] {
        close(&mut nodes, axis, limits[axis as usize], limits[axis as usize]);
    }
    nodes.into_iter().map(|node| node.into_part(inventory)).collect()
}

impl Node {
    pub fn timed(part: PlacedPart, start: u64, end: Option<u64>) -> Self {
        Self {
            part,
            extents: [Extent::default(), Extent { start: Some(start), end }],
            ..Self::default()
        }
    }

    fn start(&self, axis: Axis) -> Option<u64> {
        self.extents[axis as usize]
            .start
            .or_else(|| self.nodes.iter().filter_map(|node| node.start(axis)).min())
    }

    fn range(&self, axis: Axis) -> Range<u64> {
        let Extent { start, end } = self.extents[axis as usize];
        start.zip(end).map_or(0..0, |(start, end)| start..end)
    }

    fn into_part(self, inventory: &Inventory<'_>) -> PlacedPart {
        let mut part = PlacedPart {
            pages: self.range(Axis::Pages).map(|page| PageIdx(page as usize)).collect(),
            spans: inventory.spans(&self.range(Axis::Time)),
            parts: self.nodes.into_iter().map(|node| node.into_part(inventory)).collect(),
            ..self.part
        };
        part.take_in_parts();
        part
    }
}

/// `limit` is where the parent ends, and `last` where the object does.
fn close(nodes: &mut [Node], axis: Axis, limit: u64, last: u64) {
    let starts: Vec<Option<u64>> = nodes.iter().map(|node| node.start(axis)).collect();
    let own = nodes.iter().zip(&starts).filter(|(node, _)| !node.is_insert);
    let mut bounds: Vec<u64> = own.filter_map(|(_, start)| *start).collect();
    bounds.sort_unstable();
    for (index, node) in nodes.iter_mut().enumerate() {
        let Some(start) = starts[index] else { continue };
        let next = bounds.get(bounds.partition_point(|bound| *bound <= start)).copied();
        let bound = match axis {
            // Two chapters can start on one page.
            Axis::Pages if node.is_insert || starts.get(index + 1) == Some(&Some(start)) => {
                start + 1
            }
            Axis::Pages => next.unwrap_or(limit).max(start + 1),
            Axis::Time => next.unwrap_or(if limit > start { limit } else { last }),
        };
        let stated = node.extents[axis as usize].end;
        close(&mut node.nodes, axis, stated.unwrap_or(bound), last);
        // A work ends with its last movement.
        let below = node
            .nodes
            .iter()
            .filter(|inner| !inner.is_insert && axis == Axis::Time)
            .map(|inner| inner.range(axis).end)
            .max();
        let end = stated.or(below.filter(|end| *end > start)).unwrap_or(bound);
        node.extents[axis as usize] = Extent { start: Some(start), end: Some(end) };
    }
}
