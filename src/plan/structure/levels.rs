//! Nests the rows of a contents sheet by what their Level column says.

use super::outline::OutlineNode;
use crate::describe::values::folded;
use crate::describe::{Contents, ContentsKey, ContentsRow};

/// How deep parts may be nested.
pub const MAX_DEPTH: usize = 32;

/// Turns the cells of a Level column into numbers, where a greater number lies deeper.
///
/// A cell holds a number, an outline number such as 2.1, or a word such as "Act" or "Scene". Words
/// rank in the order in which they first appear.
pub struct LevelParser {
    /// Whether the sheet has outline numbers. A level is then the count of the numbers in a cell.
    has_outline_numbers: bool,
    /// The words that have appeared so far, folded.
    words: Vec<String>,
}

impl LevelParser {
    /// Makes a parser for the rows of one sheet.
    pub fn new(sheet: &Contents) -> Self {
        let mut cells = sheet.rows.iter().filter_map(|row| row.get(ContentsKey::Level));

        Self { has_outline_numbers: cells.any(is_outline_number), words: Vec::new() }
    }

    /// Returns the level of the next row. An empty cell means level 1.
    pub fn level_of(&mut self, row: &ContentsRow) -> u32 {
        let text = row.get(ContentsKey::Level).unwrap_or("1").trim_end_matches('.');
        if self.has_outline_numbers {
            return text.split('.').count() as u32;
        }

        match text.to_lowercase().trim_start_matches("level").trim().parse::<f64>() {
            Ok(number) => number as u32,
            Err(_) => self.rank_of(folded(text)) as u32,
        }
    }

    /// Returns a word's rank, from 1. A new word ranks below all known ones.
    fn rank_of(&mut self, word: String) -> usize {
        if let Some(index) = self.words.iter().position(|known| *known == word) {
            return index + 1;
        }

        if self.words.len() <= MAX_DEPTH {
            self.words.push(word);
        }

        self.words.len()
    }
}

/// Builds a tree from rows that come one after the other, each with its level.
#[derive(Default)]
pub struct TreeBuilder {
    /// The outermost nodes that are complete.
    roots: Vec<OutlineNode>,
    /// The latest node and all above it, outermost first, each with its level.
    open: Vec<(u32, OutlineNode)>,
}

impl TreeBuilder {
    /// Adds a node below the nearest earlier one of a lower level. Returns its depth, from 1.
    pub fn add(&mut self, level: u32, node: OutlineNode) -> usize {
        self.close_from(level);
        self.open.push((level, node));

        self.open.len()
    }

    /// Returns the outermost nodes.
    pub fn finish(mut self) -> Vec<OutlineNode> {
        self.close_from(0);

        self.roots
    }

    /// Hands each open node of this level or a deeper one to its parent.
    fn close_from(&mut self, level: u32) {
        while let Some((_, node)) = self.open.pop_if(|(open_level, _)| *open_level >= level) {
            match self.open.last_mut() {
                Some((_, parent)) => parent.children.push(node),
                None => self.roots.push(node),
            }
        }
    }
}

/// Whether a cell is an outline number such as `2.1`. `2.` and `2.0` are plain numbers.
fn is_outline_number(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_digit())
        && text.trim_end_matches(['.', '0']).contains('.')
}
