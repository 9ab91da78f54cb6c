//! The levels that exist, and the keys that each can give.

use crate::error::{Error, Result};
use crate::map::MAX_INTEGER;

/// The highest level. Five integers of any map add up within 64 bits.
pub const MAX_LEVEL: u8 = 5;

pub(crate) fn check_level(level: u8) -> Result<()> {
    if !(1..=MAX_LEVEL).contains(&level) {
        let reason = format!("it must be from 1 to {MAX_LEVEL}");
        return Err(Error::invalid("level", reason));
    }
    Ok(())
}

/// No set holds a larger key, so the end of any key's page fits 64 bits.
pub(super) fn largest_key(level: u8) -> u64 {
    u64::from(level) * MAX_INTEGER
}
