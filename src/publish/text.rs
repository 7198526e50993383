//! An object's text as IIIF annotations: the whole text of a page, or the hits of a search.

use std::ops::Range;

use recto_iiif::presentation::{Kind, Resource};
use recto_iiif::search::Hit;

use super::Urls;
use crate::access::ObjectView;
use crate::media::passage::{Passage, Snippet, TextPosition};
use crate::object::{FileIdx, Page, PageName};

/// Returns the text of a page, with one annotation for each line.
pub fn annotation_page(
    object: &ObjectView,
    page: &Page,
    passage: &Passage,
    urls: Urls<'_>,
) -> Resource {
    let id = urls.annotations(&object.id, &page.name);
    let canvas_url = urls.canvas(&object.id, &page.name);
    let lines = annotations(&id, &canvas_url, passage, &(0..passage.text.len()));

    Resource::new(Kind::AnnotationPage, id).with_items(lines)
}

/// Returns the search hit for a match at `bytes` of a passage.
///
/// `file` is the file that has the passage, and `canvas` is the name of its page or track.
pub fn hit(
    object: &ObjectView,
    file: FileIdx,
    canvas: &PageName,
    passage: &Passage,
    bytes: &Range<usize>,
    urls: Urls<'_>,
) -> Hit {
    let id_prefix = format!("{}/{}", urls.content_search(&object.id), file.0);
    let lines = annotations(&id_prefix, &urls.canvas(&object.id, canvas), passage, bytes);

    // The pieces are the text before the match, the match, and the text after it.
    let Snippet(pieces) = Snippet::new(&passage.text, std::slice::from_ref(bytes));

    Hit::new(lines, &pieces[0], &pieces[1], &pieces[2])
}

/// Returns one annotation for each line's share of `bytes`. Its id ends with its range of bytes.
fn annotations(
    id_prefix: &str,
    canvas_url: &str,
    passage: &Passage,
    bytes: &Range<usize>,
) -> Vec<Resource> {
    let lines = passage.lines(bytes).into_iter();

    lines
        .map(|(line, spot)| {
            let id = format!("{id_prefix}/{}-{}", line.start, line.end);
            Resource::transcription(id, &passage.text[line], target_url(canvas_url, spot))
        })
        .collect()
}

/// Returns the URL of an area or a stretch of time on a canvas, or else of the whole canvas.
fn target_url(canvas_url: &str, spot: TextPosition) -> String {
    match spot {
        TextPosition::Area(area) => {
            let [x, y, width, height] = area.xywh();
            format!("{canvas_url}#xywh={x},{y},{width},{height}")
        }
        TextPosition::Span(start, end) => {
            format!("{canvas_url}#t={},{}", start.seconds(), end.seconds())
        }
        TextPosition::Unknown => canvas_url.to_owned(),
    }
}
