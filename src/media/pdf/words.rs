//! Extracts the text of a PDF page, whether it is visible or hidden behind a scan.
//!
//! A PDF only says where each glyph is drawn, so words and lines are inferred from the gaps between
//! glyphs. Gaps are measured in ems, where an em is the size of the font.

use hayro::hayro_interpret::font::{Glyph, GlyphRun};
use hayro::hayro_interpret::hayro_cmap::{BfString, WritingMode};
use hayro::hayro_interpret::{
    BlendMode, ClipPath, Device, DrawMode, DrawProps, Image, ImageDrawProps, SoftMask,
};
use hayro::hayro_syntax::page::Page;
use hayro::kurbo::{Affine, BezPath, Point, Vec2};

use crate::media::page_text::{Area, PageText, Word};
use crate::text::is_right_to_left;

/// The length of an em in a glyph's coordinates.
const EM: f64 = 1000.0;
/// The gap in ems above which a glyph starts a new word. It is more than any kerning, and less than
/// the narrowest space.
const WORD_GAP: f64 = 0.16;
/// The distance in ems from the baseline above which a glyph starts a new line.
const LINE_GAP: f64 = 0.6;
/// The distance in ems along the baseline above which a glyph starts a new line, as it does in
/// another column.
const COLUMN_GAP: f64 = 4.0;
/// The accents that TeX draws as separate glyphs, each followed by its combining form.
const ACCENTS: &str =
    "´\u{301}`\u{300}¨\u{308}ˆ\u{302}˜\u{303}¸\u{327}ˇ\u{30c}˚\u{30a}¯\u{304}˘\u{306}˙\u{307}";

/// Returns the words of a page, with their positions in points.
pub fn read_text(page: &Page<'_>) -> PageText {
    let (width, height) = page.render_dimensions();
    let extent = Area::around([(0.0, 0.0), (width.into(), height.into())]);

    let mut collector =
        TextCollector { page: PageText::with_extent(extent), ..TextCollector::default() };
    super::interpret(page, &mut collector);
    collector.end_line();
    collector.page
}

/// A device that gathers glyphs into words and lines, in the order in which they are drawn.
#[derive(Default)]
struct TextCollector {
    /// The lines that are finished.
    page: PageText,
    /// The words of the current line.
    line: Vec<Word>,
    /// Where the previous glyph ended.
    previous_end: Option<Point>,
    /// Whether a space has been drawn since the last glyph with text.
    is_after_space: bool,
    /// The transform of the previous run's first glyph, and the number of glyphs in that run.
    previous_run: Option<(Affine, usize)>,
}

impl TextCollector {
    /// Adds a glyph that stands for `text`. `transform` takes the glyph's coordinates to the
    /// page's, and `advance` is the glyph's width in its coordinates.
    fn add_glyph(&mut self, text: &str, transform: Affine, advance: f64, mode: WritingMode) {
        let step = if mode == WritingMode::Vertical {
            Point::new(0.0, -EM)
        } else {
            Point::new(advance, 0.0)
        };
        let origin = transform * Point::ZERO;
        let end = transform * step;
        let em = (transform * Point::new(0.0, EM) - origin).length();

        // Measure the gap from the previous glyph, along the direction of writing and across it.
        let direction = (end - origin).normalize();
        let gap = self.previous_end.map_or(Vec2::ZERO, |previous| (origin - previous) / em);
        let gap_along = gap.dot(direction);
        let gap_across = gap.cross(direction);
        self.previous_end = Some(end);

        if gap_across.abs() > LINE_GAP || gap_along.abs() > COLUMN_GAP {
            self.end_line();
        }
        if text.trim().is_empty() {
            self.is_after_space = true;
            return;
        }

        let area = glyph_area(transform, advance);
        let starts_word = self.is_after_space || gap_along > WORD_GAP;
        self.is_after_space = false;

        match self.line.last_mut() {
            Some(word) if !starts_word => {
                // A letter that steps back under an accent takes the accent as a combining mark.
                let accent = if gap_along < -WORD_GAP { pop_accent(&mut word.text) } else { None };
                word.text.extend(text.chars().chain(accent));
                word.area = word.area.into_iter().chain(area).reduce(Area::union);
            }
            _ => self.line.push(Word { text: text.to_owned(), area }),
        }
    }

    /// Moves the current line to the page, in reading order.
    fn end_line(&mut self) {
        // Hebrew and Arabic are mostly drawn from the left, against the order in which they are
        // read.
        let first_left = self.line.first().and_then(left_edge);
        let last_left = self.line.last().and_then(left_edge);
        if first_left <= last_left {
            reverse_right_to_left_text(&mut self.line);
        }

        self.page.push_line(self.line.drain(..), None);
    }
}

impl<'a> Device<'a> for TextCollector {
    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, 'a>, props: DrawProps<'a>, _: &DrawMode) {
        // Outlined type is drawn twice in the same place, and must be read only once.
        let glyphs = run.glyphs();
        let this_run =
            glyphs.first().map(|first| (props.transform * first.transform(), glyphs.len()));
        let is_repeat = this_run == self.previous_run;
        self.previous_run = this_run;
        if is_repeat {
            return;
        }

        for glyph in glyphs {
            let text = match glyph.as_unicode() {
                Some(BfString::Char(character)) => character.to_string(),
                Some(BfString::String(text)) => text,
                None => String::new(),
            };
            let stated_advance = match &**glyph {
                Glyph::Outline(outline) => outline.advance_width(),
                Glyph::Type3(drawn) => drawn.advance_width(),
            };

            let advance = stated_advance.map_or(EM / 2.0, f64::from);
            self.add_glyph(&text, props.transform * glyph.transform(), advance, run.writing_mode());
        }
    }

    fn draw_image(&mut self, _: Image<'a, '_>, _: ImageDrawProps<'a>) {}
    fn draw_path(&mut self, _: &BezPath, _: DrawProps<'a>, _: &DrawMode) {}
    fn push_clip_path(&mut self, _: &ClipPath) {}
    fn push_transparency_group(&mut self, _: f32, _: Option<SoftMask<'a>>, _: BlendMode) {}
    fn pop_clip(&mut self) {}
    fn pop_transparency_group(&mut self) {}
}

/// Returns a glyph's box on the page. It is one em high, of which a fifth is below the baseline.
fn glyph_area(transform: Affine, advance: f64) -> Option<Area> {
    let corners = [(0.0, -0.2 * EM), (advance, -0.2 * EM), (0.0, 0.8 * EM), (advance, 0.8 * EM)];

    Area::around(corners.map(|corner| (transform * Point::from(corner)).into()))
}

/// If `text` ends in a separate accent, removes the accent and returns its combining form.
fn pop_accent(text: &mut String) -> Option<char> {
    let last = text.chars().last().filter(|last| !last.is_alphanumeric())?;
    let combining = ACCENTS.chars().skip_while(|accent| *accent != last).nth(1)?;

    text.pop();
    Some(combining)
}

fn left_edge(word: &Word) -> Option<f64> {
    word.area.map(|area| area.left)
}

/// Reverses the letters of each word that is in a right-to-left script. If most words are, it
/// reverses their order too.
fn reverse_right_to_left_text(line: &mut [Word]) {
    let mut reversed_words = 0;
    for word in line.iter_mut().filter(|word| is_right_to_left(&word.text)) {
        word.text = word.text.chars().rev().collect();
        reversed_words += 1;
    }

    if reversed_words * 2 > line.len() {
        line.reverse();
    }
}
