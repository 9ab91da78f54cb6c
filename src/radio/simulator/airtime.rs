//! The link layer: how values become packets, and how long those take.

use std::collections::VecDeque;

use super::{Link, MILLISECOND, Micros, SECOND};

impl Link {
    /// The most value bytes that one link carries in a second, in each direction.
    pub fn bytes_per_second(self) -> f64 {
        Timing::of(self).bytes_per_second()
    }
}

/// The parameters of a kind of link.
#[derive(Clone, Copy)]
pub(super) struct Timing {
    pub(super) value_size: u16,
    pub(super) interval: Micros,
    /// The most exchanges in one connection event.
    pub(super) exchanges: usize,
    payload: usize,
    /// The PHY: 1 or 2 Mbit/s, which is also the bytes of preamble.
    megabits: usize,
}

impl Timing {
    pub(super) fn of(link: Link) -> Self {
        let (value_size, megabits, payload, interval, exchanges) = match link {
            Link::Minimal => (20, 1, 27, 30, 4),
            Link::Slow => (182, 1, 27, 30, 7),
            Link::Typical => (244, 1, 251, 30, 2),
            Link::Fast => (244, 2, 251, 15, 4),
        };
        Self {
            value_size,
            interval: interval * MILLISECOND,
            exchanges,
            payload,
            megabits,
        }
    }

    /// The same link on the 2M PHY, whose packets are shorter.
    pub(super) fn on_2m(self) -> Self {
        Self {
            megabits: 2,
            ..self
        }
    }

    pub(super) fn bytes_per_second(&self) -> f64 {
        let value = usize::from(self.value_size);
        let packets = (value + VALUE_HEADER_BYTES).div_ceil(self.payload);
        let bytes_per_event = (value * self.exchanges) as f64 / packets as f64;
        bytes_per_event * SECOND as f64 / self.interval as f64
    }

    /// The time of one exchange: a packet from each side, with these payloads.
    pub(super) fn exchange(&self, payloads: [usize; 2]) -> Micros {
        let bytes = |payload| self.megabits + PACKET_FRAME_BYTES + payload;
        let packet = |payload| (bytes(payload) * 8 / self.megabits) as Micros + PACKET_GAP;
        payloads.into_iter().map(packet).sum()
    }
}

/// The values that wait to go one way over a link.
#[derive(Default)]
pub(super) struct SendQueue {
    values: VecDeque<Vec<u8>>,
    /// How much of the first value, with its headers, has gone.
    sent: usize,
}

impl SendQueue {
    pub(super) fn len(&self) -> usize {
        self.values.len()
    }

    pub(super) fn push(&mut self, value: &[u8]) {
        self.values.push_back(value.to_vec());
    }

    /// The payload of the next packet: 0 with nothing to send. A value that has not started is
    /// first cut to `value_size`, as a stack cuts an oversized write.
    pub(super) fn next_payload(&mut self, timing: &Timing, value_size: u16) -> usize {
        let Some(value) = self.values.front_mut() else {
            return 0;
        };
        if self.sent == 0 {
            value.truncate(value_size.into());
        }
        (value.len() + VALUE_HEADER_BYTES - self.sent).min(timing.payload)
    }

    /// Counts a packet as received, and returns the value that it completes.
    pub(super) fn advance(&mut self, payload: usize) -> Option<Vec<u8>> {
        self.sent += payload;
        if self.sent < self.values.front()?.len() + VALUE_HEADER_BYTES {
            return None;
        }
        self.sent = 0;
        self.values.pop_front()
    }
}

/// 3 of ATT and 4 of L2CAP.
const VALUE_HEADER_BYTES: usize = 7;
/// 4 of access address, 2 of header and 3 of CRC.
const PACKET_FRAME_BYTES: usize = 9;
const PACKET_GAP: Micros = 150;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exchanges_take_the_time_of_their_packets() {
        let (one, two) = (Timing::of(Link::Typical), Timing::of(Link::Fast));
        let payloads = [[27, 0], [27, 27], [251, 0], [251, 251]];
        assert_eq!(payloads.map(|p| one.exchange(p)), [676, 892, 2468, 4476]);
        assert_eq!(payloads.map(|p| two.exchange(p)), [496, 604, 1392, 2396]);
    }

    #[test]
    fn a_value_is_cut_into_packets_with_its_headers() {
        let timing = Timing::of(Link::Typical);
        let mut queue = SendQueue::default();
        queue.push(&[1; 512]);
        queue.push(&[2; 600]);
        let mut send = |size| {
            let payload = queue.next_payload(&timing, size);
            (payload, queue.advance(payload).map(|value| value.len()))
        };
        assert_eq!(send(512), (251, None));
        assert_eq!(send(20), (251, None));
        assert_eq!(send(20), (17, Some(512)));
        assert_eq!(send(20), (27, Some(20)));
        assert_eq!(send(20), (0, None));
    }
}
