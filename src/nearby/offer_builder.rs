//! Makes interests into an offer.

use sha2::{Digest, Sha256};

use super::Config;
use super::config::MAX_MAPS;
use super::interests::Interests;
use crate::error::{Error, Result};
use crate::map::Profile;
use crate::protocol::{GUARDED_KEYS, Offer, schemes};
use crate::score::Matcher;
use crate::store::profile_digest;

/// An offer, with the digest that tells whether it has the same integers as another.
pub(super) struct Built {
    pub(super) offer: Offer,
    pub(super) digest: [u8; 32],
}

/// Gives nothing for interests that have no element. A map under which they are too few or too
/// many is left out, if another remains. This is slow.
pub(super) fn build(interests: &Interests, config: &Config) -> Result<Option<Built>> {
    let profiles = interests.profiles(&config.maps())?;
    let (mut maps, mut unfit) = (Vec::new(), None);
    for (place, profile) in profiles.iter().enumerate() {
        if profile.elements().is_empty() {
            continue;
        }
        if config.guarded {
            let (interests, integers) = (profile.elements().len(), profile.integers().len());
            Error::check_size("interests", interests as u64, Config::MAX_INTERESTS as u64)?;
            Error::check_size("integers of interests", integers as u64, GUARDED_KEYS - 1)?;
        }
        let encrypt = |level| encrypt(config, place, profile, level);
        match schemes::exchange(config.scheme, profile, &config.policy.other_levels, encrypt) {
            Ok(exchange) => maps.push((profile.map(), exchange)),
            Err(
                error @ (Error::TooFewElements { .. }
                | Error::OverBudget { .. }
                | Error::TooLarge { .. }),
            ) => {
                unfit.get_or_insert(error);
            }
            Err(error) => return Err(error),
        }
    }
    if let Some(store) = &config.store {
        // What was cached for a map that the app has dropped would keep old interests for good.
        for name in CACHE_NAMES.iter().skip(profiles.len().max(1)) {
            if !matches!(store.profile(name), Err(Error::NotFound { .. })) {
                store.remove_profile(name)?;
            }
        }
    }
    let Some(offer) = Offer::new(maps) else {
        return unfit.map_or(Ok(None), Err);
    };
    let start = Sha256::new_with_prefix([offer.scheme_code()]);
    let digest = profiles
        .iter()
        .map(profile_digest)
        .fold(start, Digest::chain_update);
    let digest = digest.finalize().into();
    Ok(Some(Built { offer, digest }))
}

fn encrypt(
    config: &Config,
    place: usize,
    profile: &Profile,
    level: u8,
) -> Result<(Matcher, Vec<u8>)> {
    if let Some((store, name)) = config.store.as_ref().zip(CACHE_NAMES.get(place)) {
        return store.matcher(name, profile, level, &config.work);
    }
    let matcher = Matcher::encrypt(profile.clone(), level, &config.work)?;
    let file = matcher.key_set().to_bytes();
    Ok((matcher, file))
}

/// The profiles in the store under which each map's key sets are cached.
const CACHE_NAMES: [&str; MAX_MAPS] = ["nearby", "nearby, map 2", "nearby, map 3", "nearby, map 4"];
