//! The first three records of a link: versions, the Noise handshake and the hellos.

use std::sync::Arc;

use rand::{CryptoRng, RngExt};
use zeroize::Zeroizing;

use super::channel::Channel;
use super::hello::{Head, Hello, Listing};
use super::host::{Host, Peer};
use super::match_secret::{MatchSecret, ShownTokens, TokenContext};
use super::message::{Nonce, PairStatus};
use super::negotiation::{Negotiation, commitment};
use super::noise::{Cipher, Credentials, Handshake, Secret};
use super::offer::Offer;
use super::{Failure, Refusal};
use crate::map::MapId;

/// Our side of a link.
pub(crate) struct Local {
    pub(crate) credentials: Credentials,
    pub(crate) offer: Arc<Offer>,
    pub(crate) revision: u64,
    /// A token is shown for each.
    pub(crate) match_secrets: Vec<MatchSecret>,
    pub(crate) role: Role,
    /// How strongly we hear the peer.
    pub(crate) rssi: Option<i16>,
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
    NotYet(Greeting),
    Done(Cipher, Negotiation),
}

impl Greeting {
    pub(super) fn new(
        local: Local,
        channel: &mut Channel,
        random: &mut impl CryptoRng,
    ) -> Result<Self, Failure> {
        let ephemeral = Zeroizing::new(random.random());
        let step = if local.role == Role::Dialler {
            let versions = [VERSION, VERSION];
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

    pub(super) fn handle_record(
        self,
        record: &[u8],
        channel: &mut Channel,
        host: &mut impl Host,
    ) -> Result<Greeted, Failure> {
        let Self { local, nonce, step } = self;
        let (mut handshake, message) = match (step, record) {
            (Step::Opening(ephemeral), _) => {
                let mut handshake = local.open(record, ephemeral).map_err(|refusal| {
                    channel.write_record(&[REFUSED, refusal.code()]);
                    Failure::Refused(refusal)
                })?;
                let hello = local
                    .listeners_hello(&handshake, commitment(&nonce))?
                    .to_bytes();
                channel.write_record(&[&[VERSION][..], &handshake.write(&hello)?].concat());
                let step = Step::Hello(Box::new(handshake));
                return Ok(Greeted::NotYet(Self { local, nonce, step }));
            }
            (Step::Answer(_), [REFUSED, code, ..]) => {
                return Err(Failure::RefusedByPeer(Refusal::from_code(*code)));
            }
            (Step::Answer(handshake), [VERSION, message @ ..]) => (handshake, message),
            (Step::Answer(_), _) => return Err(Failure::Corrupted),
            (Step::Hello(handshake), _) => (handshake, record),
        };

        let hello = Hello::parse(&handshake.read(message)?)?;
        let peer = local.identify(&handshake, &hello.head)?;
        let status = host.recognise(&peer, &shown_tokens(&handshake, &peer, &hello));
        let terms = match peer.key == local.credentials.key.public() {
            true => Err(Refusal::NotAllowed),
            false => local.offer.terms(&hello),
        };
        let dialled = local.role == Role::Dialler;
        if dialled {
            let map = terms.as_ref().ok().map(|terms| terms.map);
            let hello = local.diallers_hello(&handshake, nonce, map, status, &hello)?;
            channel.write_record(&handshake.write(&hello.to_bytes())?);
        }
        let (cipher, transcript) = handshake.finish()?;
        let negotiation = Negotiation {
            terms,
            peer,
            dialled,
            transcript,
            nonce,
            peer_nonce: hello.head.nonce,
            status,
            peer_status: hello.head.status.unwrap_or_default(),
        };
        Ok(Greeted::Done(cipher, negotiation))
    }
}

impl Local {
    fn open(&self, record: &[u8], ephemeral: Secret) -> Result<Handshake, Refusal> {
        let (&versions, message) = record.split_first_chunk().ok_or(Refusal::Stranger)?;
        let [lowest, highest] = versions;
        if !(lowest..=highest).contains(&VERSION) {
            return Err(Refusal::Version);
        }
        if self.role == Role::Busy {
            return Err(Refusal::Busy);
        }
        let mut handshake = Handshake::new(false, &self.credentials, versions, ephemeral);
        handshake.read(message).map_err(|_| Refusal::Stranger)?;
        Ok(handshake)
    }

    /// Lists every map.
    fn listeners_hello(&self, handshake: &Handshake, nonce: Nonce) -> Result<Hello, Failure> {
        let (mut listings, place) = (self.offer.listings(), self.offer.fallback());
        let mut hello = self.hello(handshake, nonce, listings.remove(place))?;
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
        let mut hello = self.hello(handshake, nonce, listings.remove(place.unwrap_or(0)))?;
        hello.head.status = Some(status);
        Ok(hello)
    }

    fn hello(
        &self,
        handshake: &Handshake,
        nonce: Nonce,
        listing: Listing,
    ) -> Result<Hello, Failure> {
        let key = self.credentials.key.public();
        let context = TokenContext::new(key, handshake.peer_ephemeral()?, &nonce);
        Ok(Hello {
            head: Head {
                version: VERSION,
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
        })
    }

    pub(super) fn identify(&self, handshake: &Handshake, hello: &Head) -> Result<Peer, Failure> {
        // The listener's choice of version went in the clear: here it is under the keys.
        if hello.version != VERSION {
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
    Hello(Box<Handshake>),
}

/// The one version of the protocol that this release speaks.
const VERSION: u8 = 1;
/// In place of the chosen version.
const REFUSED: u8 = 0;
