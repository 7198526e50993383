//! Writes a tree as indented UTF-8 XML that is well-formed whatever its text holds.

use std::fmt::Write;

use super::ns;
use crate::object::{Element, Name, Node};

const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

/// A whole document, with every namespace declared on its root.
pub fn to_string(root: &Element) -> String {
    let mut writer =
        Writer { output: DECLARATION.to_owned(), prefixes: prefixes(root), host: None };
    writer.element(root, Some(0));
    writer.output + "\n"
}

/// A document whose own names have no prefix. Each element of another namespace in it is written as
/// a document would be, with its own declarations, so that a reader can cut it out.
pub fn with_local_namespaces(root: &Element) -> String {
    let prefixes = vec![(&*root.name.namespace, String::new()), (ns::XSI, "xsi".to_owned())];
    let mut writer =
        Writer { output: DECLARATION.to_owned(), prefixes, host: Some(&root.name.namespace) };
    writer.element(root, Some(0));
    writer.output + "\n"
}

/// Whether XML 1.0 allows the character at all.
pub fn is_legal(character: char) -> bool {
    !matches!(character, '\0'..='\x08' | '\x0b' | '\x0c' | '\x0e'..='\x1f' | '\u{fffe}' | '\u{ffff}')
}

struct Writer<'a> {
    output: String,
    /// Namespace and prefix.
    prefixes: Vec<(&'a str, String)>,
    /// The namespace of a document that has guests.
    host: Option<&'a str>,
}

impl Writer<'_> {
    /// `depth` is None inside text, where added white space would become content.
    fn element(&mut self, element: &Element, depth: Option<usize>) {
        if self.host.is_some_and(|host| element.name.namespace != host) {
            let mut prefixes = prefixes(element);
            if element.descendants().any(|inner| inner.name.namespace.is_empty()) {
                prefixes.push(("", String::new()));
            }
            let mut guest =
                Writer { output: std::mem::take(&mut self.output), prefixes, host: None };
            guest.element(element, Some(0));
            self.output = guest.output;
            return;
        }
        self.output.push('<');
        self.name(&element.name);
        if depth == Some(0) {
            for (uri, prefix) in self.prefixes.iter().filter(|(uri, _)| *uri != ns::XML) {
                let _ = write!(
                    self.output,
                    " xmlns{}{prefix}=\"",
                    if prefix.is_empty() { "" } else { ":" }
                );
                escape(&mut self.output, uri, true);
                self.output.push('"');
            }
        }
        for (name, value) in &element.attributes {
            self.output.push(' ');
            self.name(name);
            self.output.push_str("=\"");
            escape(&mut self.output, value, true);
            self.output.push('"');
        }
        if element.nodes.is_empty() {
            return self.output.push_str("/>");
        }
        self.output.push('>');
        let has_text = element.nodes.iter().any(|node| matches!(node, Node::Text(_)));
        let depth = depth.filter(|_| !has_text);
        let inner = depth.map(|depth| depth + 1);
        for node in &element.nodes {
            self.new_line(inner);
            match node {
                Node::Element(child) => self.element(child, inner),
                Node::Text(text) => escape(&mut self.output, text, false),
            }
        }
        self.new_line(depth);
        self.output.push_str("</");
        self.name(&element.name);
        self.output.push('>');
    }

    fn name(&mut self, name: &Name) {
        if let Some((_, prefix)) =
            self.prefixes.iter().find(|(uri, prefix)| *uri == name.namespace && !prefix.is_empty())
        {
            self.output.push_str(prefix);
            self.output.push(':');
        }
        self.output.push_str(&name.local);
    }

    fn new_line(&mut self, depth: Option<usize>) {
        if let Some(depth) = depth {
            self.output.push('\n');
            self.output.extend(std::iter::repeat_n(' ', depth));
        }
    }
}

fn prefixes(root: &Element) -> Vec<(&str, String)> {
    let mut prefixes: Vec<(&str, String)> = Vec::new();
    for element in root.descendants() {
        let names = element.attributes.iter().map(|(name, _)| name).chain([&element.name]);
        // The value of `xsi:type` is a name too, and needs its prefix declared.
        let typed = element.get_in(ns::XSI, "type").and_then(|name| name.split_once(':'));
        let typed =
            ns::PREFIXES.iter().find(|(prefix, _)| typed.is_some_and(|(used, _)| used == *prefix));
        for uri in names.map(|name| &*name.namespace).chain(typed.map(|(_, uri)| *uri)) {
            if !uri.is_empty() && !prefixes.iter().any(|(seen, _)| *seen == uri) {
                let known = ns::PREFIXES.iter().find(|(_, known)| *known == uri);
                let made_up = || format!("ns{}", prefixes.len());
                prefixes
                    .push((uri, known.map_or_else(made_up, |(prefix, _)| (*prefix).to_owned())));
            }
        }
    }
    prefixes
}

fn escape(output: &mut String, text: &str, in_attribute: bool) {
    for character in text.chars() {
        match character {
            '&' => output.push_str("&amp;"),
            '<' => output.push_str("&lt;"),
            '>' => output.push_str("&gt;"),
            '\r' => output.push_str("&#13;"),
            '"' if in_attribute => output.push_str("&quot;"),
            '\n' if in_attribute => output.push_str("&#10;"),
            '\t' if in_attribute => output.push_str("&#9;"),
            // Word and FileMaker write these for a line break, so they part words.
            '\x0b' | '\x0c' => output.push(' '),
            _ if is_legal(character) => output.push(character),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::xml::parse;

    #[test]
    fn what_is_written_reads_back_the_same() {
        let mixed = Element::new("urn:other", "p")
            .with_child(Element::new("", "b").with_text("bold"))
            .with_text(" ")
            .with_child(Element::new("", "i").with_text("\"a\" <&>\r\n🎻"));
        let root = Element::new(ns::MODS, "mods")
            .with(Name::new(ns::XML, "lang"), "a\n\"b\"")
            .with_leaf("nonSort", "The ")
            .with_child(mixed);
        assert_eq!(parse(&to_string(&root), "a.xml".as_ref()).unwrap(), root);
    }

    #[test]
    fn forbidden_characters_never_reach_a_document() {
        let written = to_string(&Element::new("", "a").with_text("x\0y\x0bz\u{ffff}"));
        assert!(written.ends_with("<a>xy z</a>\n"));
    }
}
