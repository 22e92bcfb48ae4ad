//! Classic puzzles as models for `fd-solver`.
