//! Puts a stream back in order, and decides when to acknowledge it.

use std::ops::Range;
use std::time::{Duration, Instant};

use super::frame::{self, Ack, Data, FIRST_WINDOW, MAX_AHEAD, MAX_WINDOW};

pub(super) struct Receiver {
    /// The unread bytes in order, then those that came early, with holes between them.
    buffer: Vec<u8>,
    /// The stream position of `buffer[0]`.
    read: u64,
    /// The position of the first missing byte.
    next: u64,
    /// What came early: ascending, and not touching.
    early: Vec<Range<u64>>,
    window: u8,
    /// The window that the sender is keeping to.
    told_window: u8,
    unacknowledged_frames: u8,
    probed: bool,
    /// When an acknowledgement that is owed must go, even if frames keep coming.
    ack_at: Option<Instant>,
    /// When it goes if they do not.
    quiet_at: Instant,
}

impl Receiver {
    pub(super) fn new(now: Instant, window: u8) -> Self {
        let window = window.clamp(1, MAX_WINDOW);
        Self {
            buffer: Vec::new(),
            read: 0,
            next: 0,
            early: Vec::new(),
            window,
            told_window: window.min(FIRST_WINDOW),
            unacknowledged_frames: 0,
            probed: false,
            ack_at: None,
            quiet_at: now,
        }
    }

    pub(super) fn handle_data(&mut self, now: Instant, data: &Data) {
        if data.bytes.is_empty() {
            self.probed = true;
            return self.ack_by(now);
        }
        let ahead = frame::distance(self.next, data.offset);
        let smooth = ahead == 0 && self.early.is_empty();
        let seen = usize::try_from(-ahead).unwrap_or(0);
        if let Some(bytes) = data.bytes.get(seen..).filter(|bytes| !bytes.is_empty()) {
            self.insert(self.next + u64::try_from(ahead).unwrap_or(0), bytes);
        }

        self.unacknowledged_frames = self.unacknowledged_frames.saturating_add(1);
        let (frames, delay) = match smooth {
            true => (self.told_window / 2, LONGEST_ACK_DELAY),
            false => (REPAIR_FRAMES.min(self.told_window), REPAIR_DELAY),
        };
        let due = self.unacknowledged_frames >= frames;
        self.ack_by(if due { now } else { now + delay });
        self.quiet_at = now + QUIET_TIME;
    }

    pub(super) fn readable(&self) -> &[u8] {
        &self.buffer[..(self.next - self.read) as usize]
    }

    pub(super) fn consume(&mut self, bytes: usize) {
        self.buffer.drain(..bytes);
        self.read += bytes as u64;
    }

    pub(super) fn received(&self) -> u64 {
        self.next
    }

    pub(super) fn ack_at(&self) -> Option<Instant> {
        self.ack_at.map(|at| at.min(self.quiet_at))
    }

    /// Brings forward an acknowledgement that is owed.
    pub(super) fn hurry(&mut self, now: Instant) {
        self.ack_at = self.ack_at.map(|at| at.min(now));
    }

    pub(super) fn poll_ack(&mut self, now: Instant, max_ranges: usize) -> Option<Ack> {
        self.ack_at().filter(|&at| at <= now)?;
        self.ack_at = None;
        self.unacknowledged_frames = 0;
        self.told_window = self.window;
        let relative = |position: u64| (position - self.next) as u16;
        let ranges = self.early.iter().take(max_ranges);
        Some(Ack {
            offset: frame::truncate(self.next),
            window: self.window,
            ranges: ranges
                .map(|range| relative(range.start)..relative(range.end))
                .collect(),
            answers_probe: std::mem::take(&mut self.probed),
        })
    }

    fn insert(&mut self, start: u64, bytes: &[u8]) {
        let mut range = start..start + bytes.len() as u64;
        let too_far = range.end - self.next > MAX_AHEAD as u64;
        let too_ragged = start > self.next && self.early.len() >= MAX_HOLES;
        if too_far || too_ragged {
            return;
        }
        let (from, to) = (
            (start - self.read) as usize,
            (range.end - self.read) as usize,
        );
        self.buffer.resize(self.buffer.len().max(to), 0);
        self.buffer[from..to].copy_from_slice(bytes);

        let first = self.early.partition_point(|held| held.end < range.start);
        let last = self.early.partition_point(|held| held.start <= range.end);
        for held in self.early.drain(first..last) {
            range = range.start.min(held.start)..range.end.max(held.end);
        }
        match range.start == self.next {
            true => self.next = range.end,
            false => self.early.insert(first, range),
        }
    }

    fn ack_by(&mut self, deadline: Instant) {
        self.ack_at = Some(self.ack_at.map_or(deadline, |at| at.min(deadline)));
    }
}

/// Under the sender's wait before a probe, by more than a round trip.
const QUIET_TIME: Duration = Duration::from_millis(350);
/// A sender that is still sending needs no word. On a link that shares its radio, a shorter wait
/// brings an acknowledgement for every few frames.
const LONGEST_ACK_DELAY: Duration = Duration::from_secs(1);
/// After a gap: enough later frames for the sender to tell loss from reordering.
const REPAIR_FRAMES: u8 = 3;
const REPAIR_DELAY: Duration = Duration::from_millis(60);
/// As many as a full window of cut frames leaves. It bounds the work for each frame.
const MAX_HOLES: usize = 128;
