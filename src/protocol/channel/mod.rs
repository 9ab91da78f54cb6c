//! Whole records in order, both ways, over values that are lost, repeated, reordered or cut.
//!
//! Nothing here is checksummed: the radio has a CRC, and each record has an authentication tag.

mod frame;
mod receiver;
mod sender;
#[cfg(test)]
mod tests;
mod value_size;

use std::time::Instant;

pub(crate) use frame::GOODBYE;
use frame::{ACK_BYTES, Frame, MAX_RANGES, RANGE_BYTES};
use receiver::Receiver;
use sender::Sender;
use value_size::ValueSize;

use super::Failure;

pub(crate) struct Channel {
    sender: Sender,
    receiver: Receiver,
    value_size: ValueSize,
}

impl Channel {
    pub(crate) fn new(now: Instant, value_size: u16, window: u8) -> Self {
        Self {
            sender: Sender::new(now),
            receiver: Receiver::new(now, window),
            value_size: ValueSize::new(value_size),
        }
    }

    /// The caller reads all records after each value, which is what bounds the buffer.
    pub(crate) fn handle_value(&mut self, now: Instant, value: &[u8]) -> Result<(), Failure> {
        match Frame::parse(value) {
            Some(Frame::Goodbye) => return Err(Failure::LinkLost),
            Some(Frame::Traffic(ack, data)) => {
                if let Some(ack) = ack {
                    self.sender.handle_ack(now, &ack, &mut self.value_size);
                }
                if let Some(data) = data {
                    self.receiver.handle_data(now, &data);
                }
            }
            None => {}
        }
        Ok(())
    }

    pub(crate) fn resize(&mut self, value_size: u16) {
        self.value_size = ValueSize::new(value_size);
    }

    pub(crate) fn read_record(&mut self) -> Result<Option<Vec<u8>>, Failure> {
        let Some((length, rest)) = self.receiver.readable().split_first_chunk() else {
            return Ok(None);
        };
        let length = usize::from(u16::from_le_bytes(*length));
        if length > MAX_RECORD_BYTES {
            return Err(Failure::Corrupted);
        }
        let Some(record) = rest.get(..length).map(<[u8]>::to_vec) else {
            return Ok(None);
        };
        self.receiver.consume(size_of::<u16>() + length);
        Ok(Some(record))
    }

    pub(crate) fn write_record(&mut self, record: &[u8]) {
        debug_assert!(record.len() <= MAX_RECORD_BYTES);
        self.sender.write(&(record.len() as u16).to_le_bytes());
        self.sender.write(record);
    }

    /// Whether the next value could go out part empty for want of another record.
    pub(crate) fn wants_record(&self) -> bool {
        self.sender.backlog() < self.value_size.bytes()
    }

    pub(crate) fn poll_value(&mut self, now: Instant) -> Option<Vec<u8>> {
        let size = self.value_size.bytes();
        let max_ranges = MAX_RANGES.min((size - ACK_BYTES) / RANGE_BYTES);
        let mut value = Vec::new();
        let Some(ack) = self.receiver.poll_ack(now, max_ranges) else {
            self.sender.poll_data(now, size, &mut value);
            return Some(value).filter(|value| !value.is_empty());
        };
        if ack.ranges.is_empty() {
            // Riding on data costs four bytes, and going alone a whole packet.
            ack.write(true, &mut value);
            self.sender.poll_data(now, size, &mut value);
        } else {
            ack.write(false, &mut value);
        }
        Some(value)
    }

    /// When `poll_value` next has something, if no value arrives before.
    pub(crate) fn poll_timeout(&self) -> Option<Instant> {
        [self.receiver.ack_at(), self.sender.probe_at()]
            .into_iter()
            .flatten()
            .min()
    }

    pub(crate) fn acknowledge_now(&mut self, now: Instant) {
        self.receiver.hurry(now);
    }

    /// Whether nothing is owed either way.
    pub(crate) fn is_idle(&self) -> bool {
        self.sender.is_acknowledged() && self.receiver.ack_at().is_none()
    }

    /// The bytes that have got through, both ways together.
    pub(crate) fn progress(&self) -> u64 {
        self.sender.acknowledged() + self.receiver.received()
    }
}

/// Twice what this release sends, which leaves later ones room for more fields.
const MAX_RECORD_BYTES: usize = 8192;
