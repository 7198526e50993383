//! Where in a MODS record a field goes, in a small part of `XPath`:
//! `name[@type="personal"][role/roleTerm="creator"]/namePart`, or `part/@order`.

use std::collections::BTreeSet;
use std::str::FromStr;
use std::sync::{Mutex, PoisonError};

use serde::Deserialize;

use super::schema::{self, Content};
use crate::object::{Element, Name, Node};
use crate::xml::ns;

/// Elements of which a record has one for many values.
const SHARED: [&str; 4] = ["originInfo", "physicalDescription", "location", "recordInfo"];

#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "String")]
pub struct ModsPath {
    /// Each element with what its predicates say, and no value.
    steps: Vec<Element>,
    /// Where the value goes, if it is not the last element's text.
    attribute: Option<Name>,
}

impl ModsPath {
    /// The name of the element that holds the value.
    pub fn leaf(&self) -> &str {
        self.steps.last().map_or("", |step| &step.name.local)
    }

    /// Whether the first step has no predicate.
    pub fn is_bare(&self) -> bool {
        self.steps[0].attributes.is_empty() && self.steps[0].nodes.is_empty()
    }

    /// How many conditions it sets.
    pub fn exactness(&self) -> usize {
        self.steps.iter().map(|step| step.attributes.len() + step.nodes.len()).sum()
    }

    /// The value as the schema wants it, unless the schema has no place for it here.
    pub fn fit(&self, value: &str) -> Option<String> {
        let parent = self.steps.iter().rev().nth(1).map_or("mods", |step| &step.name.local);
        let rule = schema::rule(parent, self.leaf())?;
        match (&self.attribute, rule.content) {
            (Some(name), _) => rule.attribute(self.leaf(), &schema::prefixed(name), value),
            (None, Content::OneOf(known)) => known
                .iter()
                .find(|known| known.eq_ignore_ascii_case(value))
                .map(|known| (*known).to_owned()),
            (None, Content::Matching(test)) => test(value).then(|| value.to_owned()),
            (None, _) => Some(value.to_owned()),
        }
    }

    /// The last element, with its value.
    pub fn filled(&self, value: &str) -> Element {
        let leaf = self.steps.last().cloned().unwrap_or_default();
        match &self.attribute {
            Some(name) => leaf.with(name.clone(), value),
            None => leaf.with_text(value),
        }
    }

    /// Puts `leaves` where the last step says. Returns the index of the record's child that has them.
    pub fn add(&self, record: &mut Element, leaves: Vec<Element>) -> usize {
        let is_first = |node: &Node| matches!(node, Node::Element(child) if child.name == self.steps[0].name && child.attributes == self.steps[0].attributes && child.hint.is_none());
        if SHARED.contains(&&*self.steps[0].name.local)
            && self.steps.len() > 1
            && let Some(index) = record.nodes.iter().position(is_first)
            && let Node::Element(shared) = &mut record.nodes[index]
        {
            for inner in wrapped(&self.steps[1..], leaves) {
                shared.push(inner);
            }
            return index;
        }
        for outer in wrapped(&self.steps, leaves) {
            record.push(outer);
        }
        record.nodes.len() - 1
    }

    /// Adds to `element`, which stands for the first step. With `glue`, the value is put after the
    /// text of a leaf that is there already.
    pub fn join(&self, mut element: &mut Element, leaves: Vec<Element>, glue: Option<&str>) {
        let takes_leaf = self.attribute.is_some() || glue.is_some();
        // A year of death alone must not read as a year of birth.
        let lone = |leaf: Element| {
            if glue == Some("–") { self.filled(&format!("–{}", leaf.text())) } else { leaf }
        };
        for (depth, step) in self.steps.iter().enumerate().skip(1) {
            let is_reused =
                step.name.local != "role" && (takes_leaf || depth + 1 < self.steps.len());
            match element.nodes.iter().rposition(|node| {
                is_reused && matches!(node, Node::Element(child) if fits(step, child))
            }) {
                Some(index) => match &mut element.nodes[index] {
                    Node::Element(child) => element = child,
                    Node::Text(_) => return,
                },
                None => {
                    return wrapped(&self.steps[depth..], leaves.into_iter().map(lone).collect())
                        .into_iter()
                        .for_each(|inner| element.push(inner));
                }
            }
        }
        for leaf in leaves {
            match &self.attribute {
                Some(name) => element.set(
                    name.clone(),
                    leaf.get_in(&name.namespace, &name.local).unwrap_or_default(),
                ),
                None => {
                    element.nodes = vec![Node::Text(format!(
                        "{}{}{}",
                        element.raw_text(),
                        glue.unwrap_or(" "),
                        leaf.raw_text()
                    ))];
                }
            }
        }
    }

    /// Calls `visit` on each element of the record that the path leads to, and removes those for
    /// which it returns false, and what that leaves empty.
    pub fn retain(&self, record: &mut Element, visit: &mut impl FnMut(&mut Element) -> bool) {
        fn walk(
            steps: &[Element],
            parent: &mut Element,
            visit: &mut impl FnMut(&mut Element) -> bool,
        ) {
            parent.nodes.retain_mut(|node| match node {
                Node::Element(child) if fits(&steps[0], child) && steps.len() == 1 => visit(child),
                Node::Element(child) if fits(&steps[0], child) && !child.nodes.is_empty() => {
                    walk(&steps[1..], child, visit);
                    !child.nodes.is_empty()
                }
                _ => true,
            });
        }
        walk(&self.steps, record, visit);
    }

    pub fn is_attribute(&self) -> bool {
        self.attribute.is_some()
    }

    /// The values that the record has here.
    pub fn values(&self, record: &Element) -> Vec<String> {
        let found = self.steps.iter().fold(vec![record], |parents, step| {
            parents
                .into_iter()
                .flat_map(Element::elements)
                .filter(|child| fits(step, child))
                .collect()
        });
        let value = |leaf: &Element| {
            self.attribute.as_ref().map_or(leaf.text(), |name| {
                leaf.get_in(&name.namespace, &name.local).unwrap_or_default().to_owned()
            })
        };
        found.into_iter().map(value).filter(|value| !value.is_empty()).collect()
    }

    /// Puts plain text at the path.
    pub fn add_text(&self, record: &mut Element, value: &str) {
        self.add(record, vec![self.filled(value)]);
    }

    fn unchecked(names: &str) -> Self {
        Self {
            steps: names.split('/').map(|local| Element::new(ns::MODS, interned(local))).collect(),
            attribute: None,
        }
    }

    /// Builds a record with a value here, and has it repaired.
    fn check(&self) -> Result<(), String> {
        let rule = schema::rule(
            self.steps.iter().rev().nth(1).map_or("mods", |step| &step.name.local),
            self.leaf(),
        );
        let sample = match rule.ok_or("it names no element of MODS")?.content {
            Content::OneOf(known) if self.attribute.is_none() => known[0],
            Content::Choice(_) | Content::Sequence(_) if self.attribute.is_none() => {
                return Err(format!("<{}> holds elements, and no text", self.leaf()));
            }
            _ => "1",
        };
        let mut record = super::element("mods");
        self.add_text(&mut record, sample);
        super::repair::repair(&mut record).into_iter().next().map_or(Ok(()), Err)
    }
}

impl FromStr for ModsPath {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (mut path, mut rest) = (Self { steps: Vec::new(), attribute: None }, text.trim());
        let malformed =
            || format!("\"{text}\" is no MODS path, such as subject[@authority=\"lcsh\"]/topic");
        while !rest.is_empty() {
            if let Some(attribute) = rest.strip_prefix('@') {
                path.attribute = Some(attribute_name(attribute));
                break;
            }
            let (local, after) = rest.split_at(rest.find(['[', '/']).unwrap_or(rest.len()));
            let mut step = Element::new(ns::MODS, interned(local));
            rest = after;
            while let Some(predicate) = rest.strip_prefix('[') {
                let (key, quoted) = predicate.split_once('=').ok_or_else(malformed)?;
                let quote = quoted
                    .chars()
                    .next()
                    .filter(|quote| matches!(quote, '"' | '\''))
                    .ok_or_else(malformed)?;
                let (value, after) = quoted[1..].split_once(quote).ok_or_else(malformed)?;
                rest = after.strip_prefix(']').ok_or_else(malformed)?;
                match key.strip_prefix('@') {
                    Some(attribute) => step.set(attribute_name(attribute), value),
                    None => Self::unchecked(key).add_text(&mut step, value),
                }
            }
            path.steps.push(step);
            rest = if rest.is_empty() {
                rest
            } else {
                rest.strip_prefix('/').ok_or_else(malformed)?
            };
        }
        path.check().map_err(|fault| format!("\"{text}\" is no place in MODS 3.8: {fault}"))?;
        Ok(path)
    }
}

impl TryFrom<String> for ModsPath {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

/// The leaves inside the elements of all steps but the last.
fn wrapped(steps: &[Element], leaves: Vec<Element>) -> Vec<Element> {
    steps[..steps.len() - 1].iter().rev().fold(leaves, |inner, step| {
        // A name is given before its role.
        let nodes =
            inner.into_iter().map(Node::Element).chain(step.nodes.iter().cloned()).collect();
        vec![Element {
            name: step.name.clone(),
            attributes: step.attributes.clone(),
            nodes,
            hint: None,
        }]
    })
}

/// Whether `element` has all that `step` has, in any letter case.
fn fits(step: &Element, element: &Element) -> bool {
    step.name == element.name
        && step.attributes.iter().all(|(name, value)| {
            element
                .get_in(&name.namespace, &name.local)
                .is_some_and(|own| own.trim().eq_ignore_ascii_case(value))
        })
        && step.nodes.iter().all(|node| match node {
            Node::Element(inner) => element.elements().any(|own| fits(inner, own)),
            Node::Text(text) => element.text().eq_ignore_ascii_case(text),
        })
}

fn attribute_name(text: &str) -> Name {
    match text.split_once(':') {
        Some(("xlink", local)) => Name::new(ns::XLINK, local.to_owned()),
        Some(("xml", local)) => Name::new(ns::XML, local.to_owned()),
        _ => Name::new("", interned(text)),
    }
}

/// One copy of each name for the life of the program, which a hundred thousand records can share.
fn interned(name: &str) -> &'static str {
    static NAMES: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    let name = names.get(name).copied().unwrap_or_else(|| name.to_owned().leak());
    names.insert(name);
    name
}

#[cfg(test)]
mod tests {
    use super::super::parse;
    use super::*;

    #[test]
    fn values_go_where_their_paths_say() {
        let mut record = parse("");
        for (path, value) in [
            ("originInfo/publisher", "P"),
            ("name[role/roleTerm='a/b']/namePart", "N"),
            ("originInfo/edition", "E"),
            ("part/@order", "2"),
        ] {
            let path: ModsPath = path.parse().unwrap();
            path.add_text(&mut record, value);
            assert_eq!(path.values(&record), [value]);
        }
        let expected = "<originInfo><publisher>P</publisher><edition>E</edition></originInfo><name><namePart>N</namePart><role><roleTerm>a/b</roleTerm></role></name><part order='2'/>";
        assert_eq!(record, parse(expected));
    }

    #[test]
    fn a_path_that_would_make_invalid_mods_is_refused() {
        for path in [
            "",
            "titel",
            "titleInfo",
            "subject/publisher",
            "titleInfo[@type='main']/title",
            "note[@type",
            "note/@colour",
        ] {
            assert!(path.parse::<ModsPath>().is_err(), "{path}");
        }
    }
}
