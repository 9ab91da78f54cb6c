//! `Blind`: each side sends a request, and then its response to the other's.
//!
//! From version 2 a side first commits to its response, and keeps the tags back until it has the
//! other's commitment. The points go ahead meanwhile, since they tell nothing without the tags.

use std::sync::Arc;

use rand::{CryptoRng, RngExt};

use crate::blind::{self, BlindSet, POINT_BYTES, Prepared};
use crate::error::Result;
use crate::map::Profile;
use crate::protocol::exchange::{Cost, Effort, Exchange, Progress, Setting, Start, Step};
use crate::protocol::message::Size;
use crate::protocol::noise::hash;
use crate::protocol::{Failure, Refusal, Scheme, Version};
use crate::score::Report;

pub(super) struct Blind {
    profile: Arc<Profile>,
    set: BlindSet,
}

impl Blind {
    pub(super) fn new(profile: &Profile) -> Result<Self> {
        Ok(Self {
            set: BlindSet::new(profile)?,
            profile: Arc::new(profile.clone()),
        })
    }
}

impl Exchange for Blind {
    fn code(&self) -> u8 {
        2
    }

    fn sizes(&self) -> Vec<Size> {
        vec![Size {
            level: 0,
            keys: self.set.padded_len() as u32,
            bytes: 0,
        }]
    }

    fn cost(&self, own: Size, peer: Size, version: Version) -> Result<Cost, Refusal> {
        if !blind::is_padded_len(peer.keys as usize) {
            return Err(Refusal::SetTooLarge);
        }
        Ok(Cost {
            scheme: Scheme::Blind,
            peer_keys: peer.keys.into(),
            queries: peer.keys.into(),
            own_bytes: body_bytes(own, peer, version),
            peer_bytes: body_bytes(peer, own, version),
            padding: 0,
        })
    }

    fn least_queries(&self) -> u64 {
        blind::padded_len(1) as u64
    }

    fn preparation(&self) -> Effort {
        multiplying(2 * self.set.padded_len() * POINT_BYTES)
    }

    fn prepare(&self, mut random: &mut dyn CryptoRng) -> Start {
        let (mut prepared, profile) = (self.set.prepare(&mut random), Arc::clone(&self.profile));
        let salt = random.random();
        Box::new(move |setting| {
            if setting.version >= Version::V2 {
                prepared.bind_key();
            }
            let side = Side {
                prepared,
                profile,
                salt,
                setting,
            };
            side.request()
        })
    }
}

/// Our side of one meeting.
struct Side {
    prepared: Prepared,
    profile: Arc<Profile>,
    /// Keeps the commitment from confirming a guess at all our tags.
    salt: [u8; SALT_BYTES],
    setting: Setting,
}

impl Side {
    fn request(self) -> Step {
        Step {
            send: vec![self.prepared.request().into()],
            awaits: request_bytes(self.setting),
            effort: multiplying(request_bytes(self.setting)),
            then: Box::new(move |request, _| {
                let context = context(self.setting, self.setting.dialled);
                let response = self.prepared.respond(request, &context);
                let response = response.map_err(|_| Failure::PeerMisbehaved)?;
                Ok(Progress::Step(match self.setting.version {
                    Version::V1 => self.respond(response, None),
                    Version::V2 => self.commit(response, &context),
                }))
            }),
        }
    }

    fn commit(self, mut response: Vec<u8>, context: &[u8]) -> Step {
        response.extend(self.salt);
        let own = commitment(context, &response);
        let kept_back = response.split_off(request_bytes(self.setting));
        Step {
            send: vec![own.into(), response.into()],
            awaits: COMMITMENT_BYTES,
            effort: Effort::default(),
            then: Box::new(move |promised, _| {
                Ok(Progress::Step(
                    self.respond(kept_back, Some(promised.to_vec())),
                ))
            }),
        }
    }

    /// Sends what is left of our response, and reads the peer's.
    fn respond(self, rest: Vec<u8>, promised: Option<Vec<u8>>) -> Step {
        let read = request_bytes(self.setting) + promised.as_ref().map_or(0, Vec::len);
        Step {
            send: vec![rest.into()],
            awaits: self.setting.cost.peer_bytes as usize - read,
            effort: multiplying(self.prepared.request().len()),
            then: Box::new(move |mut response, _| {
                let context = context(self.setting, !self.setting.dialled);
                if let Some(promised) = promised {
                    if promised != commitment(&context, response) {
                        return Err(Failure::PeerMisbehaved);
                    }
                    response = &response[..response.len() - SALT_BYTES];
                }
                let peer_keys = self.setting.cost.peer_keys;
                let shared = self.prepared.finish(response, peer_keys as usize, &context);
                let shared = shared.map_err(|_| Failure::PeerMisbehaved)?;
                Ok(Progress::Report(Report::exact(
                    &self.profile,
                    &shared,
                    peer_keys,
                )))
            }),
        }
    }
}

fn multiplying(bytes_of_points: usize) -> Effort {
    Effort {
        multiplications: (bytes_of_points / POINT_BYTES) as u64,
        keys: 0,
    }
}

fn commitment(context: &[u8], salted_response: &[u8]) -> [u8; COMMITMENT_BYTES] {
    hash("nsum answers", &[context, salted_response])
}

/// Tags are bound to a side of this meeting, so an echo or a replay matches nothing.
fn context(setting: Setting, of_dialler: bool) -> Vec<u8> {
    [&setting.id[..], &[of_dialler.into()]].concat()
}

fn request_bytes(setting: Setting) -> usize {
    setting.cost.peer_keys as usize * POINT_BYTES
}

fn body_bytes(sender: Size, other: Size, version: Version) -> u64 {
    let (sender, other) = (sender.keys as usize, other.keys as usize);
    let commitment = match version {
        Version::V1 => 0,
        Version::V2 => COMMITMENT_BYTES + SALT_BYTES,
    };
    (sender * POINT_BYTES + blind::response_len(other, sender) + commitment) as u64
}

const COMMITMENT_BYTES: usize = 32;
const SALT_BYTES: usize = 16;
