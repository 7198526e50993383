//! Tests that every format of page text gives the same words in the same positions.

use super::*;
use crate::object::{ImageFacts, Orientation, Resolution, Size};

/// The size of both the canvas and its image in these tests.
const CANVAS: Size = Size::new(1000, 2000);

/// Parses a file, fits its first page to the canvas, and describes it as `a[x, y, w, h] b|c`.
///
/// A bar separates the lines. This also checks that the page survives being written as ALTO.
fn describe_fitted(text: &str, master: Option<&ImageFacts>) -> String {
    let markup = PageTextFormat::detect(text.as_bytes(), Path::new("a.txt")).unwrap();
    let mut page = markup.parse(text, Path::new("a")).unwrap().remove(0);
    assert!(page.fit_to_canvas(CANVAS, CANVAS, master));

    let read_back = PageTextFormat::Alto.parse(&page.to_alto(), Path::new("a")).unwrap();
    assert_eq!(read_back[0].lines, page.lines);

    let lines =
        page.lines.iter().map(|line| line.iter().map(describe_word).collect::<Vec<_>>().join(" "));
    lines.collect::<Vec<_>>().join("|")
}

/// Returns a word's text, followed by its area if it has one.
fn describe_word(word: &Word) -> String {
    match word.area {
        Some(area) => format!("{}{:?}", word.text, area.xywh()),
        None => word.text.clone(),
    }
}

/// Returns an ALTO file of one line. `size` is the page's attributes, and `line` the line's
/// content.
fn alto(unit: &str, size: &str, line: &str) -> String {
    format!(
        "<alto><Description><MeasurementUnit>{unit}</MeasurementUnit></Description><Layout>\
        <Page {size}><TextBlock>\
        <TextLine HPOS='0' VPOS='0' WIDTH='50' HEIGHT='5'>{line}</TextLine></TextBlock></Page>\
        </Layout></alto>"
    )
}

/// An ALTO word, whose numbers are written in three different ways.
const ALTO_WORD: &str = "<String CONTENT='Fuge' HPOS='10' VPOS='20,0' WIDTH='30.0' HEIGHT='5'/>";

#[test]
fn every_markup_is_scaled_to_the_canvas() {
    let page = "<PcGts><Page imageWidth='100' imageHeight='200'><TextRegion><TextLine><Word>\
        <Coords points='10,20 40,20 40,25'/><TextEquiv index='2'><Unicode>Fuze</Unicode>\
        </TextEquiv><TextEquiv index='1'><Unicode>Fuge</Unicode></TextEquiv></Word></TextLine>\
        </TextRegion></Page></PcGts>";
    let hocr = "<title>x</title><meta name=ocr-system>\
        <div class=ocr_page title='image \"a;b\"; bbox 0 0 100 200'><p><span class=ocr_line>\
        <span class='ocrx_word' title='bbox 10 20 40 25; x_wconf 9'>\n<b>F</b>\nu&#103;e<del>Fuze</del></span>&nbsp;";

    for text in
        [&alto("mm10", "WIDTH='100' HEIGHT='200'", ALTO_WORD), page, &format!("<head>{hocr}")]
    {
        assert_eq!(describe_fitted(text, None), "Fuge[100, 200, 300, 50]");
    }
}

#[test]
fn a_page_of_no_stated_size_is_measured_by_the_resolution() {
    let master =
        ImageFacts { resolution: Resolution::per_metre(20_000, 20_000), ..ImageFacts::default() };
    for size in ["", "WIDTH='10' HEIGHT='20'"] {
        assert_eq!(
            describe_fitted(&alto("mm10", size, ALTO_WORD), Some(&master)),
            "Fuge[20, 40, 60, 10]"
        );
    }
}

#[test]
fn text_of_a_master_as_it_is_stored_is_turned_upright() {
    let master = ImageFacts { orientation: Orientation::new(6), ..ImageFacts::default() };
    let text = alto("pixel", "WIDTH='200' HEIGHT='100'", ALTO_WORD);
    assert_eq!(describe_fitted(&text, Some(&master)), "Fuge[750, 100, 50, 300]");
    assert!(
        !PageTextFormat::Alto.parse(&text, Path::new("a")).unwrap()[0]
            .fit_to_canvas(CANVAS, CANVAS, None)
    );
}

#[test]
fn words_without_a_place_take_that_of_their_line() {
    let line =
        "<String CONTENT='a'/><String CONTENT='Prä' SUBS_TYPE='HypPart1'/><HYP CONTENT='175'/>";
    assert_eq!(
        describe_fitted(&alto("pixel", "WIDTH='100' HEIGHT='200'", line), None),
        "a Prä-[0, 0, 500, 50]"
    );
    assert_eq!(describe_fitted("one\0  <two>\r\n\r\nthree\x0cfour", None), "one <two>|three");
}

#[test]
fn regions_follow_the_reading_order() {
    let region = |id| {
        format!("<TextRegion id='{id}'><TextEquiv><Unicode>{id}</Unicode></TextEquiv></TextRegion>")
    };
    let order = "<ReadingOrder><OrderedGroup><R index='10' regionRef='a'/>\
        <R index='2' regionRef='b'/></OrderedGroup></ReadingOrder>";
    let page =
        format!("<PcGts><Page>{order}{}</Page></PcGts>", ["c", "a", "b"].map(region).concat());

    assert_eq!(describe_fitted(&page, None), "b|a|c");
}
