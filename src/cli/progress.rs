//! Shows a batch as it runs: a bar on a terminal, and a line now and then in a log.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::{say, show};
use crate::finding::{Finding, extent};
use crate::pack::{Batch, Plan, Progress, Status};

const LOG_INTERVAL: Duration = Duration::from_secs(10);

pub struct Report<'a> {
    plans: &'a [Plan],
    /// Whether each object gets a line on standard output.
    lists: bool,
    bar: ProgressBar,
    /// How many pages and tracks are done, and how many there are.
    pages: (AtomicUsize, String),
    logged: Mutex<Instant>,
    outcomes: Mutex<Vec<(usize, Status, Vec<Finding>)>>,
}

impl<'a> Report<'a> {
    pub fn new(batch: &Batch<'a>, lists: bool) -> Self {
        let style = ProgressStyle::with_template("[{wide_bar}] {percent:>3}%  {msg}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let sound = || batch.plans.iter().filter(|plan| plan.sound_id().is_some());
        let pages = extent(
            sound().map(|plan| plan.tracks.len()).sum(),
            sound().map(|plan| plan.pages).sum(),
        );
        let bar = ProgressBar::new(batch.work())
            .with_style(style.progress_chars("=> "))
            .with_message(format!("0 of {pages}"));
        bar.tick();
        Self {
            plans: batch.plans,
            lists,
            bar,
            pages: (0.into(), pages),
            logged: Instant::now().into(),
            outcomes: Mutex::default(),
        }
    }

    /// Each plan's index, status and new findings, in the order of the plans.
    pub fn into_outcomes(self) -> Vec<(usize, Status, Vec<Finding>)> {
        self.bar.finish_and_clear();
        let mut outcomes = self.outcomes.into_inner().unwrap_or_else(PoisonError::into_inner);
        outcomes.sort_by_key(|(plan, ..)| *plan);
        outcomes
    }
}

impl Progress for Report<'_> {
    fn advance(&self, work: u64, is_counted: bool) {
        self.bar.inc(work);
        let done =
            self.pages.0.fetch_add(is_counted.into(), Ordering::Relaxed) + usize::from(is_counted);
        let (position, length) = (self.bar.position().max(1), self.bar.length().unwrap_or(0));
        let left = self
            .bar
            .elapsed()
            .mul_f64((length.saturating_sub(position) as f64 / position as f64).min(1e6));
        let message = format!("{done} of {}, about {} left", self.pages.1, duration(left));
        let mut logged = self.logged.lock().unwrap_or_else(PoisonError::into_inner);
        if self.bar.is_hidden() && logged.elapsed() > LOG_INTERVAL {
            *logged = Instant::now();
            say(&message);
        }
        self.bar.set_message(message);
    }

    fn finish(&self, index: usize, status: Status, findings: Vec<Finding>) {
        let plan = &self.plans[index];
        self.bar.suspend(|| {
            findings.iter().for_each(say);
            if let Some(id) = plan.id.as_ref().filter(|_| self.lists && status != Status::Failed) {
                show(format!(
                    "{:<9}  {id}  ({})",
                    format!("{status:?}").to_lowercase(),
                    extent(plan.tracks.len(), plan.pages)
                ));
            }
        });
        self.outcomes
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .push((index, status, findings));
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
