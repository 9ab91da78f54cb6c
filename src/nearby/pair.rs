//! Where we stand with one peer.

use std::time::{Duration, Instant};

use super::Match;
use super::clock::{Age, Time};
use super::journal::Ticket;
use crate::bluetooth::LinkId;
use crate::encoding::{Decode, Encode};
use crate::protocol::{Ending, MatchSecret, Meeting, PairStatus, Peer, Refusal};

#[derive(Default)]
pub(super) struct Pair {
    state: State,
    /// Of the last meeting whose result has been filed.
    last: Option<Reported>,
    match_id: Option<u64>,
    /// A result that the peer has not confirmed, and that is not among the remembered ones.
    unconfirmed: Option<Box<Match>>,
}

#[derive(Default)]
enum State {
    #[default]
    Idle,
    /// One link is the pair's. Without a meeting, it is there for the cards.
    Linked {
        link: LinkId,
        meeting: Option<Box<Ongoing>>,
        /// Held until the link ends, in case a card follows.
        outcome: Option<Box<Outcome>>,
    },
    /// A link left the meeting unfinished, and the next may take it up.
    Parked(Box<Ongoing>),
    /// We gave a meeting up, and the same two profiles would fare no better yet.
    Resting {
        profiles: Profiles,
        refusal: Refusal,
        since: Instant,
    },
}

/// Our edition, and the peer's revision.
pub(super) type Profiles = (u64, u64);

/// A meeting, with what its match will tell of it.
pub(super) struct Ongoing {
    pub(super) meeting: Meeting,
    pub(super) profiles: Profiles,
    pub(super) peer: Peer,
    /// Whether the peer showed the token of a remembered match.
    pub(super) is_recognised: bool,
    pub(super) address: String,
    pub(super) started_at: Instant,
    /// When its last link began or ended.
    pub(super) touched_at: Instant,
    /// These two count the links that have ended.
    pub(super) connected_for: Duration,
    pub(super) bytes_sent: u64,
    /// How many integers the peer has been charged for.
    pub(super) answered: u64,
    /// Nothing is answered before the store knows what was asked.
    pub(super) charged: Ticket,
}

impl Ongoing {
    pub(super) fn is_private(&self) -> bool {
        self.meeting.agreement().terms.is_private
    }

    /// What the peer's request asks, once it is whole and until it has been charged for.
    pub(super) fn uncharged(&self) -> Option<u64> {
        let queries = self.meeting.agreement().terms.cost.queries;
        (self.answered < queries && self.meeting.has_input()).then_some(queries)
    }
}

/// A report that has yet to be filed.
pub(super) struct Outcome {
    /// With no id, and nothing of any earlier match.
    pub(super) met: Match,
    pub(super) made_at: Instant,
    pub(super) profiles: Profiles,
    pub(super) peer: Peer,
    pub(super) is_recognised: bool,
    pub(super) secret: MatchSecret,
}

impl Pair {
    pub(super) fn link(&self) -> Option<LinkId> {
        match self.state {
            State::Linked { link, .. } => Some(link),
            _ => None,
        }
    }

    pub(super) fn ongoing(&self) -> Option<&Ongoing> {
        match &self.state {
            State::Linked { meeting, .. } => meeting.as_deref(),
            State::Parked(meeting) => Some(meeting),
            State::Idle | State::Resting { .. } => None,
        }
    }

    pub(super) fn ongoing_mut(&mut self) -> Option<&mut Ongoing> {
        match &mut self.state {
            State::Linked { meeting, .. } => meeting.as_deref_mut(),
            State::Parked(meeting) => Some(meeting),
            State::Idle | State::Resting { .. } => None,
        }
    }

    pub(super) fn parked(&self) -> Option<&Ongoing> {
        self.ongoing().filter(|_| self.link().is_none())
    }

    pub(super) fn outcome(&self) -> Option<&Outcome> {
        match &self.state {
            State::Linked { outcome, .. } => outcome.as_deref(),
            _ => None,
        }
    }

    pub(super) fn match_id(&self) -> Option<u64> {
        self.match_id
    }

    pub(super) fn set_match_id(&mut self, id: u64) {
        self.match_id = Some(id);
    }

    pub(super) fn unconfirmed(&mut self) -> &mut Option<Box<Match>> {
        &mut self.unconfirmed
    }

    /// Whether we have had a report on this peer under its present keys.
    pub(super) fn has_met(&self) -> bool {
        self.last_report().is_some()
    }

    pub(super) fn has_reported(&self, profiles: Profiles) -> bool {
        self.last_report().is_some_and(|(last, _)| last == profiles)
    }

    pub(super) fn status(&self, profiles: Profiles) -> PairStatus {
        let ongoing = self
            .ongoing()
            .filter(|ongoing| ongoing.profiles == profiles);
        PairStatus {
            reported: self.has_reported(profiles),
            unfinished: ongoing.map(|ongoing| ongoing.meeting.resume_point()),
        }
    }

    /// Whether a link that opened at `opened_at` is a spare. The side that leads keeps the link
    /// that it has. The other takes what it is offered, since its own may have died unnoticed,
    /// unless the two opened so close together that both phones must have dialled at once.
    pub(super) fn has_better_link(&self, opened_at: Instant, we_lead: bool) -> bool {
        let is_new = |ongoing: &Ongoing| opened_at < ongoing.started_at + CROSSING_TIME;
        self.link().is_some() && (we_lead || self.ongoing().is_some_and(is_new))
    }

    /// Whether another link did the work while one that opened at `opened_at` was greeting.
    fn is_overtaken(&self, opened_at: Instant, profiles: Profiles) -> bool {
        let is_new = self.outcome().is_some() || self.last.is_some_and(|last| last.at >= opened_at);
        is_new && self.has_reported(profiles)
    }

    /// Whether a new meeting may begin, on a link that opened at `opened_at`.
    pub(super) fn admit(
        &self,
        now: Instant,
        opened_at: Instant,
        wanted: Profiles,
        cool_down: Duration,
    ) -> Result<(), Ending> {
        if let State::Resting {
            profiles,
            refusal,
            since,
        } = self.state
            && profiles == wanted
            && now < since + REST
        {
            return Err(refusal.into());
        }
        let Some((profiles, at)) = self.last_report() else {
            return Ok(());
        };
        if self.is_overtaken(opened_at, wanted) {
            return Err(Ending::Duplicate);
        }
        let is_owed = profiles == wanted && self.last.is_some_and(|last| last.is_repeat_owed);
        if now - at < cool_down && !is_owed {
            return Err(Refusal::CoolDown.into());
        }
        Ok(())
    }

    /// Makes this link the pair's, with whatever the pair had under way.
    pub(super) fn claim(&mut self, link: LinkId) {
        let (meeting, outcome) = self.take_state();
        self.state = State::Linked {
            link,
            meeting,
            outcome,
        };
    }

    /// Puts a new meeting, or none, on a link. Returns what the last one left to be filed.
    #[must_use]
    pub(super) fn begin(&mut self, link: LinkId, meeting: Option<Ongoing>) -> Option<Box<Outcome>> {
        let (_, left) = self.take_state();
        self.state = State::Linked {
            link,
            meeting: meeting.map(Box::new),
            outcome: None,
        };
        left
    }

    /// Holds a report until the link ends. Without a link it is handed back, to be filed.
    #[must_use]
    pub(super) fn hold(&mut self, made: Box<Outcome>) -> Option<Box<Outcome>> {
        match &mut self.state {
            State::Linked { outcome, .. } => outcome.replace(made),
            _ => Some(made),
        }
    }

    /// The link has ended. The meeting is parked unless it is over.
    #[must_use]
    pub(super) fn release(&mut self, is_over: bool) -> Option<Box<Outcome>> {
        let (meeting, outcome) = self.take_state();
        if let Some(meeting) = meeting.filter(|_| !is_over) {
            self.state = State::Parked(meeting);
        }
        outcome
    }

    #[must_use]
    pub(super) fn give_up(&mut self, now: Instant, refusal: Refusal) -> Option<Box<Outcome>> {
        let (meeting, outcome) = self.take_state();
        if let Some(meeting) = meeting {
            self.state = State::Resting {
                profiles: meeting.profiles,
                refusal,
                since: now,
            };
        }
        outcome
    }

    pub(super) fn drop_parked(&mut self) {
        if matches!(self.state, State::Parked(_)) {
            self.state = State::Idle;
        }
    }

    pub(super) fn end_rest(&mut self) {
        if matches!(self.state, State::Resting { .. }) {
            self.state = State::Idle;
        }
    }

    /// Records that the pair has its result, and says whether it had this one before.
    pub(super) fn finish(&mut self, at: Instant, profiles: Profiles) -> bool {
        let is_repeat = self.last.is_some_and(|last| last.profiles == profiles);
        self.last = Some(Reported {
            profiles,
            at,
            is_repeat_owed: !is_repeat,
        });
        is_repeat
    }

    /// The peer has its report too.
    pub(super) fn confirm(&mut self) {
        if let Some(last) = &mut self.last {
            last.is_repeat_owed = false;
        }
    }

    /// Nothing of a meeting is saved, since it may hold an OPRF key.
    pub(super) fn save(&self, now: Time) -> Option<SavedPair> {
        let last = |last: Reported| (last.profiles, now.age_of(last.at), last.is_repeat_owed);
        let rest = match self.state {
            State::Resting {
                profiles,
                refusal,
                since,
            } => Some((profiles, now.age_of(since), refusal.code())),
            _ => None,
        };
        (self.last.is_some() || rest.is_some()).then(|| SavedPair {
            match_id: self.match_id,
            last: self.last.map(last),
            rest,
        })
    }

    pub(super) fn restore(saved: SavedPair, instant_of: impl Fn(Age) -> Instant) -> Self {
        let resting = |(profiles, age, code)| State::Resting {
            profiles,
            refusal: Refusal::from_code(code),
            since: instant_of(age),
        };
        let last = |(profiles, age, is_repeat_owed)| Reported {
            profiles,
            at: instant_of(age),
            is_repeat_owed,
        };
        Self {
            state: saved.rest.map_or(State::Idle, resting),
            last: saved.last.map(last),
            match_id: saved.match_id,
            unconfirmed: None,
        }
    }

    fn last_report(&self) -> Option<(Profiles, Instant)> {
        let held = self.outcome().map(|held| (held.profiles, held.made_at));
        held.or(self.last.map(|last| (last.profiles, last.at)))
    }

    fn take_state(&mut self) -> (Option<Box<Ongoing>>, Option<Box<Outcome>>) {
        match std::mem::take(&mut self.state) {
            State::Linked {
                meeting, outcome, ..
            } => (meeting, outcome),
            State::Parked(meeting) => (Some(meeting), None),
            State::Idle | State::Resting { .. } => (None, None),
        }
    }
}

#[derive(Encode, Decode)]
pub(super) struct SavedPair {
    match_id: Option<u64>,
    last: Option<(Profiles, Age, bool)>,
    rest: Option<(Profiles, Age, u8)>,
}

#[derive(Clone, Copy)]
struct Reported {
    profiles: Profiles,
    /// When it was filed.
    at: Instant,
    /// The peer may have lost its half, and may then start over once within the cool-down.
    is_repeat_owed: bool,
}

/// Less than it takes to lose a link, wait, and set up the next.
const CROSSING_TIME: Duration = Duration::from_secs(2);
/// How long a pair that was given up is refused. A transfer that fails for good would otherwise
/// start from zero on every link.
const REST: Duration = Duration::from_secs(600);
