//! All the objects that may be seen at one moment, and the tree of collections that they are in.

mod header;
mod listing;

use std::collections::HashMap;
use std::sync::Arc;

pub use header::{Header, Tombstone};
pub use listing::Listing;

use crate::object::collection::innermost;
use crate::object::{Collection, natural_order};
use crate::store::ChangeToken;

/// The index of the node that stands for the whole site.
const ROOT: usize = 0;

/// All that a site publishes at one moment.
pub struct Holdings {
    /// The public objects, in the natural order of their ids.
    listings: Vec<Arc<Listing>>,
    /// A change token for all the listings. It is equal on all servers that have the same objects.
    pub change_token: ChangeToken,
    /// The objects that are public or have been, in the natural order of their ids.
    headers: Vec<Header>,
    /// The [`ROOT`], and then each collection that has a public object.
    nodes: Vec<CollectionNode>,
    /// The index in `nodes` of each collection, by its id.
    node_by_id: HashMap<String, usize>,
}

/// A collection with what it holds, or else the whole site.
pub struct CollectionNode {
    /// The collection. For the whole site, its id and its title are empty.
    pub collection: Collection,
    /// The collections directly in it, by title, as indexes into [`Holdings::nodes`].
    children: Vec<usize>,
    /// The objects directly in it, as indexes into [`Holdings::listings`].
    members: Vec<usize>,
    /// The objects in it at any depth, as indexes into [`Holdings::listings`].
    below: Vec<usize>,
}

impl Holdings {
    /// Sorts the headers of a site's objects, and builds the tree of their collections.
    pub fn new(mut headers: Vec<Header>) -> Self {
        headers.sort_unstable_by(|a, b| natural_order(a.id().as_str(), b.id().as_str()));

        let listings: Vec<Arc<Listing>> = headers
            .iter()
            .filter_map(|header| match header {
                Header::Live(listing) => Some(Arc::clone(listing)),
                Header::Gone(_) => None,
            })
            .collect();
        let version = ChangeToken::of(
            &listings.iter().map(|listing| (&listing.id, listing.version)).collect::<Vec<_>>(),
        );

        let mut tree = TreeBuilder::new();
        for (index, listing) in listings.iter().enumerate() {
            tree.add_object(index, &listing.collections);
        }
        tree.sort_children();

        Self {
            listings,
            change_token: version,
            headers,
            nodes: tree.nodes,
            node_by_id: tree.node_by_id,
        }
    }

    /// Returns the public objects, in the natural order of their ids.
    pub fn listings(&self) -> impl ExactSizeIterator<Item = &Listing> {
        self.listings.iter().map(|listing| &**listing)
    }

    /// Returns the objects that are public or have been, in the natural order of their ids.
    pub fn headers(&self) -> &[Header] {
        &self.headers
    }

    /// Returns the header of the object with this id, if it is public or has been.
    pub fn header(&self, id: &str) -> Option<&Header> {
        let found = self.headers.binary_search_by(|header| natural_order(header.id().as_str(), id));

        self.headers.get(found.ok()?)
    }

    /// Returns every collection that has a public object.
    pub fn collections(&self) -> impl Iterator<Item = &CollectionNode> {
        self.nodes.iter().skip(ROOT + 1)
    }

    /// Returns the collection with this id, or with no id the whole site.
    pub fn collection(&self, id: Option<&str>) -> Option<&CollectionNode> {
        let index = match id {
            Some(id) => *self.node_by_id.get(id)?,
            None => ROOT,
        };

        Some(&self.nodes[index])
    }

    /// Returns the collection that holds a collection. An outermost one has none.
    pub fn parent(&self, node: &CollectionNode) -> Option<&CollectionNode> {
        let parent_id = node.collection.parent.as_ref()?;

        self.collection(Some(parent_id))
    }

    /// Returns the collections directly in a collection, by title.
    pub fn children<'a>(
        &'a self,
        node: &'a CollectionNode,
    ) -> impl Iterator<Item = &'a CollectionNode> {
        node.children.iter().map(|index| &self.nodes[*index])
    }

    /// Returns the objects directly in a collection.
    pub fn members<'a>(&'a self, node: &'a CollectionNode) -> impl Iterator<Item = &'a Listing> {
        node.members.iter().map(|index| &*self.listings[*index])
    }

    /// Returns the objects in a collection at any depth.
    pub fn all_objects<'a>(
        &'a self,
        node: &'a CollectionNode,
    ) -> impl ExactSizeIterator<Item = &'a Listing> {
        node.below.iter().map(|index| &*self.listings[*index])
    }
}

impl CollectionNode {
    /// Makes a node that holds nothing yet.
    fn new(collection: Collection) -> Self {
        Self { collection, children: Vec::new(), members: Vec::new(), below: Vec::new() }
    }
}

/// Builds the tree of collections, one object at a time. Its fields become those of [`Holdings`].
struct TreeBuilder {
    nodes: Vec<CollectionNode>,
    node_by_id: HashMap<String, usize>,
}

impl TreeBuilder {
    /// Starts a tree that has only its root.
    fn new() -> Self {
        let site = Collection { id: String::new(), title: String::new(), parent: None };

        Self { nodes: vec![CollectionNode::new(site)], node_by_id: HashMap::new() }
    }

    /// Adds the object at index `listing` to its collections, each of which must come after its
    /// parent.
    fn add_object(&mut self, listing: usize, collections: &[Collection]) {
        self.nodes[ROOT].below.push(listing);
        if collections.is_empty() {
            self.nodes[ROOT].members.push(listing);
        }

        for collection in collections {
            let node = self.find_or_add(collection);
            push_once(&mut self.nodes[node].below, listing);
        }
        for collection in innermost(collections) {
            let node = self.node_by_id[&collection.id];
            push_once(&mut self.nodes[node].members, listing);
        }
    }

    /// Returns the index of a collection's node, which is added if the collection is new.
    ///
    /// A collection whose parent is not yet known becomes an outermost one.
    fn find_or_add(&mut self, collection: &Collection) -> usize {
        if let Some(&index) = self.node_by_id.get(&collection.id) {
            return index;
        }

        let mut collection = collection.clone();
        let parent = collection.parent.as_ref().and_then(|id| self.node_by_id.get(id)).copied();
        if parent.is_none() {
            collection.parent = None;
        }

        let index = self.nodes.len();
        self.nodes[parent.unwrap_or(ROOT)].children.push(index);
        self.node_by_id.insert(collection.id.clone(), index);
        self.nodes.push(CollectionNode::new(collection));

        index
    }

    /// Puts the children of every node in the natural order of their titles.
    fn sort_children(&mut self) {
        for parent in 0..self.nodes.len() {
            let mut children = std::mem::take(&mut self.nodes[parent].children);
            children.sort_by(|a, b| {
                natural_order(&self.nodes[*a].collection.title, &self.nodes[*b].collection.title)
            });
            self.nodes[parent].children = children;
        }
    }
}

/// Adds an index to a list, unless the list already ends with it.
fn push_once(indexes: &mut Vec<usize>, index: usize) {
    if indexes.last() != Some(&index) {
        indexes.push(index);
    }
}
