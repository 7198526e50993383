//! Records what one packing did to an object, as preservation events.

use std::collections::HashSet;

use jiff::Timestamp;

use super::previous::PreviousPackage;
use crate::access;
use crate::object::{Checksum, Event, EventKind, FileGroup, Object};
use crate::plan::Plan;
use crate::wording::count;

/// Adds the events of this packing to the object, and moves its times forward if there are any.
///
/// `checksums` are those of the source files. An object that is just as its package already has it
/// gets no event, and so stays unchanged.
pub fn record(
    object: &mut Object,
    plan: &Plan,
    previous: &PreviousPackage,
    checksums: &[Checksum],
    now: Timestamp,
) {
    let mut events = match &previous.object {
        None => first_packing(object, checksums.len(), now),
        Some(before) if before == object => Vec::new(),
        Some(before) => repacking(before, object, checksums, now),
    };

    events.extend(fixity_check(object, plan, previous, now));
    events.extend(
        previous.account_of_mending().map(|account| Event::new(EventKind::Recovery, account, now)),
    );

    // These files were found in a package whose METS could not be read.
    for (sha256, path) in previous.salvaged.iter().flatten() {
        if !checksums.contains(sha256) {
            events.push(Event::deletion(path, *sha256, false, now));
        }
    }

    if events.is_empty() {
        return;
    }

    object.modified = now;
    if previous.replaced().is_none_or(|before| !access::looks_alike(before, object)) {
        object.published = now;
    }
    object.events.append(&mut events);
}

/// Returns the events of a new package.
fn first_packing(object: &Object, source_file_count: usize, now: Timestamp) -> Vec<Event> {
    let copied = count(source_file_count, "file");
    let mut events = vec![
        Event::new(
            EventKind::Ingestion,
            format!("Copied {copied} from the source, byte for byte."),
            now,
        ),
        Event::new(
            EventKind::MessageDigestCalculation,
            "Calculated the SHA-256 of every file.",
            now,
        ),
    ];

    if !object.pages.is_empty() {
        let pyramids = count(object.pages.len(), "tiled pyramid");
        let detail = format!("Made {pyramids}, upright and in sRGB or grey.");
        events.push(Event::new(EventKind::Creation, detail, now));
    }

    let playable_count = object
        .files_in(FileGroup::Service)
        .filter(|file| file.recording.is_some() && !file.path.is_supplied_copy())
        .count();
    if playable_count > 0 {
        let playable_files = count(playable_count, "playable file");
        let detail = format!("Made {playable_files} for browsers, with FFmpeg.");
        events.push(Event::new(EventKind::Creation, detail, now));
    }

    events
}

/// Returns the events of a package that has changed: its deletions, and then the change itself.
fn repacking(
    before: &Object,
    after: &Object,
    checksums: &[Checksum],
    now: Timestamp,
) -> Vec<Event> {
    let kept_checksums: HashSet<_> = checksums.iter().collect();
    let kept_paths: HashSet<_> = after.files.iter().map(|file| &file.path).collect();
    let withheld_files = before.withheld_files();
    let mut events = Vec::new();

    for (index, file) in before.files.iter_enumerated() {
        let has_left = file.is_supplied() && !kept_checksums.contains(&file.sha256);

        // A sheet or a record that was only corrected is no loss.
        let was_corrected = file.group != FileGroup::Master && kept_paths.contains(&file.path);

        if has_left && !was_corrected {
            let was_withheld = withheld_files.contains(&index);
            events.push(Event::deletion(&file.path, file.sha256, was_withheld, now));
        }
    }

    events.push(if before.files == after.files {
        Event::new(EventKind::MetadataModification, "Packed again, with the same files.", now)
    } else {
        Event::new(EventKind::Modification, "Packed again, with other files.", now)
    });
    events
}

/// Returns the event for files that matched the checksums that came with them, unless the package
/// has these very files already.
fn fixity_check(
    object: &Object,
    plan: &Plan,
    previous: &PreviousPackage,
    now: Timestamp,
) -> Option<Event> {
    let checked_count =
        plan.files.iter().filter(|file| !file.expected_checksums.is_empty()).count();
    let has_same_files = previous.replaced().is_some_and(|before| before.files == object.files);

    if checked_count == 0 || has_same_files {
        return None;
    }

    let files = count(checked_count, "file");
    let detail = format!("Found {files} to have the checksums that came with them.");
    Some(Event::new(EventKind::FixityCheck, detail, now))
}
