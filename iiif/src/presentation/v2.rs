//! Resources in the shapes of Presentation API 2.1.

use std::collections::HashSet;

use serde_json::{Map, Value, json};

use super::{Entry, Kind, LanguageMap, Resource};
use crate::{Version, image, search};

const HINTS: [&str; 6] =
    ["individuals", "paged", "continuous", "multi-part", "non-paged", "facing-pages"];

pub fn convert(resource: &Resource) -> Value {
    let mut value = common(resource);
    match resource.kind {
        Kind::Collection => {
            let members = |kind| items(resource).filter(move |item| item.kind == kind).map(convert);
            set(&mut value, "collections", members(Kind::Collection).collect());
            set(&mut value, "manifests", members(Kind::Manifest).collect());
        }
        Kind::Manifest if resource.items.is_some() => {
            let canvases: Vec<&Resource> =
                items(resource).filter(|canvas| canvas.duration.is_none()).collect();
            let mut sequence = json!({
                "@id": format!("{}#sequence", resource.id),
                "@type": "sc:Sequence",
                "canvases": canvases.iter().copied().map(convert).collect::<Value>(),
            });
            for key in ["viewingHint", "viewingDirection"] {
                set(&mut sequence, key, value[key].clone());
            }
            value["sequences"] = json!([sequence]);
            let known = canvases.iter().map(|canvas| canvas.id.as_str()).collect();
            set(&mut value, "structures", structures(resource, &known));
        }
        Kind::Canvas => {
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

fn common(resource: &Resource) -> Value {
    let kind = match resource.kind {
        Kind::Collection => "sc:Collection",
        Kind::Manifest => "sc:Manifest",
        Kind::Canvas => "sc:Canvas",
        Kind::Range => "sc:Range",
        Kind::AnnotationPage => "sc:AnnotationList",
        Kind::Annotation => "oa:Annotation",
        Kind::Image => "dctypes:Image",
        Kind::TextualBody => "cnt:ContentAsText",
        _ => "",
    };
    let all = |resources: &[Resource]| one_or_many(resources.iter().map(convert).collect());
    let ids =
        |resources: &[Resource]| resources.iter().map(|own| json!(own.id)).collect::<Vec<_>>();
    let entry =
        |entry: &Entry| json!({ "label": label(&entry.label), "value": text(&entry.value) });
    let credit = resource.required_statement.as_ref().map(|credit| text(&credit.value));
    let hint = resource.behavior.iter().copied().find(|hint| HINTS.contains(hint));
    let mut value = Value::Object(Map::new());
    for (key, own) in [
        ("@id", resource.id.as_str().into()),
        ("@type", kind.into()),
        ("label", label(&resource.label)),
        ("description", text(&resource.summary)),
        ("metadata", resource.metadata.iter().map(entry).collect()),
        ("attribution", credit.into()),
        ("license", resource.rights.clone().into()),
        (
            "logo",
            one_or_many(resource.provider.iter().flat_map(|agent| ids(&agent.logo)).collect()),
        ),
        ("navDate", resource.nav_date.clone().into()),
        ("format", resource.format.clone().into()),
        ("profile", resource.profile.clone().into()),
        ("chars", resource.value.clone().into()),
        ("width", resource.width.into()),
        ("height", resource.height.into()),
        ("viewingDirection", resource.viewing_direction.into()),
        ("viewingHint", hint.into()),
        ("thumbnail", all(&resource.thumbnail)),
        ("related", one_or_many(resource.homepage.iter().map(link).collect())),
        ("rendering", one_or_many(resource.rendering.iter().map(link).collect())),
        ("seeAlso", one_or_many(resource.see_also.iter().map(link).collect())),
        ("within", one_or_many(ids(&resource.part_of))),
        ("service", one_or_many(resource.service.iter().filter_map(service).collect())),
    ] {
        set(&mut value, key, own);
    }
    value
}

fn link(resource: &Resource) -> Value {
    let mut value = common(resource);
    value.as_object_mut().map(|keys| keys.remove("@type"));
    value
}

/// The caller has given an image service the id that it has in version 2.
fn service(service: &Resource) -> Option<Value> {
    let (context, profile) = (image::context(Version::V2), image::profile(Version::V2));
    match service.kind {
        Kind::ImageService3 => {
            Some(json!({ "@context": context, "@id": service.id, "profile": profile }))
        }
        _ => search::first_service(service, false),
    }
}

/// One flat list, each range before its own, under a range that is the top.
fn structures(manifest: &Resource, canvases: &HashSet<&str>) -> Value {
    fn add(range: &Resource, known: &HashSet<&str>, list: &mut Vec<Value>) -> bool {
        let (place, mut value) = (list.len(), common(range));
        list.push(Value::Null);
        let (mut ranges, mut canvases) = (Vec::new(), Vec::new());
        for item in items(range) {
            if item.kind != Kind::Range {
                canvases.extend(known.get(item.id.as_str()).copied());
            } else if add(item, known, list) {
                ranges.push(item.id.as_str());
            }
        }
        if ranges.is_empty() && canvases.is_empty() {
            list.pop();
            return false;
        }
        set(&mut value, "ranges", ranges.into());
        set(&mut value, "canvases", canvases.into());
        list[place] = value;
        true
    }
    let top = Resource::new(Kind::Range, format!("{}#contents", manifest.id))
        .with_label(manifest.label.clone())
        .with_items(manifest.structures.iter().cloned());
    let mut list = Vec::new();
    if add(&top, canvases, &mut list) {
        list[0]["viewingHint"] = "top".into();
    }
    list.into()
}

fn items(resource: &Resource) -> impl Iterator<Item = &Resource> {
    resource.items.iter().flatten()
}

/// Viewers of version 2 expect a label in one language as a bare string.
fn label(map: &LanguageMap) -> Value {
    match map.0.values().flatten().collect::<Vec<_>>()[..] {
        [only] => only.as_str().into(),
        _ => text(map),
    }
}

fn text(map: &LanguageMap) -> Value {
    let strings = map.0.iter().flat_map(|(language, strings)| {
        strings.iter().map(move |text| match language.as_str() {
            "none" => json!(text),
            _ => json!({ "@value": text, "@language": language }),
        })
    });
    one_or_many(strings.collect())
}

fn one_or_many(mut values: Vec<Value>) -> Value {
    if values.len() == 1 { values.remove(0) } else { values.into() }
}

/// An empty value is not written.
fn set(object: &mut Value, key: &str, value: Value) {
    if !(value.is_null() || value == "" || value.as_array().is_some_and(Vec::is_empty)) {
        object[key] = value;
    }
}
