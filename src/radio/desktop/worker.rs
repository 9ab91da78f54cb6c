//! The thread behind one opening of the radio.
//!
//! It has a runtime of its own, with one thread: on more, bluer hands over writes out of order.
//! Dropping that runtime also ends every task and bus connection that the libraries left.

use std::convert::Infallible;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, mpsc as blocking};
use std::thread;
use std::time::Duration;

use btleplug::api::Central;
use futures::FutureExt;
use tokio::runtime;
use tokio::sync::{mpsc, watch};
use tokio::time::{sleep, timeout};

use super::errors::{from_btleplug, other};
use super::links::{Link, Links};
use super::scanner::Scanner;
use super::{Host, dialler};
use crate::bluetooth::{LinkId, RadioError, RadioEvents};

pub(super) struct Worker {
    pub(super) links: Arc<Links>,
    advertising: watch::Sender<bool>,
    scanning: watch::Sender<bool>,
    dials: mpsc::Sender<Link>,
    ending: Ending,
}

/// Tells when a worker's thread has finished.
pub(super) struct Ending(blocking::Receiver<Infallible>);

impl Worker {
    pub(super) fn start(
        adapter: Option<String>,
        events: RadioEvents,
        predecessor: Option<Ending>,
    ) -> Result<Self, RadioError> {
        let (alive, ending) = blocking::channel();
        let (dials, waiting_dials) = mpsc::channel(WAITING_DIALS);
        let worker = Self {
            links: Arc::new(Links::new(events)),
            advertising: watch::Sender::new(false),
            scanning: watch::Sender::new(false),
            dials,
            ending: Ending(ending),
        };
        let orders = Orders {
            adapter,
            links: Arc::clone(&worker.links),
            advertising: worker.advertising.subscribe(),
            scanning: worker.scanning.subscribe(),
            dials: waiting_dials,
        };
        let thread = thread::Builder::new().name("nsum-radio".to_owned());
        let started = thread.spawn(move || {
            predecessor.into_iter().for_each(Ending::wait);
            orders.follow();
            drop(alive);
        });
        started.map(|_| worker).map_err(other)
    }

    pub(super) fn set_advertising(&self, on: bool) {
        self.advertising.send_replace(on);
    }

    pub(super) fn set_scanning(&self, on: bool) {
        self.scanning.send_replace(on);
    }

    pub(super) fn dial(&self, id: LinkId, address: &str) -> Result<(), RadioError> {
        let link = self.links.dial(id, address);
        self.dials.try_send(link).map_err(other)
    }

    /// The thread sees its channels close, and winds up.
    pub(super) fn stop(self) -> Ending {
        self.links.end_all();
        self.ending
    }
}

impl Ending {
    pub(super) fn wait(self) {
        // Nothing is ever sent, so both outcomes are errors.
        let _ = self.0.recv_timeout(WIND_UP_TIME);
    }
}

/// The thread's ends of the channels.
struct Orders {
    adapter: Option<String>,
    links: Arc<Links>,
    advertising: watch::Receiver<bool>,
    scanning: watch::Receiver<bool>,
    dials: mpsc::Receiver<Link>,
}

impl Orders {
    /// Works until the radio is closed, or fails in a way that only a new opening mends.
    fn follow(mut self) {
        while let Err(cause) = self.work_on_new_runtime() {
            self.links.end_all();
            self.advertising.mark_unchanged();
            self.scanning.mark_unchanged();
            self.links.events.unavailable(cause.clone());
            if cause != RadioError::Off {
                return;
            }
        }
    }

    fn work_on_new_runtime(&mut self) -> Result<(), RadioError> {
        let runtime = runtime::Builder::new_current_thread().enable_all().build();
        let runtime = runtime.map_err(other)?;
        // btleplug unwraps system calls that can fail. The driver must hear of that, to reopen.
        let outcome = runtime.block_on(AssertUnwindSafe(self.work()).catch_unwind());
        runtime.shutdown_background();
        outcome.unwrap_or_else(|_| Err(other("the Bluetooth library panicked")))
    }

    async fn work(&mut self) -> Result<(), RadioError> {
        let host = tokio::select! {
            biased;
            () = closed(self.scanning.clone()) => return Ok(()),
            host = self.powered_host() => host?,
        };
        let links = &*self.links;
        let news = host.central.events().await.map_err(from_btleplug)?;
        let scanner = Scanner::new(&host, links);
        let closed = closed(self.scanning.clone());
        links.events.available(Host::CAN_ADVERTISE);
        // Each of these ends when the radio is closed and it has cleared up.
        let roles = async {
            tokio::join!(
                scanner.scan(&mut self.scanning),
                dialler::dial_all(&host, links, &scanner, &mut self.dials),
                host.listen(links, &mut self.advertising),
            )
        };
        let overdue = async {
            closed.await;
            sleep(WIND_UP_TIME).await;
        };
        tokio::select! {
            biased;
            cause = scanner.follow(news) => Err(cause),
            Err(cause) = keep_checking(&host) => Err(cause),
            _ = roles => Ok(()),
            () = overdue => Ok(()),
        }
    }

    async fn powered_host(&self) -> Result<Host, RadioError> {
        let host = Host::open(self.adapter.as_deref()).await?;
        let mut health = check(&host).await;
        if health == Err(RadioError::Off) {
            self.links.events.unavailable(RadioError::Off);
        }
        while health == Err(RadioError::Off) {
            sleep(CHECK_INTERVAL).await;
            health = check(&host).await;
        }
        health.map(|()| host)
    }
}

async fn closed(mut wish: watch::Receiver<bool>) {
    while wish.changed().await.is_ok() {}
}

/// No event tells of a daemon that has died.
async fn keep_checking(host: &Host) -> Result<Infallible, RadioError> {
    loop {
        sleep(CHECK_INTERVAL).await;
        check(host).await?;
    }
}

/// bluer waits two minutes for an answer, and btleplug on macOS for ever.
async fn check(host: &Host) -> Result<(), RadioError> {
    let health = timeout(ANSWER_TIME, host.check()).await;
    health.unwrap_or_else(|_| Err(other("the Bluetooth stack does not answer")))
}

/// More than the driver ever has open.
const WAITING_DIALS: usize = 8;
const CHECK_INTERVAL: Duration = Duration::from_secs(1);
/// By now every peer has given up on its link.
const ANSWER_TIME: Duration = Duration::from_secs(20);
/// For goodbyes and hang-ups. Only a stack that does not answer takes this long.
const WIND_UP_TIME: Duration = Duration::from_secs(3);
