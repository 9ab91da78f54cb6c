//! What an app is told.

use std::fmt;
use std::time::{Duration, SystemTime};

use tokio::sync::broadcast::{self, error::RecvError};

use crate::bluetooth::RadioError;
use crate::circle::PeerKey;
use crate::protocol::{Failure, Scheme};
use crate::score::Report;

/// A stream of [`Event`]s. It holds the last 256 that have not been read.
#[derive(Debug)]
pub struct Events(pub(super) broadcast::Receiver<Event>);

impl Events {
    pub(super) const CAPACITY: usize = 256;

    /// Waits for the next event, or returns `None` once the [`Nearby`](super::Nearby) has
    /// closed. Dropping the future loses no event.
    pub async fn next(&mut self) -> Option<Event> {
        match self.0.recv().await {
            Ok(event) => Some(event),
            Err(RecvError::Lagged(count)) => Some(Event::Missed { count }),
            Err(RecvError::Closed) => None,
        }
    }
}

/// Something that happened.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// The status changed.
    Status(Status),
    /// An exchange gave its report, in which nothing may be shared. It comes once for a pair of
    /// profiles.
    Met(Box<Match>),
    /// The card of an earlier match arrived.
    Introduced(Box<Match>),
    /// An attempt ended without a report. It is tried again if that could help.
    #[non_exhaustive]
    Failed {
        /// The radio's name for the peer. It may change every few minutes.
        address: String,
        /// Why.
        failure: Failure,
    },
    /// A match could not be written to the store, or read from it. Meetings go on.
    #[non_exhaustive]
    StoreFailed {
        /// What went wrong.
        reason: String,
    },
    /// The reader fell behind. [`remembered`](super::Nearby::remembered) has the matches.
    #[non_exhaustive]
    Missed {
        /// How many events were dropped.
        count: u64,
    },
}

/// What a [`Nearby`](super::Nearby) is doing.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// Not started.
    Stopped,
    /// Started, with no interests to compare.
    NoInterests,
    /// Waiting for the radio's first word.
    Starting,
    /// Meeting peers.
    #[non_exhaustive]
    Running {
        /// A phone that cannot advertise still meets those that can.
        advertising: bool,
    },
    /// Waiting for the cause to be put right. It then goes on by itself.
    Unavailable(RadioError),
}

/// The outcome of meeting one peer.
#[derive(Clone, PartialEq)]
#[non_exhaustive]
pub struct Match {
    /// Names the match in [`accept`](super::Nearby::accept) and
    /// [`forget`](super::Nearby::forget). A later report about a recognised peer keeps the id.
    pub id: u64,
    /// What the peer shares with us.
    pub report: Report,
    /// The scheme, with the level that the two sides agreed on.
    pub scheme: Scheme,
    /// The peer's card, once both sides have consented. It is a stranger's text.
    pub introduction: Option<String>,
    /// Whether our owner has accepted this match.
    pub accepted: bool,
    /// The peer's long-term key, if it showed one.
    pub identity: Option<PeerKey>,
    /// Six digits. If both phones show the same ones, nobody sat between them.
    pub code: String,
    /// Whether the peer acknowledged that it has its own report too.
    pub confirmed: bool,
    /// When the report was made.
    pub met_at: SystemTime,
    /// The radio's name for the peer at that time.
    pub address: String,
    /// The time from the exchange's first connection to the report.
    pub duration: Duration,
    /// Every byte of every GATT value that we sent for the exchange.
    pub bytes_sent: u64,
}

impl fmt::Debug for Match {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Match")
            .field("id", &self.id)
            .field("report", &self.report)
            .field("confirmed", &self.confirmed)
            .finish_non_exhaustive()
    }
}
