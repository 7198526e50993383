//! The address of a site, with which all its URLs start.

use std::str::FromStr;

use percent_encoding::percent_decode_str;

use super::Urls;
use crate::mets::encode_path;

/// The most bytes in a host's name and port.
const MAX_HOST_LENGTH: usize = 260;

/// The address that a site has in the world, such as `https://example.org/library`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BaseUrl {
    /// The URL, percent-encoded and with no slash at its end.
    text: String,
    /// Whether the site is plain files. See [`Urls::is_static`].
    is_static: bool,
}

impl BaseUrl {
    /// Makes an `http` URL from a request's `Host` header, or from the address that the server
    /// listens on. Returns `None` if that is no valid host.
    pub fn from_host(host: &str) -> Option<Self> {
        if !is_host(host) {
            return None;
        }

        Some(Self { text: format!("http://{host}"), is_static: false })
    }

    /// Marks the site as plain files, which any file server can serve.
    pub fn into_static(self) -> Self {
        Self { is_static: true, ..self }
    }

    /// Returns a writer of whole URLs, with the scheme and the host.
    pub fn urls(&self) -> Urls<'_> {
        Urls { base: &self.text, is_static: self.is_static, ..Urls::default() }
    }

    /// Returns a writer of links between the site's pages. They name no host, so that they work
    /// under any.
    pub fn links(&self) -> Urls<'_> {
        Urls { base: self.path(), ..self.urls() }
    }

    /// Returns the host without its port, such as `example.org` or `[::1]`.
    pub fn host(&self) -> &str {
        let host_and_port = self.text.split('/').nth(2).unwrap_or_default();

        match host_and_port.rsplit_once(':') {
            // A colon inside brackets belongs to an IPv6 address.
            Some((host, port)) if !port.ends_with(']') => host,
            _ => host_and_port,
        }
    }

    /// Returns the path, such as `/library`. It is empty for a site at the root of its host.
    pub fn path(&self) -> &str {
        // The first two slashes follow the scheme.
        self.text.match_indices('/').nth(2).map_or("", |(start, _)| &self.text[start..])
    }
}

impl FromStr for BaseUrl {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const ADVICE: &str =
            "write it like https://example.org or https://example.org/library, with no ? or #";

        let (scheme, rest) = text.trim().split_once("://").ok_or(ADVICE)?;
        let scheme = scheme.to_ascii_lowercase();
        let (host, path) = rest.split_at(rest.find('/').unwrap_or(rest.len()));

        let is_plain_path = !path.contains(['?', '#']) && !path.contains("//");
        if !matches!(scheme.as_str(), "http" | "https") || !is_host(host) || !is_plain_path {
            return Err(ADVICE);
        }

        // Decoding first keeps a path that is already encoded from being encoded twice.
        let path = percent_decode_str(path).decode_utf8_lossy();
        let path = encode_path(path.trim_end_matches('/'));

        Ok(Self { text: format!("{scheme}://{host}{path}"), is_static: false })
    }
}

/// Returns whether a text has the length and the characters of a host, with or without a port.
fn is_host(host: &str) -> bool {
    (1..=MAX_HOST_LENGTH).contains(&host.len())
        && host.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".-_:[]".contains(&byte))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_base_url_keeps_its_path_and_refuses_a_query() {
        let base: BaseUrl = "HTTPS://example.org/our library/".parse().unwrap();
        assert_eq!(base.urls().base, "https://example.org/our%20library");
        assert_eq!(base.path(), "/our%20library");

        for text in ["example.org", "ftp://a", "http://a/?b", "http://a b"] {
            assert!(text.parse::<BaseUrl>().is_err(), "{text}");
        }
    }
}
