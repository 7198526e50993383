//! Finds the objects in source folders.

use std::path::{Path, PathBuf};

use super::draft::{self, Draft};
use super::names;
use super::shelf;
use super::tree::{Folder, Kind};
use crate::finding::{Finding, count};
use crate::object::{Collection, ascii_slug, nfc};
use crate::settings::{IdFrom, Layout, Settings};

/// What the command line says of how to read the sources.
#[derive(Clone, Copy, Default)]
pub struct Search {
    pub layout: Option<Layout>,
}

#[derive(Default)]
pub struct Found {
    pub drafts: Vec<Draft>,
    /// What concerns no one object.
    pub findings: Vec<Finding>,
    /// How many files were skipped as litter.
    pub litter: usize,
    /// The settings of each source.
    pub settings: Vec<Settings>,
}

pub fn find(sources: &[PathBuf], search: Search) -> Found {
    let mut found = Found::default();
    for source in sources {
        let is_file = source.is_file();
        match if is_file { Folder::around(source) } else { Folder::read(source, &mut found.litter) }
        {
            Err(finding) => found.findings.push(finding),
            Ok(folder) => {
                if is_file {
                    found.loose_files(&folder, &|_| false, &[]);
                } else {
                    found.visit(&folder, search.layout, &[]);
                }
                found.settings.push(folder.settings);
            }
        }
    }
    found
}

impl Found {
    /// `chosen` is a layout from the command line.
    fn visit(&mut self, folder: &Folder, chosen: Option<Layout>, above: &[Collection]) {
        let stated = chosen.or(folder.settings.layout);
        let layout = match stated.map_or_else(|| shelf::layout(folder), Ok) {
            _ if folder.is_unsettled => {
                return self.findings.extend(folder.findings.iter().cloned());
            }
            Err(finding) => return self.findings.push(finding),
            Ok(Layout::Object) => {
                return self.add(Draft::of_folder(folder), &folder.name, &folder.settings, above);
            }
            Ok(layout) => layout,
        };
        let collections = within(folder, above);
        let is_role = |inner: &Folder| layout == Layout::EachFile && inner.role().is_some();
        self.findings.extend(stated.is_none().then(|| shelf::hint(folder)).flatten());
        self.loose_files(folder, &is_role, &collections);
        let mut levels = vec![folder];
        while let Some(level) = levels.pop() {
            self.findings.extend(level.findings.iter().cloned());
            for inner in &level.folders {
                if is_role(inner) {
                    levels.push(inner);
                } else {
                    self.visit(
                        inner,
                        chosen.filter(|layout| *layout == Layout::EachFile),
                        &collections,
                    );
                }
            }
        }
    }

    /// Makes an object of each master, with its other versions and the files that share its name.
    fn loose_files(
        &mut self,
        folder: &Folder,
        is_role: &dyn Fn(&Folder) -> bool,
        collections: &[Collection],
    ) {
        let mut left = Vec::new();
        for versions in draft::members(folder, is_role).chunk_by(|a, b| a.key == b.key) {
            match versions
                .iter()
                .filter(|member| matches!(member.kind, Kind::Picture | Kind::Recording))
                .min_by_key(|member| member.role)
            {
                Some(master) => self.add(
                    Draft {
                        source: master.path.clone(),
                        members: versions.to_vec(),
                        ..Draft::default()
                    },
                    &master.key,
                    &folder.settings,
                    collections,
                ),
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
            self.findings.push(
                Finding::notice("not-packed", &folder.path, message)
                    .fix("To keep a file, move it into an object's folder."),
            );
        }
    }

    fn add(
        &mut self,
        mut draft: Draft,
        name: &str,
        settings: &Settings,
        collections: &[Collection],
    ) {
        let by_path = (settings.id_from == Some(IdFrom::Path))
            .then(|| path_below(&draft.source, &settings.id_root))
            .flatten();
        draft.name = format!(
            "{}{}",
            settings.id_prefix.as_deref().unwrap_or_default(),
            by_path.as_deref().unwrap_or(name)
        );
        draft.collections = collections.to_vec();
        draft.entitle(&nfc(name));
        self.drafts.push(draft);
    }
}

/// The collections that hold what is in `folder`, outermost first.
fn within(folder: &Folder, above: &[Collection]) -> Vec<Collection> {
    let parent = above.last().map(|parent| parent.id.clone());
    let id = parent.iter().cloned().chain([ascii_slug(&folder.name)]).collect::<Vec<_>>().join(".");
    let title = folder.settings.collection.clone().unwrap_or_else(|| nfc(&folder.name));
    [above, &[Collection { id, title, parent }]].concat()
}

fn path_below(source: &Path, root: &Path) -> Option<String> {
    let whole = source.canonicalize().ok()?;
    let below = source.strip_prefix(root).or_else(|_| whole.strip_prefix(root)).ok()?.to_str()?;
    Some(if source.is_file() { names::stem(below) } else { below }.to_owned())
        .filter(|below| !below.is_empty())
}
