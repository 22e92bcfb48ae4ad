//! Every store against plain models and the paper's Prolog program.

mod history;
mod model;
mod shape;
mod shorten;
mod techniques;
