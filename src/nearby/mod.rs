//! Meeting the phones in range.
//!
//! [`Nearby`] is a handle on one `driver` task. Its `links` has the radio and the links,
//! its `shared` has the peers and the matches, and a `context` joins one link to the shared.

mod adapter;
mod addresses;
mod alias;
mod backoff;
mod config;
mod driver;
mod environment;
mod event;
mod eviction;
mod handle;
mod link;
mod link_host;
mod links;
pub(crate) mod matches;
mod meeting_jobs;
mod offer_builder;
mod peers;
mod query_budget;
mod scan;
mod serial_jobs;
mod state;
#[cfg(test)]
mod tests;

pub use config::{Config, Introduction, Power};
pub use event::{Event, Events, Match, Status};
pub use handle::Nearby;
