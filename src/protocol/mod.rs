//! One exchange as a state machine without I/O or clock. `docs/protocol.md` gives its bytes.
//!
//! A [`Session`] runs one link through its greeting, negotiation and transfer. The [`Meeting`]
//! that it carries belongs to the [`Host`], so that the next link can take it up.

pub(crate) mod channel;
mod failure;
mod greeting;
mod host;
mod meeting;
pub(crate) mod message;
mod negotiation;
pub(crate) mod noise;
mod offer;
mod policy;
#[cfg(test)]
mod recordings;
mod scheme;
mod session;
mod transfer;

pub use failure::{Failure, Refusal};
pub use policy::Policy;
pub use scheme::Scheme;

pub(crate) use channel::GOODBYE;
pub(crate) use greeting::{Local, Role};
pub(crate) use host::{Consent, Ending, Host, Peer, Plan};
pub(crate) use meeting::{Agreement, Meeting, Output};
pub(crate) use message::{MAX_CARD_BYTES, MeetingId, PairStatus};
pub(crate) use noise::Credentials;
pub(crate) use offer::{Encrypted, Offer, Sets, Terms};
pub(crate) use session::{Session, State};
pub(crate) use transfer::Closing;
