//! Objects, events and agents in PREMIS 3.

use crate::object::{Algorithm, Element, Event, EventKind, File, Name, ObjectId};
use crate::xml::ns;

const DETAIL: &str = "eventDetailInformation/eventDetail";
const AGENT: &str = "linkingAgentIdentifier/linkingAgentIdentifierValue";

/// The package as a whole, which events refer to.
pub(super) fn representation(id: &ObjectId) -> Element {
    object("premis:representation", id.as_str())
}

/// `source` is the master that the file was made from.
pub(super) fn file(file: &File, source: Option<&File>) -> Element {
    let mut object = object("premis:file", file.path.as_str());
    object.append_at("objectCharacteristics/compositionLevel", "0");
    object.append_at("objectCharacteristics/fixity/messageDigestAlgorithm", "SHA-256");
    object.append_at("objectCharacteristics/fixity/messageDigest", file.sha256.to_string());
    for (algorithm, digest) in &file.digests {
        let fixity = Element::new(ns::PREMIS, "fixity")
            .with_leaf("messageDigestAlgorithm", algorithm.name())
            .with_leaf("messageDigest", digest);
        object
            .elements_mut()
            .last()
            .into_iter()
            .for_each(|characteristics| characteristics.push(fixity.clone()));
    }
    object.append_at("objectCharacteristics/size", file.size.to_string());
    object.append_at("objectCharacteristics/format/formatDesignation/formatName", &file.mime);
    match source {
        None => object.append_at("originalName", file.path.source_name()),
        Some(source) => {
            object.append_at("relationship/relationshipType", "derivation");
            object.append_at("relationship/relationshipSubType", "has source");
            object.append_at(
                "relationship/relatedObjectIdentifier/relatedObjectIdentifierType",
                "local",
            );
            object.append_at(
                "relationship/relatedObjectIdentifier/relatedObjectIdentifierValue",
                source.path.as_str(),
            );
        }
    }
    object
}

/// The checksums that an object states, in any version of PREMIS.
pub(super) fn digests(object: &Element) -> impl Iterator<Item = (Algorithm, String)> {
    let all = object.children("objectCharacteristics").flat_map(|own| own.children("fixity"));
    all.filter_map(|fixity| {
        Some((
            Algorithm::parse(&fixity.text_at("messageDigestAlgorithm")?)?,
            fixity.text_at("messageDigest")?.to_lowercase(),
        ))
    })
}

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

pub(super) fn read_event(event: &Element) -> Option<Event> {
    let detail = event.text_at(DETAIL)?;

    Some(Event {
        kind: EventKind::from_stored(&event.text_at("eventType")?, &detail),
        time: event.text_at("eventDateTime")?.parse().ok()?,
        detail,
        agent: event.text_at(AGENT)?,
    })
}

/// `program` is a name and a version, with a space between.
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

fn object(kind: &str, identifier: &str) -> Element {
    let mut object = Element::new(ns::PREMIS, "object").with(Name::new(ns::XSI, "type"), kind);
    object.append_at("objectIdentifier/objectIdentifierType", "local");
    object.append_at("objectIdentifier/objectIdentifierValue", identifier);
    object
}
