//! Labeling with backtracking.

mod branch;
mod creep;
mod depth_first;
mod observe;
mod plan;
mod restart;
mod split;
mod strategy;
mod team;

pub use branch::Decision;
pub(crate) use depth_first::{Search, Searcher};
pub use observe::{Cause, Observer, SearchEvent};
pub(crate) use plan::Plan;
pub(crate) use strategy::Phase;
pub use strategy::{Restarts, Strategy, ValueChoice, VarChoice};
pub(crate) use team::Team;
