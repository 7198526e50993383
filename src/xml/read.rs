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

const MAX_DEPTH: usize = 256;
pub const MAX_BYTES: u64 = 512 << 20;

/// Reads a file in whatever encoding it marks or declares.
pub fn read_file(path: &Path) -> Result<Element, Finding> {
    decode(&text::read_bounded(path, MAX_BYTES)?, path)
}

/// The same for a file that has been read.
pub fn decode(bytes: &[u8], path: &Path) -> Result<Element, Finding> {
    parse(&text::decode_file(bytes, declared_encoding(bytes), path)?.text, path)
}

/// `file` is only named in the finding.
pub fn parse(text: &str, file: &Path) -> Result<Element, Finding> {
    let mut reader = NsReader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut tree = Tree::default();
    loop {
        let start = reader.buffer_position();
        let (offset, cause) = match reader.read_event() {
            Err(error) => (reader.error_position().max(start), error.to_string()),
            Ok(Event::Eof) => match tree.finish() {
                Ok(root) => return Ok(root),
                Err(cause) => (start, cause),
            },
            Ok(event) => match tree.add(event, reader.resolver()) {
                Ok(()) => continue,
                Err(cause) => (start, cause),
            },
        };
        let place = Location::in_text(file, text, offset as usize);
        return Err(Finding::error(
            Code::XmlMalformed,
            place,
            format!("The XML is broken: {cause}."),
        )
        .with_fix(
            "Mend it there, or export the record again. In text, write & as &amp; and < as &lt;.",
        ));
    }
}

#[derive(Default)]
struct Tree<'a> {
    /// Each with the place in `pieces` where its content starts.
    open: Vec<(Element, usize)>,
    /// Kept apart from their elements until those close, so that layout is never copied.
    pieces: Vec<Piece<'a>>,
    root: Option<Element>,
}

enum Piece<'a> {
    Element(Element),
    Text(Cow<'a, str>),
}

impl<'a> Tree<'a> {
    fn add(&mut self, event: Event<'a>, resolver: &NamespaceResolver) -> Result<(), String> {
        match event {
            Event::Start(_) if self.root.is_some() => Err("there is a second root element".into()),
            Event::Start(_) if self.open.len() == MAX_DEPTH => {
                Err(format!("elements are nested over {MAX_DEPTH} deep"))
            }
            Event::Start(start) => element(&start, resolver)
                .map(|element| self.open.push((element, self.pieces.len()))),
            Event::End(_) => {
                self.close();
                Ok(())
            }
            Event::Text(text) => self.add_text(text.xml10_content()),
            Event::CData(text) => self.add_text(text.xml10_content()),
            Event::GeneralRef(reference) => self.add_text(expand(&reference)?.into()),
            _ => Ok(()),
        }
    }

    fn add_text(&mut self, text: Cow<'a, str>) -> Result<(), String> {
        match self.open.last().map(|(_, start)| self.pieces[*start..].last_mut()) {
            Some(Some(Piece::Text(before))) => before.to_mut().push_str(&text),
            Some(_) => self.pieces.push(Piece::Text(text)),
            None if text
                .chars()
                .all(|character| character.is_whitespace() || !is_legal(character)) => {}
            None => return Err("there is text outside the root element".into()),
        }
        Ok(())
    }

    fn close(&mut self) {
        let Some((mut element, start)) = self.open.pop() else { return };
        let own = &self.pieces[start..];
        // Line breaks between elements are layout; a space between them, or any text, is content.
        let has_layout = own.len() > 1
            && own.iter().all(|piece| match piece {
                Piece::Text(text) => {
                    text.trim_ascii().is_empty() && text.as_bytes().contains(&b'\n')
                }
                Piece::Element(_) => true,
            });
        let is_kept = |piece: &Piece<'_>| !has_layout || matches!(piece, Piece::Element(_));
        element.nodes.reserve_exact(own.iter().filter(|piece| is_kept(piece)).count());
        element.nodes.extend(self.pieces.drain(start..).filter(is_kept).map(|piece| match piece {
            Piece::Element(element) => Node::Element(element),
            Piece::Text(text) => Node::Text(text.into_owned()),
        }));
        if self.open.is_empty() {
            self.root = Some(element);
        } else {
            self.pieces.push(Piece::Element(element));
        }
    }

    fn finish(&mut self) -> Result<Element, String> {
        match self.open.last() {
            Some((element, _)) => Err(format!("the file ends inside <{}>", element.name.local)),
            None => self.root.take().ok_or_else(|| "the file holds no element".into()),
        }
    }
}

fn element(start: &BytesStart<'_>, resolver: &NamespaceResolver) -> Result<Element, String> {
    let (uri, local) = resolver.resolve_element(start.name());
    let mut element = Element { name: name(uri, local.as_ref())?, ..Element::default() };
    for attribute in start.attributes() {
        let attribute = attribute.map_err(|error| error.to_string())?;
        if attribute.key.as_namespace_binding().is_none() {
            let (uri, local) = resolver.resolve_attribute(attribute.key);
            let value = attribute.normalized_value(XmlVersion::Implicit1_0);
            element.set(name(uri, local.as_ref())?, value.map_err(|error| error.to_string())?);
        }
    }
    Ok(element)
}

fn name(uri: ResolveResult<'_>, local: &str) -> Result<Name, String> {
    let is_name = local.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && local.chars().all(|next| next.is_alphanumeric() || matches!(next, '_' | '-' | '.'));
    if !is_name {
        return Err(format!("\"{local}\" is not a name"));
    }
    let namespace = match uri {
        ResolveResult::Unbound => "".into(),
        ResolveResult::Bound(uri) => shared(uri.as_ref()),
        // A record cut out of a larger document often loses its declarations.
        ResolveResult::Unknown(prefix) => {
            match ns::PREFIXES.iter().find(|(known, _)| *known == prefix) {
                Some((_, uri)) => (*uri).into(),
                None => return Err(format!("the prefix \"{prefix}\" is not declared")),
            }
        }
    };
    Ok(Name::new(namespace, local.to_owned()))
}

/// Our own copy of a known URI, so that its elements do not each hold one.
fn shared(uri: &str) -> Namespace {
    let known = ns::PREFIXES.iter().find(|(_, known)| *known == uri);
    let known = known.or_else(|| ns::ALIASES.iter().find(|(alias, _)| *alias == uri));
    known.map_or_else(|| uri.to_owned().into(), |(_, uri)| (*uri).into())
}

fn expand(reference: &BytesRef<'_>) -> Result<String, String> {
    if let Some(character) = reference.resolve_char_ref().map_err(|error| error.to_string())? {
        return Ok(character.into());
    }
    let name = reference.xml10_content();
    resolve_predefined_entity(&name).map(str::to_owned).ok_or_else(|| {
        format!("&{name}; is not one of XML's own entities, so write the character itself")
    })
}

pub fn declared_encoding(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let declaration = head.trim_start().strip_prefix("<?xml")?.split("?>").next()?;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    encoding_rs::Encoding::for_label(label.as_bytes())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn failure(text: &str) -> (Option<usize>, String) {
        let finding = parse(text, Path::new("a.xml")).unwrap_err();
        (finding.place.row, finding.message)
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
