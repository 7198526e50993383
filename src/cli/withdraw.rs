//! `recto withdraw`: takes an object off the site, or puts it back.

use jiff::Timestamp;

use super::output::{say, show};
use super::{StoreChoice, Verdict, environment};
use crate::access;
use crate::finding::{Code, Finding};
use crate::object::ObjectId;
use crate::package::ledger;
use crate::store::Store;
use crate::wording::nearest;

/// The arguments of `recto withdraw`. Their doc comments are their help.
#[derive(clap::Args)]
pub struct Arguments {
    /// The object's id, as its URL has it
    id: String,
    #[command(flatten)]
    store: StoreChoice,
    /// Put the object back
    #[arg(long)]
    undo: bool,
}

/// Runs the command.
pub fn run(arguments: &Arguments) -> Result<Verdict, Finding> {
    let store = arguments.store.open(&environment::local_settings()?)?;
    let now = environment::clock()?.now();

    let id = match ObjectId::parse(&arguments.id) {
        Some(id) if store.has(&id).map_err(|error| store.unusable(&error))? => id,
        _ => return handle_missing_package(arguments, &store, now),
    };

    let has_changed = ledger::withdraw(&store, &id, !arguments.undo, now)
        .map_err(|error| store.unusable(&error))?;
    store.settle();

    let is_visible = || {
        ledger::load_with_withdrawal(&store, &id)
            .is_ok_and(|object| access::is_visible(object.access, || now))
    };
    show(match (arguments.undo, has_changed) {
        (false, true) => format!("Withdrew {id}. Its package stays, and --undo puts it back."),
        (false, false) => format!("{id} is withdrawn already."),
        (true, true) if is_visible() => format!("Put {id} back."),
        (true, true) => {
            format!("{id} is no longer withdrawn, but its own access keeps it off the site.")
        }
        (true, false) => format!("{id} is not withdrawn."),
    });

    Ok(Verdict::Done)
}

/// Deals with an id that has no package. If it once had one, that is noted as removed on purpose.
/// Otherwise the id is wrong.
fn handle_missing_package(
    arguments: &Arguments,
    store: &Store,
    now: Timestamp,
) -> Result<Verdict, Finding> {
    let stored_ids = store.sorted_ids()?;
    let vanished =
        ledger::missing(store, &stored_ids, now).map_err(|error| store.unusable(&error))?;

    if !arguments.undo
        && let Some(id) = vanished.iter().find(|id| id.as_str() == arguments.id)
    {
        ledger::forget(store, id, &stored_ids, now).map_err(|error| store.unusable(&error))?;
        show(format!("Noted that the package of {id} was removed on purpose."));
        return Ok(Verdict::Done);
    }

    let fix = match nearest(&arguments.id, stored_ids.iter().map(ObjectId::as_str)) {
        Some(meant) => format!("Did you mean \"{meant}\"?"),
        None => "Give the id that follows /objects/ in its URL.".to_owned(),
    };
    let message = format!("The store has no object \"{}\".", arguments.id);
    say(Finding::error(Code::IdUnknown, store.root(), message).with_fix(fix));

    Ok(Verdict::BadInput)
}
