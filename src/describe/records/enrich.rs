//! Gives a supplied record what a record from a sheet gets as it is built: standard dates, codes,
//! and the profile's rules for what is shown.

use crate::describe::mods::{self, ModsPath};
use crate::describe::profile::{Field, Kind, Profile, Use, Visibility, conventions};
use crate::describe::values::language::Language;
use crate::describe::values::rights::Rights;
use crate::describe::values::{access, date};
use crate::object::{Element, FieldDisplay, Show};
use crate::xml::ns;

/// Adds EDTF and a range to the dates of each `originInfo` that has no date in a standard form. A
/// doubtful date gets neither.
pub fn add_standard_dates(record: &mut Element, order: Option<date::DayMonthOrder>) {
    for origin in record.elements_mut().filter(|child| child.name.is(ns::MODS, "originInfo")) {
        if origin
            .elements()
            .any(|child| child.get("encoding").is_some() || child.get("point").is_some())
        {
            continue;
        }

        let mut standard_forms = Vec::new();
        for typed in origin.elements() {
            if let Some(date) = date::parse(&typed.text(), order)
                && date.doubt.is_none()
            {
                // The first form is the typed one, which the record has.
                standard_forms.extend(mods::date_forms(typed.clone(), &date).into_iter().skip(1));
            }
        }
        for form in standard_forms {
            origin.push(form);
        }
    }
}

/// Adds the code of each language and role, and the URI of each licence, that the record only
/// names.
pub fn add_codes(record: &mut Element) {
    record.visit_mut(&mut add_code);
}

/// Moves what the profile keeps for staff from `record` to `staff`, and marks what it hides or
/// relabels. Related items are treated alike.
pub fn apply_profile(profile: &Profile, record: &mut Element, staff: &mut Element) {
    for field in profile.declared_fields() {
        if let Some(path) = &field.mods {
            apply_field(profile, field, path, record, staff);
        }
    }

    for item in record.elements_mut().filter(|child| child.name.local == "relatedItem") {
        apply_profile(profile, item, staff);
    }
}

/// Does the part of [`add_codes`] that concerns a single element.
fn add_code(element: &mut Element) {
    let has_only_a_name = element.name.namespace == ns::MODS
        && element.nodes.len() == 1
        && element.elements().all(|term| term.get("type") != Some("code"));
    if !has_only_a_name {
        return;
    }

    match &*element.name.local {
        "language" => {
            if let Some(language) = Language::parse(&element.text()) {
                push_code_terms(element, mods::language_terms(language));
            }
        }
        "role" => push_code_terms(element, mods::role_terms(&element.text())),
        "accessCondition"
            if element.get_in(ns::XLINK, "href").is_none() && !access::is_limit(element) =>
        {
            if let Some(rights) = Rights::parse(&element.text()) {
                element.set(ns::href(), rights.uri);
            }
        }
        _ => {}
    }
}

/// Adds to `element` those of `terms` that are codes.
fn push_code_terms(element: &mut Element, terms: Vec<Element>) {
    for code in terms.into_iter().filter(|term| term.get("type") == Some("code")) {
        element.push(code);
    }
}

/// Does the part of [`apply_profile`] that concerns the values of one field, which are at `path`.
fn apply_field(
    profile: &Profile,
    field: &Field,
    path: &ModsPath,
    record: &mut Element,
    staff: &mut Element,
) {
    let show = if profile.genre_in_title && field.uses.contains(&Use::Title) {
        Show::WithGenre
    } else {
        field.display("").show
    };
    let is_for_staff = field.visibility == Visibility::Staff;
    let changes_display = show != Show::Shown || field.shown_as.is_some();
    let main_title = mods::main_title(record).and_then(|title| title.text_at("title"));

    path.retain(record, &mut |leaf| {
        // A sort date shares its kind of note with others, and the main title its path.
        let belongs_to_field = match field.kind {
            Kind::SortDate => conventions::is_sort_date(&leaf.text()),
            _ => show != Show::WithGenre || Some(leaf.text()) == main_title,
        };

        if is_for_staff {
            path.add(staff, vec![leaf.clone()]);
        } else if changes_display && belongs_to_field && leaf.display().is_none() {
            leaf.set_display(FieldDisplay::new(field.shown_label(), show));
        }
        if field.is_unsearched() && belongs_to_field {
            leaf.leave_unsearched();
        }
        !is_for_staff
    });
}
