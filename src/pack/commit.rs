//! Puts a new version of a package in the store. Every change to a package goes through here.

use std::io;

use jiff::Timestamp;

use super::assemble::Moves;
use crate::object::Object;
use crate::package::history::{self, Replacement};
use crate::package::{bag, ledger};
use crate::store::{Lock, Stage, Store, payload_path};

/// A package that is locked for a change.
pub struct Commit<'a> {
    /// The store that it is in.
    pub store: &'a Store,
    /// The lock on the package.
    pub lock: &'a dyn Lock,
    /// Where the files that are new have been written.
    pub stage: &'a Stage,
    /// The object that the store has, if it has one that can be read.
    pub before: Option<&'a Object>,
    /// The time of the change.
    pub now: Timestamp,
}

impl Commit<'_> {
    /// Keeps what the object displaces in the history, and then makes it the package. Returns the
    /// paths of the displaced files, from the top of the package.
    pub fn write(&self, object: &Object, moves: &Moves) -> io::Result<Vec<String>> {
        if let Some(before) = self.before {
            note_in_ledger(self.store, before, self.now)?;
        }

        for (temporary, named) in &moves.staged {
            self.stage.rename(temporary, named)?;
        }
        bag::write(self.stage, object)?;

        let kept: Vec<_> =
            moves.kept.iter().map(|(from, to)| (payload_path(from), payload_path(to))).collect();
        let mut displaced = Vec::new();
        if self.store.has(&object.id)? {
            let carried_over = kept.iter().map(|(from, _)| from.as_str()).collect();
            let replacement =
                Replacement { before: self.before, after: object, carried_over, now: self.now };
            displaced = history::save_replaced_version(self.store, &replacement)?;
        }

        self.lock.commit(self.stage, &kept)?;
        self.stage.discard();

        note_in_ledger(self.store, object, self.now)?;
        Ok(displaced)
    }
}

/// Records whether the object is public now, for harvesters.
pub fn note_in_ledger(store: &Store, object: &Object, now: Timestamp) -> io::Result<()> {
    let mut object = object.clone();

    ledger::add_withdrawal(store, &mut object)?;
    Ok(ledger::update_publication_record(store, &object, now)?)
}
