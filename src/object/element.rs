//! A tree of named elements, as XML has.
//!
//! A record is kept as such a tree, and not as fields of our choosing, so that nothing in a
//! supplied one is lost.

use std::borrow::Cow;

use super::Hint;

/// The URI of the vocabulary that a name belongs to. It is empty for a name in no namespace.
pub type Namespace = Cow<'static, str>;

/// The name of an element or an attribute.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Name {
    /// The vocabulary that it belongs to.
    pub namespace: Namespace,
    /// The name within that vocabulary, with no prefix.
    pub local: Cow<'static, str>,
}

impl Name {
    /// Makes a name in a namespace.
    pub fn new(namespace: impl Into<Namespace>, local: impl Into<Cow<'static, str>>) -> Self {
        Self { namespace: namespace.into(), local: local.into() }
    }

    /// Whether this is the name `local` in `namespace`.
    pub fn is(&self, namespace: &str, local: &str) -> bool {
        // A known namespace is nearly always the very same string, and addresses compare faster.
        self.local == local
            && (std::ptr::eq(&raw const *self.namespace, namespace) || self.namespace == namespace)
    }
}

impl From<&'static str> for Name {
    fn from(local: &'static str) -> Self {
        Self::new("", local)
    }
}

/// An element, with its attributes and all that is in it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Element {
    /// Its name.
    pub name: Name,
    /// Its attributes with their values, in the order in which they were set.
    pub attributes: Vec<(Name, String)>,
    /// Its children and its text, in document order.
    pub nodes: Vec<Node>,
    /// What a profile says about this value. It is no part of the XML.
    pub hint: Option<Box<Hint>>,
}

/// One piece of an element's content.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Element(Element),
    Text(String),
}

/// Building and changing elements.
impl Element {
    /// Makes an empty element.
    pub fn new(namespace: impl Into<Namespace>, local: impl Into<Cow<'static, str>>) -> Self {
        Self { name: Name::new(namespace, local), ..Self::default() }
    }

    /// Returns the element with an attribute set.
    pub fn with(mut self, name: impl Into<Name>, value: impl Into<String>) -> Self {
        self.set(name, value);
        self
    }

    /// Returns the element with an attribute set, if there is a value for it.
    pub fn with_some(self, name: impl Into<Name>, value: Option<impl Into<String>>) -> Self {
        match value {
            Some(value) => self.with(name, value),
            None => self,
        }
    }

    /// Returns the element with text added at its end.
    pub fn with_text(mut self, text: impl Into<String>) -> Self {
        self.nodes.reserve_exact(1);
        self.nodes.push(Node::Text(text.into()));
        self
    }

    /// Returns the element with a child added at its end.
    pub fn with_child(mut self, child: Self) -> Self {
        self.push(child);
        self
    }

    /// Returns the element with children added at its end.
    pub fn with_children(mut self, children: impl IntoIterator<Item = Self>) -> Self {
        self.nodes.extend(children.into_iter().map(Node::Element));
        self
    }

    /// Returns the element with a new child, of the same namespace, that holds `text`.
    pub fn with_leaf(self, local: &'static str, text: impl Into<String>) -> Self {
        let leaf = Self::new(self.name.namespace.clone(), local).with_text(text);
        self.with_child(leaf)
    }

    /// Adds text at the end of the element, down a `path` such as `originInfo/publisher`.
    ///
    /// Each step above the last reuses the last child if that has the name, and is a new element if
    /// not.
    pub fn append_at(&mut self, path: &'static str, text: impl Into<String>) {
        let namespace = self.name.namespace.clone();
        let Some((step, rest)) = path.split_once('/') else {
            return self.push(Self::new(namespace, path).with_text(text));
        };

        match self.nodes.last_mut() {
            Some(Node::Element(last)) if last.name.local == step => last.append_at(rest, text),
            _ => {
                let mut child = Self::new(namespace, step);
                child.append_at(rest, text);
                self.push(child);
            }
        }
    }

    /// Adds a child at the end.
    pub fn push(&mut self, child: Self) {
        self.nodes.push(Node::Element(child));
    }

    /// Sets an attribute, in place of any earlier value.
    pub fn set(&mut self, name: impl Into<Name>, value: impl Into<String>) {
        let name = name.into();
        let value = value.into();

        if let Some((_, old)) = self.attributes.iter_mut().find(|(known, _)| *known == name) {
            *old = value;
        } else {
            // Most elements have one or two, and a large sheet makes millions of elements.
            self.attributes.reserve_exact(1);
            self.attributes.push((name, value));
        }
    }

    /// Calls `visit` on this element and all below it, in document order.
    pub fn visit_mut(&mut self, visit: &mut impl FnMut(&mut Self)) {
        visit(self);
        self.elements_mut().for_each(|child| child.visit_mut(visit));
    }

    /// Removes and returns the children that `wanted` picks.
    pub fn take_children(&mut self, mut wanted: impl FnMut(&Self) -> bool) -> Vec<Self> {
        let taken = self.nodes.extract_if(.., |node| node.element().is_some_and(&mut wanted));
        taken.filter_map(Node::into_element).collect()
    }
}

/// Reading elements. A child is looked for in its parent's namespace.
impl Element {
    /// Returns the value of an attribute that is in no namespace.
    pub fn get(&self, local: &str) -> Option<&str> {
        self.get_in("", local)
    }

    /// Returns the value of an attribute that is in a namespace.
    pub fn get_in(&self, namespace: &str, local: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|(name, _)| name.is(namespace, local));

        found.map(|(_, value)| value.as_str())
    }

    /// Returns the child elements, without the text between them.
    pub fn elements(&self) -> impl Iterator<Item = &Self> {
        self.nodes.iter().filter_map(Node::element)
    }

    /// Returns the child elements for changing.
    pub fn elements_mut(&mut self) -> impl Iterator<Item = &mut Self> {
        self.nodes.iter_mut().filter_map(|node| match node {
            Node::Element(element) => Some(element),
            Node::Text(_) => None,
        })
    }

    /// Returns the child elements that have this name.
    pub fn children<'a>(&'a self, local: &str) -> impl Iterator<Item = &'a Self> {
        self.elements().filter(move |child| child.name.is(&self.name.namespace, local))
    }

    /// Returns the first element down a `path` of names, such as `titleInfo/title`.
    pub fn find(&self, path: &str) -> Option<&Self> {
        match path.bytes().position(|byte| byte == b'/') {
            Some(slash) => {
                self.children(&path[..slash]).find_map(|child| child.find(&path[slash + 1..]))
            }
            None => self.children(path).next(),
        }
    }

    /// Returns the text of the first element down `path`, unless it is empty.
    pub fn text_at(&self, path: &str) -> Option<String> {
        self.find(path).map(Self::text).filter(|text| !text.is_empty())
    }

    /// Returns this element and all below it, in document order.
    pub fn descendants(&self) -> impl Iterator<Item = &Self> {
        let mut stack = vec![self];

        std::iter::from_fn(move || {
            let next = stack.pop()?;
            stack.extend(next.nodes.iter().rev().filter_map(Node::element));
            Some(next)
        })
    }

    /// Returns all the text inside the element, with its white space as it stands.
    pub fn raw_text(&self) -> Cow<'_, str> {
        if let [Node::Text(text)] = &self.nodes[..] {
            return text.into();
        }

        let pieces = self.nodes.iter().map(|node| match node {
            Node::Element(element) => element.raw_text(),
            Node::Text(text) => text.into(),
        });
        pieces.collect::<String>().into()
    }

    /// Returns all the text inside the element, with each run of white space as one space.
    pub fn text(&self) -> String {
        self.raw_text().split_ascii_whitespace().collect::<Vec<_>>().join(" ")
    }
}

impl Node {
    fn element(&self) -> Option<&Element> {
        match self {
            Self::Element(element) => Some(element),
            Self::Text(_) => None,
        }
    }

    fn into_element(self) -> Option<Element> {
        match self {
            Self::Element(element) => Some(element),
            Self::Text(_) => None,
        }
    }
}
