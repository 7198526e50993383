//! Roles, as MARC relators.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::folded;

/// Each relator's code and term. A role that is not here is kept as it was typed.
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

/// Usual abbreviations and other words, and the code of each. `comp.` is left out, since it has
/// stood for both compiler and composer.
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

/// The roles of those who made a work, and did not only add to it.
const CREATORS: [&str; 22] = [
    "arc", "art", "aut", "chr", "cll", "cmp", "com", "cre", "crp", "ctg", "dis", "dsr", "fmk",
    "inv", "ive", "lbt", "lsa", "lyr", "org", "pht", "prm", "scl",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Relator {
    pub code: &'static str,
    pub term: &'static str,
}

impl Relator {
    /// From a term, a code or a URI.
    pub fn parse(text: &str) -> Option<Self> {
        static ALL: LazyLock<HashMap<String, Relator>> = LazyLock::new(|| {
            let relators = RELATORS
                .split(';')
                .filter_map(|entry| entry.split_once(' '))
                .map(|(code, term)| Relator { code, term });
            let mut all: HashMap<_, _> = relators
                .flat_map(|relator| {
                    [(relator.code.to_owned(), relator), (folded(relator.term), relator)]
                })
                .collect();
            all.extend(OTHER_WORDS.map(|(word, code)| (word.to_owned(), all[code])));
            all
        });
        ALL.get(&folded(text.rsplit_once("/relators/").map_or(text, |(_, code)| code))).copied()
    }

    pub fn is_creator(self) -> bool {
        CREATORS.contains(&self.code)
    }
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
