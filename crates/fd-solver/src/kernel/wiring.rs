//! Who listens to which variable.
//!
//! The listeners never change. Which of them are *alive* does, so that is an application variable:
//! one cell of bits for each fan of up to 64 listeners of a variable.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::setup::{Subscription, WAKE};
use super::{Cell, Cost, Event, Setup};
use crate::Var;

pub(super) struct Wiring {
    pub ports: Box<[Port]>,
    pub fans: Box<[Fan]>,
    pub listeners: Box<[Listener]>,
    /// The cell of fan 0; the others follow.
    pub alive: Cell,
    scope_starts: Box<[u32]>,
    scopes: Box<[Plug]>,
}

/// One variable's fans: first those that wake a propagator, then those that make one react.
#[derive(Clone, Copy)]
pub(super) struct Port {
    fans: [u32; 3],
    /// The events that the wakers and the reactors listen to.
    pub interests: [u8; 2],
    /// If the reactors have yet to hear of a change, the one propagator behind it, or
    /// [`NO_PROPAGATOR`]. Otherwise [`NOTHING_PENDING`].
    pub author: u32,
}

pub(super) const NO_PROPAGATOR: u32 = u32::MAX - 1;
pub(super) const NOTHING_PENDING: u32 = u32::MAX;

pub(super) const WAKERS: usize = 0;
pub(super) const REACTORS: usize = 1;

#[derive(Clone, Copy, Default)]
pub(super) struct Fan {
    /// The listeners that want a change, by which of the two bounds moved.
    by_bounds: [u64; 4],
    when_fixed: u64,
    pub first_listener: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Listener {
    pub propagator: u32,
    pub tag: u32,
    pub cost: Cost,
}

/// One subscription, from the propagator's side.
#[derive(Clone, Copy)]
pub(super) struct Plug {
    pub var: Var,
    pub fan: u32,
    pub bit: u8,
}

impl Port {
    #[inline(always)]
    pub fn fans(&self, kind: usize) -> Range<usize> {
        self.fans[kind] as usize..self.fans[kind + 1] as usize
    }
}

impl Fan {
    #[inline(always)]
    pub fn wanting(&self, events: u8) -> u64 {
        let fixed = select_unpredictable(events & Event::Fixed as u8 != 0, self.when_fixed, 0);
        self.by_bounds[usize::from(events & Event::Bounds as u8)] | fixed
    }

    fn add(&mut self, bit: u32, event: Event) {
        for (moved, wanting) in (0..).zip(&mut self.by_bounds) {
            *wanting |= u64::from((moved | Event::Domain as u8) & event as u8 != 0) << bit;
        }
        self.when_fixed |= u64::from(event == Event::Fixed) << bit;
    }
}

impl Wiring {
    /// Takes the subscriptions out of `setup`, and adds the cells of living listeners to it.
    pub fn new(setup: &mut Setup) -> Self {
        let subscriptions = std::mem::take(&mut setup.subscriptions);
        let kind_of = |each: &Subscription| if each.tag == WAKE { WAKERS } else { REACTORS };
        let mut counts = vec![[0u32; 2]; setup.domains.len()];
        for subscription in &subscriptions {
            counts[subscription.var.index()][kind_of(subscription)] += 1;
        }
        let (mut fans, mut total) = (Vec::new(), 0);
        let unused = Port { fans: [0; 3], interests: [0; 2], author: NOTHING_PENDING };
        let mut ports: Box<[Port]> = vec![unused; counts.len()].into();
        for (port, counts) in ports.iter_mut().zip(&mut counts) {
            port.fans[0] = fans.len() as u32;
            for (end, count) in port.fans[1..].iter_mut().zip(counts) {
                let firsts = (total..total + *count).step_by(64);
                fans.extend(firsts.map(|first_listener| Fan { first_listener, ..Fan::default() }));
                *end = fans.len() as u32;
                total += std::mem::take(count);
            }
        }

        let unset = Listener { propagator: 0, tag: 0, cost: Cost::Constant };
        let mut listeners: Box<[Listener]> = vec![unset; subscriptions.len()].into();
        let mut scope_starts: Box<[u32]> = vec![0; setup.traits.len() + 1].into();
        let mut last_subscriber = vec![u32::MAX; ports.len()];
        let plug = |subscription: Subscription| {
            let Subscription { var, event, propagator, tag } = subscription;
            let (port, kind) = (&mut ports[var.index()], kind_of(&subscription));
            let position = &mut counts[var.index()][kind];
            let (fan, bit) = (port.fans[kind] + *position / 64, *position % 64);
            *position += 1;
            port.interests[kind] |= event as u8;
            fans[fan as usize].add(bit, event);

            let traits = &mut setup.traits[propagator as usize];
            traits.aliased |=
                std::mem::replace(&mut last_subscriber[var.index()], propagator) == propagator;
            let slot = (fans[fan as usize].first_listener + bit) as usize;
            listeners[slot] = Listener { propagator, tag, cost: traits.cost };
            scope_starts[propagator as usize + 1] += 1;
            Plug { var, fan, bit: bit as u8 }
        };
        let scopes = subscriptions.into_iter().map(plug).collect();
        for propagator in 1..scope_starts.len() {
            scope_starts[propagator] += scope_starts[propagator - 1];
        }
        let alive = setup.cells(fans.iter().map(|fan| fan.wanting(u8::MAX)));
        Self { ports, fans: fans.into(), listeners, alive, scope_starts, scopes }
    }

    #[inline(always)]
    pub fn scope(&self, propagator: u32) -> &[Plug] {
        let starts = &self.scope_starts[propagator as usize..];
        &self.scopes[starts[0] as usize..starts[1] as usize]
    }
}
