//! The fixpoint loop.

use oet_core::StartDepth;

use super::agenda::Agenda;
use super::propagator::events;
use super::representation::Run;
use super::setup::{Listener, Traits, WAKE};
use super::space::NO_PROPAGATOR;
use super::wiring::Wiring;
use super::{
    Budget, Change, ChoicePoint, Failure, Propagation, Pruning, Representation, Setup, Space,
};
use crate::domain::{self, ones};
use crate::{ConstraintId, Limit, Stats, Var};

/// Why propagation did not reach a fixpoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    Failed,
    Limit(Limit),
    /// The journal is long. Empty it, then [`Engine::resume`].
    Paused,
}

impl From<Failure> for Halt {
    fn from(_: Failure) -> Self {
        Self::Failed
    }
}

pub(crate) struct Engine<R: Representation> {
    pub space: Space<R>,
    propagators: Vec<Box<dyn Run<R>>>,
    traits: Vec<Traits>,
    wiring: Wiring,
    agenda: Agenda,
    shared_degrees: Vec<u32>,
    pub budget: Budget,
    /// The search adds its own counts here. The stores' are added by [`Self::stats`].
    pub counts: Stats,
    /// Memory that the search holds beside the stores.
    pub other_bytes: usize,
    /// What wide domains took on this thread before the run, and at most during it.
    hole_bytes: (usize, usize),
}

impl<R: Representation> Engine<R> {
    pub fn new(mut setup: Setup, start_depth: StartDepth, budget: Budget) -> Self {
        let wiring = Wiring::new(&mut setup);
        let state = (setup.domains, setup.cells, setup.records);
        Self {
            space: Space::new(state, wiring.interests(), start_depth),
            propagators: setup.propagators.into_iter().map(R::specialise).collect(),
            agenda: Agenda::full(setup.traits.iter().map(|traits| traits.cost)),
            counts: Stats { propagators: setup.traits.len() as u64, ..Stats::default() },
            traits: setup.traits,
            wiring,
            shared_degrees: setup.shared_degrees,
            budget,
            other_bytes: 0,
            hole_bytes: (domain::live_bytes(), domain::live_bytes()),
        }
    }

    /// Makes a change from outside the propagators, such as a decision, and runs them all to their
    /// common fixpoint.
    #[inline(always)]
    pub fn propagate(
        &mut self,
        change: impl FnOnce(&mut Space<R>) -> Result<(), Failure>,
    ) -> Result<(), Halt> {
        self.space.cause = NO_PROPAGATOR;
        self.space.suspects.clear();
        match change(&mut self.space) {
            Ok(()) => self.resume(),
            Err(Failure) => Err(self.abandon()),
        }
    }

    #[inline(never)]
    pub fn resume(&mut self) -> Result<(), Halt> {
        self.fixpoint().map_err(|halt| if halt == Halt::Failed { self.abandon() } else { halt })
    }

    fn abandon(&mut self) -> Halt {
        while self.space.next_change().is_some() {}
        while self.agenda.pop().is_some() {}
        Halt::Failed
    }

    #[inline(always)]
    fn fixpoint(&mut self) -> Result<(), Halt> {
        loop {
            if self.budget.is_due() {
                self.check_budget()?;
            }
            if let Some((x, old, cause)) = self.space.next_change() {
                let change = Change { old, new: self.space.domain(x).clone() };
                self.announce(x, &change, cause).map_err(|_| self.space.blame(x))?;
            } else if let Some(propagator) = self.agenda.pop() {
                self.run(propagator)?;
            } else {
                return Ok(());
            }
        }
    }

    /// Tells the living listeners of `x` about a change.
    #[inline(always)]
    fn announce(&mut self, x: Var, change: &Change, cause: u32) -> Result<(), Failure> {
        let events = events(&change.old, &change.new);
        self.space.announcer = cause;
        for position in self.wiring.fans_of(x) {
            let fan = &self.wiring.fans[position];
            let listeners = &self.wiring.listeners[fan.first_listener as usize..];
            for bit in ones(fan.wanting(events) & self.space.get(self.wiring.alive.nth(position))) {
                let Listener { propagator, tag } = listeners[bit];
                let runs = if tag == WAKE {
                    propagator != cause
                } else {
                    self.counts.propagations += 1;
                    self.space.cause = propagator;
                    self.propagators[propagator as usize].react(&mut self.space, tag, change)?
                };
                if runs {
                    self.agenda.push(propagator);
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn run(&mut self, propagator: u32) -> Result<(), Failure> {
        self.counts.propagations += 1;
        self.space.cause = propagator;
        match self.propagators[propagator as usize].propagate(&mut self.space)? {
            // With one variable in two places, a propagator can misjudge its own fixpoint.
            Propagation::Fixpoint if !self.wiring.aliased[propagator as usize] => {}
            Propagation::Fixpoint | Propagation::Unfinished => self.space.disown_changes(),
            Propagation::Entailed => self.switch_off(propagator),
        }
        Ok(())
    }

    fn switch_off(&mut self, propagator: u32) {
        for plug in self.wiring.scope(propagator) {
            if !self.space.is_settled(plug.var) {
                let cell = self.wiring.alive.nth(plug.fan as usize);
                self.space.modify(cell, |alive| alive & !(1 << plug.bit));
            }
        }
    }

    #[cold]
    fn check_budget(&mut self) -> Result<(), Halt> {
        let stores: usize = self.space.costs().iter().map(|costs| costs.bytes).sum();
        let holes = domain::live_bytes().saturating_sub(self.hole_bytes.0);
        self.budget.check(&self.counts, stores + holes + self.other_bytes).map_err(Halt::Limit)?;
        match &self.space.journal {
            Some(journal) if journal.len() > 1000 => Err(Halt::Paused),
            _ => Ok(()),
        }
    }

    #[inline(always)]
    pub fn mark(&mut self) -> ChoicePoint {
        self.space.mark()
    }

    #[inline(always)]
    pub fn backtrack(&mut self, to: ChoicePoint) {
        self.hole_bytes.1 = self.hole_bytes.1.max(domain::live_bytes());
        self.space.backtrack(to);
    }

    /// The number of constraints alive on `x`. Those of shared propagators never die.
    pub fn degree(&self, x: Var) -> u32 {
        let alive = |fan| self.space.get(self.wiring.alive.nth(fan)).count_ones();
        self.wiring.fans_of(x).map(alive).sum::<u32>() + self.shared_degrees[x.index()]
    }

    /// After a failure: the variables of the constraint that failed.
    pub fn culprits(&self, each: impl FnMut(Var)) {
        match self.traits.get(self.space.cause as usize) {
            Some(traits) if !traits.shared => {
                self.wiring.scope(self.space.cause).iter().map(|plug| plug.var).for_each(each);
            }
            _ => self.space.suspects.iter().copied().for_each(each),
        }
    }

    /// Starts to record every domain change.
    pub fn keep_journal(&mut self) {
        self.space.journal = Some(Vec::new());
    }

    /// The changes recorded since the last call.
    pub fn take_journal(&mut self) -> Vec<Pruning> {
        self.space.journal.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// The constraint behind a change's cause. Decisions have none.
    pub fn origin(&self, cause: u32) -> Option<ConstraintId> {
        self.traits.get(cause as usize)?.origin
    }

    /// After a failure: the constraint that failed, unless a decision did.
    pub fn failed_constraint(&self) -> Option<ConstraintId> {
        self.origin(self.space.cause)
    }

    /// The values stored so far.
    pub fn inserts(&self) -> u64 {
        self.space.costs().iter().map(|costs| costs.inserts).sum()
    }

    pub fn stats(&self) -> Stats {
        let costs = self.space.costs();
        let stores: usize = costs.iter().map(|costs| costs.peak_bytes).sum();
        let holes = self.hole_bytes.1.max(domain::live_bytes()) - self.hole_bytes.0;
        Stats {
            lookups: costs.iter().map(|costs| costs.lookups).sum(),
            inserts: self.inserts(),
            steps: costs.iter().map(|costs| costs.steps).sum(),
            peak_bytes: (stores + holes) as u64,
            ..self.counts
        }
    }
}
