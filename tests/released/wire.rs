//! The air between two phones, of which only one hears the other, so that a test sets the roles.

use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

/// What an iPhone gives. It makes even a small exchange take several values.
pub const VALUE_SIZE: u16 = 182;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Dialler,
    Listener,
}

/// The `RadioEvents` of either version.
pub trait Events: Send {
    fn discovered(&self);
    fn connected(&self, link: u64);
    fn accepted(&self) -> u64;
    fn received(&self, link: u64, value: &[u8]);
    fn disconnected(&self, link: u64);
}

#[derive(Clone)]
pub struct Wire(Arc<Mutex<State>>);

#[derive(Default)]
struct State {
    ends: [EndState; 2],
    /// Each with the id that it has at either end.
    links: Vec<[u64; 2]>,
    links_opened: usize,
    values: usize,
    cut_at: Option<usize>,
}

#[derive(Default)]
struct EndState {
    events: Option<Box<dyn Events>>,
    is_advertising: bool,
    is_scanning: bool,
}

impl Wire {
    pub fn new() -> Self {
        let wire = Self(Arc::default());
        let weak = Arc::downgrade(&wire.0);
        tokio::spawn(async move {
            while let Some(state) = weak.upgrade() {
                Self(state).show_advertisement();
                tokio::time::sleep(Duration::from_millis(50)).await;
            }
        });
        wire
    }

    pub fn end(&self, role: Role) -> End {
        End(self.clone(), role as usize)
    }

    /// Drops the link in place of carrying the value of that number.
    pub fn cut_at(&self, value: usize) {
        self.state().cut_at = Some(value);
    }

    pub fn links_opened(&self) -> usize {
        self.state().links_opened
    }

    fn show_advertisement(&self) {
        let [dialler, listener] = &self.state().ends;
        if let Some(events) = &dialler.events
            && dialler.is_scanning
            && listener.is_advertising
        {
            events.discovered();
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap()
    }
}

impl State {
    fn cut(&mut self, is_cut: impl Fn(&[u64; 2]) -> bool) {
        for ids in self.links.extract_if(.., |ids| is_cut(ids)) {
            for (end, id) in self.ends.iter().zip(ids) {
                if let Some(events) = &end.events {
                    events.disconnected(id);
                }
            }
        }
    }
}

/// One phone's radio.
pub struct End(Wire, usize);

impl End {
    pub fn attach(&self, events: impl Events + 'static) {
        self.0.state().ends[self.1].events = Some(Box::new(events));
    }

    pub fn detach(&self) {
        let mut state = self.0.state();
        state.ends[self.1] = EndState::default();
        state.cut(|_| true);
    }

    pub fn advertise(&self, on: bool) {
        self.0.state().ends[self.1].is_advertising = on;
    }

    pub fn scan(&self, on: bool) {
        self.0.state().ends[self.1].is_scanning = on;
    }

    pub fn dial(&self, link: u64) {
        let state = &mut *self.0.state();
        let (ours, theirs) = (&state.ends[self.1].events, &state.ends[1 - self.1].events);
        match (ours, theirs) {
            (Some(ours), Some(theirs)) if self.1 == Role::Dialler as usize => {
                state.links.push([link, theirs.accepted()]);
                state.links_opened += 1;
                ours.connected(link);
            }
            (Some(ours), _) => ours.disconnected(link),
            (None, _) => {}
        }
    }

    pub fn carry(&self, link: u64, value: &[u8]) {
        let (state, peer) = (&mut *self.0.state(), 1 - self.1);
        state.values += 1;
        if state.cut_at == Some(state.values) {
            state.cut(|_| true);
        }
        let ids = state.links.iter().find(|ids| ids[self.1] == link);
        if let (Some(ids), Some(events)) = (ids, &state.ends[peer].events) {
            events.received(ids[peer], &value[..value.len().min(VALUE_SIZE.into())]);
        }
    }

    pub fn hang_up(&self, link: u64) {
        self.0.state().cut(|ids| ids[self.1] == link);
    }
}
