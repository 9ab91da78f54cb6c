//! The report as a tester pastes it.

use std::time::{Duration, Instant};

use super::counts::{Counts, EndedLink, one_line};
use crate::bluetooth::{Abilities, Power, RadioError};
use crate::nearby::config::Config;
use crate::nearby::event::Status;
use crate::protocol::{Failure, Refusal};

/// What two phones must agree on, in words.
pub(in crate::nearby) struct Settings(String);

impl Settings {
    pub(in crate::nearby) fn of(config: &Config) -> Self {
        let maps: Vec<_> = config
            .maps()
            .iter()
            .map(|map| map.id().to_string())
            .collect();
        let or_not = |is_so: bool| if is_so { "yes" } else { "no" };
        Self(format!(
            "app id {}; scheme {:?}; map {}; circle {}; store {}",
            one_line(&config.app),
            config.scheme,
            maps.join(", "),
            or_not(config.circle.is_some()),
            or_not(config.store.is_some()),
        ))
    }
}

pub(in crate::nearby) fn write_report(
    now: Instant,
    (settings, status): (&Settings, &Status),
    (abilities, power, is_prompting): (&Abilities, Power, bool),
    counts: &Counts,
) -> String {
    let Counts {
        sightings,
        addresses,
        dials,
        connected,
        accepted,
        completed,
        ..
    } = counts;
    let Abilities {
        max_links,
        max_accepted,
        max_dials,
        ..
    } = abilities;
    let device = match abilities.description.as_str() {
        "" => "the radio has not said".to_owned(),
        description => one_line(description),
    };
    let last_sighting = counts.last_sighting.map_or(String::new(), |(at, rssi)| {
        let signal = rssi.map_or(String::new(), |rssi| format!(", at {rssi} dBm"));
        format!("; the last {} ago{signal}", seconds(now - at))
    });
    let mut lines = vec![
        format!(
            "nsum {} diagnostics, over {}",
            env!("CARGO_PKG_VERSION"),
            seconds(now - counts.since)
        ),
        format!("Finding: {}", finding(status, is_prompting, counts)),
        format!("Status: {}", status_in_words(status)),
        format!("Device: {device}"),
        format!(
            "Adapter: {max_links} links, {max_accepted} accepted and {max_dials} dials at once; power {power:?}"
        ),
        format!("Settings: {}", settings.0),
        format!("Sightings: {sightings}, of {addresses} addresses{last_sighting}"),
        format!("Dials: {dials}, of which {connected} connected"),
        format!(
            "Links: {connected} dialled and {accepted} accepted, of which {completed} completed"
        ),
        format!("Failures: {}", counts.troubles.values().sum::<u64>()),
    ];
    lines.extend((counts.troubles.iter()).map(|(what, count)| format!("  {count} x {what}")));
    if !counts.links.is_empty() {
        lines.push("Last links, newest first:".to_owned());
        lines.extend(
            counts
                .links
                .iter()
                .rev()
                .map(|link| link_in_words(now, link)),
        );
    }
    lines.join("\n") + "\n"
}

/// The likeliest reason why the phone does not meet, by the first step that fails.
fn finding(status: &Status, is_prompting: bool, counts: &Counts) -> String {
    let has_had_link = counts.connected + counts.accepted > 0;
    let words = match (status, counts.last_link_failure) {
        (Status::Stopped, _) if counts.sightings == 0 && !has_had_link => {
            "The app has not called start."
        }
        (Status::NoInterests, _) => "The app has set no interests.",
        (Status::Starting, _) if is_prompting => {
            "The system is waiting for an answer to its permission prompt."
        }
        (Status::Starting, _) => "Bluetooth has not yet reported its state.",
        (Status::Unavailable(RadioError::PermissionDenied), _) => {
            "The app has no permission to use Bluetooth."
        }
        (Status::Unavailable(_), _) => "Bluetooth cannot be used. The status says why.",
        (Status::Paused { .. }, _) => "New peers are refused for now. The status says why.",
        _ if counts.completed > 0 => "Meetings work.",
        _ if counts.sightings == 0 && !has_had_link => "Nobody with nsum has been in range.",
        (_, Some(failure)) => return explain(failure),
        _ if counts.has_failed_dial && !has_had_link => {
            "Phones are in range, but every dial fails."
        }
        _ => "A phone is in range, and the first meeting has not ended yet.",
    };
    words.to_owned()
}

fn explain(failure: Failure) -> String {
    match failure {
        Failure::Refused(refusal) | Failure::RefusedByPeer(refusal) => match refusal {
            Refusal::Stranger => "The other phone has another app id or circle.".to_owned(),
            Refusal::Map => "The other phone has another map.".to_owned(),
            _ => format!("Links come up, and are refused: {refusal}."),
        },
        Failure::Stalled => "Links come up, and then stall.".to_owned(),
        _ => format!("Links come up, and then fail: {failure}."),
    }
}

pub(in crate::nearby) fn status_in_words(status: &Status) -> String {
    match status {
        Status::Stopped => "stopped".to_owned(),
        Status::NoInterests => "started, with no interests".to_owned(),
        Status::Starting => "starting".to_owned(),
        Status::Running { advertising: true } => "running and advertising".to_owned(),
        Status::Running { advertising: false } => "running, but not advertising".to_owned(),
        Status::Unavailable(cause) => format!("unavailable: {}", one_line(&cause.to_string())),
        Status::Paused { cause, .. } => format!("paused: {cause}"),
    }
}

fn link_in_words(now: Instant, link: &EndedLink) -> String {
    let start = link.set_up.map_or("accepted".to_owned(), |time| {
        format!("dialled, set-up {}", seconds(time))
    });
    let exchange = (link.exchange).map_or(String::new(), |time| {
        format!(", exchange {}", seconds(time))
    });
    format!(
        "  {} ago: {start}, handshake {}{exchange}, {} bytes sent: {}",
        seconds(now - link.at),
        seconds(link.handshake),
        link.bytes_sent,
        link.outcome,
    )
}

fn seconds(time: Duration) -> String {
    format!("{:.1} s", time.as_secs_f64())
}
