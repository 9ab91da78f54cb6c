//! One link, from its first byte to its last.

use std::time::{Duration, Instant};

use rand::CryptoRng;
use zeroize::Zeroizing;

use super::channel::Channel;
use super::greeting::{Greeted, Greeting, Local, Role};
use super::host::{Ending, Host};
use super::message::Message;
use super::negotiation::Negotiation;
use super::noise::Cipher;
use super::transfer::{Closing, Transfer};
use super::{Failure, Refusal};

/// The protocol on one link. It does no I/O and reads no clock.
///
/// After any `handle_*` call, after a job's output and at [`poll_timeout`](Self::poll_timeout),
/// call [`poll_value`](Self::poll_value) while the link has room, and then
/// [`poll_state`](Self::poll_state). Time must never go back.
pub(crate) struct Session {
    channel: Channel,
    cipher: Option<Cipher>,
    phase: Phase,
    dialled: bool,
    /// The link then behaves as any whose hello never comes, and only our app is told why.
    has_sent_decoy: bool,
    optional_messages: u8,
    /// When the link counts as stalled; or, once it has ended, when to stop flushing it.
    deadline: Instant,
    /// The channel's progress when the deadline was last set.
    progress_mark: u64,
    idle_since: Option<Instant>,
    closing: Closing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum State {
    Open,
    /// All is said and acknowledged, but our last acknowledgement may still be on its way.
    Ended(Result<(), Ending>),
    /// The link may be closed.
    Drained(Result<(), Ending>),
}

impl Session {
    pub(crate) fn new(
        now: Instant,
        local: Local,
        value_size: u16,
        window: u8,
        random: &mut impl CryptoRng,
    ) -> Self {
        let mut channel = Channel::new(now, value_size, window);
        let dialled = local.role == Role::Dialler;
        let phase = match Greeting::new(local, &mut channel, random) {
            Ok(greeting) => Phase::Greeting(Box::new(greeting)),
            Err(failure) => Phase::Broken(Err(failure.into())),
        };
        Self {
            channel,
            cipher: None,
            phase,
            dialled,
            has_sent_decoy: false,
            optional_messages: 0,
            deadline: now + STALL_TIME,
            progress_mark: 0,
            idle_since: None,
            closing: Closing::default(),
        }
    }

    pub(crate) fn handle_value(&mut self, now: Instant, value: &[u8], host: &mut impl Host) {
        if matches!(self.phase, Phase::Broken(_)) {
            return;
        }
        if let Err(ending) = self.receive(now, value, host) {
            self.end(now, Err(ending));
        }
        if matches!(self.phase, Phase::Flushing(_)) {
            self.channel.acknowledge_now(now);
        } else if self.channel.progress() >= self.progress_mark + STALL_BYTES {
            self.note_progress(now);
        }
    }

    pub(crate) fn handle_resize(&mut self, value_size: u16) {
        self.channel.resize(value_size);
    }

    /// Ends the session from outside. What was settled before stands.
    pub(crate) fn handle_failure(&mut self, failure: Failure) {
        self.phase = Phase::Broken(match self.phase {
            Phase::Flushing(result) | Phase::Broken(result) => result,
            _ if self.has_sent_decoy => Err(Refusal::Stranger.into()),
            _ => Err(failure.into()),
        });
    }

    /// Ends the session by our own choice, and tells the peer, so that it does not start over.
    pub(crate) fn give_up(&mut self, now: Instant, failure: Failure) {
        if !matches!(self.phase, Phase::Negotiation(_) | Phase::Transfer(_)) {
            return self.handle_failure(failure);
        }
        self.explain(failure.as_told().into());
        self.flush(now, Err(failure.into()));
    }

    /// Whether we were dialled by someone who has not finished the handshake.
    pub(crate) fn has_unknown_caller(&self) -> bool {
        !self.dialled && self.cipher.is_none()
    }

    /// Whether the outcome is still open.
    pub(crate) fn is_under_way(&self) -> bool {
        !matches!(self.phase, Phase::Flushing(_) | Phase::Broken(_))
    }

    pub(crate) fn poll_value(&mut self, now: Instant, host: &mut impl Host) -> Option<Vec<u8>> {
        if let Err(failure) = self.fill(now, host) {
            self.handle_failure(failure);
        }
        match self.phase {
            Phase::Broken(_) => None,
            _ => self.channel.poll_value(now),
        }
    }

    pub(crate) fn poll_state(&mut self, now: Instant) -> State {
        if now >= self.deadline {
            self.handle_failure(Failure::Stalled);
        }
        match self.phase {
            Phase::Broken(result) => State::Drained(result),
            Phase::Flushing(result) if self.idle_since.is_some() || self.channel.is_idle() => {
                // The dialler hangs up, since some listeners cannot.
                let linger = if self.dialled {
                    DIALLER_LINGER
                } else {
                    LISTENER_LINGER
                };
                self.deadline = *self.idle_since.get_or_insert(now) + linger;
                State::Ended(result)
            }
            _ => State::Open,
        }
    }

    /// `can_send` is false while the link has no room, when only the deadline matters.
    pub(crate) fn poll_timeout(&self, can_send: bool) -> Instant {
        let sooner = self.channel.poll_timeout().filter(|_| can_send);
        sooner.map_or(self.deadline, |at| at.min(self.deadline))
    }

    pub(crate) fn closing(&self) -> &Closing {
        &self.closing
    }

    /// Whether the peer has acknowledged our last message.
    pub(crate) fn is_acknowledged(&self) -> bool {
        self.idle_since.is_some()
    }

    /// The bytes that have got through, both ways together.
    pub(crate) fn progress(&self) -> u64 {
        self.channel.progress()
    }

    fn receive(&mut self, now: Instant, value: &[u8], host: &mut impl Host) -> Result<(), Ending> {
        self.channel.handle_value(now, value)?;
        while let Some(record) = self.channel.read_record()? {
            match (&self.phase, &mut self.cipher) {
                (Phase::Flushing(_) | Phase::Broken(_), _) => {}
                (_, None) => self.handle_greeting(&record, host)?,
                (_, Some(cipher)) => {
                    let plain = cipher.open(&record)?;
                    self.handle_message(now, &Message::parse(&plain)?, host)?;
                }
            }
        }
        Ok(())
    }

    fn handle_greeting(&mut self, record: &[u8], host: &mut impl Host) -> Result<(), Ending> {
        let Phase::Greeting(greeting) = std::mem::replace(&mut self.phase, Phase::Failing) else {
            return Err(Failure::PeerMisbehaved.into());
        };
        self.phase = match greeting.handle_record(record, &mut self.channel, host)? {
            Greeted::NotYet(greeting) => {
                self.has_sent_decoy = greeting.is_decoy();
                Phase::Greeting(greeting)
            }
            Greeted::Done(cipher, negotiation) => {
                self.cipher = Some(cipher);
                if !self.dialled {
                    let verdict = negotiation
                        .accept(host)
                        .inspect_err(|&why| self.explain(why))?;
                    self.send(&verdict.to_bytes())?;
                }
                Phase::Negotiation(negotiation)
            }
        };
        Ok(())
    }

    fn handle_message(
        &mut self,
        now: Instant,
        message: &Message,
        host: &mut impl Host,
    ) -> Result<(), Ending> {
        match (message, &mut self.phase) {
            (Message::Optional, _) if self.optional_messages < MAX_OPTIONAL_MESSAGES => {
                self.optional_messages += 1;
            }
            (&Message::Refuse(refusal), _) => return Err(Failure::RefusedByPeer(refusal).into()),
            (Message::Duplicate, Phase::Negotiation(_)) => return Err(Ending::Duplicate),
            (_, Phase::Negotiation(negotiation)) => {
                let transfer = negotiation.handle_verdict(message, host);
                self.phase = Phase::Transfer(transfer.inspect_err(|&why| self.explain(why))?);
                if self.dialled {
                    self.send(&Message::Confirm.to_bytes())?;
                }
                self.note_progress(now);
            }
            (_, Phase::Transfer(transfer)) => {
                transfer.handle_message(message, host)?;
                self.review_transfer(now);
            }
            _ => return Err(Failure::PeerMisbehaved.into()),
        }
        Ok(())
    }

    /// Encrypts only as far ahead as the next value needs.
    fn fill(&mut self, now: Instant, host: &mut impl Host) -> Result<(), Failure> {
        while let Phase::Transfer(transfer) = &mut self.phase
            && self.channel.wants_record()
            && let Some(message) = transfer.poll_message(host)?
        {
            self.send(&Zeroizing::new(message))?;
            self.review_transfer(now);
        }
        Ok(())
    }

    fn review_transfer(&mut self, now: Instant) {
        let Phase::Transfer(transfer) = &self.phase else {
            return;
        };
        let (latest, complete) = (transfer.closing().clone(), transfer.is_complete());
        // The peer may need the whole of the stall time to score.
        if (latest.own, latest.peer) != (self.closing.own, self.closing.peer) {
            self.note_progress(now);
        }
        self.closing = latest;
        if complete {
            self.end(now, Ok(()));
        }
    }

    /// Tells the peer of an ending that is our choice.
    fn explain(&mut self, ending: Ending) {
        let message = match ending {
            Ending::Failed(Failure::Refused(refusal)) => Message::Refuse(refusal),
            Ending::Duplicate => Message::Duplicate,
            Ending::Failed(_) => return,
        };
        // The ending stands whether or not the peer can be told.
        let _ = self.send(&message.to_bytes());
    }

    fn send(&mut self, message: &[u8]) -> Result<(), Failure> {
        let cipher = self.cipher.as_mut().ok_or(Failure::PeerMisbehaved)?;
        self.channel.write_record(&cipher.seal(message)?);
        Ok(())
    }

    fn end(&mut self, now: Instant, result: Result<(), Ending>) {
        match result {
            Err(Ending::Failed(failure))
                if !matches!(failure, Failure::Refused(_) | Failure::RefusedByPeer(_)) =>
            {
                self.handle_failure(failure);
            }
            _ => self.flush(now, result),
        }
    }

    fn flush(&mut self, now: Instant, result: Result<(), Ending>) {
        self.phase = Phase::Flushing(result);
        self.deadline = now + FLUSH_TIME;
        self.channel.acknowledge_now(now);
    }

    fn note_progress(&mut self, now: Instant) {
        self.progress_mark = self.channel.progress();
        self.deadline = now + STALL_TIME;
    }
}

enum Phase {
    Greeting(Box<Greeting>),
    /// Stands in while the greeting is taken out, and stays if that fails.
    Failing,
    Negotiation(Box<Negotiation>),
    Transfer(Transfer),
    /// The last records are being delivered.
    Flushing(Result<(), Ending>),
    /// Nothing more goes either way.
    Broken(Result<(), Ending>),
}

/// A link must finish its handshake in this time, and then move `STALL_BYTES` in each such span.
const STALL_TIME: Duration = Duration::from_secs(10);
/// Half of what the slowest real link moves when five links share its radio.
const STALL_BYTES: u64 = 2048;
/// Enough for the last record to be lost twice.
const FLUSH_TIME: Duration = Duration::from_secs(4);
/// A few connection intervals, for the stack to send what it holds.
const DIALLER_LINGER: Duration = Duration::from_millis(120);
/// Long enough to answer a probe, should our last acknowledgement be lost.
const LISTENER_LINGER: Duration = Duration::from_millis(1500);
/// Messages that we pass over cost us work and bring no end nearer.
const MAX_OPTIONAL_MESSAGES: u8 = 32;
