//! The answer to `--why` or `--why-unsat`, as text and for `--json`.

use std::io::{self, Write};

use fd_solver::Var;
use fd_solver::explain::{Conflict, Step};
use serde::Serialize;

use super::argument::{Sentence, sentences};
use super::words::Words;
use crate::style::{STRONG, counted, digits, paint};

/// Of a longer argument, text shows only the two ends.
const MOST_SENTENCES: usize = 60;

/// The fields that a question adds to the JSON object.
#[derive(Clone, Default, Serialize)]
pub struct Finding {
    /// `None` if there is a solution, or if a limit came first.
    pub conflict: Option<Vec<Culprit>>,
    minimal: bool,
    needs_search: bool,
    argument: Vec<Sentence>,
}

#[derive(Clone, Serialize)]
pub struct Culprit {
    line: Option<usize>,
    text: String,
}

impl Finding {
    pub fn new(words: &Words, conflict: &Conflict) -> Self {
        let sources = conflict.constraints.iter().map(|&id| words.source(id));
        Self {
            conflict: Some(sources.map(|(line, text)| Culprit { line, text }).collect()),
            minimal: conflict.is_minimal,
            needs_search: conflict.needs_search,
            argument: sentences(words, &conflict.steps),
        }
    }
}

/// The line before a solution.
pub fn possible(words: &Words, wish: Option<(Var, i64)>, out: &mut dyn Write) -> io::Result<()> {
    match wish {
        Some((var, value)) => {
            let claim = format!("{} can be {}", words.name(var), words.value(value));
            writeln!(out, "{}, as in this solution:", paint(STRONG, claim))
        }
        None => writeln!(out, "{}, as this solution shows:", paint(STRONG, "There is no conflict")),
    }
}

pub fn impossible(
    words: &Words,
    wish: Option<(Var, i64)>,
    conflict: &Conflict,
    out: &mut dyn Write,
) -> io::Result<()> {
    let argument = sentences(words, &conflict.steps);
    let Some((var, value)) = wish else {
        write!(out, "{} ", paint(STRONG, "No solution."))?;
        write_set(words, conflict, ("cannot hold", "cannot hold together"), out)?;
        return write_short(&argument, out);
    };
    let (name, declared) = (words.name(var), words.model.domain(var));
    write!(out, "{}", paint(STRONG, format!("{name} cannot be {}", words.value(value))))?;
    if !declared.contains(value) && !declared.is_empty() {
        let note = words.legend.notes.iter().find(|(noted, _)| *noted == var);
        let note = note.map(|(_, note)| format!(" ({note})")).unwrap_or_default();
        return writeln!(out, ": from the start, {}{note}.", words.fact(var, declared, declared));
    }
    let verbs = ("suffices", "suffice");
    match conflict.steps.last() {
        Some(_) if conflict.needs_search && !conflict.is_minimal && conflict.limit.is_none() => {
            writeln!(out, ". Propagation leaves this value, and only search refutes it:")?;
            write_argument(&argument, out)?;
            writeln!(out, "\nThe constraints that suffice:")?;
            write_quotes(words, conflict, out)
        }
        _ if conflict.needs_search => {
            writeln!(out, ". Propagation leaves this value, and only search refutes it.")?;
            write_set(words, conflict, verbs, out)?;
            write_short(&argument, out)
        }
        Some(Step::Contradiction(_)) => {
            writeln!(out, ", since there is no solution at all:")?;
            write_argument(&argument, out)
        }
        Some(_) => writeln!(out, ":").and_then(|()| write_argument(&argument, out)),
        None if conflict.constraints.is_empty() => {
            write!(out, ". ").and_then(|()| write_set(words, conflict, verbs, out))
        }
        None => {
            writeln!(out, ". The chain of changes is too long to show.")?;
            write_set(words, conflict, verbs, out)
        }
    }
}

/// `verbs` are what one constraint does, and what several do.
fn write_set(
    words: &Words,
    conflict: &Conflict,
    verbs: (&str, &str),
    out: &mut dyn Write,
) -> io::Result<()> {
    match conflict.constraints.len() {
        0 => {
            let empty = words.model.vars().find(|&x| words.model.domain(x).is_empty());
            let name = empty.map_or("a variable".to_owned(), |x| words.name(x));
            return writeln!(out, "The declared domain of {name} is empty.");
        }
        1 => writeln!(out, "This constraint {}:", verbs.0)?,
        count if conflict.is_minimal => {
            writeln!(out, "These {count} constraints {}, and none can be left out:", verbs.1)?;
        }
        count => writeln!(out, "These {count} constraints {} (not proved minimal):", verbs.1)?,
    }
    write_quotes(words, conflict, out)
}

fn write_quotes(words: &Words, conflict: &Conflict, out: &mut dyn Write) -> io::Result<()> {
    conflict.constraints.iter().try_for_each(|&id| writeln!(out, "  {}", words.quote(id)))
}

/// Adds the argument to a set of constraints, if it can be read whole and says more than the set.
fn write_short(argument: &[Sentence], out: &mut dyn Write) -> io::Result<()> {
    if !(2..=MOST_SENTENCES).contains(&argument.len()) {
        return Ok(());
    }
    writeln!(out, "\nStep by step:")?;
    write_argument(argument, out)
}

fn write_argument(argument: &[Sentence], out: &mut dyn Write) -> io::Result<()> {
    let width = digits(argument.len()) + 2;
    let omitted = match argument.len() {
        ..=MOST_SENTENCES => 0..0,
        length => MOST_SENTENCES / 3..length - MOST_SENTENCES / 3,
    };
    for (position, Sentence { depth, text }) in argument.iter().enumerate() {
        if !omitted.contains(&position) {
            writeln!(out, "{:width$}. {}{text}", position + 1, "  ".repeat(*depth))?;
        } else if position == omitted.start {
            let more = counted(omitted.len() as u64, "more step");
            writeln!(out, "{:width$}  … {more}, which --json lists …", "")?;
        }
    }
    Ok(())
}
