//! `recto withdraw`.

use super::{StoreChoice, Verdict, say, show};
use crate::access;
use crate::finding::{Code, Finding};
use crate::object::ObjectId;
use crate::package::ledger;
use crate::wording::nearest;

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

pub fn run(arguments: &Arguments) -> Result<Verdict, Finding> {
    let (store, now) = (arguments.store.open(&super::local_settings()?)?, super::clock()?.now());
    let unusable = |error| store.unusable(&error);
    let id = match ObjectId::parse(&arguments.id) {
        Some(id) if store.has(&id).map_err(unusable)? => id,
        _ => {
            let ids = store.sorted_ids()?;
            let missing = ledger::missing(&store, &ids, now).map_err(unusable)?;
            if let Some(id) =
                missing.iter().find(|id| id.as_str() == arguments.id && !arguments.undo)
            {
                ledger::forget(&store, id, &ids, now).map_err(unusable)?;
                show(format!("Noted that the package of {id} was removed on purpose."));
                return Ok(Verdict::Done);
            }
            let fix = nearest(&arguments.id, ids.iter().map(ObjectId::as_str))
                .map_or("Give the id that follows /objects/ in its URL.".to_owned(), |meant| {
                    format!("Did you mean \"{meant}\"?")
                });
            say(Finding::error(
                Code::IdUnknown,
                store.root(),
                format!("The store has no object \"{}\".", arguments.id),
            )
            .with_fix(fix));
            return Ok(Verdict::BadInput);
        }
    };
    let is_new = ledger::withdraw(&store, &id, !arguments.undo, now).map_err(unusable)?;
    store.settle();
    let is_seen = || {
        ledger::current(&store, &id).is_ok_and(|object| access::is_visible(object.access, || now))
    };
    show(match (arguments.undo, is_new) {
        (false, true) => format!("Withdrew {id}. Its package stays, and --undo puts it back."),
        (false, false) => format!("{id} is withdrawn already."),
        (true, true) if is_seen() => format!("Put {id} back."),
        (true, true) => {
            format!("{id} is no longer withdrawn, but its own access keeps it off the site.")
        }
        (true, false) => format!("{id} is not withdrawn."),
    });
    Ok(Verdict::Done)
}
