//! Where on earth a resource is about ([navPlace](https://iiif.io/api/extension/navplace/)).

use serde::{Serialize, Serializer};
use serde_json::json;

pub(super) const CONTEXT: &str = "http://iiif.io/api/extension/navplace/context.json";

/// A box in degrees of WGS 84, which is a point if it has no extent.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs, reason = "they are its edges")]
pub struct Place {
    pub west: f64,
    pub south: f64,
    pub east: f64,
    pub north: f64,
}

impl Place {
    /// As `GeoJSON` has it: the longitude first, and a ring against the clock.
    fn geometry(self) -> serde_json::Value {
        let Self { west, south, east, north } = self;
        let ring = |west: f64, east: f64| {
            [[[west, south], [east, south], [east, north], [west, north], [west, south]]]
        };
        if (west, south) == (east, north) {
            json!({ "type": "Point", "coordinates": [west, south] })
        } else if west > east {
            // RFC 7946 cuts what crosses the antimeridian.
            json!({ "type": "MultiPolygon", "coordinates": [ring(west, 180.0), ring(-180.0, east)] })
        } else {
            json!({ "type": "Polygon", "coordinates": ring(west, east) })
        }
    }
}

pub(super) fn serialize<S: Serializer>(places: &[Place], output: S) -> Result<S::Ok, S::Error> {
    let feature = |place: &Place| json!({ "type": "Feature", "properties": {}, "geometry": place.geometry() });
    let features: Vec<_> = places.iter().map(feature).collect();
    json!({ "type": "FeatureCollection", "features": features }).serialize(output)
}
