//! Writes objects, events and agents as PREMIS 3, and reads events and checksums back.

use crate::object::{Algorithm, Element, Event, EventKind, File, Name, ObjectId};
use crate::xml::ns;

/// The path, in an event, of the sentence that says what was done.
const DETAIL: &str = "eventDetailInformation/eventDetail";

/// The path, in an event, of the name of the program that did it.
const AGENT: &str = "linkingAgentIdentifier/linkingAgentIdentifierValue";

/// Makes the PREMIS object for the package as a whole, which events refer to.
pub(super) fn representation(id: &ObjectId) -> Element {
    object("premis:representation", id.as_str())
}

/// Makes the PREMIS object for a file. `master` is the file that it was made from, if any.
pub(super) fn file(file: &File, master: Option<&File>) -> Element {
    let mut object = object("premis:file", file.path.as_str()).with_child(characteristics(file));

    match master {
        None => object.append_at("originalName", file.path.source_name()),
        Some(master) => {
            object.append_at("relationship/relationshipType", "derivation");
            object.append_at("relationship/relationshipSubType", "has source");
            object.append_at(
                "relationship/relatedObjectIdentifier/relatedObjectIdentifierType",
                "local",
            );
            object.append_at(
                "relationship/relatedObjectIdentifier/relatedObjectIdentifierValue",
                master.path.as_str(),
            );
        }
    }

    object
}

/// Returns the checksums that an object states, in lower case. It reads any version of PREMIS.
pub(super) fn digests(object: &Element) -> impl Iterator<Item = (Algorithm, String)> {
    object
        .children("objectCharacteristics")
        .flat_map(|characteristics| characteristics.children("fixity"))
        .filter_map(read_fixity)
}

/// Makes a PREMIS event. `number` counts the events of the object from 1.
pub(super) fn event(event: &Event, number: usize, id: &ObjectId) -> Element {
    let mut element = Element::new(ns::PREMIS, "event");

    element.append_at("eventIdentifier/eventIdentifierType", "local");
    element.append_at("eventIdentifier/eventIdentifierValue", format!("{id}/event/{number}"));
    element.append_at("eventType", event.kind.term());
    element.append_at("eventDateTime", event.time.to_string());
    element.append_at(DETAIL, &event.detail);
    element.append_at("eventOutcomeInformation/eventOutcome", "success");

    element.append_at("linkingAgentIdentifier/linkingAgentIdentifierType", "local");
    element.append_at(AGENT, &event.agent);
    element.append_at("linkingAgentIdentifier/linkingAgentRole", "executing program");

    element.append_at("linkingObjectIdentifier/linkingObjectIdentifierType", "local");
    element.append_at("linkingObjectIdentifier/linkingObjectIdentifierValue", id.as_str());

    element
}

/// Reads a PREMIS event. Returns `None` for any other element, and for an incomplete event.
pub(super) fn read_event(event: &Element) -> Option<Event> {
    let detail = event.text_at(DETAIL)?;

    Some(Event {
        kind: EventKind::from_stored(&event.text_at("eventType")?, &detail),
        time: event.text_at("eventDateTime")?.parse().ok()?,
        detail,
        agent: event.text_at(AGENT)?,
    })
}

/// Makes the PREMIS agent for a program, given its name and its version with a space between.
pub(super) fn agent(program: &str) -> Element {
    let (name, version) = program.rsplit_once(' ').unwrap_or((program, ""));

    let mut agent = Element::new(ns::PREMIS, "agent");
    agent.append_at("agentIdentifier/agentIdentifierType", "local");
    agent.append_at("agentIdentifier/agentIdentifierValue", program);

    agent
        .with_leaf("agentName", name)
        .with_leaf("agentType", "software")
        .with_leaf("agentVersion", version)
}

/// Makes a PREMIS object that has only its `xsi:type` and its identifier.
fn object(kind: &str, identifier: &str) -> Element {
    let mut object = Element::new(ns::PREMIS, "object").with(Name::new(ns::XSI, "type"), kind);
    object.append_at("objectIdentifier/objectIdentifierType", "local");
    object.append_at("objectIdentifier/objectIdentifierValue", identifier);

    object
}

/// Makes a file's `objectCharacteristics`: its checksums, its size and its format.
fn characteristics(file: &File) -> Element {
    let mut element = Element::new(ns::PREMIS, "objectCharacteristics");
    element.append_at("compositionLevel", "0");

    element.push(fixity("SHA-256", &file.sha256.to_string()));
    for (algorithm, digest) in &file.digests {
        element.push(fixity(algorithm.name(), digest));
    }

    element.append_at("size", file.size.to_string());
    element.append_at("format/formatDesignation/formatName", &file.mime);

    element
}

fn fixity(algorithm: &str, digest: &str) -> Element {
    Element::new(ns::PREMIS, "fixity")
        .with_leaf("messageDigestAlgorithm", algorithm)
        .with_leaf("messageDigest", digest)
}

/// Reads one checksum, if Recto knows its algorithm.
fn read_fixity(fixity: &Element) -> Option<(Algorithm, String)> {
    let algorithm = Algorithm::parse(&fixity.text_at("messageDigestAlgorithm")?)?;
    let digest = fixity.text_at("messageDigest")?.to_lowercase();

    Some((algorithm, digest))
}
