//! A page's own text, seen or hidden behind a scan, put together from its glyphs.

use hayro::hayro_interpret::font::{Glyph, GlyphRun};
use hayro::hayro_interpret::hayro_cmap::{BfString, WritingMode};
use hayro::hayro_interpret::{
    BlendMode, ClipPath, Device, DrawMode, DrawProps, Image, ImageDrawProps, SoftMask,
};
use hayro::hayro_syntax::page::Page;
use hayro::kurbo::{Affine, BezPath, Point, Vec2};

use crate::media::page_text::{Area, PageText, Word};
use crate::text::is_right_to_left;

/// A glyph's units to the em.
const EM: f64 = 1000.0;
/// In ems: more than any kerning, and less than the narrowest space.
const SPACE: f64 = 0.16;
/// TeX sets an accent as a glyph of its own. Each is followed by its combining form.
const ACCENTS: &str =
    "´\u{301}`\u{300}¨\u{308}ˆ\u{302}˜\u{303}¸\u{327}ˇ\u{30c}˚\u{30a}¯\u{304}˘\u{306}˙\u{307}";

#[derive(Default)]
struct Setter {
    page: PageText,
    line: Vec<Word>,
    /// Where the last glyph ended.
    pen: Option<Point>,
    is_spaced: bool,
    /// Where the last run began, and its length. Outlined type is drawn twice.
    run: Option<(Affine, usize)>,
}

pub fn read(page: &Page<'_>) -> PageText {
    let (width, height) = page.render_dimensions();
    let extent = Area::around([(0.0, 0.0), (width.into(), height.into())]);
    let mut setter = Setter { page: PageText::with_extent(extent), ..Setter::default() };
    super::interpret(page, &mut setter);
    setter.end_line();
    setter.page
}

impl Setter {
    fn set(&mut self, text: &str, transform: Affine, advance: f64, is_vertical: bool) {
        let origin = transform * Point::ZERO;
        let step = if is_vertical { Point::new(0.0, -EM) } else { Point::new(advance, 0.0) };
        let (end, em) = (transform * step, (transform * Point::new(0.0, EM) - origin).length());
        let direction = (end - origin).normalize();
        let gap = self.pen.map_or(Vec2::ZERO, |pen| (origin - pen) / em);
        let (along, across) = (gap.dot(direction), gap.cross(direction));
        self.pen = Some(end);
        if across.abs() > 0.6 || along.abs() > 4.0 {
            self.end_line();
        }
        if text.trim().is_empty() {
            return self.is_spaced = true;
        }
        let corners =
            [(0.0, -0.2 * EM), (advance, -0.2 * EM), (0.0, 0.8 * EM), (advance, 0.8 * EM)];
        let area = Area::around(corners.map(|corner| (transform * Point::from(corner)).into()));
        let is_apart = std::mem::take(&mut self.is_spaced) || along > SPACE;
        match self.line.last_mut().filter(|_| !is_apart) {
            Some(word) => {
                let accent = word
                    .text
                    .chars()
                    .last()
                    .filter(|last| along < -SPACE && !last.is_alphanumeric());
                let combining = accent
                    .and_then(|accent| ACCENTS.chars().skip_while(|own| *own != accent).nth(1));
                combining.inspect(|_| _ = word.text.pop());
                word.text.extend(text.chars().chain(combining));
                word.area = word.area.into_iter().chain(area).reduce(Area::union);
            }
            None => self.line.push(Word { text: text.to_owned(), area }),
        }
    }

    /// Hebrew and Arabic are mostly drawn from the left, against the order in which they are read.
    fn end_line(&mut self) {
        let left = |word: Option<&Word>| word.and_then(|word| word.area).map(|area| area.left);
        let runs_right = left(self.line.first()) <= left(self.line.last());
        let mut turned = 0;
        for word in self.line.iter_mut().filter(|word| runs_right && is_right_to_left(&word.text)) {
            (word.text, turned) = (word.text.chars().rev().collect(), turned + 1);
        }
        if turned * 2 > self.line.len() {
            self.line.reverse();
        }
        self.page.push_line(self.line.drain(..), None);
    }
}

impl<'a> Device<'a> for Setter {
    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, 'a>, props: DrawProps<'a>, _: &DrawMode) {
        let start = run
            .glyphs()
            .first()
            .map(|first| (props.transform * first.transform(), run.glyphs().len()));
        if std::mem::replace(&mut self.run, start) == start {
            return;
        }
        for glyph in run.glyphs() {
            let text = match glyph.as_unicode() {
                Some(BfString::Char(character)) => character.to_string(),
                Some(BfString::String(text)) => text,
                None => String::new(),
            };
            let advance = match &**glyph {
                Glyph::Outline(outline) => outline.advance_width(),
                Glyph::Type3(drawn) => drawn.advance_width(),
            };
            let (advance, is_vertical) =
                (advance.map_or(EM / 2.0, f64::from), run.writing_mode() == WritingMode::Vertical);
            self.set(&text, props.transform * glyph.transform(), advance, is_vertical);
        }
    }

    fn draw_image(&mut self, _: Image<'a, '_>, _: ImageDrawProps<'a>) {}
    fn draw_path(&mut self, _: &BezPath, _: DrawProps<'a>, _: &DrawMode) {}
    fn push_clip_path(&mut self, _: &ClipPath) {}
    fn push_transparency_group(&mut self, _: f32, _: Option<SoftMask<'a>>, _: BlendMode) {}
    fn pop_clip(&mut self) {}
    fn pop_transparency_group(&mut self) {}
}
