//! A page or a track as a IIIF canvas.

use std::iter;

use recto_iiif::presentation::{Kind, Resource};

use super::wording::{english, plain};
use crate::access::ObjectView;
use crate::media::page_text;
use crate::media::recording::waveform;
use crate::object::{File, FileIdx, Page, PageIdx, Track, TrackIdx, VideoFacts};
use crate::publish::{self, Urls};

/// Returns the canvas of a page, with links to its master and its text.
pub fn page_canvas(object: &ObjectView, index: PageIdx, urls: Urls<'_>) -> Resource {
    let page = &object.pages[index];
    let id = urls.canvas(&object.id, &page.name);

    let mut canvas =
        image_canvas(object, page, id, urls).with_label(plain(object.page_label(index)));
    canvas.behavior.extend(page.behavior.behavior());
    canvas.thumbnail = vec![thumbnail(object, page, urls)];

    // The manifest links to a master that has several pages.
    let master = &object.files[page.master];
    if master.public && master.images.len() == 1 {
        canvas.rendering.push(download(object, master, urls));
    }

    if let Some(alto) = page.alto.and_then(|file| public_file(object, file)) {
        let annotations_url = urls.annotations(&object.id, &page.name);
        canvas.annotations.push(Resource::new(Kind::AnnotationPage, annotations_url));

        let link = file_link(object, alto, urls).with_label(english("ALTO"));
        canvas.see_also.push(link.with_profile(page_text::NAMESPACE));
    }
    for text in page.text.iter().filter_map(|file| public_file(object, *file)) {
        canvas.see_also.push(download(object, text, urls));
    }

    canvas
}

/// Returns the canvas of a track, with its poster, its captions and links to its files.
pub fn track_canvas(object: &ObjectView, index: TrackIdx, urls: Urls<'_>) -> Resource {
    let track = &object.tracks[index];
    let id = urls.canvas(&object.id, &track.name);

    // If no copy plays in a browser, the master is offered to whatever can play it.
    let mut candidates = track.playable.into_iter().chain([track.master]);
    let played = candidates.find_map(|file| public_file(object, file));
    let facts = played.and_then(|file| file.recording.as_ref()).or(object.track_facts(track));
    let video_size = facts.and_then(|facts| facts.video.as_ref()).map(VideoFacts::shown_size);

    let mut canvas =
        Resource::new(Kind::Canvas, &id).with_label(plain(publish::track_label(object, index)));
    canvas.duration = Some(object.duration(track).seconds());
    canvas.width = video_size.map(|size| size.width);
    canvas.height = video_size.map(|size| size.height);

    if let Some(file) = played {
        let mut body = file_link(object, file, urls);
        body.duration = canvas.duration;
        body.width = canvas.width;
        body.height = canvas.height;
        canvas = canvas.painted_with(body);
    }

    if let Some(poster) = track.poster.as_ref().or(object.cover()) {
        canvas.thumbnail = vec![thumbnail(object, poster, urls)];

        // A video's image is shown until it starts, and a sound's image while it plays.
        let (property, name) = if video_size.is_some() {
            (&mut canvas.placeholder_canvas, "placeholder")
        } else {
            (&mut canvas.accompanying_canvas, "accompanying")
        };
        *property = Some(Box::new(image_canvas(object, poster, format!("{id}/{name}"), urls)));
    }

    canvas.rendering = iter::once(&track.master)
        .chain(&track.text)
        .filter_map(|file| public_file(object, *file))
        .map(|file| download(object, file, urls))
        .collect();
    if let Some(file) = track.waveform {
        let link = file_link(object, &object.files[file], urls).with_label(english("Waveform"));
        canvas.see_also.push(link.with_profile(waveform::PROFILE));
    }

    canvas.supplemented_with("captions", captions(object, track, urls))
}

/// Returns the thumbnail of a page, a poster or a preview.
pub fn thumbnail(object: &ObjectView, page: &Page, urls: Urls<'_>) -> Resource {
    let size = publish::thumbnail_size(object, page);
    let url = urls.jpeg(&object.id, &page.name, Some(size));
    let mut image = image_with_service(object, page, url, urls);

    // An IIIF viewer would ask the service for a size of its choosing, which a static site lacks.
    if urls.is_static {
        image.service.clear();
    }

    image.with_size(size.width, size.height)
}

/// Returns a link to a file, labelled with the file's name.
pub fn download(object: &ObjectView, file: &File, urls: Urls<'_>) -> Resource {
    file_link(object, file, urls).with_label(plain(file.path.file_name()))
}

/// Returns a link to each file of a track's captions, with its language.
fn captions(object: &ObjectView, track: &Track, urls: Urls<'_>) -> Vec<Resource> {
    let mut links = Vec::new();

    for (position, file) in track.captions.iter().enumerate() {
        let file = &object.files[*file];
        let label = publish::captions_label(object, track, position);

        let mut link = file_link(object, file, urls).with_label(english(label));
        link.language.clone_from(&file.language);
        links.push(link);
    }

    links
}

/// Returns a canvas that shows a page's image, and has nothing else.
fn image_canvas(object: &ObjectView, page: &Page, id: String, urls: Urls<'_>) -> Resource {
    let largest = publish::image_service(object, page).max_size();
    let url = urls.jpeg(&object.id, &page.name, None);
    let image =
        image_with_service(object, page, url, urls).with_size(largest.width, largest.height);

    let size = object.canvas_size(page);

    Resource::new(Kind::Canvas, id).with_size(size.width, size.height).painted_with(image)
}

/// Returns the JPEG at `url`, with the image service of its page.
fn image_with_service(object: &ObjectView, page: &Page, url: String, urls: Urls<'_>) -> Resource {
    let service_url = urls.image(&object.id, Some(page.name.as_str()));
    let profile = if urls.is_static { "level0" } else { "level2" };

    let mut image = Resource::new(Kind::Image, url).with_format("image/jpeg");
    image.service = vec![Resource::new(Kind::ImageService3, service_url).with_profile(profile)];

    image
}

/// Returns a link to a file, with its IIIF type and its media type.
fn file_link(object: &ObjectView, file: &File, urls: Urls<'_>) -> Resource {
    let kind = match file.mime.split_once('/') {
        Some(("image", _)) => Kind::Image,
        Some(("audio", _)) => Kind::Sound,
        Some(("video", _) | (_, "mxf")) => Kind::Video,
        Some(("text", _) | (_, "pdf" | "x-subrip")) => Kind::Text,
        _ => Kind::Dataset,
    };

    Resource::new(kind, urls.file(&object.id, &file.path)).with_format(&file.mime)
}

/// Returns a file of the object if anyone may download it.
fn public_file(object: &ObjectView, index: FileIdx) -> Option<&File> {
    let file = &object.files[index];

    if file.public { Some(file) } else { None }
}
