//! A tree of named elements, the shape that a description has. A record is kept as such a tree,
//! and not as fields of our choosing, so that nothing in a supplied one is lost.

use std::borrow::Cow;

use super::Hint;

/// The vocabulary that a name belongs to, by its URI; empty for none.
pub type Namespace = Cow<'static, str>;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Name {
    pub namespace: Namespace,
    pub local: Cow<'static, str>,
}

impl Name {
    pub fn new(namespace: impl Into<Namespace>, local: impl Into<Cow<'static, str>>) -> Self {
        Self { namespace: namespace.into(), local: local.into() }
    }

    pub fn is(&self, namespace: &str, local: &str) -> bool {
        // A known namespace is nearly always the very same string.
        self.local == local
            && (std::ptr::eq(&raw const *self.namespace, namespace) || self.namespace == namespace)
    }
}

impl From<&'static str> for Name {
    fn from(local: &'static str) -> Self {
        Self::new("", local)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Element {
    pub name: Name,
    pub attributes: Vec<(Name, String)>,
    pub nodes: Vec<Node>,
    /// What a profile says about this value. It is no part of the XML.
    pub hint: Option<Box<Hint>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Element(Element),
    Text(String),
}

/// Building.
impl Element {
    pub fn new(namespace: impl Into<Namespace>, local: impl Into<Cow<'static, str>>) -> Self {
        Self { name: Name::new(namespace, local), ..Self::default() }
    }

    pub fn with(mut self, name: impl Into<Name>, value: impl Into<String>) -> Self {
        self.set(name, value);
        self
    }

    /// Sets the attribute if there is a value for it.
    pub fn with_some(self, name: impl Into<Name>, value: Option<impl Into<String>>) -> Self {
        match value {
            Some(value) => self.with(name, value),
            None => self,
        }
    }

    pub fn with_text(mut self, text: impl Into<String>) -> Self {
        self.nodes.reserve_exact(1);
        self.nodes.push(Node::Text(text.into()));
        self
    }

    pub fn with_child(mut self, child: Self) -> Self {
        self.push(child);
        self
    }

    pub fn with_children(mut self, children: impl IntoIterator<Item = Self>) -> Self {
        self.nodes.extend(children.into_iter().map(Node::Element));
        self
    }

    /// Adds a child of the same namespace that holds `text`.
    pub fn with_leaf(self, local: &'static str, text: impl Into<String>) -> Self {
        let leaf = Self::new(self.name.namespace.clone(), local).with_text(text);
        self.with_child(leaf)
    }

    /// Adds a leaf at the end, down a `path` of names joined by `/`. Each step above the leaf is
    /// the last child if that has the name, and a new one if not.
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

    pub fn push(&mut self, child: Self) {
        self.nodes.push(Node::Element(child));
    }

    pub fn set(&mut self, name: impl Into<Name>, value: impl Into<String>) {
        let (name, value) = (name.into(), value.into());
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

/// Reading. A child is looked for in its parent's namespace.
impl Element {
    /// An attribute in no namespace.
    pub fn get(&self, local: &str) -> Option<&str> {
        self.get_in("", local)
    }

    pub fn get_in(&self, namespace: &str, local: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|(name, _)| name.is(namespace, local));
        found.map(|(_, value)| value.as_str())
    }

    pub fn elements(&self) -> impl Iterator<Item = &Self> {
        self.nodes.iter().filter_map(Node::element)
    }

    pub fn elements_mut(&mut self) -> impl Iterator<Item = &mut Self> {
        self.nodes.iter_mut().filter_map(|node| match node {
            Node::Element(element) => Some(element),
            Node::Text(_) => None,
        })
    }

    pub fn children<'a>(&'a self, local: &str) -> impl Iterator<Item = &'a Self> {
        self.elements().filter(move |child| child.name.is(&self.name.namespace, local))
    }

    /// The first element down a `path` of names joined by `/`.
    pub fn find(&self, path: &str) -> Option<&Self> {
        match path.bytes().position(|byte| byte == b'/') {
            Some(at) => self.children(&path[..at]).find_map(|child| child.find(&path[at + 1..])),
            None => self.children(path).next(),
        }
    }

    /// The text at `path`, if there is any.
    pub fn text_at(&self, path: &str) -> Option<String> {
        self.find(path).map(Self::text).filter(|text| !text.is_empty())
    }

    /// This element and all below it, in document order.
    pub fn descendants(&self) -> impl Iterator<Item = &Self> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            let next = stack.pop()?;
            stack.extend(next.nodes.iter().rev().filter_map(Node::element));
            Some(next)
        })
    }

    /// All the text inside, as it stands.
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

    /// All the text inside, with its white space collapsed.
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
