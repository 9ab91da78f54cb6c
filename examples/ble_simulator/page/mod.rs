//! One self-contained page that replays a run.

use nsum::simulator::{Phone, Record};
use nsum_support::crowd::Crowd;
use nsum_support::outcome::{Exchange, Outcome, finished_at, seconds};
use serde_json::{Value, json};

use crate::summary::{key, settings};

pub fn render(crowd: &Crowd, outcome: &Outcome) -> String {
    // Without a `<`, no text of a user's can end the element that holds it. It goes in last, so
    // that none is taken for a placeholder either.
    let run = describe(crowd, outcome).to_string().replace('<', "\\u003c");
    include_str!("page.html")
        .replace("/* style */", include_str!("page.css"))
        .replace("/* floor */", include_str!("floor.js"))
        .replace("/* player */", include_str!("player.js"))
        .replace("/* run */", &run)
}

fn describe(crowd: &Crowd, outcome: &Outcome) -> Value {
    let mut walks = vec![Vec::new(); outcome.phones.len()];
    let mut switches = walks.clone();
    let mut links = Vec::new();
    for record in &outcome.records {
        match *record {
            Record::Moved {
                at,
                phone,
                from,
                to,
                arrives_at,
                ..
            } => walks[phone].push(json!({
                "at": seconds(at),
                "until": seconds(arrives_at),
                "from": from.map(hundredths),
                "to": to.map(hundredths),
            })),
            Record::Switched { at, phone, on, .. } => {
                switches[phone].push(json!({ "at": seconds(at), "on": on }));
            }
            Record::LinkEnded {
                at,
                phones,
                answered_at,
                opened_at,
                ..
            } => links.push(json!({
                "phones": phones,
                "from": seconds(answered_at),
                "open": opened_at.map(seconds),
                "until": seconds(at),
            })),
            _ => {}
        }
    }
    let meeting = |pair @ [one, other]: [&Exchange; 2]| {
        json!({
            "at": finished_at(pair),
            "phones": [one.phone, one.peer],
            "seconds": one.seconds.max(other.seconds),
            "bytes": one.bytes_sent + other.bytes_sent,
            "shared": pair.map(shared),
        })
    };
    json!({
        "settings": settings(crowd),
        "key": key(crowd),
        "floor": crowd.floor(),
        "range": Phone::RANGE,
        "duration": outcome.ended_at,
        "items": crowd.interests,
        "walks": walks,
        "switches": switches,
        "links": links,
        "meetings": outcome.pairs().into_iter().map(meeting).collect::<Vec<_>>(),
    })
}

/// The shared elements with their scores and links, best first.
fn shared(side: &Exchange) -> Vec<(&str, f64, Option<&str>)> {
    let scored = side.report.shared().map(|e| {
        (
            e.text.as_str(),
            hundredths(e.score).max(0.01),
            e.link.as_deref(),
        )
    });
    let mut scored: Vec<_> = scored.collect();
    scored.sort_by(|one, other| other.1.total_cmp(&one.1));
    scored
}

fn hundredths(value: f64) -> f64 {
    (value * 100.0).round() / 100.0
}
