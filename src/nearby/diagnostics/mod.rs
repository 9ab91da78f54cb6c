//! What a tester's bug report needs. Nothing here names a person, an interest or an address.

mod counts;
mod text;

pub(super) use counts::{Counts, Phases};
pub(super) use text::{Settings, status_in_words, write_report};
