//! hOCR, which is HTML and need not be well-formed.

use html5gum::{StartTag, Token, Tokenizer};

use super::{Area, PageText, Word};

const LINES: [&str; 7] = [
    "ocr_line",
    "ocrx_line",
    "ocr_header",
    "ocr_footer",
    "ocr_caption",
    "ocr_textfloat",
    "ocr_title",
];
const VOID: [&[u8]; 6] = [b"br", b"meta", b"link", b"img", b"hr", b"wbr"];
/// Deeper elements are unclosed ones.
const MAX_DEPTH: usize = 256;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Block,
    Line,
    Word,
    /// A rejected reading, or a script.
    Unread,
    Other,
}

#[derive(Default)]
struct Reader {
    pages: Vec<PageText>,
    open: Vec<(Vec<u8>, Role)>,
    words: Vec<Word>,
    line: Option<Area>,
}

pub fn read(html: &str) -> Vec<PageText> {
    let mut reader = Reader::default();
    for Ok(token) in Tokenizer::new(html) {
        match token {
            Token::StartTag(tag) => reader.start(&tag),
            Token::EndTag(tag) => reader.end(&tag.name),
            Token::String(text) => reader.text(&String::from_utf8_lossy(&text)),
            _ => {}
        }
    }
    reader.end_line();
    reader.pages
}

impl Reader {
    fn start(&mut self, tag: &StartTag<()>) {
        let attribute = |name: &[u8]| {
            tag.attributes.get(name).map(|value| String::from_utf8_lossy(value)).unwrap_or_default()
        };
        let (classes, title) = (attribute(b"class"), attribute(b"title"));
        let is = |wanted: &[&str]| classes.split_whitespace().any(|class| wanted.contains(&class));
        let property = |name| title.split(';').find_map(|own| own.trim().strip_prefix(name));
        let area = property("bbox ").and_then(Area::of_list);
        let role = match &tag.name[..] {
            b"del" | b"script" | b"style" | b"head" => Role::Unread,
            _ if is(&["ocrx_word", "ocr_word"]) => Role::Word,
            _ if is(&LINES) => Role::Line,
            b"div" | b"p" | b"br" | b"body" => Role::Block,
            _ => Role::Other,
        };
        match role {
            Role::Word => self.words.push(Word { text: String::new(), area }),
            Role::Line | Role::Block => {
                self.end_line();
                self.line = area.filter(|_| role == Role::Line);
            }
            _ => {}
        }
        if is(&["ocr_page"]) {
            let image = property("image ").map(|name| name.trim_matches(['"', '\'']).to_owned());
            self.open.clear();
            self.pages.push(PageText { image, ..PageText::with_extent(area) });
        }
        if !tag.self_closing && !VOID.contains(&&tag.name[..]) && self.open.len() < MAX_DEPTH {
            self.open.push((tag.name.to_vec(), role));
        }
    }

    fn end(&mut self, name: &[u8]) {
        let Some(depth) = self.open.iter().rposition(|(open, _)| open == name) else { return };
        if self.open.drain(depth..).any(|(_, role)| matches!(role, Role::Line | Role::Block)) {
            self.end_line();
        }
    }

    fn text(&mut self, text: &str) {
        let is_in = |wanted| self.open.iter().any(|(_, role)| *role == wanted);
        match self.words.last_mut() {
            _ if is_in(Role::Unread) || text.trim().is_empty() => {}
            // A word's letters may each have an element, on a line of its own.
            Some(word) if is_in(Role::Word) => word.text.push_str(text.trim()),
            _ => self.words.push(Word { text: text.to_owned(), area: None }),
        }
    }

    fn end_line(&mut self) {
        if self.pages.is_empty() && !self.words.is_empty() {
            self.pages.push(PageText::default());
        }
        if let Some(page) = self.pages.last_mut() {
            page.push_line(self.words.drain(..), self.line.take());
        }
    }
}
