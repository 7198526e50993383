//! Who may see an object. Only a stated level sets it: rights prose never does.

use super::date::{self, Date};
use super::folded;
use crate::describe::mods;
use crate::object::{Access, Element, Level};

pub const RESTRICTION: &str = "restriction on access";

/// Each level's wordings, folded. Those that start with `c` are the ends of COAR's URIs.
const WORDINGS: [(Level, &str); 3] = [
    (
        Level::Open,
        "open openaccess public publicaccess unrestricted unrestrictedaccess unrestrictedonlineaccess norestrictions norestriction norestrictionsonaccess noaccessrestrictions none openforresearch openforresearchuse free freeaccess cabf2",
    ),
    (Level::ViewOnly, "viewonly nodownload nodownloads"),
    (
        Level::Private,
        "private closed closedaccess restricted restrictedaccess staffonly dark embargoed embargoedaccess metadataonlyaccess c16ec cf1cf c14cb",
    ),
];

pub fn level(text: &str) -> Option<Level> {
    let term = folded(
        text.trim_end_matches('/')
            .rsplit_once("/access_right/")
            .or(text.rsplit_once("/semantics/"))
            .map_or(text, |(_, end)| end),
    );
    if [
        "there are no restrictions",
        "no restrictions",
        "collection is open",
        "the collection is open",
        "this collection is open",
        "open to the public",
        "available to the public",
    ]
    .iter()
    .any(|start| text.to_lowercase().starts_with(start))
        && text.len() < 60
        && !["except", "but", "only", "until", "after"].iter().any(|limit| term.contains(limit))
    {
        return Some(Level::Open);
    }
    WORDINGS
        .iter()
        .find(|(_, wordings)| wordings.split(' ').any(|wording| wording == term))
        .map(|(level, _)| *level)
}

/// Whether the `accessCondition` is about who may see, and not about rights.
pub fn is_limit(condition: &Element) -> bool {
    matches!(
        &*folded(condition.get("type").unwrap_or_default()),
        "restrictiononaccess" | "restrictionsonaccess" | "embargo"
    )
}

/// The conditions of a record and of its parts.
pub fn conditions(record: &Element) -> Vec<&Element> {
    record
        .children("accessCondition")
        .chain(
            record.elements().filter(|element| mods::is_constituent(element)).flat_map(conditions),
        )
        .collect()
}

/// The strictest that the record states, or else `default`. The error is a value that cannot be
/// understood.
pub fn of(record: &Element, default: Level) -> Result<Access, String> {
    let (mut strictest, mut until) = (None, None);
    for condition in conditions(record) {
        let (kind, text) = (folded(condition.get("type").unwrap_or_default()), condition.text());
        let address = condition.get_in(crate::xml::ns::XLINK, "href").or(condition.get("valueURI"));
        if is_limit(condition) && kind != "embargo" && (address.is_some() || !text.is_empty()) {
            let levels = [level(&text), address.and_then(level)];
            strictest = strictest.max(Some(
                levels
                    .into_iter()
                    .flatten()
                    .max()
                    .ok_or_else(|| format!("{text}{}", address.unwrap_or_default()))?,
            ));
        } else if kind == "embargo" {
            until = until.max(Some(embargo(&text).ok_or(text)?));
        }
    }
    Ok(Access { level: strictest.unwrap_or(default), embargo: until, is_withdrawn: false })
}

/// Only one certain day will do.
pub fn embargo(text: &str) -> Option<jiff::civil::Date> {
    date::parse(text, None)
        .filter(|date| date.doubt.is_none())
        .and_then(|Date { edtf, .. }| edtf.parse().ok())
}
