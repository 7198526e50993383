//! Downloads of a package's public files, whole or by byte range (RFC 9110, section 14).

use std::io::{self, Read};
use std::ops::Range;

use axum::body::{Body, Bytes};
use axum::http::header::{
    ACCESS_CONTROL_EXPOSE_HEADERS, CONTENT_DISPOSITION, CONTENT_SECURITY_POLICY, RANGE,
    X_CONTENT_TYPE_OPTIONS,
};
use axum::http::{HeaderName, Method, StatusCode};
use axum::response::Response;
use axum_extra::headers::{AcceptRanges, ContentLength, ContentRange, HeaderMapExt};
use base64::prelude::{BASE64_STANDARD, Engine};

use crate::mets::encode_path;
use crate::object::{Checksum, ObjectId};
use crate::server::RequestContext;
use crate::server::context::retry_if_replaced;
use crate::server::error::{HttpError, Result};
use crate::server::extract::{IdInPath, NameInPath};
use crate::server::reply::{ETag, set_header};

/// How many bytes of a file are read at a time.
const CHUNK_BYTES: u64 = 128 << 10;

/// The header that has the checksum of the whole file (RFC 9530).
const REPR_DIGEST: HeaderName = HeaderName::from_static("repr-digest");

/// What the headers of a download say of its file.
struct Download<'a> {
    tag: &'a ETag,
    media_type: &'a str,
    /// The value of `Content-Disposition`.
    disposition: String,
    size: u64,
    sha256: Checksum,
}

/// Answers `/objects/{id}/files/{path}`.
pub async fn file(
    context: RequestContext,
    IdInPath(id): IdInPath,
    NameInPath(path): NameInPath,
) -> Result<Response> {
    retry_if_replaced(|| try_file(&context, &id, &path)).await
}

/// Responds with a page's largest JPEG as a download, with a name, a checksum and byte ranges. It
/// stands in for a master that Wikimedia Commons does not take.
pub fn full_jpeg(
    context: &RequestContext,
    tag: &ETag,
    file_name: &str,
    jpeg: &Bytes,
) -> Result<Response> {
    let download = Download {
        tag,
        media_type: "image/jpeg",
        disposition: content_disposition("inline", file_name),
        size: jpeg.len() as u64,
        sha256: Checksum::of(jpeg),
    };

    let (mut response, range) = download.start_response(context)?;
    *response.body_mut() = jpeg.slice(range.start as usize..range.end as usize).into();

    Ok(response)
}

/// Makes one attempt at sending the file of an object that has this path in its package.
async fn try_file(context: &RequestContext, id: &ObjectId, path: &str) -> Result<Response> {
    let cached = context.object(id).await?;
    let file = cached.file(path).ok_or(HttpError::NotFound)?.clone();

    let tag = ETag::quoting(file.sha256);
    if let Some(response) = tag.not_modified(context) {
        return Ok(response);
    }

    let download = Download {
        tag: &tag,
        media_type: &file.mime,
        disposition: content_disposition("attachment", file.path.file_name()),
        size: file.size,
        sha256: file.sha256,
    };
    let (mut response, range) = download.start_response(context)?;

    // HEAD opens the file too, so that it fails where GET would.
    let range = if context.request.method == Method::HEAD { 0..0 } else { range };
    let length = range.end - range.start;
    let reader = context
        .blocking(move |context| {
            let blob = context.catalog().open_file(&cached, &file);

            blob.and_then(|blob| blob.into_reader(range))
                .map_err(|error| HttpError::reading_file(&cached.object.id, &file, &error.into()))
        })
        .await?;

    *response.body_mut() = streamed_body(reader, length);
    Ok(response)
}

impl Download<'_> {
    /// Returns a response that lacks only its body, and the bytes of the file that the body must
    /// have.
    fn start_response(&self, context: &RequestContext) -> Result<(Response, Range<u64>)> {
        let mut response = self.tag.ok(self.media_type, Body::empty());
        let mut range = 0..self.size;

        if let Some(requested) = self.requested_range(context) {
            if requested.is_empty() {
                return Err(HttpError::RangeNotSatisfiable { file_size: self.size });
            }
            range = requested;

            let content_range = ContentRange::bytes(range.clone(), self.size)
                .map_err(|error| HttpError::internal("a range", &error))?;
            *response.status_mut() = StatusCode::PARTIAL_CONTENT;
            response.headers_mut().typed_insert(content_range);
        }

        response.headers_mut().typed_insert(ContentLength(range.end - range.start));
        response.headers_mut().typed_insert(AcceptRanges::bytes());

        let digest = format!("sha-256=:{}:", BASE64_STANDARD.encode(self.sha256.0));
        set_header(&mut response, CONTENT_DISPOSITION, &self.disposition);
        set_header(&mut response, REPR_DIGEST, &digest);
        set_header(&mut response, ACCESS_CONTROL_EXPOSE_HEADERS, "*");

        // A file can be a web page or a drawing with scripts in it, and must not run as part of the
        // site.
        set_header(&mut response, X_CONTENT_TYPE_OPTIONS, "nosniff");
        set_header(&mut response, CONTENT_SECURITY_POLICY, "sandbox");

        Ok((response, range))
    }

    /// Returns the bytes that the request asks for, or `None` if it gets the whole file.
    fn requested_range(&self, context: &RequestContext) -> Option<Range<u64>> {
        let header = context.request.headers.get(RANGE)?;
        if !self.tag.allows_range(context) {
            return None;
        }

        parse_range(header.to_str().ok()?, self.size)
    }
}

/// Parses a `Range` header, and clips the range to the file. It is empty if it lies past the end.
///
/// Returns `None` if the header is to be ignored, because it is malformed or asks for several
/// ranges.
///
/// The `headers` crate's `Range` does not serve here. It drops the malformed ranges of a list
/// without a word, and also a suffix that is longer than the file, which means the whole file.
fn parse_range(header: &str, file_size: u64) -> Option<Range<u64>> {
    let (unit, range) = header.split_once('=')?;
    if !unit.eq_ignore_ascii_case("bytes") {
        return None;
    }

    match range.trim().split_once('-')? {
        ("", suffix_length) => {
            Some(file_size.saturating_sub(parse_position(suffix_length)?)..file_size)
        }
        (first, "") => Some(parse_position(first)?..file_size),
        (first, last) => {
            let first = parse_position(first)?;
            let last = parse_position(last)?;
            if last < first {
                return None;
            }

            Some(first..last.saturating_add(1).min(file_size))
        }
    }
}

/// Parses a number of a `Range` header. One that is too large to hold lies past the end of any
/// file.
fn parse_position(digits: &str) -> Option<u64> {
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }

    Some(digits.parse().unwrap_or(u64::MAX))
}

/// Returns the value of `Content-Disposition`, where `kind` is `attachment` or `inline`.
///
/// It has the file's name twice: in ASCII for old clients, and whole as RFC 8187 encodes it.
fn content_disposition(kind: &str, file_name: &str) -> String {
    let ascii_name = file_name.replace(
        |character: char| !matches!(character, ' '..='~') || "\"\\%;".contains(character),
        "_",
    );

    format!("{kind}; filename=\"{ascii_name}\"; filename*=UTF-8''{}", encode_path(file_name))
}

/// Returns a body of `length` bytes, which are read off the async threads as the client takes them.
///
/// A read that fails ends the connection short of its stated length, so no client takes the file
/// for whole.
fn streamed_body(reader: Box<dyn Read + Send>, length: u64) -> Body {
    let chunks =
        futures_util::stream::try_unfold((reader, length), |(mut reader, remaining)| async move {
            if remaining == 0 {
                return Ok(None);
            }

            let reading = tokio::task::spawn_blocking(move || {
                let chunk = read_chunk(&mut reader, remaining)?;
                let remaining = remaining - chunk.len() as u64;

                io::Result::Ok(Some((chunk, (reader, remaining))))
            });
            reading.await?
        });

    Body::from_stream(chunks)
}

/// Reads the next chunk of a download of which `remaining` bytes are left.
fn read_chunk(reader: &mut impl Read, remaining: u64) -> io::Result<Vec<u8>> {
    let mut chunk = vec![0; remaining.min(CHUNK_BYTES) as usize];

    reader
        .read_exact(&mut chunk)
        .inspect_err(|error| tracing::error!(%error, "a download was cut short"))?;

    Ok(chunk)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_are_clipped_and_odd_ones_ignored() {
        for (header, range) in [
            ("bytes=2-4", 2..5),
            ("bytes=8-", 8..10),
            ("bytes=-3", 7..10),
            ("bytes=-99", 0..10),
            ("bytes=0-99999999999999999999", 0..10),
        ] {
            assert_eq!(parse_range(header, 10), Some(range));
        }

        for past_the_end in ["bytes=10-", "bytes=-0", "bytes=20-30"] {
            assert!(parse_range(past_the_end, 10).unwrap().is_empty(), "{past_the_end}");
        }

        for ignored in ["bytes=5-2", "bytes=0-1,4-5", "pages=1-2", "bytes=-", "bytes=+1-2"] {
            assert_eq!(parse_range(ignored, 10), None, "{ignored}");
        }
    }

    #[test]
    fn a_name_cannot_break_out_of_its_header() {
        assert_eq!(
            content_disposition("attachment", "é\"\r\n.tif"),
            "attachment; filename=\"____.tif\"; filename*=UTF-8''%C3%A9%22%0D%0A.tif"
        );
    }
}
