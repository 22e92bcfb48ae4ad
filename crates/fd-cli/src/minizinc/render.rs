//! Has MiniZinc show each solution as the model's output item says.

use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

use fd_flatzinc::Problem;
use fd_solver::Solution;
use serde_json::{Map, Value};

use super::compile::spawn;
use crate::exit::{Error, Result};
use crate::problem::Fields;

/// Ends each reply. The usual dashes will not do, since models draw lines with them.
const END: &str = "\u{1e}end of solution\u{1e}";

/// A `minizinc` process that answers each FlatZinc solution with its text.
pub struct Renderer {
    process: Child,
    replies: BufReader<ChildStdout>,
    /// The first failure of [`fields`](Self::fields), which cannot report it.
    failure: Option<io::Error>,
}

impl Renderer {
    pub fn start(output_model: &Path) -> Result<Self> {
        let mut command = Command::new("minizinc");
        command.arg("--ozn-file").arg(output_model).args(["--non-unique", "--soln-sep", END]);
        // It must outlive Ctrl-C, to show the last solution.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut process = spawn(command.stdin(Stdio::piped()).stdout(Stdio::piped()))?;
        let replies = BufReader::new(process.stdout.take().ok_or_else(gone)?);
        Ok(Self { process, replies, failure: None })
    }

    fn text(&mut self, problem: &Problem, solution: &Solution) -> io::Result<Vec<u8>> {
        let mut text = Vec::new();
        problem.write_solution(solution, &mut text)?;
        self.process.stdin.as_mut().ok_or_else(gone)?.write_all(&text).map_err(|_| gone())?;
        text.clear();
        while self.replies.read_until(b'\n', &mut text)? > 0 {
            if let Some(reply) = text.trim_ascii_end().strip_suffix(END.as_bytes()) {
                return Ok(reply.to_vec());
            }
        }
        Err(gone())
    }

    pub fn draw(
        &mut self,
        problem: &Problem,
        solution: &Solution,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        out.write_all(&self.text(problem, solution)?)?;
        writeln!(out, "----------")
    }

    /// The solution of a model that was compiled for JSON.
    pub fn fields(&mut self, problem: &Problem, solution: &Solution) -> Fields<'static> {
        let text = self.text(problem, solution);
        let object = text.and_then(|text| Ok(serde_json::from_slice::<Map<String, Value>>(&text)?));
        let object = object.map_err(|error| self.failure.get_or_insert(error)).unwrap_or_default();
        object.into_iter().map(|(name, value)| (name.into(), value)).collect()
    }

    pub fn finish(mut self) -> Result<()> {
        self.failure.take().map_or(Ok(()), |error| Err(Error::failed(error)))
    }
}

impl Drop for Renderer {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}

fn gone() -> io::Error {
    io::Error::other("MiniZinc could not show a solution")
}
