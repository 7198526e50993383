//! Reads `PRImA`'s PAGE XML, as Transkribus, eScriptorium and OCR-D write it.
//!
//! A page has regions, which have lines, which have words. Text can be given at any of those
//! levels, and the finest level that has some is used.

use std::collections::HashMap;

use super::{Area, PageText, Word};
use crate::object::Element;

/// Returns the text of each page of a PAGE document.
pub fn read(root: &Element) -> Vec<PageText> {
    root.children("Page").map(read_page).collect()
}

/// Returns the text of a `Page` element.
fn read_page(page: &Element) -> PageText {
    let size = read_point(page, "imageWidth", "imageHeight");
    let mut text = PageText::with_extent(size.and_then(Area::from_origin_to));
    text.image = page.get("imageFilename").map(str::to_owned);

    for region in regions_in_reading_order(page) {
        for line in region.children("TextLine") {
            text.push_line(read_words(line), read_area(line));
        }

        if !has_text_in_lines(region) {
            for line in read_text(region).lines() {
                text.push_line([Word { text: line.to_owned(), area: None }], read_area(region));
            }
        }
    }
    text
}

/// Returns the regions of a page that can have text. Those that the reading order omits come last.
fn regions_in_reading_order(page: &Element) -> Vec<&Element> {
    let mut ranks = HashMap::new();
    for group in page.children("ReadingOrder") {
        rank_regions(group, &mut ranks);
    }

    let mut regions: Vec<&Element> =
        page.descendants().filter(|element| can_have_text(element)).collect();
    regions.sort_by_key(|region| {
        let rank = region.get("id").and_then(|id| ranks.get(id));
        rank.copied().unwrap_or(usize::MAX)
    });
    regions
}

/// Returns whether an element has lines, or is a text region with no other inside it.
fn can_have_text(element: &Element) -> bool {
    let is_innermost_region =
        element.name.local == "TextRegion" && element.find("TextRegion").is_none();
    element.find("TextLine").is_some() || is_innermost_region
}

/// Gives the next ranks to the IDs of the regions that a group of the reading order refers to.
fn rank_regions<'a>(group: &'a Element, ranks: &mut HashMap<&'a str, usize>) {
    if let Some(region_id) = group.get("regionRef") {
        ranks.insert(region_id, ranks.len());
    }

    let mut members: Vec<&Element> = group.elements().collect();
    members.sort_by_key(|member| read_index(member));
    for member in members {
        rank_regions(member, ranks);
    }
}

/// Returns whether any line of a region, or anything inside such a line, has text.
fn has_text_in_lines(region: &Element) -> bool {
    let mut elements = region.children("TextLine").flat_map(Element::descendants);
    elements.any(|element| !read_text(element).is_empty())
}

/// Returns the words of a `TextLine`. If none has text, the line's text is returned as one word.
fn read_words(line: &Element) -> Vec<Word> {
    let words: Vec<Word> = line
        .children("Word")
        .map(|word| Word { text: read_text(word), area: read_area(word) })
        .collect();
    if words.iter().all(|word| word.text.trim().is_empty()) {
        return vec![Word { text: read_text(line), area: None }];
    }
    words
}

/// Returns the text of a region, a line or a word. Of several readings, the lowest index counts.
fn read_text(element: &Element) -> String {
    let reading = element.children("TextEquiv").min_by_key(|reading| read_index(reading));
    let text = reading.and_then(|reading| reading.find("Unicode").or(reading.find("PlainText")));
    text.map(|text| text.raw_text().into_owned()).unwrap_or_default()
}

/// Returns an element's `index` attribute, which orders it among its siblings.
fn read_index(element: &Element) -> Option<u64> {
    element.get("index")?.parse().ok()
}

/// Returns the area around the outline of a region, a line or a word.
fn read_area(element: &Element) -> Option<Area> {
    let outline = element.find("Coords")?;
    match outline.get("points") {
        Some(points) => Area::around_point_list(points),
        // In versions of PAGE before 2013, each point is an element.
        None => Area::around(outline.elements().filter_map(|point| read_point(point, "x", "y"))),
    }
}

/// Parses two attributes of an element as a point.
fn read_point(element: &Element, x_attribute: &str, y_attribute: &str) -> Option<(f64, f64)> {
    let x = element.get(x_attribute)?.parse().ok()?;
    let y = element.get(y_attribute)?.parse().ok()?;
    Some((x, y))
}
