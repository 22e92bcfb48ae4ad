//! Propagation: the stores, the gate that every domain change passes, and the fixpoint loop.

mod agenda;
mod budget;
mod engine;
mod propagator;
mod representation;
mod setup;
mod space;
mod wiring;

pub(crate) use budget::Budget;
pub(crate) use engine::{Engine, Halt};
pub use propagator::{Change, Cost, Event, Failure, Propagation, Propagator};
pub use representation::Representation;
pub(crate) use representation::{List, Map, Trail, Tree};
pub use setup::Setup;
pub use space::{Cell, Space};
pub(crate) use space::{ChoicePoint, Pruning, Record};
