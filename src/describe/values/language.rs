//! Languages in ISO 639.

use std::collections::HashMap;
use std::sync::LazyLock;

use isolang::Language as Iso;

/// The languages whose bibliographic code in ISO 639-2 differs from their code in ISO 639-3.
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

/// The languages most often met that ISO 639-2 has, and ISO 639-1 has not.
const ONLY_THREE_LETTERS: &str = "ain akk ale ang arc ast bem ceb chr cho chu cop dak dum egy enm fil frm fro gez gmh goh got grc gsw haw hmn ilo lad mis moh mul nds non nso ota pal peo pro rom scn sco sga sux syc syr tli und yao zxx";

/// Usual names that are not the standard's own.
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Language(Iso);

impl Language {
    /// From a code of any part of ISO 639, a BCP 47 tag or an English name.
    pub fn parse(text: &str) -> Option<Self> {
        static NAMES: LazyLock<HashMap<String, Iso>> = LazyLock::new(|| {
            let mut all: Vec<Iso> = isolang::languages().collect();
            // Of two with one name, the better known is meant, and the later entry wins.
            all.sort_by_key(|language| language.to_639_1().is_some());
            let others = OTHER_NAMES
                .iter()
                .filter_map(|(name, code)| Some(((*name).to_owned(), Iso::from_639_3(code)?)));
            all.into_iter()
                .map(|language| (Language(language).name().to_lowercase(), language))
                .chain(others)
                .collect()
        });
        let text = text.trim().trim_end_matches('.').to_lowercase();
        let code = text.split(['-', '_']).next().unwrap_or_default();
        let code =
            BIBLIOGRAPHIC.iter().find(|(known, _)| *known == code).map_or(code, |(_, other)| other);
        let by_code = Iso::from_639_1(code).or_else(|| Iso::from_639_3(code));
        by_code.or_else(|| NAMES.get(&text).copied()).map(Self)
    }

    pub fn name(self) -> &'static str {
        self.0.to_name().split(" (").next().unwrap_or_default()
    }

    /// The code, and its authority in MODS: ISO 639-2/B where that has the language.
    pub fn code(self) -> (&'static str, &'static str) {
        let code = self.0.to_639_3();
        let is_in_part_2 = self.0.to_639_1().is_some() || ONLY_THREE_LETTERS.contains(code);
        let bibliographic =
            BIBLIOGRAPHIC.iter().find(|(_, known)| *known == code).map_or(code, |(own, _)| own);
        (bibliographic, if is_in_part_2 { "iso639-2b" } else { "iso639-3" })
    }

    /// The shortest code, as BCP 47 wants it.
    pub fn tag(self) -> &'static str {
        self.0.to_639_1().unwrap_or(self.0.to_639_3())
    }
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
