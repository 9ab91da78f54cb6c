//! Hands the core's log to Logcat or `os.Logger`.

use std::sync::{Arc, OnceLock};

use log::{Level, LevelFilter, Log, Metadata, Record};

use super::error::FfiResult;
use super::radio::FfiRadioError;

/// Sets the level of the whole process. The first `logger` stays for good.
#[uniffi::export]
pub fn ffi_set_logger(logger: Arc<dyn FfiLogger>, level: FfiLogLevel) -> FfiResult<()> {
    static FORWARDER: OnceLock<Forwarder> = OnceLock::new();
    // It fails from the second call on, and where the app's own Rust has set a logger.
    let _ = log::set_logger(FORWARDER.get_or_init(|| Forwarder(logger)));
    log::set_max_level(match level {
        FfiLogLevel::Off => LevelFilter::Off,
        FfiLogLevel::Warning => LevelFilter::Warn,
        FfiLogLevel::Info => LevelFilter::Info,
        FfiLogLevel::Debug => LevelFilter::Debug,
    });
    Ok(())
}

/// It is called from any thread. What it throws is passed over.
#[uniffi::export(foreign)]
pub trait FfiLogger: Send + Sync {
    fn write(&self, level: FfiLogLevel, line: String) -> Result<(), FfiRadioError>;
}

/// From the fewest lines to the most.
#[derive(uniffi::Enum)]
pub enum FfiLogLevel {
    Off,
    Warning,
    Info,
    Debug,
}

struct Forwarder(Arc<dyn FfiLogger>);

impl Log for Forwarder {
    /// Other crates make no promise about what their lines hold.
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.target().starts_with("nsum")
    }

    fn log(&self, record: &Record) {
        if !self.enabled(record.metadata()) {
            return;
        }
        let level = match record.level() {
            Level::Error | Level::Warn => FfiLogLevel::Warning,
            Level::Info => FfiLogLevel::Info,
            Level::Debug | Level::Trace => FfiLogLevel::Debug,
        };
        let _ = self.0.write(level, record.args().to_string());
    }

    fn flush(&self) {}
}
