//! The clock, randomness and threads: real, or as a simulation needs them.

use rand::SeedableRng;
use rand::rngs::{StdRng, SysRng};
use tokio::task::JoinSet;

use super::clock::Clock;
use crate::error::{Error, Result};

pub(crate) struct Environment {
    pub(super) clock: Clock,
    pub(super) random: Random,
    /// How long each piece of work takes in a test, so that a kill can fall within it.
    #[cfg(test)]
    pub(crate) work_time: std::time::Duration,
}

impl Environment {
    pub(super) fn real() -> Result<Self> {
        let random = StdRng::try_from_rng(&mut SysRng).map_err(Error::system)?;
        Ok(Self::new(Clock::real(), random))
    }

    /// The same seed gives the same bytes, and work takes no time.
    #[cfg(any(test, fuzzing, feature = "simulator"))]
    pub(crate) fn simulated(clock: Clock, seed: u64) -> Self {
        Self::new(clock, StdRng::seed_from_u64(seed))
    }

    /// Runs slow work off the runtime's threads. Real threads would make a simulation's order
    /// of events a matter of chance.
    pub(super) fn spawn<T: Send + 'static>(
        &self,
        set: &mut JoinSet<T>,
        work: impl FnOnce() -> T + Send + 'static,
    ) {
        if !self.clock.is_simulated() {
            set.spawn_blocking(work);
            return;
        }
        #[cfg(test)]
        let work_time = self.work_time;
        set.spawn(async move {
            #[cfg(test)]
            if !work_time.is_zero() {
                tokio::time::sleep(work_time).await;
            }
            work()
        });
    }

    fn new(clock: Clock, random: StdRng) -> Self {
        Self {
            clock,
            random: Random(random),
            #[cfg(test)]
            work_time: std::time::Duration::ZERO,
        }
    }
}

pub(super) struct Random(StdRng);

impl Random {
    /// A generator for one use. Ours then takes a new key, so that it cannot repeat the past.
    pub(super) fn fork(&mut self) -> StdRng {
        let fork = StdRng::from_rng(&mut self.0);
        self.0 = StdRng::from_rng(&mut self.0);
        fork
    }

    pub(super) fn split(&mut self) -> Self {
        Self(self.fork())
    }
}
