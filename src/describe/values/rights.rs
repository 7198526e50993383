//! Recognizes the statements of RightsStatements.org and the licences of Creative Commons, by their
//! URLs or their names.

use super::folded;

/// The code and the name of each statement of RightsStatements.org.
const STATEMENTS: [(&str, &str); 12] = [
    ("InC", "In Copyright"),
    ("InC-OW-EU", "In Copyright - EU Orphan Work"),
    ("InC-EDU", "In Copyright - Educational Use Permitted"),
    ("InC-NC", "In Copyright - Non-Commercial Use Permitted"),
    ("InC-RUU", "In Copyright - Rights-holder(s) Unlocatable or Unidentifiable"),
    ("NoC-CR", "No Copyright - Contractual Restrictions"),
    ("NoC-NC", "No Copyright - Non-Commercial Use Only"),
    ("NoC-OKLR", "No Copyright - Other Known Legal Restrictions"),
    ("NoC-US", "No Copyright - United States"),
    ("CNE", "Copyright Not Evaluated"),
    ("UND", "Copyright Undetermined"),
    ("NKC", "No Known Copyright"),
];

/// The terms of each Creative Commons licence, as its URI has them.
const LICENCES: [&str; 6] = ["by", "by-sa", "by-nd", "by-nc", "by-nc-sa", "by-nc-nd"];

/// The versions of the Creative Commons licences.
const VERSIONS: [&str; 6] = ["1.0", "2.0", "2.1", "2.5", "3.0", "4.0"];

/// The words of a licence's full name, as [`folded`] gives them, each with what it becomes in the
/// short name. They are replaced in this order.
const ABBREVIATIONS: [(&str, &str); 17] = [
    ("creativecommons", "cc"),
    ("attribution", "by"),
    ("noncommercial", "nc"),
    ("sharealike", "sa"),
    ("noderivativeworks", "nd"),
    ("noderivatives", "nd"),
    ("noderivs", "nd"),
    ("publicdomainmark", "pdm"),
    ("publicdomaindedication", ""),
    ("unitedstates", "us"),
    ("international", ""),
    ("unported", ""),
    ("generic", ""),
    ("universal", ""),
    ("publiclicense", ""),
    ("license", ""),
    ("licence", ""),
];

/// The length in bytes from which a text is taken for prose, and not tried as a name.
const NAME_LENGTH_LIMIT: usize = 150;

/// A standard rights statement or licence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rights {
    /// The canonical URI, which starts with `http` and not `https`.
    pub uri: String,
    /// The name to show, such as "In Copyright" or "CC BY 4.0".
    pub name: String,
}

impl Rights {
    /// Reads a URL, or a name such as "CC BY 4.0" or "In Copyright".
    pub fn parse(text: &str) -> Option<Self> {
        Self::from_url(text).or_else(|| Self::from_name(text))
    }

    /// Reads any URL of a statement or a licence, including that of its web page, its deed or its
    /// legal code.
    pub fn from_url(address: &str) -> Option<Self> {
        let address = address.trim().to_ascii_lowercase();
        if address.contains(char::is_whitespace) {
            return None;
        }

        let without_prefix = address
            .trim_start_matches("https://")
            .trim_start_matches("http://")
            .trim_start_matches("www.");
        let host_and_path = without_prefix.split(['?', '#']).next()?;
        let segments: Vec<&str> =
            host_and_path.split('/').filter(|segment| !segment.is_empty()).collect();

        match segments[..] {
            ["rightsstatements.org", "vocab" | "page" | "data", code]
            | ["rightsstatements.org", "vocab" | "page" | "data", code, "1.0"] => STATEMENTS
                .iter()
                .find(|(known, _)| known.eq_ignore_ascii_case(code))
                .map(Self::statement),
            ["creativecommons.org", "publicdomain", tool, "1.0", ..] => Self::public_domain(tool),
            ["creativecommons.org", "licenses", terms, version, ref rest @ ..] => {
                Self::licence(terms, version, rest.first().copied())
            }
            _ => None,
        }
    }

    /// Returns the first statement or licence whose URL appears in `prose`.
    pub fn cited_in(prose: &str) -> Option<Self> {
        prose
            .split(|next: char| next.is_whitespace() || "()<>[]\"',;".contains(next))
            .filter(|word| word.contains(".org/"))
            .find_map(|word| Self::from_url(word.trim_end_matches('.')))
    }

    /// Returns whether these rights say that the work is in copyright, or `None` if they leave that
    /// open. A licence implies copyright.
    pub fn is_in_copyright(&self) -> Option<bool> {
        if self.uri.contains("/InC") || self.uri.contains("/licenses/") {
            Some(true)
        } else if self.uri.contains("/NoC") || self.uri.contains("/publicdomain/") {
            Some(false)
        } else {
            None
        }
    }

    /// Reads the name or the code of a statement, or the full or short name of a licence.
    fn from_name(name: &str) -> Option<Self> {
        if name.len() >= NAME_LENGTH_LIMIT {
            return None;
        }

        let key = folded(name);
        let statement =
            STATEMENTS.iter().find(|(code, known)| folded(code) == key || folded(known) == key);
        if let Some(statement) = statement {
            return Some(Self::statement(statement));
        }

        let short_name = folded_short_name(name);
        match short_name.trim_start_matches("cc") {
            "0" | "010" | "zero" | "zero10" if short_name.starts_with("cc") => {
                Self::public_domain("zero")
            }
            "pdm" | "pdm10" => Self::public_domain("mark"),
            licence => Self::from_folded_licence(licence),
        }
    }

    /// Reads a licence's terms, version and port that have been run together, such as "byncnd30us".
    ///
    /// A licence with no version is not accepted, because the versions differ in law.
    fn from_folded_licence(text: &str) -> Option<Self> {
        let version_start = text.find(|next: char| next.is_ascii_digit())?;
        let (terms, version_and_port) = text.split_at(version_start);

        let terms = LICENCES.iter().find(|known| folded(known) == terms)?;
        let version = VERSIONS.iter().find(|known| version_and_port.starts_with(&folded(known)))?;
        let port = &version_and_port["40".len()..];

        // Anything longer is further words, which may change the meaning.
        if port.len() > "igo".len() {
            return None;
        }
        Self::licence(terms, version, Some(port))
    }

    /// Builds the rights for a row of [`STATEMENTS`].
    fn statement((code, name): &(&str, &str)) -> Self {
        Self {
            uri: format!("http://rightsstatements.org/vocab/{code}/1.0/"),
            name: (*name).to_owned(),
        }
    }

    /// Builds the rights for one of Creative Commons' public domain tools: "zero" or "mark".
    fn public_domain(tool: &str) -> Option<Self> {
        let name = match tool {
            "zero" => "CC0 1.0 Universal",
            "mark" => "Public Domain Mark 1.0",
            _ => return None,
        };
        Some(Self {
            uri: format!("http://creativecommons.org/publicdomain/{tool}/1.0/"),
            name: name.to_owned(),
        })
    }

    /// Builds the rights for a Creative Commons licence, if its `terms` and its `version` exist.
    ///
    /// `port` is the jurisdiction that a licence before 4.0 was adapted for, such as "us". Any
    /// other text there is ignored.
    fn licence(terms: &str, version: &str, port: Option<&str>) -> Option<Self> {
        if !LICENCES.contains(&terms) || !VERSIONS.contains(&version) {
            return None;
        }

        let mut path = vec![terms, version];
        if let Some(port) = port
            && version != "4.0"
            && (port.len() == 2 || matches!(port, "igo" | "scotland"))
        {
            path.push(port);
        }

        Some(Self {
            uri: format!("http://creativecommons.org/licenses/{}/", path.join("/")),
            name: format!("CC {}", path.join(" ").to_uppercase()),
        })
    }
}

/// Reduces any name of a licence to its short name, folded: "Creative Commons Attribution 4.0
/// International" gives "ccby40".
fn folded_short_name(name: &str) -> String {
    // "Attribution 4.0 International (CC BY 4.0)" names the licence twice. What is in brackets is
    // enough if it has the version.
    let after_bracket = name.split_once('(').map_or(name, |(_, rest)| rest);
    let in_brackets = after_bracket.split(')').next().unwrap_or_default();
    let has_version = in_brackets.contains(|next: char| next.is_ascii_digit());

    let mut short_name = folded(if has_version { in_brackets } else { name });
    for (word, abbreviation) in ABBREVIATIONS {
        short_name = short_name.replace(word, abbreviation);
    }
    short_name
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_gives_the_uri_only_if_it_leaves_no_doubt() {
        for (name, end) in [
            ("CC BY 4.0", "licenses/by/4.0/"),
            (
                "Creative Commons Attribution-NonCommercial-No Derivative Works 3.0 United States License",
                "by-nc-nd/3.0/us/",
            ),
            ("Attribution-ShareAlike 4.0 International (CC BY-SA 4.0)", "by-sa/4.0/"),
            ("CC0", "zero/1.0/"),
            ("Public Domain Mark 1.0", "mark/1.0/"),
            ("no copyright – united states", "NoC-US/1.0/"),
            ("In Copyright - Rights-holder(s) Unlocatable or Unidentifiable", "InC-RUU/1.0/"),
        ] {
            assert!(Rights::parse(name).unwrap().uri.ends_with(end), "{name}");
        }
        assert_eq!(
            ["CC BY", "Public domain", "Not CC BY 4.0", "Not in copyright"].map(Rights::parse),
            [const { None }; 4]
        );
    }

    #[test]
    fn any_address_gives_the_canonical_uri() {
        for (address, uri) in [
            (
                "https://rightsstatements.org/page/noc-us/1.0/?language=en",
                "http://rightsstatements.org/vocab/NoC-US/1.0/",
            ),
            (
                "https://creativecommons.org/licenses/by/4.0/deed.fr",
                "http://creativecommons.org/licenses/by/4.0/",
            ),
            (
                "creativecommons.org/licenses/by-nc-nd/3.0/us/legalcode",
                "http://creativecommons.org/licenses/by-nc-nd/3.0/us/",
            ),
        ] {
            assert_eq!(Rights::from_url(address).unwrap().uri, uri);
        }
        assert_eq!(Rights::from_url("http://rightsstatements.org/vocab/Free/1.0/"), None);
    }
}
