//! A package's public files, whole or by byte range (RFC 9110, section 14).

use std::io::{self, Read};
use std::ops::Range;
use std::sync::Arc;

use axum::body::{Body, Bytes};
use axum::http::header::{
    ACCEPT_RANGES, ACCESS_CONTROL_EXPOSE_HEADERS, CONTENT_DISPOSITION, CONTENT_LENGTH,
    CONTENT_RANGE, CONTENT_SECURITY_POLICY, IF_RANGE, RANGE, X_CONTENT_TYPE_OPTIONS,
};
use axum::http::{HeaderName, Method, StatusCode};
use axum::response::{IntoResponse, Response};
use base64::Engine;

use crate::catalog::CachedObject;
use crate::mets::encode_path;
use crate::object::Checksum;
use crate::server::RequestContext;
use crate::server::error::{HttpError, Result};
use crate::server::reply::ETag;

const PIECE: u64 = 128 << 10;

/// What a client is told of a download, and which bytes of it it gets.
struct Head {
    headers: Response,
    range: Range<u64>,
}

pub async fn answer(
    ask: &Arc<RequestContext>,
    entry: Arc<CachedObject>,
    path: &str,
) -> Result<Response> {
    let file = entry.file(path).ok_or(HttpError::NotFound)?.clone();
    let tag = ETag::exactly(file.sha256);
    if let Some(response) = tag.not_modified(&ask.request) {
        return Ok(response);
    }
    let Head { headers, range } = Head::new(
        ask,
        &tag,
        &file.mime,
        &disposition("attachment", file.path.file_name()),
        file.size,
        file.sha256,
    )?;
    let range = if ask.request.method == Method::HEAD { 0..0 } else { range };
    let length = range.end - range.start;
    let open = move |ask: &RequestContext| {
        let reader = ask.catalog().open(&entry, &file).and_then(|blob| blob.into_reader(range));
        reader.map_err(|error| HttpError::of_file(&entry.object.id, &file, &error.into()))
    };
    let reader = ask.blocking(open).await?;
    Ok(headers.map(|_| stream(reader, length)))
}

/// A page's largest JPEG, which stands in for a master that Commons does not take.
pub fn picture(ask: &RequestContext, tag: &ETag, name: &str, bytes: &Bytes) -> Result<Response> {
    let Head { headers, range } = Head::new(
        ask,
        tag,
        "image/jpeg",
        &disposition("inline", name),
        bytes.len() as u64,
        Checksum::of(bytes),
    )?;
    Ok(headers.map(|_| bytes.slice(range.start as usize..range.end as usize).into()))
}

impl Head {
    fn new(
        ask: &RequestContext,
        tag: &ETag,
        mime: &str,
        disposition: &str,
        size: u64,
        sha256: Checksum,
    ) -> Result<Self> {
        let headers = &ask.request.headers;
        let asked =
            headers.get(RANGE).filter(|_| headers.get(IF_RANGE).is_none_or(|held| tag.is(held)));
        let range = asked.and_then(|header| byte_range(header.to_str().ok()?, size));
        if range.as_ref().is_some_and(Range::is_empty) {
            return Err(HttpError::Range(size));
        }
        let part = range.as_ref().map(|range| {
            [(CONTENT_RANGE, format!("bytes {}-{}/{size}", range.start, range.end - 1))]
        });
        let (status, range) =
            range.map_or((StatusCode::OK, 0..size), |range| (StatusCode::PARTIAL_CONTENT, range));
        let headers = [
            (CONTENT_LENGTH, &*(range.end - range.start).to_string()),
            (CONTENT_DISPOSITION, disposition),
            (
                HeaderName::from_static("repr-digest"),
                &format!("sha-256=:{}:", base64::prelude::BASE64_STANDARD.encode(sha256.0)),
            ),
            (ACCEPT_RANGES, "bytes"),
            (ACCESS_CONTROL_EXPOSE_HEADERS, "*"),
            // A file can be a page or a drawing with scripts in it, and must not run as part of the site.
            (X_CONTENT_TYPE_OPTIONS, "nosniff"),
            (CONTENT_SECURITY_POLICY, "sandbox"),
        ];
        Ok(Self {
            headers: (status, part, headers, tag.reply(mime, Body::empty())).into_response(),
            range,
        })
    }
}

/// The one range that the header asks for, which is empty if it lies past the end. None where the
/// header is to be passed over: it is malformed, or asks for several.
fn byte_range(header: &str, length: u64) -> Option<Range<u64>> {
    let (unit, range) = header.split_once('=')?;
    let (first, last) =
        range.trim().split_once('-').filter(|_| unit.eq_ignore_ascii_case("bytes"))?;
    let number = |digits: &str| {
        (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()))
            .then(|| digits.parse().unwrap_or(u64::MAX))
    };
    match (first, last) {
        ("", _) => Some(length.saturating_sub(number(last)?)..length),
        (_, "") => Some(number(first)?..length),
        _ => Some(
            number(first)?
                ..number(last)
                    .filter(|last| Some(*last) >= number(first))?
                    .saturating_add(1)
                    .min(length),
        ),
    }
}

/// With the name in ASCII for old clients, and whole as RFC 8187 has it.
fn disposition(kind: &str, name: &str) -> String {
    let plain = name.replace(
        |character: char| !matches!(character, ' '..='~') || "\"\\%;".contains(character),
        "_",
    );
    format!("{kind}; filename=\"{plain}\"; filename*=UTF-8''{}", encode_path(name))
}

/// A read that fails ends the connection short of its stated length, so no client takes it for whole.
fn stream(reader: Box<dyn Read + Send>, length: u64) -> Body {
    Body::from_stream(futures_util::stream::try_unfold(
        (reader, length),
        |(mut reader, left)| async move {
            if left == 0 {
                return Ok(None);
            }
            let read = move || {
                let mut piece = vec![0; left.min(PIECE) as usize];
                reader
                    .read_exact(&mut piece)
                    .inspect_err(|error| tracing::error!(%error, "a download was cut short"))?;
                io::Result::Ok(Some((piece, (reader, left.saturating_sub(PIECE)))))
            };
            tokio::task::spawn_blocking(read).await?
        },
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_are_clipped_and_odd_ones_passed_over() {
        for (header, range) in [
            ("bytes=2-4", 2..5),
            ("bytes=8-", 8..10),
            ("bytes=-3", 7..10),
            ("bytes=-99", 0..10),
            ("bytes=0-99999999999999999999", 0..10),
        ] {
            assert_eq!(byte_range(header, 10), Some(range));
        }
        assert!(
            ["bytes=10-", "bytes=-0", "bytes=20-30"]
                .iter()
                .all(|header| byte_range(header, 10).unwrap().is_empty())
        );
        assert!(
            ["bytes=5-2", "bytes=0-1,4-5", "pages=1-2", "bytes=-", "bytes=+1-2"]
                .iter()
                .all(|header| byte_range(header, 10).is_none())
        );
    }

    #[test]
    fn a_name_cannot_break_out_of_its_header() {
        assert_eq!(
            disposition("attachment", "é\"\r\n.tif"),
            "attachment; filename=\"____.tif\"; filename*=UTF-8''%C3%A9%22%0D%0A.tif"
        );
    }
}
