//! Narrows the shelf by a query, facets and years, and counts and sorts what is left.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::ops::{Deref, Range};

use super::index::{self, View};
use crate::describe::Facet;
use crate::object::natural_order;
use crate::publish::holdings::{Holdings, Listing};
use crate::search::Query;

/// The holdings, with the index as it was at the same moment.
pub struct Snapshot {
    holdings: Holdings,
    pub index: View,
    /// Of each listing, in the index.
    keys: Vec<u64>,
}

#[derive(Clone, Default)]
pub struct Filter {
    pub query: Query,
    /// An object must have all of them.
    pub facets: Vec<(Facet, String)>,
    pub from: Option<i32>,
    pub to: Option<i32>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Order {
    /// By relevance, and with no query by id.
    #[default]
    Usual,
    Title,
    Oldest,
    Newest,
    Added,
}

/// The objects that pass a filter.
pub struct Selection<'a>(Vec<Scored<'a>>);

struct Scored<'a> {
    listing: &'a Listing,
    place: usize,
    score: f32,
}

impl Deref for Snapshot {
    type Target = Holdings;

    fn deref(&self) -> &Holdings {
        &self.holdings
    }
}

impl Snapshot {
    pub(super) fn new(holdings: Holdings, index: View) -> Self {
        let keys = holdings.listings().map(|listing| index::key(&listing.id)).collect();
        Self { holdings, index, keys }
    }

    pub fn select(&self, filter: &Filter) -> tantivy::Result<Selection<'_>> {
        let scores = (!filter.query.terms.is_empty())
            .then(|| self.index.scores(&filter.query))
            .transpose()?;
        let scored = self.keys.iter().zip(self.listings()).enumerate().filter_map(
            |(place, (key, listing))| {
                let score = scores.as_ref().map_or(Some(0.0), |scores| scores.get(key).copied())?;
                filter.passes(listing).then_some(Scored { listing, place, score })
            },
        );
        Ok(Selection(scored.collect()))
    }
}

impl Filter {
    /// An object passes the years if any part of its period lies between them.
    fn passes(&self, listing: &Listing) -> bool {
        self.facets.iter().all(|wanted| listing.facets.binary_search(wanted).is_ok())
            && self.from.is_none_or(|from| listing.years.is_some_and(|(_, last)| last >= from))
            && self.to.is_none_or(|to| listing.years.is_some_and(|(first, _)| first <= to))
    }
}

impl<'a> Selection<'a> {
    pub fn total(&self) -> usize {
        self.0.len()
    }

    /// The first and the last year of them all.
    pub fn years(&self) -> Option<(i32, i32)> {
        self.0
            .iter()
            .filter_map(|own| own.listing.years)
            .reduce(|all, own| (all.0.min(own.0), all.1.max(own.1)))
    }

    /// For each facet, in the order of [`Facet::ALL`], its commonest values with their counts.
    pub fn counts(&self, most: impl Fn(Facet) -> usize) -> Vec<Vec<(&'a str, usize)>> {
        let mut counts = vec![HashMap::<&str, usize>::new(); Facet::ALL.len()];
        for (facet, value) in self.0.iter().flat_map(|own| &own.listing.facets) {
            *counts[*facet as usize].entry(value).or_default() += 1;
        }
        let commonest = |(counts, (facet, ..)): (HashMap<&'a str, usize>, (Facet, _, _))| {
            let mut counts: Vec<_> = counts.into_iter().collect();
            keep_first(&mut counts, most(facet), |a, b| b.1.cmp(&a.1).then(a.0.cmp(b.0)));
            counts
        };
        counts.into_iter().zip(Facet::ALL).map(commonest).collect()
    }

    /// What has no date comes last, either way.
    pub fn sorted(mut self, order: Order, wanted: Range<usize>) -> Vec<&'a Listing> {
        keep_first(&mut self.0, wanted.end, |one, other| {
            let (a, b) = (one.listing, other.listing);
            let undated = a.years.is_none().cmp(&b.years.is_none());
            let by_date = || {
                (a.years.map(|years| years.0), &a.instant)
                    .cmp(&(b.years.map(|years| years.0), &b.instant))
            };
            match order {
                Order::Usual => other.score.total_cmp(&one.score),
                Order::Title => natural_order(&a.sort_title, &b.sort_title),
                Order::Oldest => undated.then_with(by_date),
                Order::Newest => undated.then_with(|| by_date().reverse()),
                Order::Added => b.added.cmp(&a.added),
            }
            .then(one.place.cmp(&other.place))
        });
        self.0.into_iter().skip(wanted.start).map(|own| own.listing).collect()
    }
}

/// Sorts only as much as is kept.
fn keep_first<T>(all: &mut Vec<T>, most: usize, order: impl Fn(&T, &T) -> Ordering) {
    if most < all.len() {
        all.select_nth_unstable_by(most, &order);
        all.truncate(most);
    }
    all.sort_unstable_by(order);
}
