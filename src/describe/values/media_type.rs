//! IANA media types.

const KINDS: [&str; 7] = ["application", "audio", "font", "image", "model", "text", "video"];

/// From a media type, a usual slip for one, or a short name such as "JPEG".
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
        whole => {
            let (kind, subtype) = whole.split_once('/')?;
            let is_token = !subtype.is_empty()
                && subtype
                    .chars()
                    .all(|next| next.is_ascii_alphanumeric() || "+-._".contains(next));
            return (KINDS.contains(&kind) && is_token).then_some(text);
        }
    };
    Some(known.to_owned())
}
