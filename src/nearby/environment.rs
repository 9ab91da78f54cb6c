//! The clock, randomness and threads: real, or as a simulation needs them.

use std::time::Duration;

use rand::SeedableRng;
use rand::rngs::{StdRng, SysRng};
use tokio::task::JoinSet;

use super::clock::Clock;
use crate::error::{Error, Result};
use crate::protocol::Effort;

pub(crate) struct Environment {
    pub(super) clock: Clock,
    pub(super) random: Random,
    pub(crate) pace: Pace,
}

/// How long work takes on a simulated phone. By default it takes no time.
#[derive(Clone, Copy, Default)]
pub(crate) struct Pace {
    /// Any job or write, however small.
    pub(crate) piece: Duration,
    pub(crate) multiplication: Duration,
    pub(crate) key: Duration,
}

impl Pace {
    fn time_for(self, effort: Effort) -> Duration {
        self.piece
            + self.multiplication.mul_f64(effort.multiplications as f64)
            + self.key.mul_f64(effort.keys as f64)
    }
}

impl Environment {
    pub(super) fn real() -> Result<Self> {
        let random = StdRng::try_from_rng(&mut SysRng).map_err(Error::system)?;
        Ok(Self::new(Clock::real(), random))
    }

    /// The same seed gives the same bytes.
    #[cfg(any(test, fuzzing, feature = "simulator"))]
    pub(crate) fn simulated(clock: Clock, seed: u64) -> Self {
        Self::new(clock, StdRng::seed_from_u64(seed))
    }

    /// Runs slow work off the runtime's threads. Real threads would make a simulation's order
    /// of events a matter of chance.
    pub(super) fn spawn<T: Send + 'static>(
        &self,
        set: &mut JoinSet<T>,
        effort: Effort,
        work: impl FnOnce() -> T + Send + 'static,
    ) {
        if !self.clock.is_simulated() {
            set.spawn_blocking(work);
            return;
        }
        let time = self.pace.time_for(effort);
        set.spawn(async move {
            if !time.is_zero() {
                tokio::time::sleep(time).await;
            }
            work()
        });
    }

    fn new(clock: Clock, random: StdRng) -> Self {
        Self {
            clock,
            random: Random(random),
            pace: Pace::default(),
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
