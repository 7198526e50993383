//! OAI-PMH 2.0, by which hubs and other harvesters fetch a site's records.
//!
//! Each object is an item, and each collection is a set.

mod cursor;
mod error;
mod format;
mod request;

use std::{io, iter};

use cursor::Cursor;
use error::ProtocolError;
pub use format::{Format, SCHEMAS};
use jiff::Timestamp;
use percent_encoding::percent_decode_str;
use request::{Request, Verb};

use super::BaseUrl;
use super::discovery::format_time;
use super::holdings::{CollectionNode, Header, Holdings, Listing};
use crate::access::ObjectView;
use crate::mets::encode_path;
use crate::object::{Element, Name, collection, natural_order};
use crate::settings::Domain;
use crate::store::Site;
use crate::threads;
use crate::xml::ns;

/// The most records in one response.
const RECORDS_PER_RESPONSE: usize = 100;

/// The most headers or sets in one response.
const HEADERS_PER_RESPONSE: usize = 1000;

/// A response takes no more records once their objects have this many pages and tracks, since METS
/// has a kilobyte or two for each.
const CANVASES_PER_RESPONSE: usize = 3000;

/// Reads the objects that listings stand for.
pub trait Objects: Sync {
    /// Returns how many objects are best read at once.
    fn readers(&self) -> usize;

    /// Reads a listing's object, and returns what `record` makes of it.
    ///
    /// Fails if the object is no longer the one that was listed.
    fn describe(
        &self,
        listing: &Listing,
        record: &dyn Fn(&ObjectView) -> Element,
    ) -> io::Result<Element>;
}

/// A site as harvesters see it, with all that is needed to answer them.
pub struct Repository<'a> {
    /// Where whole objects are read.
    pub objects: &'a dyn Objects,
    /// The objects that are public or have been.
    pub holdings: &'a Holdings,
    /// The site's name, institution and contact.
    pub site: &'a Site,
    /// The site's address.
    pub base: &'a BaseUrl,
}

/// Why a request gets no content.
enum Failure {
    /// The request is wrong or matches nothing, and the response says so.
    Protocol(ProtocolError),
    /// An object could not be read, so there is no response.
    Store(io::Error),
}

impl From<ProtocolError> for Failure {
    fn from(error: ProtocolError) -> Self {
        Self::Protocol(error)
    }
}

impl Repository<'_> {
    /// Returns the response to a request with these arguments. Fails only if an object cannot be
    /// read.
    ///
    /// `asked` becomes the `responseDate`. It must be a time before the holdings were made, so that
    /// a harvest from then on misses nothing.
    pub fn answer(&self, arguments: &[(String, String)], asked: Timestamp) -> io::Result<Element> {
        // The protocol repeats the arguments only if they are valid.
        let (echo, outcome) = match Request::parse(arguments) {
            Ok(request) => (self.echo(arguments), self.content(&request)),
            Err(error) => (self.echo(&[]), Err(error.into())),
        };

        let content = match outcome {
            Ok(content) => content,
            Err(Failure::Protocol(error)) => {
                oai("error").with("code", error.code).with_text(error.message)
            }
            Err(Failure::Store(error)) => return Err(error),
        };

        Ok(oai("OAI-PMH")
            .with(ns::schema_location(), format!("{0} {0}OAI-PMH.xsd", ns::OAI))
            .with_leaf("responseDate", format_time(asked.as_second()))
            .with_child(echo)
            .with_child(content))
    }

    /// Returns the `request` element, which repeats the arguments as attributes.
    fn echo(&self, arguments: &[(String, String)]) -> Element {
        let mut echo = oai("request").with_text(self.base.urls().site_path("oai"));

        for (name, value) in arguments {
            // The schema takes only a URI for an identifier.
            if name != "identifier" || is_plain_oai_uri(value) || self.find(value).is_ok() {
                echo.set(Name::new("", name.clone()), value);
            }
        }

        echo
    }

    /// Returns the element that answers a valid request. It is named after the verb.
    fn content(&self, request: &Request<'_>) -> Result<Element, Failure> {
        let cursor = request.cursor()?;
        let item = request.get("identifier").map(|identifier| self.find(identifier)).transpose()?;

        let children = match request.verb {
            Verb::Identify => self.identify(),
            Verb::ListMetadataFormats => self.list_formats(),
            Verb::ListSets => self.list_sets(&cursor)?,
            Verb::GetRecord => self.records(item.as_slice(), cursor.format()?)?,
            Verb::ListIdentifiers | Verb::ListRecords => self.list_items(request.verb, &cursor)?,
        };

        Ok(oai(request.verb.name()).with_children(children))
    }

    /// Returns the domain name in the items' identifiers: the configured one, or else the host.
    fn domain(&self) -> String {
        self.site
            .repository_id
            .clone()
            .or_else(|| Domain::try_from(self.base.host().to_owned()).ok())
            .map_or("localhost.localdomain".to_owned(), |domain| domain.0)
    }

    /// Returns the identifier of the object with this id, such as `oai:example.org:letter-12`.
    fn identifier(&self, id: &str) -> String {
        format!("oai:{}:{}", self.domain(), encode_path(id))
    }

    /// Returns the header of the item that has this identifier.
    ///
    /// A harvester should encode an identifier once more in its request. One that does not is
    /// understood too.
    fn find(&self, identifier: &str) -> Result<&Header, ProtocolError> {
        let encoded_id = identifier.strip_prefix(&self.identifier(""));
        let id = encoded_id.map(|id| percent_decode_str(id).decode_utf8_lossy());

        id.and_then(|id| self.holdings.header(&id)).ok_or_else(|| {
            let example = self.identifier("ID");
            let message = format!("There is no such item. Identifiers are like {example}.");
            ProtocolError::new("idDoesNotExist", message)
        })
    }

    /// Returns the children of `Identify`.
    fn identify(&self) -> Vec<Element> {
        let admin_email = match &self.site.admin_email {
            Some(address) => address.0.clone(),
            None => format!("webmaster@{}", self.domain()),
        };
        let earliest = self.holdings.headers().iter().map(earliest_datestamp).min().unwrap_or(0);

        let sample_id = self.holdings.listings().next().map_or("ID", |listing| listing.id.as_str());
        let identifier_scheme = Element::new(ns::OAI_IDENTIFIER, "oai-identifier")
            .with(ns::schema_location(), format!("{0} {0}.xsd", ns::OAI_IDENTIFIER))
            .with_leaf("scheme", "oai")
            .with_leaf("repositoryIdentifier", self.domain())
            .with_leaf("delimiter", ":")
            .with_leaf("sampleIdentifier", self.identifier(sample_id));

        vec![
            oai("repositoryName").with_text(self.site.name()),
            oai("baseURL").with_text(self.base.urls().site_path("oai")),
            oai("protocolVersion").with_text("2.0"),
            oai("adminEmail").with_text(admin_email),
            oai("earliestDatestamp").with_text(format_time(earliest)),
            oai("deletedRecord").with_text("persistent"),
            oai("granularity").with_text("YYYY-MM-DDThh:mm:ssZ"),
            oai("description").with_child(identifier_scheme),
        ]
    }

    /// Returns the children of `ListMetadataFormats`. Every item has every format.
    fn list_formats(&self) -> Vec<Element> {
        let formats = Format::ALL.map(|format| {
            oai("metadataFormat")
                .with_leaf("metadataPrefix", format.prefix())
                .with_leaf("schema", format.schema(self.base.urls()))
                .with_leaf("metadataNamespace", format.namespace())
        });

        formats.into()
    }

    /// Returns the children of `ListSets`: the next sets after the cursor, and a resumption token.
    fn list_sets(&self, cursor: &Cursor) -> Result<Vec<Element>, ProtocolError> {
        let collections = self.holdings.collections();
        let mut sets: Vec<(String, &String)> =
            collections.map(|node| (self.set_spec(node), &node.collection.title)).collect();
        if sets.is_empty() {
            return Err(ProtocolError::no_sets());
        }
        sets.sort();

        let start = sets.partition_point(|(spec, _)| Some(spec) <= cursor.after.as_ref());
        let remaining = &sets[start..];
        let batch = &remaining[..remaining.len().min(HEADERS_PER_RESPONSE)];
        let Some((last_spec, _)) = batch.last() else {
            return Err(ProtocolError::bad_token("The sets have changed. Begin the list again."));
        };

        let token =
            resumption_token(Verb::ListSets, cursor, last_spec, batch.len(), remaining.len());
        let elements = batch.iter().map(|(spec, title)| {
            oai("set").with_leaf("setSpec", spec).with_leaf("setName", *title)
        });

        Ok(elements.chain(token).collect())
    }

    /// Returns the name of a collection's set, such as `music:scores`.
    fn set_spec(&self, node: &CollectionNode) -> String {
        let lineage = iter::successors(Some(node), |child| self.holdings.parent(child));

        collection::set_spec(lineage.map(|node| &node.collection))
    }

    /// Returns the children of `ListRecords` or `ListIdentifiers`: the next items after the cursor,
    /// and a resumption token.
    fn list_items(&self, verb: Verb, cursor: &Cursor) -> Result<Vec<Element>, Failure> {
        let format = cursor.format()?;

        let remaining = self.remaining_headers(cursor);
        let batch_length = if verb == Verb::ListRecords {
            records_that_fit(&remaining)
        } else {
            remaining.len().min(HEADERS_PER_RESPONSE)
        };
        let batch = &remaining[..batch_length];
        let Some(last) = batch.last() else {
            return Err(self.empty_list_error(cursor).into());
        };

        let mut elements = if verb == Verb::ListRecords {
            self.records(batch, format)?
        } else {
            batch.iter().map(|header| self.header(header)).collect()
        };
        let last_id = last.id().as_str();
        elements.extend(resumption_token(verb, cursor, last_id, batch.len(), remaining.len()));

        Ok(elements)
    }

    /// Returns the headers in a cursor's period and set that have not been sent yet.
    fn remaining_headers(&self, cursor: &Cursor) -> Vec<&Header> {
        let headers = self.holdings.headers();
        let start = cursor.after.as_ref().map_or(0, |after| {
            headers.partition_point(|header| natural_order(header.id().as_str(), after).is_le())
        });
        let period = cursor.from.unwrap_or(i64::MIN)..=cursor.until.unwrap_or(i64::MAX);

        headers[start..]
            .iter()
            .filter(|header| period.contains(&header.changed(self.site)))
            .filter(|header| cursor.set.as_ref().is_none_or(|set| header.is_in(set)))
            .collect()
    }

    /// Returns the error that says why a list has no item.
    fn empty_list_error(&self, cursor: &Cursor) -> ProtocolError {
        let headers = self.holdings.headers();

        if cursor.set.is_some() && headers.iter().all(|header| header.sets().is_empty()) {
            ProtocolError::no_sets()
        } else {
            ProtocolError::new("noRecordsMatch", "No record matches.")
        }
    }

    /// Returns an item's `header` element.
    fn header(&self, header: &Header) -> Element {
        let status = match header {
            Header::Live(_) => None,
            Header::Gone(_) => Some("deleted"),
        };

        oai("header")
            .with_some("status", status)
            .with_leaf("identifier", self.identifier(header.id().as_str()))
            .with_leaf("datestamp", format_time(header.changed(self.site)))
            .with_children(header.sets().into_iter().map(|set| oai("setSpec").with_text(set)))
    }

    /// Returns a `record` element for each header, reading several objects at once.
    fn records(&self, headers: &[&Header], format: Format) -> Result<Vec<Element>, Failure> {
        threads::try_map(headers, self.objects.readers(), |header| self.record(header, format))
            .map_err(Failure::Store)
    }

    /// Returns an item's `record` element. A deleted item has only a header.
    fn record(&self, header: &Header, format: Format) -> io::Result<Element> {
        let record = oai("record").with_child(self.header(header));
        let Header::Live(listing) = header else { return Ok(record) };

        let metadata = self
            .objects
            .describe(listing, &|object| format.record(object, self.site, self.base.urls()))?;

        Ok(record.with_child(oai("metadata").with_child(metadata)))
    }
}

/// Returns whether an identifier is an `oai:` URI with no character that could make it invalid.
fn is_plain_oai_uri(identifier: &str) -> bool {
    identifier.strip_prefix("oai:").is_some_and(|rest| !rest.contains(['[', ']', '#', '%', ' ']))
}

/// Returns the earliest time that is known of an item, in seconds since 1970.
fn earliest_datestamp(header: &Header) -> i64 {
    match header {
        Header::Live(listing) => listing.added.min(listing.changed),
        Header::Gone(tombstone) => tombstone.since,
    }
}

/// Returns how many of the first headers get their records in one response. The first always does.
fn records_that_fit(headers: &[&Header]) -> usize {
    let mut record_count = 0;
    let mut canvas_count = 0;

    for header in headers.iter().take(RECORDS_PER_RESPONSE) {
        if canvas_count >= CANVASES_PER_RESPONSE {
            break;
        }

        record_count += 1;
        if let Header::Live(listing) = header {
            canvas_count += listing.pages + listing.tracks;
        }
    }

    record_count
}

/// Returns the `resumptionToken` element that ends one response of a list.
///
/// The response has `batch_length` of the `remaining` items, and `last_sent` is the id or set of
/// its last one. The element is empty in a list's last response. A list that fits in one has none.
fn resumption_token(
    verb: Verb,
    cursor: &Cursor,
    last_sent: &str,
    batch_length: usize,
    remaining: usize,
) -> Option<Element> {
    let element = oai("resumptionToken")
        .with("completeListSize", cursor.sent.saturating_add(remaining).to_string())
        .with("cursor", cursor.sent.to_string());

    if batch_length < remaining {
        let next = Cursor {
            after: Some(last_sent.to_owned()),
            sent: cursor.sent.saturating_add(batch_length),
            ..cursor.clone()
        };
        return Some(element.with_text(next.to_token(verb.name())));
    }

    let is_first_response = cursor.after.is_none();
    if is_first_response { None } else { Some(element) }
}

/// Returns an empty element in the OAI-PMH namespace.
fn oai(local: &'static str) -> Element {
    Element::new(ns::OAI, local)
}
