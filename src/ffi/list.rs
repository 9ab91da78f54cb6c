//! What goes into and comes out of reading a list.

use super::numbers::count;
use crate::map::{ItemList, ListNote, ListOptions};

pub(super) type FfiListOptions = ListOptions;

#[uniffi::remote(Record)]
pub struct FfiListOptions {
    columns: Vec<String>,
    header: bool,
    verbatim: bool,
}

#[derive(uniffi::Record)]
pub struct FfiItemList {
    items: Vec<String>,
    notes: Vec<FfiListNote>,
}

#[derive(uniffi::Record)]
pub struct FfiListNote {
    line: i64,
    count: i64,
    reason: String,
}

impl From<ItemList> for FfiItemList {
    fn from(list: ItemList) -> Self {
        let note = |note: ListNote| FfiListNote {
            line: count(note.line),
            count: count(note.count),
            reason: note.reason,
        };
        Self {
            items: list.items,
            notes: list.notes.into_iter().map(note).collect(),
        }
    }
}
