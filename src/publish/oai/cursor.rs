//! A harvester's position in a long list, and the resumption token that carries it.

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD as BASE64;
use serde::{Deserialize, Serialize};

use super::Format;
use super::error::ProtocolError;
use crate::object::Checksum;

/// Which list a harvester asked for, and how far it has come.
///
/// A token holds all of this, so any server can go on from it at any time. Tokens have the names
/// and the order of the fields, so a change to either ends every harvest that is under way.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Cursor {
    /// The `metadataPrefix` that was asked for. It is empty if there was none.
    pub prefix: String,
    /// The set that the list is limited to.
    pub set: Option<String>,
    /// The earliest datestamp in the list, inclusive and in seconds since 1970.
    pub from: Option<i64>,
    /// The latest datestamp in the list, inclusive and in seconds since 1970.
    pub until: Option<i64>,
    /// The last id or set that was sent. Unlike a count, it is not shifted by earlier items that
    /// come and go.
    pub after: Option<String>,
    /// How many items have been sent.
    pub sent: usize,
}

impl Cursor {
    /// Reads a resumption token. Returns `None` if it is damaged, or was made for another verb.
    pub fn from_token(token: &str, verb: &str) -> Option<Self> {
        let (content, _digest) = token.split_once('.')?;
        let json = BASE64.decode(content).ok()?;
        let cursor: Self = serde_json::from_slice(&json).ok()?;

        if cursor.to_token(verb) == token { Some(cursor) } else { None }
    }

    /// Returns the resumption token: the cursor as JSON in Base64, a dot, and a short digest.
    ///
    /// The digest shows when a token was cut short or altered. It is no secret.
    pub fn to_token(&self, verb: &str) -> String {
        let content = BASE64.encode(serde_json::to_vec(self).unwrap_or_default());
        let digest = Checksum::of(format!("{verb}{content}").as_bytes()).to_string();

        format!("{content}.{digest:.8}")
    }

    /// Returns the format that was asked for, or an error that lists the formats.
    pub fn format(&self) -> Result<Format, ProtocolError> {
        Format::parse(&self.prefix).ok_or_else(|| {
            let prefixes = Format::ALL.map(Format::prefix).join(", ");
            ProtocolError::new("cannotDisseminateFormat", format!("The formats are: {prefixes}."))
        })
    }
}
