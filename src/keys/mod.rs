//! n-Sum: the size estimate, the encryption kernels, the key set and its files.
//!
//! Encryption goes `estimate` (may it run?), `sums` (which sets to add to which), `union`
//! (which kernel for which range), then `window` and `readout` (bitmap) or `sort` (radix sort).
//! The result is a `Keys`, which `builder` fills and `intersect` compares. `file`, `gaps` and
//! `text` turn it into files.

mod builder;
mod estimate;
mod file;
mod gaps;
mod intersect;
mod level;
mod page;
mod readout;
mod run;
mod set;
mod sort;
mod sorted;
mod sums;
#[cfg(test)]
mod tests;
mod text;
mod union;
mod window;

pub use estimate::Estimate;
pub use file::KeySetInfo;
pub use level::MAX_LEVEL;
pub(crate) use level::check_level;
pub use set::KeySet;
