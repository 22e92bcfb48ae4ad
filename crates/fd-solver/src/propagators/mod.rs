//! The pruning rules. Each `post` subscribes a propagator and adds it to a [`Setup`].
//!
//! The smallest constraints have no propagator each. One *shared* propagator holds all of a kind,
//! listed by variable, and reacts to a change by walking that variable's list.

pub(crate) mod abs;
pub(crate) mod all_different;
mod alphabet;
pub(crate) mod arithmetic;
pub(crate) mod bin_packing;
mod bits;
pub(crate) mod circuit;
pub(crate) mod clauses;
pub(crate) mod counting;
pub(crate) mod differences;
pub(crate) mod disequalities;
pub(crate) mod element;
pub(crate) mod equal;
pub(crate) mod extremum;
mod flow;
pub(crate) mod inverse;
pub(crate) mod lex;
pub(crate) mod linear;
pub(crate) mod member;
pub(crate) mod no_overlap;
mod operand;
pub(crate) mod parity;
pub(crate) mod precede;
pub(crate) mod regular;
mod reification;
mod roster;
pub(crate) mod scheduling;
mod signed;
mod support;
pub(crate) mod table;
pub(crate) mod threshold_literals;
pub(crate) mod value_literals;

pub(crate) use operand::Operand;
pub(crate) use reification::Reification;
pub(crate) use signed::Signed;

/// What nearly every propagator uses.
mod prelude {
    pub(super) use super::support::Support;
    pub(super) use super::{Reification, Signed};
    pub(super) use crate::domain::{Domain, ones};
    pub(super) use crate::kernel::Propagation::{Entailed, Fixpoint, Unfinished};
    pub(super) use crate::kernel::{
        Cell, Change, Cost, Event, Failure, Propagation, Propagator, Representation, Setup, Space,
    };
    pub(super) use crate::{Lit, Var};

    pub(super) type Pruned = Result<Propagation, Failure>;
}
