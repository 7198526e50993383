//! Says which places on earth a resource is about, by the
//! [navPlace](https://iiif.io/api/extension/navplace/) extension.

use serde::{Serialize, Serializer};
use serde_json::json;

/// The JSON-LD context that a document with `navPlace` must add.
pub(super) const CONTEXT: &str = "http://iiif.io/api/extension/navplace/context.json";

/// A bounding box in degrees of WGS 84. A box with no extent is a point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    /// The longitude of the western edge. It exceeds `east` if the box crosses the antimeridian.
    pub west: f64,
    /// The latitude of the southern edge.
    pub south: f64,
    /// The longitude of the eastern edge.
    pub east: f64,
    /// The latitude of the northern edge.
    pub north: f64,
}

impl Place {
    /// Returns the place as a `GeoJSON` geometry, which puts the longitude first and lists the
    /// corners anticlockwise.
    fn geometry(self) -> serde_json::Value {
        let Self { west, south, east, north } = self;
        let ring = |west: f64, east: f64| {
            [[[west, south], [east, south], [east, north], [west, north], [west, south]]]
        };

        if (west, south) == (east, north) {
            json!({ "type": "Point", "coordinates": [west, south] })
        } else if west > east {
            // RFC 7946 asks that a shape which crosses the antimeridian be cut in two.
            let halves = [ring(west, 180.0), ring(-180.0, east)];
            json!({ "type": "MultiPolygon", "coordinates": halves })
        } else {
            json!({ "type": "Polygon", "coordinates": ring(west, east) })
        }
    }
}

/// Writes the value of `navPlace`: a `GeoJSON` feature collection with one feature for each place.
pub(super) fn serialize<S: Serializer>(places: &[Place], output: S) -> Result<S::Ok, S::Error> {
    let features: Vec<_> = places
        .iter()
        .map(|place| json!({ "type": "Feature", "properties": {}, "geometry": place.geometry() }))
        .collect();
    json!({ "type": "FeatureCollection", "features": features }).serialize(output)
}
