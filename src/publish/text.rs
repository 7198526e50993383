//! An object's text as annotations, whole or as the hits of a search.

use std::ops::Range;

use recto_iiif::presentation::{Kind, Resource};
use recto_iiif::search::Hit;

use super::Urls;
use crate::access::ObjectView;
use crate::media::passage::{Passage, Snippet, Spot};
use crate::object::{FileIdx, Page, PageName};

/// An annotation for each line.
pub fn annotation_page(
    object: &ObjectView,
    page: &Page,
    passage: &Passage,
    urls: Urls<'_>,
) -> Resource {
    let id = urls.annotations(&object.id, &page.name);
    let lines =
        annotations(&id, urls.canvas(&object.id, &page.name), passage, &(0..passage.text.len()));
    Resource::new(Kind::AnnotationPage, id).with_items(lines)
}

/// `file` is the index of the text's file, and `canvas` the name of its page or track.
pub fn hit(
    object: &ObjectView,
    file: FileIdx,
    canvas: &PageName,
    passage: &Passage,
    bytes: &Range<usize>,
    urls: Urls<'_>,
) -> Hit {
    let id = format!("{}/{}", urls.content_search(&object.id), file.0);
    let lines = annotations(&id, urls.canvas(&object.id, canvas), passage, bytes);
    let Snippet(pieces) = Snippet::new(&passage.text, std::slice::from_ref(bytes));
    Hit::new(lines, &pieces[0], &pieces[1], &pieces[2])
}

fn annotations(id: &str, canvas: String, passage: &Passage, bytes: &Range<usize>) -> Vec<Resource> {
    let annotation = move |(bytes, spot): (Range<usize>, Spot)| {
        let target = match spot {
            Spot::Area(area) => {
                format!("{canvas}#xywh={}", area.xywh().map(|number| number.to_string()).join(","))
            }
            Spot::Span(start, end) => format!("{canvas}#t={},{}", start.seconds(), end.seconds()),
            Spot::Unknown => canvas.clone(),
        };
        Resource::transcription(
            format!("{id}/{}-{}", bytes.start, bytes.end),
            &passage.text[bytes],
            target,
        )
    };
    passage.lines(bytes).into_iter().map(annotation).collect()
}
