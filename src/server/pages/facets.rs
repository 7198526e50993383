//! The query parameters of a catalogue page, and the links that add or drop one of them.
//!
//! | Parameter | Meaning |
//! |---|---|
//! | `q` | The words to search for |
//! | A facet's name | A value that each object must have. It may be repeated |
//! | `from`, `to` | The first and the last year |
//! | `sort` | One of [`SORT_OPTIONS`] |
//! | `more` | The facet whose values are listed at length |

use crate::catalog::{Filter, Order, Selection, Snapshot};
use crate::describe::Facet;
use crate::publish::with_query;
use crate::search::Query;
use crate::server::RequestContext;
use crate::server::error::{HttpError, Result};
use crate::wording::thousands;

/// The parameters that are not the name of a facet.
const OTHER_PARAMETERS: [&str; 5] = ["q", "from", "to", "sort", "more"];

/// The most parameters that a search may have.
const MAX_PARAMETERS: usize = 40;

/// How many values of a facet are listed at first.
const SHORT_LIST: usize = 6;

/// How many values of a facet are listed once the reader has asked for more.
const LONG_LIST: usize = 300;

/// The orders in which a list can be sorted. The first is the default.
pub const SORT_OPTIONS: [SortOption; 5] = [
    SortOption { order: Order::Relevance, value: "", label: "Relevance" },
    SortOption { order: Order::Title, value: "title", label: "Title" },
    SortOption { order: Order::Oldest, value: "oldest", label: "Oldest first" },
    SortOption { order: Order::Newest, value: "newest", label: "Newest first" },
    SortOption { order: Order::Added, value: "added", label: "Recently added" },
];

/// One choice of the sorting menu.
#[derive(Clone, Copy)]
pub struct SortOption {
    /// The order that it stands for.
    pub order: Order,
    /// Its value of the `sort` parameter.
    pub value: &'static str,
    /// What the menu calls it.
    pub label: &'static str,
}

/// How the reader has narrowed and sorted a list.
pub struct SearchParams {
    /// The URL of the list, with no query.
    pub url: String,
    /// The names and values of the parameters that were understood, in order. The page's number is
    /// not among them, so every link that is made of them leads to the first page.
    pairs: Vec<(String, String)>,
    /// What an object must match to be in the list.
    pub filter: Filter,
    /// How the list is sorted.
    pub order: Order,
}

/// One facet beside a list, with the values by which the list can be narrowed.
pub struct FacetGroup {
    /// What the facet is called.
    pub heading: &'static str,
    /// The HTML id of the heading.
    pub anchor: &'static str,
    /// Its values, commonest first.
    pub links: Vec<FacetLink>,
    /// The URL that lists more of its values, if there are any.
    pub more_url: Option<String>,
}

/// A link that adds a filter to a list, or drops one.
pub struct FacetLink {
    /// The URL of the changed list.
    pub url: String,
    /// The value that is filtered by.
    pub text: String,
    /// For a filter to add, how many objects have the value. For one to drop, the name of its
    /// facet.
    pub note: String,
}

impl SearchParams {
    /// Reads the parameters of a request for the list at `url`. Unknown ones are ignored.
    pub fn new(context: &RequestContext, url: String) -> Result<Self> {
        let pairs: Vec<_> = context
            .parameters()
            .filter(|(name, _)| {
                facet_named(name).is_some() || OTHER_PARAMETERS.contains(&name.as_str())
            })
            .collect();
        if pairs.len() > MAX_PARAMETERS {
            return Err(HttpError::BadRequest(format!(
                "A search may have {MAX_PARAMETERS} filters. Drop some."
            )));
        }

        let mut from = year_parameter(context, "from")?;
        let mut to = year_parameter(context, "to")?;
        if from.zip(to).is_some_and(|(from, to)| from > to) {
            std::mem::swap(&mut from, &mut to);
        }

        let query_text = context.parameter("q").unwrap_or_default();
        let query = Query::parse(&query_text).map_err(HttpError::BadRequest)?;
        let facets = pairs
            .iter()
            .filter_map(|(name, value)| Some((facet_named(name)?, value.clone())))
            .collect();

        let sort = context.parameter("sort").unwrap_or_default();
        let order = SORT_OPTIONS
            .into_iter()
            .find(|option| option.value == sort)
            .map_or(Order::Relevance, |option| option.order);

        Ok(Self { url, pairs, filter: Filter { query, facets, from, to }, order })
    }

    /// Returns the first value of a parameter, or an empty string if it has none.
    pub fn get(&self, name: &str) -> &str {
        self.all().find(|(key, _)| *key == name).map_or("", |(_, value)| value)
    }

    /// Whether the reader has searched for words, or chosen any filter.
    pub fn is_narrowed(&self) -> bool {
        self.except("sort more").next().is_some()
    }

    /// Returns all the parameters but those in `names`, which has spaces between the names. A form
    /// that sets those carries the others along in hidden fields.
    pub fn except<'a>(&'a self, names: &'a str) -> impl Iterator<Item = (&'a str, &'a str)> {
        self.all().filter(move |(name, _)| !names.split(' ').any(|left_out| left_out == *name))
    }

    /// Returns the URL of one page of the list.
    pub fn page_url(&self, page: usize) -> String {
        let page = page.to_string();

        with_query(self.url.clone(), self.all().chain([("page", page.as_str())]))
    }

    /// Returns the facets' values and the years that the reader has chosen, each with the link that
    /// drops it.
    pub fn active_filters(&self, snapshot: &Snapshot) -> Vec<FacetLink> {
        let mut links = Vec::new();

        for (name, value) in self.except("q sort more") {
            let others = self.except("more").filter(|other| *other != (name, value));
            let (text, note) = match facet_named(name) {
                Some(facet) => (value_label(snapshot, facet, value), facet.heading()),
                None if name == "to" => (value, "To"),
                None => (value, "From"),
            };

            links.push(FacetLink {
                url: with_query(self.url.clone(), others),
                text: text.to_owned(),
                note: note.to_owned(),
            });
        }

        links
    }

    /// Returns each facet that has a value by which the selection can be narrowed.
    pub fn facet_groups(&self, snapshot: &Snapshot, selection: &Selection<'_>) -> Vec<FacetGroup> {
        // Values that are chosen already will be dropped, so more are counted than are listed.
        let all_counts = selection.facet_counts(|facet| self.list_length(facet) + MAX_PARAMETERS);

        let mut groups = Vec::new();
        for ((facet, ..), mut counts) in Facet::ALL.into_iter().zip(all_counts) {
            counts.retain(|&(value, count)| {
                let is_chosen = self.all().any(|pair| pair == (facet.parameter(), value));
                let is_collection_of_all = facet == Facet::Collection && count >= selection.total();

                !is_chosen && !is_collection_of_all
            });

            if !counts.is_empty() {
                groups.push(self.facet_group(snapshot, facet, &counts));
            }
        }

        groups
    }

    /// Makes the group of one facet from its values and their counts, commonest first.
    fn facet_group(
        &self,
        snapshot: &Snapshot,
        facet: Facet,
        counts: &[(&str, usize)],
    ) -> FacetGroup {
        let name = facet.parameter();
        let length = self.list_length(facet);

        let links = counts.iter().take(length).map(|&(value, count)| FacetLink {
            url: self.url_with(name, value),
            text: value_label(snapshot, facet, value).to_owned(),
            note: thousands(count),
        });
        let more_url = if length == SHORT_LIST && counts.len() > SHORT_LIST {
            Some(format!("{}#{name}", self.url_with("more", name)))
        } else {
            None
        };

        FacetGroup { heading: facet.heading(), anchor: name, links: links.collect(), more_url }
    }

    /// Returns how many values of a facet are listed.
    fn list_length(&self, facet: Facet) -> usize {
        if self.get("more") == facet.parameter() { LONG_LIST } else { SHORT_LIST }
    }

    /// Returns the URL of the list with one more parameter, and without the present `more`.
    fn url_with(&self, name: &str, value: &str) -> String {
        with_query(self.url.clone(), self.except("more").chain([(name, value)]))
    }

    /// Returns the names and values of all the parameters.
    fn all(&self) -> impl Iterator<Item = (&str, &str)> {
        self.pairs.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }
}

/// Returns a facet's value as readers see it. A collection is chosen by its id, but shown by its
/// title.
pub fn value_label<'a>(snapshot: &'a Snapshot, facet: Facet, value: &'a str) -> &'a str {
    match snapshot.collection(Some(value)) {
        Some(node) if facet == Facet::Collection => &node.collection.title,
        _ => value,
    }
}

/// Returns the facet that has this name as a parameter.
fn facet_named(name: &str) -> Option<Facet> {
    Facet::ALL.into_iter().map(|(facet, ..)| facet).find(|facet| facet.parameter() == name)
}

/// Reads a parameter that, if it is given, must be a year.
fn year_parameter(context: &RequestContext, name: &str) -> Result<Option<i32>> {
    let Some(text) = context.parameter(name) else {
        return Ok(None);
    };

    match text.trim().parse() {
        Ok(year) => Ok(Some(year)),
        Err(_) => Err(HttpError::BadRequest(
            "Give each year as a number, such as 1912, or -450 for 450 BCE.".to_owned(),
        )),
    }
}
