//! Makes interests into an offer.

use std::sync::Arc;

use sha2::{Digest, Sha256};

use super::config::MAX_MAPS;
use super::interests::{Interests, Texts};
use super::{Config, interest_limits, private_interests};
use crate::error::{Error, Result};
use crate::map::Profile;
use crate::protocol::{Exchange, Offer, schemes};
use crate::score::Matcher;
use crate::store::profile_digest;

/// An offer, with the digest that tells whether it has the same integers as another.
pub(super) struct Built {
    pub(super) offer: Offer,
    pub(super) digest: [u8; 32],
}

/// Gives no offer for interests that have no open element. A map under which they are too few or
/// too many is left out, if another remains. This is slow.
pub(super) fn build(interests: &Interests, config: &Config) -> Result<(Option<Built>, Texts)> {
    let (mut profiles, mut private_maps, mut texts) = (Vec::new(), Vec::new(), Texts::default());
    for (open, private) in interests.profiles(&config.maps())? {
        let private = private_interests::exact_profile(&private)?;
        let open = private_interests::without_private(open, &private);
        // Under any later map, too many only leave that map out.
        if config.guarded && profiles.is_empty() {
            interest_limits::check_count(&open)?;
        }
        for (texts, profile) in [(&mut texts.open, &open), (&mut texts.private, &private)] {
            texts.extend(
                profile
                    .elements()
                    .iter()
                    .map(|element| element.text().to_owned()),
            );
        }
        private_maps.push((private.map(), schemes::blind(&private)?));
        profiles.push(open);
    }
    let (mut maps, mut unfit) = (Vec::new(), None);
    for (place, profile) in profiles.iter().enumerate() {
        if profile.elements().is_empty() {
            continue;
        }
        match exchange(config, place, profile) {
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
        // What was cached for a dropped map, or before the interests were cleared, would keep old
        // interests for good.
        let is_cleared = maps.is_empty() && unfit.is_none();
        for name in CACHE_NAMES
            .iter()
            .skip(if is_cleared { 0 } else { profiles.len() })
        {
            if !matches!(store.profile(name), Err(Error::NotFound { .. })) {
                store.remove_profile(name)?;
            }
        }
    }
    let Some(offer) = Offer::new(maps, private_maps) else {
        return unfit.map_or(Ok((None, texts)), Err);
    };
    // Peers see when this changes, so it leaves the private interests out.
    let start = Sha256::new_with_prefix([offer.scheme_code()]);
    let digest = profiles
        .iter()
        .map(profile_digest)
        .fold(start, Digest::chain_update);
    let digest = digest.finalize().into();
    Ok((Some(Built { offer, digest }), texts))
}

fn exchange(config: &Config, place: usize, profile: &Profile) -> Result<Arc<dyn Exchange>> {
    if config.guarded {
        return schemes::blind(&interest_limits::fit(profile)?);
    }
    let encrypt = |level| encrypt(config, place, profile, level);
    schemes::exchange(config.scheme, profile, &config.policy.other_levels, encrypt)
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
