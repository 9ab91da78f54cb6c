//! The key and the revision by which peers know this phone and its profile.

use std::time::{Duration, Instant};

use rand::RngExt;
use zeroize::ZeroizeOnDrop;

use super::Config;
use super::clock::{Age, Time};
use super::environment::Random;
use crate::circle::{Identity, PeerKey};
use crate::encoding::{Decode, Encode};
use crate::protocol::Credentials;

/// Without some lasting key, every change of address would bring a second result. With one that
/// lasted for good, any stranger could follow the phone. So an alias lasts an hour, and the next
/// one vouches for it. An app's identity takes its place.
pub(super) struct Alias {
    credentials: Credentials,
    seed: Seed,
    former: Option<Seed>,
    since: Instant,
    /// The edition before the first that this chain of aliases has shown.
    base_edition: u64,
}

impl Alias {
    pub(super) fn new(now: Instant, config: &Config, edition: u64, random: &mut Random) -> Self {
        let long_term = config.identity.is_some();
        let key = config.identity.clone();
        let key = key.unwrap_or_else(|| Identity::from_secret([0; 32]));
        let mut alias = Self {
            credentials: Credentials::new(&config.app, config.circle.as_ref(), key, long_term),
            seed: Seed(random.fork().random()),
            former: None,
            since: now,
            base_edition: edition,
        };
        alias.derive_keys();
        alias
    }

    pub(super) fn credentials(&self) -> &Credentials {
        &self.credentials
    }

    /// Under an alias it counts from 1, so that it identifies nobody.
    pub(super) fn revision(&self, edition: u64) -> u64 {
        match self.credentials.long_term {
            true => edition,
            false => edition.wrapping_sub(self.base_edition),
        }
    }

    pub(super) fn is(&self, key: PeerKey) -> bool {
        !self.credentials.long_term && self.credentials.key.public() == key
    }

    /// Takes the next alias if this one has had its time, and says whether it did.
    pub(super) fn renew_if_due(&mut self, now: Instant, edition: u64, random: &mut Random) -> bool {
        let age = now - self.since;
        let is_due = !self.credentials.long_term && age >= LIFETIME;
        if is_due && age < 2 * LIFETIME {
            let former = std::mem::replace(&mut self.seed, Seed(random.fork().random()));
            (self.former, self.since) = (Some(former), now);
            self.derive_keys();
        } else if is_due {
            self.start_anew(now, edition, random);
        }
        is_due
    }

    /// Takes an alias that nothing ties to this one.
    pub(super) fn start_anew(&mut self, now: Instant, edition: u64, random: &mut Random) {
        (self.seed, self.former) = (Seed(random.fork().random()), None);
        (self.since, self.base_edition) = (now, edition.wrapping_sub(1));
        self.derive_keys();
    }

    pub(super) fn save(&self, now: Time) -> SavedAlias {
        SavedAlias {
            seed: self.seed.clone(),
            former: self.former.clone(),
            age: now.age_of(self.since),
            base_edition: self.base_edition,
        }
    }

    pub(super) fn restore(&mut self, saved: SavedAlias, instant_of: impl Fn(Age) -> Instant) {
        (self.seed, self.former) = (saved.seed, saved.former);
        (self.since, self.base_edition) = (instant_of(saved.age), saved.base_edition);
        self.derive_keys();
    }

    fn derive_keys(&mut self) {
        let credentials = &mut self.credentials;
        if !credentials.long_term {
            credentials.key = credentials.alias(&self.seed.0);
            credentials.former = self.former.as_ref().map(|seed| credentials.alias(&seed.0));
        }
    }
}

#[derive(Encode, Decode)]
pub(super) struct SavedAlias {
    seed: Seed,
    former: Option<Seed>,
    age: Age,
    base_edition: u64,
}

#[derive(Clone, Encode, Decode, ZeroizeOnDrop)]
struct Seed([u8; 32]);

/// No peer shows an alias, or vouches for it, so long after it was last seen.
pub(super) const RECOGNITION_TIME: Duration = LIFETIME.saturating_mul(3);
const LIFETIME: Duration = Duration::from_secs(3600);

#[cfg(test)]
mod tests {
    use super::*;
    use crate::nearby::environment::Environment;
    use crate::protocol::Scheme;

    #[test]
    fn an_alias_lasts_an_hour_and_one_that_nobody_vouches_for_counts_from_one_again() {
        let (random, start) = (&mut Environment::real().unwrap().random, Instant::now());
        let mut after = |time: Duration| {
            let mut alias = Alias::new(start, &Config::new("app", Scheme::Blind), 70, random);
            let first = alias.credentials.key.public();
            alias.renew_if_due(start + time, 75, random);
            let former = alias.credentials.former.as_ref().map(Identity::public);
            (alias.is(first), former == Some(first), alias.revision(75))
        };
        assert_eq!(after(LIFETIME / 2), (true, false, 5));
        assert_eq!(after(LIFETIME), (false, true, 5));
        assert_eq!(after(2 * LIFETIME), (false, false, 1));
    }

    #[test]
    fn a_saved_alias_is_another_key_in_another_app() {
        let mut environment = Environment::real().unwrap();
        let now = environment.clock.now();
        let [first, mut same, mut other] = ["a", "a", "b"].map(|app| {
            let config = Config::new(app, Scheme::Blind);
            Alias::new(now.instant, &config, 0, &mut environment.random)
        });
        same.restore(first.save(now), |_| now.instant);
        other.restore(first.save(now), |_| now.instant);
        let key = first.credentials.key.public();
        assert!(same.is(key) && !other.is(key));
    }
}
