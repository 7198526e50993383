//! What kind of thing an object is, in the terms of DCMI and of MODS.

use super::folded;

pub const DCMI: &str = "http://purl.org/dc/dcmitype/";

/// The DCMI type, the MODS type, and other spellings. The first that fits is taken.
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ResourceType {
    pub dcmi: &'static str,
    pub mods: &'static str,
}

impl ResourceType {
    /// From a term of either list in any spelling, or from DCMI's URI.
    pub fn parse(text: &str) -> Option<Self> {
        let term = folded(text.strip_prefix(DCMI).unwrap_or(text));
        let is = |known: &str| {
            known
                .bytes()
                .filter(u8::is_ascii_alphanumeric)
                .map(|byte| byte.to_ascii_lowercase())
                .eq(term.bytes())
        };
        let found = TYPES
            .iter()
            .find(|(dcmi, mods, others)| is(dcmi) || is(mods) || others.split_whitespace().any(is));
        found.map(|(dcmi, mods, _)| Self { dcmi, mods })
    }
}
