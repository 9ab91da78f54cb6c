//! The paper's world: two parties, each with ten rectangular colonies on a 50 x 50 grid.

use std::collections::BTreeSet;

use nsum::{KeySet, Map, Matcher, Result, Work};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use serde::Serialize;

pub const GRID: u32 = 50;

/// Cells as (x, y).
pub type Cells = BTreeSet<(u32, u32)>;

pub struct World {
    pub parties: [Party; 2],
}

pub struct Party {
    pub cells: Cells,
    pub matcher: Matcher,
}

/// What one party makes of the other's key set.
#[derive(Serialize)]
pub struct View {
    /// Its cells that take part in some shared key.
    pub raw: Cells,
    /// The paper's filter: those that lie in a full square of the smallest colony's size.
    pub squares: Cells,
    /// Those that pass the support filter.
    pub filtered: Cells,
}

impl World {
    pub fn new(seed: u64) -> Result<Self> {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let parties = [Party::new(random)?, Party::new(random)?];
        Ok(Self { parties })
    }

    /// The cells that both parties hold.
    pub fn truth(&self) -> Cells {
        &self.parties[0].cells & &self.parties[1].cells
    }

    pub fn views(&self) -> Result<[View; 2]> {
        let [a, b] = &self.parties;
        Ok([a.view(b.matcher.key_set())?, b.view(a.matcher.key_set())?])
    }
}

impl Party {
    /// Places colonies at random, so that no two touch.
    fn new(random: &mut Xoshiro256PlusPlus) -> Result<Self> {
        let (mut cells, mut profile) = (Cells::new(), Map::grid().profile());
        let mut placed = 0;
        while placed < COLONIES {
            let [width, height] = [(); 2].map(|()| random.random_range(MIN_SIDE..=MAX_SIDE));
            let [x, y] = [width, height].map(|side| random.random_range(0..=GRID - side));
            let (left, top) = (x.saturating_sub(1), y.saturating_sub(1));
            let mut with_border = rectangle(left, top, x + width + 1 - left, y + height + 1 - top);
            if !with_border.any(|cell| cells.contains(&cell)) {
                cells.extend(rectangle(x, y, width, height));
                profile = profile.rectangle(x, y, width, height);
                placed += 1;
            }
        }
        let matcher = Matcher::encrypt(profile.build()?, 2, &Work::default())?;
        Ok(Self { cells, matcher })
    }

    fn view(&self, peer: &KeySet) -> Result<View> {
        let shared = self.matcher.shared_integers(peer, &Work::default())?;
        let raw = among(&self.cells, &shared.raw);
        let square = |&(x, y): &(u32, u32)| rectangle(x, y, MIN_SIDE, MIN_SIDE);
        let is_full = |corner: &&(u32, u32)| square(corner).all(|cell| raw.contains(&cell));
        Ok(View {
            squares: raw.iter().filter(is_full).flat_map(square).collect(),
            filtered: among(&self.cells, &shared.filtered),
            raw,
        })
    }
}

/// Those of `cells` whose integer is one of the ascending `integers`.
pub fn among(cells: &Cells, integers: &[u64]) -> Cells {
    let is_listed = |&(x, y): &(u32, u32)| {
        Map::cell_integer(x, y).is_ok_and(|integer| integers.binary_search(&integer).is_ok())
    };
    cells.iter().copied().filter(is_listed).collect()
}

pub fn rectangle(x: u32, y: u32, width: u32, height: u32) -> impl Iterator<Item = (u32, u32)> {
    (x..x + width).flat_map(move |x| (y..y + height).map(move |y| (x, y)))
}

const COLONIES: usize = 10;
const MIN_SIDE: u32 = 5;
const MAX_SIDE: u32 = 10;
