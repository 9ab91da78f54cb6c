//! The slow work of meetings: preparing, responding and scoring, in any order.

use std::sync::Arc;

use tokio::task::JoinSet;

use super::environment::Environment;
use super::state::Shared;
use crate::blind::Prepared;
use crate::circle::PeerKey;
use crate::protocol::{Failure, MeetingId, Output, Sets};
use crate::work::Work;

pub(super) enum JobOutput {
    Meeting(PeerKey, MeetingId, Result<Output, Failure>),
    /// For this revision of our profile.
    Prepared(u64, Option<Prepared>),
}

/// Starts what the meetings wait for or, when idle, prepares the next one.
pub(super) fn start(
    jobs: &mut JoinSet<JobOutput>,
    shared: &mut Shared,
    work: &Work,
    environment: &mut Environment,
) {
    for (&key, ongoing) in &mut shared.peers.meetings {
        if let Some(job) = ongoing.meeting.poll_job() {
            let id = ongoing.meeting.agreement.id;
            let (work, mut random) = (work.clone(), environment.random.fork());
            let run = move || JobOutput::Meeting(key, id, job.run(&work, &mut random));
            environment.spawn(jobs, run);
        }
    }
    if let Some(offer) = &shared.offer
        && matches!(offer.sets, Sets::Blind(_))
        && jobs.is_empty()
        && shared.prepared.len() < PREPARED_AHEAD
    {
        let (offer, mut random) = (Arc::clone(offer), environment.random.fork());
        let run = move || JobOutput::Prepared(offer.revision, offer.prepare(&mut random));
        environment.spawn(jobs, run);
    }
}

/// Enough for two meetings that begin together. A third prepares its own.
const PREPARED_AHEAD: usize = 2;
