//! Tests of the structure that folders, sheets, marks and records give an object.
//!
//! Each test plans a temporary folder of tiny scans and silent recordings.

use std::fs;
use std::path::PathBuf;

use image::GrayImage;
use tempfile::TempDir;

use crate::cancel::Cancel;
use crate::describe::mods;
use crate::finding::{Code, Finding};
use crate::media::recording::Ffmpeg;
use crate::object::{PageBehavior, Part, WithheldBy};
use crate::plan::{self, Plan, Planner};
use crate::source::discover::{DiscoverOptions, Watcher, discover};

/// The sample rate of the recordings, each of whose samples is one byte.
const SAMPLE_RATE: u32 = 8000;

/// A temporary folder that is one object.
struct ObjectFolder(TempDir);

impl ObjectFolder {
    fn new() -> Self {
        // The usual prefix starts with a dot, which would make it a folder of thumbnails.
        Self(TempDir::with_prefix("recto-test-").unwrap())
    }

    /// Makes a folder with the scans `01.png`, `02.png` and so on.
    fn with_pages(count: usize) -> Self {
        let folder = Self::new();

        for number in 1..=count {
            folder.add_scan(&format!("{number:02}.png"));
        }
        folder
    }

    /// Returns the path for a new file of the object, and makes the folders above it.
    fn new_path(&self, relative: &str) -> PathBuf {
        let path = self.0.path().join("object").join(relative);

        fs::create_dir_all(path.parent().unwrap()).unwrap();
        path
    }

    fn add_file(&self, relative: &str, content: impl AsRef<[u8]>) {
        fs::write(self.new_path(relative), content).unwrap();
    }

    fn add_scan(&self, relative: &str) {
        GrayImage::new(8, 8).save(self.new_path(relative)).unwrap();
    }

    fn plan(&self) -> Plan {
        let cancel = &Cancel::default();
        let watcher = Watcher { cancel, on_folder: &|_| {} };
        let sources = [self.0.path().join("object")];
        let found = discover(&sources, DiscoverOptions::default(), watcher).unwrap();

        let planner = Planner { ffmpeg: &Ffmpeg::default(), cancel, on_planned: &|| {} };
        let mut plans = plan::plan(found.candidates, planner).unwrap();

        assert_eq!(plans.len(), 1, "{:?}", found.findings);
        plans.remove(0)
    }
}

/// Makes a WAV file of silence, with a labelled cue point at each of the given seconds.
fn wav(seconds: u32, cue_points: &[(u32, &str)]) -> Vec<u8> {
    // The first word says PCM in one channel, and the last says 8 bits in blocks of one byte.
    let format = words(&[0x0001_0001, SAMPLE_RATE, SAMPLE_RATE, 0x0008_0001]);
    let silence = vec![128; (seconds * SAMPLE_RATE) as usize];

    let mut points = words(&[cue_points.len() as u32]);
    let mut labels = b"adtl".to_vec();
    for ((second, label), id) in cue_points.iter().zip(1..) {
        let sample = second * SAMPLE_RATE;

        points.extend(words(&[id, sample, u32::from_le_bytes(*b"data"), 0, 0, sample]));
        labels.extend(chunk("labl", &[&words(&[id]), label.as_bytes(), b"\0"].concat()));
    }

    let chunks = [
        b"WAVE".to_vec(),
        chunk("fmt ", &format),
        chunk("data", &silence),
        chunk("cue ", &points),
        chunk("LIST", &labels),
    ];
    chunk("RIFF", &chunks.concat())
}

/// Makes a RIFF chunk, which is padded to an even length.
fn chunk(id: &str, body: &[u8]) -> Vec<u8> {
    let padding = vec![0; body.len() % 2];

    [id.as_bytes(), &words(&[body.len() as u32]), body, &padding].concat()
}

fn words(numbers: &[u32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

/// Makes a MODS record around these constituents.
fn record_with(constituents: &str) -> String {
    format!(
        r#"<mods xmlns="http://www.loc.gov/mods/v3">
             <titleInfo><title>Concert</title></titleInfo>{constituents}
           </mods>"#
    )
}

/// Makes a constituent with a title, followed by any other XML.
fn constituent(title: &str, rest: &str) -> String {
    format!(
        r#"<relatedItem type="constituent">
             <titleInfo><title>{title}</title></titleInfo>{rest}
           </relatedItem>"#
    )
}

/// Returns a line for each part, with a dash for each level that it is nested.
///
/// `Act 1: p1 p2` has the first two pages, and `- Song: t2 0-1500` has the first 1,500 milliseconds
/// of the second track.
fn outline(plan: &Plan) -> Vec<String> {
    outline_of(&plan.parts, "", plan)
}

fn outline_of(parts: &[Part], indent: &str, plan: &Plan) -> Vec<String> {
    let constituents = mods::constituents(&plan.record);
    let mut lines = Vec::new();

    for part in parts {
        let title = mods::title(constituents[part.id.as_str()]);
        let pages = part.pages.iter().map(|page| format!("p{}", page.number()));
        let spans = part.spans.iter().map(|span| {
            format!("t{} {}-{}", span.track.number(), span.start.millis(), span.end.millis())
        });
        let extent: Vec<String> = pages.chain(spans).collect();

        lines.push(format!("{indent}{title}: {}", extent.join(" ")));
        lines.extend(outline_of(&part.parts, &format!("{indent}- "), plan));
    }
    lines
}

fn labels(plan: &Plan) -> Vec<&str> {
    plan.labels.iter().map(|label| label.text.as_deref().unwrap_or_default()).collect()
}

fn findings(plan: &Plan, code: Code) -> Vec<&Finding> {
    plan.findings.iter().filter(|finding| finding.code == code).collect()
}

fn messages(plan: &Plan, code: Code) -> Vec<&str> {
    findings(plan, code).into_iter().map(|finding| finding.message.as_str()).collect()
}

fn withheld_files(plan: &Plan) -> Vec<(&str, WithheldBy)> {
    plan.files.iter().filter_map(|file| Some((file.target.source_name(), file.withheld?))).collect()
}

#[test]
fn subfolders_are_parts_and_lose_their_numbers() {
    let folder = ObjectFolder::new();
    folder.add_file("mods.xml", record_with(""));
    for scan in ["cover.png", "01 Score/1.png", "01 Score/2.png", "02 Piccolo/1.png"] {
        folder.add_scan(scan);
    }

    let plan = folder.plan();

    assert_eq!(outline(&plan), ["Score: p2 p3", "Piccolo: p4"]);
    let ids: Vec<&str> = plan.parts.iter().map(|part| part.id.as_str()).collect();
    assert_eq!(ids, ["part-01-Score", "part-02-Piccolo"]);
}

#[test]
fn a_row_with_no_end_runs_to_the_next_row_of_its_level() {
    let folder = ObjectFolder::with_pages(6);
    folder.add_file(
        "contents.csv",
        "Level,Title,Start\n1,Act 1,1\n2,Scene 1,1\n2,Scene 2,3\n1,Act 2,05.png\n",
    );

    assert_eq!(
        outline(&folder.plan()),
        ["Act 1: p1 p2 p3 p4", "- Scene 1: p1 p2", "- Scene 2: p3 p4", "Act 2: p5 p6"]
    );
}

#[test]
fn a_timed_row_can_cross_into_the_next_recording() {
    let folder = ObjectFolder::new();
    folder.add_file("side-a.wav", wav(10, &[]));
    folder.add_file("side-b.wav", wav(8, &[]));
    folder.add_file(
        "contents.csv",
        "Title,File,Start\nOverture,side-a,0:00\nProcession,,0:06\nCradle Song,side-b,0:03\n",
    );

    assert_eq!(
        outline(&folder.plan()),
        ["Overture: t1 0-6000", "Procession: t1 6000-10000 t2 0-3000", "Cradle Song: t2 3000-8000"]
    );
}

#[test]
fn tracks_play_in_the_order_in_which_a_sheet_names_them() {
    let folder = ObjectFolder::new();
    folder.add_file("encore.wav", wav(2, &[]));
    folder.add_file("sonata.wav", wav(5, &[]));
    folder.add_file("contents.csv", "Title,File\nSonata,sonata\nEncore,encore\n");

    assert_eq!(outline(&folder.plan()), ["Sonata: t1 0-5000", "Encore: t2 0-2000"]);
}

#[test]
fn a_page_that_is_not_there_is_an_error_at_its_cell() {
    let folder = ObjectFolder::with_pages(3);
    folder.add_file("contents.csv", "Title,Start\nPreface,1\nIndex,9\n");

    let plan = folder.plan();

    let [error] = findings(&plan, Code::ContentsInvalid)[..] else { panic!("{:?}", plan.findings) };
    assert_eq!(error.message, "There is no page \"9\": the object has 3 pages.");
    assert_eq!(error.location.row, Some(3));
    assert_eq!(error.location.column.as_deref(), Some("Start"));
}

#[test]
fn labels_count_on_and_a_row_can_start_at_one() {
    let folder = ObjectFolder::with_pages(7);
    folder.add_file("contents.csv", "Title,Start,Label\nChapter 2,p. 2,\n,1,Cover\n,3,i\n,5,1\n");

    let plan = folder.plan();

    assert_eq!(labels(&plan), ["Cover", "[2]", "i", "ii", "1", "2", "3"]);
    assert_eq!(outline(&plan), ["Chapter 2: p6 p7"]);
}

#[test]
fn a_foldout_ends_neither_its_chapter_nor_the_pagination() {
    let folder = ObjectFolder::with_pages(3);
    folder.add_file("contents.csv", "Title,Start,Label,Foldout\nVoyage,1,7,\nChart,2,,yes\n");

    let plan = folder.plan();

    assert_eq!(outline(&plan), ["Voyage: p1 p2 p3", "Chart: p2"]);
    assert_eq!(labels(&plan), ["7", "Foldout", "8"]);
    let behaviors: Vec<PageBehavior> = plan.labels.iter().map(|label| label.behavior).collect();
    assert_eq!(behaviors, [PageBehavior::Paired, PageBehavior::Foldout, PageBehavior::Paired]);
}

#[test]
fn cue_points_divide_a_recording() {
    let folder = ObjectFolder::new();
    folder.add_file("tape.wav", wav(9, &[(0, "Welcome"), (2, ""), (7, "Questions")]));

    assert_eq!(
        outline(&folder.plan()),
        ["Welcome: t1 0-2000", "Part 2: t1 2000-7000", "Questions: t1 7000-9000"]
    );
}

#[test]
fn a_cue_sheet_outranks_cue_points_and_titles_an_undescribed_object() {
    let folder = ObjectFolder::new();
    folder.add_file("disc.wav", wav(6, &[(0, "First"), (1, "Second")]));
    folder.add_file(
        "disc.cue",
        "TITLE \"Two Dances\"\nFILE \"renamed.flac\" WAVE\n\
         TRACK 01 AUDIO\nTITLE \"Jig\"\nINDEX 01 00:00:00\n\
         TRACK 02 AUDIO\nINDEX 01 00:04:15\n",
    );

    let plan = folder.plan();

    assert_eq!(outline(&plan), ["Jig: t1 0-4200", "Track 2: t1 4200-6000"]);
    assert_eq!(mods::title(&plan.record), "Two Dances");
}

#[test]
fn a_work_and_its_movements_are_matched_to_flat_tracks_by_their_order() {
    let folder = ObjectFolder::new();
    folder.add_file("take1.wav", wav(3, &[]));
    folder.add_file("take2.wav", wav(4, &[]));
    let movements = constituent("Allegro", "") + &constituent("Adagio", "");
    folder.add_file("mods.xml", record_with(&constituent("Sonata", &movements)));

    let plan = folder.plan();

    assert_eq!(
        outline(&plan),
        ["Sonata: t1 0-3000 t2 0-4000", "- Allegro: t1 0-3000", "- Adagio: t2 0-4000"]
    );
    assert_eq!(
        messages(&plan, Code::PartsByOrder),
        [
            "The record's constituents are matched to 2 parts by their order, since the names do not tell."
        ]
    );
}

#[test]
fn a_constituent_is_a_part_only_if_its_pages_are_found() {
    let folder = ObjectFolder::with_pages(4);
    let extent = r#"<part><extent unit="pages"><start>2</start><end>3</end></extent></part>"#;
    let constituents = [
        constituent("Map", "<identifier>04.png</identifier>"),
        constituent("Essay", extent),
        constituent("Errata", ""),
    ];
    folder.add_file("mods.xml", record_with(&constituents.concat()));

    let plan = folder.plan();

    assert_eq!(outline(&plan), ["Essay: p2 p3", "Map: p4"]);
    assert_eq!(
        messages(&plan, Code::PartUnmatched),
        [
            "No file or folder was found for the constituent \"Errata\", so only its description is kept: 1 such constituent in all."
        ]
    );
}

#[test]
fn a_marked_row_withholds_all_its_pages() {
    let folder = ObjectFolder::with_pages(4);
    folder.add_file("contents.csv", "Title,Start,Hide\nDiary,1,\nLetters,2,yes\nIndex,4,\n");

    let plan = folder.plan();

    let marks: Vec<bool> = plan.parts.iter().map(|part| part.is_withheld).collect();
    assert_eq!(marks, [false, true, false]);
    assert_eq!(withheld_files(&plan), [("02.png", WithheldBy::Mark), ("03.png", WithheldBy::Mark)]);
}

#[test]
fn a_marked_row_that_names_no_page_is_an_error() {
    let folder = ObjectFolder::with_pages(2);
    folder.add_file("contents.csv", "Title,Start,Hide\nDiary,1,\nLetters,,yes\n");

    let plan = folder.plan();

    assert_eq!(messages(&plan, Code::ContentsInvalid), ["The row is marked, but names no page."]);
}
