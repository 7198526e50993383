//! Whether PA Digital would take an object, and whether it could go on to Wikimedia Commons.

use std::net::IpAddr;

use jiff::Timestamp;
use serde::Serialize;

use super::{BaseUrl, feed};
use crate::access;
use crate::describe::mods;
use crate::object::{Access, Element, Level, Providers};
use crate::store::Site;

const OPT_OUT: &str = "pdcp_noharvest";

/// An object, planned or stored.
pub struct Candidate<'a> {
    pub record: &'a Element,
    pub access: Access,
    pub holders: &'a Providers,
    pub is_in_collection: bool,
    pub has_preview: bool,
    /// Whether it has something for Commons, and no recording that Commons would lack.
    pub has_media: bool,
}

#[derive(Serialize)]
pub struct Readiness {
    pub hub: Answer,
    pub commons: Answer,
    /// What stops neither.
    pub notes: Vec<&'static str>,
}

#[derive(Serialize)]
pub struct Answer {
    pub ready: bool,
    pub reasons: Vec<String>,
}

impl Candidate<'_> {
    pub fn readiness(&self, site: &Site, base: Option<&BaseUrl>) -> Readiness {
        let (record, values, rights) =
            (self.record, feed::values(self.record), crate::describe::commons::rights(self.record));
        let has_title = mods::has_real_title(record);
        let is_address =
            base.is_some_and(|base| base.host().trim_matches(['[', ']']).parse::<IpAddr>().is_ok());
        let closed = match self.access {
            Access { is_withdrawn: true, .. } => "It is withdrawn.".to_owned(),
            Access { level: Level::Private, .. } | Access { embargo: None, .. } => {
                "It is private.".to_owned()
            }
            Access { embargo: Some(day), .. } => format!("It is under embargo until {day}."),
        };
        let hub = Answer::unless([
            (!access::is_visible(self.access, Timestamp::now), &*closed),
            (!has_title, "It has no title. Give it one."),
            (
                rights.is_none() && values.iter().all(|value| value.term != "rights"),
                "It has no rights statement. Fill in Rights URI or Rights.",
            ),
            (
                feed::institution(record, self.holders, site).is_none(),
                "It names no institution. Set institution in recto.toml.",
            ),
            (
                !self.is_in_collection && values.iter().all(|value| value.term != "isPartOf"),
                "It is in no collection. Fill in Collection Name.",
            ),
            (
                record.raw_text().contains(OPT_OUT),
                &format!("Its record has the word {OPT_OUT}, which tells the hub to leave it out."),
            ),
            (is_address, "The base URL has an IP address, and DPLA takes only a host name."),
        ]);
        let reservation = crate::describe::commons::reservation(record)
            .map(|own| format!("Commons does not take what is \"{}\".", own.name));
        let commons = Answer::unless([
            (!hub.ready, "The hub would not take it."),
            (
                rights.is_none(),
                "It has no rights URI, and prose does not count. Fill in Rights URI.",
            ),
            (reservation.is_some(), reservation.as_deref().unwrap_or_default()),
            (self.access.level == Level::ViewOnly, "It is view-only."),
            (
                !self.has_media,
                "It has a file in no format that Commons takes. If that is a recording, pack it again with FFmpeg installed.",
            ),
        ]);
        let notes = [
            (
                !self.has_preview,
                "It has no picture for a thumbnail. A Thumbnail column can name one.",
            ),
            (
                commons.ready && rights.is_some_and(|own| own.uri.contains("/NKC/")),
                "No Known Copyright is likely to reach Commons, but that is not certain.",
            ),
        ];
        Readiness {
            hub,
            commons,
            notes: notes.into_iter().filter_map(|(holds, note)| holds.then_some(note)).collect(),
        }
    }
}

impl Answer {
    fn unless<const N: usize>(faults: [(bool, &str); N]) -> Self {
        let reasons: Vec<String> = faults
            .into_iter()
            .filter(|(holds, _)| *holds)
            .map(|(_, reason)| reason.to_owned())
            .collect();
        Self { ready: reasons.is_empty(), reasons }
    }
}
