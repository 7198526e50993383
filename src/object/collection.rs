//! The collections that an object is in.
//!
//! An object lists every collection above it, both those that hold it and their parents.

/// A named group of objects, which may lie in another collection.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize, Hash)]
pub struct Collection {
    /// Its id in URLs. It is ASCII, as the name of an OAI-PMH set must be.
    pub id: String,
    /// Its name as readers see it.
    pub title: String,
    /// The id of the collection that holds this one.
    pub parent: Option<String>,
}

/// Returns those of an object's collections that hold it directly, and not through another.
pub fn innermost(all: &[Collection]) -> impl Iterator<Item = &Collection> {
    all.iter()
        .filter(|collection| all.iter().all(|other| other.parent.as_ref() != Some(&collection.id)))
}

/// Returns an object's OAI-PMH sets, such as `music:scores`: one for each collection that holds it
/// directly.
pub fn set_specs(all: &[Collection]) -> Vec<String> {
    let parent_of =
        |child: &&Collection| all.iter().find(|other| child.parent.as_ref() == Some(&other.id));

    // The limit ends the walk if collections name each other as parents.
    innermost(all)
        .map(|collection| {
            set_spec(std::iter::successors(Some(collection), parent_of).take(all.len()))
        })
        .collect()
}

/// Returns the OAI-PMH set of a collection, given that collection and then its ancestors.
pub fn set_spec<'a>(lineage: impl Iterator<Item = &'a Collection>) -> String {
    let mut ids: Vec<&str> = lineage.map(|collection| collection.id.as_str()).collect();
    ids.reverse();

    ids.join(":")
}
