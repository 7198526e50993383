//! Which field a column's header means, and which profile a sheet's headers mean.

use std::sync::Arc;

use super::{Entity, Field, Profile, Use};
use crate::describe::marks::MarkColumn;
use crate::describe::values::folded;
use crate::wording::nearest;

/// What exporters put before a field's name, the longer first.
const PREFIXES: [&str; 6] = ["itemtypemetadata", "dublincore", "dcterms", "field", "dct", "dc"];
/// What people put after it.
const SUFFIXES: [&str; 5] = ["(required)", "(optional)", "(recommended)", "(mandatory)", "(s)"];

#[derive(Clone, Debug)]
pub struct Column<'a> {
    pub header: String,
    /// None for a column that the profile does not know.
    pub field: Option<&'a Field>,
    /// An index into the profile's entities; 0 is the object itself.
    pub entity: usize,
    /// The header without its entity, where the profile has it under that name.
    pub label: String,
    /// Whether the column has the name that others call its entity by.
    pub is_key: bool,
    /// How it marks rows, if its header is such as `Hide` or `Show`.
    pub marks: Option<MarkColumn>,
}

/// The profile of ours that has most of its signs among the headers, or else the default. One sign
/// is enough only if it tells every header.
pub fn pick(headers: &[String]) -> Arc<Profile> {
    let keys: Vec<String> = headers.iter().map(|header| folded(header)).collect();
    let scored = Profile::all_built_in().into_iter().filter_map(|profile| {
        let has_sign = |key: &&String| {
            profile.folded_signs.iter().any(|(sign, is_prefix)| {
                if *is_prefix { key.starts_with(sign) } else { *key == sign }
            })
        };
        let signs = keys.iter().filter(has_sign).collect::<std::collections::HashSet<_>>().len();
        let columns = profile.columns(if signs > 0 { headers } else { &[] }, 0);
        let own = columns
            .iter()
            .filter(|column| {
                column.field.is_some_and(|field| field.is_own || !field.uses.is_empty())
            })
            .count();
        let named = headers.iter().filter(|header| !header.is_empty()).count();
        ((signs > 1 && own * 3 >= named) || (signs == 1 && own == named))
            .then_some((signs, Arc::clone(&profile)))
    });
    scored.max_by_key(|(signs, _)| *signs).map_or_else(Profile::general, |(_, profile)| profile)
}

impl Profile {
    /// The columns of a sheet, or of a worksheet that is about `entity`.
    pub fn columns(&self, headers: &[String], entity: usize) -> Vec<Column<'_>> {
        let keys: Vec<String> = headers.iter().map(|header| folded(header)).collect();
        let column = |(index, header): (usize, &String)| {
            // A column with only an entity's name says which one is meant.
            let named = self
                .entity(header)
                .map(|named| (named, self.entities[named].key.as_deref().unwrap_or("ID")));
            let (entity, name) = self.split(header).or(named).unwrap_or((entity, header));
            let name = self
                .entities
                .get(entity)
                .and_then(|own| own.key.as_deref())
                .filter(|_| folded(name) == "name")
                .unwrap_or(name);
            let is_allowed = |field: &Field| {
                (field.beside.is_empty()
                    || field.beside.iter().any(|other| keys.contains(&folded(other))))
                    && field
                        .before
                        .as_ref()
                        .is_none_or(|next| keys.get(index + 1) == Some(&folded(next)))
            };
            let claims = spellings(name).find_map(|key| {
                let claims =
                    self.claims.get(&key)?.iter().map(|(field, of)| (&self.fields[*field], *of));
                let claims = claims.filter(|(field, of)| {
                    is_allowed(field) && (entity == 0 || *of == entity || *of == usize::MAX)
                });
                claims.min_by_key(|(field, of)| {
                    (field.beside.is_empty(), !field.is_own, *of != entity, *of != usize::MAX)
                })
            });
            let entity =
                claims.map_or(entity, |(_, of)| if of == usize::MAX { entity } else { of });
            let label = match claims {
                Some((field, of)) if of == usize::MAX => field.shown_label(),
                Some((field, _)) => field
                    .headers
                    .iter()
                    .filter_map(|known| self.split(known))
                    .find(|(_, known)| folded(known) == folded(name))
                    .map_or(field.shown_label(), |(_, known)| known),
                None => name,
            };
            let is_key = self
                .entities
                .get(entity)
                .and_then(|entity| entity.key.as_ref())
                .is_some_and(|key| folded(key) == folded(label))
                || claims.is_some_and(|(field, _)| {
                    field.uses.contains(&Use::Id) || field.uses.contains(&Use::Title)
                });
            // "Display" is a field, and is also what some call a column of yes and no.
            let may_mark = claims.is_none() || keys[index] == "display";
            Column {
                marks: if may_mark { MarkColumn::named(header) } else { None },
                header: header.clone(),
                field: claims.map(|(field, _)| field),
                entity,
                label: label.to_owned(),
                is_key,
            }
        };
        headers.iter().enumerate().map(column).collect()
    }

    /// The entity that a worksheet's tab or a header names.
    pub fn entity(&self, name: &str) -> Option<usize> {
        let name = folded(name);
        let is_named = |entity: &Entity| {
            entity.aliases.iter().chain([&entity.name]).any(|known| {
                [Some(name.as_str()), name.strip_suffix('s')].contains(&Some(&folded(known)))
            })
        };
        self.entities.iter().position(is_named)
    }

    pub fn nearest_header(&self, header: &str) -> Option<&str> {
        nearest(
            header,
            self.fields
                .iter()
                .rev()
                .flat_map(|field| field.headers.iter().chain([&field.label]))
                .map(String::as_str),
        )
        .filter(|known| {
            strsim::normalized_damerau_levenshtein(&folded(header), &folded(known)) >= 0.7
        })
    }

    /// A claim with no entity has `usize::MAX` for it, and holds in any.
    pub(super) fn index_headers(&mut self) {
        let mut claims = std::collections::HashMap::<_, Vec<_>>::new();
        // A label outranks another field's header.
        let labels = self.fields.iter().enumerate().map(|(index, field)| (index, &field.label));
        for (index, header) in labels.chain(
            self.fields
                .iter()
                .enumerate()
                .flat_map(|(index, field)| field.headers.iter().map(move |header| (index, header))),
        ) {
            let (entity, name) = self.split(header).unwrap_or((usize::MAX, header));
            claims
                .entry(spellings(name).nth(1).unwrap_or_default())
                .or_default()
                .push((index, entity));
        }
        self.claims = claims;
        self.folded_signs =
            self.signs.iter().map(|sign| (folded(sign), sign.ends_with(':'))).collect();
    }

    fn split<'a>(&self, header: &'a str) -> Option<(usize, &'a str)> {
        header.split_once(':').and_then(|(entity, name)| Some((self.entity(entity)?, name.trim())))
    }
}

impl Column<'_> {
    /// Whether it does that for the object itself.
    pub fn is_for(&self, wanted: Use) -> bool {
        self.entity == 0 && self.field.is_some_and(|field| field.uses.contains(&wanted))
    }
}

/// The keys to look a header up by, the most exact first.
fn spellings(header: &str) -> impl Iterator<Item = String> {
    let lower = header.trim().to_lowercase();
    // DSpace puts a language in brackets.
    let bare = lower
        .strip_suffix(']')
        .and_then(|rest| rest.rsplit_once('['))
        .filter(|(_, tag)| tag.len() < 3 || tag.contains('_'))
        .map_or(lower.as_str(), |(bare, _)| bare);
    let bare =
        folded(SUFFIXES.iter().fold(bare, |bare, suffix| bare.trim_end().trim_end_matches(suffix)));
    let unprefixed: Vec<String> =
        PREFIXES.iter().filter_map(|prefix| Some(bare.strip_prefix(prefix)?.to_owned())).collect();
    let looser = [bare.clone()].into_iter().chain(unprefixed).flat_map(|key| {
        let unnumbered = key.replace(|next: char| next.is_ascii_digit(), "");
        let singular = unnumbered.strip_suffix('s').map(str::to_owned);
        [key, unnumbered].into_iter().chain(singular)
    });
    [folded(&lower)].into_iter().chain(looser)
}
