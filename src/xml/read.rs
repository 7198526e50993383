//! Parses XML by namespace. Only XML's own five entities and character references are expanded,
//! so a document can neither reach outside itself nor grow.

use std::borrow::Cow;
use std::path::Path;

use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::name::{NamespaceResolver, ResolveResult};
use quick_xml::{NsReader, XmlVersion};

use super::{is_legal, ns};
use crate::finding::{Code, Finding, Location};
use crate::object::{Element, Name, Namespace, Node};
use crate::text;

/// How deeply elements may be nested.
const MAX_DEPTH: usize = 256;
/// The size of the largest XML file that is read.
pub const MAX_BYTES: u64 = 512 << 20;

/// Reads and parses a file, in whatever encoding it marks or declares.
pub fn read_file(path: &Path) -> Result<Element, Finding> {
    decode(&text::read_bounded(path, MAX_BYTES)?, path)
}

/// Parses the bytes of the file at `path`, in whatever encoding they mark or declare.
pub fn decode(bytes: &[u8], path: &Path) -> Result<Element, Finding> {
    parse(&text::decode_file(bytes, declared_encoding(bytes), path)?.text, path)
}

/// Parses a document, and returns its root element. `file` is only named in the finding.
pub fn parse(text: &str, file: &Path) -> Result<Element, Finding> {
    let mut reader = NsReader::from_str(text);
    reader.config_mut().expand_empty_elements = true;

    let mut tree = TreeBuilder::default();
    let malformed_at = |offset: u64, cause: String| {
        let location = Location::in_text(file, text, offset as usize);

        Finding::error(Code::XmlMalformed, location, format!("The XML is broken: {cause}.")).with_fix(
            "Mend it there, or export the record again. In text, write & as &amp; and < as &lt;.",
        )
    };

    loop {
        let start = reader.buffer_position();

        match reader.read_event() {
            Ok(Event::Eof) => return tree.finish().map_err(|cause| malformed_at(start, cause)),
            Ok(event) => {
                tree.add(event, reader.resolver()).map_err(|cause| malformed_at(start, cause))?;
            }
            Err(error) => {
                return Err(malformed_at(reader.error_position().max(start), error.to_string()));
            }
        }
    }
}

/// Returns the encoding that a document's XML declaration names, if it has one.
pub fn declared_encoding(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let declaration = head.trim_start().strip_prefix("<?xml")?.split("?>").next()?;

    let (_, after_name) = declaration.split_once("encoding")?;
    let label = after_name.split(['"', '\'']).nth(1)?;

    encoding_rs::Encoding::for_label(label.as_bytes())
}

/// Builds a tree from the parser's events. Its errors are the causes that a finding names.
#[derive(Default)]
struct TreeBuilder<'a> {
    /// The elements whose end tags are still to come, each with the index in `pieces` where its
    /// content starts.
    open: Vec<(Element, usize)>,
    /// The content of the open elements. It is kept here until they close, so that the white space
    /// of indentation is never copied.
    pieces: Vec<Piece<'a>>,
    /// The root element, once it has closed.
    root: Option<Element>,
}

/// A child or a run of text in an element that is still open.
enum Piece<'a> {
    Element(Element),
    Text(Cow<'a, str>),
}

impl Piece<'_> {
    fn is_element(&self) -> bool {
        matches!(self, Self::Element(_))
    }

    /// Whether this is only white space with a line break. A mere space between elements is
    /// content.
    fn is_indentation(&self) -> bool {
        matches!(self, Self::Text(text) if text.trim_ascii().is_empty() && text.as_bytes().contains(&b'\n'))
    }

    fn into_node(self) -> Node {
        match self {
            Self::Element(element) => Node::Element(element),
            Self::Text(text) => Node::Text(text.into_owned()),
        }
    }
}

impl<'a> TreeBuilder<'a> {
    fn add(&mut self, event: Event<'a>, resolver: &NamespaceResolver) -> Result<(), String> {
        match event {
            Event::Start(start) => self.open_element(&start, resolver)?,
            Event::End(_) => self.close_element(),
            Event::Text(text) => self.add_text(text.xml10_content())?,
            Event::CData(text) => self.add_text(text.xml10_content())?,
            Event::GeneralRef(reference) => self.add_text(expand_reference(&reference)?.into())?,
            _ => {}
        }

        Ok(())
    }

    fn open_element(
        &mut self,
        start: &BytesStart<'_>,
        resolver: &NamespaceResolver,
    ) -> Result<(), String> {
        if self.root.is_some() {
            return Err("there is a second root element".into());
        }
        if self.open.len() == MAX_DEPTH {
            return Err(format!("elements are nested over {MAX_DEPTH} deep"));
        }

        self.open.push((read_start_tag(start, resolver)?, self.pieces.len()));
        Ok(())
    }

    fn add_text(&mut self, text: Cow<'a, str>) -> Result<(), String> {
        let Some((_, content_start)) = self.open.last() else {
            let is_blank =
                text.chars().all(|character| character.is_whitespace() || !is_legal(character));

            return if is_blank {
                Ok(())
            } else {
                Err("there is text outside the root element".into())
            };
        };

        match self.pieces[*content_start..].last_mut() {
            Some(Piece::Text(text_before)) => text_before.to_mut().push_str(&text),
            _ => self.pieces.push(Piece::Text(text)),
        }

        Ok(())
    }

    fn close_element(&mut self) {
        let Some((mut element, content_start)) = self.open.pop() else { return };

        let content = &self.pieces[content_start..];
        let is_indented = content.len() > 1
            && content.iter().all(|piece| piece.is_element() || piece.is_indentation());
        let is_kept = |piece: &Piece<'_>| !is_indented || piece.is_element();

        element.nodes.reserve_exact(content.iter().filter(|piece| is_kept(piece)).count());
        element
            .nodes
            .extend(self.pieces.drain(content_start..).filter(is_kept).map(Piece::into_node));

        if self.open.is_empty() {
            self.root = Some(element);
        } else {
            self.pieces.push(Piece::Element(element));
        }
    }

    /// Returns the root element, at the end of the document.
    fn finish(&mut self) -> Result<Element, String> {
        match self.open.last() {
            Some((element, _)) => Err(format!("the file ends inside <{}>", element.name.local)),
            None => self.root.take().ok_or_else(|| "the file holds no element".into()),
        }
    }
}

/// Makes an element, with its attributes and no content, from a start tag.
fn read_start_tag(start: &BytesStart<'_>, resolver: &NamespaceResolver) -> Result<Element, String> {
    let (uri, local) = resolver.resolve_element(start.name());
    let mut element = Element { name: resolve_name(uri, local.as_ref())?, ..Element::default() };

    for attribute in start.attributes() {
        let attribute = attribute.map_err(|error| error.to_string())?;
        if attribute.key.as_namespace_binding().is_some() {
            continue;
        }

        let (uri, local) = resolver.resolve_attribute(attribute.key);
        let name = resolve_name(uri, local.as_ref())?;
        let value = attribute.normalized_value(XmlVersion::Implicit1_0);
        element.set(name, value.map_err(|error| error.to_string())?);
    }

    Ok(element)
}

/// Checks the name of an element or an attribute, and gives it its namespace.
fn resolve_name(uri: ResolveResult<'_>, local: &str) -> Result<Name, String> {
    let is_name = local.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && local.chars().all(|next| next.is_alphanumeric() || matches!(next, '_' | '-' | '.'));
    if !is_name {
        return Err(format!("\"{local}\" is not a name"));
    }

    let namespace = match uri {
        ResolveResult::Unbound => "".into(),
        ResolveResult::Bound(uri) => shared_namespace(uri.as_ref()),
        // A record cut out of a larger document often loses its declarations.
        ResolveResult::Unknown(prefix) => ns::of_prefix(&prefix)
            .ok_or_else(|| format!("the prefix \"{prefix}\" is not declared"))?
            .into(),
    };

    Ok(Name::new(namespace, local.to_owned()))
}

/// Returns the namespace for a URI. A known one is borrowed, so that its elements do not each hold
/// a copy.
fn shared_namespace(uri: &str) -> Namespace {
    let known = ns::PREFIXES.iter().find(|(_, known)| *known == uri);
    let known = known.or_else(|| ns::ALIASES.iter().find(|(alias, _)| *alias == uri));

    match known {
        Some((_, known_uri)) => (*known_uri).into(),
        None => uri.to_owned().into(),
    }
}

/// Returns the text that a reference such as `&#233;` or `&amp;` stands for.
fn expand_reference(reference: &BytesRef<'_>) -> Result<String, String> {
    if let Some(character) = reference.resolve_char_ref().map_err(|error| error.to_string())? {
        return Ok(character.into());
    }

    let name = reference.xml10_content();
    resolve_predefined_entity(&name).map(str::to_owned).ok_or_else(|| {
        format!("&{name}; is not one of XML's own entities, so write the character itself")
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn failure(text: &str) -> (Option<usize>, String) {
        let finding = parse(text, Path::new("a.xml")).unwrap_err();
        (finding.location.row, finding.message)
    }

    #[test]
    fn names_are_read_by_namespace_whatever_the_prefix() {
        let text = r#"<m:mods xmlns:m="http://www.loc.gov/mods/v3" xmlns:x="http://www.w3.org/TR/xlink">
            <!-- a comment --><m:note x:href="a&amp;b">1 &lt; 2<![CDATA[ & 3]]>&#233;</m:note></m:mods>"#;
        let root = parse(text, Path::new("a.xml")).unwrap();
        assert!(root.name.is(ns::MODS, "mods"));
        assert_eq!(root.text_at("note").unwrap(), "1 < 2 & 3é");
        assert_eq!(root.find("note").unwrap().get_in(ns::XLINK, "href"), Some("a&b"));
    }

    #[test]
    fn broken_xml_gets_its_line() {
        assert_eq!(failure("<a>\n<b>\n</a>").0, Some(3));
        assert_eq!(failure("<a>\n\nBoosey & Hawkes</a>").0, Some(3));
        assert!(failure("<a><b>").1.contains("ends inside <b>"));
        assert!(failure(&"<a>".repeat(9999)).1.contains("nested"));
    }

    #[test]
    fn declared_entities_are_never_expanded() {
        let text = "<!DOCTYPE a [<!ENTITY x SYSTEM \"secret.txt\">]><a>&x;</a>";
        assert!(failure(text).1.contains("&x;"));
    }
}
