//! Classic puzzles as models for [`fd_solver`], with named variables and described constraints.

pub mod alphametic;
mod golomb;
mod langford;
mod magic_square;
mod ping_pong;
mod queens;
mod size;
pub mod sudoku;

pub use golomb::Golomb;
pub use langford::Langford;
pub use magic_square::MagicSquare;
pub use ping_pong::PingPong;
pub use queens::Queens;
pub use size::SizeError;
