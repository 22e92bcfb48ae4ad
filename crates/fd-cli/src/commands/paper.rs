//! `fd-cli paper`

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use oet_paper::{Effort, Experiment, Table};
use serde::Serialize;

use crate::exit::{Error, Exit, Result, tell};
use crate::style::{STRONG, WARNING, counted, paint};

const EXAMPLES: &str = "\
Examples:
  fd-cli paper                 Everything, in about twenty seconds
  fd-cli paper table1 table2   Only the paper's two tables
  fd-cli paper --out results   Also write the tables, the JSON and the plots
  fd-cli paper --quick --json  Rough figures for a script";

/// Repeat the paper's experiments
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Which experiments [default: all]
    #[arg(value_name = "EXPERIMENT", value_parser = experiment())]
    experiments: Vec<Experiment>,
    /// Print one JSON object instead of tables
    #[arg(long)]
    json: bool,
    /// Also write paper.txt, paper.json and SVG log-log plots into this directory
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Repeat each operation far less often, for rough figures
    #[arg(long)]
    quick: bool,
}

fn experiment() -> impl TypedValueParser<Value = Experiment> {
    let names = Experiment::ALL.iter().map(|it| PossibleValue::new(it.name()).help(it.summary()));
    PossibleValuesParser::new(names).try_map(|name| {
        Experiment::ALL.iter().copied().find(|it| it.name() == name).ok_or("unknown name")
    })
}

#[derive(Default, Serialize)]
struct Results {
    tables: Vec<Table>,
}

impl Args {
    pub fn run(self) -> Result<Exit> {
        // A bad directory should show before the wait.
        if let Some(directory) = &self.out {
            fs::create_dir_all(directory).map_err(|error| cannot_write(directory, error))?;
        }
        if cfg!(debug_assertions) {
            tell(format_args!(
                "{WARNING}warning:{WARNING:#} build with --release for true timings"
            ));
        }
        let effort = if self.quick { Effort::Quick } else { Effort::Full };
        let is_chosen =
            |it: &&Experiment| self.experiments.is_empty() || self.experiments.contains(it);
        let chosen: Vec<_> = Experiment::ALL.iter().filter(is_chosen).collect();

        let mut results = Results::default();
        for (number, experiment) in (1..).zip(&chosen) {
            tell(format_args!("[{number}/{}] {}", chosen.len(), experiment.summary()));
            let tables = experiment.run(effort);
            if !self.json {
                match tables.iter().try_for_each(print).map_err(Error::from) {
                    // The files are still wanted when nobody reads the tables.
                    Err(Error::ClosedPipe) if self.out.is_some() => {}
                    printed => printed?,
                }
            }
            results.tables.extend(tables);
        }
        if let Some(directory) = &self.out {
            results.save(directory)?;
        }
        if self.json {
            io::stdout().write_all(results.json()?.as_bytes())?;
        }
        Ok(Exit::Answered)
    }
}

fn print(table: &Table) -> io::Result<()> {
    let text = table.to_string();
    let (title, body) = text.split_once('\n').unwrap_or((&text, ""));
    writeln!(io::stdout(), "{}\n{body}", paint(STRONG, title))
}

impl Results {
    fn json(&self) -> Result<String> {
        Ok(serde_json::to_string(self).map_err(Error::failed)? + "\n")
    }

    fn save(&self, directory: &Path) -> Result<()> {
        let text = self.tables.iter().map(|table| format!("{table}\n")).collect();
        let mut files =
            vec![("paper.txt".to_owned(), text), ("paper.json".to_owned(), self.json()?)];
        for table in &self.tables {
            let plot = table.plot().map_err(Error::failed)?;
            files.extend(plot.map(|svg| (format!("{}.svg", table.name()), svg)));
        }
        for (name, contents) in &files {
            let path = directory.join(name);
            fs::write(&path, contents).map_err(|error| cannot_write(&path, error))?;
        }
        tell(format_args!(
            "Wrote {} to {}",
            counted(files.len() as u64, "file"),
            directory.display()
        ));
        Ok(())
    }
}

fn cannot_write(path: &Path, error: io::Error) -> Error {
    Error::failed(format!("cannot write {}: {error}", path.display()))
}
