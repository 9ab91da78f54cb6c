//! How much battery the radio may spend.

/// How much of the time the radio scans. Advertising never pauses, but a radio may slow it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Power {
    /// 4 seconds in every 30.
    Low,
    /// 5 seconds in every 10.
    #[default]
    Balanced,
    /// All the time.
    High,
}
