//! What every report of a run must be, worked out with no radio and no protocol.

use std::collections::BTreeSet;

use nsum::{KeySet, Map, Matcher, Profile, Report, Scheme, Work};

use crate::crowd::{Crowd, Result};
use crate::outcome::{Exchange, Outcome};

/// How many reports differ from the offline ones, or come a second time.
pub fn bad_reports(crowd: &Crowd, outcome: &Outcome) -> Result<usize> {
    let (profiles, work) = (profiles(crowd)?, Work::default());
    let matchers = matchers(crowd)?;
    let mut seen = BTreeSet::new();
    let mut bad = 0;
    for side in &outcome.exchanges {
        let (phone, peer) = (side.phone, side.peer);
        let is_right = match crowd.scheme {
            Scheme::Blind if crowd.map.id() == Map::wordnet().id() => {
                is_plain_intersection(&side.report, &profiles[phone], &profiles[peer])
            }
            Scheme::Blind => is_as_at_level_one(&side.report, &profiles[phone], &profiles[peer])?,
            _ => side.report == matchers[phone].compare(matchers[peer].key_set(), &work)?,
        };
        bad += usize::from(!is_right || !seen.insert((phone, peer)));
    }
    Ok(bad)
}

/// The most that a side sent, as a share of its key-set file plus 5% plus 500 bytes.
pub fn worst_share_of_nsum_allowance(crowd: &Crowd, outcome: &Outcome) -> Result<f64> {
    let allowance = |matcher: &Matcher| 1.05 * matcher.key_set().to_bytes().len() as f64 + 500.0;
    let allowances: Vec<f64> = matchers(crowd)?.iter().map(allowance).collect();
    let sides = outcome.exchanges.iter();
    let shares = sides.map(|side| all_bytes(side) as f64 / allowances[side.phone]);
    Ok(shares.reduce(f64::max).ok_or("no exchange finished")?)
}

/// The most that a pair sent before padding, as a share of 72 bytes an integer plus 1,200.
pub fn worst_share_of_blind_allowance(outcome: &Outcome) -> Result<f64> {
    let shares = outcome.pairs().into_iter().map(|[one, other]| {
        let integers = one.report.keys + other.report.keys;
        let padding = one.report.peer_keys + other.report.peer_keys - integers;
        // Only a padding point's trip there and back is taken off, and not its tag.
        let bytes = all_bytes(one) + all_bytes(other) - 64 * padding;
        bytes as f64 / (72 * integers + 1200) as f64
    });
    Ok(shares.reduce(f64::max).ok_or("no exchange finished")?)
}

/// What padding adds to the integers of a `Blind` set, on average.
pub fn mean_padding(outcome: &Outcome) -> f64 {
    let pairs = outcome.pairs();
    let sides = pairs
        .iter()
        .flat_map(|&[one, other]| [(one, other), (other, one)]);
    let ratios = sides.map(|(own, peer)| peer.report.peer_keys as f64 / own.report.keys as f64);
    ratios.sum::<f64>() / (2 * pairs.len()) as f64 - 1.0
}

/// Each phone's matcher, or none under `Blind`.
pub fn matchers(crowd: &Crowd) -> Result<Vec<Matcher>> {
    let Scheme::NSum { level } = crowd.scheme else {
        return Ok(Vec::new());
    };
    let encrypt = |profile| Ok(Matcher::encrypt(profile, level, &Work::default())?);
    profiles(crowd)?.into_iter().map(encrypt).collect()
}

/// The spare link of a simultaneous dial takes air time too.
fn all_bytes(side: &Exchange) -> u64 {
    side.bytes_sent + side.spare_bytes_sent
}

fn profiles(crowd: &Crowd) -> Result<Vec<Profile>> {
    let profile = |items| Ok(crowd.map.items(items)?);
    crowd.interests.iter().map(profile).collect()
}

/// Whether a report is n-Sum's at level 1, but for the peer's count, which `Blind` pads.
fn is_as_at_level_one(report: &Report, own: &Profile, peer: &Profile) -> Result<bool> {
    let work = Work::default();
    let theirs = KeySet::encrypt(peer, 1, &work)?;
    let mut expected = Matcher::encrypt(own.clone(), 1, &work)?.compare(&theirs, &work)?;
    expected.peer_keys = report.peer_keys;
    Ok(*report == expected)
}

/// Whether each score is the share of the element's integers that the peer has.
fn is_plain_intersection(report: &Report, own: &Profile, peer: &Profile) -> bool {
    let integers = |profile: &Profile| -> BTreeSet<u64> {
        let omegas = profile
            .elements()
            .iter()
            .flat_map(|element| element.integers());
        omegas.copied().collect()
    };
    let (ours, theirs) = (integers(own), integers(peer));
    let expected = own.elements().iter().map(|element| {
        let shared = element.integers().iter().filter(|x| theirs.contains(x));
        (
            element.text(),
            shared.count() as f64 / element.integers().len() as f64,
        )
    });
    let scores = report.elements.iter().map(|e| (e.text.as_str(), e.score));
    scores.eq(expected)
        && report.keys == ours.len() as u64
        && report.shared_keys == ours.intersection(&theirs).count() as u64
}
