//! Budgets, progress and cancellation.

use std::pin::pin;
use std::sync::Arc;

use tokio::sync::Notify;

use super::error::FfiResult;
use super::numbers::{checked, count};
use crate::error::{Error, Result};
use crate::work::{Cancel, Work};

#[derive(uniffi::Record)]
pub struct FfiWork {
    max_keys: i64,
    max_memory: i64,
    /// By default, a pool that the whole process shares.
    threads: Option<i32>,
    on_progress: Option<Arc<dyn FfiProgress>>,
}

#[uniffi::export]
pub fn ffi_default_work() -> FfiResult<FfiWork> {
    Ok(FfiWork {
        max_keys: count(Work::DEFAULT_MAX_KEYS),
        max_memory: count(Work::DEFAULT_MAX_MEMORY),
        threads: None,
        on_progress: None,
    })
}

impl FfiWork {
    pub(super) fn build(self) -> Result<Work> {
        let mut work = Work::default()
            .max_keys(checked("key budget", self.max_keys)?)
            .max_memory(checked("memory budget", self.max_memory)?);
        if let Some(threads) = self.threads {
            work = work.threads(checked("number of threads", threads)?)?;
        }
        if let Some(progress) = self.on_progress {
            work = work.on_progress(move |done, total| {
                // A broken progress bar is no reason to lose the work.
                let _ = progress.report(count(done), count(total));
            });
        }
        Ok(work)
    }

    pub(super) fn until(self, cancel: &FfiCancel) -> Result<Work> {
        Ok(self.build()?.cancel_with(cancel.flag.clone()))
    }
}

/// Is called from any of the work's threads. What it throws is dropped.
#[uniffi::export(foreign)]
pub trait FfiProgress: Send + Sync {
    fn report(&self, done: i64, total: i64) -> FfiResult<()>;
}

/// Ends the calls that were given it with `Cancelled`, now and later.
#[derive(Default, uniffi::Object)]
pub struct FfiCancel {
    flag: Cancel,
    wake: Notify,
}

#[uniffi::export]
impl FfiCancel {
    #[uniffi::constructor]
    pub fn new() -> FfiResult<Self> {
        Ok(Self::default())
    }

    pub fn cancel(&self) -> FfiResult<()> {
        self.flag.cancel();
        self.wake.notify_waiters();
        Ok(())
    }
}

/// Drops `call` once cancelled. Kotlin passes no `cancel`: its coroutines drop the future themselves.
pub(super) async fn cancellable<T>(
    cancel: Option<Arc<FfiCancel>>,
    call: impl Future<Output = Result<T>>,
) -> FfiResult<T> {
    let Some(cancel) = cancel else {
        return Ok(call.await?);
    };
    // Made before the flag is read, so that a `cancel` between the two is not missed.
    let cancelled = pin!(cancel.wake.notified());
    if cancel.flag.is_cancelled() {
        return Err(Error::Cancelled.into());
    }
    tokio::select! {
        biased;
        result = call => Ok(result?),
        () = cancelled => Err(Error::Cancelled.into()),
    }
}
