//! A collection as a IIIF document.
//!
//! Presentation 3 has no paging. So a large collection is cut into sections, and each section is
//! published as a collection inside it.

use recto_iiif::Version;
use recto_iiif::presentation::{Kind, Resource};

use super::holdings::{CollectionNode, Holdings, Listing};
use super::manifest::wording::{self, plain};
use super::{Document, Urls};
use crate::object::{Collection, Element};
use crate::store::Site;
use crate::wording::thousands;

/// The most members that one document lists.
const SECTION_LENGTH: usize = 500;

/// Returns the IIIF document of a collection, or `None` if there is no such collection or section.
///
/// With no `id`, the collection is the whole site. `section` counts from 1. `record` is the
/// collection's description, if it has one.
pub fn document(
    holdings: &Holdings,
    id: Option<&str>,
    section: Option<usize>,
    record: Option<&Element>,
    site: &Site,
    urls: Urls<'_>,
) -> Option<Resource> {
    let node = holdings.collection(id)?;
    let members = members(holdings, node, urls.version);
    let has_sections = members.len() > SECTION_LENGTH;

    let url = urls.collection_document(id);
    let label = plain(if id.is_some() { &node.collection.title } else { site.name() });
    let mut collection = Resource::new(Kind::Collection, &url).with_label(label.clone());

    if let Some(number) = section {
        if urls.is_static && !has_sections {
            return None;
        }

        let members = members.chunks(SECTION_LENGTH).nth(number.checked_sub(1)?)?;
        let mut section = section_reference(&url, number, members, urls)
            .with_items(member_references(members, urls));
        section.part_of.push(collection);

        return Some(section);
    }

    wording::describe(&mut collection, record.unwrap_or(&Element::default()), &|_| false, site);

    let homepage = id.map_or_else(|| urls.home(), |id| urls.collection(id));
    collection.homepage.push(wording::web_page(homepage, label.clone()));
    collection.provider.extend(wording::provider(site, urls));
    collection
        .thumbnail
        .extend(holdings.all_objects(node).find_map(|listing| thumbnail(listing, urls)));
    if let Some(parent) = holdings.parent(node) {
        collection.part_of.push(reference(&parent.collection, urls));
    }

    let items = if has_sections {
        let sections = members.chunks(SECTION_LENGTH).zip(1..);
        sections.map(|(members, number)| section_reference(&url, number, members, urls)).collect()
    } else {
        member_references(&members, urls)
    };

    // Describing the collection has replaced its label with the record's title.
    Some(collection.with_label(label).with_items(items))
}

/// Returns a reference to a collection's document, with its URL and its title.
pub fn reference(collection: &Collection, urls: Urls<'_>) -> Resource {
    Resource::new(Kind::Collection, urls.collection_document(Some(&collection.id)))
        .with_label(plain(&collection.title))
}

/// Something that a collection holds directly.
enum Member<'a> {
    /// A collection inside it.
    Collection(&'a Collection),
    /// An object.
    Object(&'a Listing),
}

impl Member<'_> {
    fn title(&self) -> &str {
        match self {
            Self::Collection(collection) => &collection.title,
            Self::Object(listing) => &listing.title,
        }
    }

    /// Returns a reference to the member's document.
    fn reference(&self, urls: Urls<'_>) -> Resource {
        match self {
            Self::Collection(collection) => reference(collection, urls),
            Self::Object(listing) => manifest_reference(listing, urls),
        }
    }
}

/// Returns the collections in a collection, and then its objects. Those that lead to no manifest
/// are left out.
fn members<'a>(
    holdings: &'a Holdings,
    node: &'a CollectionNode,
    version: Version,
) -> Vec<Member<'a>> {
    let collections = holdings
        .children(node)
        .filter(|child| holdings.all_objects(child).any(|listing| has_manifest(listing, version)))
        .map(|child| Member::Collection(&child.collection));
    let objects =
        holdings.members(node).filter(|listing| has_manifest(listing, version)).map(Member::Object);

    collections.chain(objects).collect()
}

/// Returns whether an object has a manifest in a version of IIIF. Version 2 cannot describe tracks.
fn has_manifest(listing: &Listing, version: Version) -> bool {
    listing.pages > 0 || (listing.tracks > 0 && version != Version::V2)
}

/// Returns a reference to one section of the collection at `url`, with a label such as
/// "501–1,000: First title … Last title". `members` are the section's, and must not be empty.
fn section_reference(url: &str, number: usize, members: &[Member<'_>], urls: Urls<'_>) -> Resource {
    let earlier_count = (number - 1) * SECTION_LENGTH;
    let label = format!(
        "{}–{}: {} … {}",
        thousands(earlier_count + 1),
        thousands(earlier_count + members.len()),
        members[0].title(),
        members[members.len() - 1].title(),
    );

    Resource::new(Kind::Collection, urls.numbered(url, number)).with_label(plain(label))
}

fn member_references(members: &[Member<'_>], urls: Urls<'_>) -> Vec<Resource> {
    members.iter().map(|member| member.reference(urls)).collect()
}

/// Returns a reference to an object's manifest, with what an IIIF viewer shows of it in a list.
fn manifest_reference(listing: &Listing, urls: Urls<'_>) -> Resource {
    let mut manifest =
        Resource::new(Kind::Manifest, urls.document(&listing.id, Document::Manifest));
    manifest.nav_date.clone_from(&listing.instant);
    manifest.required_statement = wording::credit(&listing.credits);
    manifest.thumbnail.extend(thumbnail(listing, urls));

    manifest.with_label(plain(&listing.title))
}

/// Returns an object's thumbnail, or `None` if it has no image.
fn thumbnail(listing: &Listing, urls: Urls<'_>) -> Option<Resource> {
    let (_, width, height) = listing.cover.as_ref()?;
    let url = listing.thumbnail(urls)?;

    Some(Resource::new(Kind::Image, url).with_format("image/jpeg").with_size(*width, *height))
}
