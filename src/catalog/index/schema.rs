//! What a document of the index holds, and how its text is split into words.

use serde::{Deserialize, Serialize};
use tantivy::schema::{
    FAST, Field, INDEXED, IndexRecordOption, STORED, Schema, TextFieldIndexing, TextOptions,
};
use tantivy::tokenizer::{Token, TokenStream, Tokenizer};

use crate::object::{Checksum, ObjectId, PageIdx, TrackIdx};
use crate::text::Words;

// The fields are numbered in the order in which `build` adds them.

/// The field that has the [`ObjectKey`] of the document's object.
pub const KEY: Field = Field::from_field_id(0);

/// The field that has the document's [`Weight`].
pub const WEIGHT: Field = Field::from_field_id(1);

/// The field that is searched. A document can have several values in it.
pub const TEXT: Field = Field::from_field_id(2);

/// The field that says what the document is about, in JSON. A title's document has the object's
/// listing here, and any other has an [`Anchor`].
pub const ABOUT: Field = Field::from_field_id(3);

/// The name of the [`KEY`] field.
pub const KEY_NAME: &str = "key";

/// The name of the [`WEIGHT`] field.
pub const WEIGHT_NAME: &str = "weight";

/// The name by which the schema asks for the [`WordTokenizer`].
pub const TOKENIZER_NAME: &str = "words";

/// The number that stands for an object in the index: the first 64 bits of its id's checksum.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ObjectKey(pub u64);

/// What the score of a hit is multiplied by, for each kind of document.
///
/// No two kinds have the same weight, so the weight also tells the kind.
#[derive(Clone, Copy)]
pub enum Weight {
    /// The object's title.
    Title = 8,

    /// The rest of the object's description.
    Description = 4,

    /// The description of one part.
    Part = 3,

    /// The text of one page, or one transcript.
    Content = 1,
}

/// The place in an object that a document has the text of.
#[derive(Debug, Serialize, Deserialize)]
pub enum Anchor {
    /// The object's description. This has a label for each of the document's values, or `None` for
    /// a value that no page shows.
    Description(Vec<Option<String>>),

    /// The description of a part.
    Part {
        /// The `ID` of the part's constituent in the record.
        id: String,

        /// The part's title.
        title: String,
    },

    /// The text of a page.
    Page {
        /// Which page it is.
        #[serde(with = "as_number")]
        index: PageIdx,

        /// The page's label, or else its number.
        label: String,
    },

    /// A transcript of a track.
    Track {
        /// Which track it is.
        #[serde(with = "as_number")]
        index: TrackIdx,

        /// Where each cue starts: at which byte of the text, and at which millisecond of the track.
        cues: Vec<(usize, u64)>,
    },
}

/// Lets Tantivy split a text with [`Words`], as queries are split.
#[derive(Clone)]
pub struct WordTokenizer;

/// The words of one text, as Tantivy reads them.
pub struct WordStream<'a> {
    remaining: Words<'a>,
    current: Token,
}

/// Returns the schema of the index.
pub fn build() -> Schema {
    // A search for a phrase needs the positions of the words.
    let indexing = TextFieldIndexing::default()
        .set_tokenizer(TOKENIZER_NAME)
        .set_index_option(IndexRecordOption::WithFreqsAndPositions);
    let text_options = TextOptions::default().set_indexing_options(indexing).set_stored();

    let mut schema = Schema::builder();
    schema.add_u64_field(KEY_NAME, INDEXED | FAST);
    schema.add_u64_field(WEIGHT_NAME, INDEXED | FAST);
    schema.add_text_field("text", text_options);
    schema.add_text_field("about", STORED);

    schema.build()
}

impl ObjectKey {
    /// Returns the key of the object that has this id.
    pub fn new(id: &ObjectId) -> Self {
        let hex_digits = Checksum::of(id.as_str().as_bytes()).to_string();

        Self(u64::from_str_radix(&hex_digits[..16], 16).unwrap_or(0))
    }

    /// Returns the term that all of the object's documents have.
    pub fn term(self) -> tantivy::Term {
        tantivy::Term::from_field_u64(KEY, self.0)
    }
}

impl Weight {
    /// Returns the term that all documents of this kind have.
    pub fn term(self) -> tantivy::Term {
        tantivy::Term::from_field_u64(WEIGHT, self as u64)
    }
}

impl Tokenizer for WordTokenizer {
    type TokenStream<'a> = WordStream<'a>;

    fn token_stream<'a>(&'a mut self, text: &'a str) -> WordStream<'a> {
        WordStream { remaining: Words::new(text), current: Token::default() }
    }
}

impl TokenStream for WordStream<'_> {
    fn advance(&mut self) -> bool {
        let Some((word, _)) = self.remaining.next() else { return false };

        // A default token's position is `usize::MAX`, so the first word gets 0.
        self.current.position = self.current.position.wrapping_add(1);
        self.current.text = word;

        true
    }

    fn token(&self) -> &Token {
        &self.current
    }

    fn token_mut(&mut self) -> &mut Token {
        &mut self.current
    }
}

/// Stores the index of a page or a track as a plain number.
mod as_number {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    /// Writes an index as its number.
    pub fn serialize<I, S>(index: &I, serializer: S) -> Result<S::Ok, S::Error>
    where
        I: Copy + Into<usize>,
        S: Serializer,
    {
        (*index).into().serialize(serializer)
    }

    /// Reads an index from its number.
    pub fn deserialize<'de, I, D>(deserializer: D) -> Result<I, D::Error>
    where
        I: From<usize>,
        D: Deserializer<'de>,
    {
        usize::deserialize(deserializer).map(I::from)
    }
}
