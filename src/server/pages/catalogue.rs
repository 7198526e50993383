//! The catalogue's pages: the front page, a collection and a search.
//!
//! All three are a list of objects that the reader can narrow and sort. They differ in the
//! introduction above the list.

use askama::Template;
use axum::response::Response;

use super::cards::Card;
use super::details::{Detail, details};
use super::facets::{self, FacetGroup, FacetLink, SORT_OPTIONS, SearchParams, SortOption};
use super::{Layout, Link, render};
use crate::catalog::{Selection, Snapshot};
use crate::describe::{self, Facet, StatementGroup};
use crate::publish::Urls;
use crate::publish::holdings::CollectionNode;
use crate::server::RequestContext;
use crate::server::error::{HttpError, Result};
use crate::server::extract::NameInPath;

/// How many objects one page of the catalogue lists.
pub const PER_PAGE: usize = 24;

/// The most collections that get a card above a list. The others are found by their facet.
const MAX_COLLECTION_CARDS: usize = 200;

/// How many objects' records are read to describe a person, a place or a piece of music.
const MAX_ENTITY_RECORDS: usize = 12;

/// One page of a list of objects.
#[derive(Template)]
#[template(path = "catalogue.html")]
struct CataloguePage<'a> {
    layout: Layout<'a>,
    intro: Introduction,
    params: SearchParams,
    /// The filters that are in force, each with the link that drops it.
    active_filters: Vec<FacetLink>,
    /// The values by which the list can be narrowed further.
    facets: Vec<FacetGroup>,
    /// The first and the last year of all the objects in the list.
    years: Option<(i32, i32)>,
    /// How many objects the list has, on all its pages.
    total: usize,
    /// The objects on this page.
    cards: Vec<Card>,
    /// The number of this page, from 1.
    page: usize,
    page_count: usize,
}

/// What stands above a list of objects.
#[derive(Default)]
struct Introduction {
    /// The page's heading. It is empty on the front page, which shows the site's name.
    title: String,
    /// What sort of thing the list is about, such as "Collection". It is empty for the whole site.
    kind: String,
    /// The collections that this one lies in, outermost first.
    breadcrumbs: Vec<Link>,
    /// The description of what the list is about.
    fields: Vec<Detail>,
    /// The collections directly below.
    collections: Vec<Card>,
    /// The URL of the IIIF collection that has the same objects.
    iiif_collection: Option<String>,
}

/// Answers `/` with the front page.
pub(in crate::server) async fn home(context: RequestContext) -> Result<Response> {
    context.with_snapshot(home_page).await
}

/// Answers `/collections/{name}`.
pub(in crate::server) async fn collection(
    context: RequestContext,
    NameInPath(id): NameInPath,
) -> Result<Response> {
    context.with_snapshot(move |context, snapshot| collection_page(context, snapshot, &id)).await
}

/// Answers `/search`.
pub(in crate::server) async fn search(context: RequestContext) -> Result<Response> {
    context.with_snapshot(search_page).await
}

/// Responds with the list of all objects, below the outermost collections.
fn home_page(context: &RequestContext, snapshot: &Snapshot) -> Result<Response> {
    let urls = context.links();

    let mut top = snapshot.collection(None).ok_or(HttpError::NotFound)?;
    // To a reader, a lone collection that has everything is the site itself. So the collections
    // inside it are shown in its place.
    while let [only_child] = snapshot.children(top).take(2).collect::<Vec<_>>()[..]
        && snapshot.members(top).next().is_none()
        && snapshot.children(only_child).next().is_some()
    {
        top = only_child;
    }

    let intro = Introduction {
        collections: collection_cards(snapshot, top, urls),
        iiif_collection: Some(urls.collection_document(None)),
        ..Introduction::default()
    };
    let list_url = if urls.is_static { urls.home() } else { urls.search() };

    list_page(context, snapshot, SearchParams::new(context, list_url)?, intro)
}

/// Responds with the list of a collection's objects, below its description.
fn collection_page(context: &RequestContext, snapshot: &Snapshot, id: &str) -> Result<Response> {
    let urls = context.links();
    let node = snapshot.collection(Some(id)).ok_or(HttpError::NotFound)?;

    let title = node.collection.title.clone();
    let record = context.catalog().collection_record(snapshot, id).unwrap_or_default();
    let intro = Introduction {
        kind: "Collection".to_owned(),
        breadcrumbs: breadcrumbs(snapshot, node, urls),
        fields: details(describe::fields(&record, &|_| false), &title, &[], urls),
        collections: collection_cards(snapshot, node, urls),
        iiif_collection: Some(urls.collection_document(Some(id))),
        title,
    };

    let mut params = SearchParams::new(context, urls.collection(id))?;
    params.filter.facets.push((Facet::Collection, id.to_owned()));

    list_page(context, snapshot, params, intro)
}

/// Responds with the results of a search.
///
/// A search with a facet's value and no words, such as all that one person made, is that value's
/// page, and is headed by what is known of it.
fn search_page(context: &RequestContext, snapshot: &Snapshot) -> Result<Response> {
    let params = SearchParams::new(context, context.links().search())?;

    let intro = match params.filter.facets.first() {
        Some((facet, value)) if params.get("q").is_empty() => {
            let (kind, fields) = describe_entity(context, snapshot, &params, value)?
                .unwrap_or_else(|| (facet.heading().to_owned(), Vec::new()));
            let title = facets::value_label(snapshot, *facet, value).to_owned();
            let fields = details(fields, &title, &[], context.links());

            Introduction { title, kind, fields, ..Introduction::default() }
        }
        _ => Introduction { title: "Search".to_owned(), ..Introduction::default() },
    };

    list_page(context, snapshot, params, intro)
}

/// Returns what kind of entity has this name, and the fullest description that one of the first
/// objects in the list gives of it.
fn describe_entity(
    context: &RequestContext,
    snapshot: &Snapshot,
    params: &SearchParams,
    name: &str,
) -> Result<Option<(String, Vec<StatementGroup>)>> {
    let mut descriptions = Vec::new();

    for listing in select(snapshot, params)?.sorted(params.order, 0..MAX_ENTITY_RECORDS) {
        if let Some(cached) = context.catalog().load(&listing.id)? {
            descriptions.extend(describe::entity_details(&cached.object.record, name));
        }
    }

    Ok(descriptions.into_iter().max_by_key(|(_, fields)| fields.len()))
}

/// Responds with the page of a list that `?page=` names, or with the nearest page that exists.
fn list_page(
    context: &RequestContext,
    snapshot: &Snapshot,
    params: SearchParams,
    mut intro: Introduction,
) -> Result<Response> {
    let selection = select(snapshot, &params)?;
    let total = selection.total();
    let years = selection.years();
    let facets = params.facet_groups(snapshot, &selection);

    let page_count = total.div_ceil(PER_PAGE).max(1);
    let page = context.number("page").unwrap_or(1).clamp(1, page_count);
    if page > 1 || params.is_narrowed() {
        intro.collections.clear();
    }

    let mut cards = Vec::new();
    for listing in selection.sorted(params.order, (page - 1) * PER_PAGE..page * PER_PAGE) {
        cards.push(Card::of_result(snapshot, listing, &params, context.links())?);
    }

    let catalogue = CataloguePage {
        layout: Layout::new(context)?,
        intro,
        active_filters: params.active_filters(snapshot),
        params,
        facets,
        years,
        total,
        cards,
        page,
        page_count,
    };
    render(context, &catalogue)
}

/// Returns the objects that pass the reader's query and filters.
fn select<'a>(snapshot: &'a Snapshot, params: &SearchParams) -> Result<Selection<'a>> {
    snapshot.select(&params.filter).map_err(|error| HttpError::internal("a search", &error))
}

/// Returns links to the collections that a collection lies in, outermost first.
fn breadcrumbs(snapshot: &Snapshot, node: &CollectionNode, urls: Urls<'_>) -> Vec<Link> {
    let ancestors = std::iter::successors(snapshot.parent(node), |child| snapshot.parent(child));

    let mut links: Vec<Link> = ancestors
        .map(|ancestor| Link {
            url: urls.collection(&ancestor.collection.id),
            text: ancestor.collection.title.clone(),
        })
        .collect();
    links.reverse();

    links
}

/// Returns the cards of the collections directly below one.
fn collection_cards(snapshot: &Snapshot, parent: &CollectionNode, urls: Urls<'_>) -> Vec<Card> {
    snapshot
        .children(parent)
        .take(MAX_COLLECTION_CARDS)
        .map(|child| Card::of_collection(snapshot, child, urls))
        .collect()
}

impl CataloguePage<'_> {
    /// Returns the label of the search box, which says what it searches.
    fn search_label(&self) -> &'static str {
        if self.intro.kind.is_empty() {
            "Search titles, names and text"
        } else {
            "Search within these"
        }
    }

    /// Returns the URL of another page of this list.
    fn page_url(&self, page: usize) -> String {
        if self.layout.urls.is_static {
            self.layout.urls.numbered(&self.params.url, page)
        } else {
            self.params.page_url(page)
        }
    }

    /// Whether the reader has searched for words.
    fn is_search(&self) -> bool {
        !self.params.filter.query.terms.is_empty()
    }

    /// Returns the choices of the sorting menu.
    fn sort_options(&self) -> impl Iterator<Item = SortOption> {
        SORT_OPTIONS.into_iter().map(|option| {
            // With no words to be relevant to, the default order is that of the ids.
            if option.value.is_empty() && !self.is_search() {
                SortOption { label: "Shelf order", ..option }
            } else {
                option
            }
        })
    }
}
