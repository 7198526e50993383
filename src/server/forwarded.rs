//! The public address as a proxy reports it, in `Forwarded` (RFC 7239) or the `X-Forwarded` headers.

use axum::http::{HeaderMap, HeaderValue};

use crate::publish::BaseUrl;

/// Of a list only the last counts, since the client may have written the others. A proxy that sets
/// the `X-Forwarded` headers may pass a client's `Forwarded` on, so they come first.
pub fn base(headers: &HeaderMap, host: &HeaderValue) -> Option<BaseUrl> {
    let last = |name: &str| {
        let list = headers.get_all(name).iter().next_back()?.to_str().ok()?;
        list.rsplit(',').next().map(str::trim).filter(|value| !value.is_empty())
    };
    let older = [last("x-forwarded-proto"), last("x-forwarded-host")];
    let standard = |name: &str| {
        let mut pairs = last("forwarded")?.split(';').filter_map(|pair| pair.split_once('='));
        Some(
            pairs
                .find(|(key, _)| key.trim().eq_ignore_ascii_case(name))?
                .1
                .trim()
                .trim_matches('"'),
        )
    };
    let [scheme, name] = if older == [None; 2] { ["proto", "host"].map(standard) } else { older };
    let name = name.or(host.to_str().ok()).filter(|name| !name.contains('/'))?;
    let has_port = name.rsplit(']').next().is_some_and(|end| end.contains(':'));
    let port = last("x-forwarded-port").filter(|port| !has_port && !matches!(*port, "80" | "443"));
    let port = port.map(|port| format!(":{port}")).unwrap_or_default();
    let prefix = last("x-forwarded-prefix").unwrap_or_default().trim_start_matches('/');
    format!("{}://{name}{port}/{prefix}", scheme.unwrap_or("http")).parse().ok()
}
