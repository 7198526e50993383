//! What the path of a request asks for.

use std::borrow::Cow;

use percent_encoding::percent_decode_str;
use recto_iiif::Version;

use super::Document;
use crate::object::ObjectId;

#[derive(Debug, PartialEq, Eq)]
pub enum Route {
    Home,
    Search,
    Collection(String),
    /// With no id, of all that there is.
    CollectionDocument(Option<String>),
    Health,
    Logo,
    Asset(String),
    Object(ObjectId),
    Document(ObjectId, Document),
    Canvas(ObjectId, String),
    /// The text of a page.
    Annotations(ObjectId, String),
    ContentSearch(ObjectId),
    Autocomplete(ObjectId),
    File(ObjectId, String),
    /// The page, unless the first is meant, and the segments after the identifier.
    Image(ObjectId, Option<String>, Vec<String>),
}

impl Route {
    pub fn parse(path: &str) -> Option<(Self, Version)> {
        let Some(path) = path.strip_prefix("/v2").filter(|rest| rest.starts_with('/')) else {
            return Self::parse_bare(path).map(|route| (route, Version::V3));
        };
        Self::parse_bare(path).filter(Self::is_iiif).map(|route| (route, Version::V2))
    }

    fn is_iiif(&self) -> bool {
        matches!(
            self,
            Self::CollectionDocument(_)
                | Self::Document(_, Document::Manifest)
                | Self::Annotations(..)
                | Self::ContentSearch(_)
                | Self::Autocomplete(_)
                | Self::Image(..)
        )
    }

    /// The path is split first, and each segment then decoded once.
    fn parse_bare(path: &str) -> Option<Self> {
        let segments: Vec<Cow<'_, str>> = path
            .split('/')
            .skip(1)
            .map(|segment| percent_decode_str(segment).decode_utf8().ok())
            .collect::<Option<_>>()?;
        let segments: Vec<&str> = segments.iter().map(AsRef::as_ref).collect();
        Some(match segments[..] {
            [] | ["" | "objects" | "collections"] | ["objects" | "collections", ""] => Self::Home,
            ["search"] => Self::Search,
            ["collection.json"] => Self::CollectionDocument(None),
            ["collections", id] | ["collections", id, ""] => Self::Collection(id.to_owned()),
            ["collections", id, "collection.json"] => Self::CollectionDocument(Some(id.to_owned())),
            ["healthz"] => Self::Health,
            ["logo"] => Self::Logo,
            ["assets", name] => Self::Asset(name.to_owned()),
            ["favicon.ico"] => Self::Asset("icon.svg".to_owned()),
            ["objects", id] | ["objects", id, ""] => Self::Object(ObjectId::parse(id)?),
            ["objects", id, "canvas", page] => Self::Canvas(ObjectId::parse(id)?, page.to_owned()),
            ["objects", id, "annotations", page] => {
                Self::Annotations(ObjectId::parse(id)?, page.to_owned())
            }
            ["objects", id, "search"] => Self::ContentSearch(ObjectId::parse(id)?),
            ["objects", id, "autocomplete"] => Self::Autocomplete(ObjectId::parse(id)?),
            ["objects", id, "files", ref path @ ..] => {
                Self::File(ObjectId::parse(id)?, path.join("/"))
            }
            ["objects", id, name] => Self::Document(
                ObjectId::parse(id)?,
                Document::ALL.into_iter().find(|(_, known, ..)| *known == name)?.0,
            ),
            ["iiif", image, ref rest @ ..] => {
                let (id, page) = image
                    .split_once('~')
                    .map_or((image, None), |(id, page)| (id, Some(page.to_owned())));
                Self::Image(
                    ObjectId::parse(id)?,
                    page,
                    rest.iter().map(|segment| (*segment).to_owned()).collect(),
                )
            }
            _ => return None,
        })
    }
}
