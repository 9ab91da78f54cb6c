//! What a run can be told.

use std::time::Duration;

/// The settings of one [`run`](super::run).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Model {
    /// Decides every chance in the run, the phones' keys included. 0 by default.
    pub seed: u64,
    /// The kinds of phone.
    pub devices: Devices,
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
            devices: Devices::default(),
            link: Link::default(),
            faults: Faults::default(),
            recording: Recording::default(),
            time_limit: Duration::from_secs(3600),
        }
    }
}

/// The kinds of phone in a run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Devices {
    /// Phones that are kinder than any real one.
    #[default]
    Ideal,
    /// Android phones.
    Android,
    /// iPhones.
    Iphone,
    /// An Android phone and an iPhone in turn, beginning with Android.
    Mixed,
}

impl Devices {
    /// The kind of the phone with that [`index`](super::Phone::index).
    pub fn of(self, phone: usize) -> Device {
        match self {
            Self::Ideal => Device::Ideal,
            Self::Android => Device::Android,
            Self::Mixed if phone.is_multiple_of(2) => Device::Android,
            Self::Iphone | Self::Mixed => Device::Iphone,
        }
    }
}

/// The kind of one phone.
///
/// Both real kinds dial from another address than they advertise, take time to compute, and lose
/// packets to the other phones in range.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Device {
    /// It has one address, every dial works, work takes no time, and nothing collides.
    #[default]
    Ideal,
    /// Four dials in ten fail, its queues are deep, and it hangs up late.
    Android,
    /// It cannot hang up on a central, its centrals share one queue, and an old one goes unseen at
    /// four of them.
    Iphone,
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
