//! Private set intersection over a profile's integers, by RFC 9497's OPRF.
//!
//! Each side asks for the other's OPRF of its own integers, without showing them, and looks for
//! the results among the other's tags. `docs/blind.md` gives the bytes.

mod error;
mod exchange;
mod oprf;
mod sizes;
#[cfg(test)]
mod tests;
#[cfg(feature = "bench")]
mod timing;

pub(crate) use error::BlindError;
pub(crate) use exchange::{BlindSet, Prepared};
pub(crate) use sizes::{POINT_BYTES, is_padded_len, padded_len, response_len};
#[cfg(feature = "bench")]
pub use timing::{BlindTimes, time_blind};
