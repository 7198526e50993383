//! Reads the names and codes of languages, and gives their codes in ISO 639.

use std::collections::HashMap;
use std::sync::LazyLock;

use isolang::Language as Iso;

/// The languages whose bibliographic code in ISO 639-2 differs from their code in ISO 639-3. Each
/// pair has the two codes in that order.
const BIBLIOGRAPHIC: [(&str, &str); 20] = [
    ("alb", "sqi"),
    ("arm", "hye"),
    ("baq", "eus"),
    ("bur", "mya"),
    ("chi", "zho"),
    ("cze", "ces"),
    ("dut", "nld"),
    ("fre", "fra"),
    ("geo", "kat"),
    ("ger", "deu"),
    ("gre", "ell"),
    ("ice", "isl"),
    ("mac", "mkd"),
    ("mao", "mri"),
    ("may", "msa"),
    ("per", "fas"),
    ("rum", "ron"),
    ("slo", "slk"),
    ("tib", "bod"),
    ("wel", "cym"),
];

/// The codes of the most common languages that are in ISO 639-2, but have no two-letter code in ISO
/// 639-1.
const ONLY_THREE_LETTERS: &str = "ain akk ale ang arc ast bem ceb chr cho chu cop dak dum egy enm \
    fil frm fro gez gmh goh got grc gsw haw hmn ilo lad mis moh mul nds non nso ota pal peo pro \
    rom scn sco sga sux syc syr tli und yao zxx";

/// Common names that differ from those in the standard, each with its code in ISO 639-3.
const OTHER_NAMES: [(&str, &str); 27] = [
    ("greek", "ell"),
    ("greek, modern", "ell"),
    ("greek, ancient", "grc"),
    ("farsi", "fas"),
    ("flemish", "nld"),
    ("castilian", "spa"),
    ("mandarin", "cmn"),
    ("cantonese", "yue"),
    ("punjabi", "pan"),
    ("pashto", "pus"),
    ("gaelic", "gla"),
    ("slovene", "slv"),
    ("kiswahili", "swa"),
    ("haitian creole", "hat"),
    ("kyrgyz", "kir"),
    ("uyghur", "uig"),
    ("sinhalese", "sin"),
    ("français", "fra"),
    ("deutsch", "deu"),
    ("español", "spa"),
    ("italiano", "ita"),
    ("português", "por"),
    ("nederlands", "nld"),
    ("русский", "rus"),
    ("日本語", "jpn"),
    ("中文", "zho"),
    ("multiple", "mul"),
];

/// Every language by each of its names, in lower case.
static BY_NAME: LazyLock<HashMap<String, Iso>> = LazyLock::new(index_by_name);

/// A language that has a code in ISO 639-3.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Language(Iso);

impl Language {
    /// Reads a code of any part of ISO 639 ("fre"), a BCP 47 tag ("fr-CA") or a name ("French").
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim().trim_end_matches('.').to_lowercase();

        let subtag = text.split(['-', '_']).next().unwrap_or_default();
        let code = BIBLIOGRAPHIC
            .iter()
            .find(|(bibliographic, _)| *bibliographic == subtag)
            .map_or(subtag, |(_, part_3_code)| part_3_code);

        let by_code = Iso::from_639_1(code).or_else(|| Iso::from_639_3(code));
        by_code.or_else(|| BY_NAME.get(&text).copied()).map(Self)
    }

    /// Returns the language's English name, without any remark in brackets that the standard adds.
    pub fn name(self) -> &'static str {
        self.0.to_name().split(" (").next().unwrap_or_default()
    }

    /// Returns the three-letter code and its `authority` in MODS, such as `("fre", "iso639-2b")`.
    ///
    /// The code is from ISO 639-2/B if that has the language, and otherwise from ISO 639-3.
    pub fn code(self) -> (&'static str, &'static str) {
        let part_3_code = self.0.to_639_3();
        let code = BIBLIOGRAPHIC
            .iter()
            .find(|(_, known)| *known == part_3_code)
            .map_or(part_3_code, |(bibliographic, _)| bibliographic);

        let is_in_part_2 = self.0.to_639_1().is_some() || ONLY_THREE_LETTERS.contains(part_3_code);
        let authority = if is_in_part_2 { "iso639-2b" } else { "iso639-3" };
        (code, authority)
    }

    /// Returns the language's BCP 47 tag, which is its shortest code, such as "fr".
    pub fn tag(self) -> &'static str {
        self.0.to_639_1().unwrap_or(self.0.to_639_3())
    }
}

/// Builds the table [`BY_NAME`].
fn index_by_name() -> HashMap<String, Iso> {
    // Where two languages share a name, the one with a two-letter code is the better known. It is
    // sorted last, so that it replaces the other in the table.
    let mut languages: Vec<Iso> = isolang::languages().collect();
    languages.sort_by_key(|language| language.to_639_1().is_some());

    let standard_names =
        languages.into_iter().map(|language| (Language(language).name().to_lowercase(), language));
    let other_names = OTHER_NAMES
        .iter()
        .filter_map(|(name, code)| Some(((*name).to_owned(), Iso::from_639_3(code)?)));
    standard_names.chain(other_names).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_and_names_meet() {
        for text in ["fre", "FRA", "fr", "fr-CA", "French.", "Français"] {
            assert_eq!(Language::parse(text).map(Language::tag), Some("fr"), "{text}");
        }
        assert_eq!(Language::parse("Elvish"), None);
    }
}
