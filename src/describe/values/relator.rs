//! Reads the role that a person or a body had in a work, as a term of the MARC Code List for
//! Relators.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::folded;

/// The known relators between semicolons, each as its code, a space and its term. A role that is
/// not here is kept as it was typed.
const RELATORS: &str = "act actor;adp adapter;rcp addressee;anm animator;ann annotator;arc architect;arr arranger;\
    art artist;adi art director;ard artistic director;asn associated name;att attributed name;aut author;\
    aui author of introduction;bnd binder;bkd book designer;bsl bookseller;brd broadcaster;cll calligrapher;\
    ctg cartographer;cns censor;chr choreographer;cng cinematographer;cli client;col collector;clr colorist;\
    cmm commentator;com compiler;cmp composer;cnd conductor;con conservator;csl consultant;ctr contractor;\
    ctb contributor;cph copyright holder;crp correspondent;cst costume designer;cov cover designer;cre creator;\
    cur curator;dnc dancer;dte dedicatee;dto dedicator;dgg degree granting institution;dln delineator;dpc depicted;\
    dpt depositor;dsr designer;drt director;dis dissertant;dst distributor;dnr donor;drm draftsman;edt editor;\
    eng engineer;egr engraver;etr etcher;fmd film director;flm film editor;fmp film producer;fmk filmmaker;\
    fmo former owner;fnd funder;hnr honoree;hst host;his host institution;ilu illuminator;ill illustrator;\
    ins inscriber;itr instrumentalist;ive interviewee;ivr interviewer;inv inventor;isb issuing body;\
    lsa landscape architect;len lender;lbt librettist;lgd lighting designer;ltg lithographer;lyr lyricist;\
    mfr manufacturer;mod moderator;msd musical director;mus musician;nrt narrator;orm organizer;org originator;\
    oth other;own owner;pan panelist;ppm papermaker;pat patron;prf performer;pht photographer;pre presenter;\
    prt printer;prm printmaker;pro producer;prn production company;prs production designer;pmn production manager;\
    prd production personnel;prg programmer;pbl publisher;ppt puppeteer;rce recording engineer;rcd recordist;\
    rpt reporter;rps repository;res researcher;rev reviewer;aus screenwriter;scr scribe;scl sculptor;sec secretary;\
    std set designer;sgn signer;sng singer;sds sound designer;spk speaker;spn sponsor;sgd stage director;\
    stm stage manager;stl storyteller;srv surveyor;tch teacher;tcd technical director;ths thesis advisor;\
    trc transcriber;trl translator;tyg typographer;vdg videographer;vac voice actor;wit witness;wde wood engraver;\
    wdc woodcutter;wam writer of accompanying material;win writer of introduction;wpr writer of preface";

/// Common abbreviations and synonyms, each with its relator's code.
///
/// `comp.` is left out, since it has stood for both compiler and composer.
const OTHER_WORDS: [(&str, &str); 12] = [
    ("ed", "edt"),
    ("tr", "trl"),
    ("trans", "trl"),
    ("illus", "ill"),
    ("engr", "egr"),
    ("cond", "cnd"),
    ("perf", "prf"),
    ("playwright", "aut"),
    ("vocalist", "sng"),
    ("actress", "act"),
    ("recipient", "rcp"),
    ("jointauthor", "aut"),
];

/// The codes for the roles of those who made a work, and did not only contribute to it.
const CREATORS: [&str; 22] = [
    "arc", "art", "aut", "chr", "cll", "cmp", "com", "cre", "crp", "ctg", "dis", "dsr", "fmk",
    "inv", "ive", "lbt", "lsa", "lyr", "org", "pht", "prm", "scl",
];

/// Every relator by its code, its folded term and its other words.
static BY_SPELLING: LazyLock<HashMap<String, Relator>> = LazyLock::new(index_by_spelling);

/// A role from the MARC Code List for Relators.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Relator {
    /// The three-letter code, such as "pht".
    pub code: &'static str,
    /// The term in lower case, such as "photographer".
    pub term: &'static str,
}

impl Relator {
    /// Reads a term ("Editor"), an abbreviation ("ed."), a code ("edt") or a relator's URI.
    pub fn parse(text: &str) -> Option<Self> {
        let spelling = text.rsplit_once("/relators/").map_or(text, |(_, code)| code);
        BY_SPELLING.get(&folded(spelling)).copied()
    }

    /// Returns whether the role is that of a creator, such as an author, and not that of a
    /// contributor, such as an editor.
    pub fn is_creator(self) -> bool {
        CREATORS.contains(&self.code)
    }
}

/// Builds the table [`BY_SPELLING`].
fn index_by_spelling() -> HashMap<String, Relator> {
    let mut relators = HashMap::new();

    for (code, term) in RELATORS.split(';').filter_map(|entry| entry.split_once(' ')) {
        let relator = Relator { code, term };
        relators.insert(code.to_owned(), relator);
        relators.insert(folded(term), relator);
    }

    let synonyms = OTHER_WORDS.map(|(word, code)| (word.to_owned(), relators[code]));
    relators.extend(synonyms);
    relators
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn terms_codes_and_uris_meet() {
        for text in ["Editor.", "edt", "ed.", "http://id.loc.gov/vocabulary/relators/edt"] {
            assert_eq!(Relator::parse(text), Some(Relator { code: "edt", term: "editor" }));
        }
        assert_eq!(Relator::parse("costume designer").unwrap().code, "cst");
    }
}
