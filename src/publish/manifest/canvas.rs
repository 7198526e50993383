//! A page or a track as a canvas.

use recto_iiif::presentation::{Kind, Resource};

use super::wording::{english, plain};
use crate::access::ObjectView;
use crate::media::page_text;
use crate::media::recording::waveform;
use crate::object::{File, FileIdx, Page, PageIdx, Track, TrackIdx};
use crate::publish::{self, Urls};

pub fn of_page(object: &ObjectView, index: PageIdx, urls: Urls<'_>) -> Resource {
    let page = &object.pages[index];
    let mut canvas = showing(object, page, urls.canvas(&object.id, &page.name), urls)
        .with_label(plain(object.page_label(index)));
    canvas.behavior.extend(page.behavior.behavior());
    canvas.thumbnail = vec![thumbnail(object, page, urls)];
    let master = &object.files[page.master];
    canvas.rendering.extend(
        (master.public && master.images.len() == 1).then(|| download(object, master, urls)),
    );
    let public = |file: &FileIdx| Some(&object.files[*file]).filter(|file| file.public);
    if let Some(alto) = page.alto.as_ref().and_then(public) {
        canvas
            .annotations
            .push(Resource::new(Kind::AnnotationPage, urls.annotations(&object.id, &page.name)));
        canvas.see_also.push(
            link(object, alto, urls).with_label(english("ALTO")).with_profile(page_text::NAMESPACE),
        );
    }
    canvas
        .see_also
        .extend(page.text.iter().filter_map(public).map(|file| download(object, file, urls)));
    canvas
}

/// Where there is no copy that browsers play, the master is offered to what can play it.
pub fn of_track(object: &ObjectView, index: TrackIdx, urls: Urls<'_>) -> Resource {
    let (track, link) =
        (&object.tracks[index], |file: FileIdx| link(object, &object.files[file], urls));
    let id = urls.canvas(&object.id, &track.name);
    let mut canvas =
        Resource::new(Kind::Canvas, &id).with_label(plain(publish::track_label(object, index)));
    let played =
        track.playable.into_iter().chain([track.master]).find(|file| object.files[*file].public);
    let facts =
        played.and_then(|file| object.files[file].recording.as_ref()).or(object.track_facts(track));
    let size =
        facts.and_then(|facts| facts.video.as_ref()).map(crate::object::VideoFacts::shown_size);
    canvas.duration = Some(object.duration(track).seconds());
    (canvas.width, canvas.height) = size.map(|size| (size.width, size.height)).unzip();
    if let Some(mut body) = played.map(link) {
        (body.duration, body.width, body.height) = (canvas.duration, canvas.width, canvas.height);
        canvas = canvas.painted_with(body);
    }
    if let Some(picture) = track.poster.as_ref().or(object.cover()) {
        canvas.thumbnail = vec![thumbnail(object, picture, urls)];
        let (place, name) = if size.is_some() {
            (&mut canvas.placeholder_canvas, "placeholder")
        } else {
            (&mut canvas.accompanying_canvas, "accompanying")
        };
        *place = Some(Box::new(showing(object, picture, format!("{id}/{name}"), urls)));
    }
    let downloads = [track.master]
        .into_iter()
        .chain(track.text.iter().copied())
        .map(|file| &object.files[file]);
    canvas.rendering =
        downloads.filter(|file| file.public).map(|file| download(object, file, urls)).collect();
    canvas.see_also.extend(
        track
            .waveform
            .map(|file| link(file).with_label(english("Waveform")).with_profile(waveform::PROFILE)),
    );
    canvas.supplemented_with("captions", captions(object, track, urls))
}

fn captions(object: &ObjectView, track: &Track, urls: Urls<'_>) -> Vec<Resource> {
    let body = |(index, file): (usize, &FileIdx)| {
        let mut body = link(object, &object.files[*file], urls)
            .with_label(english(publish::captions_label(object, track, index)));
        body.language.clone_from(&object.files[*file].language);
        body
    };
    track.captions.iter().enumerate().map(body).collect()
}

fn showing(object: &ObjectView, page: &Page, id: String, urls: Urls<'_>) -> Resource {
    let (size, largest) =
        (object.canvas_size(page), publish::image_service(object, page).max_size());
    let image = picture(object, page, urls.picture(&object.id, &page.name, None), urls)
        .with_size(largest.width, largest.height);
    Resource::new(Kind::Canvas, id).with_size(size.width, size.height).painted_with(image)
}

pub fn thumbnail(object: &ObjectView, page: &Page, urls: Urls<'_>) -> Resource {
    let size = publish::thumbnail_size(object, page);
    let mut image = picture(object, page, urls.picture(&object.id, &page.name, Some(size)), urls);
    // A viewer would ask the service for a size of its own choosing.
    image.service.retain(|_| !urls.is_static);
    image.with_size(size.width, size.height)
}

fn picture(object: &ObjectView, page: &Page, url: String, urls: Urls<'_>) -> Resource {
    let mut image = Resource::new(Kind::Image, url).with_format("image/jpeg");
    image.service = vec![
        Resource::new(Kind::ImageService3, urls.image(&object.id, Some(page.name.as_str())))
            .with_profile(if urls.is_static { "level0" } else { "level2" }),
    ];
    image
}

pub fn download(object: &ObjectView, file: &File, urls: Urls<'_>) -> Resource {
    link(object, file, urls).with_label(plain(file.path.file_name()))
}

fn link(object: &ObjectView, file: &File, urls: Urls<'_>) -> Resource {
    let kind = match file.mime.split_once('/') {
        Some(("image", _)) => Kind::Image,
        Some(("audio", _)) => Kind::Sound,
        Some(("video", _) | (_, "mxf")) => Kind::Video,
        Some(("text", _) | (_, "pdf" | "x-subrip")) => Kind::Text,
        _ => Kind::Dataset,
    };
    Resource::new(kind, urls.file(&object.id, &file.path)).with_format(&file.mime)
}
