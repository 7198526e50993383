//! The parameters of a catalogue page, and the links that change one of them.

use crate::catalog::{Filter, Order, Selection, Snapshot};
use crate::describe::Facet;
use crate::publish::with_query;
use crate::search::Query;
use crate::server::RequestContext;
use crate::server::error::{HttpError, Result};
use crate::wording::thousands;

const MAX_PARAMETERS: usize = 40;
/// The values of a facet that are listed at first, and once more are asked for.
const FEW: usize = 6;
const MANY: usize = 300;

pub const ORDERS: [(Order, &str, &str); 5] = [
    (Order::Usual, "", "Relevance"),
    (Order::Title, "title", "Title"),
    (Order::Oldest, "oldest", "Oldest first"),
    (Order::Newest, "newest", "Newest first"),
    (Order::Added, "added", "Recently added"),
];

pub struct SearchParams {
    /// Of the page, with no query.
    pub url: String,
    /// All that we know, but the page's number.
    pairs: Vec<(String, String)>,
    pub filter: Filter,
    pub order: Order,
}

pub struct FacetGroup {
    pub heading: &'static str,
    pub anchor: &'static str,
    pub choices: Vec<FacetLink>,
    pub more: Option<String>,
}

/// A value to narrow by, or one to drop again.
pub struct FacetLink {
    pub url: String,
    pub text: String,
    /// Its count, or the name of its facet.
    pub note: String,
}

impl SearchParams {
    pub fn new(ask: &RequestContext, url: String) -> Result<Self> {
        let facet = |name: &str| {
            Facet::ALL.into_iter().find(|(_, known, _)| *known == name).map(|(facet, ..)| facet)
        };
        let mut pairs: Vec<_> = ask.parameters().collect();
        pairs.retain(|(name, _)| {
            facet(name).is_some() || ["q", "from", "to", "sort", "more"].contains(&name.as_str())
        });
        if pairs.len() > MAX_PARAMETERS {
            return Err(HttpError::BadRequest(format!(
                "A search may have {MAX_PARAMETERS} filters. Drop some."
            )));
        }
        let year = |name| {
            let wrong = |_| {
                HttpError::BadRequest(
                    "Give each year as a number, such as 1912, or -450 for 450 BCE.".to_owned(),
                )
            };
            ask.parameter(name).map(|year| year.trim().parse::<i32>().map_err(wrong)).transpose()
        };
        let (from, to) = (year("from")?, year("to")?);
        let (from, to) =
            if from.zip(to).is_some_and(|(from, to)| from > to) { (to, from) } else { (from, to) };
        let filter = Filter {
            query: Query::parse(&ask.parameter("q").unwrap_or_default())
                .map_err(HttpError::BadRequest)?,
            facets: pairs
                .iter()
                .filter_map(|(name, value)| Some((facet(name)?, value.clone())))
                .collect(),
            from,
            to,
        };
        let sort = ask.parameter("sort");
        let order = ORDERS
            .into_iter()
            .find(|(_, name, _)| sort.as_deref() == Some(name))
            .map_or(Order::Usual, |(order, ..)| order);
        Ok(Self { url, pairs, filter, order })
    }

    pub fn get(&self, name: &str) -> &str {
        self.pairs.iter().find(|(known, _)| known == name).map_or("", |(_, value)| value)
    }

    pub fn is_narrowed(&self) -> bool {
        self.except("sort more").next().is_some()
    }

    /// The parameters but those named, for a form that sets these.
    pub fn except<'a>(&'a self, names: &'a str) -> impl Iterator<Item = (&'a str, &'a str)> {
        let pairs = self.pairs.iter().map(|(name, value)| (name.as_str(), value.as_str()));
        pairs.filter(move |(name, _)| !names.split(' ').any(|own| own == *name))
    }

    pub fn page(&self, number: usize) -> String {
        with_query(self.url.clone(), self.except("").chain([("page", &*number.to_string())]))
    }

    /// What the reader has narrowed by, each with the link that drops it.
    pub fn chosen(&self, shelf: &Snapshot) -> Vec<FacetLink> {
        let choice = |pair: (&str, &str)| {
            let facet = Facet::ALL
                .into_iter()
                .find(|(_, name, _)| *name == pair.0)
                .map(|(facet, ..)| facet);
            FacetLink {
                url: with_query(
                    self.url.clone(),
                    self.except("more").filter(|other| *other != pair),
                ),
                text: facet.map_or(pair.1, |facet| shown(shelf, facet, pair.1)).to_owned(),
                note: facet
                    .map_or(if pair.0 == "to" { "To" } else { "From" }, Facet::heading)
                    .to_owned(),
            }
        };
        self.except("q sort more").map(choice).collect()
    }

    /// A value that has been chosen is left out, and so is a collection that has them all.
    pub fn groups(&self, shelf: &Snapshot, selection: &Selection<'_>) -> Vec<FacetGroup> {
        let most = |facet: Facet| if self.get("more") == facet.parameter() { MANY } else { FEW };
        let counts = selection.counts(|facet| most(facet) + MAX_PARAMETERS);
        let group = |(mut counts, facet): (Vec<(&str, usize)>, Facet)| {
            let (name, heading) = (facet.parameter(), facet.heading());
            counts.retain(|(value, count)| {
                !self.except("").any(|pair| pair == (name, value))
                    && (facet != Facet::Collection || *count < selection.total())
            });
            let link = |pair| with_query(self.url.clone(), self.except("more").chain([pair]));
            let choice = |&(value, count)| FacetLink {
                url: link((name, value)),
                text: shown(shelf, facet, value).to_owned(),
                note: thousands(count),
            };
            FacetGroup {
                heading,
                anchor: name,
                choices: counts.iter().take(most(facet)).map(choice).collect(),
                more: (most(facet) == FEW && counts.len() > FEW)
                    .then(|| format!("{}#{name}", link(("more", name)))),
            }
        };
        counts
            .into_iter()
            .zip(Facet::ALL.map(|(facet, ..)| facet))
            .map(group)
            .filter(|group| !group.choices.is_empty())
            .collect()
    }
}

/// A collection is chosen by its id, and shown by its title.
pub fn shown<'a>(shelf: &'a Snapshot, facet: Facet, value: &'a str) -> &'a str {
    let node = shelf.collection(Some(value)).filter(|_| facet == Facet::Collection);
    node.map_or(value, |node| &node.collection.title)
}
