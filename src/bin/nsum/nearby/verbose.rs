//! The library's log, on standard error.

use std::time::Instant;

use log::{LevelFilter, Log, Metadata, Record};

use crate::show;

pub fn install() {
    let logger = Box::leak(Box::new(Logger {
        start: Instant::now(),
    }));
    if log::set_logger(logger).is_ok() {
        log::set_max_level(LevelFilter::Debug);
    }
}

struct Logger {
    start: Instant,
}

impl Log for Logger {
    /// The Bluetooth libraries log addresses and names.
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.target().starts_with("nsum")
    }

    fn log(&self, record: &Record) {
        if self.enabled(record.metadata()) {
            let seconds = self.start.elapsed().as_secs_f64();
            let level = record.level();
            show::note(&format!("{seconds:.3} {level} {}", record.args()));
        }
    }

    fn flush(&self) {}
}
