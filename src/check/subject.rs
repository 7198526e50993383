//! One object of a check, in a form that is the same whether it is planned or stored.

use std::sync::Arc;

use crate::describe::mods;
use crate::describe::profile::Profile;
use crate::media::Master;
use crate::object::{Element, Object, Page};
use crate::plan::Plan;
use crate::store::Store;

/// An object that was checked.
pub struct Subject<'a> {
    /// Its id, unless its name makes none.
    pub id: Option<String>,
    /// Its title.
    pub title: String,
    /// How many pages readers will see.
    pub pages: usize,
    /// The profile that it was judged by.
    pub profile: Arc<Profile>,
    /// Its public record.
    pub(super) record: &'a Element,
    /// Its staff-only values.
    pub(super) staff_record: Option<&'a Element>,
    /// The images for the contact sheet.
    pub(super) images: Vec<SubjectImage<'a>>,
}

/// Where the pixels of one image are.
pub(super) enum SubjectImage<'a> {
    /// In a master of the source, of which a pyramid has yet to be made.
    Planned { master: &'a Master, frame: usize },
    /// In a pyramid of the store.
    Stored { store: &'a Store, object: &'a Object, page: &'a Page },
}

impl<'a> Subject<'a> {
    /// Makes the subject for an object of the sources.
    pub(super) fn planned(plan: &'a Plan) -> Self {
        let shown_images =
            plan.images().map(|(_, image)| image).filter(|image| plan.shows_image(image));
        let images = shown_images.filter_map(|image| {
            let master = plan.files[image.file].usage.image.as_ref()?;
            Some(SubjectImage::Planned { master, frame: image.frame })
        });

        Self {
            id: plan.id.as_ref().map(ToString::to_string),
            title: mods::title(&plan.record),
            pages: plan.shown_pages().count(),
            profile: plan.profile.clone().unwrap_or_else(Profile::default_profile),
            record: &plan.record,
            staff_record: plan.staff_record.as_ref(),
            images: images.collect(),
        }
    }

    /// Makes the subject for an object of a store.
    pub(super) fn stored(
        store: &'a Store,
        object: &'a Object,
        chosen_profile: Option<&Arc<Profile>>,
    ) -> Self {
        // The preview stands in only for an object that has no pages.
        let preview = if object.pages.is_empty() { object.preview.as_ref() } else { None };

        Self {
            id: Some(object.id.to_string()),
            title: mods::title(&object.record),
            pages: object.pages.len(),
            profile: profile_for(object, chosen_profile),
            record: &object.record,
            staff_record: object.staff_record.as_ref(),
            images: object
                .pages
                .iter()
                .chain(preview)
                .map(|page| SubjectImage::Stored { store, object, page })
                .collect(),
        }
    }
}

/// Returns the profile to judge a stored object by: the chosen one, or else the built-in one that
/// it was packed with, or else the default.
pub(super) fn profile_for(object: &Object, chosen: Option<&Arc<Profile>>) -> Arc<Profile> {
    chosen
        .cloned()
        .or_else(|| Profile::built_in(object.profile.as_ref()?))
        .unwrap_or_else(Profile::default_profile)
}
