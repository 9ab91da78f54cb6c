//! Makes a profile into an offer.

use std::sync::Arc;

use crate::blind::BlindSet;
use crate::error::{Error, Result};
use crate::map::{Element, Profile};
use crate::protocol::{Encrypted, Offer, Policy, Scheme, Sets};
use crate::score::Matcher;
use crate::store::Store;
use crate::work::Work;

pub(super) enum Change {
    Profile(Profile),
    Policy(Policy),
}

/// All that making an offer needs, so that it can be made on another thread.
pub(super) struct OfferBuilder {
    pub(super) scheme: Scheme,
    pub(super) store: Option<Store>,
    pub(super) work: Work,
    pub(super) present: Option<Arc<Offer>>,
    pub(super) policy: Policy,
    pub(super) new_revision: u64,
}

impl OfferBuilder {
    pub(super) fn revise(mut self, revision: Change) -> Result<(Option<Offer>, Policy)> {
        let profile = match revision {
            Change::Profile(profile) => Some(profile),
            Change::Policy(policy) => {
                self.policy = policy;
                self.present.as_ref().map(|offer| offer.profile.clone())
            }
        };
        let profile = profile.filter(|profile| !profile.elements().is_empty());
        Ok((
            profile.map(|profile| self.offer(profile)).transpose()?,
            self.policy,
        ))
    }

    fn offer(&self, profile: Profile) -> Result<Offer> {
        let same = self
            .present
            .as_ref()
            .filter(|offer| have_same_integers(&offer.profile, &profile));
        Ok(Offer {
            revision: same.map_or(self.new_revision, |offer| offer.revision),
            sets: match self.scheme {
                Scheme::NSum { level } => Sets::NSum(self.encrypt_levels(&profile, level)?),
                Scheme::Blind => Sets::Blind(BlindSet::new(&profile)?),
            },
            profile,
        })
    }

    /// A level that the profile is too small or too large for is left out, if another remains.
    fn encrypt_levels(&self, profile: &Profile, preferred: u8) -> Result<Vec<Encrypted>> {
        let mut levels = vec![preferred];
        for level in &self.policy.other_levels {
            levels.extend(Some(level).filter(|level| !levels.contains(level)));
        }
        let (mut sets, mut unfit) = (Vec::new(), None);
        for level in levels {
            match self.encrypt(profile, level) {
                Ok(set) => sets.push(set),
                Err(error @ (Error::TooFewElements { .. } | Error::OverBudget { .. })) => {
                    unfit.get_or_insert(error);
                }
                Err(error) => return Err(error),
            }
        }
        unfit.filter(|_| sets.is_empty()).map_or(Ok(sets), Err)
    }

    fn encrypt(&self, profile: &Profile, level: u8) -> Result<Encrypted> {
        let (matcher, file) = match &self.store {
            Some(store) => store.matcher(PROFILE_NAME, profile, level, &self.work)?,
            None => {
                let matcher = Matcher::encrypt(profile.clone(), level, &self.work)?;
                let file = matcher.key_set().to_bytes();
                (matcher, file)
            }
        };
        Ok(Encrypted { matcher, file })
    }
}

fn have_same_integers(one: &Profile, other: &Profile) -> bool {
    let [ours, theirs] = [one, other].map(|profile| {
        let mut omegas: Vec<_> = profile.elements().iter().map(Element::integers).collect();
        omegas.sort_unstable();
        omegas
    });
    one.map() == other.map() && ours == theirs
}

const PROFILE_NAME: &str = "nearby";
