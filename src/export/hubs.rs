//! The sheets for PA Digital and for Wikimedia Commons.

use std::io;

use super::{Export, Tally, sheet};
use crate::catalog::CachedObject;
use crate::finding::Finding;
use crate::object::{Algorithm, Digests};
use crate::publish::Urls;
use crate::publish::commons::{self, Master};
use crate::publish::feed::Item;

/// Each header as the hub spells it, the terms that it takes, and whether the hub splits it.
const DESCRIBED: [(&str, &[&str], bool); 20] = [
    ("Title", &["title"], false),
    ("Alternative_Title", &["alternative"], true),
    ("Collection_Name", &["isPartOf"], true),
    ("Creator", &["creator"], true),
    ("Contributor", &["contributor"], true),
    ("Date", &["date"], true),
    ("Description", &["description", "abstract"], false),
    ("Publisher", &["publisher"], false),
    ("Extent", &["extent"], false),
    ("Place", &["spatial", "coverage"], true),
    ("Temporal", &["temporal"], true),
    ("Relation", &["relation"], true),
    ("Format", &["genre", "format", "fileFormat"], true),
    ("Source", &["source"], true),
    ("Language", &["language"], true),
    ("Subject", &["subject"], true),
    ("Type", &["type"], true),
    ("Rights", &["rights"], false),
    ("Rights_Holder", &["rightsHolder"], false),
    ("Replaces", &["replaces"], true),
];
const DERIVED: [&str; 10] = [
    "Rights_URI",
    "ID",
    "URL",
    "Preview",
    "Data_Provider",
    "Intermediate_Provider",
    "IIIF_Base",
    "IIIF_Man",
    "Media_Master",
    "mediaMaster",
];
const COMMONS: [&str; 13] = [
    "ID",
    "Title",
    "Creator",
    "Date",
    "Institution",
    "Rights_URI",
    "URL",
    "Page",
    "Pages",
    "File_URL",
    "Media_Type",
    "Size",
    "SHA1",
];

/// Whether a sheet's header is that of either export.
pub fn is_header(header: &[&str]) -> bool {
    let for_hub = DESCRIBED.iter().map(|(name, ..)| name).chain(&DERIVED);

    header == COMMONS || header.iter().eq(for_hub)
}

pub fn pa_digital(export: &Export, urls: Urls<'_>) -> Result<(Vec<u8>, Tally), Finding> {
    let (rows, tally) = export.each(|CachedObject { object, .. }| {
        let item = Item::new(object, &export.site, urls);
        let described = DESCRIBED.map(|(_, terms, is_split)| cell(&item, terms, is_split));
        let masters = Some(item.masters.join(";"));
        let derived = [
            item.rights_uri,
            Some(object.id.to_string()),
            Some(item.url),
            item.preview,
            item.institution,
            item.intermediate_provider,
            item.image_service,
            item.manifest,
            masters.clone(),
            masters,
        ];
        Ok(Some(
            described.into_iter().chain(derived.map(Option::unwrap_or_default)).collect::<Vec<_>>(),
        ))
    })?;
    Ok((sheet::write(DESCRIBED.map(|(header, ..)| header).into_iter().chain(DERIVED), rows), tally))
}

/// A row for each file of each object that qualifies.
pub fn wikimedia(export: &Export, urls: Urls<'_>) -> Result<(Vec<u8>, Tally), Finding> {
    let (rows, tally) = export.each(|entry| {
        let (object, masters) = (&entry.object, commons::masters(&entry.object));
        if !crate::describe::commons::may_have(&object.record, object.access) || masters.is_empty()
        {
            return Ok(None);
        }
        let item = Item::new(object, &export.site, urls);
        let [title, creator, date] =
            ["title", "creator", "date"].map(|term| cell(&item, &[term], false));
        let shared = [
            object.id.to_string(),
            title,
            creator,
            date,
            item.institution.unwrap_or_default(),
            item.rights_uri.unwrap_or_default(),
            item.url,
        ];
        let row = |(master, page): (&Master<'_>, usize)| {
            let (mime, digests) = measure(export, entry, *master)?;
            let own = [
                page.to_string(),
                masters.len().to_string(),
                master.url(object, urls),
                mime.to_owned(),
                digests.size.to_string(),
                digests.get(Algorithm::Sha1).unwrap_or_default(),
            ];
            Ok([&shared[..], &own].concat())
        };
        masters.iter().zip(1..).map(row).collect::<io::Result<Vec<_>>>().map(Some)
    })?;
    Ok((sheet::write(COMMONS, rows.into_iter().flatten()), tally))
}

/// A semicolon within one value would make two of it.
fn cell(item: &Item<'_>, terms: &[&str], is_split: bool) -> String {
    let texts = terms.iter().flat_map(|term| item.texts(term));
    texts
        .map(|text| if is_split { text.replace([';', '|'], ",") } else { text.to_owned() })
        .collect::<Vec<_>>()
        .join("; ")
}

/// The type and the digests of what the master's URL gives.
fn measure<'a>(
    export: &Export,
    entry: &CachedObject,
    master: Master<'a>,
) -> io::Result<(&'a str, Digests)> {
    match master {
        Master::Picture(page) => Ok((
            "image/jpeg",
            Digests::of(&export.catalog.jpeg(entry, page, "full", "max")?, &[Algorithm::Sha1]),
        )),
        Master::File(file) if file.digests().get(Algorithm::Sha1).is_some() => {
            Ok((&file.mime, file.digests()))
        }
        Master::File(file) => {
            Ok((&file.mime, export.catalog.copy(entry, file, &[Algorithm::Sha1], &mut io::sink())?))
        }
    }
}
