//! The checkout against the first release, in one process.

mod meetings;
mod scenario;
mod stores;
mod wire;

// One app, written against the release, is compiled with each.
#[path = "."]
mod released {
    use nsum_released as sdk;
    pub mod app;
}

#[path = "."]
#[allow(clippy::duplicate_mod)]
mod checkout {
    use nsum as sdk;
    pub mod app;
}
