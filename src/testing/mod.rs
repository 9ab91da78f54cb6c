//! Harnesses for the unit tests and the fuzz targets, which need the crate's insides.

#[cfg(test)]
pub(crate) mod air;
pub mod fuzz;
pub(crate) mod harness;
pub(crate) mod scripted_peer;
