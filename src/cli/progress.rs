//! Shows work as it runs: a bar on a terminal, and a line now and then in a log.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::outline;
use super::output::{say, say_findings, show};
use crate::finding::Finding;
use crate::pack::{Progress, Status, Workload};
use crate::plan::Plan;
use crate::threads::lock;
use crate::wording::extent;

/// How often a line is written where there is no terminal.
const LOG_INTERVAL: Duration = Duration::from_secs(10);

/// How often the words beside the bar are made anew.
const DRAW_INTERVAL: Duration = Duration::from_millis(50);

/// A progress bar, with words that say how much is done and how much time is left.
pub struct Meter {
    bar: ProgressBar,
    last_message: Mutex<Instant>,
}

/// Prints an ingest as it goes.
pub struct PackProgress {
    /// Whether each object gets a line on standard output.
    lists_objects: bool,
    /// The bar, with the words for the whole workload, from when packing starts.
    meter: OnceLock<(Meter, String)>,
    pages_and_tracks_done: AtomicUsize,
}

impl Meter {
    /// Shows a bar for so many units of work.
    pub fn new(units: u64) -> Self {
        let style = ProgressStyle::with_template("[{wide_bar}] {percent:>3}%  {msg}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new(units).with_style(style.progress_chars("=> "));
        bar.tick();

        Self { bar, last_message: Instant::now().into() }
    }

    /// Moves the bar on. `describe` says how much is done, and is called only when a new message is
    /// due.
    pub fn advance(&self, units: u64, describe: impl FnOnce() -> String) {
        self.bar.inc(units);

        let interval = if self.bar.is_hidden() { LOG_INTERVAL } else { DRAW_INTERVAL };
        let mut last_message = lock(&self.last_message);
        if last_message.elapsed() < interval {
            return;
        }
        *last_message = Instant::now();

        let message = match self.time_left() {
            Some(left) => format!("{}, about {} left", describe(), duration(left)),
            None => describe(),
        };
        if self.bar.is_hidden() { say(message) } else { self.bar.set_message(message) }
    }

    /// Takes the bar off the terminal.
    pub fn clear(&self) {
        self.bar.finish_and_clear();
    }

    /// Estimates the time that is left, once any work is done.
    fn time_left(&self) -> Option<Duration> {
        let done = self.bar.position();
        if done == 0 {
            return None;
        }

        let remaining = self.bar.length().unwrap_or(0).saturating_sub(done);
        Some(self.bar.elapsed().mul_f64((remaining as f64 / done as f64).min(1e6)))
    }
}

impl PackProgress {
    /// With `lists_objects`, each object that is done gets a line on standard output.
    pub fn new(lists_objects: bool) -> Self {
        Self { lists_objects, meter: OnceLock::new(), pages_and_tracks_done: AtomicUsize::new(0) }
    }
}

impl Progress for PackProgress {
    fn planning_ended(&self, findings: &[Finding]) {
        say_findings(findings);
    }

    fn packing_started(&self, workload: Workload) {
        let total = match (workload.tracks, workload.pages) {
            (tracks @ 1.., pages @ 1..) => format!("{} recordings and pages", tracks + pages),
            (tracks, pages) => extent(tracks, pages),
        };

        _ = self.meter.set((Meter::new(workload.units), total));
    }

    fn packing_advanced(&self, units: u64, pages_and_tracks: usize) {
        let Some((meter, total)) = self.meter.get() else { return };
        let done = self.pages_and_tracks_done.fetch_add(pages_and_tracks, Ordering::Relaxed)
            + pages_and_tracks;

        meter.advance(units, || format!("{done} of {total}"));
    }

    fn object_done(&self, plan: &Plan, status: Status, findings: &[Finding]) {
        let Some((meter, _)) = self.meter.get() else { return };

        meter.bar.suspend(|| {
            findings.iter().for_each(say);

            if self.lists_objects
                && status != Status::Failed
                && let Some(id) = &plan.id
            {
                let status = format!("{status:?}").to_lowercase();
                show(format!("{status:<9}  {id}  ({})", outline::one_line(plan)));
            }
        });
    }

    fn packing_ended(&self) {
        if let Some((meter, _)) = self.meter.get() {
            meter.clear();
        }
    }

    fn finding(&self, finding: &Finding) {
        say(finding);
    }
}

/// Writes a length of time as people say it, such as "2.5 s" or "1 h 5 min".
pub fn duration(time: Duration) -> String {
    match time.as_secs() {
        0..10 => format!("{:.1} s", time.as_secs_f64()),
        seconds @ 10..120 => format!("{seconds} s"),
        seconds @ 120..3600 => format!("{} min", seconds / 60),
        seconds => format!("{} h {} min", seconds / 3600, seconds / 60 % 60),
    }
}
