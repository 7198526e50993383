//! The catalogue's pages: the front page, a search and a collection. Each is a list of objects to narrow.

use askama::Template;
use axum::response::Response;

use super::details::{Detail, details};
use super::facets::{self, FacetGroup, FacetLink, ORDERS, SearchParams};
use super::{Frame, Link, html};
use crate::catalog::{Anchor, Match, Selection, Snapshot};
use crate::describe::{self, Facet, Field};
use crate::media::passage::Snippet;
use crate::object::Time;
use crate::publish::holdings::{Listing, Node};
use crate::publish::{Urls, with_query};
use crate::server::RequestContext;
use crate::server::error::{HttpError, Result};
use crate::wording::count;

pub const PER_PAGE: usize = 24;
const MATCHES: usize = 3;
/// More collections than this are left to their facet.
const MAX_SHELVES: usize = 200;
/// How many objects are asked for what they know of a person, a place or a piece.
const WITNESSES: usize = 12;

#[derive(Template)]
#[template(path = "catalogue.html")]
struct Catalogue<'a> {
    frame: Frame<'a>,
    about: About,
    narrowing: SearchParams,
    chosen: Vec<FacetLink>,
    groups: Vec<FacetGroup>,
    years: Option<(i32, i32)>,
    total: usize,
    cards: Vec<Card>,
    page: usize,
    pages: usize,
}

/// What stands above the list.
#[derive(Default)]
struct About {
    /// Empty on the front page.
    title: String,
    kind: String,
    trail: Vec<Link>,
    fields: Vec<Detail>,
    collections: Vec<Card>,
    /// The IIIF collection.
    document: Option<String>,
}

#[derive(Template)]
#[template(path = "card.html")]
struct Card {
    url: String,
    title: String,
    thumbnail: Option<String>,
    is_played: bool,
    creator: Option<String>,
    facts: String,
    credits: Vec<String>,
    places: Vec<Place>,
    /// To the search inside it, where it has more places than are shown.
    more: Option<String>,
}

/// Where in an object the query was found.
struct Place {
    url: Option<String>,
    label: String,
    snippet: Snippet,
}

pub fn home(ask: &RequestContext, shelf: &Snapshot) -> Result<Response> {
    let (urls, mut top) = (ask.links(), shelf.collection(None).ok_or(HttpError::NotFound)?);
    // A lone collection that has everything is the site itself, to a reader.
    while let [only] = shelf.children(top).take(2).collect::<Vec<_>>()[..]
        && shelf.members(top).next().is_none()
        && shelf.children(only).next().is_some()
    {
        top = only;
    }
    let about = About {
        collections: shelves(shelf, top, urls),
        document: Some(urls.collection_document(None)),
        ..About::default()
    };
    list(
        ask,
        shelf,
        SearchParams::new(ask, if urls.is_static { urls.home() } else { urls.search() })?,
        about,
    )
}

pub fn collection(ask: &RequestContext, shelf: &Snapshot, id: &str) -> Result<Response> {
    let (urls, node) = (ask.links(), shelf.collection(Some(id)).ok_or(HttpError::NotFound)?);
    let above = std::iter::successors(shelf.parent(node), |own| shelf.parent(own))
        .map(|own| &own.collection);
    let mut trail: Vec<Link> =
        above.map(|own| Link { url: urls.collection(&own.id), text: own.title.clone() }).collect();
    trail.reverse();
    let (title, record) =
        (node.collection.title.clone(), ask.catalog().collection_record(shelf, id));
    let about = About {
        kind: "Collection".to_owned(),
        trail,
        fields: details(
            describe::fields(&record.unwrap_or_default(), &|_| false),
            &title,
            &[],
            urls,
        ),
        collections: shelves(shelf, node, urls),
        document: Some(urls.collection_document(Some(id))),
        title,
    };
    let mut narrowing = SearchParams::new(ask, urls.collection(id))?;
    narrowing.filter.facets.push((Facet::Collection, id.to_owned()));
    list(ask, shelf, narrowing, about)
}

pub fn search(ask: &RequestContext, shelf: &Snapshot) -> Result<Response> {
    let narrowing = SearchParams::new(ask, ask.links().search())?;
    let about = match narrowing.filter.facets.first().filter(|_| narrowing.get("q").is_empty()) {
        Some((facet, value)) => {
            let (kind, fields) = entity(ask, shelf, &narrowing, value)?.unzip();
            let title = facets::shown(shelf, *facet, value).to_owned();
            let fields = details(fields.unwrap_or_default(), &title, &[], ask.links());
            About {
                kind: kind.unwrap_or(facet.heading().to_owned()),
                title,
                fields,
                ..About::default()
            }
        }
        None => About { title: "Search".to_owned(), ..About::default() },
    };
    list(ask, shelf, narrowing, about)
}

/// The kind of the entity of that name, and the fullest account that an object gives of it.
fn entity(
    ask: &RequestContext,
    shelf: &Snapshot,
    narrowing: &SearchParams,
    name: &str,
) -> Result<Option<(String, Vec<Field>)>> {
    let mut accounts = Vec::new();
    for listing in select(shelf, narrowing)?.sorted(narrowing.order, 0..WITNESSES) {
        let Some(entry) = ask.catalog().load(&listing.id)? else { continue };
        accounts.extend(describe::account(&entry.object.record, name));
    }
    Ok(accounts.into_iter().max_by_key(|(_, fields)| fields.len()))
}

fn select<'a>(shelf: &'a Snapshot, narrowing: &SearchParams) -> Result<Selection<'a>> {
    shelf.select(&narrowing.filter).map_err(|error| HttpError::broken("a search", &error))
}

fn list(
    ask: &RequestContext,
    shelf: &Snapshot,
    narrowing: SearchParams,
    mut about: About,
) -> Result<Response> {
    let selection = select(shelf, &narrowing)?;
    let (total, years, groups) =
        (selection.total(), selection.years(), narrowing.groups(shelf, &selection));
    let pages = total.div_ceil(PER_PAGE).max(1);
    let page = ask.number("page").unwrap_or(1).clamp(1, pages);
    if page > 1 || narrowing.is_narrowed() {
        about.collections.clear();
    }
    let card = |listing: &Listing| {
        let (query, mut card) = (&narrowing.filter.query, Card::new(listing, ask.links()));
        if !query.terms.is_empty() {
            let found = shelf.index.matches(&listing.id, query, MATCHES);
            let (matches, all) = found.map_err(|error| HttpError::broken("a search", &error))?;
            let inside = |url| with_query(url, [("q", narrowing.get("q"))]);
            let is_text =
                |own: &Match| matches!(own.anchor, Anchor::Page { .. } | Anchor::Track { .. });
            card.more =
                (all > MATCHES && matches.iter().any(is_text)).then(|| inside(card.url.clone()));
            card.places = matches
                .into_iter()
                .filter_map(|own| Place::new(own, listing, &inside, ask.links()))
                .collect();
        }
        Ok(card)
    };
    let shown = selection.sorted(narrowing.order, (page - 1) * PER_PAGE..page * PER_PAGE);
    let (cards, chosen) =
        (shown.into_iter().map(card).collect::<Result<_>>()?, narrowing.chosen(shelf));
    html(
        ask,
        &Catalogue {
            frame: Frame::new(ask)?,
            about,
            narrowing,
            chosen,
            groups,
            years,
            total,
            cards,
            page,
            pages,
        },
    )
}

fn shelves(shelf: &Snapshot, node: &Node, urls: Urls<'_>) -> Vec<Card> {
    let card = |node: &Node| {
        let mut below = shelf.below(node);
        let (url, title, facts) = (
            urls.collection(&node.collection.id),
            node.collection.title.clone(),
            count(below.len(), "object"),
        );
        let thumbnail = below.find_map(|listing| listing.thumbnail(urls));
        Card {
            url,
            title,
            thumbnail,
            is_played: false,
            creator: None,
            facts,
            credits: Vec::new(),
            places: Vec::new(),
            more: None,
        }
    };
    shelf.children(node).take(MAX_SHELVES).map(card).collect()
}

impl Catalogue<'_> {
    fn scope(&self) -> &'static str {
        if self.about.kind.is_empty() {
            "Search titles, names and text"
        } else {
            "Search within these"
        }
    }

    fn link(&self, page: usize) -> String {
        if self.frame.urls.is_static {
            self.frame.urls.numbered(&self.narrowing.url, page)
        } else {
            self.narrowing.page(page)
        }
    }

    fn is_search(&self) -> bool {
        !self.narrowing.filter.query.terms.is_empty()
    }

    /// Each one's value and label, and whether it is chosen.
    fn orders(&self) -> impl Iterator<Item = (&str, &str, bool)> {
        ORDERS.into_iter().map(|(order, name, label)| {
            (
                name,
                if name.is_empty() && !self.is_search() { "Shelf order" } else { label },
                order == self.narrowing.order,
            )
        })
    }
}

impl Card {
    fn new(listing: &Listing, urls: Urls<'_>) -> Self {
        let length =
            (listing.tracks > 0).then(|| Time::from_millis(listing.milliseconds).to_string());
        let pages = (listing.pages > 1).then(|| count(listing.pages, "page"));
        Self {
            url: urls.object(&listing.id),
            title: listing.title.clone(),
            thumbnail: listing.thumbnail(urls),
            is_played: listing.tracks > 0,
            creator: listing.creator.clone(),
            credits: listing.credits.clone(),
            facts: listing
                .date
                .clone()
                .into_iter()
                .chain(length)
                .chain(pages)
                .collect::<Vec<_>>()
                .join(" · "),
            places: Vec::new(),
            more: None,
        }
    }
}

impl Place {
    /// None for a value that is searched but not shown. `inside` adds the query to a URL.
    fn new(
        found: Match,
        listing: &Listing,
        inside: &dyn Fn(String) -> String,
        urls: Urls<'_>,
    ) -> Option<Self> {
        let id = &listing.id;
        let (url, label) = match found.anchor {
            Anchor::Description(mut labels) => (None, labels.get_mut(found.value)?.take()?),
            Anchor::Part { id: part, title } => (
                Some(urls.part(id, &part)),
                if found.snippet.0.concat() == title { "Part".to_owned() } else { title },
            ),
            Anchor::Page { index, label } => {
                (Some(inside(urls.page(id, index))), format!("Page {label}"))
            }
            Anchor::Track { index, .. } => (
                Some(inside(urls.moment(id, index, found.time.unwrap_or_default()))),
                found.time.map_or("Transcript".to_owned(), |time| format!("At {}", time.floor())),
            ),
        };
        Some(Self { url, label, snippet: found.snippet })
    }
}
