//! A clock that goes on while the phone sleeps, and times that outlast the process.

use std::time::{Duration, Instant, SystemTime};

use crate::encoding::{Decode, Encode};

/// Where the driver gets its time. `Instant::now` will not do, as it stops in sleep.
#[derive(Clone, Copy)]
pub(crate) struct Clock {
    /// The instant that stands for an uptime of zero.
    origin: Instant,
    /// When virtual time began, if that is what the driver runs on.
    simulated_since: Option<tokio::time::Instant>,
    timeline: u64,
}

impl Clock {
    pub(super) fn real() -> Self {
        Self {
            origin: Instant::now() + LONGEST_AGE,
            simulated_since: None,
            timeline: 0,
        }
    }

    /// Tokio's paused clock, from now on. The phones of one simulation share one.
    #[cfg(any(test, fuzzing, feature = "simulator"))]
    pub(crate) fn simulated() -> Self {
        use std::hash::{BuildHasher, RandomState};
        Self {
            simulated_since: Some(tokio::time::Instant::now()),
            timeline: RandomState::new().hash_one(()) | 1,
            ..Self::real()
        }
    }

    pub(super) fn is_simulated(&self) -> bool {
        self.simulated_since.is_some()
    }

    pub(super) fn now(&self) -> Time {
        let (uptime, since_1970) = match self.simulated_since {
            Some(start) => (start.elapsed(), start.elapsed()),
            None => (
                uptime(),
                SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default(),
            ),
        };
        Time {
            instant: self.origin + uptime,
            stamp: Stamp {
                timeline: self.timeline,
                uptime,
                since_1970,
            },
        }
    }
}

/// One reading of the clock.
#[derive(Clone, Copy)]
pub(super) struct Time {
    /// It counts sleep and never goes back. It means nothing beside `Instant::now`.
    pub(super) instant: Instant,
    pub(super) stamp: Stamp,
}

impl Time {
    pub(super) fn wall(&self) -> SystemTime {
        SystemTime::UNIX_EPOCH + self.stamp.since_1970
    }

    /// What the wall clock will show then, unless someone sets it.
    pub(super) fn wall_at(&self, later: Instant) -> SystemTime {
        self.wall() + (later - self.instant)
    }

    pub(super) fn age_of(&self, earlier: Instant) -> Age {
        Age((self.instant - earlier).as_millis() as u64)
    }

    /// Reads the ages that were written at `then`, unless that was in another simulation.
    pub(super) fn ages_since(&self, then: &Stamp) -> Option<impl Fn(Age) -> Instant + use<>> {
        let Self { instant, stamp } = *self;
        // The wall clock can be set back, and the uptime starts again at a reboot. Either then
        // shows too little, and never too much.
        let by_the_wall = stamp.since_1970.saturating_sub(then.since_1970);
        let passed = by_the_wall.max(stamp.uptime.saturating_sub(then.uptime));
        let instant_of =
            move |Age(millis)| instant - (passed + Duration::from_millis(millis)).min(LONGEST_AGE);
        (stamp.timeline == then.timeline).then_some(instant_of)
    }
}

/// A reading in the form that is stored.
#[derive(Clone, Copy, Encode, Decode)]
pub(super) struct Stamp {
    /// 0 for real time. Each simulation has its own, since all begin at the same time of day.
    timeline: u64,
    uptime: Duration,
    since_1970: Duration,
}

/// The milliseconds before a [`Stamp`].
#[derive(Clone, Copy, Encode, Decode)]
pub(super) struct Age(u64);

/// The time since the system started, sleep included.
#[cfg(any(target_os = "linux", target_os = "android", target_vendor = "apple"))]
fn uptime() -> Duration {
    use rustix::time::{ClockId, clock_gettime};
    // Apple's monotonic clock counts sleep. The one behind `Instant` is `CLOCK_UPTIME_RAW`.
    #[cfg(target_vendor = "apple")]
    let clock = ClockId::Monotonic;
    #[cfg(not(target_vendor = "apple"))]
    let clock = ClockId::Boottime;
    clock_gettime(clock).try_into().unwrap_or_default()
}

/// The time since the first call. On Windows an `Instant` counts sleep.
#[cfg(not(any(target_os = "linux", target_os = "android", target_vendor = "apple")))]
fn uptime() -> Duration {
    static START: std::sync::LazyLock<Instant> = std::sync::LazyLock::new(Instant::now);
    START.elapsed()
}

/// Some systems have no instant before their start, so ours all lie this far ahead.
const LONGEST_AGE: Duration = Duration::from_secs(10 * 365 * 24 * 3600);

#[cfg(test)]
mod tests {
    use super::*;

    fn stamp(uptime: u64, since_1970: u64) -> Stamp {
        Stamp {
            timeline: 0,
            uptime: Duration::from_secs(uptime),
            since_1970: Duration::from_secs(since_1970),
        }
    }

    #[test]
    fn the_time_since_a_stamp_is_that_of_whichever_clock_has_run_further() {
        let passed = |stamp_now| {
            let now = Time {
                stamp: stamp_now,
                ..Clock::real().now()
            };
            let instant_of = now.ages_since(&stamp(500, 9000)).unwrap();
            (now.instant - instant_of(Age(2000))).as_secs() - 2
        };
        assert_eq!(passed(stamp(560, 9060)), 60);
        assert_eq!(passed(stamp(10, 9300)), 300, "after a reboot");
        assert_eq!(passed(stamp(560, 100)), 60, "with the clock set back");
        assert_eq!(passed(stamp(10, 100)), 0, "after both");
    }

    #[test]
    fn no_stored_age_is_too_great() {
        let now = Clock::real().now();
        let instant_of = now.ages_since(&stamp(0, 0)).unwrap();
        assert_eq!(now.instant - instant_of(Age(u64::MAX)), LONGEST_AGE);
    }

    /// The kernel's own figure counts sleep. The two clocks differ only on a machine that has slept.
    #[cfg(target_os = "linux")]
    #[test]
    fn the_uptime_is_the_kernels() {
        let before = uptime().as_secs_f64();
        let text = std::fs::read_to_string("/proc/uptime").unwrap();
        let kernels: f64 = text.split(' ').next().unwrap().parse().unwrap();
        assert!((before - 0.02..=uptime().as_secs_f64()).contains(&kernels));
    }
}
