//! Dials, accepts and ends links.

use std::collections::{BTreeMap, VecDeque};
use std::time::{Duration, Instant};

use rand::RngExt;

use super::adapter::Adapter;
use super::addresses::{Addresses, Redial};
use super::backoff::Backoff;
use super::environment::Random;
use super::link::Link;
use super::link_clock::LinkClock;
use super::link_context::LinkContext;
use super::meetings::Meetings;
use super::pairs::PairId;
use super::radio_call::{CallResult, RadioCall};
use super::{Config, Event, Power, Status};
use crate::bluetooth::inbox::{Sighting, Signal};
use crate::bluetooth::{Abilities, LinkId};
use crate::protocol::{Ending, Failure, GOODBYE, Role, State};

pub(super) struct LinkManager {
    clock: LinkClock,
    adapter: Adapter,
    addresses: Addresses,
    random: Random,
    max_links: usize,
    abilities: Abilities,
    receive_window: u8,
    /// The address of each attempt, and its deadline on the running clock.
    dials: BTreeMap<LinkId, (String, Instant)>,
    dials_made: u64,
    dial_from: Instant,
    refused_dials: Backoff,
    links: BTreeMap<LinkId, Link>,
    /// Second links to a peer. They may share a connection with the first, so they outlast it.
    spares: Vec<(LinkId, PairId)>,
    calls: VecDeque<RadioCall>,
}

impl LinkManager {
    pub(super) fn new(now: Instant, config: &Config, mut random: Random) -> Self {
        Self {
            clock: LinkClock::new(now),
            adapter: Adapter::new(now, config.power),
            addresses: Addresses::new(random.fork().random()),
            random,
            max_links: config.max_links.into(),
            abilities: Abilities::default(),
            receive_window: 1,
            dials: BTreeMap::new(),
            dials_made: 0,
            dial_from: now,
            refused_dials: Backoff::default(),
            links: BTreeMap::new(),
            spares: Vec::new(),
            calls: VecDeque::new(),
        }
    }

    pub(super) fn status(&self) -> Status {
        self.adapter.status()
    }

    pub(super) fn set_power(&mut self, power: Power) {
        self.adapter.set_power(self.now(), power);
    }

    pub(super) fn set_abilities(&mut self, abilities: Abilities) {
        self.abilities = abilities;
    }

    pub(super) fn set_receive_window(&mut self, window: u8) {
        self.receive_window = window;
    }

    /// Makes one peer, or all, worth dialling again.
    pub(super) fn reconsider(&mut self, pair: Option<PairId>) {
        self.addresses.reconsider(self.now(), pair);
    }

    /// Opens or closes the radio. Closing ends every link.
    pub(super) fn set_wanted(&mut self, is_wanted: bool, meetings: &mut Meetings) {
        if !is_wanted {
            self.end_all(Failure::Stopped, meetings);
            self.addresses.forget_sightings();
        }
        self.adapter.set_wanted(self.now(), is_wanted);
    }

    pub(super) fn handle_time(&mut self, now: Instant) {
        if let Some(gap) = self.clock.advance(now) {
            self.adapter.handle_gap(gap);
            self.addresses.forget_sightings();
        }
    }

    pub(super) fn handle_sighting(&mut self, sighting: &Sighting) {
        self.addresses.handle_sighting(self.now(), sighting);
    }

    pub(super) fn handle_signal(&mut self, signal: Signal, meetings: &mut Meetings) {
        let now = self.clock.now();
        match signal {
            Signal::Available { can_advertise } => {
                self.adapter.handle_available(now.real, can_advertise)
            }
            Signal::Unavailable(cause) => {
                self.adapter.handle_unavailable(now.real, cause);
                self.end_all(Failure::RadioFailed, meetings);
            }
            Signal::AwaitingPermission => self.adapter.handle_awaiting_permission(),
            Signal::AdvertisingFailed(cause) => {
                self.adapter.handle_advertising_failure(now.real, cause)
            }
            Signal::ScanningFailed(cause) => self.adapter.handle_scanning_failure(now.real, cause),
            Signal::Connected { link, value_size } => {
                if let Some((address, _)) = self.dials.remove(&link) {
                    self.open_link(link, address, Role::Dialler, value_size, meetings);
                }
            }
            Signal::Accepted {
                link,
                address,
                value_size,
            } => match self.role_for(&address) {
                Some(role) => self.open_link(link, address, role, value_size, meetings),
                None => self.calls.push_back(RadioCall::Disconnect(link)),
            },
            Signal::Received { link, value } => {
                self.on(link, |link| link.handle_value(now, &value, meetings))
            }
            Signal::Writable { link } => self.on(link, |link| link.handle_writable(now)),
            Signal::Resized { link, value_size } => {
                self.on(link, |link| link.handle_resize(value_size))
            }
            Signal::Measured { link, rssi } => self.on(link, |link| link.handle_measurement(rssi)),
            Signal::Disconnected { link, cause } => {
                self.end_dial(
                    link,
                    (Failure::ConnectFailed, cause.clone()),
                    Redial::Retry,
                    meetings,
                );
                self.on(link, |link| link.handle_loss(Failure::LinkLost, cause));
                self.reap(meetings);
            }
            Signal::NoService { link } => {
                let cause = Some("the address does not serve nsum".to_owned());
                self.end_dial(
                    link,
                    (Failure::ConnectFailed, cause),
                    Redial::SETTLED,
                    meetings,
                );
            }
        }
    }

    pub(super) fn handle_result(
        &mut self,
        call: RadioCall,
        result: CallResult,
        meetings: &mut Meetings,
    ) {
        let now = self.clock.now();
        match (call, result) {
            (RadioCall::Send(link, value), Ok(had_room)) => {
                self.on(link, |link| link.handle_sent(now, value, had_room));
            }
            // The failure of a goodbye, whose link has gone, is no matter.
            (RadioCall::Send(link, _), Err(cause)) if self.links.contains_key(&link) => {
                self.on(link, |link| {
                    link.handle_loss(Failure::RadioFailed, Some(cause.to_string()))
                });
                self.adapter.handle_error(now.real, cause);
            }
            (RadioCall::Connect(..), Ok(_)) => self.refused_dials = Backoff::default(),
            (RadioCall::Connect(link, _), Err(cause)) => {
                // The stack may be full of links that we cannot see, and would refuse all others.
                self.dial_from = now.real + self.refused_dials.next(LONGEST_DIAL_PAUSE);
                let failure = (Failure::ConnectFailed, Some(cause.to_string()));
                self.adapter.handle_error(now.real, cause);
                self.end_dial(link, failure, Redial::Retry, meetings);
            }
            (call, result) => self.adapter.handle_result(now.real, &call, result),
        }
    }

    /// Ends a link once its peer has been told why.
    pub(super) fn give_up(&mut self, link: LinkId, failure: Failure) {
        let now = self.clock.now();
        self.on(link, |link| link.give_up(now, failure));
    }

    pub(super) fn end_all(&mut self, failure: Failure, meetings: &mut Meetings) {
        while let Some((&link, _)) = self.dials.first_key_value() {
            self.end_dial(link, (failure, None), Redial::Retry, meetings);
        }
        for link in self.links.values_mut() {
            match failure {
                Failure::RadioFailed => link.handle_loss(failure, None),
                _ => link.abort(failure),
            }
        }
        self.reap(meetings);
    }

    /// The next call that is due. Its result must be handed back before this is asked again.
    pub(super) fn poll_call(&mut self, meetings: &mut Meetings) -> Option<RadioCall> {
        let now = self.clock.now();
        if !self.adapter.is_available() {
            self.end_all(Failure::RadioFailed, meetings);
        }
        if let Some(call) = self
            .calls
            .pop_front()
            .or_else(|| self.adapter.poll_call(now.real))
        {
            return Some(call);
        }
        for (&id, link) in &mut self.links {
            if let Some(value) = link.poll_value(now, meetings) {
                return Some(RadioCall::Send(id, value));
            }
        }
        self.reap(meetings);
        let overdue = self
            .dials
            .iter()
            .filter(|(_, (_, deadline))| *deadline <= now.running);
        for link in overdue.map(|(&link, _)| link).collect::<Vec<_>>() {
            self.addresses.handle_unanswered(now.real);
            let cause = Some("the dial was not answered in time".to_owned());
            self.end_dial(
                link,
                (Failure::ConnectFailed, cause),
                Redial::Retry,
                meetings,
            );
        }
        self.calls.pop_front().or_else(|| self.poll_dial(meetings))
    }

    pub(super) fn poll_timeout(&mut self, meetings: &Meetings) -> Option<Instant> {
        let links = self.links.values().map(|link| link.poll_timeout(meetings));
        let dials = self.dials.values().map(|(_, deadline)| *deadline);
        let next_dial = self.addresses.poll_timeout().filter(|_| self.may_dial());
        let next_dial = next_dial.map(|at| at.max(self.dial_from));
        let real = next_dial
            .into_iter()
            .chain(self.adapter.poll_timeout(self.now()));
        self.clock
            .poll_timeout(real.min(), links.chain(dials).min())
    }

    fn now(&self) -> Instant {
        self.clock.now().real
    }

    fn on(&mut self, link: LinkId, action: impl FnOnce(&mut Link)) {
        if let Some(link) = self.links.get_mut(&link) {
            action(link);
        }
    }

    fn working(&self) -> impl Iterator<Item = &Link> {
        self.links.values().filter(|link| !link.is_finished())
    }

    /// How to answer a central, if at all.
    fn role_for(&self, address: &str) -> Option<Role> {
        let from_there = self
            .links
            .values()
            .filter(|link| link.context().address == address);
        if from_there.count() >= MAX_LINKS_PER_ADDRESS
            || self.links.len() >= self.max_links + REFUSING_LINKS
        {
            None
        } else if self.working().count() + self.dials.len() >= self.max_links {
            Some(Role::Busy)
        } else {
            Some(Role::Listener)
        }
    }

    fn open_link(
        &mut self,
        id: LinkId,
        address: String,
        role: Role,
        value_size: u16,
        meetings: &mut Meetings,
    ) {
        let now = self.clock.now();
        let rssi = self.addresses.rssi(now.real, &address);
        if role == Role::Listener && rssi.is_none() && meetings.policy().min_rssi.is_some() {
            self.calls.push_back(RadioCall::Measure(id));
        }
        let context = LinkContext::new(now.real, id, address, rssi);
        let end = (role, value_size, self.receive_window);
        if let Some(link) = Link::open(now, context, end, meetings, &mut self.random.fork()) {
            self.links.insert(id, link);
        } else {
            self.calls.push_back(RadioCall::Disconnect(id));
        }
    }

    /// Finishes the links that have ended, and closes those that are drained.
    fn reap(&mut self, meetings: &mut Meetings) {
        let (now, can_be_dialled) = (self.clock.now(), self.adapter.is_advertising());
        let mut drained = Vec::new();
        for (&id, link) in &mut self.links {
            let state = link.poll_state(now);
            let (State::Ended(result) | State::Drained(result)) = state else {
                continue;
            };
            let pair = link.context().pair();
            if !link.is_finished() {
                log::debug!("link {} ended: {result:?}", id.0);
                if let Some(redial) = link.finish(now, result, can_be_dialled, meetings) {
                    let address = &link.context().address;
                    self.addresses
                        .handle_link_end(now.real, address, pair, redial);
                }
            }
            if matches!(state, State::Drained(_)) {
                let is_spare = result == Err(Ending::Duplicate) && !link.is_lost();
                drained.push((id, pair.filter(|_| is_spare)));
            }
        }
        for (id, spare_of) in drained {
            let Some(link) = self.links.remove(&id) else {
                continue;
            };
            if let Some(pair) = spare_of.filter(|_| self.spares.len() < REFUSING_LINKS) {
                self.spares.push((id, pair));
                continue;
            }
            if link.owes_goodbye() {
                // A courtesy to a peer that we may be unable to hang up on: its deadline also works.
                self.calls.push_back(RadioCall::Send(id, GOODBYE.to_vec()));
            }
            self.calls.push_back(RadioCall::Disconnect(id));
            self.cancel_needless_dial(&link.context().address);
        }
        let unneeded = self
            .spares
            .extract_if(.., |(_, pair)| meetings.link_of(*pair).is_none());
        self.calls
            .extend(unneeded.map(|(id, _)| RadioCall::Disconnect(id)));
    }

    /// The peer's dial came first, and its link has done all that ours would. Ours is not cancelled
    /// while any link to that address is open, since the two may share a connection.
    fn cancel_needless_dial(&mut self, address: &str) {
        let is_open = self
            .links
            .values()
            .any(|link| link.context().address == address);
        if !is_open && self.addresses.is_settled(address) {
            self.dials.retain(|&link, (dialled, _)| {
                if dialled == address {
                    self.calls.push_back(RadioCall::Disconnect(link));
                }
                dialled != address
            });
        }
    }

    /// Some links are always left for peers that dial us.
    fn may_dial(&self) -> bool {
        let kept_free = match self.adapter.is_advertising() {
            true => self.max_links / 2,
            false => 0,
        };
        self.adapter.is_available()
            && self.dials.len() < self.abilities.max_dials.max(1).into()
            && self.working().count() + self.dials.len() < self.max_links - kept_free
            && self.links.len() + self.spares.len() + self.dials.len() < self.max_links
    }

    fn poll_dial(&mut self, meetings: &Meetings) -> Option<RadioCall> {
        let now = self.clock.now();
        if now.real < self.dial_from || !self.may_dial() {
            return None;
        }
        let suits = |address: &str, pair: Option<PairId>, rssi| {
            let mut links = self.links.values();
            links.all(|link| link.is_finished() || link.context().address != address)
                && self.dials.values().all(|(dialled, _)| dialled != address)
                && pair.is_none_or(|pair| meetings.link_of(pair).is_none())
                && meetings.policy().admit_signal(rssi).is_ok()
        };
        let max_age = self.adapter.max_sighting_age(now.real);
        let address = self.addresses.poll_dial(now.real, max_age, suits)?;
        self.dials_made += 1;
        let link = LinkId::dialled(self.dials_made);
        self.dials
            .insert(link, (address.clone(), now.running + CONNECT_TIME));
        Some(RadioCall::Connect(link, address))
    }

    fn end_dial(
        &mut self,
        link: LinkId,
        (failure, cause): (Failure, Option<String>),
        redial: Redial,
        meetings: &mut Meetings,
    ) {
        if let Some((address, _)) = self.dials.remove(&link) {
            self.calls.push_back(RadioCall::Disconnect(link));
            (self.addresses).handle_link_end(self.now(), &address, None, redial);
            meetings.journal().tell(Event::Failed {
                address,
                failure,
                cause,
                answered: 0,
            });
        }
    }
}

/// iOS never gives up on a connection, and Android only after 30 s. Most take under 3 s.
const CONNECT_TIME: Duration = Duration::from_secs(12);
const LONGEST_DIAL_PAUSE: Duration = Duration::from_secs(8);
/// One each way, and one that has died unnoticed.
const MAX_LINKS_PER_ADDRESS: usize = 3;
/// Links beyond `max_links` that are kept just long enough to say no.
const REFUSING_LINKS: usize = 2;
