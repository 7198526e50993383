//! The image information document (Image API 3.0 and 2.1, section 5).

use serde::Serialize;
use serde_json::{Value, json};

use super::{Dimensions, Format, Quality, Service, context, profile};
use crate::Version;

const PROTOCOL: &str = "http://iiif.io/api/image";
/// Beyond level 2.
const FEATURES: [&str; 4] =
    ["canonicalLinkHeader", "mirroring", "profileLinkHeader", "rotationArbitrary"];

impl Service {
    /// The content of `info.json`, for the service at the base URI `id`.
    #[must_use]
    pub fn info(&self, version: Version, id: &str) -> impl Serialize + use<> {
        let formats = Format::ALL.map(Format::extension);
        let qualities = Quality::ALL.map(Quality::name);
        let features = |own: &[&'static str], enlarging| {
            [&FEATURES[..], own, self.can_enlarge().then_some(enlarging).as_slice()].concat()
        };
        let limited = |mut object: Value| {
            if let (Some(side), Some(area)) = (self.max_side, self.max_area) {
                (object["maxWidth"], object["maxHeight"]) = (side.into(), side.into());
                object["maxArea"] = area.into();
            }
            object
        };
        let own = match version {
            Version::V2 => json!({
                "@id": id,
                "profile": [profile(version), limited(json!({
                    "formats": formats,
                    "qualities": qualities,
                    "supports": features(&["regionSquare"], "sizeAboveFull"),
                }))],
            }),
            Version::V3 => limited(json!({
                "id": id,
                "type": "ImageService3",
                "profile": "level2",
                "extraFormats": formats[2..],
                "extraQualities": qualities[1..],
                "extraFeatures": features(&[], "sizeUpscaling"),
            })),
        };
        self.document(version, own)
    }

    /// The content of a version 3 `info.json` at level 0, for a host that has only the whole image,
    /// the listed sizes and the tiles as files.
    #[must_use]
    pub fn static_info(&self, id: &str) -> impl Serialize + use<> {
        let mut own = json!({ "id": id, "type": "ImageService3", "profile": "level0" });
        if !self.allows(self.size) {
            (own["maxWidth"], own["maxHeight"]) =
                (self.max_size().width.into(), self.max_size().height.into());
        }
        self.document(Version::V3, own)
    }

    fn document(&self, version: Version, own: Value) -> Info {
        // One true size for each scale factor lets OpenSeadragon use our rounding.
        let mut sizes: Vec<_> = self.levels().filter(|size| self.allows(*size)).collect();
        sizes.reverse();
        let factors: Vec<u64> = (0..self.levels().count()).map(|level| 1 << level).collect();
        let tiles =
            json!([{ "width": self.tile_side, "height": self.tile_side, "scaleFactors": factors }]);
        Info { context: context(version), own, protocol: PROTOCOL, size: self.size, sizes, tiles }
    }
}

#[derive(Serialize)]
struct Info {
    #[serde(rename = "@context")]
    context: &'static str,
    #[serde(flatten)]
    own: Value,
    protocol: &'static str,
    #[serde(flatten)]
    size: Dimensions,
    sizes: Vec<Dimensions>,
    tiles: Value,
}
