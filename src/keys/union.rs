//! The union of many runs of sums. The range of values is halved until each part suits a kernel,
//! so a set that is dense here and sparse there gets the right one in each place.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::builder::Builder;
use super::page::{PAGE_SPAN, page_of};
use super::run::{Extent, Run, Stretch};
use super::sort::sort_distinct;
use super::sorted::Keys;
use super::window::Window;
use crate::error::Result;
use crate::work::Work;

/// What all the steps of one encryption share.
pub(super) struct Job<'a> {
    work: &'a Work,
    /// A bound on the keys of the result.
    most_keys: u64,
    /// Progress so far, and at the end. The lock keeps the reports in order.
    done: Mutex<u64>,
    total: u64,
    /// Working room that no thread is using now.
    idle: Mutex<Vec<Scratch>>,
}

impl<'a> Job<'a> {
    pub fn new(work: &'a Work, most_keys: u64, total_steps: u64) -> Self {
        Self {
            work,
            most_keys,
            done: Mutex::new(0),
            total: total_steps,
            idle: Mutex::default(),
        }
    }

    /// Every sum of `runs`, once. Progress advances by `steps`.
    pub fn union(&self, mut runs: Vec<Run>, steps: u64) -> Result<Keys> {
        let mut extent = Extent::EMPTY;
        runs.retain(|&run| extent.include(run));
        let region = Region {
            runs,
            extent,
            steps,
        };
        let mut out = Builder::new(extent.weight.min(self.most_keys));
        if extent.weight >= PARALLEL_JOB && self.work.is_parallel() {
            self.work.install(|| region.fill(true, self, &mut out))?;
        } else {
            region.fill(false, self, &mut out)?;
        }
        Ok(out.finish())
    }

    fn advance(&self, steps: u64) {
        if steps > 0 {
            let mut done = lock(&self.done);
            *done += steps;
            self.work.progress(*done, self.total);
        }
    }
}

#[derive(Default)]
struct Scratch {
    window: Window,
    sums: Vec<u64>,
    spare: Vec<u64>,
}

/// The sums that fall in one range of whole pages.
struct Region<'a> {
    runs: Vec<Run<'a>>,
    extent: Extent,
    steps: u64,
}

impl Region<'_> {
    fn fill(mut self, parallel: bool, job: &Job, out: &mut Builder) -> Result<()> {
        loop {
            job.work.check()?;
            if self.runs.is_empty() || self.run_kernel(job, out) {
                job.advance(self.steps);
                return Ok(());
            }
            let fork =
                parallel && self.extent.weight >= PARALLEL_TASK && self.bytes() <= FORK_BYTES;
            let low = self.take_low_half();
            if fork {
                let mut later = Builder::new(self.extent.weight.min(job.most_keys));
                let (low, high) = rayon::join(
                    || low.fill(true, job, out),
                    || self.fill(true, job, &mut later),
                );
                return low.and(high).map(|()| out.append(later));
            }
            low.fill(parallel, job, out)?;
        }
    }

    /// Does the work if a kernel suits the whole region, and says whether one did.
    fn run_kernel(&mut self, job: &Job, out: &mut Builder) -> bool {
        let mut scratch = lock(&job.idle).pop().unwrap_or_default();
        let done =
            match self.extent.has_pages || self.extent.weight / self.pages() >= BITMAP_DENSITY {
                true => self.set_bits(&mut scratch.window, out),
                false => self.sort(&mut scratch, out),
            };
        lock(&job.idle).push(scratch);
        done
    }

    fn set_bits(&mut self, window: &mut Window, out: &mut Builder) -> bool {
        let (weight, pages, runs) = (self.extent.weight, self.pages(), self.runs.len() as u64);
        let crowded = self.extent.has_pages || weight / pages >= CROWDED_DENSITY;
        // Each window costs a visit to each run, which only long runs earn back.
        let width = if crowded && weight / runs >= LONG_RUN {
            HOT_WINDOW
        } else {
            WINDOW
        };
        let windows = pages.div_ceil(width);
        // Sliding the window along a light region is cheaper than halving it further.
        if windows > 1 && (crowded || weight >= PARALLEL_TASK || weight / runs < windows) {
            return false;
        }
        let start = page_of(self.extent.first);
        if !crowded {
            out.expect(start, weight as usize);
        }
        for done in (0..pages).step_by(width as usize) {
            let (start, pages) = (start + done * PAGE_SPAN, width.min(pages - done));
            window.fill(&mut self.runs, start, pages as usize, crowded, out);
        }
        true
    }

    fn sort(&self, scratch: &mut Scratch, out: &mut Builder) -> bool {
        let (weight, runs) = (self.extent.weight, self.runs.len() as u64);
        if weight > (runs * SORTED_RUN).clamp(HOT_SORT, LARGEST_SORT) {
            return false;
        }
        let sums = &mut scratch.sums;
        sums.clear();
        sums.reserve_exact(weight as usize);
        for &Run { add, keys } in &self.runs {
            match keys {
                Stretch::Narrow(keys) => sums.extend(keys.iter().map(|&key| add + u64::from(key))),
                Stretch::Wide(keys) => sums.extend(keys.iter().map(|&key| add + key)),
                Stretch::Pages(_) => unreachable!("pages go to the bitmap"),
            }
        }
        if runs <= 2 {
            // The stable sort finds the runs, and only merges them.
            sums.sort();
            sums.dedup();
        } else {
            sort_distinct(sums, &mut scratch.spare);
        }
        out.extend(sums);
        true
    }

    fn take_low_half(&mut self) -> Self {
        let Extent { first, last, .. } = self.extent;
        let middle = page_of(first) + self.pages() / 2 * PAGE_SPAN;
        let (mut low, mut high) = (Extent::EMPTY, Extent::EMPTY);
        let mut runs = Vec::with_capacity(self.runs.len());
        self.runs.retain_mut(|run| {
            let [below, above] = run.split(middle);
            if low.include(below) {
                runs.push(below);
            }
            *run = above;
            high.include(above)
        });
        // A shifted page reaches past the cut, and its other part belongs to the other side.
        (low.first, low.last) = (low.first.max(first), low.last.min(middle - 1));
        (high.first, high.last) = (high.first.max(middle), high.last.min(last));

        let weight = u128::from(low.weight) + u128::from(high.weight);
        let steps = (u128::from(self.steps) * u128::from(low.weight) / weight) as u64;
        self.extent = high;
        self.steps -= steps;
        Self {
            runs,
            extent: low,
            steps,
        }
    }

    fn pages(&self) -> u64 {
        self.extent.last / PAGE_SPAN - self.extent.first / PAGE_SPAN + 1
    }

    /// About the most memory that the region's keys can take.
    fn bytes(&self) -> u64 {
        self.extent
            .weight
            .saturating_mul(8)
            .min(self.pages() * (PAGE_SPAN / 8))
    }
}

/// A caller's progress callback may have panicked with the lock held.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Sums a page from which a bitmap beats sorting, and from which dense pages are likely.
const BITMAP_DENSITY: u64 = 32;
const CROWDED_DENSITY: u64 = 1024;

/// Pages in a window: 192 kB fit the second-level cache of a phone, and 32 kB the first.
const WINDOW: u64 = 24;
const HOT_WINDOW: u64 = 4;
const LONG_RUN: u64 = 512;

/// Sums in one sort: few enough for the cache, unless that leaves runs shorter than `SORTED_RUN`.
const HOT_SORT: u64 = 1 << 15;
pub(super) const LARGEST_SORT: u64 = 1 << 18;
const SORTED_RUN: u64 = 16;

/// Sums for which it pays to wake other threads (about a millisecond), and to hand one a task.
const PARALLEL_JOB: u64 = 1 << 20;
const PARALLEL_TASK: u64 = 1 << 17;

/// Threads work inside one region of at most this size at a time, which bounds what they hold.
pub(super) const FORK_BYTES: u64 = 1 << 24;
