//! `fd-cli ping-pong N`

use fd_puzzles::PingPong;
use fd_solver::{Model, Var};

use crate::driver::Driver;
use crate::exit::{Error, Exit, Result};
use crate::flags::{Flags, whole};
use crate::problem::Problem;

const EXAMPLES: &str = "\
Examples:
  fd-cli ping-pong 40000 --compare          See the tree beat the list
  fd-cli ping-pong 100000000 --repr trail   Run in constant memory";

/// Refute X < Y, Y < X over 1..N by propagation: many updates to few variables
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The largest value
    #[arg(value_name = "N", value_parser = whole(PingPong::SIZES), allow_negative_numbers = true)]
    size: u64,
    #[command(flatten)]
    flags: Flags,
}

impl Args {
    pub fn run(self) -> Result<Exit> {
        Driver::new(&self.flags).run(PingPong::new(self.size).map_err(Error::input)?)
    }
}

impl Problem for PingPong {
    fn model(&self) -> &Model {
        &self.model
    }

    fn shown(&self) -> &[Var] {
        &self.vars
    }
}
