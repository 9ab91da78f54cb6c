//! Files as people save them: any common encoding, lists however they were typed, tables and contacts.

mod cells;
mod code_page;
mod columns;
mod contacts;
mod decode;
mod export;
mod foreign;
mod header;
mod items;
mod list;
pub(super) mod markers;
mod marks;
mod markup;
mod names;
mod read;
mod records;
mod rows;
mod table;
mod values;
mod vcard;

pub use decode::decode_text;
pub(super) use list::Content;
pub use list::{ItemList, ListNote, ListOptions};
pub use read::parse_items;
pub(super) use read::read_list;
pub(super) use vcard::refuse_as_text;

use crate::error::Error;

fn invalid_text(line: usize, reason: impl Into<String>) -> Error {
    Error::InvalidText {
        line: line as u64,
        reason: reason.into(),
    }
}

/// The number of the line that follows `before`, under any kind of line end.
fn line_after(before: &[u8]) -> usize {
    let ends = before.iter().filter(|byte| matches!(byte, b'\r' | b'\n'));
    1 + ends.count() - before.windows(2).filter(|pair| pair == b"\r\n").count()
}
