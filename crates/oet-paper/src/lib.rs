//! The experiments and figures of "An Open Ended Tree" by Henk Vandecasteele and Gerda Janssens,
//! repeated on the stores of [`oet_core`].
//!
//! An [`Experiment`] yields [`Table`]s, which print as text, serialise with serde and plot as SVG.
//! A [`Drawing`] shows one tree as text or SVG.
//!
//! ```
//! use oet_paper::{Effort, Experiment};
//!
//! for table in Experiment::Memory.run(Effort::Quick) {
//!     println!("{table}");
//! }
//! ```

mod drawing;
mod experiments;
mod plot;
mod stopwatch;
mod subjects;
mod table;

pub use drawing::Drawing;
pub use experiments::Experiment;
pub use plot::PlotError;
pub use stopwatch::Effort;
pub use table::Table;
