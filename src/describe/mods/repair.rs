//! Makes a record valid and loses none of it: what can be mended is, and what cannot moves to an
//! `extension`.

use std::collections::HashSet;
use std::mem::take;

use super::schema::{self, Content, Rule, rule};
use crate::object::{Element, Name, Node};
use crate::xml::ns;

/// Elements that are valid with nothing in them.
const MAY_BE_EMPTY: [&str; 8] =
    ["relatedItem", "titleInfo", "name", "agent", "subject", "location", "part", "alternativeName"];

/// Returns what had to move, each as a phrase.
pub fn repair(record: &mut Element) -> Vec<String> {
    let mut repair = Repair::default();
    repair.element("", record);
    if !repair.moved.is_empty() {
        record.push(
            super::element("extension").with("type", "as supplied").with_children(repair.moved),
        );
    }
    repair.faults
}

#[derive(Default)]
struct Repair {
    ids: HashSet<String>,
    moved: Vec<Element>,
    faults: Vec<String>,
}

impl Repair {
    /// False where the element cannot stay.
    fn element(&mut self, parent: &str, element: &mut Element) -> bool {
        let local = element.name.local.clone();
        let Some(rule) = rule(parent, &local).filter(|_| element.name.namespace == ns::MODS) else {
            element.nodes.retain_mut(|node| self.free_node(node));
            return true;
        };
        let text = match rule.content {
            Content::OneOf(known) => known
                .iter()
                .find(|known| known.eq_ignore_ascii_case(&element.text()))
                .map(|known| (*known).to_owned()),
            Content::Matching(test) => Some(element.text()).filter(|text| test(text)),
            Content::Text if element.elements().next().is_some() => {
                self.move_element(parent, element, &format!("markup inside <{local}>"));
                Some(element.raw_text().into_owned())
            }
            _ => return self.contents(rule, element),
        };
        let Some(text) = text else {
            self.move_element(parent, element, &format!("\"{}\" as <{local}>", element.text()));
            return false;
        };
        element.nodes = vec![Node::Text(text)];
        self.contents(rule, element)
    }

    fn contents(&mut self, rule: Rule, element: &mut Element) -> bool {
        self.attributes(rule, element);
        match rule.content {
            Content::Choice(names) | Content::Sequence(names) => {
                self.children(rule, names, element);
                !element.nodes.is_empty() || MAY_BE_EMPTY.contains(&&*element.name.local)
            }
            Content::Anything => {
                element.nodes.retain_mut(|node| self.free_node(node));
                true
            }
            _ => true,
        }
    }

    /// Validators check the MODS elements inside an extension too.
    fn free_node(&mut self, node: &mut Node) -> bool {
        match node {
            Node::Element(child) => self.element("extension", child),
            Node::Text(_) => true,
        }
    }

    fn attributes(&mut self, rule: Rule, element: &mut Element) {
        let local = &element.name.local;
        element.attributes.retain_mut(|(name, value)| {
            let prefixed = schema::prefixed(name);
            match rule
                .attribute(local, &prefixed, value)
                .filter(|value| prefixed != "ID" || self.ids.insert(value.clone()))
            {
                Some(sound) => *value = sound,
                None if value.trim().is_empty() || name.namespace == ns::XSI => return false,
                None => {
                    self.faults.push(format!("{prefixed}=\"{value}\" on <{local}>"));
                    self.moved.push(
                        Element::new(ns::RECTO, "attribute")
                            .with("of", &**local)
                            .with("name", prefixed)
                            .with_text(take(value)),
                    );
                    return false;
                }
            }
            true
        });
    }

    fn children(&mut self, rule: Rule, names: &'static str, element: &mut Element) {
        let (local, mut kept) = (element.name.local.clone(), Vec::<(usize, Element)>::new());
        let has = |wanted: &str| element.children(wanted).next().is_some();
        let (has_name, has_language) = (has("namePart") || has("displayForm"), has("languageTerm"));
        for node in take(&mut element.nodes) {
            let mut child = match node {
                Node::Element(child) => child,
                Node::Text(text) if text.trim().is_empty() => continue,
                Node::Text(text) => {
                    super::element(names.split([' ', '?']).next().unwrap_or_default())
                        .with_text(text.trim())
                }
            };
            let place =
                rule.child(&child.name.local).filter(|(place, repeats)| match &*child.name.local {
                    _ if child.name.namespace != ns::MODS => false,
                    "etal" => !has_name && kept.iter().all(|(other, _)| other != place),
                    "scriptTerm" => has_language,
                    _ => *repeats || kept.iter().all(|(other, _)| other != place),
                });
            match place {
                Some((place, _)) if self.element(&local, &mut child) => kept.push((place, child)),
                Some(_) => {}
                None => self.move_element(
                    &local,
                    &child,
                    &format!("<{}> inside <{local}>", child.name.local),
                ),
            }
        }
        match rule.content {
            Content::Sequence(_) => kept.sort_by_key(|(place, _)| *place),
            _ => kept.sort_by_key(|(_, child)| child.name.local != "etal"),
        }
        element.nodes = kept.into_iter().map(|(_, child)| Node::Element(child)).collect();
    }

    fn move_element(&mut self, parent: &str, element: &Element, fault: &str) {
        if element.text().is_empty()
            && element
                .descendants()
                .all(|inner| inner.attributes.is_empty() && inner.hint.is_none())
        {
            return;
        }
        // Out of the MODS namespace, the schema has no say in it.
        let mut copy = element.clone();
        copy.visit_mut(&mut |inner| {
            if inner.name.namespace == ns::MODS {
                inner.name.namespace = ns::RECTO.into();
                inner.hint = None;
                inner.attributes = take(&mut inner.attributes)
                    .into_iter()
                    .fold(Element::default(), |all, (name, value)| {
                        all.with(Name::new("", name.local), value)
                    })
                    .attributes;
            }
        });
        self.faults.push(fault.to_owned());
        self.moved.push(Element::new(ns::RECTO, "element").with("of", parent).with_child(copy));
    }
}

#[cfg(test)]
mod tests {
    use super::super::parse;

    #[test]
    fn slips_are_mended_in_place() {
        let mended = parse(
            "<language>eng</language><location><url>a</url><physicalLocation>b</physicalLocation></location><originInfo/><name type='Personal' lang=''/>",
        );
        let clean = parse(
            "<language><languageTerm>eng</languageTerm></language><location><physicalLocation>b</physicalLocation><url>a</url></location><name type='personal' lang=''/>",
        );
        assert_eq!(mended, clean);
        assert!(mended.find("extension").is_none());
    }

    #[test]
    fn what_cannot_stay_moves_to_an_extension() {
        let record = parse(
            "<titleInfo type='main'><title>A <i>B</i></title></titleInfo><shelf>C</shelf><originInfo><issuance>D</issuance></originInfo><note ID='n'/><note ID='n'/>",
        );
        assert_eq!(record.text_at("titleInfo/title").unwrap(), "A B");
        assert!(record.find("originInfo").is_none());
        let moved: Vec<String> = record
            .find("extension")
            .unwrap()
            .elements()
            .map(crate::object::Element::text)
            .collect();
        assert_eq!(moved, ["main", "A B", "C", "D", "n"]);
    }
}
