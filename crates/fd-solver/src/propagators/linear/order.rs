//! The reification of `±x ± y ≤ limit`. Bounds consistent.

use crate::propagators::prelude::*;

pub(crate) fn post(setup: &mut Setup, [x, y]: [Signed; 2], limit: i64, reification: Reification) {
    for side in [x, y] {
        let event = match (reification.when_true, reification.when_false) {
            (true, false) => side.rise(),
            (false, true) => (-side).rise(),
            _ => Event::Bounds,
        };
        setup.wake_on(side.var, event);
    }
    setup.wake_on(reification.lit.var(), reification.enforcing_event());
    setup.add(ReifiedOrder { x, y, limit, reification });
}

struct ReifiedOrder {
    x: Signed,
    y: Signed,
    limit: i64,
    reification: Reification,
}

impl Propagator for ReifiedOrder {
    fn cost(&self) -> Cost {
        Cost::Constant
    }

    fn propagate(&mut self, space: &mut Space<impl Representation>) -> Pruned {
        let (x, y, limit) = match space.truth(self.reification.lit) {
            Some(truth) if !self.reification.enforces(truth) => return Ok(Entailed),
            Some(true) => (self.x, self.y, self.limit),
            Some(false) => (-self.x, -self.y, -self.limit - 1),
            None => {
                let (x, y) = (self.x.bounds(space), self.y.bounds(space));
                let holds = x.1 + y.1 <= self.limit;
                let decided = holds || x.0 + y.0 > self.limit;
                return if decided {
                    self.reification.conclude(space, holds)
                } else {
                    Ok(Fixpoint)
                };
            }
        };
        let (mut left, mut right) = (x.bounds(space), y.bounds(space));
        if left.1 + right.0 > limit {
            left = x.set_max(space, limit - right.0)?;
        }
        if left.0 + right.1 > limit {
            right = y.set_max(space, limit - left.0)?;
        }
        Ok(Fixpoint.or_entailed(left.1 + right.1 <= limit))
    }
}
