//! Fourier–Motzkin elimination with rounding, which refutes `X < Y, Y < X` however wide the
//! domains are. It looks only at required linear constraints, and gives up on large systems.

use std::collections::BTreeMap;

use crate::{Condition, Constraint, ImpliedBounds, Linear, Model, Relation, Var};

/// The most terms that one refutation may read and write.
const MOST_WORK: usize = 200_000;

/// Sorted by variable, with no zero coefficient.
type Terms = Vec<(Var, i128)>;

/// Inequalities `terms ≤ limit`.
#[derive(Clone, Default)]
struct System {
    rows: BTreeMap<Terms, i128>,
    is_contradictory: bool,
}

/// Whether the model is proved to have no solution.
pub(super) fn refutes(model: &Model, bounds: &[ImpliedBounds]) -> bool {
    let (mut system, mut disequations) = (System::default(), Vec::new());
    for (_, constraint) in model.constraints() {
        let Constraint::Holds(Condition::Linear(linear)) = constraint else { continue };
        system.require(linear, linear.relation);
        disequations.extend((linear.relation == Relation::Ne).then_some(linear));
        for &(_, x) in &linear.terms {
            let ImpliedBounds { low, high, .. } = bounds[x.index()];
            low.into_iter().for_each(|low| system.add([(x, -1)], -low));
            high.into_iter().for_each(|high| system.add([(x, 1)], high));
        }
    }
    let mut work = MOST_WORK;
    system.clone().fails(&mut work)
        || disequations.iter().any(|linear| {
            [Relation::Lt, Relation::Gt].into_iter().all(|side| {
                work > 0 && {
                    let mut case = system.clone();
                    case.require(linear, side);
                    case.fails(&mut work)
                }
            })
        })
}

impl System {
    fn require(&mut self, linear: &Linear, relation: Relation) {
        let sides: &[(i128, i128)] = match relation {
            Relation::Le => &[(1, 0)],
            Relation::Lt => &[(1, 1)],
            Relation::Ge => &[(-1, 0)],
            Relation::Gt => &[(-1, 1)],
            Relation::Eq => &[(1, 0), (-1, 0)],
            Relation::Ne => &[],
        };
        for &(sign, gap) in sides {
            let terms = linear.terms.iter().map(|&(a, x)| (x, sign * i128::from(a)));
            self.add(terms, sign * i128::from(linear.constant) - gap);
        }
    }

    /// Adds a row in lowest terms. Leaving out one with huge numbers only weakens the system.
    fn add(&mut self, terms: impl IntoIterator<Item = (Var, i128)>, limit: i128) {
        let mut merged = BTreeMap::new();
        for (x, a) in terms {
            *merged.entry(x).or_insert(0) += a;
        }
        merged.retain(|_, a| *a != 0);
        let divisor = merged.values().fold(0, |divisor, a| gcd(divisor, a.abs()));
        if divisor == 0 {
            self.is_contradictory |= limit < 0;
            return;
        }
        let terms: Terms = merged.into_iter().map(|(x, a)| (x, a / divisor)).collect();
        let limit = limit.div_euclid(divisor);
        if terms.iter().map(|term| term.1).chain([limit]).all(|a| a.unsigned_abs() < 1 << 62) {
            self.rows.entry(terms).and_modify(|old| *old = limit.min(*old)).or_insert(limit);
        }
    }

    fn fails(mut self, work: &mut usize) -> bool {
        while !self.is_contradictory {
            let mut signs = BTreeMap::<Var, [usize; 2]>::new();
            for &(x, a) in self.rows.keys().flatten() {
                signs.entry(x).or_default()[usize::from(a > 0)] += 1;
                *work = work.saturating_sub(1);
            }
            match signs.into_iter().min_by_key(|(_, [below, above])| below * above) {
                Some((x, _)) if *work > 0 => self.eliminate(x, work),
                _ => return false,
            }
        }
        true
    }

    fn eliminate(&mut self, x: Var, work: &mut usize) {
        let mut sides = [Vec::new(), Vec::new()];
        self.rows.retain(|terms, limit| {
            let Some(&(_, a)) = terms.iter().find(|term| term.0 == x) else { return true };
            sides[usize::from(a > 0)].push((terms.clone(), *limit, a.abs()));
            false
        });
        for (lower, lower_limit, a) in &sides[0] {
            for (upper, upper_limit, b) in &sides[1] {
                *work = work.saturating_sub(lower.len() + upper.len());
                if *work == 0 {
                    return;
                }
                let lower = lower.iter().map(|&(y, c)| (y, c * b));
                let upper = upper.iter().map(|&(y, c)| (y, c * a));
                self.add(lower.chain(upper), lower_limit * b + upper_limit * a);
            }
        }
    }
}

fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a } else { gcd(b, a % b) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn refutes_only_what_brute_force_refutes() {
        use Relation::*;
        let mut refuted = 0;
        for seed in 0..2000 {
            let mut random = fastrand::Rng::with_seed(seed);
            let mut model = Model::new();
            let vars = model.var_list(3, -3..=3);
            let bounds = model.implied_bounds().unwrap();
            for _ in 0..random.usize(1..5) {
                let terms = [(); 3].map(|()| (random.i64(-3..=3), vars[random.usize(..3)]));
                let relation = [Eq, Ne, Lt, Le, Gt, Ge][random.usize(..6)];
                model.post(Linear::new(terms, relation, random.i64(-6..=6)));
            }
            if refutes(&model, &bounds) {
                refuted += 1;
                let values = |n: i64| [n % 7 - 3, n / 7 % 7 - 3, n / 49 - 3];
                assert!((0..343).all(|n| !model.is_solution(&values(n))), "{model:?}");
            }
        }
        assert!(refuted > 300, "{refuted}");
    }
}
