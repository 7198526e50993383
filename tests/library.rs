//! Tests that call check and ingest as a long-running program would: in one process, many times,
//! and with a cancel.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use recto::{
    Cancel, Cancelled, CheckOptions, Code, Finding, IngestOptions, IngestReport, NoProgress, Plan,
    Progress, RunError, Severity, Sources, Status, Store, Workload, check, ingest,
};

/// A temporary folder with a `source` of books, and room for a store.
struct TestFolder(tempfile::TempDir);

impl TestFolder {
    /// Makes a source with a folder of two pages for each name.
    fn with_books(names: &[&str]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());

        for (book, name) in (0..).zip(names) {
            fs::create_dir_all(folder.source().join(name)).unwrap();

            for page in 1..=2 {
                let image = image::RgbImage::from_pixel(40, 60, [book * 40, page * 40, 0].into());
                image.save(folder.source().join(name).join(format!("{page}.png"))).unwrap();
            }
        }

        folder
    }

    fn source(&self) -> PathBuf {
        self.0.path().join("source")
    }

    fn store(&self) -> Store {
        Store::new(&self.0.path().join("store")).unwrap()
    }

    /// Names the source, to be read on one thread, so that the order of the work is certain.
    fn sources(&self) -> Sources {
        Sources { paths: vec![self.source()], jobs: 1.try_into().ok(), ..Sources::default() }
    }

    fn ingest(&self, progress: &dyn Progress, cancel: &Cancel) -> Result<IngestReport, RunError> {
        let options = IngestOptions { sources: self.sources(), ..IngestOptions::default() };

        ingest(&options, &self.store(), progress, cancel)
    }

    /// Lists the store's packages, and checks that no half-made one has been left behind.
    fn packages(&self) -> Vec<String> {
        let store = self.store();
        let staged = fs::read_dir(store.root().join(".recto/staging")).into_iter().flatten();
        assert_eq!(staged.count(), 0);

        store.sorted_ids().unwrap().iter().map(ToString::to_string).collect()
    }
}

/// Writes down what it hears, and requests a cancel when it hears a chosen word.
#[derive(Default)]
struct Listener {
    heard: Mutex<Vec<String>>,
    cancel_at: Option<&'static str>,
    cancel: Cancel,
}

impl Listener {
    fn cancelling_at(word: &'static str) -> Self {
        Self { cancel_at: Some(word), ..Self::default() }
    }

    fn hear(&self, event: String) {
        if self.cancel_at.is_some_and(|word| event.starts_with(word)) {
            self.cancel.request();
        }
        self.heard.lock().unwrap().push(event);
    }

    /// Returns what was heard, with each run of the same event as one.
    fn events(&self) -> Vec<String> {
        let mut events = self.heard.lock().unwrap().clone();
        events.dedup();
        events
    }
}

impl Progress for Listener {
    fn folder_read(&self, _: &Path) {
        self.hear("folder".to_owned());
    }

    fn planning_started(&self, objects: usize) {
        self.hear(format!("planning {objects}"));
    }

    fn object_planned(&self) {
        self.hear("planned".to_owned());
    }

    fn planning_ended(&self, _: &[Finding]) {
        self.hear("all planned".to_owned());
    }

    fn packing_started(&self, workload: Workload) {
        self.hear(format!("packing {} pages", workload.pages));
    }

    fn packing_advanced(&self, _: u64, _: usize) {
        self.hear("step".to_owned());
    }

    fn object_done(&self, plan: &Plan, status: Status, _: &[Finding]) {
        self.hear(format!("{status:?} {}", plan.id.as_ref().unwrap()));
    }

    fn packing_ended(&self) {
        self.hear("end".to_owned());
    }
}

#[test]
fn an_ingest_reports_every_stage_from_discovery_on() {
    let folder = TestFolder::with_books(&["atlas", "diary"]);
    let listener = Listener::default();

    let report = folder.ingest(&listener, &listener.cancel).unwrap();

    assert_eq!(report.statuses, [Status::Packed, Status::Packed]);
    assert!(!report.is_cancelled);
    assert_eq!(
        listener.events().join(", "),
        "folder, planning 2, planned, all planned, packing 4 pages, step, Packed atlas, step, Packed diary, end"
    );
}

#[test]
fn one_process_can_ingest_again_and_into_two_stores_at_once() {
    let folders = [
        TestFolder::with_books(&["atlas", "diary"]),
        TestFolder::with_books(&["ledger", "minutes"]),
    ];

    for expected in [Status::Packed, Status::Unchanged] {
        std::thread::scope(|scope| {
            for folder in &folders {
                scope.spawn(move || {
                    let report = folder.ingest(&NoProgress, &Cancel::default()).unwrap();
                    assert_eq!(report.statuses, [expected; 2]);
                });
            }
        });
    }

    assert_eq!(folders[0].packages(), ["atlas", "diary"]);
    assert_eq!(folders[1].packages(), ["ledger", "minutes"]);
}

#[test]
fn a_cancel_before_packing_writes_nothing() {
    for stage in ["folder", "planning", "planned", "all planned"] {
        let folder = TestFolder::with_books(&["atlas", "diary"]);
        let listener = Listener::cancelling_at(stage);

        let outcome = folder.ingest(&listener, &listener.cancel);

        assert_eq!(outcome.err(), Some(RunError::Cancelled(Cancelled)), "{stage}");
        assert!(!folder.store().root().exists(), "{stage}");
    }
}

#[test]
fn a_cancel_while_packing_keeps_what_is_finished_and_the_next_run_does_the_rest() {
    let folder = TestFolder::with_books(&["atlas", "diary"]);
    let listener = Listener::cancelling_at("Packed atlas");

    let report = folder.ingest(&listener, &listener.cancel).unwrap();
    assert!(report.is_cancelled);
    assert_eq!(report.statuses, [Status::Packed, Status::Planned]);
    assert_eq!(folder.packages(), ["atlas"]);

    let report = folder.ingest(&NoProgress, &Cancel::default()).unwrap();
    assert_eq!(report.statuses, [Status::Unchanged, Status::Packed]);
}

#[test]
fn a_cancel_in_the_middle_of_an_object_leaves_its_old_package() {
    let folder = TestFolder::with_books(&["atlas", "diary"]);
    folder.ingest(&NoProgress, &Cancel::default()).unwrap();
    let mets = folder.store().root().join("atlas/data/mets.xml");
    let old_mets = fs::read(&mets).unwrap();

    fs::remove_dir_all(folder.source().join("diary")).unwrap();
    fs::write(folder.source().join("atlas/notes.docx"), "new").unwrap();
    let listener = Listener::cancelling_at("step");
    let report = folder.ingest(&listener, &listener.cancel).unwrap();

    assert_eq!(report.statuses, [Status::Planned]);
    assert_eq!(fs::read(&mets).unwrap(), old_mets);
    assert_eq!(folder.packages(), ["atlas", "diary"]);
}

#[test]
fn a_row_that_closes_an_object_takes_effect_in_spite_of_a_cancel() {
    let folder = TestFolder::with_books(&["atlas"]);
    let sheet = folder.source().join("metadata.csv");
    fs::write(&sheet, "Folder,Title,Access\natlas,Atlas,open\n").unwrap();
    folder.ingest(&NoProgress, &Cancel::default()).unwrap();

    fs::write(&sheet, "Folder,Title,Access\natlas,Atlas,private\n").unwrap();
    let listener = Listener::cancelling_at("packing");
    let report = folder.ingest(&listener, &listener.cancel).unwrap();

    assert_eq!(report.statuses, [Status::Planned]);
    let closed =
        report.closed.iter().map(|closed| (closed.id.as_str(), closed.access.level.name()));
    assert_eq!(closed.collect::<Vec<_>>(), [("atlas", "private")]);
}

#[test]
fn a_check_reports_progress_finds_faults_and_can_be_cancelled() {
    let folder = TestFolder::with_books(&["atlas", "diary"]);
    fs::write(folder.source().join("diary/2.png"), "no image").unwrap();
    let options = CheckOptions { sources: folder.sources(), ..CheckOptions::default() };

    let listener = Listener::default();
    let report = check(&options, &listener, &listener.cancel).unwrap();
    let errors = report.findings.iter().filter(|finding| finding.severity == Severity::Error);
    assert_eq!(errors.map(|finding| finding.code).collect::<Vec<_>>(), [Code::MasterDamaged]);
    assert_eq!(listener.events(), ["folder", "planning 2", "planned", "all planned"]);

    let listener = Listener::cancelling_at("planned");
    assert_eq!(
        check(&options, &listener, &listener.cancel).err(),
        Some(RunError::Cancelled(Cancelled))
    );
}

/// Tests with stand-ins for `FFmpeg` and Tesseract, which start their work and never finish it.
#[cfg(unix)]
mod programs {
    use std::os::unix::fs::PermissionsExt;
    use std::process::Command;
    use std::sync::mpsc;
    use std::time::Duration;

    use super::*;

    /// The variable that names the folder of the stand-ins, in the process that has them on its
    /// `PATH`.
    const STAND_INS: &str = "STAND_INS";

    /// It answers the question of what it can do. Given any work, it notes its process id and
    /// sleeps.
    const SCRIPT: &str = r#"#!/bin/sh
case "$*" in
  *-encoders*) echo " libmp3lame " ;;
  *--list-langs*) printf 'Languages:\neng\n' ;;
  *) echo $$ > "$STAND_INS/new" && mv "$STAND_INS/new" "$STAND_INS/pid" && exec sleep 600 ;;
esac
"#;

    /// Only a test that has failed waits this long.
    const PATIENCE: Duration = Duration::from_mins(2);

    /// Returns the folder of the stand-ins. If they are not there yet, it runs the named test again
    /// in a process that has them, and returns `None`.
    fn stand_ins_or_rerun(test: &str) -> Option<PathBuf> {
        if let Some(folder) = std::env::var_os(STAND_INS) {
            return Some(folder.into());
        }

        let folder = tempfile::tempdir().unwrap();
        for program in ["ffmpeg", "tesseract"] {
            fs::write(folder.path().join(program), SCRIPT).unwrap();
            fs::set_permissions(folder.path().join(program), fs::Permissions::from_mode(0o755))
                .unwrap();
        }

        let output = Command::new(std::env::current_exe().unwrap())
            .args(["--exact", &format!("programs::{test}")])
            .env("PATH", format!("{}:{}", folder.path().display(), std::env::var("PATH").unwrap()))
            .env(STAND_INS, folder.path())
            .output()
            .unwrap();
        let said = String::from_utf8_lossy(&output.stdout);
        assert!(output.status.success() && said.contains("1 passed"), "{said}");

        None
    }

    /// Cancels an ingest once a stand-in is at work, and checks that the program is gone and
    /// nothing is packed.
    fn assert_cancel_stops_the_program(
        folder: &TestFolder,
        options: IngestOptions,
        stand_ins: &Path,
    ) {
        let cancel = Cancel::default();
        let (sender, reports) = mpsc::channel();
        let store = folder.store();
        let cancel_in_ingest = cancel.clone();
        std::thread::spawn(move || {
            sender.send(ingest(&options, &store, &NoProgress, &cancel_in_ingest)).unwrap();
        });

        while !stand_ins.join("pid").exists() {
            let early_report = reports.recv_timeout(Duration::from_millis(10));
            assert_eq!(
                early_report.err(),
                Some(mpsc::RecvTimeoutError::Timeout),
                "no program was run"
            );
        }
        cancel.request();

        let report = reports.recv_timeout(PATIENCE).unwrap().unwrap();
        assert!(report.is_cancelled);
        assert_eq!(report.statuses, [Status::Planned]);
        assert!(folder.packages().is_empty());

        let pid = fs::read_to_string(stand_ins.join("pid")).unwrap();
        let is_alive = Command::new("sh").args(["-c", &format!("kill -0 {pid}")]).output().unwrap();
        assert!(!is_alive.status.success());
    }

    #[test]
    fn a_cancel_stops_tesseract() {
        let Some(stand_ins) = stand_ins_or_rerun("a_cancel_stops_tesseract") else { return };
        let folder = TestFolder::with_books(&["atlas"]);
        let options = IngestOptions {
            sources: folder.sources(),
            ocr: Some("eng".to_owned()),
            ..IngestOptions::default()
        };

        assert_cancel_stops_the_program(&folder, options, &stand_ins);
    }

    #[test]
    fn a_cancel_stops_ffmpeg() {
        let Some(stand_ins) = stand_ins_or_rerun("a_cancel_stops_ffmpeg") else { return };
        let folder = TestFolder::with_books(&[]);
        fs::create_dir(folder.source()).unwrap();
        fs::write(folder.source().join("tape.wav"), one_second_of_silence()).unwrap();
        let options = IngestOptions { sources: folder.sources(), ..IngestOptions::default() };

        assert_cancel_stops_the_program(&folder, options, &stand_ins);
    }

    /// Returns a WAV file with one channel of 8 bits, at 8,000 samples a second.
    fn one_second_of_silence() -> Vec<u8> {
        let rate = 8000_u32.to_le_bytes();
        let format = [&[1, 0, 1, 0][..], &rate, &rate, &[1, 0, 8, 0]].concat();
        let riff_size = 8036_u32.to_le_bytes();

        [&b"RIFF"[..], &riff_size, b"WAVEfmt \x10\0\0\0", &format, b"data", &rate, &[128; 8000]]
            .concat()
    }
}
