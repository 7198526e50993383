//! Converts resources, which are modelled on version 3, to the JSON of Presentation API 2.1.

use std::collections::HashSet;

use serde_json::{Map, Value, json};

use super::{Entry, Kind, LanguageMap, Resource};
use crate::{Version, image, search};

/// The values of `behavior` that version 2 knows as a `viewingHint`.
const HINTS: [&str; 6] =
    ["individuals", "paged", "continuous", "multi-part", "non-paged", "facing-pages"];

/// Converts a resource, with all that is inside it.
pub fn convert(resource: &Resource) -> Value {
    let mut value = common_properties(resource);
    match resource.kind {
        Kind::Collection => {
            let members = |kind| items(resource).filter(move |item| item.kind == kind).map(convert);
            set(&mut value, "collections", members(Kind::Collection).collect());
            set(&mut value, "manifests", members(Kind::Manifest).collect());
        }
        Kind::Manifest if resource.items.is_some() => add_canvases_and_ranges(resource, &mut value),
        Kind::Canvas => {
            // Version 2 lists the painting annotations without their page.
            value["images"] = items(resource).flat_map(items).map(convert).collect();
            let lists = resource.annotations.iter().map(convert);
            set(&mut value, "otherContent", lists.collect());
        }
        Kind::AnnotationPage if resource.items.is_some() => {
            value["resources"] = items(resource).map(convert).collect();
        }
        Kind::Annotation => {
            // Version 2 paints a transcription too.
            value["motivation"] = "sc:painting".into();
            set(&mut value, "resource", resource.body.as_deref().map(convert).into());
            set(&mut value, "on", resource.target.clone().into());
        }
        _ => {}
    }
    value
}

/// Adds a manifest's one sequence of canvases, and its ranges, to `value`.
///
/// Canvases that have a duration are left out, as version 2 cannot express time.
fn add_canvases_and_ranges(manifest: &Resource, value: &mut Value) {
    let canvases: Vec<&Resource> =
        items(manifest).filter(|canvas| canvas.duration.is_none()).collect();

    let mut sequence = json!({
        "@id": format!("{}#sequence", manifest.id),
        "@type": "sc:Sequence",
        "canvases": canvases.iter().copied().map(convert).collect::<Value>(),
    });
    for key in ["viewingHint", "viewingDirection"] {
        set(&mut sequence, key, value[key].clone());
    }
    value["sequences"] = json!([sequence]);

    let canvas_ids = canvases.iter().map(|canvas| canvas.id.as_str()).collect();
    set(value, "structures", structures(manifest, &canvas_ids));
}

/// Converts the properties that do not depend on the resource's class.
fn common_properties(resource: &Resource) -> Value {
    let attribution = resource.required_statement.as_ref().map(|statement| text(&statement.value));
    let logos = resource.provider.iter().flat_map(|agent| &agent.logo);
    let hint = resource.behavior.iter().copied().find(|hint| HINTS.contains(hint));

    let properties = [
        ("@id", resource.id.as_str().into()),
        ("@type", type_name(resource.kind).into()),
        ("label", label(&resource.label)),
        ("description", text(&resource.summary)),
        ("metadata", resource.metadata.iter().map(metadata_row).collect()),
        ("attribution", attribution.into()),
        ("license", resource.rights.clone().into()),
        ("logo", one_or_many(logos.map(|logo| json!(logo.id)))),
        ("navDate", resource.nav_date.clone().into()),
        ("format", resource.format.clone().into()),
        ("profile", resource.profile.clone().into()),
        ("chars", resource.value.clone().into()),
        ("width", resource.width.into()),
        ("height", resource.height.into()),
        ("viewingDirection", resource.viewing_direction.into()),
        ("viewingHint", hint.into()),
        ("thumbnail", one_or_many(resource.thumbnail.iter().map(convert))),
        ("related", one_or_many(resource.homepage.iter().map(link))),
        ("rendering", one_or_many(resource.rendering.iter().map(link))),
        ("seeAlso", one_or_many(resource.see_also.iter().map(link))),
        ("within", one_or_many(resource.part_of.iter().map(|parent| json!(parent.id)))),
        ("service", one_or_many(resource.service.iter().filter_map(service))),
    ];

    let mut object = Value::Object(Map::new());
    for (key, value) in properties {
        set(&mut object, key, value);
    }
    object
}

/// Returns the `@type` of a class, which is empty for a class that is written without one.
fn type_name(kind: Kind) -> &'static str {
    match kind {
        Kind::Collection => "sc:Collection",
        Kind::Manifest => "sc:Manifest",
        Kind::Canvas => "sc:Canvas",
        Kind::Range => "sc:Range",
        Kind::AnnotationPage => "sc:AnnotationList",
        Kind::Annotation => "oa:Annotation",
        Kind::Image => "dctypes:Image",
        Kind::TextualBody => "cnt:ContentAsText",
        _ => "",
    }
}

/// Converts one row of `metadata`.
fn metadata_row(entry: &Entry) -> Value {
    json!({ "label": label(&entry.label), "value": text(&entry.value) })
}

/// Converts a link to an outside resource, which is written without a `@type`.
fn link(resource: &Resource) -> Value {
    let mut value = common_properties(resource);
    if let Some(object) = value.as_object_mut() {
        object.remove("@type");
    }
    value
}

/// Converts a service, or returns `None` for a kind that version 2 cannot list.
///
/// An image service's id is kept, so the caller must have given it its version 2 URL.
fn service(service: &Resource) -> Option<Value> {
    match service.kind {
        Kind::ImageService3 => Some(json!({
            "@context": image::context(Version::V2),
            "@id": service.id,
            "profile": image::profile(Version::V2),
        })),
        _ => search::search_1_service(service, Version::V2),
    }
}

/// Converts a manifest's tree of ranges to the flat list of version 2.
///
/// The list starts with an added top range, which holds all the others.
fn structures(manifest: &Resource, canvas_ids: &HashSet<&str>) -> Value {
    let top = Resource::new(Kind::Range, format!("{}#contents", manifest.id))
        .with_label(manifest.label.clone())
        .with_items(manifest.structures.iter().cloned());

    let mut list = Vec::new();
    flatten_range(&top, canvas_ids, &mut list);
    if let Some(top) = list.first_mut() {
        top["viewingHint"] = "top".into();
    }
    list.into()
}

/// Appends a range to `list`, followed by the ranges inside it, and returns whether it did.
///
/// Only the canvases in `canvas_ids` count. A range that has none at any depth is left out.
fn flatten_range(range: &Resource, canvas_ids: &HashSet<&str>, list: &mut Vec<Value>) -> bool {
    // The range comes before its children, but can be written only once they are known.
    let index = list.len();
    list.push(Value::Null);

    let mut ranges = Vec::new();
    let mut canvases = Vec::new();
    for item in items(range) {
        let id = item.id.as_str();
        if item.kind == Kind::Range {
            let is_listed = flatten_range(item, canvas_ids, list);
            if is_listed {
                ranges.push(id);
            }
        } else if canvas_ids.contains(id) {
            canvases.push(id);
        }
    }
    if ranges.is_empty() && canvases.is_empty() {
        list.pop();
        return false;
    }

    let mut value = common_properties(range);
    set(&mut value, "ranges", ranges.into());
    set(&mut value, "canvases", canvases.into());
    list[index] = value;
    true
}

/// Returns a resource's children. One that is only referred to has none.
fn items(resource: &Resource) -> impl Iterator<Item = &Resource> {
    resource.items.iter().flatten()
}

/// Converts a label. A single string is written bare, without its language, as IIIF viewers of
/// version 2 expect.
fn label(map: &LanguageMap) -> Value {
    match map.0.values().flatten().collect::<Vec<_>>()[..] {
        [only] => only.as_str().into(),
        _ => text(map),
    }
}

/// Converts a language map to one or more strings, each tagged with its language if it has one.
fn text(map: &LanguageMap) -> Value {
    one_or_many(map.0.iter().flat_map(|(language, strings)| {
        strings.iter().map(move |text| match language.as_str() {
            "none" => json!(text),
            _ => json!({ "@value": text, "@language": language }),
        })
    }))
}

/// Returns a single value as it is, and any other number of values as an array.
fn one_or_many(values: impl Iterator<Item = Value>) -> Value {
    let mut values: Vec<_> = values.collect();
    if values.len() == 1 { values.remove(0) } else { values.into() }
}

/// Sets a key of a JSON object, unless the value is null, an empty string or an empty array.
fn set(object: &mut Value, key: &str, value: Value) {
    let is_empty = value.is_null() || value == "" || value.as_array().is_some_and(Vec::is_empty);
    if !is_empty {
        object[key] = value;
    }
}
