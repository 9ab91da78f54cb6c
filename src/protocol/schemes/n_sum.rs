//! n-Sum: each side sends its key-set file, and scores the other's.

use std::sync::Arc;

use rand::CryptoRng;

use crate::error::{Error, Result};
use crate::keys::KeySet;
use crate::protocol::exchange::{Cost, Effort, Exchange, Progress, Start, Step};
use crate::protocol::message::Size;
use crate::protocol::{Failure, Refusal, Scheme, Version};
use crate::score::{Matcher, Report};
use crate::work::Work;

/// One set for each level, best first.
pub(super) struct NSum(Vec<Arc<Encrypted>>);

impl NSum {
    /// A level that the profile is too small or too large for is left out, if another remains.
    pub(super) fn new(
        preferred: u8,
        others: &[u8],
        encrypt: impl Fn(u8) -> Result<(Matcher, Vec<u8>)>,
    ) -> Result<Self> {
        let mut levels = vec![preferred];
        for level in others {
            if !levels.contains(level) {
                levels.push(*level);
            }
        }
        let (mut sets, mut unfit) = (Vec::new(), None);
        for level in levels {
            match encrypt(level) {
                Ok((matcher, file)) => sets.push(Arc::new(Encrypted {
                    matcher,
                    file: file.into(),
                })),
                Err(error @ (Error::TooFewElements { .. } | Error::OverBudget { .. })) => {
                    unfit.get_or_insert(error);
                }
                Err(error) => return Err(error),
            }
        }
        match unfit {
            Some(error) if sets.is_empty() => Err(error),
            _ => Ok(Self(sets)),
        }
    }
}

impl Exchange for NSum {
    fn code(&self) -> u8 {
        1
    }

    fn sizes(&self) -> Vec<Size> {
        self.0.iter().map(|set| set.size()).collect()
    }

    fn cost(&self, own: Size, peer: Size, _: Version) -> Result<Cost, Refusal> {
        Ok(Cost {
            scheme: Scheme::NSum { level: own.level },
            peer_keys: peer.keys.into(),
            queries: 0,
            own_bytes: own.bytes.into(),
            peer_bytes: peer.bytes.into(),
            padding: rounding(own.bytes.into()),
        })
    }

    fn least_queries(&self) -> u64 {
        0
    }

    fn preparation(&self) -> Effort {
        Effort::default()
    }

    fn prepare(&self, _: &mut dyn CryptoRng) -> Start {
        let sets = self.0.clone();
        Box::new(move |setting| {
            let mut sets = sets.into_iter();
            let set = sets.find(|set| set.size().level == setting.level);
            let set = set.expect("the level was chosen among these");
            Step {
                send: vec![Arc::clone(&set.file)],
                awaits: setting.cost.peer_bytes as usize,
                effort: Effort {
                    multiplications: 0,
                    keys: u64::from(set.size().keys) + setting.cost.peer_keys,
                },
                then: Box::new(move |file, work| {
                    let report = set.score(file, setting.cost.peer_keys, work)?;
                    Ok(Progress::Report(report))
                }),
            }
        })
    }
}

struct Encrypted {
    matcher: Matcher,
    file: Arc<[u8]>,
}

impl Encrypted {
    fn size(&self) -> Size {
        let keys = self.matcher.key_set();
        Size {
            level: keys.level(),
            keys: keys.len().try_into().unwrap_or(u32::MAX),
            bytes: self.file.len().try_into().unwrap_or(u32::MAX),
        }
    }

    fn score(&self, file: &[u8], peer_keys: u64, work: &Work) -> Result<Report, Failure> {
        // The policy admitted the announced size, so the file may hold no other.
        if !KeySet::peek(file).is_ok_and(|info| info.keys == peer_keys) {
            return Err(Failure::PeerMisbehaved);
        }
        let peer = KeySet::from_bytes(file, work).map_err(blame)?;
        self.matcher.compare(&peer, work).map_err(blame)
    }
}

fn blame(error: Error) -> Failure {
    match error {
        Error::OverBudget { .. } | Error::TooLarge { .. } => Failure::Refused(Refusal::SetTooLarge),
        Error::Cancelled | Error::System { .. } => Failure::ScoringFailed,
        _ => Failure::PeerMisbehaved,
    }
}

/// What takes a file's length up to the next of 64 steps in each doubling.
fn rounding(length: u64) -> usize {
    let step = (length.next_power_of_two() / 128).clamp(16, 2048);
    (length.next_multiple_of(step) - length) as usize
}
