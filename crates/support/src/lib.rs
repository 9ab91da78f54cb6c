//! What nsum's examples, tests, benchmark and measurements share. It uses only the public API.

pub mod address_books;
pub mod colonies;
pub mod crowd;
pub mod heap;
pub mod labelled;
pub mod offline;
pub mod outcome;
