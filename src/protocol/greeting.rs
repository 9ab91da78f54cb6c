//! The first three records of a link: versions, the Noise handshake and the hellos.

use std::sync::Arc;

use rand::{CryptoRng, RngExt};
use zeroize::Zeroizing;

use super::channel::Channel;
use super::host::{Host, Peer};
use super::message::{self, Hello, Nonce, PairStatus};
use super::negotiation::{Negotiation, commitment};
use super::noise::{Cipher, Credentials, Handshake, Secret};
use super::offer::Offer;
use super::{Failure, Refusal};
use crate::encoding;

/// Our side of a link.
pub(crate) struct Local {
    pub(crate) credentials: Credentials,
    pub(crate) offer: Arc<Offer>,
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
                let hello = local.hello(&handshake, commitment(&nonce), None);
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

        let hello: Hello = message::decode(&handshake.read(message)?)?;
        let peer = local.identify(&handshake, &hello)?;
        let status = host.recognise(&peer);
        let dialled = local.role == Role::Dialler;
        if dialled {
            let hello = local.hello(&handshake, nonce, Some(status));
            channel.write_record(&handshake.write(&hello)?);
        }
        let (cipher, transcript) = handshake.finish()?;
        let is_twin = peer.key == local.credentials.key.public();
        let negotiation = Negotiation {
            terms: if is_twin {
                Err(Refusal::NotAllowed)
            } else {
                local.offer.terms(&hello)
            },
            peer,
            dialled,
            transcript,
            nonce,
            peer_nonce: hello.nonce,
            status,
            peer_status: hello.status.unwrap_or_default(),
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

    fn hello(&self, handshake: &Handshake, nonce: Nonce, status: Option<PairStatus>) -> Vec<u8> {
        encoding::encode(&Hello {
            version: VERSION,
            scheme: self.offer.scheme_code(),
            map: self.offer.profile.map().to_bytes(),
            revision: self.offer.revision,
            long_term: self.credentials.long_term,
            former: handshake.prove_former(&self.credentials),
            nonce,
            rssi: self.rssi,
            sizes: self.offer.sizes(),
            status,
        })
    }

    pub(super) fn identify(&self, handshake: &Handshake, hello: &Hello) -> Result<Peer, Failure> {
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
