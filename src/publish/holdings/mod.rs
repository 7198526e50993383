//! All that may be seen at one moment, and the collections that it is in.

mod header;
mod listing;

use std::collections::HashMap;
use std::sync::Arc;

pub use header::{Header, Tombstone};
pub use listing::Listing;

use crate::object::{Collection, natural_order};
use crate::store::ChangeToken;

pub struct Holdings {
    /// In the natural order of their ids.
    listings: Vec<Arc<Listing>>,
    /// The same on every server that has the same objects.
    pub version: ChangeToken,
    /// In the same order, with those that have gone.
    headers: Vec<Header>,
    /// The first stands for the whole site. A collection is here only while it has an object.
    nodes: Vec<Node>,
    by_id: HashMap<String, usize>,
}

pub struct Node {
    pub collection: Collection,
    /// Indexes into the nodes.
    children: Vec<usize>,
    /// Indexes into the listings: those that it holds itself, and those at any depth.
    members: Vec<usize>,
    below: Vec<usize>,
}

impl Holdings {
    pub fn new(mut headers: Vec<Header>) -> Self {
        headers.sort_unstable_by(|a, b| natural_order(a.id().as_str(), b.id().as_str()));
        let live = |header: &Header| {
            if let Header::Live(listing) = header { Some(Arc::clone(listing)) } else { None }
        };
        let listings: Vec<Arc<Listing>> = headers.iter().filter_map(live).collect();
        let version = ChangeToken::of(
            &listings.iter().map(|listing| (&listing.id, listing.version)).collect::<Vec<_>>(),
        );
        let site = Collection { id: String::new(), title: String::new(), parent: None };
        let (mut nodes, mut by_id) = (vec![Node::new(site)], HashMap::<String, usize>::new());
        for (place, listing) in listings.iter().enumerate() {
            nodes[0].below.push(place);
            nodes[0].members.extend(listing.collections.is_empty().then_some(place));
            // Each comes after the one that holds it.
            for own in &listing.collections {
                if !by_id.contains_key(&own.id) {
                    let (parent, new) = (
                        own.parent.as_ref().and_then(|id| by_id.get(id)).map_or(0, |at| *at),
                        nodes.len(),
                    );
                    nodes[parent].children.push(new);
                    nodes.push(Node::new(Collection {
                        parent: own.parent.clone().filter(|_| parent > 0),
                        ..own.clone()
                    }));
                    by_id.insert(own.id.clone(), new);
                }
                push_once(&mut nodes[by_id[&own.id]].below, place);
            }
            for own in crate::object::collection::innermost(&listing.collections) {
                push_once(&mut nodes[by_id[&own.id]].members, place);
            }
        }
        for parent in 0..nodes.len() {
            let mut children = std::mem::take(&mut nodes[parent].children);
            children.sort_by(|a, b| {
                natural_order(&nodes[*a].collection.title, &nodes[*b].collection.title)
            });
            nodes[parent].children = children;
        }
        Self { listings, version, headers, nodes, by_id }
    }

    pub fn listings(&self) -> impl ExactSizeIterator<Item = &Listing> {
        self.listings.iter().map(|listing| &**listing)
    }

    pub fn headers(&self) -> &[Header] {
        &self.headers
    }

    pub fn header(&self, id: &str) -> Option<&Header> {
        self.headers
            .get(self.headers.binary_search_by(|own| natural_order(own.id().as_str(), id)).ok()?)
    }

    pub fn collections(&self) -> impl Iterator<Item = &Node> {
        self.nodes.iter().skip(1)
    }

    /// With no id, the whole site.
    pub fn collection(&self, id: Option<&str>) -> Option<&Node> {
        id.map_or(Some(&0), |id| self.by_id.get(id)).map(|place| &self.nodes[*place])
    }

    pub fn parent(&self, node: &Node) -> Option<&Node> {
        self.collection(Some(node.collection.parent.as_ref()?))
    }

    pub fn children<'a>(&'a self, node: &'a Node) -> impl Iterator<Item = &'a Node> {
        node.children.iter().map(|place| &self.nodes[*place])
    }

    /// The objects that it holds itself.
    pub fn members<'a>(&'a self, node: &'a Node) -> impl Iterator<Item = &'a Listing> {
        node.members.iter().map(|place| &*self.listings[*place])
    }

    /// Its objects at any depth.
    pub fn below<'a>(&'a self, node: &'a Node) -> impl ExactSizeIterator<Item = &'a Listing> {
        node.below.iter().map(|place| &*self.listings[*place])
    }
}

impl Node {
    fn new(collection: Collection) -> Self {
        Self { collection, children: Vec::new(), members: Vec::new(), below: Vec::new() }
    }
}

fn push_once(places: &mut Vec<usize>, place: usize) {
    places.extend((places.last() != Some(&place)).then_some(place));
}
