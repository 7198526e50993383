//! Reads the name of a file format as an IANA media type.

/// The words that may stand before the slash of a media type.
const TOP_LEVEL_TYPES: [&str; 7] =
    ["application", "audio", "font", "image", "model", "text", "video"];

/// Returns the media type that `text` names, in lower case.
///
/// The text may be a media type, a common mistake for one ("image/jpg"), or a short name or
/// extension ("JPEG", ".tif").
pub fn parse(text: &str) -> Option<String> {
    let text = text.trim().to_ascii_lowercase();

    let known = match text.trim_start_matches('.') {
        "image/jpg" => "image/jpeg",
        "image/tif" => "image/tiff",
        "audio/mp3" => "audio/mpeg",
        "jpeg 2000" | "jpeg2000" | "jp2" | "jpeg2" => "image/jp2",
        "quicktime" => "video/quicktime",
        "zip" => "application/zip",
        short @ ("jpeg" | "jpg" | "tiff" | "tif" | "png" | "gif" | "bmp" | "webp" | "pdf"
        | "wav" | "aiff" | "flac" | "mp3" | "mp4" | "mpeg" | "mpg" | "mov" | "avi"
        | "html") => mime_guess::from_ext(short).first_raw()?,
        other if is_media_type(other) => return Some(text),
        _ => return None,
    };

    Some(known.to_owned())
}

/// Returns whether `text` has the form of a media type. The subtype need not be a registered one.
fn is_media_type(text: &str) -> bool {
    let Some((top_level, subtype)) = text.split_once('/') else {
        return false;
    };

    TOP_LEVEL_TYPES.contains(&top_level)
        && !subtype.is_empty()
        && subtype.chars().all(|next| next.is_ascii_alphanumeric() || "+-._".contains(next))
}
