//! The schemes, each as an [`Exchange`].

mod blind;
mod n_sum;

use std::sync::Arc;

use super::Scheme;
use super::exchange::Exchange;
use crate::error::Result;
use crate::map::Profile;
use crate::score::Matcher;

/// `encrypt` gives the profile's matcher and key-set file at a level, for a scheme that needs them.
pub(crate) fn exchange(
    scheme: Scheme,
    profile: &Profile,
    other_levels: &[u8],
    encrypt: impl Fn(u8) -> Result<(Matcher, Vec<u8>)>,
) -> Result<Arc<dyn Exchange>> {
    match scheme {
        Scheme::NSum { level } => Ok(Arc::new(n_sum::NSum::new(level, other_levels, encrypt)?)),
        Scheme::Blind => blind(profile),
    }
}

pub(crate) fn blind(profile: &Profile) -> Result<Arc<dyn Exchange>> {
    Ok(Arc::new(blind::Blind::new(profile)?))
}
