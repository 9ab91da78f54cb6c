//! Whether a stack takes one more value.

use rand::RngExt;

use super::World;
use super::connection::{Connection, PERIPHERAL};
use crate::bluetooth::{LinkId, RadioError};
use crate::radio::simulator::Device;
use crate::radio::simulator::faults::CONGESTION;
use crate::radio::simulator::stack::ANDROID_QUEUE;

impl World {
    pub(crate) fn send(
        &mut self,
        phone: usize,
        id: LinkId,
        value: &[u8],
    ) -> Result<bool, RadioError> {
        let adapter = &self.adapters[phone];
        adapter.check_on()?;
        let Some(slot) = adapter.slots.iter().find(|slot| slot.id == Some(id)) else {
            let reason = "no such link".to_owned();
            return Err(RadioError::Other { reason });
        };
        // A link that has died unnoticed looks like one whose queue never drains.
        let (link, connection) = (slot.link, self.connections.get(&slot.link));
        let Some(connection) = connection.filter(|c| c.opened_at.is_some()) else {
            return Ok(false);
        };
        let side = connection.side_of(phone);
        let has_room = self.has_room(link, connection, side);
        let Some(connection) = self.connections.get_mut(&link) else {
            return Ok(false);
        };
        let end = &mut connection.ends[side];
        end.refused |= !has_room;
        if !has_room {
            return Ok(false);
        }
        end.queue.push(value);
        connection.bytes_sent[side] += value.len() as u64;
        if self.dice.random_bool(self.rates.send_congests) {
            end.congested_until = self.now + self.dice.random_range(CONGESTION);
        }
        Ok(true)
    }

    /// Android's queues are deep, and one that is congested holds up all the app's links. An iPhone
    /// has one queue for all its centrals.
    pub(super) fn has_room(&self, link: u64, connection: &Connection, side: usize) -> bool {
        let (phone, end) = (connection.phones[side], &connection.ends[side]);
        let slots = self.adapters[phone].slots.iter();
        let mut others = slots.filter(|slot| slot.link != link).filter_map(|slot| {
            let other = self.connections.get(&slot.link)?;
            Some((slot, &other.ends[other.side_of(phone)]))
        });
        match self.adapters[phone].stack.device {
            Device::Android => {
                end.has_room(self.now, ANDROID_QUEUE)
                    && others.all(|(_, other)| other.has_room(self.now, ANDROID_QUEUE))
            }
            Device::Iphone if side == PERIPHERAL => {
                let sharing = others.filter(|(slot, _)| slot.answered);
                let taken: usize = sharing.map(|(_, other)| other.queue.len()).sum();
                end.has_room(self.now, self.rates.queue_values.saturating_sub(taken))
            }
            _ => end.has_room(self.now, self.rates.queue_values),
        }
    }
}
