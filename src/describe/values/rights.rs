//! The statements of RightsStatements.org and the licences of Creative Commons.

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
