//! The name of a link.

/// Names one link. No two links of a [`Nearby`](crate::Nearby) ever have the same id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LinkId(pub u64);
