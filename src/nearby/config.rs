//! What an app chooses.

use std::fmt;

use crate::bluetooth::Power;
use crate::circle::{Circle, Identity};
use crate::error::{Error, Result};
use crate::map::Map;
use crate::protocol::{MAX_CARD_BYTES, Policy, Scheme};
use crate::score::Report;
use crate::store::Store;
use crate::work::Work;

/// The settings of a [`Nearby`](super::Nearby).
///
/// ```
/// use nsum::{Circle, Config, Introduction, Scheme};
///
/// let mut config = Config::new("com.example.conf", Scheme::Blind);
/// config.circle = Some(Circle::from_secret(&[7; 32])?);
/// config.introduction = Some(Introduction::new("Table 4, red scarf").with_threshold(0.2));
/// # Ok::<(), nsum::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Config {
    /// Only phones with the same app id meet.
    pub app: String,
    /// How interests are compared.
    pub scheme: Scheme,
    /// The map of [`set_interests`](super::Nearby::set_interests). WordNet by default.
    pub map: Map,
    /// Up to three further maps to offer, best first. Two phones take the best that both have.
    /// None by default.
    ///
    /// A phone of the first release reads no list. It is shown the last of the maps that is not
    /// an interests map, so put the map that you are leaving last.
    pub other_maps: Vec<Map>,
    /// If set, only phones in the same circle meet.
    pub circle: Option<Circle>,
    /// If set, peers are shown this key, and can recognise us for as long as we keep it.
    pub identity: Option<Identity>,
    /// If set, a relaunch goes on where this one ends: the interests, the matches, the alias, who
    /// has been met and the budgets are kept here. Encryptions are cached under profile names that
    /// begin with `nearby`. Give each running `Nearby` a store of its own.
    pub store: Option<Store>,
    /// Whom to meet.
    pub policy: Policy,
    /// The card to give to a match.
    pub introduction: Option<Introduction>,
    /// How much of the time to scan.
    pub power: Power,
    /// The most links at once, dialled and accepted together: from 2 to 7, and 5 by default.
    pub max_links: u8,
    /// The budget and the threads for encrypting and scoring.
    pub work: Work,
    /// Holds to the limits that are made for strangers, whatever the policy says. It needs
    /// `Blind`, and is set by [`recommended`](Self::recommended).
    ///
    /// - We take at most [`MAX_INTERESTS`](Self::MAX_INTERESTS), and refuse a peer that asks
    ///   about more integers than those have room for.
    /// - A threshold is compared with [`Report::affinity`], so claiming more does not help a peer.
    /// - A bystander cannot tell whether we have a card.
    /// - Peers must speak version 2 of the protocol, which the first release does not.
    pub guarded: bool,
}

impl Config {
    /// The most open interests that [`guarded`](Self::guarded) settings take.
    pub const MAX_INTERESTS: usize = 30;
    /// The most private interests. It is also how many a peer gets to ask about, once agreed.
    pub const MAX_PRIVATE_INTERESTS: usize = 16;

    /// The settings for meeting strangers: `Blind`, the interests map, [`Policy::recommended`]
    /// and the [`guarded`](Self::guarded) limits.
    ///
    /// Give it a [`store`](Self::store) too, or a restart forgets the matches and refills the probe
    /// budget. In Rust only the app knows where its files belong and who keeps their key.
    #[cfg(feature = "interests")]
    pub fn recommended(app: impl Into<String>) -> Self {
        Self {
            map: Map::interests(),
            policy: Policy::recommended(),
            // The radio's own limit then applies.
            max_links: 7,
            guarded: true,
            ..Self::new(app, Scheme::Blind)
        }
    }

    /// The default settings for an app id, such as `com.example.conf`, and a scheme.
    pub fn new(app: impl Into<String>, scheme: Scheme) -> Self {
        Self {
            app: app.into(),
            scheme,
            map: Map::wordnet(),
            other_maps: Vec::new(),
            circle: None,
            identity: None,
            store: None,
            policy: Policy::default(),
            introduction: None,
            power: Power::default(),
            max_links: 5,
            work: Work::default(),
            guarded: false,
        }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        if !(1..=MAX_APP_BYTES).contains(&self.app.len()) {
            return Err(Error::invalid("app id", "it takes 1 to 255 bytes"));
        }
        if !(2..=7).contains(&self.max_links) {
            return Err(Error::invalid("max_links", "it runs from 2 to 7"));
        }
        if self.guarded && self.scheme != Scheme::Blind {
            return Err(Error::invalid("scheme", "guarded settings need Blind"));
        }
        let others = self.other_maps.len() as u64;
        Error::check_size("other maps", others, MAX_MAPS as u64 - 1)?;
        self.scheme.validate()?;
        self.introduction
            .iter()
            .try_for_each(Introduction::validate)?;
        self.policy.validate()
    }

    /// Best first, each once.
    pub(super) fn maps(&self) -> Vec<Map> {
        let mut maps = vec![self.map.clone()];
        for map in &self.other_maps {
            if maps.iter().all(|listed| listed.id() != map.id()) {
                maps.push(map.clone());
            }
        }
        maps
    }
}

/// A card that helps a match to find us, and when to give it.
///
/// Cards are swapped only when both sides have one and both consent. A side consents when its
/// threshold is met, or when its owner [accepts](super::Nearby::accept) the match.
#[derive(Clone, PartialEq)]
#[non_exhaustive]
pub struct Introduction {
    /// A name, a handle or a place, in at most 256 bytes.
    pub card: String,
    /// Consent without asking when something is shared and [`Report::score`] is at least this.
    /// Under [`Config::guarded`], the figure is [`Report::affinity`].
    pub threshold: Option<f64>,
}

impl Introduction {
    /// A card that is given only to accepted matches.
    pub fn new(card: impl Into<String>) -> Self {
        Self {
            card: card.into(),
            threshold: None,
        }
    }

    /// Also gives the card to matches that score at least `threshold`, from 0 to 1.
    #[must_use]
    pub fn with_threshold(mut self, threshold: f64) -> Self {
        self.threshold = Some(threshold);
        self
    }

    pub(super) fn validate(&self) -> Result<()> {
        if self
            .threshold
            .is_some_and(|share| !(0.0..=1.0).contains(&share))
        {
            return Err(Error::invalid("threshold", "it runs from 0 to 1"));
        }
        Error::check_size(
            "bytes of card",
            self.card.len() as u64,
            MAX_CARD_BYTES as u64,
        )
    }

    pub(super) fn is_earned_by(&self, report: &Report, is_guarded: bool) -> bool {
        let score = match is_guarded {
            true => report.affinity(),
            false => report.score(),
        };
        self.threshold
            .is_some_and(|least| score > 0.0 && score >= least)
    }
}

impl fmt::Debug for Introduction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Introduction")
            .field("threshold", &self.threshold)
            .finish_non_exhaustive()
    }
}

/// Each costs an encryption, and some 30 bytes in every hello.
pub(super) const MAX_MAPS: usize = 4;
const MAX_APP_BYTES: usize = 255;
