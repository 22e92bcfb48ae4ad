//! `fd-cli langford N`

use std::io::{self, Write};

use fd_puzzles::Langford;
use fd_solver::{Model, Solution, Strategy, Var};

use crate::driver::Driver;
use crate::exit::{Error, Exit, Result};
use crate::flags::{Flags, whole};
use crate::problem::{Problem, Request};

const EXAMPLES: &str = "\
Examples:
  fd-cli langford 4          Print a sequence
  fd-cli langford 8 --count  Count the 150 sequences of 8 pairs";

/// Line up two each of 1 to N, with k numbers between the two k's
///
/// A sequence and its reverse count as the same solution.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The number of pairs
    #[arg(value_name = "N", value_parser = whole(Langford::SIZES), allow_negative_numbers = true)]
    size: u64,
    #[command(flatten)]
    flags: Flags,
}

impl Args {
    pub fn run(self) -> Result<Exit> {
        Driver::new(&self.flags).run(Langford::new(self.size).map_err(Error::input)?)
    }
}

impl Problem for Langford {
    fn model(&self) -> &Model {
        &self.model
    }

    fn shown(&self) -> &[Var] {
        &self.places
    }

    fn strategy(&self, request: &Request) -> Strategy {
        if request.wants_any() {
            return self.first_solution_strategy();
        }
        request.label(&self.places, Self::LABELING)
    }

    fn draw(&self, solution: &Solution, out: &mut dyn Write) -> io::Result<()> {
        let numbers: Vec<_> = self.sequence(solution).iter().map(usize::to_string).collect();
        writeln!(out, "{}", numbers.join(" "))
    }
}
