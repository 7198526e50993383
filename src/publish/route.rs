//! What the path of a request asks for.

use std::borrow::Cow;

use percent_encoding::percent_decode_str;
use recto_iiif::Version;

use super::{Document, Medium};
use crate::object::ObjectId;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Route {
    Home,
    Search,
    Collection(String),
    /// With no id, of all that there is.
    CollectionDocument(Option<String>),
    Health,
    Metrics,
    Oai,
    /// A schema of ours for OAI-PMH.
    Schema(String),
    Activity,
    Sitemap,
    Robots,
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
    /// The path is split first, and each segment then decoded once.
    pub fn parse(path: &str) -> Option<(Self, Version, Option<Medium>)> {
        let decoded =
            path.split('/').skip(1).map(|segment| percent_decode_str(segment).decode_utf8().ok());
        let decoded: Vec<Cow<'_, str>> = decoded.collect::<Option<_>>()?;
        let mut segments: Vec<&str> = decoded.iter().map(AsRef::as_ref).collect();
        let is_old = segments.first() == Some(&"v2");
        segments.drain(..usize::from(is_old));
        let medium = match segments[..] {
            ["objects", _, "pages", _] => Some(Medium::Pages),
            ["objects", _, "tracks", _] => Some(Medium::Tracks),
            _ => None,
        };
        medium.inspect(|_| _ = segments.remove(2));
        let route =
            Self::of(&segments).filter(|route| route.is_iiif() || !(is_old || medium.is_some()))?;
        Some((route, if is_old { Version::V2 } else { Version::V3 }, medium))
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

    fn of(segments: &[&str]) -> Option<Self> {
        Some(match segments[..] {
            [] | ["" | "objects" | "collections"] | ["objects" | "collections", ""] => Self::Home,
            ["search"] => Self::Search,
            ["collection.json"] => Self::CollectionDocument(None),
            ["collections", id] | ["collections", id, ""] => Self::Collection(id.to_owned()),
            ["collections", id, "collection.json"] => Self::CollectionDocument(Some(id.to_owned())),
            ["healthz"] => Self::Health,
            ["metrics"] => Self::Metrics,
            ["oai"] | ["oai", ""] => Self::Oai,
            ["oai", name] => Self::Schema(name.to_owned()),
            ["activity.json"] => Self::Activity,
            ["sitemap.xml"] => Self::Sitemap,
            ["robots.txt"] => Self::Robots,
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
