//! Paths that say where in a MODS record a field's values go.
//!
//! They are written in a small part of `XPath`:
//!
//! - `originInfo/publisher` has two steps, and the value is the text of the last, the leaf.
//! - `name[@type="personal"][role/roleTerm="creator"]/namePart` has predicates. They are conditions
//!   when a record is read, and are written out when a value is added.
//! - `part/@order` puts the value in an attribute.

use std::str::FromStr;

use serde::Deserialize;

use super::names::borrowed_if_known;
use super::schema::{self, Content, Rule};
use crate::object::{Element, Name, Node};
use crate::xml::ns;

/// Top-level elements that many values share, so that a record needs only one of each.
const SHARED_CONTAINERS: [&str; 4] =
    ["originInfo", "physicalDescription", "location", "recordInfo"];

/// The glue between the two ends of a range, such as the years of a life.
const RANGE_DASH: &str = "–";

/// A place in a MODS record, such as `subject[@authority="lcsh"]/topic`.
///
/// Parsing checks it against the schema, so it has at least one step.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "String")]
pub struct ModsPath {
    /// An element for each step, with the attributes and children that its predicates ask for.
    steps: Vec<Element>,
    /// The attribute of the leaf that holds the value. `None` if the leaf's text is the value.
    attribute: Option<Name>,
}

impl ModsPath {
    /// Returns the name of the last element, which holds the value.
    pub fn leaf_name(&self) -> &str {
        self.steps.last().map_or("", |step| &step.name.local)
    }

    /// Returns whether the first step has no predicate.
    pub fn is_bare(&self) -> bool {
        self.steps[0].attributes.is_empty() && self.steps[0].nodes.is_empty()
    }

    /// Returns whether the value goes in an attribute, and not in the leaf's text.
    pub fn is_attribute(&self) -> bool {
        self.attribute.is_some()
    }

    /// Returns the number of conditions that the predicates set.
    pub fn condition_count(&self) -> usize {
        self.steps.iter().map(|step| step.attributes.len() + step.nodes.len()).sum()
    }

    /// Returns `value` as the schema spells it, or `None` if the schema does not allow it here.
    pub fn fit(&self, value: &str) -> Option<String> {
        let rule = self.leaf_rule()?;
        if let Some(name) = &self.attribute {
            return rule.attribute_value(self.leaf_name(), &schema::prefixed(name), value);
        }

        match rule.content {
            Content::OneOf(terms) => schema::find_term(terms, value).map(str::to_owned),
            Content::Matching(is_valid) if !is_valid(value) => None,
            _ => Some(value.to_owned()),
        }
    }

    /// Returns a leaf element that holds `value`.
    pub fn leaf_with(&self, value: &str) -> Element {
        let leaf = self.steps.last().cloned().unwrap_or_default();
        match &self.attribute {
            Some(name) => leaf.with(name.clone(), value),
            None => leaf.with_text(value),
        }
    }

    /// Adds `value` to the record as plain text at this path.
    pub fn add_text(&self, record: &mut Element, value: &str) {
        self.add(record, vec![self.leaf_with(value)]);
    }

    /// Adds `leaves` to the record, inside the elements of the earlier steps.
    ///
    /// Returns the index in `record.nodes` of the top-level element that holds them.
    pub fn add(&self, record: &mut Element, leaves: Vec<Element>) -> usize {
        if let Some(index) = self.find_shared_container(record)
            && let Node::Element(container) = &mut record.nodes[index]
        {
            push_wrapped(container, &self.steps[1..], leaves);
            return index;
        }

        push_wrapped(record, &self.steps, leaves);
        record.nodes.len() - 1
    }

    /// Adds `leaves` to an element that another field has made, as a role is added to a name.
    ///
    /// `element` stands for the first step. The later steps reuse its descendants where these
    /// match. With `glue`, the value is appended to the text of an existing leaf, with the glue
    /// between them.
    pub fn join(&self, mut element: &mut Element, leaves: Vec<Element>, glue: Option<&str>) {
        let reuses_leaf = self.attribute.is_some() || glue.is_some();

        for (depth, step) in self.steps.iter().enumerate().skip(1) {
            let is_leaf = depth + 1 == self.steps.len();
            // Each role of a name needs a `role` element to itself.
            let may_reuse = step.name.local != "role" && (reuses_leaf || !is_leaf);
            let existing = if may_reuse { last_match(step, element) } else { None };

            let Some(index) = existing else {
                let leaves = leaves.into_iter().map(|leaf| self.unglued(leaf, glue)).collect();
                push_wrapped(element, &self.steps[depth..], leaves);
                return;
            };
            let Node::Element(child) = &mut element.nodes[index] else { return };
            element = child;
        }

        for leaf in leaves {
            if let Some(name) = &self.attribute {
                element.set(name.clone(), attribute_text(&leaf, name));
            } else {
                let glue = glue.unwrap_or(" ");
                let text = format!("{}{glue}{}", element.raw_text(), leaf.raw_text());
                element.nodes = vec![Node::Text(text)];
            }
        }
    }

    /// Calls `keep` on each leaf that the record has at this path, and removes the leaf if that
    /// returns false. Elements that this leaves empty are removed too.
    pub fn retain(&self, record: &mut Element, keep: &mut impl FnMut(&mut Element) -> bool) {
        retain_below(&self.steps, record, keep);
    }

    /// Returns the values that the record has at this path, without the empty ones.
    pub fn values(&self, record: &Element) -> Vec<String> {
        let mut reached = vec![record];
        for step in &self.steps {
            let children = reached.into_iter().flat_map(Element::elements);
            reached = children.filter(|child| matches_step(step, child)).collect();
        }

        let values = reached.into_iter().map(|leaf| match &self.attribute {
            Some(name) => attribute_text(leaf, name).to_owned(),
            None => leaf.text(),
        });
        values.filter(|value| !value.is_empty()).collect()
    }

    /// Returns the schema's rule for the leaf, or `None` if MODS has no such element.
    fn leaf_rule(&self) -> Option<Rule> {
        let parent = self.steps.iter().rev().nth(1).map_or("mods", |step| &step.name.local);
        schema::rule(parent, self.leaf_name())
    }

    /// Returns the index of the record's child that the first step can share with earlier values.
    fn find_shared_container(&self, record: &Element) -> Option<usize> {
        let first = &self.steps[0];
        if !SHARED_CONTAINERS.contains(&&*first.name.local) || self.steps.len() == 1 {
            return None;
        }

        record.nodes.iter().position(|node| {
            let Node::Element(child) = node else { return false };
            child.name == first.name && child.attributes == first.attributes && child.hint.is_none()
        })
    }

    /// Returns the leaf to add when there is no earlier text to glue it to.
    ///
    /// The end of a range keeps its dash, since a year of death alone must not read as a year of
    /// birth.
    fn unglued(&self, leaf: Element, glue: Option<&str>) -> Element {
        if glue == Some(RANGE_DASH) { self.leaf_with(&format!("–{}", leaf.text())) } else { leaf }
    }

    /// Makes a path of names joined by `/`, without predicates and without checking it.
    fn unchecked(names: &str) -> Self {
        Self { steps: names.split('/').map(bare_step).collect(), attribute: None }
    }

    /// Checks that a value at this path makes valid MODS. The error is a phrase that says why not.
    ///
    /// It builds a record with a sample value, and sees whether that needs repair.
    fn check(&self) -> Result<(), String> {
        let rule = self.leaf_rule().ok_or("it names no element of MODS")?;
        let sample = match rule.content {
            Content::OneOf(terms) if self.attribute.is_none() => terms[0],
            Content::Choice(_) | Content::Sequence(_) if self.attribute.is_none() => {
                return Err(format!("<{}> holds elements, and no text", self.leaf_name()));
            }
            _ => "1",
        };

        let mut record = super::element("mods");
        self.add_text(&mut record, sample);
        match super::repair::repair(&mut record).into_iter().next() {
            Some(fault) => Err(fault),
            None => Ok(()),
        }
    }
}

impl FromStr for ModsPath {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let path = parse_path(text.trim()).ok_or_else(|| {
            format!("\"{text}\" is no MODS path, such as subject[@authority=\"lcsh\"]/topic")
        })?;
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

/// Parses a path without checking it against the schema. Returns `None` if its syntax is wrong.
fn parse_path(mut rest: &str) -> Option<ModsPath> {
    let mut steps = Vec::new();

    while !rest.is_empty() {
        if let Some(attribute) = rest.strip_prefix('@') {
            return Some(ModsPath { steps, attribute: Some(attribute_name(attribute)) });
        }

        let name_end = rest.find(['[', '/']).unwrap_or(rest.len());
        let mut step = bare_step(&rest[..name_end]);
        rest = &rest[name_end..];
        while let Some(predicate) = rest.strip_prefix('[') {
            rest = parse_predicate(predicate, &mut step)?;
        }
        steps.push(step);

        if !rest.is_empty() {
            rest = rest.strip_prefix('/')?;
        }
    }

    Some(ModsPath { steps, attribute: None })
}

/// Adds to `step` the predicate that `text` starts with, such as `@type="personal"]`.
///
/// Returns the text after the closing bracket, or `None` if the syntax is wrong.
fn parse_predicate<'a>(text: &'a str, step: &mut Element) -> Option<&'a str> {
    let (key, quoted) = text.split_once('=')?;
    let quote = quoted.chars().next().filter(|quote| matches!(quote, '"' | '\''))?;
    let (value, after_value) = quoted[1..].split_once(quote)?;
    let rest = after_value.strip_prefix(']')?;

    match key.strip_prefix('@') {
        Some(attribute) => step.set(attribute_name(attribute), value),
        None => ModsPath::unchecked(key).add_text(step, value),
    }
    Some(rest)
}

/// Returns a step that has a name and no predicates.
fn bare_step(local: &str) -> Element {
    Element::new(ns::MODS, borrowed_if_known(local))
}

/// Parses an attribute's name, which may have the prefix `xlink:` or `xml:`.
fn attribute_name(text: &str) -> Name {
    match text.split_once(':') {
        Some(("xlink", local)) => Name::new(ns::XLINK, local.to_owned()),
        Some(("xml", local)) => Name::new(ns::XML, local.to_owned()),
        _ => Name::new("", borrowed_if_known(text)),
    }
}

/// Returns the value of an element's attribute, or an empty string if it has none.
fn attribute_text<'a>(element: &'a Element, name: &Name) -> &'a str {
    element.get_in(&name.namespace, &name.local).unwrap_or_default()
}

/// Adds `leaves` to `parent`, inside a new element for each step but the last.
fn push_wrapped(parent: &mut Element, steps: &[Element], leaves: Vec<Element>) {
    let mut contents = leaves;
    for step in steps[..steps.len() - 1].iter().rev() {
        // The predicates' children come last, so that a name is given before its role.
        let nodes = contents.into_iter().map(Node::Element).chain(step.nodes.iter().cloned());
        contents = vec![Element {
            name: step.name.clone(),
            attributes: step.attributes.clone(),
            nodes: nodes.collect(),
            hint: None,
        }];
    }

    for element in contents {
        parent.push(element);
    }
}

/// Does the work of [`ModsPath::retain`] for the `steps` that remain below `parent`.
fn retain_below(
    steps: &[Element],
    parent: &mut Element,
    keep: &mut impl FnMut(&mut Element) -> bool,
) {
    parent.nodes.retain_mut(|node| {
        let Node::Element(child) = node else { return true };
        if !matches_step(&steps[0], child) {
            return true;
        }
        if steps.len() == 1 {
            return keep(child);
        }
        if child.nodes.is_empty() {
            return true;
        }

        retain_below(&steps[1..], child, keep);
        !child.nodes.is_empty()
    });
}

/// Returns the index of the last child of `parent` that matches `step`.
fn last_match(step: &Element, parent: &Element) -> Option<usize> {
    parent
        .nodes
        .iter()
        .rposition(|node| matches!(node, Node::Element(child) if matches_step(step, child)))
}

/// Returns whether `element` has the step's name and meets its predicates. Values may differ in
/// letter case.
fn matches_step(step: &Element, element: &Element) -> bool {
    step.name == element.name
        && step.attributes.iter().all(|(name, wanted)| {
            let actual = element.get_in(&name.namespace, &name.local);
            actual.is_some_and(|actual| actual.trim().eq_ignore_ascii_case(wanted))
        })
        && step.nodes.iter().all(|node| match node {
            Node::Element(wanted) => element.elements().any(|child| matches_step(wanted, child)),
            Node::Text(wanted) => element.text().eq_ignore_ascii_case(wanted),
        })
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

        let expected = "<originInfo><publisher>P</publisher><edition>E</edition></originInfo>\
            <name><namePart>N</namePart><role><roleTerm>a/b</roleTerm></role></name>\
            <part order='2'/>";
        assert_eq!(record, parse(expected));
    }

    #[test]
    fn elements_made_from_a_path_borrow_their_names() {
        let mut record = parse("");
        let path: ModsPath = "name[@type='personal'][role/roleTerm='a']/namePart".parse().unwrap();
        path.add_text(&mut record, "N");

        for element in record.find("name").unwrap().descendants() {
            let attributes = element.attributes.iter().map(|(name, _)| name);
            for name in attributes.chain([&element.name]) {
                assert!(matches!(name.local, std::borrow::Cow::Borrowed(_)), "{name:?}");
            }
        }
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
