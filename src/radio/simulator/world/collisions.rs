//! How the phones in range get in each other's way.

use super::World;
use super::adapter::{BEAT, Clearness};
use crate::radio::simulator::Micros;

impl World {
    /// Nobody listens before sending, so a packet is lost if another on its channel begins within
    /// one packet's length of it, before or after.
    pub(super) fn review_collisions(&mut self, phone: usize) {
        let adapter = &mut self.adapters[phone];
        adapter.linked_share = std::mem::take(&mut adapter.linked_time) as f64 / BEAT as f64;
        // Each link is counted at both its ends, and our own do not collide with each other.
        let (mut links, mut advertisements) = (-adapter.linked_share, 0.0);
        for (other, _) in self.floor.neighbours(phone) {
            let other = &self.adapters[other];
            links += other.linked_share;
            if other.is_advertising() {
                advertisements += ADVERTISEMENT_LENGTH as f64 / other.advertising_interval() as f64;
            }
        }
        self.adapters[phone].clearness = Clearness {
            links: (-2.0 * (links / 2.0).max(0.0) / DATA_CHANNELS).exp(),
            advertisements: (-2.0 * advertisements).exp(),
        };
    }
}

const DATA_CHANNELS: f64 = 37.0;
/// A full legacy advertisement, which goes out on each of the three channels that they all share.
const ADVERTISEMENT_LENGTH: Micros = 376;
