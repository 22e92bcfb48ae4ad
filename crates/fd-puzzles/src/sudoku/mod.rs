//! Sudoku from 4×4 to 25×25: reading files as people save them, and the model.
//!
//! ```
//! use fd_puzzles::sudoku::Reader;
//!
//! let file = "Easy\n1 . | . .\n. . | 2 .\n----+----\n. 3 | . .\n. . | . 4\n";
//! let grid = Reader::new(file.as_bytes()).next().unwrap()?;
//! let sudoku = grid.model();
//! let options = fd_solver::Options::new().strategy(sudoku.strategy());
//! let solution = sudoku.model.solutions(&options)?.next().unwrap();
//! assert_eq!(grid.line(sudoku.cells.iter().map(|&cell| solution[cell])), "1243342143122134");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod grid;
mod model;
mod read;

pub use grid::{Boxes, Clash, Grid};
pub use model::Sudoku;
pub use read::{MAX_LINE_BYTES, ReadError, Reader};
