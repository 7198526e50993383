//! Matches the parts that folders, files and sheets make to the constituents of a supplied record.

use std::collections::{HashMap, HashSet, VecDeque};

use super::locate::Scope;
use super::placed_part::PlacedPart;
use super::supplied;
use crate::describe::mods;
use crate::describe::values::folded;
use crate::object::{Element, Node};
use crate::source::names;

/// The way from a record down to a constituent: at each step, an index among an element's nodes.
pub type NodePath = Vec<usize>;

/// Which constituents of a record some parts are.
#[derive(Default)]
pub struct Matches {
    /// For each part, its constituent if the record has one.
    pub paths: Vec<Option<NodePath>>,
    /// How many parts were matched by their order alone.
    pub by_order_count: usize,
}

/// Finds the constituent, at any depth of `record`, that describes each part: by a name that they
/// share, or else by the order of all.
pub fn match_parts(record: &Element, parts: &[PlacedPart], scope: &Scope<'_>) -> Matches {
    if parts.is_empty() {
        return Matches::default();
    }

    let mut constituents = Vec::new();
    list_constituents(record, &mut NodePath::new(), &mut constituents);

    let mut matched = match_by_name(&constituents, parts);
    let by_order_count = match_by_order(&constituents, parts, scope, &mut matched);

    let paths = matched.into_iter().map(|index| Some(constituents[index?].path.clone())).collect();

    Matches { paths, by_order_count }
}

/// Returns the element that a path leads to from `record`.
pub fn element_at<'a>(record: &'a mut Element, path: &[usize]) -> Option<&'a mut Element> {
    path.iter().try_fold(record, |parent, index| match &mut parent.nodes[*index] {
        Node::Element(child) => Some(child),
        Node::Text(_) => None,
    })
}

/// A constituent of a record, with where it is.
struct Constituent<'a> {
    path: NodePath,
    element: &'a Element,
}

impl Constituent<'_> {
    /// Whether it has no constituent below it.
    fn is_leaf(&self) -> bool {
        !self.element.elements().any(mods::is_constituent)
    }

    /// Whether it lies directly in the record.
    fn is_outermost(&self) -> bool {
        self.path.len() == 1
    }

    /// Whether it gives the page or the time at which it starts.
    fn states_start(&self) -> bool {
        self.element.find("part/extent/start").is_some()
    }
}

/// Adds the constituents at any depth below `parent`, which is at `path`, in the record's order.
fn list_constituents<'a>(
    parent: &'a Element,
    path: &mut NodePath,
    list: &mut Vec<Constituent<'a>>,
) {
    for (index, node) in parent.nodes.iter().enumerate() {
        if let Node::Element(child) = node
            && mods::is_constituent(child)
        {
            path.push(index);
            list.push(Constituent { path: path.clone(), element: child });
            list_constituents(child, path, list);
            path.pop();
        }
    }
}

/// Returns, for each part, the index of a constituent that shares a name with it.
///
/// No constituent is matched twice. Of several with one name, the outermost is taken first.
fn match_by_name(constituents: &[Constituent<'_>], parts: &[PlacedPart]) -> Vec<Option<usize>> {
    let mut outermost_first: Vec<usize> = (0..constituents.len()).collect();
    outermost_first.sort_by_key(|index| constituents[*index].path.len());

    let mut unmatched = UnmatchedConstituents::default();
    for index in outermost_first {
        for name in &supplied::possible_names(constituents[index].element) {
            unmatched.by_name.entry(comparable_name(name)).or_default().push_back(index);
        }
    }

    parts.iter().map(|part| names_of_part(part).find_map(|name| unmatched.take(&name))).collect()
}

/// Hands out constituents by their names, each only once.
#[derive(Default)]
struct UnmatchedConstituents {
    /// The indexes of the constituents that have each comparable name.
    by_name: HashMap<String, VecDeque<usize>>,
    /// The indexes that have been handed out, which may still be listed under other names.
    taken: HashSet<usize>,
}

impl UnmatchedConstituents {
    /// Takes the first constituent with this name that has not been taken yet.
    fn take(&mut self, name: &str) -> Option<usize> {
        let candidates = self.by_name.get_mut(name)?;

        loop {
            let index = candidates.pop_front()?;
            let was_free = self.taken.insert(index);

            if was_free {
                return Some(index);
            }
        }
    }
}

/// Returns a part's name, its title and the title in its description, each in comparable form.
fn names_of_part(part: &PlacedPart) -> impl Iterator<Item = String> {
    [part.name.clone(), part.title.clone()]
        .into_iter()
        .chain(part.record.iter().map(mods::title))
        .map(|name| comparable_name(&name))
        .filter(|name| !name.is_empty())
}

/// Folds a name so that it can be compared. The path of a file loses its folders and its extension.
fn comparable_name(name: &str) -> String {
    let file_name = name.rsplit(['/', '\\']).next().filter(|last| last.contains('.'));

    folded(names::stem(file_name.unwrap_or(name)))
}

/// Pairs parts with constituents in order, and returns how many entries of `matched` that fills.
///
/// The innermost constituents are tried first, and then the outermost. They must be as many as the
/// parts, at least two, and agree with every match by name. Order counts for nothing if any
/// constituent says where it starts.
fn match_by_order(
    constituents: &[Constituent<'_>],
    parts: &[PlacedPart],
    scope: &Scope<'_>,
    matched: &mut [Option<usize>],
) -> usize {
    if constituents.iter().any(Constituent::states_start) {
        return 0;
    }

    let (ordered_parts, other_parts): (Vec<usize>, Vec<usize>) =
        (0..parts.len()).partition(|part| can_match_by_order(&parts[*part], scope));
    let taken: HashSet<usize> = other_parts.into_iter().filter_map(|part| matched[part]).collect();

    let mut filled_count = 0;
    for is_candidate in [Constituent::is_leaf, Constituent::is_outermost] {
        let candidates: Vec<usize> = (0..constituents.len())
            .filter(|index| is_candidate(&constituents[*index]) && !taken.contains(index))
            .collect();
        let agrees = ordered_parts
            .iter()
            .zip(&candidates)
            .all(|(part, candidate)| matched[*part].is_none_or(|index| index == *candidate));
        if candidates.len() != ordered_parts.len() || candidates.len() <= 1 || !agrees {
            continue;
        }

        for (part, candidate) in ordered_parts.iter().zip(candidates) {
            if matched[*part].is_none() {
                matched[*part] = Some(candidate);
                filled_count += 1;
            }
        }
    }

    filled_count
}

/// Whether a part may be matched by its order. One whose description has a title may not.
///
/// Nor may one of pages alone in an object with tracks: a programme beside the recordings is none
/// of the concert's constituents.
fn can_match_by_order(part: &PlacedPart, scope: &Scope<'_>) -> bool {
    let has_title = part.record.as_ref().and_then(mods::main_title).is_some();

    !has_title && part.spans.is_empty() == scope.tracks.is_empty()
}
