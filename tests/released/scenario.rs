//! Settings and results in types that belong to neither version.

use std::path::PathBuf;
use std::time::{Duration, SystemTime};

pub const ALICE: &[&str] = &["jazz", "chess", "sushi", "archery", "cappuccino", "Müller"];
pub const BOB: &[&str] = &["pottery", "sushi", "chess", "jazz", "espresso"];

pub const SCHEMES: [Scheme; 2] = [Scheme::Blind, Scheme::NSum(2)];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scheme {
    Blind,
    NSum(u8),
}

#[derive(Clone)]
pub struct Settings {
    pub scheme: Scheme,
    pub interests: &'static [&'static str],
    pub card: &'static str,
    /// Whether the card is given to any match, with no `accept`.
    pub is_eager: bool,
    pub circle: Option<[u8; 32]>,
    pub identity: Option<[u8; 32]>,
    pub max_keys: Option<u64>,
    pub store: Option<Folder>,
}

impl Settings {
    /// Alice's and Bob's.
    pub fn pair(scheme: Scheme) -> [Self; 2] {
        [(ALICE, "Alice, red scarf"), (BOB, "Bob, Tisch 4 🪑")].map(|(interests, card)| Self {
            scheme,
            interests,
            card,
            is_eager: true,
            circle: None,
            identity: None,
            max_keys: None,
            store: None,
        })
    }
}

/// A store.
#[derive(Clone)]
pub struct Folder {
    pub path: PathBuf,
    pub key: Option<[u8; 32]>,
}

/// Every field that a released `Match` has.
#[derive(Clone, Debug, PartialEq)]
pub struct Match {
    pub id: u64,
    pub report: Report,
    pub scheme: Scheme,
    pub card: Option<String>,
    pub accepted: bool,
    pub identity: Option<String>,
    pub code: String,
    pub confirmed: bool,
    pub met_at: SystemTime,
    pub address: String,
    pub duration: Duration,
    pub bytes_sent: u64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    /// Ours, the peer's, and the shared ones.
    pub keys: [u64; 3],
    pub overlap: f64,
    pub confidence: f64,
    pub inconclusive: bool,
    /// Text, raw score and score.
    pub elements: Vec<(String, f64, f64)>,
}

/// All that a store holds, but for its matches.
#[derive(Debug, PartialEq)]
pub struct Contents {
    pub identity: String,
    pub profiles: Vec<Profile>,
}

#[derive(Debug, PartialEq)]
pub struct Profile {
    pub name: String,
    pub map: String,
    pub elements: Vec<(String, Vec<u64>)>,
    pub ignored: Vec<String>,
    /// At level 2.
    pub keys: Vec<u64>,
}

/// The limit only turns a hang into a failure.
pub async fn within_limit<T>(what: &str, waiting: impl Future<Output = T>) -> T {
    let outcome = tokio::time::timeout(Duration::from_secs(60), waiting).await;
    outcome.unwrap_or_else(|_| panic!("waited in vain for {what}"))
}
