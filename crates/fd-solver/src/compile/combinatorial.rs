//! Tables, automata, channelling, counting and ordering: what can be settled before propagation.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Compiler;
use super::sum::Demand;
use crate::propagators::counting::{cardinality, tally, unknown_value};
use crate::propagators::regular::Machine;
use crate::propagators::table::Table;
use crate::propagators::{inverse, lex};
use crate::{Automaton, IntSet, Linear, MAX_VALUE, Relation, Var};

/// The tables and automata seen so far, each with the values of its columns or its symbols.
#[derive(Default)]
pub(super) struct Prepared {
    tables: FxHashMap<(usize, Arc<[i64]>), Option<Rc<PreparedTable>>>,
    machines: FxHashMap<Arc<Automaton>, Rc<(Machine, IntSet)>>,
}

type PreparedTable = (Table, Vec<IntSet>);

impl Compiler {
    fn confine(&mut self, x: Var, values: &IntSet) {
        self.member(x, values, Demand::Truth(true));
    }

    fn equate(&mut self, x: Var, y: Var) {
        if x != y {
            self.post(&Linear::new([(1, x), (-1, y)], Relation::Eq, 0).into());
        }
    }

    pub(super) fn table(&mut self, vars: &[Var], rows: &Arc<[i64]>) {
        let prepare = || {
            let table = Table::new(vars.len(), rows)?;
            let columns = table.alphabets.iter().map(|alphabet| alphabet.to_set()).collect();
            Some(Rc::new((table, columns)))
        };
        let prepared = self.prepared.tables.entry((vars.len(), rows.clone()));
        let Some(prepared) = prepared.or_insert_with(prepare).clone() else { return self.fail() };
        let (table, columns) = &*prepared;
        vars.iter().zip(columns).for_each(|(&x, values)| self.confine(x, values));
        if vars.len() > 1 {
            table.post(&mut self.setup, vars);
        }
    }

    pub(super) fn regular(&mut self, vars: &[Var], automaton: &Arc<Automaton>) {
        let prepare = || {
            let machine = Machine::new(automaton);
            let symbols = machine.symbols.to_set();
            Rc::new((machine, symbols))
        };
        let prepared = self.prepared.machines.entry(automaton.clone());
        let (machine, symbols) = &*prepared.or_insert_with(prepare).clone();
        if vars.is_empty() {
            return self.known(machine.accepts_nothing_read(), Demand::Truth(true));
        }
        vars.iter().for_each(|&x| self.confine(x, symbols));
        machine.post(&mut self.setup, vars);
    }

    pub(super) fn inverse(&mut self, sides: [(&[Var], i64); 2]) {
        match sides.map(|(vars, _)| vars.len()) {
            [0, 0] => {}
            [f, g] if f == g => inverse::post(&mut self.setup, sides),
            _ => self.fail(),
        }
    }

    pub(super) fn count(&mut self, vars: &[Var], value: Var, count: Var) {
        match self.domain(value).value() {
            Some(value) => {
                let first = self.shared.tallies.add(vars, value, count);
                self.equate(first, count);
            }
            None => unknown_value::post(&mut self.setup, vars, value, count),
        }
    }

    pub(super) fn global_cardinality(&mut self, vars: &[Var], pairs: &[(i64, Var)], closed: bool) {
        let mut counts = FxHashMap::default();
        for &(value, count) in pairs {
            if (-MAX_VALUE..=MAX_VALUE).contains(&value) {
                self.equate(*counts.entry(value).or_insert(count), count);
            } else {
                self.confine(count, &IntSet::from([0]));
            }
        }
        let values: IntSet = counts.keys().copied().collect();
        if closed {
            vars.iter().for_each(|&x| self.confine(x, &values));
        }
        let covered = |&x: &Var| IntSet::from(self.domain(x)).difference(&values).is_empty();
        let closed = closed || vars.iter().all(covered);
        let board = tally::post(&mut self.setup, vars, &counts);
        if counts.len() > 1 {
            cardinality::post(&mut self.setup, board, closed);
        }
    }

    pub(super) fn lex(&mut self, left: &[Var], right: &[Var], strict: bool) {
        let strict = if left.len() == right.len() { strict } else { left.len() > right.len() };
        let pairs = left.iter().copied().zip(right.iter().copied());
        lex::post(&mut self.setup, pairs.filter(|(x, y)| x != y).collect(), strict);
    }
}
