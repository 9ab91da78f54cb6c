//! What every scheme provides. Nothing outside `schemes` asks which one it is.

use std::sync::Arc;

use rand::CryptoRng;

use super::message::{MeetingId, Size};
use super::version::Version;
use super::{Failure, Refusal, Scheme};
use crate::score::Report;
use crate::work::Work;

/// One profile, made ready for meetings under one scheme.
pub(crate) trait Exchange: Send + Sync {
    /// The scheme's number in a hello.
    fn code(&self) -> u8;

    /// The sets on offer, best first.
    fn sizes(&self) -> Vec<Size>;

    /// What a meeting takes, for two sets of one level. Both sides work out the same lengths.
    fn cost(&self, own: Size, peer: Size, version: Version) -> Result<Cost, Refusal>;

    /// The least that any meeting takes from the probe budget.
    fn least_queries(&self) -> u64;

    /// Does the work of one meeting that needs no peer. It may be slow.
    fn prepare(&self, random: &mut dyn CryptoRng) -> Start;

    /// What `prepare` takes.
    fn preparation(&self) -> Effort;
}

/// What a piece of work takes, from which a simulation works out a phone's time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Effort {
    /// Of a point, with or without a table.
    pub(crate) multiplications: u64,
    /// Those of n-Sum key sets that are read.
    pub(crate) keys: u64,
}

#[derive(Clone, Copy)]
pub(crate) struct Cost {
    pub(crate) scheme: Scheme,
    pub(crate) peer_keys: u64,
    /// How many integers the peer gets to ask about.
    pub(crate) queries: u64,
    pub(super) own_bytes: u64,
    pub(super) peer_bytes: u64,
    /// The zeros after our body, which hide its exact length.
    pub(super) padding: usize,
}

/// Gives the first step of one meeting, at once. It may hold that meeting's keys.
pub(crate) type Start = Box<dyn FnOnce(Setting) -> Step + Send>;

/// What a scheme is told of a meeting.
#[derive(Clone, Copy)]
pub(crate) struct Setting {
    pub(super) id: MeetingId,
    /// Whether we dialled the link on which it was agreed.
    pub(super) dialled: bool,
    pub(super) level: u8,
    pub(super) version: Version,
    pub(super) cost: Cost,
}

/// The next pieces of our body, and the slow work to do on the next piece of the peer's.
pub(crate) struct Step {
    /// No message holds bytes of two, so the peer can act on each as soon as it is there.
    pub(super) send: Vec<Arc<[u8]>>,
    /// The length of the peer's piece.
    pub(super) awaits: usize,
    /// Of `then`.
    pub(super) effort: Effort,
    pub(super) then: Continuation,
}

pub(super) type Continuation = Box<dyn FnOnce(&[u8], &Work) -> Result<Progress, Failure> + Send>;

pub(crate) enum Progress {
    Step(Step),
    Report(Report),
}
