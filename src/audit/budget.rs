//! The limit on what an audit holds in memory.

use crate::error::{Error, Result};
use crate::work::Work;

pub(super) fn check_memory(bytes: usize, work: &Work) -> Result<()> {
    Error::check_size(
        "bytes of memory for the audit",
        bytes as u64,
        work.max_memory,
    )
}
