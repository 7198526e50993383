//! A collection as a IIIF document.

use recto_iiif::Version;
use recto_iiif::presentation::{Kind, Resource};

use super::holdings::{Holdings, Listing};
use super::manifest::wording::{self, plain};
use super::{Document, Urls};
use crate::object::{Collection, Element};
use crate::store::Site;
use crate::wording::thousands;

/// Presentation 3 has no paging, so a collection of more is cut into collections of this many.
const SECTION: usize = 500;

/// With no `id` it is all that there is. `section` counts from 1. None where there is no such thing.
pub fn document(
    holdings: &Holdings,
    id: Option<&str>,
    section: Option<usize>,
    record: Option<&Element>,
    site: &Site,
    urls: Urls<'_>,
) -> Option<Resource> {
    let (node, url) = (holdings.collection(id)?, urls.collection_document(id));
    let has_manifest = |listing: &Listing| {
        listing.pages > 0 || (listing.tracks > 0 && urls.version != Version::V2)
    };
    let inner = holdings.children(node).filter(|child| holdings.below(child).any(has_manifest));
    let members: Vec<Member<'_>> = (inner.map(|child| Member::Collection(&child.collection)))
        .chain(holdings.members(node).filter(|listing| has_manifest(listing)).map(Member::Object))
        .collect();
    let part = |(members, number): (&[Member<'_>], usize)| {
        let (before, titles) =
            ((number - 1) * SECTION, [&members[0], &members[members.len() - 1]].map(Member::title));
        let label = format!(
            "{}–{}: {} … {}",
            thousands(before + 1),
            thousands(before + members.len()),
            titles[0],
            titles[1]
        );
        Resource::new(Kind::Collection, urls.numbered(&url, number)).with_label(plain(label))
    };
    let references = |members: &[Member<'_>]| {
        members.iter().map(|member| member.reference(urls)).collect::<Vec<_>>()
    };
    let title = if id.is_some() { &node.collection.title } else { site.name() };
    let mut whole = Resource::new(Kind::Collection, &url).with_label(plain(title));
    if let Some(number) = section {
        let members = members
            .chunks(SECTION)
            .nth(number.checked_sub(1)?)
            .filter(|_| members.len() > SECTION || !urls.is_static)?;
        let mut section = part((members, number)).with_items(references(members));
        section.part_of.push(whole);
        return Some(section);
    }
    let label = whole.label.clone();
    wording::describe(&mut whole, record.unwrap_or(&Element::default()), &|_| false, site);
    whole.homepage.push(wording::web_page(
        id.map_or_else(|| urls.home(), |id| urls.collection(id)),
        label.clone(),
    ));
    whole.provider.extend(wording::provider(site, urls));
    whole.thumbnail.extend(holdings.below(node).find_map(|listing| thumbnail(listing, urls)));
    whole.part_of.extend(holdings.parent(node).map(|parent| reference(&parent.collection, urls)));
    let items = if members.len() > SECTION {
        members.chunks(SECTION).zip(1..).map(part).collect()
    } else {
        references(&members)
    };
    Some(whole.with_label(label).with_items(items))
}

pub fn reference(collection: &Collection, urls: Urls<'_>) -> Resource {
    Resource::new(Kind::Collection, urls.collection_document(Some(&collection.id)))
        .with_label(plain(&collection.title))
}

enum Member<'a> {
    Collection(&'a Collection),
    Object(&'a Listing),
}

impl Member<'_> {
    fn title(&self) -> &str {
        match self {
            Self::Collection(collection) => &collection.title,
            Self::Object(listing) => &listing.title,
        }
    }

    fn reference(&self, urls: Urls<'_>) -> Resource {
        match self {
            Self::Collection(collection) => reference(collection, urls),
            Self::Object(listing) => {
                let mut manifest =
                    Resource::new(Kind::Manifest, urls.document(&listing.id, Document::Manifest));
                manifest.nav_date.clone_from(&listing.instant);
                manifest.required_statement = wording::credit(&listing.credits);
                manifest.thumbnail.extend(thumbnail(listing, urls));
                manifest.with_label(plain(&listing.title))
            }
        }
    }
}

fn thumbnail(listing: &Listing, urls: Urls<'_>) -> Option<Resource> {
    let (_, width, height) = listing.cover.as_ref()?;
    Some(
        Resource::new(Kind::Image, listing.thumbnail(urls)?)
            .with_format("image/jpeg")
            .with_size(*width, *height),
    )
}
