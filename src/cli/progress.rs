//! Shows a batch as it runs: a bar on a terminal, and a line now and then in a log.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::{say, show};
use crate::finding::Finding;
use crate::pack::{Batch, Progress, Status};
use crate::plan::Plan;
use crate::threads::lock;
use crate::wording::extent;

const LOG_INTERVAL: Duration = Duration::from_secs(10);

/// How often the words beside the bar are made anew.
const DRAW_INTERVAL: Duration = Duration::from_millis(50);

pub struct Meter {
    bar: ProgressBar,
    /// When it last had something to say.
    spoken: Mutex<Instant>,
}

pub struct Report<'a> {
    plans: &'a [Plan],
    /// Whether each object gets a line on standard output.
    lists: bool,
    meter: Meter,
    /// How many pages and tracks are done, and how many there are.
    pages: (AtomicUsize, String),
    outcomes: Mutex<Vec<(usize, Status, Vec<Finding>)>>,
}

impl Meter {
    pub fn new(work: u64) -> Self {
        let style = ProgressStyle::with_template("[{wide_bar}] {percent:>3}%  {msg}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new(work).with_style(style.progress_chars("=> "));
        bar.tick();
        Self { bar, spoken: Instant::now().into() }
    }

    pub fn advance(&self, work: u64, done: impl FnOnce() -> String) {
        self.bar.inc(work);
        let mut spoken = lock(&self.spoken);
        if spoken.elapsed() < if self.bar.is_hidden() { LOG_INTERVAL } else { DRAW_INTERVAL } {
            return;
        }
        *spoken = Instant::now();
        let (position, length) = (self.bar.position(), self.bar.length().unwrap_or(0));
        let left = self
            .bar
            .elapsed()
            .mul_f64((length.saturating_sub(position) as f64 / position.max(1) as f64).min(1e6));
        let message = if position == 0 {
            done()
        } else {
            format!("{}, about {} left", done(), duration(left))
        };
        if self.bar.is_hidden() { say(message) } else { self.bar.set_message(message) }
    }

    pub fn clear(&self) {
        self.bar.finish_and_clear();
    }
}

impl<'a> Report<'a> {
    pub fn new(batch: &Batch<'a>, lists: bool) -> Self {
        let sound = || batch.plans.iter().filter(|plan| plan.packable_id().is_some());
        let pages = match (
            sound().map(|plan| plan.tracks.len()).sum(),
            sound().map(|plan| plan.pages).sum(),
        ) {
            (tracks @ 1.., pages @ 1..) => format!("{} recordings and pages", tracks + pages),
            (tracks, pages) => extent(tracks, pages),
        };
        Self {
            plans: batch.plans,
            lists,
            meter: Meter::new(batch.work()),
            pages: (0.into(), pages),
            outcomes: Mutex::default(),
        }
    }

    /// Each plan's index, status and new findings, in the order of the plans.
    pub fn into_outcomes(self) -> Vec<(usize, Status, Vec<Finding>)> {
        self.meter.clear();
        let mut outcomes = std::mem::take(&mut *lock(&self.outcomes));
        outcomes.sort_by_key(|(plan, ..)| *plan);
        outcomes
    }
}

impl Progress for Report<'_> {
    fn advance(&self, work: u64, counted: usize) {
        let done = self.pages.0.fetch_add(counted, Ordering::Relaxed) + counted;
        self.meter.advance(work, || format!("{done} of {}", self.pages.1));
    }

    fn finish(&self, index: usize, status: Status, findings: Vec<Finding>) {
        let plan = &self.plans[index];
        self.meter.bar.suspend(|| {
            findings.iter().for_each(say);
            if let Some(id) = plan.id.as_ref().filter(|_| self.lists && status != Status::Failed) {
                show(format!(
                    "{:<9}  {id}  ({})",
                    format!("{status:?}").to_lowercase(),
                    super::outline::one_line(plan)
                ));
            }
        });
        lock(&self.outcomes).push((index, status, findings));
    }
}

pub fn duration(time: Duration) -> String {
    match time.as_secs() {
        0..10 => format!("{:.1} s", time.as_secs_f64()),
        seconds @ 10..120 => format!("{seconds} s"),
        seconds @ 120..3600 => format!("{} min", seconds / 60),
        seconds => format!("{} h {} min", seconds / 3600, seconds / 60 % 60),
    }
}
