//! One line for each event, for people or as JSON.

use std::time::SystemTime;

use nsum::{Event, Failure, Match, PauseCause, RadioError, Refusal, Report, Scheme, Status};
use serde::Serialize;

use crate::failure::Result;
use crate::{output, show};

pub fn print(event: &Event, json: bool) -> Result<()> {
    Line::of(event).map_or(Ok(()), |line| print_line(&line, json))
}

pub fn print_diagnostics(text: &str, json: bool) -> Result<()> {
    match json {
        true => print_line(&Line::Diagnostics { text }, json),
        false => (text.lines()).try_for_each(|text| print_line(&Line::Diagnostics { text }, json)),
    }
}

fn print_line(line: &Line, json: bool) -> Result<()> {
    output::print(|out| match json {
        true => writeln!(out, "{}", harmless(&serde_json::to_string(line)?)),
        false => writeln!(out, "{}", show::escape(&line.for_people())),
    })
}

#[derive(Serialize)]
#[serde(tag = "event", rename_all = "snake_case")]
enum Line<'a> {
    Running {
        advertising: bool,
    },
    Unavailable {
        cause: &'static str,
        reason: String,
    },
    Paused {
        cause: &'static str,
        reason: String,
        /// From now until meetings go on.
        seconds: Option<u64>,
    },
    Met(Meeting<'a>),
    Introduced(Meeting<'a>),
    Confirmed(Meeting<'a>),
    Failed {
        address: &'a str,
        cause: &'static str,
        refusal: Option<&'static str>,
        reason: String,
        platform_cause: Option<&'a str>,
        answered: u64,
    },
    Answered {
        address: &'a str,
        answered: u64,
    },
    Missed {
        count: u64,
    },
    Diagnostics {
        text: &'a str,
    },
}

#[derive(Serialize)]
struct Meeting<'a> {
    id: u64,
    address: &'a str,
    level: Option<u8>,
    code: &'a str,
    confirmed: bool,
    card: Option<&'a str>,
    seconds: f64,
    bytes_sent: u64,
    answered: u64,
    affinity: f64,
    report: &'a Report,
}

impl<'a> Line<'a> {
    fn of(event: &'a Event) -> Option<Self> {
        Some(match event {
            &Event::Status(Status::Running { advertising, .. }) => Self::Running { advertising },
            Event::Status(Status::Unavailable(cause)) => Self::Unavailable {
                cause: radio_name(cause),
                reason: cause.to_string(),
            },
            &Event::Status(Status::Paused { cause, until, .. }) => Self::Paused {
                cause: match cause {
                    PauseCause::ProbeBudget => "probe_budget",
                    _ => "other",
                },
                reason: cause.to_string(),
                seconds: until.map(|until| {
                    let wait = until.duration_since(SystemTime::now());
                    wait.unwrap_or_default().as_secs()
                }),
            },
            Event::Confirmed(met) => Self::Confirmed(Meeting::of(met)),
            Event::Met(met) => Self::Met(Meeting::of(met)),
            Event::Introduced(met) => Self::Introduced(Meeting::of(met)),
            Event::Failed {
                address,
                failure,
                cause,
                answered,
                ..
            } => Self::Failed {
                address,
                answered: *answered,
                cause: failure_name(*failure),
                refusal: match *failure {
                    Failure::Refused(why) | Failure::RefusedByPeer(why) => Some(refusal_name(why)),
                    _ => None,
                },
                reason: failure.to_string(),
                platform_cause: cause.as_deref(),
            },
            &Event::Answered {
                ref address,
                answered,
                ..
            } => Self::Answered { address, answered },
            &Event::Missed { count, .. } => Self::Missed { count },
            _ => return None,
        })
    }

    fn for_people(&self) -> String {
        match self {
            Self::Running { advertising: true } => "Looking for peers, and advertising".to_owned(),
            Self::Running { .. } => "Looking for peers, but not advertising".to_owned(),
            Self::Unavailable { reason, .. } => format!("Waiting: {reason}"),
            Self::Paused {
                reason, seconds, ..
            } => match seconds {
                Some(seconds) => format!("Meeting nobody new for {seconds} s: {reason}"),
                None => format!("Meeting nobody new: {reason}"),
            },
            Self::Confirmed(met) => {
                format!("{} has its report too, code {}", met.address, met.code)
            }
            Self::Met(met) => {
                let (address, code) = (met.address, met.code);
                format!("Met {address}, code {code}: {}{}", met.shared(), met.card())
            }
            Self::Introduced(met) => format!("Introduced to {}{}", met.address, met.card()),
            Self::Failed {
                address,
                reason,
                platform_cause,
                answered,
                ..
            } => {
                let asked = match answered {
                    0 => String::new(),
                    _ => format!(", who asked about {answered} integers"),
                };
                let cause = platform_cause.map_or_else(String::new, |cause| format!(" ({cause})"));
                format!("No report from {address}{asked}: {reason}{cause}")
            }
            Self::Answered { address, answered } => {
                format!("{address} asked again, about {answered} integers")
            }
            Self::Missed { count } => format!("Missed {count} events"),
            Self::Diagnostics { text } => (*text).to_owned(),
        }
    }
}

impl<'a> Meeting<'a> {
    fn of(met: &'a Match) -> Self {
        Self {
            id: met.id,
            address: &met.address,
            level: match met.scheme {
                Scheme::NSum { level } => Some(level),
                _ => None,
            },
            code: &met.code,
            confirmed: met.confirmed,
            card: met.introduction.as_deref(),
            seconds: met.duration.as_secs_f64(),
            bytes_sent: met.bytes_sent,
            answered: met.answered,
            affinity: met.report.affinity(),
            report: &met.report,
        }
    }

    fn shared(&self) -> String {
        let mut shared: Vec<_> = self.report.shared().collect();
        shared.sort_by(|a, b| b.score.total_cmp(&a.score));
        let named: Vec<_> = (shared.iter())
            .map(|element| {
                let (text, percent) = (&element.text, show::percent(element.score));
                match &element.link {
                    Some(link) => format!("{text} ({percent}, through {link})"),
                    None => format!("{text} ({percent})"),
                }
            })
            .collect();
        match (named.is_empty(), self.report.inconclusive) {
            (false, _) => named.join(", "),
            (true, true) => "too little in common for this level to tell".to_owned(),
            (true, false) => "nothing in common".to_owned(),
        }
    }

    /// It ends the line, so that a stranger's words cannot pass for ours.
    fn card(&self) -> String {
        (self.card).map_or_else(String::new, |card| format!("; their card: {card}"))
    }
}

/// JSON may hold characters that steer a terminal. As escapes they mean the same.
fn harmless(json: &str) -> String {
    let mut escaped = String::with_capacity(json.len());
    for piece in json.split_inclusive(|_| true) {
        if show::escape(piece) == piece {
            escaped.push_str(piece);
        } else {
            escaped.extend(piece.encode_utf16().map(|unit| format!("\\u{unit:04x}")));
        }
    }
    escaped
}

fn radio_name(cause: &RadioError) -> &'static str {
    match cause {
        RadioError::Off => "off",
        RadioError::PermissionDenied => "permission_denied",
        RadioError::Unsupported => "unsupported",
        _ => "other",
    }
}

fn failure_name(failure: Failure) -> &'static str {
    match failure {
        Failure::Refused(_) => "refused",
        Failure::RefusedByPeer(_) => "refused_by_peer",
        Failure::ConnectFailed => "connect_failed",
        Failure::LinkLost => "link_lost",
        Failure::RadioFailed => "radio_failed",
        Failure::Stalled => "stalled",
        Failure::OverTime => "over_time",
        Failure::Corrupted => "corrupted",
        Failure::PeerMisbehaved => "peer_misbehaved",
        Failure::Stopped => "stopped",
        Failure::ScoringFailed => "scoring_failed",
        _ => "other",
    }
}

fn refusal_name(refusal: Refusal) -> &'static str {
    match refusal {
        Refusal::Version => "version",
        Refusal::Stranger => "stranger",
        Refusal::Scheme => "scheme",
        Refusal::Map => "map",
        Refusal::Level => "level",
        Refusal::SetTooSmall => "set_too_small",
        Refusal::SetTooLarge => "set_too_large",
        Refusal::NotAllowed => "not_allowed",
        Refusal::TooFar => "too_far",
        Refusal::ByteBudget => "byte_budget",
        Refusal::ProbeBudget => "probe_budget",
        Refusal::CoolDown => "cool_down",
        Refusal::Busy => "busy",
        Refusal::OverTime => "over_time",
        Refusal::ScoringFailed => "scoring_failed",
        _ => "other",
    }
}
