//! Whether the hub, PA Digital, would take an object, and whether it could go on to Wikimedia
//! Commons.

use std::net::IpAddr;

use jiff::Timestamp;
use serde::Serialize;

use super::{BaseUrl, feed};
use crate::access;
use crate::describe::values::rights::Rights;
use crate::describe::{commons, mods};
use crate::object::{Access, Element, Level, Providers};
use crate::store::Site;

/// The hub leaves out any record that has this word anywhere.
const OPT_OUT: &str = "pdcp_noharvest";

/// What must be known of a planned or stored object to judge its readiness.
pub struct Candidate<'a> {
    /// Its public MODS record.
    pub record: &'a Element,
    /// Who may see it.
    pub access: Access,
    /// The institutions that its settings name.
    pub providers: &'a Providers,
    /// Whether it is in any of the site's collections.
    pub is_in_collection: bool,
    /// Whether it has an image for a thumbnail.
    pub has_preview: bool,
    /// Whether it has something for Commons, and no recording that Commons would lack.
    pub has_media: bool,
}

/// Whether an object is ready for the hub and for Commons.
#[derive(Serialize)]
pub struct Readiness {
    /// Whether the hub would take it.
    pub hub: Answer,
    /// Whether it could go on from the hub to Commons.
    pub commons: Answer,
    /// Remarks on what stops neither.
    pub notes: Vec<&'static str>,
}

/// Whether an object is ready for one destination.
#[derive(Serialize)]
pub struct Answer {
    /// Whether nothing stands in the way.
    pub ready: bool,
    /// What stands in the way, in sentences for staff.
    pub reasons: Vec<String>,
}

impl Candidate<'_> {
    /// Judges the object. `base` is the URL of the site that will publish it, if that is known.
    pub fn readiness(&self, site: &Site, base: Option<&BaseUrl>) -> Readiness {
        let rights = commons::rights(self.record);
        let hub = self.hub_answer(rights.as_ref(), site, base);
        let commons = self.commons_answer(rights.as_ref(), &hub);

        let mut notes = Vec::new();
        if !self.has_preview {
            notes.push("It has no picture for a thumbnail. A Thumbnail column can name one.");
        }
        if commons.ready && rights.is_some_and(|rights| rights.uri.contains("/NKC/")) {
            notes.push("No Known Copyright is likely to reach Commons, but that is not certain.");
        }

        Readiness { hub, commons, notes }
    }

    /// Returns whether the hub would take the object. `rights` is its standard rights statement.
    fn hub_answer(&self, rights: Option<&Rights>, site: &Site, base: Option<&BaseUrl>) -> Answer {
        let values = feed::values(self.record);
        let mut answer = Answer::ready();

        if !access::is_visible(self.access, Timestamp::now) {
            answer.refuse(why_closed(self.access));
        }
        if !mods::has_real_title(self.record) {
            answer.refuse("It has no title. Give it one.");
        }
        if rights.is_none() && values.iter().all(|value| value.term != "rights") {
            answer.refuse("It has no rights statement. Fill in Rights URI or Rights.");
        }
        if feed::institution(self.record, self.providers, site).is_none() {
            answer.refuse("It names no institution. Set institution in recto.toml.");
        }
        if !self.is_in_collection && values.iter().all(|value| value.term != "isPartOf") {
            answer.refuse("It is in no collection. Fill in Collection Name.");
        }
        if self.record.raw_text().contains(OPT_OUT) {
            answer.refuse(format!(
                "Its record has the word {OPT_OUT}, which tells the hub to leave it out."
            ));
        }
        if base.is_some_and(has_ip_address) {
            answer.refuse("The base URL has an IP address, and DPLA takes only a host name.");
        }

        answer
    }

    /// Returns whether the object could go on to Commons. `rights` is its standard rights
    /// statement.
    fn commons_answer(&self, rights: Option<&Rights>, hub: &Answer) -> Answer {
        let mut answer = Answer::ready();

        if !hub.ready {
            answer.refuse("The hub would not take it.");
        }
        if rights.is_none() {
            answer.refuse("It has no rights URI, and prose does not count. Fill in Rights URI.");
        }
        if let Some(reserved) = commons::unfree_rights(self.record) {
            answer.refuse(format!("Commons does not take what is \"{}\".", reserved.name));
        }
        if self.access.level == Level::ViewOnly {
            answer.refuse("It is view-only.");
        }
        if !self.has_media {
            answer.refuse(
                "It has a file in no format that Commons takes. If that is a recording, pack it \
                 again with FFmpeg installed.",
            );
        }

        answer
    }
}

impl Answer {
    /// Starts an answer with nothing in the way.
    fn ready() -> Self {
        Self { ready: true, reasons: Vec::new() }
    }

    /// Adds a reason why the object is not ready.
    fn refuse(&mut self, reason: impl Into<String>) {
        self.ready = false;
        self.reasons.push(reason.into());
    }
}

/// Returns the sentence that says why the public cannot see a closed object.
fn why_closed(access: Access) -> String {
    if access.is_withdrawn {
        return "It is withdrawn.".to_owned();
    }

    match access.embargo {
        Some(day) if access.level != Level::Private => format!("It is under embargo until {day}."),
        _ => "It is private.".to_owned(),
    }
}

/// Returns whether a URL has an IP address in place of a host name.
fn has_ip_address(base: &BaseUrl) -> bool {
    base.host().trim_matches(['[', ']']).parse::<IpAddr>().is_ok()
}
