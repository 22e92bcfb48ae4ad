//! The programs, run as a user runs them.

mod compare;
mod flatzinc;
mod goals;
mod limits;
#[cfg(unix)]
mod minizinc;
mod output;
mod paper;
mod parallel;
mod puzzles;
mod support;
#[cfg(unix)]
mod terminal;
mod tree;
mod usage;
