//! Reads what kind of thing an object is, and translates between DCMI's and MODS's terms for it.

use super::folded;

/// The namespace of the DCMI Type Vocabulary. A type's URI is this followed by its term.
pub const DCMI: &str = "http://purl.org/dc/dcmitype/";

/// The known types. Each row has the DCMI term, the MODS term, and other spellings between spaces.
///
/// Where a term is in several rows, the first of them counts.
const TYPES: [(&str, &str, &str); 19] = [
    ("Text", "text", "texts"),
    ("StillImage", "still image", "stillimages"),
    ("Image", "still image", "images"),
    ("MovingImage", "moving image", "movingimages video"),
    ("Sound", "sound recording", "audio"),
    ("Sound", "sound recording-musical", ""),
    ("Sound", "sound recording-nonmusical", ""),
    ("Text", "notated music", ""),
    ("Image", "cartographic", ""),
    ("PhysicalObject", "three dimensional object", "3dobject physicalobjects"),
    ("Software", "software, multimedia", ""),
    ("Dataset", "software, multimedia", ""),
    ("InteractiveResource", "software, multimedia", ""),
    ("Service", "software, multimedia", ""),
    ("Collection", "mixed material", ""),
    ("Event", "mixed material", ""),
    ("Text", "text", "languagematerial"),
    ("Collection", "mixed material", "mixedmaterials"),
    ("Image", "cartographic", "cartographicmaterial"),
];

/// The kind of thing that an object is, such as a text or a still image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ResourceType {
    /// The term of the DCMI Type Vocabulary, such as `StillImage`.
    pub dcmi: &'static str,
    /// The term for MODS's `typeOfResource`, such as "still image".
    pub mods: &'static str,
}

impl ResourceType {
    /// Reads a DCMI term, a MODS term or a DCMI URI. Case, spaces and punctuation in a term are
    /// ignored.
    pub fn parse(text: &str) -> Option<Self> {
        let term = folded(text.strip_prefix(DCMI).unwrap_or(text));

        let (dcmi, mods, _) = TYPES.iter().find(|(dcmi, mods, other_spellings)| {
            folds_to(dcmi, &term)
                || folds_to(mods, &term)
                || other_spellings.split_whitespace().any(|spelling| folds_to(spelling, &term))
        })?;
        Some(Self { dcmi, mods })
    }
}

/// Returns whether [`folded`] would turn the ASCII text `spelling` into `term`, without allocating.
fn folds_to(spelling: &str, term: &str) -> bool {
    spelling
        .bytes()
        .filter(u8::is_ascii_alphanumeric)
        .map(|byte| byte.to_ascii_lowercase())
        .eq(term.bytes())
}
