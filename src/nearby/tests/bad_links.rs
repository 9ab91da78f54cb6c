use super::*;
use crate::testing::air::Hop;

/// Applies `fault` to the value with this number, and delivers all others.
pub(super) fn once_at(
    number: usize,
    fault: impl Fn(Vec<u8>) -> Fate + Send,
) -> impl FnMut(Hop) -> Fate + Send {
    let mut numbers = 0..;
    move |hop| {
        if numbers.next() == Some(number) {
            fault(hop.value)
        } else {
            hop.deliver()
        }
    }
}

/// Applies a fault at each value of a short exchange in turn.
async fn at_each_step<T: FnMut(Hop) -> Fate + Send + 'static>(
    fault_at: impl Fn(usize) -> T,
) -> Vec<Failure> {
    let mut failures = Vec::new();
    for scheme in SCHEMES {
        for step in 0..24 {
            let (air, phones) = pair(scheme).await;
            one_way(&phones);
            air.tamper(fault_at(step));
            run(&phones, 30).await;
            // A changed first record looks like a stranger's, who is left alone for minutes.
            if phones.iter().any(|phone| phone.met().is_empty()) {
                assert!(!phones[0].failures().is_empty());
                wait(400).await;
            }
            assert_met_once(&phones);
            assert!(
                phones
                    .iter()
                    .all(|phone| phone.station(|station| station.links.is_empty()))
            );
            failures.extend(phones.iter().flat_map(Phone::failures));
        }
    }
    failures
}

#[tokio::test(start_paused = true)]
async fn a_dropped_repeated_or_cut_value_at_any_step_is_repaired_in_place() {
    type Fault = fn(Vec<u8>) -> Vec<Vec<u8>>;
    let faults: [Fault; 3] = [
        |_| vec![],
        |value| vec![value.clone(), value],
        |value| vec![value[..value.len() / 2].to_vec()],
    ];
    for fault in faults {
        assert_eq!(
            at_each_step(|step| once_at(step, move |value| Fate::Deliver(fault(value)))).await,
            []
        );
    }
}

#[tokio::test(start_paused = true)]
async fn a_swapped_pair_of_values_at_any_step_is_repaired_in_place() {
    let swap_at = |step| {
        let (mut numbers, mut held) = (0.., None::<Hop>);
        move |hop: Hop| match held.take_if(|held| held.from == hop.from) {
            Some(held) => Fate::Deliver(vec![hop.value, held.value]),
            None if numbers.next() == Some(step) => {
                held = Some(hop);
                Fate::Deliver(vec![])
            }
            None => hop.deliver(),
        }
    };
    assert_eq!(at_each_step(swap_at).await, []);
}

#[tokio::test(start_paused = true)]
async fn a_flipped_bit_at_any_step_gives_a_typed_failure_and_then_the_right_report() {
    for position in [0, 2, 4, 11, 47, 101] {
        let flip = move |mut value: Vec<u8>| {
            let at = position % value.len();
            value[at] ^= 0x40;
            Fate::Deliver(vec![value])
        };
        let failures = at_each_step(|step| once_at(step, flip)).await;
        assert!(position < 4 || failures.contains(&Failure::Corrupted));
    }
}

#[tokio::test(start_paused = true)]
async fn a_link_cut_at_any_step_still_gives_exactly_one_result() {
    let failures = at_each_step(|step| once_at(step, |_| Fate::Cut)).await;
    assert!(!failures.is_empty() && failures.iter().all(|&failure| failure == Failure::LinkLost));
}

#[tokio::test(start_paused = true)]
async fn a_broken_transfer_resumes_where_it_stopped() {
    for scheme in SCHEMES {
        let mut sent = Vec::new();
        for values_per_link in [usize::MAX, 110] {
            let (air, phones) = pair_of([config(scheme), config(scheme)], [LONG, LONG]).await;
            let mut numbers = 1_usize..;
            air.tamper(move |hop| match numbers.next().unwrap() % values_per_link {
                0 => Fate::Cut,
                _ => hop.deliver(),
            });
            one_way(&phones);
            run(&phones, 120).await;
            assert_met_once(&phones);
            assert_eq!(phones[0].only_match().code, phones[1].only_match().code);
            sent.push((phones[0].only_match().bytes_sent, air.lock().wires_made));
        }
        assert!(sent[1].1 >= 3 && sent[1].0 < sent[0].0 * 8 / 5, "{sent:?}");
    }
}

#[tokio::test(start_paused = true)]
async fn each_direction_may_cut_values_at_its_own_limit() {
    for limits in [[20, 182], [182, 512], [512, 244], [244, 20]] {
        let (air, phones) = pair_of(
            [config(Scheme::Blind), config(Scheme::Blind)],
            [LONG, ESPRESSO],
        )
        .await;
        phones
            .iter()
            .for_each(|phone| phone.station(|station| station.value_size = 514));
        air.tamper(move |mut hop| {
            hop.value.truncate(limits[hop.from]);
            hop.deliver()
        });
        run(&phones, 60).await;
        assert_met_once(&phones);
    }
}

#[tokio::test(start_paused = true)]
async fn success_is_confirmed_only_by_the_peers_acknowledgement() {
    let (air, phones) = pair_of([config(LEVEL_2), config(LEVEL_2)], [LONG, ESPRESSO]).await;
    one_way(&phones);
    let mut numbers = 0..;
    air.tamper(
        move |hop| match hop.from == 0 && numbers.next() > Some(20) {
            true => Fate::Deliver(vec![]),
            false => hop.deliver(),
        },
    );
    run(&phones, 30).await;
    assert!(!phones[0].only_match().confirmed && phones[1].met().is_empty());

    air.lock().tamper = None;
    wait(60).await;
    assert_met_once(&phones);
    assert!(phones[0].nearby.remembered().await.unwrap()[0].confirmed);
}

#[tokio::test(start_paused = true)]
async fn three_hundred_kilobytes_cross_a_link_with_the_smallest_mtu() {
    let large = [LONG, &["run", "water", "jazz", "dance"]].concat();
    let (_air, phones) = pair_of([config(LEVEL_2), config(LEVEL_2)], [&large, ESPRESSO]).await;
    phones
        .iter()
        .for_each(|phone| phone.station(|station| station.value_size = 20));
    run(&phones, 300).await;
    assert_met_once(&phones);
    let sent = phones[0].only_match().bytes_sent;
    assert!(sent > 300_000 * 20 / 17, "{sent}");
}

#[tokio::test(start_paused = true)]
async fn a_full_send_queue_loses_nothing_with_or_without_its_ready_signal() {
    for signals_room in [true, false] {
        let (_air, phones) = pair_of([config(LEVEL_2), config(LEVEL_2)], [LONG, LONG]).await;
        for phone in &phones {
            phone.station(|station| (station.queue_size, station.signals_room) = (4, signals_room));
        }
        run(&phones, 40).await;
        assert_met_once(&phones);
        assert!(phones[0].failures().is_empty() && phones[0].only_match().bytes_sent < 90_000);
    }
}

#[tokio::test(start_paused = true)]
async fn a_link_that_never_has_room_times_out_and_the_next_starts_clean() {
    let (_air, phones) = pair(LEVEL_2).await;
    one_way(&phones);
    phones[0].station(|station| station.queue_size = 0);
    phones[1].station(|station| (station.queue_size, station.hangs_up) = (0, false));
    run(&phones, 12).await;
    assert_eq!(phones[0].failures(), [Failure::Stalled]);
    phones
        .iter()
        .for_each(|phone| phone.station(|station| station.queue_size = 4));
    wait(10).await;
    assert_met_once(&phones);
}
