//! Stands for `region` in a build without the numbering plans, where no region can be made.

#[derive(Clone, Copy)]
pub(in crate::map) enum Region {}

pub(super) struct Reading {
    pub(super) digits: String,
    pub(super) is_doubtful: bool,
}

impl Region {
    pub(super) fn read_international(self, _: &str) -> Option<Reading> {
        match self {}
    }

    pub(super) fn read_dialled(self, _: &str, _: bool) -> Option<Reading> {
        match self {}
    }
}
