//! The data behind `nsum::Map::interests()`. It is a crate of its own to keep each under the size
//! that a registry takes. An app that ships it must include the `NOTICE` file.

#![no_std]

/// The compiled map.
pub static MAP: &[u8] = include_bytes!("../interests.map");
