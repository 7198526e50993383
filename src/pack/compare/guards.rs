//! What a plan may not do to a stored object, unless `--replace` says that it is meant.

use std::collections::HashSet;

use super::{Comparison, access_in_words};
use crate::describe::mods;
use crate::describe::profile::Profile;
use crate::finding::{Code, Finding};
use crate::media;
use crate::object::{Checksum, File, FileGroup};
use crate::pack::OverwritePolicy;
use crate::source::withhold::by_name;
use crate::wording::{count, listed};

/// With this many masters lost, a single shared one no longer shows that two objects are the same.
const MANY_MASTERS: usize = 3;

impl Comparison<'_> {
    /// Checks that the plan may replace the object. The error says why it may not.
    ///
    /// `is_common` tells whether other objects have a master too, as they have a colour target.
    pub fn allow(
        &self,
        policy: OverwritePolicy,
        is_common: &dyn Fn(Checksum) -> bool,
    ) -> Result<(), Finding> {
        let lost = self.lost_files();

        if !policy.may_replace {
            self.check_not_opened_by_mistake()?;
        }
        if !(policy.may_replace && policy.is_alone) {
            self.check_same_object(&lost, is_common)?;
        }
        if !policy.may_replace {
            self.check_still_described()?;
            self.check_nothing_irreplaceable(&lost)?;
        }

        Ok(())
    }

    /// Refuses a plan that would publish something only because a sheet was lost or a profile
    /// forgotten.
    fn check_not_opened_by_mistake(&self) -> Result<(), Finding> {
        if self.is_looser()
            && mods::has_real_title(&self.before.record)
            && !mods::has_real_title(&self.plan.record)
        {
            let message = format!(
                "The object is {} in the store. This source has no description, and would open it.",
                access_in_words(self.before.access)
            );
            return Err(Finding::error(Code::AccessLoosened, &self.plan.source, message).with_fix(
                "Pack it with its sheet or its record. If it is to be open, use --replace.",
            ));
        }

        if let Some(profile) = self.forgotten_profile()
            && let Some(field) = self.published_fields().first()
        {
            let message = format!(
                "It was packed with the profile {profile}, which keeps \"{field}\" for staff. \
                 This run would publish that."
            );
            return Err(Finding::error(Code::AccessLoosened, self.plan.location.clone(), message)
                .with_fix(
                    "Name that profile with --profile or in recto.toml. If the value is to be \
                     public, use --replace.",
                ));
        }

        Ok(())
    }

    /// The stored object's profile, if one of ours has taken its place.
    fn forgotten_profile(&self) -> Option<&str> {
        let old = self.before.profile.as_ref()?;
        let new = &self.plan.profile.as_ref()?.name;

        if old == new || *old == Profile::default_profile().name || Profile::built_in(new).is_none()
        {
            return None;
        }
        Some(old)
    }

    /// Refuses a plan that is of another object, which only has the same id.
    ///
    /// That happens with `box1/letters` and `box2/letters`. Two objects are the same only if they
    /// share a distinctive master, which a colour target is not.
    fn check_same_object(
        &self,
        lost: &[&File],
        is_common: &dyn Fn(Checksum) -> bool,
    ) -> Result<(), Finding> {
        let lost: HashSet<_> = lost.iter().map(|file| &file.path).collect();
        let masters: Vec<&File> = self.before.files_in(FileGroup::Master).collect();
        let (gone, shared): (Vec<&File>, Vec<&File>) =
            masters.into_iter().partition(|file| lost.contains(&file.path));

        // Losing only paperwork or a target changes nothing about which object it is.
        let is_distinctive = |file: &&File| {
            file.withheld.is_none() && !by_name::is_private_file(file.path.file_name())
        };
        if gone.is_empty() || (!shared.is_empty() && !gone.iter().any(is_distinctive)) {
            return Ok(());
        }

        let withheld_now: HashSet<&Checksum> = self
            .plan
            .files
            .iter()
            .zip(self.checksums)
            .filter(|(file, _)| file.withheld.is_some())
            .filter_map(|(_, checksum)| checksum.as_ref())
            .collect();
        let distinctive: Vec<&File> = shared
            .into_iter()
            .filter(|file| is_distinctive(file) && !withheld_now.contains(&file.sha256))
            .collect();
        let has_same_title = mods::title(&self.before.record) == mods::title(&self.plan.record);

        let is_same = match distinctive[..] {
            [] => false,
            [only] => has_same_title && gone.len() < MANY_MASTERS && !is_common(only.sha256),
            [first, second] => !is_common(first.sha256) || !is_common(second.sha256),
            _ => true,
        };
        if is_same {
            return Ok(());
        }

        let sharing = match distinctive.first() {
            Some(file) => format!("little more than {}", file.path.source_name()),
            None => "no page or recording".to_owned(),
        };
        let message = format!(
            "The store has an object \"{}\" that shares {sharing} with this one.",
            self.before.id
        );
        Err(Finding::error(Code::IdTaken, &self.plan.source, message).with_fix(
            "If they are different objects, rename this one, or set id_prefix or id_from = \
             \"path\" in a recto.toml. To replace the other, pack this one alone with \
             --replace.",
        ))
    }

    /// Refuses a plan with no description in place of an object that has one.
    fn check_still_described(&self) -> Result<(), Finding> {
        if self.plan.is_described
            || !mods::has_real_title(&self.before.record)
            || mods::has_real_title(&self.plan.record)
        {
            return Ok(());
        }

        let message = format!(
            "The store describes it as \"{}\". This source has no description, so that would be lost.",
            mods::title(&self.before.record)
        );
        Err(Finding::error(Code::DescriptionLost, &self.plan.source, message).with_fix(
            "Put its sheet or its record back, or correct the name in its row. If it is to \
                 have no description, use --replace.",
        ))
    }

    /// Refuses a plan that would lose a master or a camera raw file, since those cannot be made
    /// again.
    fn check_nothing_irreplaceable(&self, lost: &[&File]) -> Result<(), Finding> {
        let is_irreplaceable = |file: &&File| {
            file.group == FileGroup::Master || media::is_camera_raw(file.path.file_name().as_ref())
        };
        let lost: Vec<&File> = lost.iter().copied().filter(is_irreplaceable).collect();
        if lost.is_empty() {
            return Ok(());
        }

        let has_raw = lost.iter().any(|file| file.group != FileGroup::Master);
        let message = format!(
            "The package has {} that the source has lost or changed: {}.",
            count(lost.len(), if has_raw { "master or camera raw file" } else { "master" }),
            listed(lost.iter().map(|file| file.path.source_name()))
        );
        Err(Finding::error(Code::MastersDiffer, &self.plan.source, message)
            .with_fix("Put back what is missing. If the source is right, pack it with --replace."))
    }
}
