//! Makes a record valid MODS without losing any of it.
//!
//! Slips such as a wrong letter case or a wrong order are mended in place. What cannot be mended
//! moves to an `extension` at the end of the record.

use std::collections::HashSet;
use std::mem::take;

use super::schema::{self, Content, Rule};
use crate::object::{Element, Name, Node};
use crate::xml::ns;

/// The container elements that are valid with nothing in them.
const MAY_BE_EMPTY: [&str; 8] =
    ["relatedItem", "titleInfo", "name", "agent", "subject", "location", "part", "alternativeName"];

/// Makes `record` valid. Returns a phrase for each thing that had to move to the extension, such as
/// `<shelf> inside <mods>`.
pub fn repair(record: &mut Element) -> Vec<String> {
    let mut repair = Repair::default();
    repair.mend_element("", record);

    if !repair.moved.is_empty() {
        let extension = super::element("extension").with("type", "as supplied");
        record.push(extension.with_children(repair.moved));
    }
    repair.faults
}

/// The state of the repair of one record.
#[derive(Default)]
struct Repair {
    /// The values of the `ID` attributes so far. Each may appear only once.
    ids: HashSet<String>,
    /// The children of the extension: what could not stay where it was.
    moved: Vec<Element>,
    /// A phrase for each of `moved` that says what was wrong.
    faults: Vec<String>,
}

impl Repair {
    /// Mends an element and all below it. Returns whether it may stay in its parent.
    fn mend_element(&mut self, parent: &str, element: &mut Element) -> bool {
        let local = element.name.local.clone();
        let is_mods = element.name.namespace == ns::MODS;
        let rule = if is_mods { schema::rule(parent, &local) } else { None };
        let Some(rule) = rule else {
            self.mend_free_content(element);
            return true;
        };

        let valid_text = match rule.content {
            Content::OneOf(terms) => schema::find_term(terms, &element.text()).map(str::to_owned),
            Content::Matching(is_valid) => Some(element.text()).filter(|text| is_valid(text)),
            Content::Text if element.elements().next().is_some() => {
                // The text stays without its markup, and the extension gets a whole copy.
                self.copy_to_extension(parent, element, &format!("markup inside <{local}>"));
                Some(element.raw_text().into_owned())
            }
            _ => return self.mend_contents(rule, element),
        };
        let Some(text) = valid_text else {
            self.copy_to_extension(
                parent,
                element,
                &format!("\"{}\" as <{local}>", element.text()),
            );
            return false;
        };

        element.nodes = vec![Node::Text(text)];
        self.mend_contents(rule, element)
    }

    /// Mends an element's attributes and children. Returns false if it is then empty and may not
    /// be.
    fn mend_contents(&mut self, rule: Rule, element: &mut Element) -> bool {
        self.mend_attributes(rule, element);

        match rule.content {
            Content::Choice(child_names) | Content::Sequence(child_names) => {
                self.mend_children(rule, child_names, element);
                !element.nodes.is_empty() || MAY_BE_EMPTY.contains(&&*element.name.local)
            }
            Content::Anything => {
                self.mend_free_content(element);
                true
            }
            _ => true,
        }
    }

    /// Mends the children of an element that may hold anything. Validators check the MODS elements
    /// inside an extension too.
    fn mend_free_content(&mut self, element: &mut Element) {
        element.nodes.retain_mut(|node| match node {
            Node::Element(child) => self.mend_element("extension", child),
            Node::Text(_) => true,
        });
    }

    /// Spells the allowed attributes as the schema does, and moves the others to the extension.
    fn mend_attributes(&mut self, rule: Rule, element: &mut Element) {
        let local = &element.name.local;

        element.attributes.retain_mut(|(name, value)| {
            let prefixed = schema::prefixed(name);
            if let Some(valid) = rule.attribute_value(local, &prefixed, value) {
                let is_repeated_id = prefixed == "ID" && !self.ids.insert(valid.clone());
                if !is_repeated_id {
                    *value = valid;
                    return true;
                }
            }

            let is_worth_keeping = !value.trim().is_empty() && name.namespace != ns::XSI;
            if is_worth_keeping {
                self.faults.push(format!("{prefixed}=\"{value}\" on <{local}>"));
                let moved = Element::new(ns::RECTO, "attribute").with("of", &**local);
                self.moved.push(moved.with("name", prefixed).with_text(take(value)));
            }
            false
        });
    }

    /// Mends the children that the rule allows and puts them in its order. The others move to the
    /// extension. `child_names` is the rule's list of children.
    fn mend_children(&mut self, rule: Rule, child_names: &'static str, element: &mut Element) {
        let local = element.name.local.clone();
        let has_name = element.find("namePart").is_some() || element.find("displayForm").is_some();
        let has_language = element.find("languageTerm").is_some();

        // Each child that stays, after its position in `child_names`.
        let mut kept: Vec<(usize, Element)> = Vec::new();
        for node in take(&mut element.nodes) {
            let Some(mut child) = into_child(node, child_names) else { continue };

            let allowed_slot = rule.child_slot(&child.name.local).filter(|slot| {
                let is_first = || kept.iter().all(|(position, _)| *position != slot.position);
                match &*child.name.local {
                    _ if child.name.namespace != ns::MODS => false,
                    // `etal` stands in place of a name, and a script needs a language.
                    "etal" => !has_name && is_first(),
                    "scriptTerm" => has_language,
                    _ => slot.may_repeat || is_first(),
                }
            });
            let Some(slot) = allowed_slot else {
                let fault = format!("<{}> inside <{local}>", child.name.local);
                self.copy_to_extension(&local, &child, &fault);
                continue;
            };

            let may_stay = self.mend_element(&local, &mut child);
            if may_stay {
                kept.push((slot.position, child));
            }
        }

        match rule.content {
            Content::Sequence(_) => kept.sort_by_key(|(position, _)| *position),
            // The order is free, except that `etal` comes first.
            _ => kept.sort_by_key(|(_, child)| child.name.local != "etal"),
        }
        element.nodes = kept.into_iter().map(|(_, child)| Node::Element(child)).collect();
    }

    /// Keeps a copy of an invalid element for the extension, and notes its `fault`. An element that
    /// says nothing is passed over.
    fn copy_to_extension(&mut self, parent: &str, element: &Element, fault: &str) {
        let says_nothing = element.text().is_empty()
            && element
                .descendants()
                .all(|inner| inner.attributes.is_empty() && inner.hint.is_none());
        if says_nothing {
            return;
        }

        let mut copy = element.clone();
        copy.visit_mut(&mut leave_mods_namespace);
        self.faults.push(fault.to_owned());
        self.moved.push(Element::new(ns::RECTO, "element").with("of", parent).with_child(copy));
    }
}

/// Turns a node of a container into a child element. Loose text is wrapped in the first of
/// `child_names`, and white space gives `None`.
fn into_child(node: Node, child_names: &'static str) -> Option<Element> {
    match node {
        Node::Element(child) => Some(child),
        Node::Text(text) if text.trim().is_empty() => None,
        Node::Text(text) => {
            let first_name = child_names.split([' ', '?']).next().unwrap_or_default();
            Some(super::element(first_name).with_text(text.trim()))
        }
    }
}

/// Moves a MODS element to Recto's namespace, where the schema has no say in it. Its attributes
/// lose their namespaces.
fn leave_mods_namespace(element: &mut Element) {
    if element.name.namespace != ns::MODS {
        return;
    }

    element.name.namespace = ns::RECTO.into();
    element.hint = None;
    for (name, value) in take(&mut element.attributes) {
        element.set(Name::new("", name.local), value);
    }
}

#[cfg(test)]
mod tests {
    use super::super::parse;

    #[test]
    fn slips_are_mended_in_place() {
        let mended = parse(
            "<language>eng</language>\
             <location><url>a</url><physicalLocation>b</physicalLocation></location>\
             <originInfo/><name type='Personal' lang=''/>",
        );
        let clean = parse(
            "<language><languageTerm>eng</languageTerm></language>\
             <location><physicalLocation>b</physicalLocation><url>a</url></location>\
             <name type='personal' lang=''/>",
        );
        assert_eq!(mended, clean);
        assert!(mended.find("extension").is_none());
    }

    #[test]
    fn what_cannot_stay_moves_to_an_extension() {
        let record = parse(
            "<titleInfo type='main'><title>A <i>B</i></title></titleInfo>\
             <shelf>C</shelf><originInfo><issuance>D</issuance></originInfo>\
             <note ID='n'/><note ID='n'/>",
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
