//! The collections that an object is in.

#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize, Hash)]
pub struct Collection {
    /// ASCII, as an OAI-PMH set must be.
    pub id: String,
    pub title: String,
    /// The id of the collection that holds this one.
    pub parent: Option<String>,
}

/// Those of an object's collections that hold it themselves, and not through another.
pub fn holders(all: &[Collection]) -> impl Iterator<Item = &Collection> {
    all.iter().filter(|own| all.iter().all(|other| other.parent.as_ref() != Some(&own.id)))
}

/// The OAI-PMH sets of an object: for each collection that holds it, the ids down to that one.
pub fn sets(all: &[Collection]) -> Vec<String> {
    let parent = |own: &Collection| all.iter().find(|other| own.parent.as_ref() == Some(&other.id));
    holders(all)
        .map(|own| set(std::iter::successors(Some(own), |own| parent(own)).take(all.len())))
        .collect()
}

/// Of a collection and those above it, the innermost first.
pub fn set<'a>(line: impl Iterator<Item = &'a Collection>) -> String {
    let mut ids: Vec<&str> = line.map(|own| own.id.as_str()).collect();
    ids.reverse();
    ids.join(":")
}
