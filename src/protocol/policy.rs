//! Whom a phone will exchange with, and at what cost.

use std::time::Duration;

use super::Refusal;
use super::exchange::Cost;
use crate::circle::PeerKey;
use crate::error::{Error, Result};
use crate::keys::check_level;

/// The conditions that a peer must meet before anything is transferred.
///
/// ```
/// let mut policy = nsum::Policy::default();
/// policy.min_rssi = Some(-70);
/// policy.other_levels = vec![1];
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Policy {
    /// The fewest keys that a peer's set may have. Under `Blind` its padded integers are
    /// counted. 0 by default.
    pub min_keys: u64,
    /// The most keys that a peer's set may have. A million by default.
    pub max_keys: u64,
    /// The n-Sum levels to allow beside the scheme's own, best first. None by default.
    pub other_levels: Vec<u8>,
    /// Refuse peers that show no identity. Off by default.
    pub require_identity: bool,
    /// If set, the only identities to meet.
    pub allow: Option<Vec<PeerKey>>,
    /// Identities never to meet. A peer can make a new one, and so evade this.
    pub block: Vec<PeerKey>,
    /// The weakest smoothed signal to meet, in dBm. No limit by default.
    pub min_rssi: Option<i16>,
    /// The most bytes that an exchange may carry, both ways together. 1 MB by default, which is
    /// a minute of a typical link.
    pub max_bytes: u64,
    /// The longest that an exchange may be connected, over all its links. 5 minutes by default.
    /// Past it we give up, tell the peer, and leave that peer alone for 10 minutes.
    pub max_duration: Duration,
    /// The least time between two exchanges with one peer. A second exchange also needs one of
    /// the two profiles to have changed. A minute by default.
    pub cool_down: Duration,
    /// Under `Blind`, how many integers one peer may ask about in an hour. 4,200 by default,
    /// which lets the largest profile ask once.
    pub probes_per_peer: u64,
    /// Under `Blind`, how many integers all peers together may ask about in an hour. 20,000 by
    /// default, which is about 180 meetings of 10 hobbies, at some 9 integers a hobby. When they
    /// are spent, the status is [`Paused`](crate::Status::Paused).
    pub probes_per_hour: u64,
}

impl Default for Policy {
    fn default() -> Self {
        Self {
            min_keys: 0,
            max_keys: 1_000_000,
            other_levels: Vec::new(),
            require_identity: false,
            allow: None,
            block: Vec::new(),
            min_rssi: None,
            max_bytes: 1_000_000,
            max_duration: Duration::from_secs(300),
            cool_down: Duration::from_secs(60),
            probes_per_peer: 4_200,
            probes_per_hour: 20_000,
        }
    }
}

impl Policy {
    /// The policy of the recommended settings. It refuses a peer that asks about more integers
    /// than 30 interests have room for, and answers 1,000 of the largest peers in an hour.
    pub fn recommended() -> Self {
        Self {
            max_keys: GUARDED_KEYS,
            // A peer that edits its interests is met again.
            probes_per_peer: 4 * GUARDED_KEYS,
            probes_per_hour: 1000 * GUARDED_KEYS,
            ..Self::default()
        }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        self.other_levels
            .iter()
            .try_for_each(|&level| check_level(level))?;
        if self.min_keys > self.max_keys {
            return Err(Error::invalid("policy", "min_keys is above max_keys"));
        }
        if self.max_duration.is_zero() {
            return Err(Error::invalid("policy", "max_duration is zero"));
        }
        Ok(())
    }

    pub(crate) fn admit_identity(&self, identity: Option<PeerKey>) -> Result<(), Refusal> {
        let admitted = match identity {
            Some(key) => {
                let listed = self.allow.as_ref().is_none_or(|keys| keys.contains(&key));
                listed && !self.block.contains(&key)
            }
            None => !self.require_identity && self.allow.is_none(),
        };
        admitted.then_some(()).ok_or(Refusal::NotAllowed)
    }

    pub(crate) fn admit_signal(&self, rssi: Option<i16>) -> Result<(), Refusal> {
        let near = |least| rssi.is_some_and(|rssi| rssi >= least);
        self.min_rssi
            .is_none_or(near)
            .then_some(())
            .ok_or(Refusal::TooFar)
    }

    pub(crate) fn admit_cost(&self, cost: &Cost) -> Result<(), Refusal> {
        if cost.peer_keys < self.min_keys {
            Err(Refusal::SetTooSmall)
        } else if cost.peer_keys > self.max_keys {
            Err(Refusal::SetTooLarge)
        } else if cost.own_bytes + cost.peer_bytes > self.max_bytes {
            Err(Refusal::ByteBudget)
        } else {
            Ok(())
        }
    }
}

/// The largest padded size under guarded settings. An interest has 9 integers on average, and this
/// leaves each of 30 nearly 13.
pub(crate) const GUARDED_KEYS: u64 = 385;
