//! Finds what a PDF has lost. The renderer draws what it can and says nothing, which would turn
//! damage into blank or grey pages.

use std::io::Read;

use hayro::hayro_syntax::object::{Array, Dict, Name, Object, Stream};
use hayro::hayro_syntax::page::Page;
use hayro::hayro_syntax::{Filter, Pdf};

use crate::media::fault::{MediaError, Result, Warnings};
use crate::media::raster::Job;
use crate::media::{Format, MemoryBudget, master};

/// Whether every page is there, with its content and with the pictures that it draws.
pub fn check_structure(pdf: &Pdf) -> Result<()> {
    let root: Option<Dict<'_>> = pdf.xref().get(pdf.xref().root_id());
    let stated = root.and_then(|root| root.get::<Dict<'_>>("Pages")?.get::<usize>("Count"));
    if let Some(stated) = stated.filter(|stated| *stated > pdf.pages().len()) {
        return Err(MediaError::Damaged(format!(
            "only {} of its {stated} pages can be found",
            pdf.pages().len()
        )));
    }
    match pdf.pages().iter().position(|page| !is_whole(page)) {
        Some(index) => {
            Err(MediaError::Damaged(format!("some of what page {} shows is lost", index + 1)))
        }
        None => Ok(()),
    }
}

/// Decodes a picture as strictly as if it were a file of its own.
pub fn check_picture(stream: &Stream<'_>) -> Result<()> {
    let (dict, filters) = (stream.dict(), stream.filters());
    let number = |keys: [&str; 2]| keys.into_iter().find_map(|key| dict.get::<usize>(key));
    let is_sound = match filters[..] {
        [Filter::DctDecode] => decodes(Format::Jpeg, &stream.raw_data().into_owned()),
        [Filter::JpxDecode] => !matches!(
            master::probe(Format::Jpeg2000, &stream.raw_data().into_owned(), &Warnings::default()),
            Err(MediaError::Damaged(_))
        ),
        [.., Filter::DctDecode | Filter::JpxDecode | Filter::Jbig2Decode] => true,
        _ => {
            let bits =
                number(["BitsPerComponent", "BPC"]).unwrap_or(1).saturating_mul(components(dict));
            let row = number(["Width", "W"]).unwrap_or(0).saturating_mul(bits).div_ceil(8);
            // Fax coders often leave out a last row.
            let least = row.saturating_mul(number(["Height", "H"]).unwrap_or(0).saturating_sub(1));
            !is_overwritten(stream) && stream.decoded_data().is_ok_and(|data| data.len() >= least)
        }
    };
    if is_sound {
        Ok(())
    } else {
        Err(MediaError::damaged("its picture is cut short or overwritten"))
    }
}

fn is_whole(page: &Page<'_>) -> bool {
    let is_sound =
        |stream: Option<Stream<'_>>| stream.is_some_and(|stream| !is_overwritten(&stream));
    let has_content = match page.raw().get::<Object<'_>>("Contents") {
        Some(Object::Stream(stream)) => is_sound(Some(stream)),
        Some(Object::Array(all)) => {
            all.iter::<Stream<'_>>().filter(|stream| is_sound(Some(stream.clone()))).count()
                == all.raw_iter().count()
        }
        _ => page.raw().get_ref("Contents").is_none(),
    };
    let pictures = &page.resources().x_objects;
    let is_drawn = |name: &Name<'_>| {
        page.page_stream().is_some_and(|content| {
            memchr::memmem::find_iter(content, &[b"/", &name[..]].concat())
                .any(|at| content.get(at + name.len() + 1).is_some_and(u8::is_ascii_whitespace))
        })
    };
    has_content
        && !pictures
            .keys()
            .any(|name| pictures.get::<Stream<'_>>(&name[..]).is_none() && is_drawn(&name))
}

/// Deflate has a checksum. One that is only missing is a common slip.
fn is_overwritten(stream: &Stream<'_>) -> bool {
    let inflate = || {
        std::io::copy(
            &mut flate2::bufread::ZlibDecoder::new(&stream.raw_data()[..]).take(1 << 32),
            &mut std::io::sink(),
        )
    };
    stream.filters().first() == Some(&Filter::FlateDecode)
        && inflate().is_err_and(|error| error.kind() != std::io::ErrorKind::UnexpectedEof)
}

/// Headers that our reader does not take are left to the renderer, which knows PDF's own variants.
#[allow(clippy::ptr_arg, reason = "a Vec is a source of bytes, and a slice is not")]
fn decodes(format: Format, bytes: &Vec<u8>) -> bool {
    let (slips, budget) = (Warnings::default(), MemoryBudget::new(u64::MAX));
    master::probe(format, bytes, &slips).is_err()
        || !matches!(
            master::decode(format, 0, Job { source: bytes, slips: &slips, budget: &budget }),
            Err(MediaError::Damaged(_))
        )
}

/// At the least, where the colour space does not plainly say.
fn components(image: &Dict<'_>) -> usize {
    let of_profile = || {
        image
            .get::<Array<'_>>("ColorSpace")?
            .iter::<Object<'_>>()
            .nth(1)?
            .into_stream()?
            .dict()
            .get("N")
    };
    match image.get::<Name<'_>>("ColorSpace").as_deref() {
        Some(b"DeviceRGB") => 3,
        Some(b"DeviceCMYK") => 4,
        _ => of_profile().unwrap_or(1),
    }
}
