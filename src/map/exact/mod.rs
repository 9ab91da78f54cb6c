//! The paper's x -> x: one integer for each distinct id, e-mail address or phone number.

mod address;
mod free_text;
mod id;
mod phone;
#[cfg_attr(not(feature = "regions"), path = "no_region.rs")]
mod region;

pub(super) use self::free_text::add_text;
pub(super) use self::id::{Id, ROUNDED, add_item};
pub(super) use self::phone::Phone;
pub(super) use self::region::Region;
