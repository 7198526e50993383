//! Exports the sheets that PA Digital and Wikimedia Commons take in.

use std::io;

use super::{Export, Tally, sheet};
use crate::access::ObjectView;
use crate::catalog::CachedObject;
use crate::describe;
use crate::finding::Finding;
use crate::object::{Algorithm, Digests};
use crate::publish::Urls;
use crate::publish::commons::{self, Master};
use crate::publish::feed::HubRecord;

/// The first columns of PA Digital's sheet, which are filled from an object's description.
const DESCRIPTIVE_COLUMNS: [DescriptiveColumn; 20] = [
    DescriptiveColumn::new("Title", &["title"], Cell::Text),
    DescriptiveColumn::new("Alternative_Title", &["alternative"], Cell::List),
    DescriptiveColumn::new("Collection_Name", &["isPartOf"], Cell::List),
    DescriptiveColumn::new("Creator", &["creator"], Cell::List),
    DescriptiveColumn::new("Contributor", &["contributor"], Cell::List),
    DescriptiveColumn::new("Date", &["date"], Cell::List),
    DescriptiveColumn::new("Description", &["description", "abstract"], Cell::Text),
    DescriptiveColumn::new("Publisher", &["publisher"], Cell::Text),
    DescriptiveColumn::new("Extent", &["extent"], Cell::Text),
    DescriptiveColumn::new("Place", &["spatial", "coverage"], Cell::List),
    DescriptiveColumn::new("Temporal", &["temporal"], Cell::List),
    DescriptiveColumn::new("Relation", &["relation"], Cell::List),
    DescriptiveColumn::new("Format", &["genre", "format", "fileFormat"], Cell::List),
    DescriptiveColumn::new("Source", &["source"], Cell::List),
    DescriptiveColumn::new("Language", &["language"], Cell::List),
    DescriptiveColumn::new("Subject", &["subject"], Cell::List),
    DescriptiveColumn::new("Type", &["type"], Cell::List),
    DescriptiveColumn::new("Rights", &["rights"], Cell::Text),
    DescriptiveColumn::new("Rights_Holder", &["rightsHolder"], Cell::Text),
    DescriptiveColumn::new("Replaces", &["replaces"], Cell::List),
];

/// The headers of the other columns of PA Digital's sheet, in the order in which
/// [`pa_digital_row`] fills them.
const DERIVED_HEADERS: [&str; 10] = [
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

/// The headers of the sheet for Wikimedia Commons, in the order in which [`commons_rows`] fills
/// them.
const COMMONS_HEADERS: [&str; 13] = [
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

/// A column of PA Digital's sheet that is filled from an object's description.
struct DescriptiveColumn {
    /// The header, as the hub spells it.
    header: &'static str,

    /// The metadata terms whose values go into it.
    terms: &'static [&'static str],

    cell: Cell,
}

/// How a hub reads a cell.
#[derive(Clone, Copy)]
enum Cell {
    /// As one text.
    Text,

    /// As several values, which it splits at semicolons and bars.
    List,
}

/// Whether a sheet's header is that of the export for PA Digital or for Wikimedia Commons.
pub fn is_header(header: &[&str]) -> bool {
    header == COMMONS_HEADERS || header.iter().copied().eq(pa_digital_headers())
}

/// Returns the sheet for PA Digital, which has a row for each public object.
pub fn pa_digital(export: &Export, urls: Urls<'_>) -> Result<(Vec<u8>, Tally), Finding> {
    let (rows, tally) =
        export.map_views(|cached| Ok(Some(pa_digital_row(export, &cached.object, urls))))?;

    Ok((sheet::write(pa_digital_headers(), rows), tally))
}

/// Returns the sheet for Wikimedia Commons, which has a row for each file of each object that
/// Commons may have.
pub fn wikimedia(export: &Export, urls: Urls<'_>) -> Result<(Vec<u8>, Tally), Finding> {
    let (rows, tally) = export.map_views(|cached| commons_rows(export, cached, urls))?;

    Ok((sheet::write(COMMONS_HEADERS, rows.into_iter().flatten()), tally))
}

impl DescriptiveColumn {
    const fn new(header: &'static str, terms: &'static [&'static str], cell: Cell) -> Self {
        Self { header, terms, cell }
    }
}

fn pa_digital_headers() -> impl Iterator<Item = &'static str> {
    DESCRIPTIVE_COLUMNS.iter().map(|column| column.header).chain(DERIVED_HEADERS)
}

fn pa_digital_row(export: &Export, object: &ObjectView, urls: Urls<'_>) -> Vec<String> {
    let item = HubRecord::new(object, &export.site, urls);

    let mut row: Vec<String> = (DESCRIPTIVE_COLUMNS.iter())
        .map(|column| join_values(&item, column.terms, column.cell))
        .collect();

    // The sheet has this column under two spellings.
    let master_urls = item.masters.join(";");

    row.extend([
        item.rights_uri.unwrap_or_default(),
        object.id.to_string(),
        item.url,
        item.preview.unwrap_or_default(),
        item.institution.unwrap_or_default(),
        item.intermediate_provider.unwrap_or_default(),
        item.image_service.unwrap_or_default(),
        item.manifest.unwrap_or_default(),
        master_urls.clone(),
        master_urls,
    ]);

    row
}

/// Returns a row for each file that Commons would fetch of an object. Returns `None` if Commons may
/// not have the object, or takes none of its files.
fn commons_rows(
    export: &Export,
    cached: &CachedObject,
    urls: Urls<'_>,
) -> io::Result<Option<Vec<Vec<String>>>> {
    let object = &cached.object;
    let masters = commons::masters(object);
    if !describe::commons::accepts_object(&object.record, object.access) || masters.is_empty() {
        return Ok(None);
    }

    let item = HubRecord::new(object, &export.site, urls);
    let object_cells = [
        object.id.to_string(),
        join_values(&item, &["title"], Cell::Text),
        join_values(&item, &["creator"], Cell::Text),
        join_values(&item, &["date"], Cell::Text),
        item.institution.unwrap_or_default(),
        item.rights_uri.unwrap_or_default(),
        item.url,
    ];

    let mut rows = Vec::new();
    for (master, number) in masters.iter().zip(1_usize..) {
        let (mime, digests) = type_and_digests(export, cached, *master)?;
        let file_cells = [
            number.to_string(),
            masters.len().to_string(),
            master.url(object, urls),
            mime.to_owned(),
            digests.size.to_string(),
            digests.get(Algorithm::Sha1).unwrap_or_default(),
        ];

        rows.push([&object_cells[..], &file_cells].concat());
    }

    Ok(Some(rows))
}

/// Returns a cell with all of an item's values for the `terms`, with semicolons between them.
fn join_values(item: &HubRecord<'_>, terms: &[&str], cell: Cell) -> String {
    let values = terms.iter().flat_map(|term| item.texts(term)).map(|value| match cell {
        Cell::Text => value.to_owned(),
        // A separator within one value would make two of it.
        Cell::List => value.replace([';', '|'], ","),
    });

    values.collect::<Vec<_>>().join("; ")
}

/// Returns the media type and the digests, SHA-1 among them, of what a master's URL gives.
///
/// A page has to be rendered for this. A file is read only if METS has no SHA-1 for it.
fn type_and_digests<'a>(
    export: &Export,
    cached: &CachedObject,
    master: Master<'a>,
) -> io::Result<(&'a str, Digests)> {
    match master {
        Master::Picture(page) => {
            let jpeg = export.catalog.jpeg(cached, page, "full", "max")?;
            Ok(("image/jpeg", Digests::of(&jpeg, &[Algorithm::Sha1])))
        }
        Master::File(file) if file.digests().get(Algorithm::Sha1).is_some() => {
            Ok((&file.mime, file.digests()))
        }
        Master::File(file) => {
            let digests =
                export.catalog.copy_file(cached, file, &[Algorithm::Sha1], &mut io::sink())?;
            Ok((&file.mime, digests))
        }
    }
}
