//! `fd-cli golomb N`

use std::io::{self, Write};

use fd_puzzles::Golomb;
use fd_solver::{Model, Solution, Strategy, Var};

use crate::driver::Driver;
use crate::exit::{Error, Exit, Result};
use crate::flags::{Flags, whole};
use crate::problem::{Problem, Request};
use crate::style::{FOUND, paint};

const EXAMPLES: &str = "\
Examples:
  fd-cli golomb 8                  Print each shorter ruler, then the optimum
  fd-cli golomb 14 --time-limit 5  Take the best that five seconds find";

/// Find the shortest ruler with N marks on which all distances differ
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The number of marks
    #[arg(value_name = "N", value_parser = whole(Golomb::SIZES), allow_negative_numbers = true)]
    size: u64,
    #[command(flatten)]
    flags: Flags,
}

impl Args {
    pub fn run(self) -> Result<Exit> {
        Driver::new(&self.flags).run(Golomb::new(self.size).map_err(Error::input)?)
    }
}

impl Problem for Golomb {
    fn model(&self) -> &Model {
        &self.model
    }

    fn shown(&self) -> &[Var] {
        &self.marks
    }

    fn strategy(&self, request: &Request) -> Strategy {
        request.label(&self.marks, Self::LABELING)
    }

    fn draw(&self, solution: &Solution, out: &mut dyn Write) -> io::Result<()> {
        write!(out, "length {}:", paint(FOUND, solution[self.length]))?;
        for &mark in &self.marks {
            write!(out, " {}", solution[mark])?;
        }
        writeln!(out)
    }
}
