//! `PRImA`'s PAGE, as Transkribus, eScriptorium and OCR-D write it.

use std::collections::HashMap;

use super::{Area, PageText, Word};
use crate::object::Element;

pub fn read(root: &Element) -> Vec<PageText> {
    root.children("Page").map(page).collect()
}

fn page(page: &Element) -> PageText {
    let corner = point(page, "imageWidth", "imageHeight");
    let mut text = PageText::with_extent(Area::around(corner.into_iter().chain([(0.0, 0.0)])));
    text.image = page.get("imageFilename").map(str::to_owned);
    let mut order = HashMap::new();
    page.children("ReadingOrder").for_each(|group| rank(group, &mut order));
    let mut regions: Vec<&Element> = page
        .descendants()
        .filter(|region| region.find("TextLine").is_some() || is_leaf(region))
        .collect();
    regions
        .sort_by_key(|region| region.get("id").and_then(|id| order.get(id)).unwrap_or(&usize::MAX));
    for region in regions {
        for line in region.children("TextLine") {
            let mut words: Vec<Word> = line
                .children("Word")
                .map(|word| Word { text: reading(word), area: area(word) })
                .collect();
            if words.iter().all(|word| word.text.trim().is_empty()) {
                words = vec![Word { text: reading(line), area: None }];
            }
            text.push_line(words, area(line));
        }
        if region
            .children("TextLine")
            .flat_map(Element::descendants)
            .all(|inner| reading(inner).is_empty())
        {
            for line in reading(region).lines() {
                text.push_line([Word { text: line.to_owned(), area: None }], area(region));
            }
        }
    }
    text
}

/// A region of text that has no other inside it.
fn is_leaf(region: &Element) -> bool {
    region.name.local == "TextRegion" && region.find("TextRegion").is_none()
}

fn rank<'a>(group: &'a Element, order: &mut HashMap<&'a str, usize>) {
    if let Some(region) = group.get("regionRef") {
        order.insert(region, order.len());
    }
    let mut members: Vec<&Element> = group.elements().collect();
    members.sort_by_key(|member| index(member));
    for member in members {
        rank(member, order);
    }
}

/// Of several readings, the one with the lowest index counts.
fn reading(element: &Element) -> String {
    let main = element.children("TextEquiv").min_by_key(|own| index(own));
    let text = main.and_then(|main| main.find("Unicode").or(main.find("PlainText")));
    text.map(|text| text.raw_text().into_owned()).unwrap_or_default()
}

fn index(element: &Element) -> Option<u64> {
    element.get("index")?.parse().ok()
}

/// Before 2013, each point was an element.
fn area(element: &Element) -> Option<Area> {
    let outline = element.find("Coords")?;
    match outline.get("points") {
        Some(points) => Area::of_list(points),
        None => Area::around(outline.elements().filter_map(|own| point(own, "x", "y"))),
    }
}

fn point(element: &Element, x: &str, y: &str) -> Option<(f64, f64)> {
    element.get(x)?.parse().ok().zip(element.get(y)?.parse().ok())
}
