//! ALTO of any version, and the plain ALTO 4 in which a package keeps each page's text.

use super::{Area, PageText, SOFT_HYPHEN, Word};
use crate::object::Element;
use crate::xml;

pub const NAMESPACE: &str = "http://www.loc.gov/standards/alto/ns-v4#";
pub const MIME: &str = "application/xml";

pub fn read(root: &Element) -> Vec<PageText> {
    let unit = root.text_at("Description/MeasurementUnit").unwrap_or_default();
    let per_inch = match unit.to_lowercase().as_str() {
        "mm10" => Some(254.0),
        "inch1200" => Some(1200.0),
        _ => None,
    };
    let image = root.text_at("Description/sourceImageInformation/fileName");
    let page = |page: &Element| {
        let corner = number(page, "WIDTH").zip(number(page, "HEIGHT"));
        let extent = Area::around(corner.into_iter().chain([(0.0, 0.0)]));
        let mut text = PageText { extent, per_inch, image: image.clone(), lines: Vec::new() };
        for line in page.descendants().filter(|line| line.name.local == "TextLine") {
            text.push_line(words(line), area(line));
        }
        text
    };
    root.children("Layout").flat_map(|layout| layout.children("Page")).map(page).collect()
}

fn words(line: &Element) -> Vec<Word> {
    let word = |string: &Element| Word {
        text: string.get("CONTENT").unwrap_or_default().to_owned(),
        area: area(string),
    };
    let (has_spaces, mut is_spaced, mut words) =
        (line.find("SP").is_some(), true, Vec::<Word>::new());
    for child in line.elements() {
        let is_string = child.name.local == "String";
        let is_mark =
            |next: &Word| has_spaces && !is_spaced && !next.text.contains(char::is_alphanumeric);
        match (words.last_mut(), is_string.then(|| word(child))) {
            (Some(last), Some(mark)) if is_mark(&mark) => last.append("", &mark),
            (_, next) => words.extend(next),
        }
        is_spaced = !is_string;
    }
    let goes_on = line
        .children("String")
        .last()
        .is_some_and(|last| last.get("SUBS_TYPE") == Some("HypPart1"));
    if let Some(last) = words.last_mut().filter(|last| last.text.ends_with(char::is_alphanumeric)) {
        last.text.extend(line.find("HYP").map(|_| '-').or(goes_on.then_some(SOFT_HYPHEN)));
    }
    words
}

fn area(element: &Element) -> Option<Area> {
    let stated = || {
        let (x, y) = (number(element, "HPOS")?, number(element, "VPOS")?);
        Area::around([(x, y), (x + number(element, "WIDTH")?, y + number(element, "HEIGHT")?)])
    };
    stated().or_else(|| Area::of_list(element.find("Shape/Polygon")?.get("POINTS")?))
}

/// Some programs write the decimal comma of their country.
fn number(element: &Element, name: &str) -> Option<f64> {
    let text = element.get(name)?.trim();
    text.parse().or_else(|_| text.replace(',', ".").parse()).ok()
}

/// Its elements have no prefix, which some viewers do not expect.
pub fn write(text: &PageText) -> String {
    let element = |local| Element::new("", local);
    let placed = |local, area: Option<Area>| {
        let numbers = area.into_iter().flat_map(Area::xywh);
        let names = ["HPOS", "VPOS", "WIDTH", "HEIGHT"].into_iter().zip(numbers);
        names.fold(element(local), |own, (name, number)| own.with(name, number.to_string()))
    };
    let line = |words: &Vec<Word>| {
        let area = words.iter().filter_map(|word| word.area).reduce(Area::union);
        let strings = words.iter().flat_map(|word| {
            [element("SP"), placed("String", word.area).with("CONTENT", &word.text)]
        });
        placed("TextLine", area).with_children(strings.skip(1))
    };
    let block = placed("TextBlock", text.extent)
        .with("ID", "text")
        .with_children(text.lines.iter().map(line));
    let page = element("Page")
        .with("ID", "page")
        .with("PHYSICAL_IMG_NR", "1")
        .with_some("WIDTH", text.extent.map(|page| page.width().to_string()))
        .with_some("HEIGHT", text.extent.map(|page| page.height().to_string()))
        .with_child(placed("PrintSpace", text.extent).with_child(block));
    xml::to_string(
        &element("alto")
            .with("xmlns", NAMESPACE)
            .with_child(element("Description").with_leaf("MeasurementUnit", "pixel"))
            .with_child(element("Layout").with_child(page)),
    )
}
