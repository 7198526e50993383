//! Reads ALTO of any version, and writes the plain ALTO 4 in which a package keeps page text.

use super::{Area, PageText, SOFT_HYPHEN, Word};
use crate::object::Element;
use crate::xml;

/// The XML namespace of ALTO 4.
pub const NAMESPACE: &str = "http://www.loc.gov/standards/alto/ns-v4#";

/// The media type that a package records for its ALTO files.
pub const MIME: &str = "application/xml";

/// Returns the text of each page of an ALTO document.
pub fn read(root: &Element) -> Vec<PageText> {
    let unit = root.text_at("Description/MeasurementUnit").unwrap_or_default();
    let units_per_inch = match unit.to_lowercase().as_str() {
        "mm10" => Some(254.0),
        "inch1200" => Some(1200.0),
        _ => None,
    };
    let image = root.text_at("Description/sourceImageInformation/fileName");

    let mut pages = Vec::new();
    for page in root.children("Layout").flat_map(|layout| layout.children("Page")) {
        let size = read_number(page, "WIDTH").zip(read_number(page, "HEIGHT"));
        let extent = size.and_then(Area::from_origin_to);
        let mut text = PageText { extent, units_per_inch, image: image.clone(), lines: Vec::new() };
        for line in page.descendants().filter(|element| element.name.local == "TextLine") {
            text.push_line(read_words(line), read_area(line));
        }
        pages.push(text);
    }
    pages
}

/// Returns a page as an ALTO 4 document, with all lines in one block and pixels as its unit.
pub fn write(text: &PageText) -> String {
    let block = positioned_element("TextBlock", text.extent)
        .with("ID", "text")
        .with_children(text.lines.iter().map(|words| line_element(words)));
    let page = element("Page")
        .with("ID", "page")
        .with("PHYSICAL_IMG_NR", "1")
        .with_some("WIDTH", text.extent.map(|page| page.width().to_string()))
        .with_some("HEIGHT", text.extent.map(|page| page.height().to_string()))
        .with_child(positioned_element("PrintSpace", text.extent).with_child(block));

    let root = element("alto")
        .with("xmlns", NAMESPACE)
        .with_child(element("Description").with_leaf("MeasurementUnit", "pixel"))
        .with_child(element("Layout").with_child(page));
    xml::to_string(&root)
}

/// Returns the words of a `TextLine`. The last ends in a hyphen if it goes on in the next line.
fn read_words(line: &Element) -> Vec<Word> {
    // Only a line that has `SP` elements shows that two strings have no space between them.
    let marks_spaces = line.find("SP").is_some();
    let mut follows_string = false;

    let mut words: Vec<Word> = Vec::new();
    for child in line.elements() {
        if child.name.local != "String" {
            follows_string = false;
            continue;
        }

        let text = child.get("CONTENT").unwrap_or_default().to_owned();
        let word = Word { text, area: read_area(child) };
        let is_attached_punctuation =
            marks_spaces && follows_string && !word.text.contains(char::is_alphanumeric);
        match words.last_mut() {
            Some(previous) if is_attached_punctuation => previous.append(&word),
            _ => words.push(word),
        }
        follows_string = true;
    }

    if let Some(last) = words.last_mut()
        && last.text.ends_with(char::is_alphanumeric)
        && let Some(hyphen) = final_hyphen(line)
    {
        last.text.push(hyphen);
    }
    words
}

/// Returns the hyphen that ends a `TextLine` whose last word goes on in the next line.
///
/// It is a soft hyphen if the word is only marked as a first part, and no hyphen was printed.
fn final_hyphen(line: &Element) -> Option<char> {
    if line.find("HYP").is_some() {
        return Some('-');
    }
    let last = line.children("String").last()?;
    if last.get("SUBS_TYPE") == Some("HypPart1") { Some(SOFT_HYPHEN) } else { None }
}

/// Returns the area of a line or a word, from its attributes or else from its polygon.
fn read_area(element: &Element) -> Option<Area> {
    read_rectangle(element).or_else(|| {
        let points = element.find("Shape/Polygon")?.get("POINTS")?;
        Area::around_point_list(points)
    })
}

/// Returns the area that an element's attributes give.
fn read_rectangle(element: &Element) -> Option<Area> {
    let left = read_number(element, "HPOS")?;
    let top = read_number(element, "VPOS")?;
    let right = left + read_number(element, "WIDTH")?;
    let bottom = top + read_number(element, "HEIGHT")?;
    Area::around([(left, top), (right, bottom)])
}

/// Parses an attribute as a number. A decimal comma is accepted, since some programs write one.
fn read_number(element: &Element, attribute: &str) -> Option<f64> {
    let text = element.get(attribute)?.trim();
    text.parse().or_else(|_| text.replace(',', ".").parse()).ok()
}

/// Creates a `TextLine` that has a `String` for each word, with an `SP` between them.
fn line_element(words: &[Word]) -> Element {
    let mut children = Vec::new();
    for word in words {
        if !children.is_empty() {
            children.push(element("SP"));
        }
        children.push(positioned_element("String", word.area).with("CONTENT", &word.text));
    }

    let area = words.iter().filter_map(|word| word.area).reduce(Area::union);
    positioned_element("TextLine", area).with_children(children)
}

/// Creates an element that has ALTO's four attributes of position, if its area is known.
fn positioned_element(name: &'static str, area: Option<Area>) -> Element {
    let Some(area) = area else {
        return element(name);
    };
    let [left, top, width, height] = area.xywh();
    element(name)
        .with("HPOS", left.to_string())
        .with("VPOS", top.to_string())
        .with("WIDTH", width.to_string())
        .with("HEIGHT", height.to_string())
}

/// Creates an empty element. It has no prefix, because some IIIF viewers do not expect one.
fn element(name: &'static str) -> Element {
    Element::new("", name)
}
