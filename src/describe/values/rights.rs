//! The statements of RightsStatements.org and the licences of Creative Commons.

use super::folded;

/// Each statement's code and name.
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
const LICENCES: [&str; 6] = ["by", "by-sa", "by-nd", "by-nc", "by-nc-sa", "by-nc-nd"];
/// The words of a licence's name, folded, and what they come to in its short name.
const WORDINGS: [(&str, &str); 17] = [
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
const VERSIONS: [&str; 6] = ["1.0", "2.0", "2.1", "2.5", "3.0", "4.0"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rights {
    /// The canonical URI, with `http`.
    pub uri: String,
    pub name: String,
}

impl Rights {
    /// From any address of a statement or licence: of its page, deed or legal code too.
    pub fn from_address(address: &str) -> Option<Self> {
        let address = address.trim().to_ascii_lowercase();
        let bare = address
            .trim_start_matches("https://")
            .trim_start_matches("http://")
            .trim_start_matches("www.");
        let segments: Vec<&str> = bare
            .split(['?', '#'])
            .next()?
            .split('/')
            .filter(|segment| !segment.is_empty())
            .collect();
        match segments[..] {
            _ if address.contains(char::is_whitespace) => None,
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

    /// From an address, or from a name such as "CC BY 4.0" or "In Copyright".
    pub fn parse(text: &str) -> Option<Self> {
        Self::from_address(text).or_else(|| Self::from_name(text))
    }

    /// The first address of a statement or licence in running text.
    pub fn cited_in(prose: &str) -> Option<Self> {
        let mut words =
            prose.split(|next: char| next.is_whitespace() || "()<>[]\"',;".contains(next));
        words.find_map(|word| {
            word.contains(".org/").then(|| Self::from_address(word.trim_end_matches('.'))).flatten()
        })
    }

    /// Whether it says that the work is in copyright, that it is free of it, or neither.
    pub fn is_in_copyright(&self) -> Option<bool> {
        let has = |pieces: &[&str]| pieces.iter().any(|piece| self.uri.contains(piece));
        has(&["/InC", "/licenses/"])
            .then_some(true)
            .or(has(&["/NoC", "/publicdomain/"]).then_some(false))
    }

    /// A licence with no version is not taken: the versions differ in law.
    fn from_name(name: &str) -> Option<Self> {
        let key = folded(Some(name).filter(|name| name.len() < 150)?);
        if let Some(statement) =
            STATEMENTS.iter().find(|(code, known)| folded(code) == key || folded(known) == key)
        {
            return Some(Self::statement(statement));
        }
        // "Attribution 4.0 International (CC BY 4.0)" says it twice.
        let key = folded(
            name.split_once('(')
                .map_or(name, |(_, short)| short)
                .split(')')
                .next()
                .filter(|short| short.contains(|next: char| next.is_ascii_digit()))
                .unwrap_or(name),
        );
        let mut rest = WORDINGS.iter().fold(key, |key, (long, short)| key.replace(long, short));
        match rest.trim_start_matches("cc") {
            "0" | "010" | "zero" | "zero10" if rest.starts_with("cc") => {
                return Self::public_domain("zero");
            }
            "pdm" | "pdm10" => return Self::public_domain("mark"),
            terms => rest = terms.to_owned(),
        }
        let (terms, rest) = rest.split_at(rest.find(|next: char| next.is_ascii_digit())?);
        let terms = LICENCES.iter().find(|known| folded(known) == terms)?;
        let version = VERSIONS.iter().find(|known| rest.starts_with(&folded(known)))?;
        Self::licence(terms, version, Some(&rest[2..])).filter(|_| rest.len() <= 5)
    }

    fn statement((code, name): &(&str, &str)) -> Self {
        Self {
            uri: format!("http://rightsstatements.org/vocab/{code}/1.0/"),
            name: (*name).to_owned(),
        }
    }

    fn public_domain(tool: &str) -> Option<Self> {
        let (_, name) = [("zero", "CC0 1.0 Universal"), ("mark", "Public Domain Mark 1.0")]
            .into_iter()
            .find(|(known, _)| *known == tool)?;
        Some(Self {
            uri: format!("http://creativecommons.org/publicdomain/{tool}/1.0/"),
            name: name.to_owned(),
        })
    }

    /// `port` is the country that a licence before 4.0 was adapted for.
    fn licence(terms: &str, version: &str, port: Option<&str>) -> Option<Self> {
        let port = port.filter(|port| {
            version != "4.0" && (port.len() == 2 || matches!(*port, "igo" | "scotland"))
        });
        let path = [terms, version].into_iter().chain(port).collect::<Vec<_>>();
        (LICENCES.contains(&terms) && VERSIONS.contains(&version)).then(|| Self {
            uri: format!("http://creativecommons.org/licenses/{}/", path.join("/")),
            name: format!("CC {}", path.join(" ").to_uppercase()),
        })
    }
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
            assert_eq!(Rights::from_address(address).unwrap().uri, uri);
        }
        assert_eq!(Rights::from_address("http://rightsstatements.org/vocab/Free/1.0/"), None);
    }
}
