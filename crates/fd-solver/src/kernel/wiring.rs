//! Who listens to which variable.
//!
//! The listeners never change. Which of them are *alive* does, so that is an application variable:
//! one cell of bits for each fan of up to 64 listeners of a variable.

use std::ops::Range;

use super::setup::{Listener, Setup};
use super::{Cell, Event};
use crate::Var;

pub(super) struct Wiring {
    /// Where each variable's fans start, and where the last one's end.
    fan_starts: Vec<u32>,
    pub fans: Vec<Fan>,
    pub listeners: Vec<Listener>,
    /// The cell of fan 0; the others follow.
    pub alive: Cell,
    scope_starts: Vec<u32>,
    scopes: Vec<Plug>,
    /// For each propagator, whether it listens to one variable twice.
    pub aliased: Vec<bool>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Fan {
    /// For each event bit, the listeners that want it.
    wanting: [u64; 4],
    pub first_listener: u32,
}

/// One subscription, from the propagator's side.
#[derive(Clone, Copy)]
pub(super) struct Plug {
    pub var: Var,
    pub fan: u32,
    pub bit: u8,
}

impl Fan {
    #[inline(always)]
    pub fn wanting(&self, events: u8) -> u64 {
        let wanted = |bit: usize| self.wanting[bit] & u64::from(events >> bit & 1).wrapping_neg();
        wanted(0) | wanted(1) | wanted(2) | self.wanting[3]
    }
}

impl Wiring {
    /// Takes the subscriptions out of `setup`, and adds the cells of living listeners to it.
    pub fn new(setup: &mut Setup) -> Self {
        let subscriptions = std::mem::take(&mut setup.subscriptions);
        let mut counts = vec![0u32; setup.domains.len()];
        for subscription in &subscriptions {
            counts[subscription.var.index()] += 1;
        }
        let (mut fan_starts, mut fans, mut total) = (vec![0], Vec::new(), 0);
        for count in &mut counts {
            let firsts = (total..total + *count).step_by(64);
            fans.extend(firsts.map(|first_listener| Fan { first_listener, ..Fan::default() }));
            fan_starts.push(fans.len() as u32);
            total += std::mem::take(count);
        }

        let mut listeners = vec![Listener::default(); subscriptions.len()];
        let mut scope_starts = vec![0; setup.propagators.len() + 1];
        let mut scopes = Vec::with_capacity(subscriptions.len());
        let mut aliased = vec![false; setup.propagators.len()];
        for subscription in subscriptions {
            let (var, propagator) = (subscription.var, subscription.listener.propagator);
            let position = counts[var.index()];
            counts[var.index()] += 1;
            let (fan, bit) = (fan_starts[var.index()] + position / 64, position % 64);
            let Fan { wanting, first_listener } = &mut fans[fan as usize];
            for (event, wanting) in wanting.iter_mut().enumerate() {
                *wanting |= u64::from(subscription.event as u8 >> event & 1) << bit;
            }
            let slot = (*first_listener + bit) as usize;
            aliased[propagator as usize] |=
                position > 0 && listeners[slot - 1].propagator == propagator;
            listeners[slot] = subscription.listener;
            scopes.push(Plug { var, fan, bit: bit as u8 });
            scope_starts[propagator as usize + 1] += 1;
        }
        for propagator in 1..scope_starts.len() {
            scope_starts[propagator] += scope_starts[propagator - 1];
        }
        let alive = setup.cells(fans.iter().map(|fan| fan.wanting(u8::MAX)));
        Self { fan_starts, fans, listeners, alive, scope_starts, scopes, aliased }
    }

    #[inline(always)]
    pub fn fans_of(&self, x: Var) -> Range<usize> {
        self.fan_starts[x.index()] as usize..self.fan_starts[x.index() + 1] as usize
    }

    #[inline(always)]
    pub fn scope(&self, propagator: u32) -> &[Plug] {
        let starts = &self.scope_starts[propagator as usize..];
        &self.scopes[starts[0] as usize..starts[1] as usize]
    }

    /// For each variable, the events that anything listens to.
    pub fn interests(&self) -> impl Iterator<Item = u8> {
        const EVENTS: [Event; 4] = [Event::Fixed, Event::Min, Event::Max, Event::Domain];
        (0..self.fan_starts.len() as u32 - 1).map(|x| {
            let wanting = self.fans[self.fans_of(Var(x))].iter().flat_map(|fan| fan.wanting);
            let wanted =
                wanting.zip(EVENTS.iter().cycle()).filter(|(listeners, _)| *listeners != 0);
            wanted.fold(0, |interest, (_, &event)| interest | event as u8)
        })
    }
}
