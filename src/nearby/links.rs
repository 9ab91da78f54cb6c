//! Dials, accepts and ends links.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rand::RngExt;

use super::adapter::Adapter;
use super::addresses::{Addresses, Redial};
use super::alias::Alias;
use super::backoff::Backoff;
use super::environment::Environment;
use super::link::Link;
use super::link_host::LinkContext;
use super::state::Shared;
use super::{Config, Event};
use crate::bluetooth::inbox::Signal;
use crate::bluetooth::{LinkId, Radio};
use crate::circle::PeerKey;
use crate::protocol::{Ending, Failure, Local, Role, Session, State};

pub(super) struct LinkManager {
    pub(super) adapter: Adapter,
    pub(super) addresses: Addresses,
    alias: Alias,
    environment: Environment,
    max_links: usize,
    /// The address and the deadline of each attempt.
    dials: BTreeMap<LinkId, (String, Instant)>,
    dial_from: Instant,
    refused_dials: Backoff,
    links: BTreeMap<LinkId, Link>,
    /// Second links to a peer. They may share a connection with the first, so they outlast it.
    spares: Vec<(LinkId, PeerKey)>,
}

impl LinkManager {
    pub(super) fn new(
        now: Instant,
        radio: Arc<dyn Radio>,
        config: &Config,
        mut environment: Environment,
    ) -> Self {
        let time = (now, environment.wall_clock());
        Self {
            adapter: Adapter::new(now, radio, config.power),
            addresses: Addresses::new(environment.random.fork().random()),
            alias: Alias::new(time, config, &mut environment.random.fork()),
            environment,
            max_links: config.max_links.into(),
            dials: BTreeMap::new(),
            dial_from: now,
            refused_dials: Backoff::default(),
            links: BTreeMap::new(),
            spares: Vec::new(),
        }
    }

    /// Takes in all that the radio has reported.
    pub(super) fn handle_inbox(&mut self, now: Instant, shared: &mut Shared) {
        let (sightings, signals) = self.adapter.inbox.take();
        for (address, rssi) in sightings {
            self.addresses.handle_sighting(now, &address, rssi);
        }
        for signal in signals {
            self.handle_signal(now, signal, shared);
        }
    }

    /// Ends the link that carries a peer's meeting.
    pub(super) fn fail_link(&mut self, link: LinkId, failure: Failure) {
        if let Some(link) = self.links.get_mut(&link) {
            link.session.handle_failure(failure);
        }
    }

    pub(super) fn poll(&mut self, now: Instant, shared: &mut Shared) {
        if !self.adapter.is_available() {
            self.end_all(now, Failure::RadioFailed, shared);
        }
        self.adapter.poll(now);
        for link in self.links.values_mut() {
            if let Err(cause) = link.pump(now, &*self.adapter.radio, shared) {
                self.adapter.handle_error(now, cause);
            }
        }
        self.reap(now, shared);
        let overdue = self
            .dials
            .iter()
            .filter(|(_, (_, deadline))| *deadline <= now);
        for link in overdue.map(|(&link, _)| link).collect::<Vec<_>>() {
            self.end_dial(now, link, Failure::ConnectFailed, shared);
        }
        while self.dial_from <= now && self.may_dial() && self.dial(now, shared) {}
    }

    pub(super) fn poll_timeout(&self, now: Instant, shared: &Shared) -> Option<Instant> {
        let links = self.links.values().map(|link| link.poll_timeout(shared));
        let dials = self.dials.values().map(|(_, deadline)| *deadline);
        let next_dial = self.addresses.poll_timeout().filter(|_| self.may_dial());
        let next_dial = next_dial.map(|at| at.max(self.dial_from));
        links
            .chain(dials)
            .chain(next_dial)
            .chain(self.adapter.poll_timeout(now))
            .min()
    }

    pub(super) fn end_all(&mut self, now: Instant, failure: Failure, shared: &mut Shared) {
        while let Some((&link, _)) = self.dials.first_key_value() {
            self.end_dial(now, link, failure, shared);
        }
        for link in self.links.values_mut() {
            match failure {
                Failure::RadioFailed => link.handle_loss(failure),
                _ => link.session.handle_failure(failure),
            }
        }
        self.reap(now, shared);
    }

    fn handle_signal(&mut self, now: Instant, signal: Signal, shared: &mut Shared) {
        match signal {
            Signal::Available { can_advertise } => {
                self.adapter.handle_available(now, can_advertise)
            }
            Signal::Unavailable(cause) => {
                self.adapter.handle_unavailable(now, cause);
                self.end_all(now, Failure::RadioFailed, shared);
            }
            Signal::AdvertisingFailed(cause) => self.adapter.handle_advertising_failure(now, cause),
            Signal::ScanningFailed(cause) => self.adapter.handle_scanning_failure(now, cause),
            Signal::Connected { link, value_size } => {
                if let Some((address, _)) = self.dials.remove(&link) {
                    self.open_link(now, link, address, Role::Dialler, value_size, shared);
                }
            }
            Signal::Accepted {
                link,
                address,
                value_size,
            } => match self.role_for(&address) {
                Some(role) => self.open_link(now, link, address, role, value_size, shared),
                None => self.adapter.radio.disconnect(link),
            },
            Signal::Received { link, value } => {
                self.on(link, |link| link.handle_value(now, &value, shared))
            }
            Signal::Writable { link } => self.on(link, |link| link.handle_writable(now)),
            Signal::Resized { link, value_size } => {
                self.on(link, |link| link.handle_resize(value_size))
            }
            Signal::Disconnected { link } => {
                self.end_dial(now, link, Failure::ConnectFailed, shared);
                self.on(link, |link| link.handle_loss(Failure::LinkLost));
                self.reap(now, shared);
            }
        }
    }

    fn on(&mut self, link: LinkId, action: impl FnOnce(&mut Link)) {
        self.links.get_mut(&link).map(action);
    }

    /// How to answer a central, if at all.
    fn role_for(&self, address: &str) -> Option<Role> {
        let from_there = self
            .links
            .values()
            .filter(|link| link.context.address == address);
        let working = self.links.values().filter(|link| !link.is_concluded);
        if from_there.count() >= MAX_LINKS_PER_ADDRESS
            || self.links.len() >= self.max_links + REFUSING_LINKS
        {
            None
        } else if working.count() + self.dials.len() >= self.max_links {
            Some(Role::Busy)
        } else {
            Some(Role::Listener)
        }
    }

    fn open_link(
        &mut self,
        now: Instant,
        link: LinkId,
        address: String,
        role: Role,
        value_size: u16,
        shared: &Shared,
    ) {
        let Some(offer) = shared.offer.clone() else {
            return self.adapter.radio.disconnect(link);
        };
        let context = LinkContext {
            link,
            rssi: self.addresses.rssi(now, &address),
            address,
            connected_at: now,
            revision: offer.revision,
            peer: None,
            spent: Duration::ZERO,
            bytes_sent: 0,
        };
        let time = (now, self.environment.wall_clock());
        let mut random = self.environment.random.fork();
        let local = Local {
            credentials: self.alias.credentials(time, &mut random),
            offer,
            role,
            rssi: context.rssi,
        };
        let window = self.adapter.radio.receive_window();
        let session = Session::new(now, local, value_size, window, &mut random);
        self.links.insert(link, Link::new(context, session));
    }

    /// Concludes the links that have ended, and closes those that are drained.
    fn reap(&mut self, now: Instant, shared: &mut Shared) {
        let (addresses, can_be_dialled) = (&mut self.addresses, self.adapter.is_advertising());
        let mut drained = Vec::new();
        for (&id, link) in &mut self.links {
            let state = link.poll_state(now);
            let (State::Ended(result) | State::Drained(result)) = state else {
                continue;
            };
            let peer = link.context.peer.map(|peer| peer.key);
            if !std::mem::replace(&mut link.is_concluded, true) {
                log::debug!("link {} ended: {result:?}", id.0);
                let redial =
                    link.context
                        .conclude(now, shared, &link.session, result, can_be_dialled);
                addresses.handle_link_end(now, &link.context.address, peer, redial);
            }
            if matches!(state, State::Drained(_)) {
                let is_spare = result == Err(Ending::Duplicate) && !link.is_lost();
                drained.push((id, peer.filter(|_| is_spare)));
            }
        }
        for (id, spare_of) in drained {
            match (self.links.remove(&id), spare_of) {
                (_, Some(peer)) if self.spares.len() < REFUSING_LINKS => {
                    self.spares.push((id, peer))
                }
                (Some(link), _) => link.hang_up(&*self.adapter.radio),
                (None, _) => {}
            }
        }
        for (id, _) in self
            .spares
            .extract_if(.., |(_, peer)| shared.peers.link(*peer).is_none())
        {
            self.adapter.radio.disconnect(id);
        }
    }

    /// Some links are always left for peers that dial us.
    fn may_dial(&self) -> bool {
        let kept_free = if self.adapter.is_advertising() {
            self.max_links / 2
        } else {
            0
        };
        let working = self
            .links
            .values()
            .filter(|link| !link.is_concluded)
            .count();
        self.adapter.is_available()
            && self.dials.len() < MAX_DIALS
            && working + self.dials.len() < self.max_links - kept_free
            && self.links.len() + self.spares.len() + self.dials.len() < self.max_links
    }

    /// Returns whether there was anyone to dial.
    fn dial(&mut self, now: Instant, shared: &mut Shared) -> bool {
        let suits = |address: &str, peer: Option<PeerKey>, rssi| {
            self.links
                .values()
                .all(|link| link.is_concluded || link.context.address != address)
                && self.dials.values().all(|(dialled, _)| dialled != address)
                && peer.is_none_or(|peer| shared.peers.link(peer).is_none())
                && shared.policy.admit_signal(rssi).is_ok()
        };
        let max_sighting_age = self.adapter.scan.max_sighting_age(now);
        let Some(address) = self.addresses.poll_dial(now, max_sighting_age, suits) else {
            return false;
        };
        let link = self.adapter.inbox.next_link();
        let attempt = self.adapter.radio.connect(link, &address);
        self.dials.insert(link, (address, now + CONNECT_TIME));
        match attempt {
            Ok(()) => self.refused_dials = Backoff::default(),
            Err(cause) => {
                // The stack may be full of links that we cannot see, and would refuse all others.
                self.dial_from = now + self.refused_dials.next(LONGEST_DIAL_PAUSE);
                self.adapter.handle_error(now, cause);
                self.end_dial(now, link, Failure::ConnectFailed, shared);
            }
        }
        true
    }

    fn end_dial(&mut self, now: Instant, link: LinkId, failure: Failure, shared: &mut Shared) {
        if let Some((address, _)) = self.dials.remove(&link) {
            self.adapter.radio.disconnect(link);
            self.addresses
                .handle_link_end(now, &address, None, Redial::Retry);
            shared.events.push_back(Event::Failed { address, failure });
        }
    }
}

/// Stacks set up few links at a time, and queue the rest.
const MAX_DIALS: usize = 2;
/// iOS never gives up on a connection, and Android only after 30 s. Most take under 3 s.
const CONNECT_TIME: Duration = Duration::from_secs(12);
const LONGEST_DIAL_PAUSE: Duration = Duration::from_secs(8);
/// One each way, and one that has died unnoticed.
const MAX_LINKS_PER_ADDRESS: usize = 3;
/// Links beyond `max_links` that are kept just long enough to say no.
const REFUSING_LINKS: usize = 2;
