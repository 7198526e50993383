//! Finds the objects in source folders: by the rows that describe them, and then by the folder rule.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::claims::Claims;
use super::collections::{Places, below, within};
use super::draft::{self, Draft};
use super::rows::{self, CollectionRow, Described};
use super::tree::{Folder, Kind};
use super::{complete, import, names, shelf};
use crate::describe::profile::Profile;
use crate::describe::values::folded;
use crate::describe::{Description, Reader};
use crate::finding::{Finding, Place, count};
use crate::object::{Collection, Level};
use crate::settings::{self, Layout, Settings};

/// Where exporters keep the sheet for the folder above.
const SHEET_FOLDERS: [&str; 2] = ["metadata", "_data"];

/// What the command line says of how to read the sources.
#[derive(Clone, Default)]
pub struct Search {
    pub layout: Option<Layout>,
    pub profile: Option<Arc<Profile>>,
    /// Whether only findings are wanted, and no records.
    pub is_brief: bool,
    pub places: Places,
}

#[derive(Default)]
pub struct Found {
    pub drafts: Vec<Draft>,
    pub collections: Vec<CollectionRow>,
    /// What concerns no one object.
    pub findings: Vec<Finding>,
    /// How many files were skipped as litter.
    pub litter: usize,
    /// The settings of each source.
    pub settings: Vec<Settings>,
}

struct Finder {
    found: Found,
    search: Search,
    profiles: HashMap<String, Arc<Profile>>,
    claims: Claims,
}

/// What a folder has from those above it.
#[derive(Clone, Copy, Default)]
struct Above<'a> {
    /// From the command line.
    layout: Option<Layout>,
    collections: &'a [Collection],
    /// A sheet that could have had a row for what is here.
    sheet: Option<&'a Path>,
    /// A row that closes its object and found no file, and so may be meant for what is here.
    stray: Option<&'a Place>,
}

pub fn find(sources: &[PathBuf], search: Search) -> Found {
    let mut finder = Finder {
        found: Found::default(),
        search,
        profiles: HashMap::new(),
        claims: Claims::default(),
    };
    for source in sources {
        if let Err(finding) = finder.source(source) {
            finder.found.findings.push(finding);
        }
    }
    finder.claims.hand_to(&mut finder.found);
    // A link in an object's folder is reported with the object.
    let is_link = |finding: &&Finding| finding.code == "link-outside";
    let said: HashSet<_> = finder
        .found
        .drafts
        .iter()
        .flat_map(|draft| &draft.findings)
        .filter(is_link)
        .map(|finding| &finding.place.file)
        .collect();
    finder
        .found
        .findings
        .retain(|finding| !is_link(&finding) || !said.contains(&finding.place.file));
    finder.found
}

impl Search {
    pub fn reader(
        &self,
        settings: &Settings,
        profiles: &mut HashMap<String, Arc<Profile>>,
    ) -> Result<Reader, Finding> {
        let profile = match settings.profile.as_ref().filter(|_| self.profile.is_none()) {
            Some(choice) if profiles.contains_key(choice) => profiles.get(choice).cloned(),
            Some(choice) => Some(Arc::clone(
                profiles.entry(choice.clone()).or_insert(Profile::load(choice, Path::new(""))?),
            )),
            None => self.profile.clone(),
        };
        Ok(Reader {
            profile,
            defaults: settings.defaults.clone(),
            date_order: settings.date_order,
            is_brief: self.is_brief,
        })
    }
}

impl Finder {
    fn source(&mut self, source: &Path) -> Result<(), Finding> {
        let mut folder = if source.is_file() {
            Folder::around(source)?
        } else {
            Folder::read(source, &mut self.found.litter)?
        };
        if source.is_file() && folder.files[0].kind == Kind::Mets {
            return self.source(&folder.path);
        }
        self.found.settings.push(folder.settings.clone());
        let reader = self.search.reader(&folder.settings, &mut self.profiles)?;
        if source.is_file() && !folder.files[0].is_master() {
            // A sheet or a record stands for what it describes.
            let description = reader.read(source, true)?;
            folder = Folder::read(&folder.path, &mut self.found.litter)?;
            self.claims.gather(&folder, &folder.path);
            let described = rows::describe(
                &folder,
                description.into_iter().collect(),
                &reader,
                self.search.layout,
            );
            let used: HashSet<&Path> =
                described.claimed.iter().flat_map(|path| path.ancestors()).collect();
            let met = folder.all_folders().flat_map(|inner| &inner.findings);
            self.found
                .findings
                .extend(met.filter(|finding| used.contains(finding.place.file.as_path())).cloned());
            let placed = self.search.places.around(&folder.path).to_vec();
            self.take(described, &folder, &reader, &placed);
            return Ok(());
        }
        self.claims.gather(&folder, source);
        let placed = self.search.places.around(source).to_vec();
        let above = Above { collections: &placed, ..Above::default() };
        if !folder.is_package && self.described_from_above(&mut folder, source, &placed) {
        } else if source.is_file() {
            self.loose_files(&folder, &|_| false, &reader, above);
        } else {
            self.visit(folder, Above { layout: self.search.layout, ..above });
        }
        Ok(())
    }

    /// An object that is packed alone keeps the row that it has in a sheet beside it.
    fn described_from_above(
        &mut self,
        folder: &mut Folder,
        source: &Path,
        placed: &[Collection],
    ) -> bool {
        let Some(mut outer) = Folder::beside(source).filter(|_| !folder.is_unsettled) else {
            return false;
        };
        let Ok(reader) = self.search.reader(&outer.settings, &mut self.profiles) else {
            return false;
        };
        let descriptions: Vec<Description> = outer
            .files
            .iter()
            .filter_map(|sheet| reader.read(&sheet.path, false).ok().flatten())
            .collect();
        let name = source
            .file_name()
            .map(|name| folded(names::stem(&name.to_string_lossy())))
            .unwrap_or_default();
        let mut named = descriptions
            .iter()
            .flat_map(|description| &description.entries)
            .flat_map(|entry| entry.files.iter().map(|file| &file.name).chain(&entry.identifiers));
        if !named.any(|other| folded(other).contains(&name)) {
            return false;
        }
        let wanted: Vec<PathBuf> = folder.all_files().map(|file| file.path.clone()).collect();
        if source.is_file() {
            outer.files.extend(folder.files.clone());
        } else {
            outer.folders.push(std::mem::take(folder));
        }
        let mut described = rows::describe(&outer, descriptions, &reader, None);
        described.drafts.retain(|draft| {
            source.is_file() || draft.source == outer.path.join(&outer.folders[0].name)
        });
        if described.drafts.len() != 1
            || !wanted.iter().all(|path| described.claimed.contains(path))
        {
            outer.folders.pop().into_iter().for_each(|own| *folder = own);
            return false;
        }
        let place = described.drafts[0].place.clone().unwrap_or_default();
        described.findings = vec![Finding::notice(
            "row-used",
            place,
            format!("This row describes {}.", source.display()),
        )];
        described.collections.clear();
        // Their ids would lack the folder's.
        if placed.is_empty() {
            described.drafts[0].collections.clear();
        }
        self.take(described, outer.folders.first().unwrap_or(&outer), &reader, placed);
        true
    }

    fn visit(&mut self, mut folder: Folder, above: Above<'_>) {
        if folder.is_unsettled {
            return self.found.findings.append(&mut folder.findings);
        }
        if folder.is_package {
            return self.found.drafts.push(Draft {
                name: folder.name,
                source: folder.path,
                is_package: true,
                ..Draft::default()
            });
        }
        let read = self.search.reader(&folder.settings, &mut self.profiles).and_then(|reader| {
            reader.check_defaults(&folder.path.join(settings::FILE_NAME))?;
            self.take_anchor(&mut folder, &reader, above);
            Ok((self.by_rows(&mut folder, &reader, above)?, reader))
        });
        let ((sheet, stray), reader) = match read {
            Ok(read) => read,
            Err(finding) => return self.found.findings.push(finding),
        };
        let above = Above {
            sheet: sheet.as_deref().or(above.sheet),
            stray: stray.as_ref().or(above.stray),
            ..above
        };
        let stated = above.layout.or(folder.settings.layout);
        let layout = match stated.map_or_else(|| shelf::layout(&folder), Ok) {
            _ if folder.is_picked_over => Layout::EachFile,
            Err(finding) => return self.found.findings.push(finding),
            Ok(Layout::Object) => {
                let inner = folder.all_folders().map(|inner| &inner.settings);
                let draft = Draft {
                    least_access: stricter(inner, &folder.settings),
                    ..Draft::of_folder(&folder, &reader)
                };
                return self.add(draft, &folder.settings, &reader, above);
            }
            Ok(layout) => layout,
        };
        let collections = within(&folder, above.collections);
        let inside = Above {
            collections: &collections,
            layout: above.layout.filter(|layout| *layout == Layout::EachFile),
            ..above
        };
        let is_role = |inner: &Folder| layout == Layout::EachFile && inner.role().is_some();
        self.found.findings.extend(
            (stated.is_none() && !folder.is_picked_over).then(|| shelf::hint(&folder)).flatten(),
        );
        self.loose_files(&folder, &is_role, &reader, inside);
        let mut levels = vec![folder];
        while let Some(mut level) = levels.pop() {
            self.found.findings.append(&mut level.findings);
            for inner in level.folders {
                if is_role(&inner) { levels.push(inner) } else { self.visit(inner, inside) }
            }
        }
    }

    /// The anchor of a work in several volumes is the record of a collection.
    fn take_anchor(&mut self, folder: &mut Folder, reader: &Reader, above: Above<'_>) {
        let Some((title, row)) =
            import::anchor(folder, reader).filter(|(title, _)| !title.is_empty())
        else {
            return;
        };
        // Volumes that lie elsewhere find it by its title.
        let chain = if folder.folders.is_empty() {
            below(Vec::new(), &complete::host_name(&title), title)
        } else {
            folder.settings.collection.get_or_insert(title);
            within(folder, above.collections)
        };
        self.found.collections.push(CollectionRow { chain, ..row });
    }

    /// Makes the objects that the folder's sheets and records describe, and takes their files out of
    /// it. Returns the first that describes any, and a stray row. The error stops all of the folder.
    fn by_rows(
        &mut self,
        folder: &mut Folder,
        reader: &Reader,
        above: Above<'_>,
    ) -> Result<(Option<PathBuf>, Option<Place>), Finding> {
        let aside = folder.folders.iter().filter(|inner| {
            SHEET_FOLDERS.contains(&&*inner.name.to_lowercase())
                && !inner.all_files().any(super::tree::Entry::is_master)
                && folder.files.iter().all(|file| file.kind != Kind::Mets)
        });
        let has_record =
            folder.files.iter().any(|file| matches!(file.kind, Kind::Record | Kind::Mets));
        let files = folder.files.iter().chain(aside.flat_map(|inner| &inner.files)).filter(
            |file| match file.kind {
                Kind::Record => true,
                kind => kind == Kind::Sheet || (kind == Kind::Xml && !has_record),
            },
        );
        let named = folder.settings.sheet.as_ref();
        let paths = named.map_or_else(
            || files.map(|file| (&file.path, file.kind)).collect(),
            |sheet| vec![(sheet, Kind::Sheet)],
        );
        let (mut descriptions, mut failures) = (Vec::new(), Vec::new());
        for (path, kind) in paths {
            match reader.read(path, named.is_some()) {
                Ok(Some(description)) if kind != Kind::Record || description.entries.len() > 1 => {
                    descriptions.push(description);
                }
                Err(finding) if kind != Kind::Record => failures.push((path.clone(), finding)),
                _ => {}
            }
        }
        let sheet = descriptions
            .iter()
            .find_map(|description| description.entries.first())
            .map(|entry| entry.place.file.clone());
        let are_records = descriptions.iter().all(|description| {
            description.entries.len() == 1 && description.entries[0].place.row.is_none()
        });
        let mut described = if descriptions.is_empty() {
            Described::default()
        } else {
            rows::describe(folder, descriptions, reader, above.layout.or(folder.settings.layout))
        };
        // A file that a row names is an object's content, and need not be a sound sheet.
        if let Some((_, finding)) =
            failures.into_iter().find(|(path, _)| !described.claimed.contains(path))
        {
            return Err(finding);
        }
        let claimed = std::mem::take(&mut described.claimed);
        if claimed.is_empty() && are_records && shelf::layout(folder) == Ok(Layout::Object) {
            return Ok((None, None));
        }
        let stray = described.stray.take();
        self.take(described, folder, reader, above.collections);
        folder.remove(&claimed);
        Ok((sheet.filter(|_| !claimed.is_empty() || !are_records), stray))
    }

    fn take(
        &mut self,
        mut described: Described,
        folder: &Folder,
        reader: &Reader,
        above: &[Collection],
    ) {
        let own = within(folder, above);
        let nested = |outer: &[Collection], rows: Vec<Collection>| {
            rows.into_iter().fold(outer.to_vec(), |chain, row| below(chain, &row.id, row.title))
        };
        self.found.findings.append(&mut described.findings);
        self.found.collections.extend(
            described
                .collections
                .into_iter()
                .map(|row| CollectionRow { chain: nested(&own, row.chain), ..row }),
        );
        let folders: HashMap<&Path, &Folder> =
            folder.all_folders().map(|inner| (inner.path.as_path(), inner)).collect();
        for mut draft in described.drafts {
            let mut outer = if draft.source == folder.path { above } else { &own }.to_vec();
            let line: Vec<&Folder> =
                draft.source.ancestors().filter_map(|path| folders.get(path).copied()).collect();
            // One exported sheet stands in for those of many folders, which stay the collections that they were.
            if draft.stated_id.is_some() {
                outer = line
                    .iter()
                    .rev()
                    .skip(1)
                    .filter(|inner| inner.path != draft.source)
                    .fold(outer, |outer, inner| within(inner, &outer));
            }
            let (collections, settings) = (
                nested(&outer, std::mem::take(&mut draft.collections)),
                &line.first().unwrap_or(&folder).settings,
            );
            draft.least_access = stricter(
                draft
                    .members
                    .iter()
                    .filter_map(|member| Some(&folders.get(member.path.parent()?)?.settings)),
                settings,
            );
            self.add(
                draft,
                settings,
                reader,
                Above { collections: &collections, ..Above::default() },
            );
        }
    }

    /// Makes an object of each master, with its other versions and the files that share its name.
    fn loose_files(
        &mut self,
        folder: &Folder,
        is_role: &dyn Fn(&Folder) -> bool,
        reader: &Reader,
        above: Above<'_>,
    ) {
        let mut left = Vec::new();
        for versions in draft::members(folder, is_role).chunk_by(|a, b| a.key == b.key) {
            let masters = versions
                .iter()
                .filter(|member| member.is_master() && member.role < names::Role::Thumbnail);
            match masters.min_by_key(|member| member.role) {
                Some(master) => {
                    let draft = Draft {
                        source: master.path.clone(),
                        title: master.key.clone(),
                        record: crate::describe::mods::empty(),
                        members: versions.to_vec(),
                        ..Draft::default()
                    };
                    self.add(draft, &folder.settings, reader, above);
                }
                None => left.extend(versions.iter().map(|member| member.relative.clone())),
            }
        }
        if !left.is_empty() {
            let shown = left
                .iter()
                .take(5)
                .map(String::as_str)
                .chain((left.len() > 5).then_some("..."))
                .collect::<Vec<_>>()
                .join(", ");
            let message = format!("No object holds {} here: {shown}.", count(left.len(), "file"));
            self.found.findings.push(Finding::notice("not-packed", &folder.path, message).fix(
                "To keep a file, move it into an object's folder, or give it a row in a sheet.",
            ));
        }
    }

    fn add(&mut self, mut draft: Draft, settings: &Settings, reader: &Reader, above: Above<'_>) {
        draft.collections = above.collections.to_vec();
        complete::complete(&mut draft, settings, reader, above.sheet);
        if let Some(row) = above.stray.filter(|_| draft.access.level != Level::Private) {
            let message = format!(
                "It has no row, and may be what is meant by {row}, which limits access and finds no file."
            );
            draft.findings.push(
                Finding::error("access-unknown", &draft.source, message)
                    .fix("Correct the name in that row, or give this a row of its own."),
            );
        }
        self.found.drafts.push(draft);
    }
}

/// The strictest level that the folders of an object's files set beyond its own folder's.
fn stricter<'a>(inner: impl Iterator<Item = &'a Settings>, own: &Settings) -> Level {
    inner
        .map(|settings| settings.access)
        .filter(|level| *level > own.access)
        .max()
        .flatten()
        .unwrap_or_default()
}
