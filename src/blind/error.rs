//! The faults of a message from a peer.

/// What a peer did wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum BlindError {
    #[error("a blind message has the wrong length")]
    WrongLength,
    #[error("a point is invalid or the identity")]
    InvalidPoint,
    #[error("the tags are out of order")]
    UnsortedTags,
}
