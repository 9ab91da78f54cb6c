//! The two ways to compare.

use crate::error::Result;
use crate::keys::check_level;

/// How two phones compare their interests. Both must name the same scheme: there is no fallback.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scheme {
    /// Kersting's n-Sum. A peer can read every word out of the key set that it is sent, so this
    /// is for people who already trust one another.
    NSum {
        /// From 1 to 5. It is also the least number of shared elements that can make a match.
        level: u8,
    },
    /// Private set intersection. A peer learns only which of the integers it asks about we have.
    Blind,
}

impl Scheme {
    pub(crate) fn validate(self) -> Result<()> {
        match self {
            Self::NSum { level } => check_level(level),
            Self::Blind => Ok(()),
        }
    }

    /// The scheme as a stored match names it.
    pub(crate) fn to_byte(self) -> u8 {
        match self {
            Self::NSum { level } => level,
            Self::Blind => 0,
        }
    }

    pub(crate) fn from_byte(byte: u8) -> Self {
        match byte {
            0 => Self::Blind,
            level => Self::NSum { level },
        }
    }
}
