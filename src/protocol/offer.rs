//! What a phone offers under each of its maps, and the terms that two offers come to.

use std::sync::Arc;

use super::Refusal;
use super::exchange::{Cost, Exchange};
use super::hello::{Hello, Listing};
use super::message::Size;
use super::version::Version;
use crate::map::MapId;

pub(crate) struct Offer {
    /// Best first, and never empty.
    open: Exchanges,
    /// Of one size under every map. No hello says anything of them.
    private: Exchanges,
}

type Exchanges = Vec<(MapId, Arc<dyn Exchange>)>;

/// What an exchange will carry.
#[derive(Clone)]
pub(crate) struct Terms {
    pub(crate) exchange: Arc<dyn Exchange>,
    pub(crate) map: MapId,
    pub(crate) cost: Cost,
    pub(crate) is_private: bool,
    pub(super) level: u8,
    pub(super) version: Version,
}

impl Offer {
    /// Gives nothing if there is no map.
    pub(crate) fn new(open: Exchanges, private: Exchanges) -> Option<Self> {
        (!open.is_empty()).then_some(Self { open, private })
    }

    pub(crate) fn exchanges(&self) -> impl Iterator<Item = &Arc<dyn Exchange>> {
        self.open.iter().map(|(_, exchange)| exchange)
    }

    /// The least that any meeting takes from the probe budget.
    pub(crate) fn least_queries(&self) -> u64 {
        self.open[0].1.least_queries()
    }

    pub(crate) fn scheme_code(&self) -> u8 {
        self.open[0].1.code()
    }

    pub(super) fn listings(&self) -> Vec<Listing> {
        let listing = |(map, exchange): &(MapId, Arc<dyn Exchange>)| Listing {
            map: map.to_bytes(),
            sizes: exchange.sizes(),
        };
        self.open.iter().map(listing).collect()
    }

    /// The place of the one map that a peer which reads no list of maps is shown. Apps put the
    /// map that they are leaving last, and such a peer cannot have a later kind of map.
    pub(super) fn fallback(&self) -> usize {
        let is_old = |(map, _): &(MapId, _)| map.to_bytes()[0] <= LAST_KIND_BEFORE_LISTS;
        self.open.iter().rposition(is_old).unwrap_or(0)
    }

    /// Takes the map that stands highest in both lists, among those with a level in common, and
    /// then the level likewise. Ties go to the lower one, so it does not matter who asks.
    pub(super) fn terms(&self, peer: &Hello, version: Version) -> Result<Terms, Refusal> {
        if peer.head.scheme != self.scheme_code() {
            return Err(Refusal::Scheme);
        }
        let theirs = peer.listings();
        let mut common = Vec::new();
        for (place, (map, exchange)) in self.open.iter().enumerate() {
            if let Some(rank) = theirs
                .iter()
                .position(|listing| listing.map == map.to_bytes())
            {
                common.push((place + rank, *map, exchange, &theirs[rank].sizes));
            }
        }
        if common.is_empty() {
            return Err(Refusal::Map);
        }
        common.sort_by_key(|&(places, map, ..)| (places, map));
        for (_, map, exchange, sizes) in common {
            let Some((own, peer)) = best_level(&exchange.sizes(), sizes) else {
                continue;
            };
            if peer.keys == 0 {
                return Err(Refusal::SetTooSmall);
            }
            return Ok(Terms {
                exchange: Arc::clone(exchange),
                map,
                cost: exchange.cost(own, peer, version)?,
                is_private: false,
                level: own.level,
                version,
            });
        }
        Err(Refusal::Level)
    }

    pub(super) fn private_terms(&self, map: MapId, version: Version) -> Option<Terms> {
        let (_, exchange) = self.private.iter().find(|(own, _)| *own == map)?;
        let size = *exchange
            .sizes()
            .first()
            .filter(|_| version >= Version::V2)?;
        Some(Terms {
            exchange: Arc::clone(exchange),
            map,
            cost: exchange.cost(size, size, version).ok()?,
            is_private: true,
            level: size.level,
            version,
        })
    }
}

fn best_level(ours: &[Size], theirs: &[Size]) -> Option<(Size, Size)> {
    let common = ours.iter().enumerate().filter_map(|(place, own)| {
        let rank = theirs.iter().position(|size| size.level == own.level)?;
        Some((place + rank, *own, theirs[rank]))
    });
    let best = common.min_by_key(|&(places, own, _)| (places, own.level));
    best.map(|(_, own, peer)| (own, peer))
}

/// WordNet, exact, table and grid maps are of kinds 1 to 4.
const LAST_KIND_BEFORE_LISTS: u8 = 4;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::map::Map;
    use crate::protocol::{Scheme, schemes};

    #[test]
    fn a_peer_that_reads_no_list_is_shown_the_last_map_that_it_could_have() {
        let profile = Map::exact().items(["1"]).unwrap();
        let exchange = schemes::exchange(Scheme::Blind, &profile, &[], |_| unreachable!()).unwrap();
        let fallback = |kinds: &[u8]| {
            let map = |&kind| {
                (
                    MapId::from_bytes([kind; MapId::BYTES]),
                    Arc::clone(&exchange),
                )
            };
            Offer::new(kinds.iter().map(map).collect(), Vec::new())
                .unwrap()
                .fallback()
        };
        assert_eq!(
            [&[5, 1][..], &[1, 5], &[5, 3, 1], &[5, 6]].map(fallback),
            [1, 0, 2, 0]
        );
    }
}
