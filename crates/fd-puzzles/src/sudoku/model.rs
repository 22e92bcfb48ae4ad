//! A grid as constraints.

use fd_solver::{
    Condition, Consistency, Constraint, Model, Source, Strategy, ValueChoice, Var, VarChoice,
};

use super::Grid;

/// The model of one grid.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sudoku {
    /// One constraint for each given, then an all-different for each row, column and box.
    pub model: Model,
    /// The cells, row by row.
    pub cells: Vec<Var>,
}

impl Sudoku {
    /// The cell with the fewest candidates first.
    pub fn strategy(&self) -> Strategy {
        Strategy::new().label(self.cells.iter().copied(), VarChoice::FirstFail, ValueChoice::Min)
    }
}

impl Grid {
    /// The model, without names. If givens clash it has no solution.
    pub fn model(&self) -> Sudoku {
        self.build(false)
    }

    /// The same model with cells named like `r3c5`, and every constraint described.
    pub fn described_model(&self) -> Sudoku {
        self.build(true)
    }

    fn build(&self, described: bool) -> Sudoku {
        let mut model = Model::new();
        let cells = model.var_list(self.values.len(), 1..=self.size() as i64);
        for (cell, &var) in cells.iter().enumerate() {
            if described {
                model.set_name(var, self.cell_name(cell));
            }
            let Some(value) = self.given(cell) else { continue };
            let id = model.post(Condition::Member(var, (value..=value).into()));
            if described {
                let text = format!("{} is given as {}", self.cell_name(cell), self.symbol(value));
                model.describe(id, Source::from(text).at_line(self.line_of(cell)));
            }
        }
        for unit in self.units() {
            let id = model.post(Constraint::AllDifferent {
                vars: self.cells_of(unit).map(|cell| cells[cell]).collect(),
                offsets: Vec::new(),
                consistency: Consistency::Domain,
            });
            if described {
                model.describe(id, format!("no value repeats in {unit}"));
            }
        }
        Sudoku { model, cells }
    }
}

#[cfg(test)]
mod tests {
    use crate::sudoku::Reader;

    #[test]
    fn clashing_givens_are_named_and_modelled() {
        let text = "Title\n1...\n..2.\n....\n1...\n";
        let grid = Reader::new(text.as_bytes()).next().unwrap().unwrap();
        let clash = grid.clash().unwrap().to_string();
        assert_eq!(clash, "line 5: 1 is given twice in column 1: at r1c1 (line 2) and r4c1");

        let sudoku = grid.described_model();
        assert_eq!(sudoku.model.count(&fd_solver::Options::new()).unwrap().solutions, 0);
        assert_eq!(sudoku.model.name(sudoku.cells[6]), Some("r2c3"));
        let sources: Vec<_> =
            sudoku.model.constraints().map(|(id, _)| sudoku.model.source(id).unwrap()).collect();
        assert_eq!((sources[1].text.as_str(), sources[1].line), ("r2c3 is given as 2", Some(3)));
        assert_eq!(
            (sources.len(), sources[5].text.as_str()),
            (3 + 12, "no value repeats in row 3")
        );
    }
}
