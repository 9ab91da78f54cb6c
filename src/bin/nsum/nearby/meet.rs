//! Runs the radio until it is time to stop.

use std::future::pending;
use std::time::Duration;

use nsum::desktop::DesktopRadio;
use nsum::{Config, Event, Events, Nearby, Profile, RadioError, Status};
use tokio::time::{Instant, sleep_until};
use tokio::{runtime, signal};

use super::{Args, lines};
use crate::failure::{About, Failure, Result};
use crate::show;

pub fn run(args: &Args, config: Config, profile: Profile) -> Result<()> {
    let runtime = runtime::Builder::new_current_thread().enable_all().build();
    let runtime = runtime.map_err(|cause| Failure::Refused(cause.to_string()))?;
    runtime.block_on(async {
        let radio =
            (args.adapter.as_ref()).map_or_else(DesktopRadio::new, DesktopRadio::with_adapter);
        let nearby = Nearby::new(radio, config)?;
        let meeting = async {
            nearby
                .set_profile(profile)
                .await
                .about(args.input.origin())?;
            let events = nearby.events();
            nearby.start().await?;
            follow(args, events).await
        };
        let outcome = tokio::select! {
            biased;
            () = interrupted() => Ok(()),
            outcome = meeting => outcome,
        };
        let printed = match args.diagnostics {
            true => print_diagnostics(&nearby, args.json).await,
            false => Ok(()),
        };
        nearby.close().await;
        outcome.and(printed)
    })
}

async fn follow(args: &Args, mut events: Events) -> Result<()> {
    let after = |wait| Instant::now() + wait;
    let mut end = (args.seconds).map(|seconds| after(Duration::from_secs(seconds.into())));
    // An exchange has a last word after its report, and the peer is waiting for it.
    let mut courtesy = Instant::now();
    let (mut reports, mut has_run) = (0, false);
    loop {
        // Later reports must not put the end off for ever.
        let last_moment = end.map(|end| courtesy.clamp(end, end + CATCH_UP_TIME));
        let event = tokio::select! {
            biased;
            () = until(last_moment) => return Ok(()),
            event = events.next() => event.ok_or(nsum::Error::Closed)?,
        };
        match &event {
            Event::Status(Status::Running { .. } | Status::Paused { .. }) => has_run = true,
            Event::Status(Status::Unavailable(cause)) if has_run => show::note(&advice(cause)),
            Event::Status(Status::Unavailable(cause)) => {
                return Err(Failure::Refused(advice(cause)));
            }
            Event::Met(met) => {
                let wait = match met.confirmed {
                    true => LAST_WORD_TIME,
                    false => CATCH_UP_TIME,
                };
                courtesy = courtesy.max(after(wait));
                reports += 1;
                if Some(reports) == args.matches {
                    end = end.into_iter().chain([Instant::now()]).min();
                }
            }
            _ => {}
        }
        lines::print(&event, args.json)?;
    }
}

async fn print_diagnostics(nearby: &Nearby, json: bool) -> Result<()> {
    lines::print_diagnostics(&nearby.diagnostics().await?, json)
}

async fn until(moment: Option<Instant>) {
    match moment {
        Some(moment) => sleep_until(moment).await,
        None => pending().await,
    }
}

/// Ctrl-C, or a request to terminate. A signal that cannot be watched keeps its usual effect.
async fn interrupted() {
    #[cfg(unix)]
    let terminated = async {
        let kind = signal::unix::SignalKind::terminate();
        signal::unix::signal(kind).ok()?.recv().await
    };
    #[cfg(not(unix))]
    let terminated = pending::<Option<()>>();
    tokio::select! {
        Ok(()) = signal::ctrl_c() => {}
        Some(()) = terminated => {}
        else => pending().await,
    }
}

/// The cause, and what to do about it. The radio's own reasons say that already.
fn advice(cause: &RadioError) -> String {
    let remedy = match (cause, cfg!(target_os = "linux")) {
        (RadioError::Off, true) => {
            "switch it on with `bluetoothctl power on`, after `rfkill unblock bluetooth` if need be"
        }
        (RadioError::Off, false) => "switch it on in the system's settings",
        (RadioError::PermissionDenied, true) => {
            "join the group `bluetooth` and log in again, or allow org.bluez in D-Bus's policy"
        }
        (RadioError::PermissionDenied, false) => "allow it in the system's privacy settings",
        (RadioError::Unsupported, _) => "plug one in, or see that its driver is loaded",
        _ => return cause.to_string(),
    };
    format!("{cause}: {remedy}")
}

/// For our last message to arrive, also if it must be sent again.
const LAST_WORD_TIME: Duration = Duration::from_secs(2);
/// For a peer that may lack its report to dial again.
const CATCH_UP_TIME: Duration = Duration::from_secs(15);
