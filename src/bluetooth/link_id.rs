//! The name of a link.

/// Names one link. No two links of a [`Nearby`](crate::Nearby) ever have the same id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LinkId(pub u64);

impl LinkId {
    /// The driver numbers the links that it dials, and the inbox those that peers do.
    pub(crate) fn dialled(number: u64) -> Self {
        Self(2 * number - 1)
    }

    pub(super) fn accepted(number: u64) -> Self {
        Self(2 * number)
    }
}
