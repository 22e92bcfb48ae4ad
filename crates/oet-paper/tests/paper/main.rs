//! The drawings, and those figures of the experiments that no machine changes.

mod drawing;
mod experiments;
