//! The arguments of a request (OAI-PMH 2.0, sections 3.6 and 4), and resumption tokens.

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD as BASE64;
use jiff::civil::DateTime;
use jiff::tz::Offset;
use serde::{Deserialize, Serialize};

use super::Format;
use crate::object::Checksum;

const TOKEN: &str = "resumptionToken";
/// Each verb with the arguments that it needs, and those that it may have.
const VERBS: [(&str, &[&str], &[&str]); 6] = [
    ("Identify", &[], &[]),
    ("ListMetadataFormats", &[], &["identifier"]),
    ("ListSets", &[], &[TOKEN]),
    ("GetRecord", &["identifier", "metadataPrefix"], &[]),
    ("ListIdentifiers", &["metadataPrefix"], &["from", "until", "set", TOKEN]),
    ("ListRecords", &["metadataPrefix"], &["from", "until", "set", TOKEN]),
];

/// A code of the protocol's, and what to tell the harvester.
pub struct Error(pub &'static str, pub String);

/// One whose verb has the arguments that it should.
pub struct Request<'a> {
    pub verb: &'static str,
    pub arguments: &'a [(String, String)],
}

/// A place in a list. It is all of a token, so any server can go on from it at any time.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Cursor {
    prefix: String,
    pub set: Option<String>,
    /// In seconds since 1970, both inclusive.
    pub from: Option<i64>,
    pub until: Option<i64>,
    /// The last id or set that was sent. It is no count, so what comes and goes before it shifts nothing.
    pub after: Option<String>,
    pub sent: usize,
}

impl<'a> Request<'a> {
    pub fn parse(arguments: &'a [(String, String)]) -> Result<Self, Error> {
        let mut verbs = arguments.iter().filter(|(name, _)| name == "verb");
        let known = verbs
            .next()
            .filter(|_| verbs.next().is_none())
            .and_then(|(_, own)| VERBS.into_iter().find(|(verb, ..)| verb == own));
        let list = || VERBS.map(|(verb, ..)| verb).join(", ");
        let (verb, needed, optional) =
            known.ok_or_else(|| Error("badVerb", format!("Give one verb of: {}.", list())))?;
        let request = Self { verb, arguments };
        for (index, (name, value)) in
            arguments.iter().enumerate().filter(|(_, (name, _))| name != "verb")
        {
            if !needed.contains(&&**name) && !optional.contains(&&**name) {
                return Err(bad(format!("{verb} has no argument \"{name}\".")));
            }
            if value.is_empty() || arguments[..index].iter().any(|(other, _)| other == name) {
                return Err(bad(format!("Give {name} once, with a value.")));
            }
        }
        match needed.iter().find(|name| request.get(name).is_none()) {
            _ if request.get(TOKEN).is_some() && arguments.len() > 2 => {
                Err(bad(format!("{TOKEN} goes with the verb alone.")))
            }
            Some(name) if request.get(TOKEN).is_none() => Err(bad(format!("{verb} needs {name}."))),
            _ if !request.get("metadataPrefix").is_none_or(is_word) => {
                Err(bad("The metadataPrefix has characters that none may have.".to_owned()))
            }
            _ if !request.get("set").is_none_or(|set| set.split(':').all(is_word)) => {
                Err(bad("The set has characters that none may have.".to_owned()))
            }
            _ => request.period().and(Ok(request)),
        }
    }

    pub fn get(&self, name: &str) -> Option<&'a str> {
        self.arguments.iter().find(|(known, _)| known == name).map(|(_, value)| value.as_str())
    }

    pub fn cursor(&self) -> Result<Cursor, Error> {
        let Some(token) = self.get(TOKEN) else {
            let (from, until) = self.period()?;
            let prefix = self.get("metadataPrefix").unwrap_or_default().to_owned();
            return Ok(Cursor {
                prefix,
                set: self.get("set").map(str::to_owned),
                from,
                until,
                ..Cursor::default()
            });
        };
        let read = || {
            let cursor: Cursor =
                serde_json::from_slice(&BASE64.decode(token.split_once('.')?.0).ok()?).ok()?;
            (cursor.token(self.verb) == token).then_some(cursor)
        };
        read().ok_or_else(|| {
            Error(
                "badResumptionToken",
                format!("That is no token for {}. Begin the list again.", self.verb),
            )
        })
    }

    fn period(&self) -> Result<(Option<i64>, Option<i64>), Error> {
        let bound = |name: &str, rest: &str| {
            let seconds = |text: &str| {
                let whole = format!("{text}{}", if text.len() == 10 { rest } else { "" });
                let shape = whole.replace(|next: char| next.is_ascii_digit(), "0");
                let time: DateTime = whole
                    .strip_suffix('Z')
                    .filter(|_| shape == "0000-00-00T00:00:00Z")?
                    .parse()
                    .ok()?;
                // The last day of 9999 lies past the last timestamp.
                (time.year() > 0 && !whole.ends_with("60Z")).then(|| {
                    Offset::UTC.to_timestamp(time).map_or(i64::MAX, jiff::Timestamp::as_second)
                })
            };
            let wrong = || bad(format!("Write {name} like 2026-05-04 or 2026-05-04T10:30:00Z."));
            self.get(name).map(|text| seconds(text).ok_or_else(wrong)).transpose()
        };
        let (from, until) = (bound("from", "T00:00:00Z")?, bound("until", "T23:59:59Z")?);
        match self.get("from").zip(self.get("until")) {
            Some((first, last)) if first.len() != last.len() => {
                Err(bad("Give from and until both as days, or both with times.".to_owned()))
            }
            Some(_) if from > until => Err(bad("from is later than until.".to_owned())),
            _ => Ok((from, until)),
        }
    }
}

impl Cursor {
    pub fn format(&self) -> Result<Format, Error> {
        let list = || Format::ALL.map(|(_, prefix, _)| prefix).join(", ");
        Format::parse(&self.prefix).ok_or_else(|| {
            Error("cannotDisseminateFormat", format!("The formats are: {}.", list()))
        })
    }

    /// The digest tells a token that was cut short or altered, and is no secret.
    pub fn token(&self, verb: &str) -> String {
        let content = BASE64.encode(serde_json::to_vec(self).unwrap_or_default());
        format!("{content}.{:.8}", Checksum::of(format!("{verb}{content}").as_bytes()).to_string())
    }
}

fn bad(message: String) -> Error {
    Error("badArgument", message)
}

fn is_word(text: &str) -> bool {
    !text.is_empty()
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.!~*'()".contains(&byte))
}
