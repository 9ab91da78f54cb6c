//! `Blind`: each side sends a request, and then its response to the other's.

use std::sync::Arc;

use rand::CryptoRng;

use crate::blind::{self, BlindSet, POINT_BYTES, Prepared};
use crate::error::Result;
use crate::map::Profile;
use crate::protocol::exchange::{Cost, Exchange, Progress, Setting, Start, Step};
use crate::protocol::message::Size;
use crate::protocol::{Failure, Refusal, Scheme};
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

    fn cost(&self, own: Size, peer: Size) -> Result<Cost, Refusal> {
        if !blind::is_padded_len(peer.keys as usize) {
            return Err(Refusal::SetTooLarge);
        }
        Ok(Cost {
            scheme: Scheme::Blind,
            peer_keys: peer.keys.into(),
            queries: peer.keys.into(),
            own_bytes: body_bytes(own, peer),
            peer_bytes: body_bytes(peer, own),
            padding: 0,
        })
    }

    fn least_queries(&self) -> u64 {
        blind::padded_len(1) as u64
    }

    fn prepare(&self, mut random: &mut dyn CryptoRng) -> Start {
        let (prepared, profile) = (self.set.prepare(&mut random), Arc::clone(&self.profile));
        Box::new(move |setting| request(prepared, profile, setting))
    }
}

fn request(prepared: Prepared, profile: Arc<Profile>, setting: Setting) -> Step {
    Step {
        send: prepared.request().into(),
        awaits: request_bytes(setting),
        then: Box::new(move |request, _| {
            let response = prepared.respond(request, &context(setting, setting.dialled));
            let response = response.map_err(|_| Failure::PeerMisbehaved)?;
            let step = respond(response, prepared, profile, setting);
            Ok(Progress::Step(step))
        }),
    }
}

fn respond(response: Vec<u8>, prepared: Prepared, profile: Arc<Profile>, setting: Setting) -> Step {
    let peer_keys = setting.cost.peer_keys;
    Step {
        send: response.into(),
        awaits: setting.cost.peer_bytes as usize - request_bytes(setting),
        then: Box::new(move |response, _| {
            let context = context(setting, !setting.dialled);
            let shared = prepared.finish(response, peer_keys as usize, &context);
            let shared = shared.map_err(|_| Failure::PeerMisbehaved)?;
            Ok(Progress::Report(Report::exact(
                &profile, &shared, peer_keys,
            )))
        }),
    }
}

/// Tags are bound to a side of this meeting, so an echo or a replay matches nothing.
fn context(setting: Setting, of_dialler: bool) -> Vec<u8> {
    [&setting.id[..], &[of_dialler.into()]].concat()
}

fn request_bytes(setting: Setting) -> usize {
    setting.cost.peer_keys as usize * POINT_BYTES
}

fn body_bytes(sender: Size, other: Size) -> u64 {
    let (sender, other) = (sender.keys as usize, other.keys as usize);
    (sender * POINT_BYTES + blind::response_len(other, sender)) as u64
}
