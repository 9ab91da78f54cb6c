//! Reports held against the truth, which is the plain intersection of the two sides' integers.

use std::collections::HashSet;
use std::time::Duration;

use nsum::{Profile, Report};

/// How many of some cases went the right way.
#[derive(Clone, Copy, Default)]
pub struct Share {
    pub right: u64,
    pub all: u64,
}

impl Share {
    pub fn add(&mut self, is_right: bool) {
        self.right += u64::from(is_right);
        self.all += 1;
    }

    /// Not a number when there are no cases, which misses every target.
    pub fn value(self) -> f64 {
        self.right as f64 / self.all as f64
    }
}

impl std::fmt::Display for Share {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.all {
            0 => Ok(()),
            all => write!(f, "{:.2}% of {all}", 100.0 * self.value()),
        }
    }
}

/// The results for pairs of one kind.
#[derive(Default)]
pub struct Row {
    pub pairs: u64,
    /// Elements that share no integer with the peer, yet have a raw score, or a score.
    pub wrong_raw: u64,
    pub wrong: u64,
    /// Elements that both sides have, and whether each scored 0.9 or more.
    pub common: Share,
    /// Other elements that share an integer, and whether each scored above 0.
    pub partial: Share,
    pub times: Vec<Duration>,
}

impl Row {
    /// The first `common` elements of `own` are the peer's too.
    pub fn add(&mut self, report: &Report, truth: &[bool], common: usize) {
        self.pairs += 1;
        for (index, (element, &is_shared)) in report.elements.iter().zip(truth).enumerate() {
            if index < common {
                self.common.add(element.score >= 0.9);
            } else if is_shared {
                self.partial.add(element.score > 0.0);
            } else {
                self.wrong_raw += u64::from(element.raw_score > 0.0);
                self.wrong += u64::from(element.score > 0.0);
            }
        }
    }

    pub fn per_pair(&self, count: u64) -> f64 {
        count as f64 / self.pairs as f64
    }
}

/// Named elements by their report's confidence, and whether each truly shares an integer.
#[derive(Default)]
pub struct Calibration {
    pub bands: [Share; Self::FLOORS.len()],
    /// How many of each band should be right, by their confidence.
    pub expected: [f64; Self::FLOORS.len()],
}

impl Calibration {
    pub const FLOORS: [f64; 4] = [0.0, 0.95, 0.99, 0.999];

    pub fn add(&mut self, report: &Report, truth: &[bool]) {
        let band = Self::FLOORS.partition_point(|&floor| floor <= report.confidence) - 1;
        for (element, &is_shared) in report.elements.iter().zip(truth) {
            if element.score > 0.0 {
                self.bands[band].add(is_shared);
                self.expected[band] += report.confidence;
            }
        }
    }

    /// Everything from a confidence of 0.95 up.
    pub fn confident(&self) -> Share {
        let bands = self.bands[1..].iter();
        Share {
            right: bands.clone().map(|band| band.right).sum(),
            all: bands.map(|band| band.all).sum(),
        }
    }
}

/// For each element of `own`, whether the peer has any of its integers.
pub fn truth(own: &Profile, peer: &Profile) -> Vec<bool> {
    let theirs: HashSet<&u64> = peer.elements().iter().flat_map(|e| e.integers()).collect();
    let elements = own.elements().iter();
    elements
        .map(|e| e.integers().iter().any(|x| theirs.contains(x)))
        .collect()
}
