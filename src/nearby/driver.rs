//! The one task behind a `Nearby`. It never waits for anything but its next input.

use std::sync::Arc;
use std::time::{Duration, Instant};

use rand::RngExt;
use tokio::sync::{broadcast, mpsc, watch};
use tokio::task::JoinSet;

use super::environment::{Environment, now};
use super::links::LinkManager;
use super::meeting_jobs::{self, JobOutput};
use super::offer_builder::Change;
use super::serial_jobs::{self, Reply, SerialJob, SerialJobs, SerialOutput};
use super::state::Shared;
use super::{Config, Event, Introduction, Match, Power, Status};
use crate::bluetooth::Radio;
use crate::protocol::{Failure, Offer, Policy};
use crate::work::Cancel;

pub(super) enum Command {
    Revise(Change, Cancel, Reply<()>),
    SetIntroduction(Option<Introduction>, Reply<()>),
    SetPower(Power, Reply<()>),
    Start(Reply<()>),
    Stop(Reply<()>),
    Remembered(Reply<Vec<Match>>),
    Accept(u64, Reply<()>),
    Forget(Option<u64>, Reply<()>),
    Close,
}

pub(super) struct Driver {
    config: Config,
    environment: Environment,
    events: broadcast::Sender<Event>,
    status: watch::Sender<Status>,
    is_started: bool,
    shared: Shared,
    links: LinkManager,
    jobs: JoinSet<JobOutput>,
    serial_jobs: SerialJobs,
}

impl Driver {
    pub(super) fn new(
        radio: Arc<dyn Radio>,
        config: Config,
        mut environment: Environment,
        events: broadcast::Sender<Event>,
        status: watch::Sender<Status>,
    ) -> Self {
        // Under an alias a count tells peers little. An identity outlives the process, and its
        // count must not repeat.
        let last_revision = match config.identity {
            Some(_) => environment.random.fork().random(),
            None => 0,
        };
        Self {
            links: LinkManager::new(now(), radio, &config, environment.split()),
            shared: Shared {
                last_revision,
                policy: config.policy.clone(),
                introduction: config.introduction.clone(),
                ..Shared::default()
            },
            config,
            environment,
            events,
            status,
            is_started: false,
            jobs: JoinSet::new(),
            serial_jobs: SerialJobs::default(),
        }
    }

    pub(super) async fn run(mut self, mut commands: mpsc::Receiver<Command>) {
        // Waiting for a first command gives the app time to listen for what loading reports.
        let mut first = commands.recv().await;
        self.load().await;
        let inbox = Arc::clone(&self.links.adapter.inbox);
        let mut timer = std::pin::pin!(tokio::time::sleep(Duration::ZERO));
        loop {
            let command = tokio::select! {
                // A fixed order keeps simulations repeatable.
                biased;
                () = async {}, if first.is_some() => first.take().map(Some),
                command = commands.recv() => Some(command),
                Some(finished) = self.serial_jobs.running.join_next() => {
                    finished.into_iter().for_each(|finished| self.handle_finished(finished));
                    None
                }
                Some(worked) = self.jobs.join_next() => {
                    worked.into_iter().for_each(|worked| self.handle_worked(worked));
                    None
                }
                () = inbox.filled() => None,
                () = &mut timer => None,
            };
            match command {
                Some(None | Some(Command::Close)) => break,
                Some(Some(command)) => self.handle_command(command),
                None => {}
            }
            let wake_at = self.poll().into();
            if timer.is_elapsed() || timer.deadline() != wake_at {
                timer.as_mut().reset(wake_at);
            }
            tokio::task::coop::consume_budget().await;
        }
        self.close().await;
    }

    async fn load(&mut self) {
        let Some(store) = self.config.store.clone() else {
            return;
        };
        let mut loading = JoinSet::new();
        self.environment
            .spawn(&mut loading, move || serial_jobs::load(&store));
        if let Some(Ok((memory, trouble))) = loading.join_next().await {
            self.shared.matches = memory;
            self.shared.events.extend(trouble);
        }
    }

    async fn close(mut self) {
        self.serial_jobs.cancel_revisions();
        self.stop();
        self.poll();
        while let Some(finished) = self.serial_jobs.running.join_next().await {
            finished
                .into_iter()
                .for_each(|finished| self.handle_finished(finished));
            self.poll();
        }
    }

    fn handle_command(&mut self, command: Command) {
        let (reply, result) = match command {
            Command::Revise(revision, cancel, reply) => {
                return self
                    .serial_jobs
                    .push(SerialJob::Revise(revision, cancel, reply));
            }
            Command::SetIntroduction(introduction, reply) => {
                if self.shared.introduction != introduction {
                    self.shared.introduction = introduction;
                    self.links.addresses.reconsider(now(), None);
                }
                (reply, Ok(()))
            }
            Command::SetPower(power, reply) => {
                self.links.adapter.scan.set_power(now(), power);
                (reply, Ok(()))
            }
            Command::Start(reply) => {
                self.is_started = true;
                (reply, Ok(()))
            }
            Command::Stop(reply) => {
                self.stop();
                (reply, Ok(()))
            }
            Command::Remembered(reply) => {
                return drop(reply.send(Ok(self.shared.matches.iter().cloned().collect())));
            }
            Command::Accept(id, reply) => {
                let peer = self.shared.accept(id);
                if let Ok(peer @ Some(_)) = peer {
                    self.links.addresses.reconsider(now(), peer);
                }
                (reply, peer.map(drop))
            }
            Command::Forget(id, reply) => match self.shared.forget(id) {
                Ok(()) => return self.serial_jobs.push(SerialJob::Forget(id, reply)),
                refused => (reply, refused),
            },
            Command::Close => return,
        };
        // The caller finds the status up to date when its call returns.
        self.poll();
        drop(reply.send(result));
    }

    fn handle_finished(&mut self, finished: SerialOutput) {
        match finished {
            SerialOutput::Revised(_, reply) if reply.is_closed() => {}
            SerialOutput::Revised(revised, reply) => {
                let result = revised.map(|(offer, policy)| self.adopt(offer, policy));
                self.poll();
                drop(reply.send(result));
            }
            SerialOutput::Saved(result) => {
                self.shared
                    .events
                    .extend(result.err().as_ref().map(serial_jobs::store_failed));
            }
            SerialOutput::Forgotten(result, reply) => drop(reply.send(result)),
        }
    }

    fn handle_worked(&mut self, worked: JobOutput) {
        let (key, id, result) = match worked {
            JobOutput::Meeting(key, id, result) => (key, id, result),
            JobOutput::Prepared(revision, prepared) => {
                let is_current = self.revision() == Some(revision);
                return self.shared.prepared.extend(prepared.filter(|_| is_current));
            }
        };
        let ongoing = self.shared.peers.meetings.get_mut(&key);
        let Some(ongoing) = ongoing.filter(|ongoing| ongoing.meeting.agreement.id == id) else {
            return;
        };
        match result.map(|output| ongoing.meeting.handle_output(output)) {
            Ok(None) => {}
            Ok(Some(report)) => {
                // 53 bits survive JSON and a signed integer.
                let new_id = self.environment.random.fork().random::<u64>() >> 11;
                let time = (now(), self.environment.wall_clock());
                self.shared.handle_report(time, key, report, new_id);
            }
            Err(failure) => {
                let address = ongoing.address.clone();
                self.shared.peers.meetings.remove(&key);
                match self.shared.peers.link(key) {
                    Some(link) => self.links.fail_link(link, failure),
                    None => self
                        .shared
                        .events
                        .push_back(Event::Failed { address, failure }),
                }
            }
        }
    }

    fn adopt(&mut self, offer: Option<Offer>, policy: Policy) {
        let is_new_profile = offer.as_ref().map(|offer| offer.revision) != self.revision();
        if is_new_profile {
            self.drop_meetings();
        }
        if is_new_profile || policy != self.shared.policy {
            self.links.addresses.reconsider(now(), None);
        }
        (self.shared.offer, self.shared.policy) = (offer.map(Arc::new), policy);
        self.shared.last_revision = self.revision().unwrap_or(self.shared.last_revision);
    }

    fn stop(&mut self) {
        self.is_started = false;
        self.drop_meetings();
        self.links.addresses.forget_sightings();
    }

    fn drop_meetings(&mut self) {
        self.links
            .end_all(now(), Failure::Stopped, &mut self.shared);
        self.shared.peers.meetings.clear();
        self.shared.prepared.clear();
    }

    /// Does all that is due, and says when to look again.
    fn poll(&mut self) -> Instant {
        let now = now();
        let (status, links_at) = if self.is_started && self.shared.offer.is_some() {
            self.links.handle_inbox(now, &mut self.shared);
            self.links.poll(now, &mut self.shared);
            self.shared.peers.prune(now);
            meeting_jobs::start(
                &mut self.jobs,
                &mut self.shared,
                &self.config.work,
                &mut self.environment,
            );
            (
                self.links.adapter.status(),
                self.links.poll_timeout(now, &self.shared),
            )
        } else {
            self.links.adapter.close(now);
            (
                if self.is_started {
                    Status::NoInterests
                } else {
                    Status::Stopped
                },
                None,
            )
        };
        self.serial_jobs
            .poll(&mut self.shared, &self.config, &self.environment);

        if *self.status.borrow() != status {
            self.status.send_replace(status.clone());
            self.shared.events.push_back(Event::Status(status));
        }
        for event in self.shared.events.drain(..) {
            // An error says only that nobody is listening.
            drop(self.events.send(event));
        }
        let deadlines = [links_at, self.shared.peers.poll_timeout()];
        deadlines
            .into_iter()
            .flatten()
            .min()
            .unwrap_or(now + IDLE_TIME)
    }

    fn revision(&self) -> Option<u64> {
        self.shared.offer.as_ref().map(|offer| offer.revision)
    }
}

const IDLE_TIME: Duration = Duration::from_secs(3600);
