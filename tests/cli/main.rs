//! The `nsum` command, run as its users run it.

#![cfg(all(feature = "cli", unix))]

mod calls;
mod circles;
mod contacts;
mod folders;
mod interests;
mod outputs;
mod refusals;
mod saved_files;
mod shell;
mod vectors;
