//! Reads the results of shards.

use std::fmt;
use std::io::{self, BufRead};
use std::path::Path;

use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use crate::driver::json::{Stats, Status};
use crate::driver::shard::Stamp;
use crate::input::Input;
use crate::problem::Fields;

/// One shard's result, and where it was found.
pub struct Part {
    pub place: String,
    pub stamp: Stamp,
    pub result: Saved,
}

/// A `--json` object.
#[derive(Deserialize)]
pub struct Saved {
    pub repr: String,
    pub solutions: Vec<Box<RawValue>>,
    pub status: Status,
    pub count: u64,
    pub counts: Option<Vec<u64>>,
    pub objective: Option<i64>,
    pub stats: Stats,
    shard: Option<Stamp>,
}

/// Adds a file's results to `parts`. The inner error says what is wrong with the rest of the file.
pub fn read(path: &Path, parts: &mut Vec<Part>) -> io::Result<Result<(), String>> {
    let mut input = Input::open(path)?;
    let name = input.name().to_owned();
    if input.fill_buf()?.starts_with(b"[") {
        return Ok(Err(format!("{name} is an array, as from --compare; run the shard without it")));
    }
    let mut found = 0;
    for result in serde_json::Deserializer::from_reader(input).into_iter::<Saved>() {
        found += 1;
        let place = if found == 1 { name.clone() } else { format!("result {found} of {name}") };
        let mut result = match result {
            Ok(result) => result,
            Err(error) if error.is_io() => return Err(error.into()),
            Err(error) if error.is_eof() => {
                return Ok(Err(format!("{place} is truncated; run that shard again")));
            }
            Err(error) => return Ok(Err(format!("{place} is not the output of --json: {error}"))),
        };
        match result.shard.take().filter(|stamp| stamp.shard.is_valid()) {
            Some(stamp) => parts.push(Part { place, stamp, result }),
            None => return Ok(Err(format!("{place} is not from a run with --shard"))),
        }
    }
    Ok(if found == 0 { Err(format!("{name} is empty; run that shard again")) } else { Ok(()) })
}

/// A solution's fields, in the order in which they were written.
pub fn fields(solution: &RawValue) -> serde_json::Result<Fields<'static>> {
    struct InOrder;

    impl<'de> Visitor<'de> for InOrder {
        type Value = Fields<'static>;

        fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
            f.write_str("a solution")
        }

        fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
            std::iter::from_fn(|| map.next_entry().transpose()).collect()
        }
    }

    solution.deserialize_map(InOrder)
}
