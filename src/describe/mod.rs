//! Descriptions of objects: sheets, and records in XML.
//!
//! Whatever form a description comes in, [`DescriptionReader`] turns it into MODS records. Every
//! other form, such as Dublin Core or the text of a page, is made from those.

pub mod audit;
pub mod commons;
pub mod coverage;
pub mod dublin_core;
mod hierarchy;
pub mod marks;
pub mod mods;
pub mod profile;
mod records;
mod row;
mod sheet;
pub mod staff;
mod statements;
pub mod stored_hints;
pub mod values;
pub mod vra;

use std::collections::{BTreeMap, HashSet};
use std::path::Path;
use std::sync::Arc;

pub use hierarchy::is_compound_file;
use marks::{Mark, MarkKind};
use profile::{Column, Profile, Use};
pub use records::is_record;
pub use sheet::contents::{Contents, ContentsKey, ContentsRow, may_list_parts};
pub use sheet::{Glance, has_name_of_description, is_contents, is_sheet};
pub use statements::{
    Facet, Statement, StatementGroup, entity_details, fields, labels, language_of, rights,
    searchable_statements, standard_rights, statements,
};
use values::date::DayMonthOrder;

use crate::finding::{Code, Finding, Location};
use crate::object::{Element, Node};

/// Reads sheets and XML records, with the settings of the folder that they are in.
#[derive(Clone, Debug, Default)]
pub struct DescriptionReader {
    /// The profile that says what the columns mean. With `None`, one is picked for each file.
    pub profile: Option<Arc<Profile>>,
    /// The values for fields that a description leaves empty, by the header that their column would
    /// have.
    pub defaults: BTreeMap<String, String>,
    /// Whether the day or the month comes first in a date such as 04/05/1912, if the settings say.
    pub date_order: Option<DayMonthOrder>,
    /// Whether to keep of each row's record only what discovery needs, to save memory. The findings
    /// are the same.
    pub is_brief: bool,
    /// Whether to pass over the rows and columns that would stop a sheet, to learn which objects
    /// the others close. Nothing that is read in this way may be packed.
    pub is_lenient: bool,
}

/// All that one sheet or one file of records says.
#[derive(Debug)]
pub struct Description {
    /// The profile that the file was read with.
    pub profile: Arc<Profile>,
    /// An entry for each row or record, in the file's order.
    pub entries: Vec<DescriptionEntry>,
    /// The findings that concern no single entry.
    pub findings: Vec<Finding>,
}

/// What one row of a sheet, or one record of an XML file, says about an object, a part or a
/// collection.
#[derive(Debug, Default)]
pub struct DescriptionEntry {
    /// Where the row or the record is.
    pub location: Location,
    /// The MODS record.
    pub record: Element,
    /// The staff record, with the values that only staff see. It has no nodes if there are none.
    pub staff_record: Element,
    /// The object's identifiers, the best first. None of them is a web address or a row number.
    pub identifiers: Vec<String>,
    /// The id of the object's package, if an export has given it.
    pub package: Option<String>,
    /// Names beside its identifiers that another row may call this one by.
    pub keys: Vec<String>,
    /// The files and folders that the entry names.
    pub files: Vec<NamedFile>,
    /// The index of the entry that this one is a part or a member of.
    pub parent: Option<usize>,
    /// The number that places the entry among its parent's children, if a column gives one.
    pub order: Option<f64>,
    /// Whether the entry is a plain item, a compound object or a collection.
    pub model: Model,
    /// What the row says about being shown, under a header such as `Hide`.
    pub mark: Option<Mark>,
    /// The mark that the row would have if it were not commented out.
    pub(crate) outranked_mark: Option<Mark>,
    /// The row's staff-only and unknown cells. A file that one of them names is withheld.
    pub staff_cells: Vec<StaffCell>,
    /// The XML of the record as it was supplied, if it was one of many in a file.
    pub original: Option<String>,
    /// The findings about this entry.
    pub findings: Vec<Finding>,
    /// The name that the row calls its parent by, and the cell that has it. `parent` is found from
    /// this.
    pub(crate) parent_key: Option<(String, Location)>,
    /// How many of the row's cells have a value.
    pub(crate) filled_cells: usize,
    /// The required and recommended fields that the row lacks, as indices into
    /// [`Profile::declared_fields`]. They matter only if the row is an object.
    pub(crate) missing_fields: Vec<usize>,
}

/// A cell that only staff see, and that may name a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StaffCell {
    /// The header of the cell's column.
    pub column: String,
    /// The cell's text.
    pub text: String,
}

/// A file or a folder that a description names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NamedFile {
    /// The name or path as it was typed. For [`Use::PageText`] it may be the text itself.
    pub name: String,
    /// What the file is to the object.
    pub purpose: Use,
    /// The index in the profile of the field that names the file.
    ///
    /// The files of one rank add up. A file of a later rank is only another name for the same
    /// thing.
    pub rank: usize,
    /// The header of the column that names the file. `None` if a record in XML names it.
    pub column: Option<String>,
}

/// The kind of thing that an entry says it describes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Model {
    /// An ordinary object, or a part of one.
    #[default]
    Item,
    /// An object whose pages are those of its children. A picture in its row is only a preview.
    Compound,
    /// A collection, whose children are separate objects or further collections.
    Collection,
}

impl DescriptionReader {
    /// Reads the sheet or the XML file at `path`.
    ///
    /// Returns `None` for XML that holds no record, and for a sheet with no title column.
    /// `is_named` says that the command line or `recto.toml` names the sheet as a description, so
    /// that it needs no title column.
    pub fn read(&self, path: &Path, is_named: bool) -> Result<Option<Description>, Finding> {
        let is_xml =
            path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("xml"));
        if is_xml {
            Ok(self.read_element(crate::xml::read_file(path)?, path))
        } else {
            sheet::read(self, path, is_named)
        }
    }

    /// Reads the records in an element of the file at `path`. Returns `None` if there are none.
    pub fn read_element(&self, element: Element, path: &Path) -> Option<Description> {
        records::read(self, element, path)
    }

    /// Tells from a sheet's header what kind of sheet it is, even if it cannot be read as a whole.
    pub fn glance(&self, path: &Path) -> Glance {
        sheet::glance(self, path)
    }

    /// Returns the text of every cell of a sheet that has any, or `None` if the sheet cannot be
    /// opened.
    pub fn cell_texts(&self, path: &Path) -> Option<Vec<String>> {
        sheet::cell_texts(self, path)
    }

    /// Reads a contents sheet, which lists the parts of one object.
    pub fn read_contents(&self, path: &Path) -> Result<Contents, Finding> {
        sheet::contents::read(self, path)
    }

    /// Checks that each default is for a field of the profile, or with no profile for a field of a
    /// built-in one. `file` is the settings file that has the defaults.
    pub fn check_defaults(&self, file: &Path) -> Result<(), Finding> {
        for header in self.defaults.keys() {
            let profiles = match &self.profile {
                Some(profile) => vec![Arc::clone(profile)],
                None => Profile::all_built_in(),
            };
            if profiles.iter().any(|profile| has_field_for(profile, header)) {
                continue;
            }

            let message = format!("The default \"{header}\" is for no field.");
            let fix = match profiles[0].nearest_header(header) {
                Some(meant) => format!("Did you mean \"{meant}\"?"),
                None => "Name it as a sheet's column would be named.".to_owned(),
            };
            return Err(Finding::error(Code::SettingsInvalid, file, message).with_fix(fix));
        }

        Ok(())
    }

    /// Adds to an entry the default values of the fields that its record lacks.
    pub fn add_defaults(&self, entry: &mut DescriptionEntry, profile: &Profile) {
        if self.defaults.is_empty() {
            return;
        }

        // The defaults are read as a row of a sheet would be.
        let headers: Vec<String> = self.defaults.keys().cloned().collect();
        let columns = profile.columns(&headers, row::OBJECT);
        let cells: Vec<_> = columns
            .iter()
            .zip(self.defaults.values())
            .filter(|(column, _)| !has_value_for(&entry.record, column))
            .map(|(column, text)| row::Cell {
                column,
                text,
                date_order: self.date_order,
                origin: &entry.location,
                row: entry.location.row,
            })
            .collect();
        let defaults =
            row::build(profile, &row::Entities::default(), &cells, entry.location.clone());

        entry.absorb(defaults);
    }
}

impl DescriptionEntry {
    /// Returns an entry at `place` whose two records are empty.
    pub fn new(place: Location) -> Self {
        Self {
            location: place,
            record: mods::empty(),
            staff_record: mods::empty(),
            ..Self::default()
        }
    }

    /// Returns whether a mark keeps the row from being published.
    pub fn is_held_back(&self) -> bool {
        self.mark.as_ref().is_some_and(Mark::withholds)
    }

    /// Returns whether the row says that it is to be shown, as with `Show` = yes.
    pub fn says_show(&self) -> bool {
        self.mark.as_ref().is_some_and(|mark| mark.kind == MarkKind::Show)
    }

    /// Returns whether the row is commented out.
    pub fn is_comment(&self) -> bool {
        self.mark.as_ref().is_some_and(|mark| mark.kind == MarkKind::Comment)
    }

    /// Treats the row as not commented out, and gives it back the mark that it has otherwise.
    pub fn uncomment(&mut self) {
        self.mark = self.outranked_mark.take();
    }

    /// Returns whether the row is an object, and neither a collection nor a part. `all` are the
    /// entries that `parent` is an index into.
    pub fn is_object_among(&self, all: &[Self]) -> bool {
        self.model != Model::Collection
            && self.parent.is_none_or(|parent| all[parent].model == Model::Collection)
    }

    /// Returns an entry that has only `record`, or nothing at all.
    pub fn from_record(record: Option<Element>) -> Self {
        Self { record: record.unwrap_or_default(), ..Self::default() }
    }

    /// Adds the findings of `other`, and the elements of its two records that this entry's lack.
    pub fn absorb(&mut self, mut other: Self) {
        add_missing_elements(&mut self.record, other.record);
        add_missing_elements(&mut self.staff_record, other.staff_record);
        self.findings.append(&mut other.findings);
    }
}

/// Returns whether a column with that header would have a field in the profile.
fn has_field_for(profile: &Profile, header: &str) -> bool {
    profile.columns(&[header.to_owned()], row::OBJECT)[0].field.is_some()
}

/// Returns whether the record has a value at the MODS path of the column's field.
fn has_value_for(record: &Element, column: &Column<'_>) -> bool {
    let path = column.field.and_then(|field| field.mods.as_ref());
    path.is_some_and(|path| !path.values(record).is_empty())
}

/// Adds to `record` each child of `other`, unless it has a child with the same name and text. A
/// child with no text is always added.
fn add_missing_elements(record: &mut Element, mut other: Element) {
    let known: HashSet<_> =
        record.elements().map(|element| (element.name.clone(), element.text())).collect();

    let missing = other.take_children(|element| {
        element.text().is_empty() || !known.contains(&(element.name.clone(), element.text()))
    });
    record.nodes.extend(missing.into_iter().map(Node::Element));
}
