//! What this phone shows to peers: its offer, under its alias.

use std::sync::Arc;
use std::time::Instant;

use rand::RngExt;

use super::Config;
use super::alias::{Alias, SavedAlias};
use super::clock::{Age, Time};
use super::environment::Random;
use super::journal::{Journal, Ticket};
use super::offer_builder::Built;
use crate::circle::PeerKey;
use crate::encoding::{Decode, Encode};
use crate::protocol::{Local, MatchSecret, Offer, Role, Version};

pub(super) struct Offering {
    offer: Option<Arc<Offer>>,
    /// Counts the changes of our integers, from a random start. Peers see it as a revision.
    edition: u64,
    /// Of the profiles that the edition stands for.
    digest: Option<[u8; 32]>,
    alias: Alias,
    lowest_version: Version,
    /// A peer that saw an alias or an edition which a kill then lost would take us for another.
    saved: Ticket,
    random: Random,
}

impl Offering {
    pub(super) fn new(now: Instant, config: &Config, mut random: Random) -> Self {
        let edition = random.fork().random();
        Self {
            offer: None,
            edition,
            digest: None,
            alias: Alias::new(now, config, edition, &mut random),
            // A peer can claim to be old, and so do without what version 2 demands of it.
            lowest_version: if config.guarded {
                Version::V2
            } else {
                Version::V1
            },
            saved: Ticket::default(),
            random,
        }
    }

    pub(super) fn offer(&self) -> Option<&Offer> {
        self.offer.as_deref()
    }

    pub(super) fn edition(&self) -> u64 {
        self.edition
    }

    /// Whether peers would have to be met again.
    pub(super) fn differs_from(&self, built: Option<&Built>) -> bool {
        built.map(|built| built.digest) != self.digest
    }

    pub(super) fn adopt(&mut self, built: Option<Built>, journal: &mut Journal) {
        if self.differs_from(built.as_ref()) {
            self.edition = self.edition.wrapping_add(built.is_some().into());
            self.digest = built.as_ref().map(|built| built.digest);
            self.saved = journal.note_snapshot();
        }
        self.offer = built.map(|built| Arc::new(built.offer));
    }

    /// Our side of a new link, which must send nothing before the ticket is written.
    pub(super) fn local(
        &mut self,
        now: Instant,
        (role, rssi, reach): (Role, Option<i16>, Option<u8>),
        match_secrets: Vec<MatchSecret>,
        journal: &mut Journal,
    ) -> Option<(Local, Ticket)> {
        let offer = self.offer.clone()?;
        if self.alias.renew_if_due(now, self.edition, &mut self.random) {
            self.saved = journal.note_snapshot();
        }
        let local = Local {
            credentials: self.alias.credentials().clone(),
            lowest_version: self.lowest_version,
            offer,
            revision: self.alias.revision(self.edition),
            match_secrets,
            role,
            rssi,
            reach,
        };
        Some((local, self.saved))
    }

    /// A peer has our alias if its store is a copy of ours. We then take another, and say so.
    pub(super) fn part_from_twin(
        &mut self,
        now: Instant,
        peer: PeerKey,
        journal: &mut Journal,
    ) -> bool {
        let is_twin = self.alias.is(peer);
        if is_twin {
            self.alias.start_anew(now, self.edition, &mut self.random);
            self.saved = journal.note_snapshot();
        }
        is_twin
    }

    pub(super) fn save(&self, now: Time) -> SavedOffering {
        SavedOffering {
            edition: self.edition,
            digest: self.digest,
            alias: self.alias.save(now),
        }
    }

    pub(super) fn restore(&mut self, saved: SavedOffering, instant_of: impl Fn(Age) -> Instant) {
        (self.edition, self.digest) = (saved.edition, saved.digest);
        self.alias.restore(saved.alias, instant_of);
    }
}

#[derive(Encode, Decode)]
pub(super) struct SavedOffering {
    edition: u64,
    digest: Option<[u8; 32]>,
    alias: SavedAlias,
}
