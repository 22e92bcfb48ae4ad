//! From text to Prolog terms.

mod lexer;
mod operators;
mod parser;
mod term;

pub(crate) use parser::read_goal;
pub(crate) use term::{CONS, Kind, NIL, TermId, Terms};
