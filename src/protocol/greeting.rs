//! The first three records of a link: versions, the Noise handshake and the hellos.

use std::sync::Arc;

use rand::{CryptoRng, RngExt};
use zeroize::Zeroizing;

use super::channel::Channel;
use super::decoy;
use super::hello::{Head, Hello, Listing};
use super::host::{Host, Peer};
use super::match_secret::{MatchSecret, ShownTokens, TokenContext};
use super::message::{Nonce, PairStatus};
use super::negotiation::{Negotiation, commitment};
use super::noise::{Cipher, Credentials, Handshake, Secret};
use super::offer::{Offer, Terms};
use super::version::Version;
use super::{Failure, Refusal};
use crate::map::MapId;

/// Our side of a link.
pub(crate) struct Local {
    pub(crate) credentials: Credentials,
    pub(crate) lowest_version: Version,
    pub(crate) offer: Arc<Offer>,
    pub(crate) revision: u64,
    /// A token is shown for each.
    pub(crate) match_secrets: Vec<MatchSecret>,
    pub(crate) role: Role,
    /// How strongly we hear the peer.
    pub(crate) rssi: Option<i16>,
    /// Only a dialler sends it.
    pub(crate) reach: Option<u8>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Dialler,
    Listener,
    /// A listener with no room, which only says so.
    Busy,
}

pub(super) struct Greeting {
    local: Local,
    nonce: Nonce,
    step: Step,
}

pub(super) enum Greeted {
    NotYet(Box<Greeting>),
    Done(Cipher, Box<Negotiation>),
}

impl Greeting {
    pub(super) fn new(
        local: Local,
        channel: &mut Channel,
        random: &mut impl CryptoRng,
    ) -> Result<Self, Failure> {
        let ephemeral = Zeroizing::new(random.random());
        let step = if local.role == Role::Dialler {
            let versions = local.lowest_version.range();
            let mut handshake = Handshake::new(true, &local.credentials, versions, ephemeral);
            channel.write_record(&[&versions[..], &handshake.write(&[])?].concat());
            Step::Answer(Box::new(handshake))
        } else {
            Step::Opening(ephemeral)
        };
        Ok(Self {
            local,
            nonce: random.random(),
            step,
        })
    }

    /// Whether the peer is a stranger, which has been sent a decoy.
    pub(super) fn is_decoy(&self) -> bool {
        matches!(self.step, Step::AfterDecoy)
    }

    pub(super) fn handle_record(
        self,
        record: &[u8],
        channel: &mut Channel,
        host: &mut impl Host,
    ) -> Result<Greeted, Failure> {
        let Self { local, nonce, step } = self;
        let (mut handshake, version, message) = match (step, record) {
            (Step::Opening(ephemeral), _) => {
                let step = local.answer(record, ephemeral, &nonce, channel)?;
                return Ok(Greeted::NotYet(Box::new(Self { local, nonce, step })));
            }
            (Step::Answer(_), [REFUSED, code, ..]) => {
                return Err(Failure::RefusedByPeer(Refusal::from_code(*code)));
            }
            (Step::Answer(handshake), &[chosen, ref message @ ..]) => {
                if decoy::is_decoy(handshake.ephemeral_secret(), message) {
                    return Err(Failure::RefusedByPeer(Refusal::Stranger));
                }
                let version = local.lowest_version.highest_within([chosen; 2]);
                (handshake, version.ok_or(Failure::Corrupted)?, message)
            }
            (Step::Answer(_) | Step::AfterDecoy, _) => return Err(Failure::Corrupted),
            (Step::Hello(handshake, version), _) => (handshake, version, record),
        };

        let hello = Hello::parse(&handshake.read(message)?)?;
        let peer = local.identify(&handshake, &hello, version)?;
        let mut status = host.recognise(&peer, &shown_tokens(&handshake, &peer, &hello));
        let mut terms = match peer.key == local.credentials.key.public() {
            true => Err(Refusal::NotAllowed),
            false => local.offer.terms(&hello, version),
        };
        let dialled = local.role == Role::Dialler;
        let is_shunned = dialled && !host.allows(&peer);
        if is_shunned {
            (status, terms) = (PairStatus::default(), Err(Refusal::NotAllowed));
        }
        let private = local
            .private_terms(&terms)
            .filter(|_| host.agrees_to_private());
        if is_shunned {
            *handshake = local.start_over_anonymously(&handshake, message)?;
            let hello = local.anonymous_hello(nonce, &hello.head);
            channel.write_record(&handshake.write(&hello.to_bytes())?);
        } else if dialled {
            let map = terms.as_ref().ok().map(|terms| terms.map);
            let mut own = local.diallers_hello(&handshake, nonce, map, status, &hello)?;
            own.agrees_to_private = (version >= Version::V2).then_some(private.is_some());
            channel.write_record(&handshake.write(&own.to_bytes())?);
        }
        let (cipher, transcript) = handshake.finish()?;
        let has_tokens = !local.match_secrets.is_empty() && !hello.tokens.is_empty();
        let negotiation = Negotiation {
            version,
            terms,
            private,
            peer_agrees_to_private: hello.agrees_to_private.unwrap_or_default(),
            fills_cards: version >= Version::V2 && has_tokens,
            peer,
            dialled,
            transcript,
            nonce,
            peer_nonce: hello.head.nonce,
            status,
            peer_status: hello.head.status.unwrap_or_default(),
        };
        Ok(Greeted::Done(cipher, Box::new(negotiation)))
    }
}

impl Local {
    /// Answers an opening with our hello, a decoy or a refusal.
    fn answer(
        &self,
        opening: &[u8],
        ephemeral: Secret,
        nonce: &Nonce,
        channel: &mut Channel,
    ) -> Result<Step, Failure> {
        let (mut handshake, version, is_read) =
            self.open(opening, ephemeral).map_err(|refusal| {
                channel.write_record(&[REFUSED, refusal.code()]);
                Failure::Refused(refusal)
            })?;
        let hello = self.listeners_hello(&handshake, version, commitment(nonce))?;
        let (message, step) = if is_read {
            let message = handshake.write(&hello.to_bytes())?;
            (message, Step::Hello(Box::new(handshake), version))
        } else {
            let (own, peer) = (handshake.ephemeral_secret(), handshake.peer_ephemeral()?);
            (decoy::write(own, peer, &hello.to_bytes()), Step::AfterDecoy)
        };
        channel.write_record(&[&[version as u8][..], &message].concat());
        Ok(step)
    }

    /// The flag says whether we could read the opening.
    fn open(
        &self,
        record: &[u8],
        ephemeral: Secret,
    ) -> Result<(Handshake, Version, bool), Refusal> {
        let (&versions, message) = record.split_first_chunk().ok_or(Refusal::Stranger)?;
        let version = self.lowest_version.highest_within(versions);
        let version = version.ok_or(Refusal::Version)?;
        if self.role == Role::Busy {
            return Err(Refusal::Busy);
        }
        let mut handshake = Handshake::new(false, &self.credentials, versions, ephemeral);
        let is_read = handshake.read(message).is_ok();
        // The first release would take a decoy for damage, and dial again and again.
        if !is_read && (version == Version::V1 || handshake.peer_ephemeral().is_err()) {
            return Err(Refusal::Stranger);
        }
        Ok((handshake, version, is_read))
    }

    /// The dialler's static key is first used in the third message, so another can take its place.
    fn start_over_anonymously(
        &self,
        so_far: &Handshake,
        answer: &[u8],
    ) -> Result<Handshake, Failure> {
        let ephemeral = so_far.ephemeral_secret();
        let (credentials, versions) = (
            self.credentials.anonymous(ephemeral),
            self.lowest_version.range(),
        );
        let mut handshake = Handshake::new(true, &credentials, versions, ephemeral.clone());
        handshake.write(&[])?;
        handshake.read(answer)?;
        Ok(handshake)
    }

    /// Repeats the listener's own offer, so that it goes on to hear why we refuse.
    fn anonymous_hello(&self, nonce: Nonce, listeners: &Head) -> Hello {
        Hello::of(Head {
            revision: 1,
            long_term: false,
            former: None,
            nonce,
            rssi: self.rssi,
            sizes: listeners.sizes.clone(),
            status: Some(PairStatus::default()),
            ..*listeners
        })
    }

    /// Private interests are compared under the map of the open ones.
    fn private_terms(&self, terms: &Result<Terms, Refusal>) -> Option<Terms> {
        let terms = terms.as_ref().ok()?;
        self.offer.private_terms(terms.map, terms.version)
    }

    /// Lists every map.
    fn listeners_hello(
        &self,
        handshake: &Handshake,
        version: Version,
        nonce: Nonce,
    ) -> Result<Hello, Failure> {
        let (mut listings, place) = (self.offer.listings(), self.offer.fallback());
        let mut hello = self.hello(handshake, version as u8, nonce, listings.remove(place))?;
        hello.other_maps = (!listings.is_empty()).then_some((place as u8, listings));
        Ok(hello)
    }

    /// Names only the chosen map. Without terms it names one that the listener has, if any, so
    /// that both sides find the same reason to refuse.
    fn diallers_hello(
        &self,
        handshake: &Handshake,
        nonce: Nonce,
        chosen: Option<MapId>,
        status: PairStatus,
        listeners: &Hello,
    ) -> Result<Hello, Failure> {
        let (mut listings, theirs) = (self.offer.listings(), listeners.listings());
        let place = listings.iter().position(|own| match chosen {
            Some(map) => own.map == map.to_bytes(),
            None => theirs.iter().any(|listing| listing.map == own.map),
        });
        let listing = listings.remove(place.unwrap_or(0));
        let mut hello = self.hello(handshake, listeners.head.version, nonce, listing)?;
        (hello.head.status, hello.reach) = (Some(status), self.reach);
        Ok(hello)
    }

    fn hello(
        &self,
        handshake: &Handshake,
        version: u8,
        nonce: Nonce,
        listing: Listing,
    ) -> Result<Hello, Failure> {
        let key = self.credentials.key.public();
        let context = TokenContext::new(key, handshake.peer_ephemeral()?, &nonce);
        Ok(Hello {
            head: Head {
                version,
                scheme: self.offer.scheme_code(),
                map: listing.map,
                revision: self.revision,
                long_term: self.credentials.long_term,
                former: handshake.prove_former(&self.credentials),
                nonce,
                rssi: self.rssi,
                sizes: listing.sizes,
                status: None,
            },
            other_maps: None,
            tokens: context.tokens(&self.match_secrets),
            agrees_to_private: None,
            reach: None,
        })
    }

    pub(super) fn identify(
        &self,
        handshake: &Handshake,
        hello: &Hello,
        version: Version,
    ) -> Result<Peer, Failure> {
        let (reach, hello) = (hello.reach, &hello.head);
        // The listener's choice of version went in the clear: here it is under the keys.
        if hello.version != version as u8 {
            return Err(Failure::Corrupted);
        }
        let key = handshake.peer_key()?;
        Ok(Peer {
            key,
            long_term: hello.long_term,
            former: hello
                .former
                .map(|claim| handshake.check_former(claim))
                .transpose()?,
            revision: hello.revision,
            rssi: hello.rssi,
            reach,
            we_lead: self.credentials.key.public().to_bytes() < key.to_bytes(),
        })
    }
}

fn shown_tokens(handshake: &Handshake, peer: &Peer, hello: &Hello) -> ShownTokens {
    if hello.tokens.is_empty() {
        return ShownTokens::default();
    }
    let context = TokenContext::new(peer.key, handshake.own_ephemeral(), &hello.head.nonce);
    ShownTokens::new(context, hello.tokens.clone())
}

/// The record that is awaited.
enum Step {
    Opening(Secret),
    Answer(Box<Handshake>),
    Hello(Box<Handshake>, Version),
    /// Whatever comes is treated as a member treats a hello that it cannot read.
    AfterDecoy,
}

/// In place of the chosen version.
const REFUSED: u8 = 0;
