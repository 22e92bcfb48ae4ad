//! `fd-cli tree N`

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use oet_core::{StartDepth, Store, TreeNode, TreeStore};
use oet_paper::Drawing;

use crate::exit::{Error, Exit, Result};
use crate::flags::{start_depth, whole};
use crate::style::{FAINT, coloured, counted, grouped, paint};

const EXAMPLES: &str = "\
Examples:
  fd-cli tree 6                   The paper's second figure
  fd-cli tree 10 --term           The term that the paper's program builds
  fd-cli tree 30 --svg tree.svg   A picture
  fd-cli tree 12 --start-depth 3  A tree that begins with a deeper subtree";

const MOST_VALUES: u64 = 1_000_000;

/// A picture of more is wider than the 32,767 pixels that common viewers can show.
const MOST_IN_SVG: u64 = 1_023;

/// Draw the open ended tree after inserting 1 to N
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The number of values
    #[arg(value_name = "N", value_parser = whole(0..=MOST_VALUES), allow_negative_numbers = true)]
    values: u64,
    /// Print the Prolog term instead
    #[arg(long)]
    term: bool,
    /// Write an SVG picture instead; `-` is standard output
    #[arg(long, value_name = "FILE", conflicts_with = "term")]
    svg: Option<PathBuf>,
    /// Depth of the first subtree
    #[arg(long, value_name = "D", value_parser = start_depth, default_value = "1")]
    #[arg(allow_negative_numbers = true)]
    start_depth: StartDepth,
}

impl Args {
    pub fn run(self) -> Result<Exit> {
        if self.svg.is_some() && self.values > MOST_IN_SVG {
            let (most, asked) = (grouped(MOST_IN_SVG), grouped(self.values));
            let advice = "the text drawing and --term take more";
            return Err(Error::input(format!(
                "--svg draws at most {most} values, not {asked}; {advice}"
            )));
        }
        let mut store = TreeStore::with_start_depth(self.start_depth);
        let var = store.create(1);
        (2..=self.values).for_each(|value| _ = store.update(var.number(), |_| Some(value)));
        // A store has no empty trees, so that one is `None`.
        let root = (self.values > 0).then(|| store.root_by_number(var.number()));

        let mut out = io::BufWriter::new(io::stdout().lock());
        match (&self.svg, root) {
            (Some(path), _) => {
                write_svg(path, &root.map(Drawing::new).unwrap_or_default(), &mut out)?
            }
            (None, None) => writeln!(out, "_")?,
            (None, Some(root)) if self.term => writeln!(out, "{root}")?,
            (None, Some(root)) => draw(root, &mut out)?,
        }
        out.flush()?;
        Ok(Exit::Answered)
    }
}

fn write_svg(path: &Path, drawing: &Drawing, out: &mut impl Write) -> Result<()> {
    if path == Path::new("-") {
        return Ok(out.write_all(drawing.svg().as_bytes())?);
    }
    fs::write(path, drawing.svg())
        .map_err(|error| Error::failed(format!("cannot write {}: {error}", path.display())))
}

fn draw(root: TreeNode<u64>, out: &mut impl Write) -> io::Result<()> {
    let drawing = Drawing::new(root);
    let text = if coloured() { drawing.coloured_text() } else { drawing.text() };
    let last =
        if drawing.is_sideways() { "left child beside, right below" } else { "_ free variable" };
    let legend = format!("[ ] collector  ━ lookup path  * current value  {last}");
    let path: Vec<_> = root.lookup_path().map(|node| node.value().to_string()).collect();
    writeln!(out, "{text}\n{}", paint(FAINT, legend))?;
    writeln!(out, "A lookup visits {}: {}", counted(path.len() as u64, "node"), path.join(" → "))
}
