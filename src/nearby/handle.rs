//! The app's end of the driver.

use std::fmt;
use std::sync::Arc;

use tokio::sync::{broadcast, mpsc, oneshot, watch};

use super::driver::{Command, Driver};
use super::environment::Environment;
use super::offer_builder::Change;
use super::{Config, Event, Events, Introduction, Match, Power, Status};
use crate::bluetooth::Radio;
use crate::error::{Error, Result};
use crate::map::{Map, Profile};
use crate::protocol::Policy;
use crate::work::Cancel;

/// Meets the phones in range, and reports what their owners have in common with ours.
///
/// Clones share one driver, which closes the radio when the last of them is dropped. Every
/// future here may be dropped at any time.
///
/// ```no_run
/// # async fn run(radio: impl nsum::Radio) -> nsum::Result<()> {
/// use nsum::{Config, Event, Nearby, Scheme};
///
/// let nearby = Nearby::new(radio, Config::new("com.example.conf", Scheme::Blind))?;
/// let mut events = nearby.events();
/// nearby.set_interests(["jazz", "rock climbing", "sourdough baking"]).await?;
/// nearby.start().await?;
/// while let Some(event) = events.next().await {
///     if let Event::Met(met) = event {
///         met.report.shared().for_each(|element| println!("{}", element.text));
///     }
/// }
/// # Ok(())
/// # }
/// ```
#[derive(Clone)]
pub struct Nearby {
    commands: mpsc::Sender<Command>,
    events: broadcast::WeakSender<Event>,
    status: watch::Receiver<Status>,
    map: Map,
}

impl Nearby {
    /// Puts a stopped driver on the current tokio runtime, which needs its timers enabled.
    pub fn new(radio: impl Radio, config: Config) -> Result<Self> {
        Self::with_environment(Arc::new(radio), config, Environment::real()?)
    }

    /// A stream of the events from now on.
    pub fn events(&self) -> Events {
        let closed = || broadcast::channel(1).1;
        Events(
            self.events
                .upgrade()
                .map_or_else(closed, |events| events.subscribe()),
        )
    }

    /// What the driver is doing now.
    pub fn status(&self) -> Status {
        self.status.borrow().clone()
    }

    /// Maps the items with [`Config::map`], and goes on as [`set_profile`](Self::set_profile).
    pub async fn set_interests(&self, items: impl IntoIterator<Item: AsRef<str>>) -> Result<()> {
        self.set_profile(self.map.items(items)?).await
    }

    /// Encrypts the profile, or finds it in the store, and offers it to peers from then on.
    ///
    /// If it differs from the last one, peers are met again. An empty one meets nobody. After an
    /// error, or if the future is dropped first, the last one stays.
    pub async fn set_profile(&self, profile: Profile) -> Result<()> {
        self.revise(Change::Profile(profile)).await
    }

    /// Replaces the policy, and encrypts the profile at any level that it adds.
    pub async fn set_policy(&self, policy: Policy) -> Result<()> {
        policy.validate()?;
        self.revise(Change::Policy(policy)).await
    }

    /// Replaces or withdraws our card.
    pub async fn set_introduction(&self, introduction: Option<Introduction>) -> Result<()> {
        introduction.iter().try_for_each(Introduction::validate)?;
        self.ask(|reply| Command::SetIntroduction(introduction, reply))
            .await
    }

    /// Changes how much of the time the radio scans.
    pub async fn set_power(&self, power: Power) -> Result<()> {
        self.ask(|reply| Command::SetPower(power, reply)).await
    }

    /// Starts meeting peers. Trouble with the radio shows in the [`Status`], not here.
    pub async fn start(&self) -> Result<()> {
        self.ask(Command::Start).await
    }

    /// Ends every link and closes the radio. Peers that were met stay met.
    pub async fn stop(&self) -> Result<()> {
        self.ask(Command::Stop).await
    }

    /// The last 1,000 matches in which something was shared, newest first.
    pub async fn remembered(&self) -> Result<Vec<Match>> {
        self.ask(Command::Remembered).await
    }

    /// Consents to swapping cards with a match. Its card arrives as [`Event::Introduced`], once
    /// the peer consents too and is in range. We must have a card of our own.
    pub async fn accept(&self, id: u64) -> Result<()> {
        self.ask(|reply| Command::Accept(id, reply)).await
    }

    /// Removes a match, from the store too.
    pub async fn forget(&self, id: u64) -> Result<()> {
        self.ask(|reply| Command::Forget(Some(id), reply)).await
    }

    /// Removes every match, from the store too.
    pub async fn forget_all(&self) -> Result<()> {
        self.ask(|reply| Command::Forget(None, reply)).await
    }

    /// Stops for good, and waits until the radio is closed and the store is written. Later
    /// calls give [`Error::Closed`].
    pub async fn close(&self) {
        // An error says that the driver has gone already.
        let _ = self.commands.send(Command::Close).await;
        self.commands.closed().await;
    }

    /// A driver for virtual time: the same seed gives the same bytes, and work takes no time.
    #[cfg(any(test, fuzzing, feature = "simulator"))]
    pub(crate) fn simulated(radio: impl Radio, config: Config, seed: u64) -> Result<Self> {
        Self::with_environment(Arc::new(radio), config, Environment::simulated(seed))
    }

    fn with_environment(
        radio: Arc<dyn Radio>,
        config: Config,
        environment: Environment,
    ) -> Result<Self> {
        config.validate()?;
        let runtime = tokio::runtime::Handle::try_current().map_err(Error::system)?;
        let (commands, orders) = mpsc::channel(WAITING_COMMANDS);
        let events = broadcast::Sender::new(Events::CAPACITY);
        let status = watch::Sender::new(Status::Stopped);
        let nearby = Self {
            commands,
            events: events.downgrade(),
            status: status.subscribe(),
            map: config.map.clone(),
        };
        runtime.spawn(Driver::new(radio, config, environment, events, status).run(orders));
        Ok(nearby)
    }

    async fn revise(&self, revision: Change) -> Result<()> {
        let guard = CancelOnDrop(Cancel::new());
        self.ask(|reply| Command::Revise(revision, guard.0.clone(), reply))
            .await
    }

    async fn ask<T>(
        &self,
        command: impl FnOnce(oneshot::Sender<Result<T>>) -> Command,
    ) -> Result<T> {
        let (reply, answer) = oneshot::channel();
        let sent = self.commands.send(command(reply)).await;
        sent.map_err(|_| Error::Closed)?;
        answer.await.map_err(|_| Error::Closed)?
    }
}

impl fmt::Debug for Nearby {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Nearby")
            .field("status", &self.status())
            .finish_non_exhaustive()
    }
}

struct CancelOnDrop(Cancel);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

/// Callers beyond this wait their turn.
const WAITING_COMMANDS: usize = 16;
