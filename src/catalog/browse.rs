//! Narrows the public objects by a query, facets and years, and then counts and sorts what is left.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::ops::{Deref, Range};

use super::index::{IndexSearcher, ObjectKey};
use crate::describe::Facet;
use crate::object::natural_order;
use crate::publish::holdings::{Holdings, Listing};
use crate::search::Query;

/// All that the public may see at one moment, with the full-text index as it was at that moment.
///
/// It can be read like [`Holdings`].
pub struct Snapshot {
    holdings: Holdings,

    /// The full-text index of the listed objects.
    pub index: IndexSearcher,

    /// The key that each listing has in the index, in the order of the listings.
    keys: Vec<ObjectKey>,
}

/// What a reader has narrowed the catalogue by. The default lets every object pass.
#[derive(Clone, Default)]
pub struct Filter {
    /// The words to search for.
    pub query: Query,

    /// The facet values that an object must have, all of them.
    pub facets: Vec<(Facet, String)>,

    /// The first year of the period that an object's date must overlap.
    pub from: Option<i32>,

    /// The last year of that period.
    pub to: Option<i32>,
}

/// The order in which objects are listed. Objects that tie are in the order of their ids.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Order {
    /// The best match for the query first. With no query, all objects tie.
    #[default]
    Relevance,

    /// By title.
    Title,

    /// The earliest date first, and undated objects last.
    Oldest,

    /// The latest date first, and undated objects last.
    Newest,

    /// The most recently added object first.
    Added,
}

/// The objects that pass a [`Filter`].
pub struct Selection<'a>(Vec<SelectedObject<'a>>);

/// An object that passes a filter.
struct SelectedObject<'a> {
    listing: &'a Listing,

    /// Its position among all listings, which are in the order of their ids.
    position: usize,

    /// How well it matches the query. With no query, this is 0.
    score: f32,
}

impl Deref for Snapshot {
    type Target = Holdings;

    fn deref(&self) -> &Holdings {
        &self.holdings
    }
}

impl Snapshot {
    /// Joins the holdings to an index of the same objects.
    pub(super) fn new(holdings: Holdings, index: IndexSearcher) -> Self {
        let keys = holdings.listings().map(|listing| ObjectKey::new(&listing.id)).collect();

        Self { holdings, index, keys }
    }

    /// Returns the objects that pass a filter.
    pub fn select(&self, filter: &Filter) -> tantivy::Result<Selection<'_>> {
        let has_query = !filter.query.terms.is_empty();
        let scores = if has_query { Some(self.index.scores(&filter.query)?) } else { None };

        let mut selected = Vec::new();
        for (position, (key, listing)) in self.keys.iter().zip(self.listings()).enumerate() {
            let score = match &scores {
                Some(scores) => scores.get(key).copied(),
                None => Some(0.0),
            };

            if let Some(score) = score
                && filter.matches_facets(listing)
                && filter.matches_years(listing)
            {
                selected.push(SelectedObject { listing, position, score });
            }
        }

        Ok(Selection(selected))
    }
}

impl Filter {
    fn matches_facets(&self, listing: &Listing) -> bool {
        self.facets.iter().all(|wanted| listing.facets.binary_search(wanted).is_ok())
    }

    /// Whether any part of an object's period lies between the filter's years. An undated object
    /// passes only if the filter has no year.
    fn matches_years(&self, listing: &Listing) -> bool {
        let Some((first, last)) = listing.years else {
            return self.from.is_none() && self.to.is_none();
        };

        self.from.is_none_or(|from| last >= from) && self.to.is_none_or(|to| first <= to)
    }
}

impl<'a> Selection<'a> {
    /// Returns how many objects are selected.
    pub fn total(&self) -> usize {
        self.0.len()
    }

    /// Returns the earliest and the latest year of the selected objects, if any is dated.
    pub fn years(&self) -> Option<(i32, i32)> {
        (self.0.iter())
            .filter_map(|selected| selected.listing.years)
            .reduce(|(earliest, latest), (first, last)| (earliest.min(first), latest.max(last)))
    }

    /// Returns the commonest values of each facet, with how many selected objects have each.
    ///
    /// The facets are in the order of [`Facet::ALL`]. `limit` says how many values a facet may
    /// have.
    pub fn facet_counts(&self, limit: impl Fn(Facet) -> usize) -> Vec<Vec<(&'a str, usize)>> {
        let mut counts = vec![HashMap::<&str, usize>::new(); Facet::ALL.len()];
        for (facet, value) in self.0.iter().flat_map(|selected| &selected.listing.facets) {
            *counts[*facet as usize].entry(value).or_default() += 1;
        }

        (counts.into_iter().zip(Facet::ALL))
            .map(|(counts, (facet, ..))| commonest_values(counts, limit(facet)))
            .collect()
    }

    /// Sorts the objects, and returns those at the `wanted` positions, such as `20..40` for a
    /// second page of results.
    pub fn sorted(mut self, order: Order, wanted: Range<usize>) -> Vec<&'a Listing> {
        sort_and_truncate(&mut self.0, wanted.end, |a, b| {
            order.compare(a, b).then(a.position.cmp(&b.position))
        });

        self.0.into_iter().skip(wanted.start).map(|selected| selected.listing).collect()
    }
}

impl Order {
    fn compare(self, a: &SelectedObject<'_>, b: &SelectedObject<'_>) -> Ordering {
        let undated_last = a.listing.years.is_none().cmp(&b.listing.years.is_none());

        match self {
            Self::Relevance => b.score.total_cmp(&a.score),
            Self::Title => natural_order(&a.listing.sort_title, &b.listing.sort_title),
            Self::Oldest => undated_last.then_with(|| compare_dates(a.listing, b.listing)),
            Self::Newest => undated_last.then_with(|| compare_dates(b.listing, a.listing)),
            Self::Added => b.listing.added.cmp(&a.listing.added),
        }
    }
}

/// Compares two objects by their first years, and within a year by their exact dates.
fn compare_dates(a: &Listing, b: &Listing) -> Ordering {
    let first_year = |listing: &Listing| listing.years.map(|(first, _)| first);

    first_year(a).cmp(&first_year(b)).then_with(|| a.instant.cmp(&b.instant))
}

/// Returns at most `limit` values with their counts: the commonest first, and ties by their text.
fn commonest_values(counts: HashMap<&str, usize>, limit: usize) -> Vec<(&str, usize)> {
    let mut values: Vec<_> = counts.into_iter().collect();

    sort_and_truncate(&mut values, limit, |(a_value, a_count), (b_value, b_count)| {
        b_count.cmp(a_count).then(a_value.cmp(b_value))
    });

    values
}

/// Leaves the `limit` smallest items, in order. No time is spent on sorting the others.
fn sort_and_truncate<T>(items: &mut Vec<T>, limit: usize, compare: impl Fn(&T, &T) -> Ordering) {
    if limit < items.len() {
        items.select_nth_unstable_by(limit, &compare);
        items.truncate(limit);
    }

    items.sort_unstable_by(compare);
}
