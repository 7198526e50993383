//! Detects damage in a PDF. The renderer draws what it can and reports nothing, which would turn
//! damage into blank or grey pages.

use std::io::{self, ErrorKind, Read};

use flate2::bufread::ZlibDecoder;
use hayro::hayro_syntax::object::{Array, Dict, Name, Object, Stream};
use hayro::hayro_syntax::page::Page;
use hayro::hayro_syntax::{Filter, Pdf};
use memchr::memmem;

use crate::media::error::{MediaError, Result, Warnings};
use crate::media::raster::DecodeJob;
use crate::media::{Format, MemoryBudget, master};
use crate::read_at::ReadAt;

/// The most bytes of a stream that are decompressed to reach its checksum.
const MAX_INFLATED_BYTES: u64 = 1 << 32;

/// Checks that every page is there, with its content and with the images that it draws.
pub fn check_structure(pdf: &Pdf) -> Result<()> {
    let found = pdf.pages().len();
    if let Some(stated) = stated_page_count(pdf)
        && stated > found
    {
        return Err(MediaError::Damaged(format!(
            "only {found} of its {stated} pages can be found"
        )));
    }

    for (index, page) in pdf.pages().iter().enumerate() {
        if !has_intact_content(page) || draws_missing_object(page) {
            return Err(MediaError::Damaged(format!(
                "some of what page {} shows is lost",
                index + 1
            )));
        }
    }
    Ok(())
}

/// Checks the data of an image, as strictly as if it were a separate file.
pub fn check_image(image: &Stream<'_>) -> Result<()> {
    let is_damaged = match image.filters()[..] {
        [Filter::DctDecode] => is_damaged_jpeg(&image.raw_data().into_owned()),
        [Filter::JpxDecode] => is_damaged_jpeg_2000(&image.raw_data().into_owned()),
        // JBIG2, and JPEG of either kind inside another filter, are left to the renderer.
        [.., Filter::DctDecode | Filter::JpxDecode | Filter::Jbig2Decode] => false,
        _ => has_broken_deflate(image) || lacks_samples(image),
    };

    if is_damaged {
        return Err(MediaError::damaged("its picture is cut short or overwritten"));
    }
    Ok(())
}

/// Returns the number of pages that the root of the page tree says there are.
fn stated_page_count(pdf: &Pdf) -> Option<usize> {
    let catalog: Dict<'_> = pdf.xref().get(pdf.xref().root_id())?;

    catalog.get::<Dict<'_>>("Pages")?.get("Count")
}

/// Returns whether every content stream of a page can be found, and none is broken.
fn has_intact_content(page: &Page<'_>) -> bool {
    match page.raw().get::<Object<'_>>("Contents") {
        Some(Object::Stream(stream)) => !has_broken_deflate(&stream),
        Some(Object::Array(streams)) => {
            let intact = streams.iter::<Stream<'_>>().filter(|stream| !has_broken_deflate(stream));
            intact.count() == streams.raw_iter().count()
        }
        // A blank page needs no content, but a reference to content must lead somewhere.
        _ => page.raw().get_ref("Contents").is_none(),
    }
}

/// Returns whether a page draws an image or another external object that cannot be found.
fn draws_missing_object(page: &Page<'_>) -> bool {
    let objects = &page.resources().x_objects;

    objects.keys().any(|name| {
        objects.get::<Stream<'_>>(&name[..]).is_none() && content_uses_name(page, &name)
    })
}

/// Returns whether a page's content has `name` in it, between a slash and white space.
fn content_uses_name(page: &Page<'_>, name: &Name<'_>) -> bool {
    let Some(content) = page.page_stream() else { return false };
    let token = [b"/", &name[..]].concat();

    memmem::find_iter(content, &token)
        .any(|start| content.get(start + token.len()).is_some_and(u8::is_ascii_whitespace))
}

/// Returns whether a stream has Deflate data that is invalid or fails its checksum. A checksum that
/// is only missing is a common and harmless mistake.
fn has_broken_deflate(stream: &Stream<'_>) -> bool {
    if stream.filters().first() != Some(&Filter::FlateDecode) {
        return false;
    }

    let compressed = stream.raw_data();
    let mut inflated = ZlibDecoder::new(&compressed[..]).take(MAX_INFLATED_BYTES);
    io::copy(&mut inflated, &mut io::sink())
        .is_err_and(|error| error.kind() != ErrorKind::UnexpectedEof)
}

/// Returns whether decoding a JPEG finds damage. One whose header Recto does not accept is left to
/// the renderer, which knows the variants that PDF allows.
#[allow(clippy::ptr_arg, reason = "a Vec is a source of bytes, and a slice is not")]
fn is_damaged_jpeg(bytes: &Vec<u8>) -> bool {
    let warnings = Warnings::default();
    if master::probe(Format::Jpeg, bytes, &warnings).is_err() {
        return false;
    }

    let budget = MemoryBudget::new(u64::MAX);
    let job = DecodeJob { source: bytes, warnings: &warnings, budget: &budget };
    matches!(master::decode(Format::Jpeg, 0, job), Err(MediaError::Damaged(_)))
}

/// Returns whether the headers of a JPEG 2000 image show damage, such as missing tiles.
fn is_damaged_jpeg_2000(bytes: &dyn ReadAt) -> bool {
    matches!(
        master::probe(Format::Jpeg2000, bytes, &Warnings::default()),
        Err(MediaError::Damaged(_))
    )
}

/// Returns whether an image cannot be decompressed, or has too few bytes for its size.
fn lacks_samples(image: &Stream<'_>) -> bool {
    let dict = image.dict();
    let width = image_number(dict, "Width", "W").unwrap_or(0);
    let height = image_number(dict, "Height", "H").unwrap_or(0);
    let bits = image_number(dict, "BitsPerComponent", "BPC").unwrap_or(1);

    let bits_per_pixel = bits.saturating_mul(min_component_count(dict));
    let row_bytes = width.saturating_mul(bits_per_pixel).div_ceil(8);
    // Fax encoders often leave out the last row.
    let min_bytes = row_bytes.saturating_mul(height.saturating_sub(1));

    !image.decoded_data().is_ok_and(|data| data.len() >= min_bytes)
}

/// Returns a number from an image's dictionary. An inline image may use `short_key` for `key`.
fn image_number(image: &Dict<'_>, key: &str, short_key: &str) -> Option<usize> {
    image.get(key).or_else(|| image.get(short_key))
}

/// Returns the number of an image's colour components, or 1 if its colour space does not plainly
/// say.
fn min_component_count(image: &Dict<'_>) -> usize {
    match image.get::<Name<'_>>("ColorSpace").as_deref() {
        Some(b"DeviceRGB") => 3,
        Some(b"DeviceCMYK") => 4,
        _ => profile_component_count(image).unwrap_or(1),
    }
}

/// Returns the number of components of a colour space of the form `[/ICCBased profile]`.
fn profile_component_count(image: &Dict<'_>) -> Option<usize> {
    let colour_space = image.get::<Array<'_>>("ColorSpace")?;
    let profile = colour_space.iter::<Object<'_>>().nth(1)?.into_stream()?;

    profile.dict().get("N")
}
