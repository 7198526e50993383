//! Works out which field the header of a column means, and which profile the headers of a sheet
//! follow.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::{Field, Profile, Use};
use crate::describe::marks::MarkColumn;
use crate::describe::values::folded;
use crate::wording::nearest;

/// What exporters put before a field's name, as in "dc.title". They are folded, and the longer come
/// first.
const PREFIXES: [&str; 6] = ["itemtypemetadata", "dublincore", "dcterms", "field", "dct", "dc"];
/// What people put after a field's name.
const SUFFIXES: [&str; 5] = ["(required)", "(optional)", "(recommended)", "(mandatory)", "(s)"];

/// The index of the object itself among a profile's entities.
const OBJECT: usize = 0;

/// How alike, from 0 to 1, an unknown header and a known one must be for the known one to be
/// suggested.
const MIN_SIMILARITY: f64 = 0.7;

/// A column of a sheet, with the meaning that a profile gives its header.
#[derive(Clone, Debug)]
pub struct Column<'a> {
    /// The header as the sheet has it.
    pub header: String,
    /// The field that the column holds, or `None` if the profile does not know the header.
    pub field: Option<&'a Field>,
    /// The entity that the column is about, as an index into the profile's entities. 0 is the
    /// object itself.
    pub entity: usize,
    /// The label for the column's values, without the name of an entity before it. It is in the
    /// profile's spelling if the profile knows the header.
    pub label: String,
    /// Whether the column has the names by which other rows refer to its entity.
    pub is_key: bool,
    /// How the column marks rows, if its header is one such as `Hide` or `Show`.
    pub marks: Option<MarkColumn>,
}

impl Column<'_> {
    /// Returns whether the column has the `wanted` use for the object itself, and not for another
    /// entity.
    pub fn is_for(&self, wanted: Use) -> bool {
        self.entity == OBJECT && self.field.is_some_and(|field| field.uses.contains(&wanted))
    }
}

/// A field that a header can mean.
#[derive(Clone, Copy, Debug)]
pub(super) struct HeaderMatch {
    /// The index of the field in its profile.
    field: usize,
    /// The index of the entity for which the header means that field, or `None` if it does for any.
    entity: Option<usize>,
}

/// A header that marks a sheet as following a profile.
#[derive(Debug)]
pub(super) struct Sign {
    /// The header, folded.
    text: String,
    /// Whether any header that starts with the text counts.
    is_prefix: bool,
}

impl Sign {
    fn matches(&self, folded_header: &str) -> bool {
        if self.is_prefix {
            folded_header.starts_with(&self.text)
        } else {
            folded_header == self.text
        }
    }
}

/// Returns the built-in profile that a sheet with these headers follows, or else the default
/// profile.
///
/// Of the profiles that fit the sheet, the one with most of its signs among the headers is picked.
pub fn pick(headers: &[String]) -> Arc<Profile> {
    let folded_headers: Vec<String> = headers.iter().map(|header| folded(header)).collect();

    Profile::all_built_in()
        .into_iter()
        .map(|profile| (profile.count_signs(&folded_headers), profile))
        .filter(|(sign_count, profile)| profile.fits(headers, *sign_count))
        .max_by_key(|(sign_count, _)| *sign_count)
        .map_or_else(Profile::default_profile, |(_, profile)| profile)
}

impl Profile {
    /// Returns the meaning of each of a sheet's `headers`.
    ///
    /// `sheet_entity` is the index of the entity that the sheet is about, which is 0 for a sheet of
    /// objects.
    pub fn columns(&self, headers: &[String], sheet_entity: usize) -> Vec<Column<'_>> {
        let folded_headers: Vec<String> = headers.iter().map(|header| folded(header)).collect();

        headers
            .iter()
            .enumerate()
            .map(|(index, header)| {
                let position = HeaderPosition { folded_headers: &folded_headers, index };
                self.column(header, position, sheet_entity)
            })
            .collect()
    }

    /// Returns the index of the entity that a worksheet's tab or a header names, in the singular or
    /// the plural.
    pub fn entity(&self, name: &str) -> Option<usize> {
        let name = folded(name);
        let singular = name.strip_suffix('s');

        self.entities.iter().position(|entity| {
            let mut known_names =
                entity.aliases.iter().chain([&entity.name]).map(|known| folded(known));
            known_names.any(|known| known == name || singular == Some(&known))
        })
    }

    /// Returns the known header that an unknown `header` is probably a misspelling of.
    pub fn nearest_header(&self, header: &str) -> Option<&str> {
        let known_headers = self
            .fields
            .iter()
            .rev()
            .flat_map(|field| field.headers.iter().chain([&field.label]))
            .map(String::as_str);
        let suggestion = nearest(header, known_headers)?;

        let similarity =
            strsim::normalized_damerau_levenshtein(&folded(header), &folded(suggestion));
        if similarity >= MIN_SIMILARITY { Some(suggestion) } else { None }
    }

    /// Builds the tables in which headers and signs are looked up. This is the last step of loading
    /// a profile.
    pub(super) fn index_headers(&mut self) {
        // Labels are entered first, so that a label outranks the same header of another field.
        let labels = self.fields.iter().enumerate().map(|(index, field)| (index, &field.label));
        let other_headers = self
            .fields
            .iter()
            .enumerate()
            .flat_map(|(index, field)| field.headers.iter().map(move |header| (index, header)));

        let mut matches_by_header: HashMap<String, Vec<HeaderMatch>> = HashMap::new();
        for (field, header) in labels.chain(other_headers) {
            let (entity, name) = match self.split_entity(header) {
                Some((entity, name)) => (Some(entity), name),
                None => (None, header.as_str()),
            };
            let key = bare_key(&name.trim().to_lowercase());
            matches_by_header.entry(key).or_default().push(HeaderMatch { field, entity });
        }
        self.matches_by_header = matches_by_header;

        self.folded_signs = self
            .signs
            .iter()
            .map(|sign| Sign { text: folded(sign), is_prefix: sign.ends_with(':') })
            .collect();
    }

    /// Counts the different headers that are signs of this profile.
    fn count_signs(&self, folded_headers: &[String]) -> usize {
        let signs: HashSet<&String> = folded_headers
            .iter()
            .filter(|header| self.folded_signs.iter().any(|sign| sign.matches(header)))
            .collect();
        signs.len()
    }

    /// Returns whether a sheet with these headers, of which `sign_count` are signs, can follow this
    /// profile.
    ///
    /// With two or more signs, the profile must know a third of the headers. With one, it must know
    /// them all.
    fn fits(&self, headers: &[String], sign_count: usize) -> bool {
        if sign_count == 0 {
            return false;
        }

        let header_count = headers.iter().filter(|header| !header.is_empty()).count();
        let known_count = self
            .columns(headers, OBJECT)
            .iter()
            .filter_map(|column| column.field)
            .filter(|field| field.is_own || !field.uses.is_empty())
            .count();

        if sign_count == 1 { known_count == header_count } else { known_count * 3 >= header_count }
    }

    /// Returns the meaning of one header of a sheet that is about `sheet_entity`.
    fn column(
        &self,
        header: &str,
        position: HeaderPosition<'_>,
        sheet_entity: usize,
    ) -> Column<'_> {
        let (named_entity, name) = self.entity_and_name(header, sheet_entity);
        let found = lookup_keys(name).find_map(|key| self.best_match(&key, named_entity, position));

        let field = found.map(|found| &self.fields[found.field]);
        let entity = found.and_then(|found| found.entity).unwrap_or(named_entity);
        let label = found.map_or(name, |found| self.label_for(found, name));

        let is_key = self.entity_key(entity).is_some_and(|key| folded(key) == folded(label))
            || field.is_some_and(|field| {
                field.uses.contains(&Use::Id) || field.uses.contains(&Use::Title)
            });

        // "Display" is a field, and is also what some call a column of yes and no.
        let may_mark = field.is_none() || position.folded_headers[position.index] == "display";
        let marks = if may_mark { MarkColumn::from_header(header) } else { None };

        Column { header: header.to_owned(), field, entity, label: label.to_owned(), is_key, marks }
    }

    /// Returns the entity that `header` is about, and the name of its field within that entity.
    fn entity_and_name<'a>(&'a self, header: &'a str, sheet_entity: usize) -> (usize, &'a str) {
        let (entity, name) = if let Some(entity_and_name) = self.split_entity(header) {
            entity_and_name
        } else if let Some(entity) = self.entity(header) {
            // A column that is headed "Production" has the key of the production that is meant.
            (entity, self.entity_key(entity).unwrap_or("ID"))
        } else {
            (sheet_entity, header)
        };

        // "Name" stands for an entity's key, whatever the profile calls that.
        match self.entity_key(entity) {
            Some(key) if folded(name) == "name" => (entity, key),
            _ => (entity, name),
        }
    }

    /// Returns the field that the lookup key `key` most likely means, in a column about `entity`.
    fn best_match(
        &self,
        key: &str,
        entity: usize,
        position: HeaderPosition<'_>,
    ) -> Option<HeaderMatch> {
        let candidates = self.matches_by_header.get(key)?.iter().copied().filter(|candidate| {
            // A header with no entity may mean a field of any.
            let suits_entity =
                entity == OBJECT || candidate.entity.is_none_or(|only| only == entity);
            suits_entity && position.allows(&self.fields[candidate.field])
        });

        // `false` sorts first. So the order of preference is: a field that asks for a header beside
        // it, one that is not a fallback, one of this very entity, and one of any entity.
        candidates.min_by_key(|candidate| {
            let field = &self.fields[candidate.field];
            (
                field.beside.is_empty(),
                !field.is_own,
                candidate.entity != Some(entity),
                candidate.entity.is_some(),
            )
        })
    }

    /// Returns the label for a column whose field was `found` by `name`.
    ///
    /// A field of one entity keeps that name, in the profile's spelling. Any other has its usual
    /// label.
    fn label_for(&self, found: HeaderMatch, name: &str) -> &str {
        let field = &self.fields[found.field];
        if found.entity.is_none() {
            return field.shown_label();
        }

        field
            .headers
            .iter()
            .filter_map(|header| self.split_entity(header))
            .find(|(_, known)| folded(known) == folded(name))
            .map_or(field.shown_label(), |(_, known)| known)
    }

    /// Returns the header of the key column of the entity at this index, if it has one.
    fn entity_key(&self, entity: usize) -> Option<&str> {
        self.entities.get(entity)?.key.as_deref()
    }

    /// Splits a header such as "Production: Title" into the index of its entity and the rest.
    /// Returns `None` if it starts with no entity.
    fn split_entity<'a>(&self, header: &'a str) -> Option<(usize, &'a str)> {
        let (entity, name) = header.split_once(':')?;
        Some((self.entity(entity)?, name.trim()))
    }
}

/// Where a header stands among those of its sheet, which can decide what it means.
#[derive(Clone, Copy)]
struct HeaderPosition<'a> {
    /// All headers of the sheet, folded.
    folded_headers: &'a [String],
    /// The index of this header among them.
    index: usize,
}

impl HeaderPosition<'_> {
    /// Returns whether the other headers meet the `beside` and `before` conditions of `field`.
    fn allows(self, field: &Field) -> bool {
        let has_companion = field.beside.is_empty()
            || field.beside.iter().any(|other| self.folded_headers.contains(&folded(other)));
        let next_header = self.folded_headers.get(self.index + 1);

        has_companion
            && field.before.as_ref().is_none_or(|wanted| next_header == Some(&folded(wanted)))
    }
}

/// Returns the keys to look `header` up by, with the most exact first.
///
/// For "dc.subjects 2 (optional)" they start with "dcsubjects2optional", and end with "subject".
fn lookup_keys(header: &str) -> impl Iterator<Item = String> {
    let lower_case = header.trim().to_lowercase();
    let bare = bare_key(&lower_case);
    let unprefixed: Vec<String> =
        PREFIXES.iter().filter_map(|prefix| Some(bare.strip_prefix(prefix)?.to_owned())).collect();

    let looser_keys = [bare].into_iter().chain(unprefixed).flat_map(|key| {
        let unnumbered = key.replace(|next: char| next.is_ascii_digit(), "");
        let singular = unnumbered.strip_suffix('s').map(str::to_owned);
        [key, unnumbered].into_iter().chain(singular)
    });
    [folded(&lower_case)].into_iter().chain(looser_keys)
}

/// Folds a header in lower case, without its language and its [`SUFFIXES`].
fn bare_key(header: &str) -> String {
    let mut bare = header;

    // DSpace puts a language in brackets, as in "dc.title[en]" or "dc.title[en_us]".
    if let Some(before_bracket) = header.strip_suffix(']')
        && let Some((name, tag)) = before_bracket.rsplit_once('[')
        && (tag.len() < 3 || tag.contains('_'))
    {
        bare = name;
    }
    for suffix in SUFFIXES {
        bare = bare.trim_end().trim_end_matches(suffix);
    }
    folded(bare)
}
