//! One world of colonies: what its parties find, and what an outsider reads from a key set.

use nsum::{Map, Result, Work, audit};
use nsum_support::colonies::{self, Cells, GRID, View, World};
use serde::Serialize;

#[derive(Serialize)]
pub struct Shapes {
    grid: u32,
    truth: Cells,
    colonies: [Cells; 2],
    views: [View; 2],
    /// From the first party's key set alone: the cells that the paper's test flags, and the audit's.
    brute_force: Cells,
    audit: Cells,
}

pub fn measure() -> Result<Shapes> {
    let (world, work) = (World::new(1)?, Work::default());
    let cells: Cells = colonies::rectangle(0, 0, GRID, GRID).collect();
    let integers = cells.iter().map(|&(x, y)| Map::cell_integer(x, y));
    let mut integers: Vec<u64> = integers.collect::<Result<_>>()?;
    integers.sort_unstable();

    let key_set = world.parties[0].matcher.key_set();
    let partners = integers
        .iter()
        .zip(audit::partners(key_set, &integers, &work)?);
    let flagged: Vec<u64> = partners
        .filter_map(|(&x, count)| (count > 0).then_some(x))
        .collect();
    Ok(Shapes {
        grid: GRID,
        truth: world.truth(),
        views: world.views()?,
        brute_force: colonies::among(&cells, &flagged),
        audit: colonies::among(&cells, &audit::integers(key_set, &integers, &work)?),
        colonies: world.parties.map(|party| party.cells),
    })
}
