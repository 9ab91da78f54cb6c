//! What a run can be told.

use std::time::Duration;

/// The settings of one [`run`](super::run).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Model {
    /// Decides every chance in the run, the phones' keys included. 0 by default.
    pub seed: u64,
    /// The kind of link between any two phones.
    pub link: Link,
    /// How the phones' Bluetooth stacks misbehave.
    pub faults: Faults,
    /// What [`Room::take_records`](super::Room::take_records) gives.
    pub recording: Recording,
    /// A scenario that is still waiting after this much simulated time ends with an error. An
    /// hour by default.
    pub time_limit: Duration,
}

impl Default for Model {
    fn default() -> Self {
        Self {
            seed: 0,
            link: Link::default(),
            faults: Faults::default(),
            recording: Recording::default(),
            time_limit: Duration::from_secs(3600),
        }
    }
}

/// The connection parameters that two phones end up with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Link {
    /// The MTU is never raised: values of 20 bytes, 2.7 kB/s.
    Minimal,
    /// An old iPhone without data length extension: values of 182 bytes, 6.1 kB/s.
    Slow,
    /// Two recent phones: values of 244 bytes, 16.3 kB/s.
    #[default]
    Typical,
    /// The 2M PHY and a short interval: values of 244 bytes, 65 kB/s.
    Fast,
}

/// How the Bluetooth stacks misbehave.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Faults {
    /// The stacks work as documented. Range, send queues and the scan throttle still apply.
    #[default]
    None,
    /// Values are lost, repeated, reordered and cut, value sizes change, ready signals go missing,
    /// connects fail, links drop, addresses rotate and adapters go off and on.
    Harsh,
    /// What Linux's stack does: reordered and overwritten values, slow and crossed dials, late
    /// hang-ups, no advertisement from a connected peripheral, notifications to every central, and
    /// a daemon that restarts.
    Bluez,
}

/// How much of a run is kept as [`Record`](super::Record)s.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Recording {
    /// Nothing.
    #[default]
    Nothing,
    /// Movement, adapters and links.
    Links,
    /// Those, and every value that goes over the air.
    Air,
}
