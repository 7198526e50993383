//! Reads hOCR, which is HTML and so need not be well-formed.
//!
//! An element's class says what it is, and its title says where it is:
//! `<span class="ocrx_word" title="bbox 10 20 40 25; x_wconf 93">Fuge</span>`.

use std::borrow::Cow;

use html5gum::{StartTag, Token, Tokenizer};

use super::{Area, PageText, Word};

/// The classes that make an element a word.
const WORD_CLASSES: [&str; 2] = ["ocrx_word", "ocr_word"];

/// The classes that make an element a line.
const LINE_CLASSES: [&str; 7] = [
    "ocr_line",
    "ocrx_line",
    "ocr_header",
    "ocr_footer",
    "ocr_caption",
    "ocr_textfloat",
    "ocr_title",
];

/// The HTML elements that never have an end tag.
const VOID_ELEMENTS: [&[u8]; 6] = [b"br", b"meta", b"link", b"img", b"hr", b"wbr"];

/// The most elements that count as open at once. Any that seem deeper were just never closed.
const MAX_DEPTH: usize = 256;

/// Returns the text of each page of an hOCR document.
pub fn read(html: &str) -> Vec<PageText> {
    let mut parser = HocrParser::default();
    for Ok(token) in Tokenizer::new(html) {
        match token {
            Token::StartTag(tag) => parser.start_element(&tag),
            Token::EndTag(tag) => parser.end_element(&tag.name),
            Token::String(text) => parser.add_text(&String::from_utf8_lossy(&text)),
            _ => {}
        }
    }

    parser.end_line();
    parser.pages
}

/// What an HTML element means for the page text.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// A paragraph or the like, whose start and end both break the line.
    Block,
    /// A line of text.
    Line,
    /// A word.
    Word,
    /// Content that is not on the page, such as a rejected reading or a script.
    Ignored,
    /// Any other element. Its text belongs to the element around it.
    Other,
}

/// Collects pages, lines and words from a stream of HTML tags and text.
#[derive(Default)]
struct HocrParser {
    /// The pages so far. The last is the one being read.
    pages: Vec<PageText>,
    /// The name and role of each element that is open, the outermost first.
    open_elements: Vec<(Vec<u8>, Role)>,
    /// The words of the current line.
    words: Vec<Word>,
    /// The area of the current line, if it states one.
    line_area: Option<Area>,
}

impl HocrParser {
    /// Handles a start tag, which may begin a word, a line or a page.
    fn start_element(&mut self, tag: &StartTag<()>) {
        let classes = attribute(tag, b"class");
        let title = attribute(tag, b"title");
        let area = property(&title, "bbox ").and_then(Area::around_point_list);

        let role = element_role(&tag.name, &classes);
        match role {
            Role::Word => self.words.push(Word { text: String::new(), area }),
            Role::Line => {
                self.end_line();
                self.line_area = area;
            }
            Role::Block => {
                self.end_line();
                self.line_area = None;
            }
            Role::Ignored | Role::Other => {}
        }

        if has_any_class(&classes, &["ocr_page"]) {
            let image =
                property(&title, "image ").map(|name| name.trim_matches(['"', '\'']).to_owned());
            // Whatever was left unclosed before a page must not affect it.
            self.open_elements.clear();
            self.pages.push(PageText { image, ..PageText::with_extent(area) });
        }

        let has_content = !tag.self_closing && !VOID_ELEMENTS.contains(&&tag.name[..]);
        if has_content && self.open_elements.len() < MAX_DEPTH {
            self.open_elements.push((tag.name.to_vec(), role));
        }
    }

    /// Handles an end tag. It closes the innermost element of that name, and all that is in it.
    fn end_element(&mut self, name: &[u8]) {
        let Some(depth) = self.open_elements.iter().rposition(|(open, _)| open == name) else {
            return;
        };

        let closed = &self.open_elements[depth..];
        let ends_line = closed.iter().any(|(_, role)| matches!(role, Role::Line | Role::Block));
        self.open_elements.truncate(depth);
        if ends_line {
            self.end_line();
        }
    }

    /// Adds text to the open word. Text outside any word becomes a word without an area.
    fn add_text(&mut self, text: &str) {
        if self.is_inside(Role::Ignored) || text.trim().is_empty() {
            return;
        }

        if self.is_inside(Role::Word)
            && let Some(word) = self.words.last_mut()
        {
            // Each letter of a word may have an element on a separate line of the file.
            word.text.push_str(text.trim());
        } else {
            self.words.push(Word { text: text.to_owned(), area: None });
        }
    }

    /// Returns whether any open element has the role `wanted`.
    fn is_inside(&self, wanted: Role) -> bool {
        self.open_elements.iter().any(|(_, role)| *role == wanted)
    }

    /// Moves the current line to the current page. Words before any page element begin a page.
    fn end_line(&mut self) {
        if self.pages.is_empty() && !self.words.is_empty() {
            self.pages.push(PageText::default());
        }
        if let Some(page) = self.pages.last_mut() {
            page.push_line(self.words.drain(..), self.line_area.take());
        }
    }
}

/// Returns the role of an element from its name and its `class` attribute.
fn element_role(name: &[u8], classes: &str) -> Role {
    match name {
        b"del" | b"script" | b"style" | b"head" => Role::Ignored,
        _ if has_any_class(classes, &WORD_CLASSES) => Role::Word,
        _ if has_any_class(classes, &LINE_CLASSES) => Role::Line,
        b"div" | b"p" | b"br" | b"body" => Role::Block,
        _ => Role::Other,
    }
}

/// Returns the value of an attribute, which is empty if the tag does not have it.
fn attribute<'a>(tag: &'a StartTag<()>, name: &[u8]) -> Cow<'a, str> {
    tag.attributes.get(name).map(|value| String::from_utf8_lossy(value)).unwrap_or_default()
}

/// Returns whether a `class` attribute lists any of the classes `wanted`.
fn has_any_class(classes: &str, wanted: &[&str]) -> bool {
    classes.split_whitespace().any(|class| wanted.contains(&class))
}

/// Returns the value of a property in a `title` attribute. `prefix` is its name and a space.
fn property<'a>(title: &'a str, prefix: &str) -> Option<&'a str> {
    title.split(';').find_map(|property| property.trim().strip_prefix(prefix))
}
