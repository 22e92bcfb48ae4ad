//! All-different. The value rule is always posted; a stronger one runs beside it, later.

pub(crate) mod bounds;
mod hall;
pub(crate) mod value;
