//! Descriptions. Whatever form one comes in, it becomes a MODS record, and every other form is
//! made from that.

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

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

pub use hierarchy::is_compound_file;
use marks::Mark;
use profile::{Profile, Use};
pub use records::is_record;
pub use sheet::contents::{Contents, ContentsRow, Key, may_list_parts};
pub use sheet::{Glance, has_name_of_description, is_contents, is_sheet};
pub use statements::{
    Facet, Field, Statement, account, fields, labels, language_of, rights, searched,
    standard_rights, statements,
};
use values::date::Order;

use crate::finding::{Code, Finding, Location};
use crate::object::Element;

/// Reads descriptions as a folder's settings say.
#[derive(Clone, Debug, Default)]
pub struct DescriptionReader {
    /// None to pick one for each file.
    pub profile: Option<Arc<Profile>>,
    /// By header, the values for fields that a description leaves empty.
    pub defaults: BTreeMap<String, String>,
    pub date_order: Option<Order>,
    /// Keep of a row's record only what finding its object needs. Its findings are the same.
    pub is_brief: bool,
    /// Pass over the rows and columns that would stop a sheet, to learn what the others close.
    /// Nothing that is read in this way may be packed.
    pub is_lenient: bool,
}

/// What one sheet or file of records says.
#[derive(Debug)]
pub struct Description {
    pub profile: Arc<Profile>,
    pub entries: Vec<Entry>,
    /// What concerns no one entry.
    pub findings: Vec<Finding>,
}

/// A row or a record.
#[derive(Debug, Default)]
pub struct Entry {
    pub place: Location,
    pub record: Element,
    /// Staff-only values, as a record with no nodes if there are none.
    pub staff: Element,
    /// Its identifiers, the best first. None is a web address or a row number.
    pub identifiers: Vec<String>,
    /// The id of its package, where an export has given that.
    pub package: Option<String>,
    /// What else another row may call it by.
    pub keys: Vec<String>,
    pub files: Vec<NamedFile>,
    /// The index of the entry that it is a part or a member of.
    pub parent: Option<usize>,
    pub order: Option<f64>,
    pub model: Model,
    /// What the row says about being shown, under a header such as `Hide`.
    pub mark: Option<Mark>,
    /// The mark that it would have if it were not commented out.
    pub(crate) outranked_mark: Option<Mark>,
    /// Its staff-only and unknown cells. A file that one of them names is withheld.
    pub staff_cells: Vec<StaffCell>,
    /// The record as it was supplied, if it was one of many in a file.
    pub original: Option<String>,
    pub findings: Vec<Finding>,
    pub(crate) parent_key: Option<(String, Location)>,
    /// How many of its cells have a value.
    pub(crate) filled: usize,
    /// The profile's fields that it lacks, which matter only if it is an object.
    pub(crate) gaps: Vec<usize>,
}

/// A cell that only staff see, and that may name a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StaffCell {
    /// The header of its column.
    pub column: String,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NamedFile {
    /// As it was typed. For [`Use::PageText`] it may be the text itself.
    pub name: String,
    pub purpose: Use,
    /// Columns of one rank add up. One of a later rank is only another name for the same thing.
    pub rank: usize,
    pub column: Option<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Model {
    #[default]
    Item,
    /// Its pages are its children's, and a picture of its own is only a preview.
    Compound,
    Collection,
}

impl DescriptionReader {
    /// None for a sheet that describes nothing, since it has no title column and `is_named` is
    /// false, and for XML that holds no record.
    pub fn read(&self, path: &Path, is_named: bool) -> Result<Option<Description>, Finding> {
        let is_xml =
            path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("xml"));
        if is_xml {
            Ok(self.read_element(crate::xml::read_file(path)?, path))
        } else {
            sheet::read(self, path, is_named)
        }
    }

    /// The records in an element of the file at `path`.
    pub fn read_element(&self, element: Element, path: &Path) -> Option<Description> {
        records::read(self, element, path)
    }

    /// What the header of a sheet tells of it, even where the sheet cannot be read as a whole.
    pub fn glance(&self, path: &Path) -> Glance {
        sheet::glance(self, path)
    }

    /// All the text in a sheet, cell by cell. None if it cannot be opened.
    pub fn cells_of(&self, path: &Path) -> Option<Vec<String>> {
        sheet::cells(self, path)
    }

    pub fn read_contents(&self, path: &Path) -> Result<Contents, Finding> {
        sheet::contents::read(self, path)
    }

    /// The error names a default that is for no field of the profile, or of any of ours.
    pub fn check_defaults(&self, file: &Path) -> Result<(), Finding> {
        for header in self.defaults.keys() {
            let profiles =
                self.profile.clone().map_or_else(Profile::all_built_in, |profile| vec![profile]);
            if profiles
                .iter()
                .all(|profile| profile.columns(std::slice::from_ref(header), 0)[0].field.is_none())
            {
                let fix = profiles[0]
                    .nearest_header(header)
                    .map_or("Name it as a sheet's column would be named.".to_owned(), |meant| {
                        format!("Did you mean \"{meant}\"?")
                    });
                return Err(Finding::error(
                    Code::SettingsInvalid,
                    file,
                    format!("The default \"{header}\" is for no field."),
                )
                .with_fix(fix));
            }
        }
        Ok(())
    }

    /// Adds the default values of the fields that the record lacks.
    pub fn complete(&self, entry: &mut Entry, profile: &Profile) {
        if self.defaults.is_empty() {
            return;
        }
        let headers: Vec<String> = self.defaults.keys().cloned().collect();
        let columns = profile.columns(&headers, 0);
        let lacks = |column: &profile::Column<'_>| {
            column
                .field
                .and_then(|field| field.mods.as_ref())
                .is_none_or(|path| path.values(&entry.record).is_empty())
        };
        let cells = columns.iter().zip(self.defaults.values()).filter(|(column, _)| lacks(column));
        let cells: Vec<_> = cells
            .map(|(column, text)| row::Cell {
                column,
                text,
                order: self.date_order,
                origin: &entry.place,
                row: entry.place.row,
            })
            .collect();
        let added = row::build(profile, &row::Entities::default(), &cells, entry.place.clone());
        entry.absorb(added);
    }
}

impl Entry {
    pub fn new(place: Location) -> Self {
        Self { place, record: mods::empty(), staff: mods::empty(), ..Self::default() }
    }

    /// Whether a mark keeps the row from being published.
    pub fn is_held_back(&self) -> bool {
        self.mark.as_ref().is_some_and(Mark::holds_back)
    }

    /// Whether the row says that it is to be shown, as with `Show` = yes.
    pub fn says_show(&self) -> bool {
        self.mark.as_ref().is_some_and(|mark| mark.kind == marks::MarkKind::Show)
    }

    /// Whether the row is commented out.
    pub fn is_comment(&self) -> bool {
        self.mark.as_ref().is_some_and(|mark| mark.kind == marks::MarkKind::Comment)
    }

    /// Takes back that the row is commented out.
    pub fn uncomment(&mut self) {
        self.mark = self.outranked_mark.take();
    }

    /// Whether the row is an object, and neither a collection nor a part. `all` are the entries
    /// that its parent is among.
    pub fn is_object_among(&self, all: &[Self]) -> bool {
        self.model != Model::Collection
            && self.parent.is_none_or(|parent| all[parent].model == Model::Collection)
    }

    /// An entry that is only a record, or nothing.
    pub fn of(record: Option<Element>) -> Self {
        Self { record: record.unwrap_or_default(), ..Self::default() }
    }

    /// Adds what `other` says and this does not.
    pub fn absorb(&mut self, mut other: Self) {
        for (own, others) in [(&mut self.record, other.record), (&mut self.staff, other.staff)] {
            let known: std::collections::HashSet<_> =
                own.elements().map(|element| (element.name.clone(), element.text())).collect();
            let is_new = |element: &Element| {
                element.text().is_empty()
                    || !known.contains(&(element.name.clone(), element.text()))
            };
            own.nodes.extend(
                Element { name: own.name.clone(), ..others }
                    .take_children(is_new)
                    .into_iter()
                    .map(crate::object::Node::Element),
            );
        }
        self.findings.append(&mut other.findings);
    }
}
