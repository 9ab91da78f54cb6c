//! How many links the app's settings and the radio's stack allow.

use crate::bluetooth::Abilities;
use crate::protocol::Role;

#[derive(Clone, Copy)]
pub(super) struct LinkLimits {
    links: usize,
    accepted: usize,
    dials: usize,
}

/// What is in use.
#[derive(Clone, Copy)]
pub(super) struct Load {
    pub(super) dials: usize,
    /// Those that have ended and are not yet closed count too.
    pub(super) links: usize,
    pub(super) working: usize,
    pub(super) working_accepted: usize,
    pub(super) spares: usize,
}

impl LinkLimits {
    /// A radio that states less than one link each way is given that much.
    pub(super) fn new(max_links: u8, abilities: &Abilities) -> Self {
        Self {
            links: max_links.min(abilities.max_links).max(2).into(),
            accepted: abilities.max_accepted.max(1).into(),
            dials: abilities.max_dials.max(1).into(),
        }
    }

    /// Some links are always left for peers that dial us.
    pub(super) fn allows_dial(self, load: Load, can_be_dialled: bool) -> bool {
        let kept_free = if can_be_dialled { self.links / 2 } else { 0 };
        load.dials < self.dials
            && load.working + load.dials < self.links - kept_free
            && load.links + load.spares + load.dials < self.links
    }

    /// How to answer a central that has so many links to us already, if at all.
    pub(super) fn role_for(self, load: Load, its_links: usize) -> Option<Role> {
        if its_links >= MAX_LINKS_PER_ADDRESS || load.links >= self.links + REFUSING_LINKS {
            None
        } else if load.working + load.dials >= self.links || load.working_accepted >= self.accepted
        {
            Some(Role::Busy)
        } else {
            Some(Role::Listener)
        }
    }
}

/// One each way, and one that has died unnoticed.
const MAX_LINKS_PER_ADDRESS: usize = 3;
/// Links beyond the limit that are kept just long enough to say no.
pub(super) const REFUSING_LINKS: usize = 2;
