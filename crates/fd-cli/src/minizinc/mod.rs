//! FlatZinc files and MiniZinc models as problems for the [`Driver`].

mod compile;
mod render;

use std::cell::RefCell;
use std::io::{self, BufRead, Write};
use std::path::{Path, PathBuf};

use fd_solver::{MAX_VALUE, Model, Options, Solution, Strategy, ValueChoice, Var, VarChoice};
use serde_json::Value;

use crate::driver::Driver;
use crate::exit::{Error, Exit, Result, tell};
use crate::flags::Flags;
use crate::input::Input;
use crate::problem::{Fields, Problem, Request, Summary};
use crate::style::WARNING;
use compile::Compiled;
use render::Renderer;

/// Whether the text opens with a keyword of FlatZinc, as no goal does.
pub(crate) fn starts_as_flatzinc(input: &mut Input) -> io::Result<bool> {
    const KEYWORDS: [&str; 8] =
        ["predicate", "array", "var", "int", "bool", "float", "set", "solve"];
    let start = String::from_utf8_lossy(input.fill_buf()?);
    let mut lines = start.lines().map(str::trim).filter(|line| !line.starts_with('%'));
    let first_word = lines.find_map(|line| line.split([' ', ':', '[']).find(|w| !w.is_empty()));
    Ok(first_word.is_some_and(|word| KEYWORDS.contains(&word)))
}

/// Solves FlatZinc text.
pub(crate) fn solve_flatzinc(input: Input, driver: Driver) -> Result<Exit> {
    driver.run(Flat::read(input, None)?)
}

/// Has MiniZinc compile a model with its data files, and solves the result.
pub(crate) fn solve_model(model: &Path, data: &[PathBuf], flags: &Flags) -> Result<Exit> {
    let driver = Driver::new(flags);
    let shows_solutions = !flags.count && (flags.json || !flags.compare);
    let as_json = shows_solutions && flags.json;
    let compiled = match Compiled::new(model, data, as_json, flags.time_limit)? {
        Ok(compiled) => compiled,
        Err(exit) => return Ok(exit),
    };
    let renderer = shows_solutions.then(|| Renderer::start(&compiled.output_model()));
    let renderer = renderer.transpose()?.map(RefCell::new);
    let name = format!("the FlatZinc of {}", model.display());
    let input = Input::new(name, std::fs::File::open(compiled.flatzinc())?);
    let problem = Flat::read(input, renderer.as_ref())?;
    if compiled.is_interrupted() {
        return Ok(Exit::Interrupted);
    }
    let exit = driver.run(problem)?;
    renderer.map_or(Ok(()), |renderer| renderer.into_inner().finish())?;
    Ok(exit)
}

/// The error of reading or solving the FlatZinc called `name`.
pub fn refusal(name: &str, error: fd_flatzinc::Error) -> Error {
    match error {
        fd_flatzinc::Error::Io(error) => error.into(),
        fd_flatzinc::Error::Input { .. } => Error::input(format_args!("{name}, {error}")),
        _ => Error::failed(error),
    }
}

/// Tells the user what was not understood in the FlatZinc called `name`.
pub fn warn(name: &str, problem: &fd_flatzinc::Problem) {
    for warning in problem.warnings() {
        tell(format_args!("{WARNING}warning:{WARNING:#} {name}, {warning}"));
    }
}

/// Tells the user if the best objective is only the end of the solver's range.
pub fn warn_if_unbounded(objective: Option<i64>) {
    if objective.is_some_and(|best| best.abs() == MAX_VALUE) {
        let remark = "the objective reached the end of the solver's range, so it may be unbounded";
        tell(format_args!("{WARNING}warning:{WARNING:#} {remark}"));
    }
}

struct Flat<'a> {
    problem: fd_flatzinc::Problem,
    shown: Vec<Var>,
    /// Present if solutions are shown in a MiniZinc model's own way.
    renderer: Option<&'a RefCell<Renderer>>,
}

impl<'a> Flat<'a> {
    fn read(input: Input, renderer: Option<&'a RefCell<Renderer>>) -> Result<Self> {
        let name = input.name().to_owned();
        let problem = fd_flatzinc::Problem::read(input).map_err(|error| refusal(&name, error))?;
        problem.model().validate().map_err(|error| refusal(&name, problem.locate(error)))?;
        warn(&name, &problem);
        Ok(Self { shown: problem.output_vars().collect(), problem, renderer })
    }
}

impl Problem for Flat<'_> {
    fn model(&self) -> &Model {
        self.problem.model()
    }

    fn shown(&self) -> &[Var] {
        &self.shown
    }

    fn strategy(&self, request: &Request) -> Strategy {
        match request.has_labeling() {
            true => request.label(&self.shown, (VarChoice::DomWDeg, ValueChoice::Auto)),
            false => self.problem.strategy(),
        }
    }

    fn options(&self, options: Options) -> Options {
        match self.model().objective() {
            Some(_) => options,
            None => options.distinct_on(self.shown.iter().copied()),
        }
    }

    fn draw(&self, solution: &Solution, out: &mut dyn Write) -> io::Result<()> {
        match self.renderer {
            Some(renderer) => renderer.borrow_mut().draw(&self.problem, solution, out),
            None => self.problem.write_solution(solution, out),
        }
    }

    fn fields(&self, solution: &Solution) -> Fields<'_> {
        if let Some(renderer) = self.renderer {
            return renderer.borrow_mut().fields(&self.problem, solution);
        }
        let outputs = self.problem.outputs().iter();
        outputs.map(|output| (output.name.as_str().into(), json(output, solution))).collect()
    }

    fn conclude(
        &self,
        summary: &Summary,
        request: &Request,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        warn_if_unbounded(summary.objective);
        // FlatZinc's verdicts speak of the whole search.
        if request.shard.is_some() {
            return summary.conclude(request, out);
        }
        let line = fd_flatzinc::status_line(summary.status, summary.count);
        line.map_or(Ok(()), |line| writeln!(out, "{line}"))
    }
}

/// A scalar, or lists nested as deep as the array has dimensions.
fn json(output: &fd_flatzinc::Output, solution: &Solution) -> Value {
    let scalar = |&var: &Var| match output.is_boolean {
        true => Value::from(solution[var] == 1),
        false => Value::from(solution[var]),
    };
    let mut values: Vec<Value> = output.vars.iter().map(scalar).collect();
    if !values.is_empty() {
        for &(first, last) in output.index_sets.iter().rev() {
            values = values.chunks(last.abs_diff(first) as usize + 1).map(Value::from).collect();
        }
    }
    values.pop().unwrap_or(Value::Array(Vec::new()))
}
