//! Values of settings that are checked as they are read.

use serde::{Deserialize, Serialize};

use crate::describe::values::is_web_url;

/// A colour as its red, green and blue values. It is written `#rrggbb` or `#rgb`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize, Serialize)]
#[serde(try_from = "String", into = "String")]
pub struct Colour(pub [u8; 3]);

/// The URL of a web page, such as `https://example.org`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Deserialize, Serialize)]
#[serde(try_from = "String")]
pub struct WebAddress(pub String);

/// An e-mail address. It may be written with `mailto:` before it, which is dropped.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Deserialize, Serialize)]
#[serde(try_from = "String")]
pub struct Email(pub String);

/// A host name with a dot, in lower case, as the `oai-identifier` scheme of OAI-PMH wants it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Deserialize, Serialize)]
#[serde(try_from = "String")]
pub struct Domain(pub String);

impl TryFrom<String> for Colour {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let hex = text.trim().trim_start_matches('#');
        let digits: Option<Vec<u8>> =
            hex.chars().map(|digit| Some(digit.to_digit(16)? as u8)).collect();

        match digits.as_deref() {
            // In the short form each digit is doubled, so `#f80` is `#ff8800`.
            Some(&[red, green, blue]) => Ok(Self([red, green, blue].map(|digit| digit * 0x11))),
            Some(digits @ [_, _, _, _, _, _]) => {
                Ok(Self([0, 2, 4].map(|start| digits[start] * 16 + digits[start + 1])))
            }
            _ => Err(format!("\"{text}\" is no colour such as \"#1f4e79\"")),
        }
    }
}

impl From<Colour> for String {
    fn from(Colour([red, green, blue]): Colour) -> Self {
        format!("#{red:02x}{green:02x}{blue:02x}")
    }
}

impl TryFrom<String> for WebAddress {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        if is_web_url(text.trim()) {
            Ok(Self(text.trim().to_owned()))
        } else {
            Err(format!("\"{text}\" is no web address such as \"https://example.org\""))
        }
    }
}

impl TryFrom<String> for Email {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let address = text.trim().trim_start_matches("mailto:");

        match address.split_once('@') {
            Some((name, host))
                if !name.is_empty()
                    && host.trim_matches('.').contains('.')
                    && !address.contains(char::is_whitespace) =>
            {
                Ok(Self(address.to_owned()))
            }
            _ => Err(format!("\"{text}\" is no address such as \"digital@example.org\"")),
        }
    }
}

impl TryFrom<String> for Domain {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let is_label = |label: &str| {
            label.starts_with(|first: char| first.is_ascii_alphabetic())
                && label.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
        };

        if text.contains('.') && text.split('.').all(is_label) {
            Ok(Self(text.to_lowercase()))
        } else {
            Err(format!("\"{text}\" is no host name such as \"digital.example.org\""))
        }
    }
}
