//! The versions of the protocol that this release speaks.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Version {
    /// The first release's.
    V1 = 1,
    /// Adds decoys, committed answers, filler for cards, and private interests.
    V2 = 2,
}

impl Version {
    /// What a dialler that goes no lower than this one opens with.
    pub(crate) fn range(self) -> [u8; 2] {
        [self as u8, Self::V2 as u8]
    }

    /// The highest in the peer's range that is no lower than this one.
    pub(super) fn highest_within(self, [lowest, highest]: [u8; 2]) -> Option<Self> {
        let suits =
            |&version: &Self| version >= self && (lowest..=highest).contains(&(version as u8));
        [Self::V2, Self::V1].into_iter().find(suits)
    }
}
