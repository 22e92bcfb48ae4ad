//! What a shard's JSON says about the search that it is part of.

use std::fmt::{self, Write};
use std::hash::Hasher;

use fd_solver::{Objective, Options};
use fnv::FnvHasher;
use serde::{Deserialize, Serialize};

use crate::flags::Shard;
use crate::problem::Problem;

/// The `shard` field.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Stamp {
    #[serde(flatten)]
    pub shard: Shard,
    pub mode: Mode,
    pub version: String,
    /// Equal for all shards of one search.
    pub fingerprint: String,
}

/// How the results of shards combine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Mode {
    Count,
    Solutions,
    Minimize,
    Maximize,
}

/// A hash of all that decides how a search is divided. It is the same on every machine, and for
/// every representation, number of threads and limit.
pub struct Fingerprint {
    shard: Shard,
    mode: Mode,
    hasher: FnvHasher,
}

impl Fingerprint {
    pub fn new(shard: Shard, counting: bool) -> Self {
        let mode = if counting { Mode::Count } else { Mode::Solutions };
        let mut fingerprint = Self { shard, mode, hasher: FnvHasher::default() };
        fingerprint.feed((env!("CARGO_PKG_VERSION"), mode));
        fingerprint
    }

    pub fn add(&mut self, problem: &impl Problem, options: &Options) {
        let model = problem.model();
        model.vars().for_each(|var| self.feed((model.name(var), model.domain(var))));
        model.constraints().for_each(|(_, constraint)| self.feed(constraint));
        self.feed((model.objective(), problem.shown(), options));
        match model.objective() {
            Some(Objective::Minimize(_)) => self.mode = Mode::Minimize,
            Some(Objective::Maximize(_)) => self.mode = Mode::Maximize,
            None => {}
        }
    }

    pub fn stamp(&self) -> Stamp {
        Stamp {
            shard: self.shard,
            mode: self.mode,
            version: env!("CARGO_PKG_VERSION").into(),
            fingerprint: format!("{:016x}", self.hasher.finish()),
        }
    }

    /// Hashes the value's text, since `Hash` depends on word size and byte order.
    fn feed(&mut self, value: impl fmt::Debug) {
        write!(self, "{value:?};").expect("hashing cannot fail");
    }
}

impl Write for Fingerprint {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.hasher.write(text.as_bytes());
        Ok(())
    }
}
