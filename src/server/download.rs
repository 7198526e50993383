//! A package's public files, whole or by byte range (RFC 9110, section 14).

use std::fs::File;
use std::io;
use std::ops::Range;
use std::sync::Arc;

use axum::body::Body;
use axum::http::StatusCode;
use axum::http::header::{
    ACCEPT_RANGES, ACCESS_CONTROL_EXPOSE_HEADERS, CONTENT_DISPOSITION, CONTENT_LENGTH,
    CONTENT_RANGE, CONTENT_SECURITY_POLICY, IF_RANGE, RANGE, X_CONTENT_TYPE_OPTIONS,
};
use axum::response::{IntoResponse, Response};

use super::Ask;
use super::problem::{Problem, Result};
use super::reply::Tag;
use crate::catalog::Entry;
use crate::mets::encode_path;
use crate::read_at::ReadAt;

const PIECE: u64 = 256 << 10;

pub async fn answer(ask: &Arc<Ask>, entry: Arc<Entry>, path: &str) -> Result<Response> {
    let request = &ask.request;
    let file = entry.file(path).ok_or(Problem::NotFound)?.clone();
    let tag = Tag::exactly(file.sha256);
    if let Some(response) = tag.not_modified(request) {
        return Ok(response);
    }
    let asked = request
        .headers
        .get(RANGE)
        .filter(|_| request.headers.get(IF_RANGE).is_none_or(|held| tag.is(held)));
    let range = asked.and_then(|header| byte_range(header.to_str().ok()?, file.size));
    if range.as_ref().is_some_and(Range::is_empty) {
        return Err(Problem::Range(file.size));
    }
    let part = range.as_ref().map(|range| {
        [(CONTENT_RANGE, format!("bytes {}-{}/{}", range.start, range.end - 1, file.size))]
    });
    let (status, range) =
        range.map_or((StatusCode::OK, 0..file.size), |range| (StatusCode::PARTIAL_CONTENT, range));
    let headers = [
        (CONTENT_LENGTH, (range.end - range.start).to_string()),
        (CONTENT_DISPOSITION, disposition(file.path.file_name())),
    ];
    // A file can be a page or a drawing with scripts in it, and must not run as part of the site.
    let fixed = [
        (ACCEPT_RANGES, "bytes"),
        (X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (CONTENT_SECURITY_POLICY, "sandbox"),
        (ACCESS_CONTROL_EXPOSE_HEADERS, "*"),
    ];
    let mime = file.mime.clone();
    let opened = ask
        .blocking(move |ask| {
            ask.catalog()
                .open(&entry, &file)
                .map_err(|error| Problem::of_file(&entry.object.id, &file, &error))
        })
        .await?;
    Ok((status, part, headers, fixed, tag.reply(&mime, stream(opened, range))).into_response())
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
fn disposition(name: &str) -> String {
    let plain = name.replace(
        |character: char| !matches!(character, ' '..='~') || "\"\\%;".contains(character),
        "_",
    );
    format!("attachment; filename=\"{plain}\"; filename*=UTF-8''{}", encode_path(name))
}

/// A read that fails ends the connection short of its stated length, so no client takes it for whole.
fn stream(file: File, range: Range<u64>) -> Body {
    Body::from_stream(futures_util::stream::try_unfold((file, range), |(file, range)| async move {
        let length = (range.end - range.start).min(PIECE);
        if length == 0 {
            return Ok(None);
        }
        let read = move || {
            io::Result::Ok(Some((
                file.bytes(range.start, length as usize)?,
                (file, range.start + length..range.end),
            )))
        };
        tokio::task::spawn_blocking(read).await?
    }))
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
            disposition("é\"\r\n.tif"),
            "attachment; filename=\"____.tif\"; filename*=UTF-8''%C3%A9%22%0D%0A.tif"
        );
    }
}
