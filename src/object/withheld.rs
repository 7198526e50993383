//! Withheld files and pages: kept in the package, and never served.
//!
//! A package marks only what staff or a rule picked. All that follows from a mark, such as the
//! pyramid and the text of a withheld page, is worked out here.

use std::collections::HashSet;

use super::{File, FileIdx, Object, Page, Part, Track};

/// Why a file is withheld.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum WithheldBy {
    /// Its row is marked, as with `Hide` = yes.
    Mark,
    /// A staff-only cell names it.
    Cell,
    /// It matches the `withhold` setting.
    Setting,
    /// Its name says so, as `release-form.pdf` does.
    Name,
    /// It is a PDF of the whole object, and so may hold a page that is withheld.
    Page,
}

impl WithheldBy {
    const ALL: [Self; 5] = [Self::Mark, Self::Cell, Self::Setting, Self::Name, Self::Page];

    /// Returns the word that METS records for the reason.
    pub fn name(self) -> &'static str {
        match self {
            Self::Mark => "mark",
            Self::Cell => "cell",
            Self::Setting => "setting",
            Self::Name => "name",
            Self::Page => "page",
        }
    }

    /// Reads the word in METS. An unknown word still withholds its file.
    pub fn parse(name: &str) -> Self {
        Self::ALL.into_iter().find(|reason| reason.name() == name).unwrap_or(Self::Mark)
    }

    /// The reason as staff read it.
    pub fn explanation(self) -> &'static str {
        match self {
            Self::Mark => "its row is marked",
            Self::Cell => "a staff-only cell names it",
            Self::Setting => "it matches `withhold` in recto.toml",
            Self::Name => "by its name",
            Self::Page => "it may hold a withheld page",
        }
    }
}

impl Object {
    /// Whether any file, page or part is withheld.
    pub fn withholds_anything(&self) -> bool {
        self.files.iter().any(|file| file.withheld.is_some())
            || self.pages.iter().any(|page| page.is_withheld)
            || Part::flatten(&self.parts).iter().any(|part| part.is_withheld)
    }

    /// Whether a page is withheld, alone or with all of its master.
    pub fn withholds_page(&self, page: &Page) -> bool {
        page.is_withheld || self.files[page.master].withheld.is_some()
    }

    /// Whether a track is withheld.
    pub fn withholds_track(&self, track: &Track) -> bool {
        self.files[track.master].withheld.is_some()
    }

    /// The withheld files that came from the source, without the derivatives that were made of
    /// them.
    pub fn supplied_withheld_files(&self) -> impl Iterator<Item = &File> {
        let files = self.withheld_files().into_iter().map(|file| &self.files[file]);

        files.filter(|file| file.is_supplied())
    }

    /// The indexes of all files that must not be served: those that are marked, and every file
    /// that has the content of a withheld page or track.
    pub fn withheld_files(&self) -> HashSet<FileIdx> {
        let mut withheld: HashSet<FileIdx> =
            self.files.keys().filter(|file| self.files[*file].withheld.is_some()).collect();

        // What was made from a withheld text is withheld with it.
        for page in &self.pages {
            if page.text.iter().any(|text| self.files[*text].withheld.is_some()) {
                withheld.extend(page.alto);
            }
        }
        for track in &self.tracks {
            if track.text.iter().any(|text| self.files[*text].withheld.is_some()) {
                withheld.extend(&track.captions);
            }
        }

        let mut withheld_groups = HashSet::new();
        let mut of_shown_pages = HashSet::new();
        for page in self.pages.iter().chain(&self.preview) {
            let page_files = page.text.iter().copied().chain(page.alto).chain([page.service]);

            if self.withholds_page(page) {
                withheld.extend(page_files);
                withheld.insert(page.master);
                withheld_groups.extend(&self.files[page.master].version_of);
            } else {
                of_shown_pages.extend(page_files);
            }
        }
        for track in self.tracks.iter().filter(|track| self.withholds_track(track)) {
            withheld.extend(track.files());
            withheld_groups.extend(&self.files[track.master].version_of);
        }

        // The pages of a multi-page master share one group, and the shown ones keep their files.
        for (index, file) in self.files.iter_enumerated() {
            let is_version = file.version_of.iter().any(|group| withheld_groups.contains(group));

            if is_version && !of_shown_pages.contains(&index) {
                withheld.insert(index);
            }
        }

        withheld
    }
}
