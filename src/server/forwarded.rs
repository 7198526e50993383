//! The site's public address as a proxy reports it, in `Forwarded` (RFC 7239) or in the
//! `X-Forwarded-*` headers.

use axum::http::{HeaderMap, HeaderValue};

use crate::publish::BaseUrl;

/// Returns the base URL that a trusted proxy's headers describe, or `None` if it is malformed.
///
/// `host_header` gives the host if the proxy names none.
pub fn base_url(headers: &HeaderMap, host_header: &HeaderValue) -> Option<BaseUrl> {
    let mut scheme = last_value(headers, "x-forwarded-proto");
    let mut host = last_value(headers, "x-forwarded-host");

    // A proxy that sets the `X-Forwarded-*` headers may pass on a `Forwarded` that the client
    // wrote.
    // So that counts only where they are absent.
    if scheme.is_none() && host.is_none() {
        scheme = forwarded_parameter(headers, "proto");
        host = forwarded_parameter(headers, "host");
    }

    let scheme = scheme.unwrap_or("http");
    let host = host.or(host_header.to_str().ok())?;
    if host.contains('/') {
        return None;
    }

    let port = match last_value(headers, "x-forwarded-port") {
        Some(port) if !has_port(host) && !matches!(port, "80" | "443") => format!(":{port}"),
        _ => String::new(),
    };
    let path = last_value(headers, "x-forwarded-prefix").unwrap_or_default();

    format!("{scheme}://{host}{port}/{}", path.trim_start_matches('/')).parse().ok()
}

/// Returns the last item of a header's list. Only that one is the proxy's: the client may have
/// written the others.
fn last_value<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    let list = headers.get_all(name).iter().next_back()?.to_str().ok()?;

    list.rsplit(',').next().map(str::trim).filter(|value| !value.is_empty())
}

/// Returns one parameter of a header such as `Forwarded: proto=https;host="example.org"`.
fn forwarded_parameter<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    let (_, value) = last_value(headers, "forwarded")?
        .split(';')
        .filter_map(|pair| pair.split_once('='))
        .find(|(key, _)| key.trim().eq_ignore_ascii_case(name))?;

    Some(value.trim().trim_matches('"'))
}

/// Whether a host ends with a port. The colons of an IPv6 address are inside its brackets.
fn has_port(host: &str) -> bool {
    host.rsplit(']').next().is_some_and(|end| end.contains(':'))
}
