//! `result = array[index − first]`, domain consistent.

use std::sync::Arc;

use super::equal::Equal;
use super::prelude::*;

pub(crate) fn post(setup: &mut Setup, index: Var, first: i64, values: Arc<[i64]>, result: Var) {
    setup.wake_on(index, Event::Domain);
    setup.wake_on(result, Event::Domain);
    setup.add(Element { index, first, values, result, support: Support::default() });
}

pub(crate) fn post_on_vars(
    setup: &mut Setup,
    index: Var,
    first: i64,
    vars: Arc<[Var]>,
    result: Var,
) {
    setup.wake_on(index, Event::Domain);
    setup.wake_on(result, Event::Domain);
    for (position, &x) in vars.iter().enumerate() {
        if setup.domain(index).contains(first + position as i64) {
            setup.react_on(x, Event::Domain, position);
        }
    }
    setup.add(VarElement { index, first, vars, result, support: Support::default() });
}

/// Restricts the index before it is walked, since it may start far wider than the array.
#[inline(always)]
fn confined(
    space: &mut Space<impl Representation>,
    index: Var,
    first: i64,
    len: usize,
) -> Result<Domain, Failure> {
    let (domain, last) = (space.domain(index), first + len as i64 - 1);
    if domain.min() >= first && domain.max() <= last {
        return Ok(domain.clone());
    }
    space.set_bounds(index, first, last)?;
    Ok(space.domain(index).clone())
}

struct Element {
    index: Var,
    first: i64,
    values: Arc<[i64]>,
    result: Var,
    support: Support,
}

impl Propagator for Element {
    fn propagate(&mut self, space: &mut Space<impl Representation>) -> Pruned {
        let index = confined(space, self.index, self.first, self.values.len())?;
        let value_at = |i: i64| self.values[(i - self.first) as usize];
        if let Some(i) = index.value() {
            return space.fix(self.result, value_at(i)).map(|()| Fixpoint);
        }
        let result = space.domain(self.result);
        self.support.reset(result);
        let narrowed = index.keeping(|i| {
            let possible = result.contains(value_at(i));
            if possible {
                self.support.add(value_at(i));
            }
            possible
        });
        space.replace(self.index, narrowed)?;
        self.support.apply(space, self.result)?;
        Ok(Fixpoint)
    }
}

struct VarElement {
    index: Var,
    first: i64,
    vars: Arc<[Var]>,
    result: Var,
    support: Support,
}

impl Propagator for VarElement {
    fn propagate(&mut self, space: &mut Space<impl Representation>) -> Pruned {
        let index = confined(space, self.index, self.first, self.vars.len())?;
        let var_at = |i: i64| self.vars[(i - self.first) as usize];
        let mut chosen = index.value();
        if chosen.is_none() {
            let result = space.domain(self.result);
            self.support.reset(result);
            let narrowed = index.keeping(|i| {
                let entry = space.domain(var_at(i));
                let possible = entry.meets(result, 0);
                if possible {
                    self.support.add_all(entry);
                }
                possible
            });
            chosen = narrowed.or_same(&index).and_then(Domain::value);
            space.replace(self.index, narrowed)?;
        }
        match chosen {
            Some(i) => Equal { x: self.result, y: var_at(i), offset: 0 }.enforce(space),
            None => self.support.apply(space, self.result).map(|()| Fixpoint),
        }
    }

    fn react(
        &mut self,
        space: &mut Space<impl Representation>,
        position: u32,
        change: &Change,
    ) -> Result<bool, Failure> {
        let candidate = space.domain(self.index).contains(self.first + i64::from(position));
        if !candidate && !change.new.is_fixed() {
            space.stop_listening();
        }
        Ok(candidate)
    }
}
