//! One exchange as a state machine without I/O or clock. `docs/protocol.md` gives its bytes.
//!
//! A [`Session`] runs one link through its greeting, negotiation and transfer. The [`Meeting`]
//! that it carries belongs to the [`Host`], so that the next link can take it up.

pub(crate) mod channel;
mod decoy;
mod exchange;
mod failure;
mod greeting;
pub(crate) mod hello;
mod host;
mod match_secret;
mod meeting;
pub(crate) mod message;
mod negotiation;
pub(crate) mod noise;
mod offer;
mod policy;
#[cfg(test)]
mod recordings;
#[cfg(test)]
mod round_trips;
mod scheme;
pub(crate) mod schemes;
mod session;
mod transfer;
mod version;

pub use failure::{Failure, Refusal};
pub use policy::Policy;
pub use scheme::Scheme;

pub(crate) use channel::GOODBYE;
pub(crate) use exchange::{Effort, Exchange, Progress, Start};
pub(crate) use greeting::{Local, Role};
pub(crate) use host::{Consent, Ending, Host, Peer, Plan};
pub(crate) use match_secret::{MatchSecret, ShownTokens};
pub(crate) use meeting::{Agreement, Job, Meeting};
pub(crate) use message::{MAX_CARD_BYTES, MeetingId, PairStatus};
pub(crate) use noise::Credentials;
pub(crate) use offer::{Offer, Terms};
pub(crate) use policy::GUARDED_KEYS;
pub(crate) use session::{Session, State};
pub(crate) use transfer::Closing;
pub(crate) use version::Version;
