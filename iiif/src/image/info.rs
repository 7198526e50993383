//! The image information document (Image API 3.0, section 5).

use serde::Serialize;

use super::{CONTEXT, Dimensions, Quality, Service};

impl Service {
    /// The content of `info.json`, for the service at the base URI `id`.
    #[must_use]
    pub fn info(&self, id: &str) -> impl Serialize + use<> {
        // One true size for each scale factor lets OpenSeadragon use our rounding.
        let mut sizes: Vec<_> = self.levels().filter(|size| self.allows(*size)).collect();
        sizes.reverse();
        Info {
            context: CONTEXT,
            id: id.to_owned(),
            kind: "ImageService3",
            protocol: "http://iiif.io/api/image",
            profile: "level2",
            size: self.size,
            max_width: self.max_side,
            max_height: self.max_side,
            max_area: self.max_area,
            sizes,
            tiles: [Tiles {
                size: Dimensions::new(self.tile_side, self.tile_side),
                scale_factors: (0..self.levels().count()).map(|level| 1 << level).collect(),
            }],
            extra_qualities: [Quality::Color, Quality::Gray, Quality::Bitonal].map(Quality::name),
            extra_features: ["canonicalLinkHeader", "mirroring", "profileLinkHeader"],
        }
    }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Info {
    #[serde(rename = "@context")]
    context: &'static str,
    id: String,
    #[serde(rename = "type")]
    kind: &'static str,
    protocol: &'static str,
    profile: &'static str,
    #[serde(flatten)]
    size: Dimensions,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_width: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_height: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_area: Option<u64>,
    sizes: Vec<Dimensions>,
    tiles: [Tiles; 1],
    extra_qualities: [&'static str; 3],
    extra_features: [&'static str; 3],
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Tiles {
    #[serde(flatten)]
    size: Dimensions,
    scale_factors: Vec<u64>,
}
