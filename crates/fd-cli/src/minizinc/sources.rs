//! From FlatZinc's constraints back to those of the MiniZinc model, by the compiler's paths.

use std::collections::{BTreeMap, HashMap};
use std::io::Read;
use std::path::Path;

use fd_solver::{Model, Source};

use crate::input::Input;

/// All that is left of a model that the compiler refutes.
const REFUTED: &str = "bool_eq(false, true)";
const REFUTED_IN_WORDS: &str = "the one in MiniZinc's warning, which failed during compilation";

/// A constraint of the user's: a stretch of a file, under some values of loop variables.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Origin<'a> {
    file: &'a str,
    /// The line and the column of the first character and of the last, from 1.
    span: [usize; 4],
    bindings: Vec<&'a str>,
}

impl<'a> Origin<'a> {
    /// A path lists frames `file|line|column|line|column|kind;`, from the constraint item inwards.
    /// Loops and conjunctions are looked into, since their parts can be dropped one by one.
    fn of(path: &'a str) -> Option<Self> {
        let mut origin: Option<Self> = None;
        for frame in path.split(';') {
            let mut fields = frame.splitn(6, '|');
            let file = fields.next().filter(|file| !file.is_empty());
            let span = [(); 4].map(|()| fields.next().and_then(|number| number.parse().ok()));
            let (Some(file), [Some(a), Some(b), Some(c), Some(d)], Some(kind)) =
                (file, span, fields.next())
            else {
                break;
            };
            let span = [a, b, c, d];
            let origin = origin.get_or_insert(Self { file, span, bindings: Vec::new() });
            if file != origin.file {
                break;
            }
            if kind.contains('=') && !kind.contains('|') {
                origin.bindings.push(kind);
                continue;
            }
            origin.span = span;
            if !matches!(kind, "ca|forall" | "ac" | "al" | r"bin|'/\'") {
                break;
            }
        }
        origin
    }

    fn excerpt(&self, text: &str) -> Option<String> {
        let [first, from, last, to] = self.span;
        let lines = (1..).zip(text.lines()).take(last).skip(first.checked_sub(1)?);
        let parts = lines.map(|(number, line)| {
            let end = if number == last { to } else { usize::MAX };
            let start = if number == first { from.saturating_sub(1) } else { 0 };
            line.chars().take(end).skip(start).collect::<String>()
        });
        Some(parts.collect::<Vec<_>>().join("\n")).filter(|excerpt| !excerpt.trim().is_empty())
    }
}

/// The same variables and constraints, grouped and described as in the source of `main`.
pub fn regroup(problem: &fd_flatzinc::Problem, main: &Path) -> Model {
    let (flat, mut model) = (problem.model(), Model::new());
    for x in flat.vars() {
        model.var(flat.domain(x).clone());
        flat.name(x).into_iter().for_each(|name| model.set_name(x, name));
    }
    model.set_objective(flat.objective());

    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for (id, constraint) in flat.constraints() {
        let origin = problem.path(id).and_then(Origin::of);
        groups.entry(origin.ok_or(id)).or_default().push((id, constraint));
    }
    let mut files = HashMap::new();
    for (origin, parts) in groups {
        let id = model.group(|model| parts.iter().for_each(|part| _ = model.post(part.1.clone())));
        let flat_text = flat.source(parts[0].0).map_or("", |source| &source.text);
        let Ok(origin) = origin else {
            model.describe(id, if flat_text == REFUTED { REFUTED_IN_WORDS } else { flat_text });
            continue;
        };
        let file = Path::new(origin.file);
        let excerpt = origin.excerpt(files.entry(origin.file).or_insert_with(|| read(file)));
        let mut text = match (excerpt, problem.is_named(parts[0].0)) {
            (Some(excerpt), true) => format!("{flat_text}: {excerpt}"),
            (Some(excerpt), false) => excerpt,
            (None, _) => flat_text.to_owned(),
        };
        if !origin.bindings.is_empty() {
            text += &format!(", with {}", origin.bindings.join(", "));
        }
        if let Some(name) = file.file_name().filter(|&name| Some(name) != main.file_name()) {
            text += &format!(", in {}", name.display());
        }
        model.describe(id, Source::from(text).at_line(origin.span[0]));
    }
    model
}

/// A file that cannot be read again only costs its excerpts.
fn read(file: &Path) -> String {
    let mut text = String::new();
    let _ = Input::open(file).map(|mut input| input.read_to_string(&mut text));
    text
}
