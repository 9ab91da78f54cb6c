//! A driver's task, which a test can kill or keep from running.

use std::pin::pin;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use tokio::task::JoinHandle;
use tokio::time::{Instant, sleep_until};

pub(super) struct Process {
    task: JoinHandle<()>,
    wakes_at: Arc<Mutex<Instant>>,
}

impl Process {
    pub(super) fn spawn(driver: impl Future<Output = ()> + Send + 'static) -> Self {
        let wakes_at = Arc::new(Mutex::new(Instant::now()));
        let alarm_time = Arc::clone(&wakes_at);
        let task = tokio::spawn(async move {
            let (mut driver, mut alarm) = (pin!(driver), pin!(sleep_until(Instant::now())));
            std::future::poll_fn(|context| {
                let wakes_at = *alarm_time.lock().unwrap();
                if Instant::now() < wakes_at {
                    alarm.as_mut().reset(wakes_at);
                    std::task::ready!(alarm.as_mut().poll(context));
                }
                driver.as_mut().poll(context)
            })
            .await;
        });
        Self { task, wakes_at }
    }

    /// The clock goes on, and so does the radio.
    pub(super) fn sleep(&self, duration: Duration) {
        *self.wakes_at.lock().unwrap() = Instant::now() + duration;
    }

    /// Whatever it had not yet written is lost. A panic of the driver shows here.
    pub(super) async fn kill(&mut self) {
        self.task.abort();
        assert!(!(&mut self.task).await.is_err_and(|error| error.is_panic()));
    }
}
