//! A constraint of your own: colouring a graph with few of the colours that each node accepts.

use fd_solver::propagate::{
    Cell, Change, CustomConstraint, Event, Failure, Propagation, Propagator, Representation, Setup,
    Space,
};
use fd_solver::{Constraint, Error, Model, Options, Var};

/// The variables are colours from 0 to 63, and at most this many different ones are used.
struct FewColours(u32);

impl CustomConstraint for FewColours {
    type Propagator = Palette;

    fn holds(&self, colours: &[i64]) -> bool {
        let used = colours.iter().try_fold(0, |used, &colour| Some(used | bit(colour)?));
        used.is_some_and(|used| used.count_ones() <= self.0)
    }

    fn propagator(&self, vars: &[Var], setup: &mut Setup) -> Palette {
        for &x in vars {
            setup.react_on(x, Event::Fixed, 0);
        }
        Palette { vars: vars.to_vec(), limit: self.0, used: setup.cell(0) }
    }
}

fn bit(colour: i64) -> Option<u64> {
    1_u64.checked_shl(colour.try_into().ok()?)
}

struct Palette {
    vars: Vec<Var>,
    limit: u32,
    /// A bit for each colour in use. A plain field would keep its bits after backtracking.
    used: Cell,
}

impl Palette {
    /// Notes a colour, and tells whether the palette is full.
    fn add(&self, space: &mut Space<impl Representation>, colour: i64) -> Result<bool, Failure> {
        let used = space.get(self.used) | bit(colour).ok_or(Failure)?;
        space.set(self.used, used);
        if used.count_ones() > self.limit {
            Err(Failure)
        } else {
            Ok(used.count_ones() == self.limit)
        }
    }
}

impl Propagator for Palette {
    /// A variable has just been fixed. Only a full palette calls for a pass over the others.
    fn react(
        &mut self,
        space: &mut Space<impl Representation>,
        _tag: u32,
        change: &Change,
    ) -> Result<bool, Failure> {
        self.add(space, change.new.min())
    }

    fn propagate(
        &mut self,
        space: &mut Space<impl Representation>,
    ) -> Result<Propagation, Failure> {
        // The first run must look for itself: a variable that starts fixed causes no event.
        for &x in &self.vars {
            let (least, greatest) = space.set_bounds(x, 0, 63)?;
            if least == greatest {
                self.add(space, least)?;
            }
        }
        let used = space.get(self.used);
        if used.count_ones() < self.limit {
            return Ok(Propagation::Fixpoint);
        }
        for &x in &self.vars {
            space.retain(x, |colour| used >> colour & 1 == 1)?;
        }
        Ok(Propagation::Entailed)
    }
}

/// Petersen's graph, where node `i` accepts any of five colours but `i mod 5`.
fn colouring(most: u32) -> (Model, Vec<Var>) {
    let mut model = Model::new();
    let nodes = model.var_list(10, 0..=4);
    for i in 0..5 {
        for (a, b) in [(i, (i + 1) % 5), (i, i + 5), (i + 5, (i + 2) % 5 + 5)] {
            model.post(nodes[a].differs_from(nodes[b]));
        }
        model.post(nodes[i].differs_from(i as i64) & nodes[i + 5].differs_from(i as i64));
    }
    model.post(Constraint::custom(nodes.clone(), FewColours(most)));
    (model, nodes)
}

fn main() -> Result<(), Error> {
    for most in 2..=4 {
        let (model, nodes) = colouring(most);
        match model.solutions(&Options::new())?.next() {
            Some(solution) => {
                let colours: Vec<i64> = nodes.iter().map(|&node| solution[node]).collect();
                println!("{most} colours: {colours:?}");
            }
            None => println!("{most} colours: impossible"),
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use fd_solver::{IntSet, Repr};

    use super::*;

    #[test]
    fn it_keeps_the_assignments_that_its_definition_accepts() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let mut model = Model::new();
            let mut colours = || (0..3).map(|_| random.i64(-1..4)).collect::<IntSet>();
            let vars = [(); 4].map(|()| model.var(colours()));
            let all = |model: &Model, repr| -> Vec<Vec<i64>> {
                let solutions = model.solutions(&Options::new().repr(repr)).unwrap();
                let mut all: Vec<_> = solutions.map(|found| found.values().to_vec()).collect();
                all.sort();
                all
            };
            let (most, mut expected) = (random.u32(0..4), all(&model, Repr::Trail));
            expected.retain(|colours| FewColours(most).holds(colours));
            model.post(Constraint::custom(vars, FewColours(most)));
            for &repr in Repr::ALL.iter() {
                assert_eq!(all(&model, repr), expected);
            }
        }
    }

    #[test]
    fn a_full_palette_prunes() {
        let mut model = Model::new();
        let vars = [model.constant(3), model.constant(7), model.var(IntSet::all())];
        model.post(Constraint::custom(vars, FewColours(2)));
        let domains = model.propagate(&Options::new()).unwrap().domains.unwrap();
        assert_eq!(domains[vars[2].index()], IntSet::from_iter([3, 7]));
    }

    #[test]
    fn the_graph_needs_more_than_two_colours() {
        let possible =
            |most| colouring(most).0.solutions(&Options::new()).unwrap().next().is_some();
        assert_eq!([2, 4].map(possible), [false, true]);
    }
}
