//! Writes a tree as indented UTF-8 XML that is well-formed whatever its text holds.

use super::ns;
use crate::object::{Element, Name, Node};

const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

/// Writes a whole document, with every namespace declared on its root.
pub fn to_string(root: &Element) -> String {
    write_document(root, used_prefixes(root), None)
}

/// Writes a document in which the names of the root's namespace have no prefix.
///
/// Each element of another namespace declares its namespaces itself, so that a harvester can cut a
/// record out of an OAI-PMH response.
pub fn with_local_namespaces(root: &Element) -> String {
    let namespace = &*root.name.namespace;
    let prefixes = vec![(namespace, String::new()), (ns::XSI, "xsi".to_owned())];

    write_document(root, prefixes, Some(namespace))
}

/// Whether XML 1.0 allows the character at all.
pub fn is_legal(character: char) -> bool {
    !matches!(character, '\0'..='\x08' | '\x0b' | '\x0c' | '\x0e'..='\x1f' | '\u{fffe}' | '\u{ffff}')
}

/// Namespaces, each with its prefix. An empty prefix marks the default namespace.
type Prefixes<'a> = Vec<(&'a str, String)>;

fn write_document<'a>(root: &Element, prefixes: Prefixes<'a>, envelope: Option<&'a str>) -> String {
    let mut writer = Writer { output: DECLARATION.to_owned(), prefixes, envelope };
    writer.write_element(root, Some(0));

    writer.output + "\n"
}

/// The text of a document so far, and the prefixes that are in force.
struct Writer<'a> {
    output: String,
    prefixes: Prefixes<'a>,
    /// The root's namespace, if the elements of other namespaces must stand on their own.
    envelope: Option<&'a str>,
}

impl Writer<'_> {
    /// Writes an element with all that is in it.
    ///
    /// `depth` is its indentation. It is `None` inside text, where added white space would become
    /// content.
    fn write_element(&mut self, element: &Element, depth: Option<usize>) {
        if self.envelope.is_some_and(|envelope| element.name.namespace != envelope) {
            return self.write_standalone(element);
        }

        self.output.push('<');
        self.write_name(&element.name);
        if depth == Some(0) {
            self.write_declarations();
        }
        for (name, value) in &element.attributes {
            self.output.push(' ');
            self.write_name(name);
            push_attribute_value(&mut self.output, value);
        }

        if element.nodes.is_empty() {
            return self.output.push_str("/>");
        }

        self.output.push('>');
        self.write_content(element, depth);
        self.output.push_str("</");
        self.write_name(&element.name);
        self.output.push('>');
    }

    fn write_content(&mut self, element: &Element, depth: Option<usize>) {
        let has_text = element.nodes.iter().any(|node| matches!(node, Node::Text(_)));
        let depth = if has_text { None } else { depth };
        let child_depth = depth.map(|depth| depth + 1);

        for node in &element.nodes {
            self.start_line(child_depth);
            match node {
                Node::Element(child) => self.write_element(child, child_depth),
                Node::Text(text) => push_escaped(&mut self.output, text, Context::Content),
            }
        }

        self.start_line(depth);
    }

    /// Writes an element as if it were the root of a document, with declarations of its own.
    fn write_standalone(&mut self, element: &Element) {
        let mut prefixes = used_prefixes(element);

        // Names in no namespace must not fall into the envelope's default namespace.
        if element.descendants().any(|inner| inner.name.namespace.is_empty()) {
            prefixes.push(("", String::new()));
        }

        let output = std::mem::take(&mut self.output);
        let mut inner_writer = Writer { output, prefixes, envelope: None };
        inner_writer.write_element(element, Some(0));
        self.output = inner_writer.output;
    }

    fn write_declarations(&mut self) {
        for (uri, prefix) in self.prefixes.iter().filter(|(uri, _)| *uri != ns::XML) {
            self.output.push_str(if prefix.is_empty() { " xmlns" } else { " xmlns:" });
            self.output.push_str(prefix);
            push_attribute_value(&mut self.output, uri);
        }
    }

    fn write_name(&mut self, name: &Name) {
        let declared =
            self.prefixes.iter().find(|(uri, prefix)| *uri == name.namespace && !prefix.is_empty());

        if let Some((_, prefix)) = declared {
            self.output.push_str(prefix);
            self.output.push(':');
        }
        self.output.push_str(&name.local);
    }

    fn start_line(&mut self, depth: Option<usize>) {
        if let Some(depth) = depth {
            self.output.push('\n');
            self.output.extend(std::iter::repeat_n(' ', depth));
        }
    }
}

/// Lists the namespaces that a tree uses. An unknown one gets a prefix such as `ns2`.
fn used_prefixes(root: &Element) -> Prefixes<'_> {
    let mut prefixes: Prefixes<'_> = Vec::new();

    for element in root.descendants() {
        let names = element.attributes.iter().map(|(name, _)| name).chain([&element.name]);

        // The value of `xsi:type` is a name too, and needs its prefix declared.
        let type_name = element.get_in(ns::XSI, "type").and_then(|name| name.split_once(':'));
        let type_namespace = type_name.and_then(|(prefix, _)| ns::of_prefix(prefix));

        for uri in names.map(|name| &*name.namespace).chain(type_namespace) {
            if uri.is_empty() || prefixes.iter().any(|(seen, _)| *seen == uri) {
                continue;
            }

            let prefix = match ns::prefix_for(uri) {
                Some(known) => known.to_owned(),
                None => format!("ns{}", prefixes.len()),
            };
            prefixes.push((uri, prefix));
        }
    }

    prefixes
}

/// Where a text stands, which decides what in it must be escaped.
#[derive(Clone, Copy, PartialEq)]
enum Context {
    Content,
    Attribute,
}

/// Adds `="value"`.
fn push_attribute_value(output: &mut String, value: &str) {
    output.push_str("=\"");
    push_escaped(output, value, Context::Attribute);
    output.push('"');
}

/// Adds text so that it reads back the same. Characters that XML forbids are left out.
fn push_escaped(output: &mut String, text: &str, context: Context) {
    let in_attribute = context == Context::Attribute;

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
