//! What a phone pays in a crowd of 50, and in one of 500.
//!
//! Both figures are the whole process's, so they include the simulator's own share.

use std::time::Duration;

use cpu_time::ProcessTime;
use nsum::simulator::Recording;
use nsum_support::crowd::{News, Result};
use peak_alloc::PeakAlloc;

use crate::Trial;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

/// The totals of one or more runs.
#[derive(Default)]
struct Cost {
    phones: f64,
    reports: f64,
    bytes_at_half_time: f64,
    peak_bytes: f64,
    cpu: Duration,
}

pub fn compare(trial: &mut Trial) -> Result<()> {
    // Several small crowds even out the draw of hobbies. They come on both sides of the large one,
    // so that a change in the machine's load tells on both alike.
    let (mut small, mut large) = (Cost::default(), Cost::default());
    for seed in 1..=2 {
        small.add_run(trial, 50, seed)?;
    }
    large.add_run(trial, 500, 1)?;
    for seed in 3..=4 {
        small.add_run(trial, 50, seed)?;
    }

    println!(" 50 moving phones for 10 minutes, seeds 1 to 4");
    small.show(trial);
    println!(" 500 moving phones for 10 minutes");
    large.show(trial);
    let growth = large.milliseconds_a_report() / small.milliseconds_a_report();
    let what = "CPU a report at 500 phones, over that at 50";
    match trial.is_busy {
        true => trial.note(what, growth),
        false => trial.at_most(what, growth, NOISE),
    }
    Ok(())
}

impl Cost {
    fn add_run(&mut self, trial: &Trial, phones: usize, seed: u64) -> Result<()> {
        let mut crowd = trial.crowd(phones, seed);
        crowd.still = false;
        crowd.model.recording = Recording::Nothing;

        HEAP.reset_peak_usage();
        let (before, clock) = (HEAP.current_usage() as f64, ProcessTime::now());
        crowd.run(|news| match news {
            News::Met { .. } => self.reports += 1.0,
            News::Clock(HALF_TIME) => {
                self.bytes_at_half_time += HEAP.current_usage() as f64 - before
            }
            _ => {}
        })?;
        self.cpu += clock.elapsed();
        self.peak_bytes += HEAP.peak_usage() as f64 - before;
        self.phones += phones as f64;
        Ok(())
    }

    fn show(&self, trial: &mut Trial) {
        let [half_time, peak] =
            [self.bytes_at_half_time, self.peak_bytes].map(|b| b / 1000.0 / self.phones);
        trial.note("reports a phone", self.reports / self.phones);
        trial.note("kB of heap a phone, after 5 minutes", half_time);
        trial.at_most("kB of heap a phone, at the peak", peak, MOST_KILOBYTES);
        trial.note("ms of CPU a report", self.milliseconds_a_report());
    }

    fn milliseconds_a_report(&self) -> f64 {
        self.cpu.as_secs_f64() * 1000.0 / self.reports
    }
}

const HALF_TIME: Duration = Duration::from_secs(300);
/// A small part of what any phone gives an app.
const MOST_KILOBYTES: f64 = 500.0;
/// How far CPU time swings between two runs of the same work on a shared machine.
const NOISE: f64 = 1.2;
