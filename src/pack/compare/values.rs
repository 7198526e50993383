//! The values that a repack drops from the staff's record, or brings before more eyes.

use std::collections::{BTreeSet, HashSet};

use super::{Comparison, kept_in_history};
use crate::describe::Statement;
use crate::describe::staff::{staff_values, values_with_parts};
use crate::finding::{Code, Finding};
use crate::object::Element;
use crate::store::Store;
use crate::wording::listed;

/// How many staff values that are not kept word for word are looked for inside the others. The
/// limit keeps the time in step with the size of the record.
const MOST_SEARCHES: usize = 200;

impl Comparison<'_> {
    fn old_staff_values(&self) -> Vec<Statement> {
        self.before.staff_record.iter().flat_map(staff_values).collect()
    }

    /// Returns the fields with a value that was for staff only, and is now in the public record.
    pub(super) fn published_fields(&self) -> BTreeSet<String> {
        let staff = self.old_staff_values();
        if staff.is_empty() {
            return BTreeSet::new();
        }

        let was_public = texts(&self.before.record);
        let is_public = texts(&self.plan.record);
        let is_published = |text: &str| is_public.contains(text) && !was_public.contains(text);

        // A cell that no field split may now be several values.
        let published = staff.into_iter().filter(|value| {
            is_published(&value.text)
                || value.text.split([';', '|']).any(|piece| is_published(piece.trim()))
        });
        published.map(|value| value.label).collect()
    }

    /// Returns the fields with a value that was in records only, and is now on the page.
    pub(super) fn unhidden_fields(&self) -> BTreeSet<String> {
        let (was_shown, was_hidden): (Vec<_>, Vec<_>) =
            values_with_parts(&self.before.record).into_iter().partition(|value| value.is_shown);
        let was_shown: HashSet<String> = was_shown.into_iter().map(|value| value.text).collect();
        let shown = values_with_parts(&self.plan.record).into_iter().filter(|value| value.is_shown);
        let is_shown: HashSet<String> = shown.map(|value| value.text).collect();

        let unhidden = was_hidden
            .into_iter()
            .filter(|value| is_shown.contains(&value.text) && !was_shown.contains(&value.text));
        unhidden.map(|value| value.label).collect()
    }

    /// Returns the fields with a staff-only value that the new package has nowhere.
    pub(super) fn dropped_fields(&self) -> BTreeSet<String> {
        let kept_values = self.plan.staff_record.iter().flat_map(values_with_parts);
        let kept: HashSet<String> = kept_values.map(|value| value.text).collect();
        let all_kept = listed(&kept);

        let mut dropped = BTreeSet::new();
        let mut searches = 0;
        for value in self.old_staff_values() {
            if kept.contains(&value.text) || dropped.contains(&value.label) {
                continue;
            }

            searches += 1;
            if searches <= MOST_SEARCHES
                && (value.text.len() < 4 || !all_kept.contains(&value.text))
            {
                dropped.insert(value.label);
            }
        }

        &dropped - &self.published_fields()
    }

    /// Returns warnings of the values that are newly published, newly shown, or dropped.
    pub(super) fn value_warnings(&self, store: &Store) -> Vec<Finding> {
        let verb = self.is_now();
        let undo = "If that is not meant, give the column its old header or name the old profile, and \
             pack again.";
        let mut warnings = Vec::new();

        for (fields, code, what, fix) in [
            (
                self.published_fields(),
                Code::ValuePublished,
                format!("A value that only staff could see {verb} public"),
                undo.to_owned(),
            ),
            (
                self.unhidden_fields(),
                Code::ValuePublished,
                format!("A value that was hidden {verb} shown"),
                undo.to_owned(),
            ),
            (
                self.dropped_fields(),
                Code::ValueDropped,
                format!("A staff-only value {verb} gone from the package"),
                kept_in_history(store, &self.before.id),
            ),
        ] {
            if !fields.is_empty() {
                let message = format!("{what}. It was under: {}.", listed(fields));
                warnings.push(
                    Finding::warning(code, self.plan.location.clone(), message).with_fix(fix),
                );
            }
        }

        warnings
    }
}

/// Returns every value of a record, both as a page words it and as each element has it.
fn texts(record: &Element) -> HashSet<String> {
    let leaves = record.descendants().filter(|element| element.elements().next().is_none());

    values_with_parts(record)
        .into_iter()
        .map(|value| value.text)
        .chain(leaves.map(Element::text))
        .collect()
}
