//! The solver through its public interface, on every representation.

mod arithmetic;
mod basics;
mod harness;
mod notation;
mod search;
