//! The cards that stand for objects and collections in the catalogue's lists.

use askama::Template;

use super::facets::SearchParams;
use crate::catalog::{Anchor, Match, Snapshot};
use crate::media::passage::Snippet;
use crate::object::{ObjectId, Time};
use crate::publish::holdings::{CollectionNode, Listing};
use crate::publish::{Urls, with_query};
use crate::server::error::{HttpError, Result};
use crate::wording::count;

/// The most excerpts that a card shows.
const MAX_EXCERPTS: usize = 3;

/// An object or a collection in a list.
#[derive(Default, Template)]
#[template(path = "card.html")]
pub struct Card {
    url: String,
    title: String,
    thumbnail: Option<String>,
    /// Whether it has tracks, which decides the icon that stands in for a missing thumbnail.
    has_tracks: bool,
    creator: Option<String>,
    /// A line such as "1912 · 32 pages".
    facts: String,
    /// The credit lines, which must be shown wherever the object is.
    credits: Vec<String>,
    /// The best matches of the reader's query.
    excerpts: Vec<Excerpt>,
    /// The URL of the search inside the object, if it has more matches than are shown.
    all_hits_url: Option<String>,
}

/// One place in an object where the query was found, with the words around it.
struct Excerpt {
    /// The URL of the part, page or moment. A match in the description has none.
    url: Option<String>,
    /// Where the match is, such as "Page 12" or "Subject".
    label: String,
    snippet: Snippet,
}

impl Card {
    /// Makes the card of a collection. Its thumbnail is that of the first object that has one.
    pub fn of_collection(snapshot: &Snapshot, node: &CollectionNode, urls: Urls<'_>) -> Self {
        let mut listings = snapshot.all_objects(node);

        Self {
            url: urls.collection(&node.collection.id),
            title: node.collection.title.clone(),
            facts: count(listings.len(), "object"),
            thumbnail: listings.find_map(|listing| listing.thumbnail(urls)),
            ..Self::default()
        }
    }

    /// Makes the card of an object in a list. If the reader has searched for words, it shows where
    /// they were found.
    pub fn of_result(
        snapshot: &Snapshot,
        listing: &Listing,
        params: &SearchParams,
        urls: Urls<'_>,
    ) -> Result<Self> {
        let mut card = Self::of_object(listing, urls);
        if params.filter.query.terms.is_empty() {
            return Ok(card);
        }

        let query_text = params.get("q");
        let (matches, total) = snapshot
            .index
            .matches(&listing.id, &params.filter.query, MAX_EXCERPTS)
            .map_err(|error| HttpError::internal("a search", &error))?;

        // The search inside an object covers only its pages and tracks.
        let has_match_in_text = matches
            .iter()
            .any(|found| matches!(found.anchor, Anchor::Page { .. } | Anchor::Track { .. }));
        if total > MAX_EXCERPTS && has_match_in_text {
            card.all_hits_url = Some(with_query(card.url.clone(), [("q", query_text)]));
        }

        card.excerpts = matches
            .into_iter()
            .filter_map(|found| Excerpt::new(found, &listing.id, query_text, urls))
            .collect();

        Ok(card)
    }

    /// Makes the card of an object, with no excerpts.
    fn of_object(listing: &Listing, urls: Urls<'_>) -> Self {
        let has_tracks = listing.tracks > 0;

        let mut facts = Vec::from_iter(listing.date.clone());
        if has_tracks {
            facts.push(Time::from_millis(listing.milliseconds).to_string());
        }
        if listing.pages > 1 {
            facts.push(count(listing.pages, "page"));
        }

        Self {
            url: urls.object(&listing.id),
            title: listing.title.clone(),
            thumbnail: listing.thumbnail(urls),
            has_tracks,
            creator: listing.creator.clone(),
            facts: facts.join(" · "),
            credits: listing.credits.clone(),
            ..Self::default()
        }
    }
}

impl Excerpt {
    /// Makes the excerpt of a match, or `None` if it is in a value that is searched but not shown.
    ///
    /// A link to a page or a track carries the query, so that the hits are marked there too.
    fn new(found: Match, id: &ObjectId, query_text: &str, urls: Urls<'_>) -> Option<Self> {
        let query = [("q", query_text)];

        let (url, label) = match found.anchor {
            Anchor::Description(mut labels) => (None, labels.get_mut(found.value)?.take()?),
            Anchor::Part { id: part_id, title } => {
                // Where the snippet is the part's title, the label does not repeat it.
                let is_title = found.snippet.0.concat() == title;
                (Some(urls.part(id, &part_id)), if is_title { "Part".to_owned() } else { title })
            }
            Anchor::Page { index, label } => {
                (Some(with_query(urls.page(id, index), query)), format!("Page {label}"))
            }
            Anchor::Track { index, .. } => {
                let url = urls.moment(id, index, found.time.unwrap_or_default());
                let label = match found.time {
                    Some(time) => format!("At {}", time.floor()),
                    None => "Transcript".to_owned(),
                };
                (Some(with_query(url, query)), label)
            }
        };

        Some(Self { url, label, snippet: found.snippet })
    }
}
