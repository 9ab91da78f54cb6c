//! Looks for our service among a peer's, for a few rounds.

use std::time::Duration;

use tokio::time::sleep;

/// What one round found.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Found<T> {
    Characteristics(T),
    /// Windows keeps an empty list of characteristics until the connection ends.
    EmptyService,
    OtherServices,
    Nothing,
}

/// Repeats `round` until it finds the characteristics, or gives what the last one found.
///
/// One is too few: on a connection that the peer made, BlueZ may still be reading its services.
pub(super) async fn search<T, E>(
    mut round: impl AsyncFnMut() -> Result<Found<T>, E>,
) -> Result<Found<T>, E> {
    for _ in 1..ROUNDS {
        if let found @ Found::Characteristics(_) = round().await? {
            return Ok(found);
        }
        sleep(INTERVAL).await;
    }
    round().await
}

/// Together well under the driver's deadline, so that the cause is ours to give.
const ROUNDS: u32 = 8;
const INTERVAL: Duration = Duration::from_millis(500);

#[cfg(test)]
mod tests {
    use super::*;

    async fn search_in(rounds: impl IntoIterator<Item = Found<()>>) -> Found<()> {
        let mut rounds = rounds.into_iter();
        let found = search(async || rounds.next().ok_or("too many rounds"));
        found.await.unwrap()
    }

    #[tokio::test(start_paused = true)]
    async fn a_cached_empty_service_ends_the_search_after_a_few_rounds() {
        let cached = (0..10).map(|_| Found::EmptyService);
        assert_eq!(search_in(cached).await, Found::EmptyService);
    }

    #[tokio::test(start_paused = true)]
    async fn services_that_are_still_being_read_are_waited_for() {
        let whole = Found::Characteristics(());
        let rounds = [Found::Nothing, Found::OtherServices, whole];
        assert_eq!(search_in(rounds).await, Found::Characteristics(()));
    }
}
