//! OAI-PMH 2.0.

mod format;
mod request;

use std::io;

pub use format::{Format, SCHEMAS};
use jiff::Timestamp;
use percent_encoding::percent_decode_str;
use request::{Cursor, Error, Request};

use super::BaseUrl;
use super::discovery::format_time as time;
use super::holdings::{Header, Holdings, Listing, Node};
use crate::access::ObjectView;
use crate::mets::encode_path;
use crate::object::{Element, natural_order};
use crate::settings::Domain;
use crate::store::Site;
use crate::threads;
use crate::xml::ns;

const RECORDS: usize = 100;
const HEADERS: usize = 1000;
/// A page of records ends once their objects have this many pages, since METS has a kilobyte or two for each.
const CANVASES: usize = 3000;

/// Where the objects of listings are read.
pub trait Objects: Sync {
    /// How many are best read at once.
    fn readers(&self) -> usize;

    /// Fails if the object is no longer the one that was listed.
    fn describe(
        &self,
        listing: &Listing,
        record: &dyn Fn(&ObjectView) -> Element,
    ) -> io::Result<Element>;
}

pub struct Repository<'a> {
    pub objects: &'a dyn Objects,
    pub holdings: &'a Holdings,
    pub site: &'a Site,
    pub base: &'a BaseUrl,
}

enum Failure {
    Protocol(Error),
    Store(io::Error),
}

type Answer = Result<Vec<Element>, Failure>;

impl Repository<'_> {
    /// `asked` is a time before the holdings were made, so that a harvest from then on misses nothing.
    pub fn answer(&self, arguments: &[(String, String)], asked: Timestamp) -> io::Result<Element> {
        let mut echo = oai("request").with_text(self.base.urls().own("oai"));
        let outcome = Request::parse(arguments).map_err(Failure::Protocol).and_then(|request| {
            // The schema takes only a URI for an identifier.
            let is_plain = |value: &str| {
                value.split_once(':').is_some_and(|(scheme, rest)| {
                    scheme == "oai" && !rest.contains(['[', ']', '#', '%', ' '])
                })
            };
            for (name, value) in arguments.iter().filter(|(name, value)| {
                name != "identifier" || is_plain(value) || self.find(value).is_ok()
            }) {
                echo.set(crate::object::Name::new("", name.clone()), value);
            }
            Ok(oai(request.verb).with_children(self.content(&request)?))
        });
        let content = match outcome {
            Ok(content) => content,
            Err(Failure::Protocol(Error(code, message))) => {
                oai("error").with("code", code).with_text(message)
            }
            Err(Failure::Store(error)) => return Err(error),
        };
        let root =
            oai("OAI-PMH").with(ns::schema_location(), format!("{0} {0}OAI-PMH.xsd", ns::OAI));
        Ok(root
            .with_leaf("responseDate", time(asked.as_second()))
            .with_child(echo)
            .with_child(content))
    }

    fn content(&self, request: &Request<'_>) -> Answer {
        let (cursor, named) =
            (request.cursor()?, request.get("identifier").map(|own| self.find(own)).transpose()?);
        match request.verb {
            "Identify" => Ok(self.identify()),
            "ListMetadataFormats" => Ok(self.formats()),
            "ListSets" => self.sets(&cursor),
            "GetRecord" => self.records(named.as_slice(), cursor.format()?),
            verb => self.list(verb, &cursor),
        }
    }

    fn domain(&self) -> String {
        let host = || Domain::try_from(self.base.host().to_owned()).ok();
        self.site
            .repository_id
            .clone()
            .or_else(host)
            .map_or("localhost.localdomain".to_owned(), |domain| domain.0)
    }

    fn identifier(&self, id: &str) -> String {
        format!("oai:{}:{}", self.domain(), encode_path(id))
    }

    /// A harvester that does not encode an identifier once more is understood too.
    fn find(&self, identifier: &str) -> Result<&Header, Error> {
        let id = identifier
            .strip_prefix(&self.identifier(""))
            .map(|id| percent_decode_str(id).decode_utf8_lossy());
        id.and_then(|id| self.holdings.header(&id)).ok_or_else(|| {
            Error(
                "idDoesNotExist",
                format!("There is no such item. Identifiers are like {}.", self.identifier("ID")),
            )
        })
    }

    fn identify(&self) -> Vec<Element> {
        let address = self
            .site
            .admin_email
            .as_ref()
            .map_or_else(|| format!("webmaster@{}", self.domain()), |own| own.0.clone());
        let first = |header: &Header| match header {
            Header::Live(listing) => listing.added.min(listing.changed),
            Header::Gone(gone) => gone.since,
        };
        let sample = self.holdings.listings().next().map_or("ID", |listing| listing.id.as_str());
        let scheme = Element::new(ns::OAI_IDENTIFIER, "oai-identifier")
            .with(ns::schema_location(), format!("{0} {0}.xsd", ns::OAI_IDENTIFIER))
            .with_leaf("scheme", "oai")
            .with_leaf("repositoryIdentifier", self.domain())
            .with_leaf("delimiter", ":")
            .with_leaf("sampleIdentifier", self.identifier(sample));
        let facts = [
            ("repositoryName", self.site.name().to_owned()),
            ("baseURL", self.base.urls().own("oai")),
            ("protocolVersion", "2.0".to_owned()),
            ("adminEmail", address),
            (
                "earliestDatestamp",
                time(self.holdings.headers().iter().map(first).min().unwrap_or(0)),
            ),
            ("deletedRecord", "persistent".to_owned()),
            ("granularity", "YYYY-MM-DDThh:mm:ssZ".to_owned()),
        ];
        facts
            .into_iter()
            .map(|(name, text)| oai(name).with_text(text))
            .chain([oai("description").with_child(scheme)])
            .collect()
    }

    fn formats(&self) -> Vec<Element> {
        let format = |(format, prefix, namespace): (Format, &str, &str)| {
            oai("metadataFormat")
                .with_leaf("metadataPrefix", prefix)
                .with_leaf("schema", format.schema(self.base.urls()))
                .with_leaf("metadataNamespace", namespace)
        };
        Format::ALL.map(format).into()
    }

    fn sets(&self, cursor: &Cursor) -> Answer {
        let spec = |node: &Node| {
            crate::object::collection::set_spec(
                std::iter::successors(Some(node), |own| self.holdings.parent(own))
                    .map(|own| &own.collection),
            )
        };
        let mut all: Vec<_> =
            self.holdings.collections().map(|node| (spec(node), &node.collection.title)).collect();
        all.sort();
        let rest = &all[all.partition_point(|(spec, _)| Some(spec) <= cursor.after.as_ref())..];
        let page = &rest[..rest.len().min(HEADERS)];
        let (last, _) = page.last().ok_or_else(|| {
            if all.is_empty() {
                no_sets()
            } else {
                Error(
                    "badResumptionToken",
                    "The sets have changed. Begin the list again.".to_owned(),
                )
            }
        })?;
        let sets = page.iter().map(|(spec, title)| {
            oai("set").with_leaf("setSpec", spec).with_leaf("setName", *title)
        });
        Ok(sets.chain(token("ListSets", cursor, last, page.len(), rest.len())).collect())
    }

    fn list(&self, verb: &str, cursor: &Cursor) -> Answer {
        let (format, all) = (cursor.format()?, self.holdings.headers());
        let start = cursor.after.as_ref().map_or(0, |after| {
            all.partition_point(|own| natural_order(own.id().as_str(), after).is_le())
        });
        let period = cursor.from.unwrap_or(i64::MIN)..=cursor.until.unwrap_or(i64::MAX);
        let is_wanted = |header: &&Header| {
            period.contains(&header.changed(self.site))
                && cursor.set.as_ref().is_none_or(|set| header.is_in(set))
        };
        let rest: Vec<&Header> = all[start..].iter().filter(is_wanted).collect();
        let mut canvases = 0;
        let has_room = |header: &&&Header| {
            let own =
                if let Header::Live(listing) = header { listing.pages + listing.tracks } else { 0 };
            canvases += own;
            canvases - own < CANVASES
        };
        let page = &rest[..if verb == "ListRecords" {
            rest.iter().take(RECORDS).take_while(has_room).count()
        } else {
            rest.len().min(HEADERS)
        }];
        let Some(last) = page.last() else {
            let lacks_sets =
                cursor.set.is_some() && all.iter().all(|header| header.sets().is_empty());
            return Err(if lacks_sets {
                no_sets()
            } else {
                Error("noRecordsMatch", "No record matches.".to_owned())
            }
            .into());
        };
        let mut items = if verb == "ListRecords" {
            self.records(page, format)?
        } else {
            page.iter().map(|header| self.header(header)).collect()
        };
        items.extend(token(verb, cursor, last.id().as_str(), page.len(), rest.len()));
        Ok(items)
    }

    fn header(&self, header: &Header) -> Element {
        oai("header")
            .with_some("status", matches!(header, Header::Gone(_)).then_some("deleted"))
            .with_leaf("identifier", self.identifier(header.id().as_str()))
            .with_leaf("datestamp", time(header.changed(self.site)))
            .with_children(header.sets().into_iter().map(|set| oai("setSpec").with_text(set)))
    }

    fn records(&self, headers: &[&Header], format: Format) -> Answer {
        let record = |header: &&Header| {
            let record = oai("record").with_child(self.header(header));
            let Header::Live(listing) = header else { return Ok(record) };
            let metadata = self
                .objects
                .describe(listing, &|object| format.record(object, self.site, self.base.urls()))?;
            Ok(record.with_child(oai("metadata").with_child(metadata)))
        };
        threads::try_map(headers, self.objects.readers(), record).map_err(Failure::Store)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Protocol(error)
    }
}

/// For a page of `length` out of the `rest` of a list. It is empty on the last page, and None on an only one.
fn token(verb: &str, cursor: &Cursor, last: &str, length: usize, rest: usize) -> Option<Element> {
    let mut next = cursor.clone();
    (next.after, next.sent) = (Some(last.to_owned()), cursor.sent.saturating_add(length));
    let token = oai("resumptionToken")
        .with("completeListSize", cursor.sent.saturating_add(rest).to_string())
        .with("cursor", cursor.sent.to_string());
    if length < rest {
        Some(token.with_text(next.token(verb)))
    } else {
        cursor.after.as_ref().map(|_| token)
    }
}

fn no_sets() -> Error {
    Error("noSetHierarchy", "There are no collections.".to_owned())
}

fn oai(local: &'static str) -> Element {
    Element::new(ns::OAI, local)
}
