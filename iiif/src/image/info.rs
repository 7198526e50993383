//! Builds `info.json`, the image information document (Image API 3.0 and 2.1, section 5).

use serde::Serialize;
use serde_json::{Value, json};

use super::{Dimensions, Format, Quality, Service, context, profile};
use crate::Version;

/// The `protocol` of every image service.
const PROTOCOL: &str = "http://iiif.io/api/image";
/// The features beyond compliance level 2 that every service has, in both versions.
const FEATURES: [&str; 4] =
    ["canonicalLinkHeader", "mirroring", "profileLinkHeader", "rotationArbitrary"];

impl Service {
    /// Returns the content of `info.json`, for the service at the base URI `id`.
    #[must_use]
    pub fn info(&self, version: Version, id: &str) -> impl Serialize + use<> {
        let properties = match version {
            Version::V2 => self.v2_properties(id),
            Version::V3 => self.v3_properties(id),
        };
        self.document(version, properties)
    }

    /// Returns the content of a version 3 `info.json` at compliance level 0.
    ///
    /// It is for a static host, which has only the whole image, the listed sizes and the tiles,
    /// each as a file.
    #[must_use]
    pub fn static_info(&self, id: &str) -> impl Serialize + use<> {
        let mut properties = json!({ "id": id, "type": "ImageService3", "profile": "level0" });
        if !self.allows(self.size) {
            let max_size = self.max_size();
            properties["maxWidth"] = max_size.width.into();
            properties["maxHeight"] = max_size.height.into();
        }
        self.document(Version::V3, properties)
    }

    /// Returns the id and the capabilities of the service, as version 2 writes them.
    fn v2_properties(&self, id: &str) -> Value {
        let mut features = FEATURES.to_vec();
        features.push("regionSquare");
        if self.can_enlarge() {
            features.push("sizeAboveFull");
        }

        let mut capabilities = json!({
            "formats": Format::ALL.map(Format::extension),
            "qualities": Quality::ALL.map(Quality::name),
            "supports": features,
        });
        self.add_limits(&mut capabilities);
        json!({ "@id": id, "profile": [profile(Version::V2), capabilities] })
    }

    /// Returns the id and the capabilities of the service, as version 3 writes them.
    fn v3_properties(&self, id: &str) -> Value {
        // Level 2 implies the first two formats (`jpg` and `png`) and the first quality
        // (`default`).
        let [_, _, extra_formats @ ..] = Format::ALL.map(Format::extension);
        let [_, extra_qualities @ ..] = Quality::ALL.map(Quality::name);
        let mut features = FEATURES.to_vec();
        if self.can_enlarge() {
            features.push("sizeUpscaling");
        }

        let mut properties = json!({
            "id": id,
            "type": "ImageService3",
            "profile": "level2",
            "extraFormats": extra_formats,
            "extraQualities": extra_qualities,
            "extraFeatures": features,
        });
        self.add_limits(&mut properties);
        properties
    }

    /// Adds the service's size limits to a JSON object, if it has any.
    fn add_limits(&self, object: &mut Value) {
        let Some(max_side) = self.max_side else { return };
        let Some(max_area) = self.max_area else { return };
        object["maxWidth"] = max_side.into();
        object["maxHeight"] = max_side.into();
        object["maxArea"] = max_area.into();
    }

    /// Completes `properties` with what every `info.json` has: the image's sizes and its tiles.
    fn document(&self, version: Version, properties: Value) -> InfoDocument {
        // Listing the true size of each level lets OpenSeadragon round as the service does.
        let mut sizes: Vec<_> = self.levels().filter(|size| self.allows(*size)).collect();
        sizes.reverse();

        let scale_factors: Vec<u64> = (0..self.levels().count()).map(|level| 1 << level).collect();
        let tiles = json!([{
            "width": self.tile_side,
            "height": self.tile_side,
            "scaleFactors": scale_factors,
        }]);
        InfoDocument {
            context: context(version),
            properties,
            protocol: PROTOCOL,
            size: self.size,
            sizes,
            tiles,
        }
    }
}

/// The content of `info.json`, with its keys in the order in which they are written.
#[derive(Serialize)]
struct InfoDocument {
    #[serde(rename = "@context")]
    context: &'static str,
    /// The keys that depend on the version and the compliance level.
    #[serde(flatten)]
    properties: Value,
    protocol: &'static str,
    /// The size of the full image.
    #[serde(flatten)]
    size: Dimensions,
    /// The sizes of the levels that are within the limits, the smallest first.
    sizes: Vec<Dimensions>,
    tiles: Value,
}
