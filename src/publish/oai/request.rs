//! The arguments of a request, and the rules that they must follow (OAI-PMH 2.0, sections 3.6 and
//! 4).

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::Offset;

use super::cursor::Cursor;
use super::error::ProtocolError;

/// The name of the argument that continues a list.
const TOKEN: &str = "resumptionToken";

/// One of the six things that a harvester can ask for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verb {
    /// The facts about the repository.
    Identify,
    /// The formats that records are offered in.
    ListMetadataFormats,
    /// The sets, which are the site's collections.
    ListSets,
    /// One object's record.
    GetRecord,
    /// The headers of many objects.
    ListIdentifiers,
    /// The records of many objects.
    ListRecords,
}

/// A request whose arguments are valid for its verb.
pub struct Request<'a> {
    /// What is asked for.
    pub verb: Verb,
    /// The name and the value of each argument, including the verb.
    arguments: &'a [(String, String)],
}

impl Verb {
    /// Every verb, in the order in which an error lists them.
    const ALL: [Self; 6] = [
        Self::Identify,
        Self::ListMetadataFormats,
        Self::ListSets,
        Self::GetRecord,
        Self::ListIdentifiers,
        Self::ListRecords,
    ];

    /// Returns the verb as requests and responses spell it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Identify => "Identify",
            Self::ListMetadataFormats => "ListMetadataFormats",
            Self::ListSets => "ListSets",
            Self::GetRecord => "GetRecord",
            Self::ListIdentifiers => "ListIdentifiers",
            Self::ListRecords => "ListRecords",
        }
    }

    /// Returns the verb that a request's arguments give. There must be exactly one.
    fn from_arguments(arguments: &[(String, String)]) -> Result<Self, ProtocolError> {
        let given: Vec<_> = arguments.iter().filter(|(name, _)| name == "verb").collect();
        if let [(_, name)] = given[..]
            && let Some(verb) = Self::ALL.into_iter().find(|verb| verb.name() == name)
        {
            return Ok(verb);
        }

        let names = Self::ALL.map(Self::name).join(", ");
        Err(ProtocolError::new("badVerb", format!("Give one verb of: {names}.")))
    }

    /// Returns the arguments that the verb needs, unless it has a resumption token.
    fn required_arguments(self) -> &'static [&'static str] {
        match self {
            Self::Identify | Self::ListMetadataFormats | Self::ListSets => &[],
            Self::GetRecord => &["identifier", "metadataPrefix"],
            Self::ListIdentifiers | Self::ListRecords => &["metadataPrefix"],
        }
    }

    /// Returns the other arguments that the verb may have.
    fn optional_arguments(self) -> &'static [&'static str] {
        match self {
            Self::Identify | Self::GetRecord => &[],
            Self::ListMetadataFormats => &["identifier"],
            Self::ListSets => &[TOKEN],
            Self::ListIdentifiers | Self::ListRecords => &["from", "until", "set", TOKEN],
        }
    }
}

impl<'a> Request<'a> {
    /// Checks a request's arguments, which are pairs of a name and a value.
    pub fn parse(arguments: &'a [(String, String)]) -> Result<Self, ProtocolError> {
        let request = Self { verb: Verb::from_arguments(arguments)?, arguments };

        request.check_each_argument()?;
        request.check_combination()?;
        request.check_characters()?;
        request.period()?;

        Ok(request)
    }

    /// Returns the value of an argument.
    pub fn get(&self, name: &str) -> Option<&'a str> {
        self.arguments.iter().find(|(other, _)| other == name).map(|(_, value)| value.as_str())
    }

    /// Returns the position in the resumption token, or else the start of the list that the other
    /// arguments describe.
    pub fn cursor(&self) -> Result<Cursor, ProtocolError> {
        if let Some(token) = self.get(TOKEN) {
            let verb = self.verb.name();
            return Cursor::from_token(token, verb).ok_or_else(|| {
                ProtocolError::bad_token(format!(
                    "That is no token for {verb}. Begin the list again."
                ))
            });
        }

        let (from, until) = self.period()?;

        Ok(Cursor {
            prefix: self.get("metadataPrefix").unwrap_or_default().to_owned(),
            set: self.get("set").map(str::to_owned),
            from,
            until,
            ..Cursor::default()
        })
    }

    /// Checks that each argument is one of the verb's, has a value, and is given once.
    fn check_each_argument(&self) -> Result<(), ProtocolError> {
        for (index, (name, value)) in self.arguments.iter().enumerate() {
            if name == "verb" {
                continue;
            }

            let is_known = self.verb.required_arguments().contains(&name.as_str())
                || self.verb.optional_arguments().contains(&name.as_str());
            if !is_known {
                let verb = self.verb.name();
                return refuse(format!("{verb} has no argument \"{name}\"."));
            }

            let is_repeated = self.arguments[..index].iter().any(|(earlier, _)| earlier == name);
            if value.is_empty() || is_repeated {
                return refuse(format!("Give {name} once, with a value."));
            }
        }

        Ok(())
    }

    /// Checks that the verb has a resumption token alone, or else all that it needs.
    fn check_combination(&self) -> Result<(), ProtocolError> {
        if self.get(TOKEN).is_some() {
            if self.arguments.len() > 2 {
                return refuse(format!("{TOKEN} goes with the verb alone."));
            }
            return Ok(());
        }

        let verb = self.verb.name();
        match self.verb.required_arguments().iter().find(|name| self.get(name).is_none()) {
            Some(name) => refuse(format!("{verb} needs {name}.")),
            None => Ok(()),
        }
    }

    /// Checks that the prefix and the set have only the characters that the protocol allows.
    fn check_characters(&self) -> Result<(), ProtocolError> {
        if !self.get("metadataPrefix").is_none_or(is_unreserved) {
            return refuse("The metadataPrefix has characters that none may have.");
        }
        if !self.get("set").is_none_or(|set| set.split(':').all(is_unreserved)) {
            return refuse("The set has characters that none may have.");
        }

        Ok(())
    }

    /// Returns the arguments `from` and `until`, in seconds since 1970.
    fn period(&self) -> Result<(Option<i64>, Option<i64>), ProtocolError> {
        let from = self.time_argument("from", "T00:00:00Z")?;
        let until = self.time_argument("until", "T23:59:59Z")?;

        if let Some((from_text, until_text)) = self.get("from").zip(self.get("until")) {
            if from_text.len() != until_text.len() {
                return refuse("Give from and until both as days, or both with times.");
            }
            if from > until {
                return refuse("from is later than until.");
            }
        }

        Ok((from, until))
    }

    /// Returns an argument that is a day or a time, in seconds since 1970. A bare day is completed
    /// with `time_of_day`.
    fn time_argument(&self, name: &str, time_of_day: &str) -> Result<Option<i64>, ProtocolError> {
        let Some(text) = self.get(name) else { return Ok(None) };

        let is_day = text.len() == "YYYY-MM-DD".len();
        let seconds =
            if is_day { parse_time(&format!("{text}{time_of_day}")) } else { parse_time(text) };
        if seconds.is_none() {
            return refuse(format!("Write {name} like 2026-05-04 or 2026-05-04T10:30:00Z."));
        }

        Ok(seconds)
    }
}

/// Reads a time of exactly the form `2026-05-04T10:30:00Z` as seconds since 1970.
///
/// The year 0 and leap seconds are refused.
fn parse_time(text: &str) -> Option<i64> {
    let shape = text.replace(|character: char| character.is_ascii_digit(), "0");
    if shape != "0000-00-00T00:00:00Z" || text.ends_with("60Z") {
        return None;
    }

    let time: DateTime = text.strip_suffix('Z')?.parse().ok()?;
    if time.year() <= 0 {
        return None;
    }

    // The last day of 9999 lies past the last timestamp.
    Some(Offset::UTC.to_timestamp(time).map_or(i64::MAX, Timestamp::as_second))
}

/// Returns whether a text is one or more of the characters that RFC 2396 calls unreserved.
fn is_unreserved(text: &str) -> bool {
    !text.is_empty()
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.!~*'()".contains(&byte))
}

/// Fails with the error `badArgument`.
fn refuse<T>(message: impl Into<String>) -> Result<T, ProtocolError> {
    Err(ProtocolError::bad_argument(message))
}
