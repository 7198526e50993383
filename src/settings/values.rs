//! Values of settings that are checked as they are read.

use serde::{Deserialize, Serialize};

use crate::describe::values::is_web_address;

/// Red, green and blue, written `#rrggbb` or `#rgb`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize, Serialize)]
#[serde(try_from = "String", into = "String")]
pub struct Colour(pub [u8; 3]);

#[derive(Clone, Debug, PartialEq, Eq, Hash, Deserialize, Serialize)]
#[serde(try_from = "String")]
pub struct WebAddress(pub String);

impl TryFrom<String> for Colour {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let digits = text
            .trim()
            .trim_start_matches('#')
            .chars()
            .map(|digit| Some(digit.to_digit(16)? as u8));
        match digits.collect::<Option<Vec<u8>>>().as_deref() {
            Some(&[red, green, blue]) => Ok(Self([red, green, blue].map(|digit| digit * 17))),
            Some(digits @ [_, _, _, _, _, _]) => {
                Ok(Self([0, 2, 4].map(|at| digits[at] * 16 + digits[at + 1])))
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
        if is_web_address(text.trim()) {
            Ok(Self(text.trim().to_owned()))
        } else {
            Err(format!("\"{text}\" is no web address such as \"https://example.org\""))
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Deserialize, Serialize)]
#[serde(try_from = "String")]
pub struct Email(pub String);

/// A host name with a dot, as the `oai-identifier` scheme wants it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Deserialize, Serialize)]
#[serde(try_from = "String")]
pub struct Domain(pub String);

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
