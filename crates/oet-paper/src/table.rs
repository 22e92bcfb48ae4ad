//! An experiment's figures, as text and as JSON.

use std::fmt;

use serde::ser::{Serialize, SerializeMap, Serializer};

/// Groups of columns stand side by side while they fit in this many characters.
const PAGE_WIDTH: usize = 80;

/// The figures of one experiment. It displays as text, and serialises like this, with `null` for a
/// figure that does not exist:
///
/// ```json
/// {"name": "table1", "title": "...", "note": "...",
///  "rows": [{"updates": 10, "steps": {"list": 10, "tree": 6, "paper": 6}}]}
/// ```
#[derive(Clone, Debug)]
pub struct Table {
    pub(crate) heading: Heading,
    /// All have the same groups and columns.
    pub(crate) rows: Vec<Row>,
}

#[derive(Clone, Copy, Debug)]
pub struct Heading {
    pub name: &'static str,
    pub title: &'static str,
    pub note: &'static str,
    /// What tells the rows apart.
    pub key: &'static str,
}

#[derive(Clone, Debug)]
pub struct Row {
    pub key: Key,
    pub groups: Vec<Group>,
}

#[derive(Clone, Copy, Debug)]
pub enum Key {
    Size(usize),
    Name(&'static str),
}

/// Figures of one kind, each under the name of its column.
#[derive(Clone, Debug)]
pub struct Group {
    pub quantity: Quantity,
    pub cells: Vec<(&'static str, Option<f64>)>,
}

#[derive(Clone, Copy, Debug)]
pub struct Quantity {
    pub name: &'static str,
    pub title: &'static str,
    pub is_count: bool,
    pub is_plotted: bool,
}

impl Quantity {
    pub const fn measured(name: &'static str, title: &'static str) -> Self {
        Self { name, title, is_count: false, is_plotted: false }
    }

    pub const fn counted(name: &'static str, title: &'static str) -> Self {
        Self { is_count: true, ..Self::measured(name, title) }
    }

    pub const fn plotted(name: &'static str, title: &'static str) -> Self {
        Self { is_plotted: true, ..Self::measured(name, title) }
    }

    pub fn of<V: Into<Option<f64>>>(
        self,
        cells: impl IntoIterator<Item = (&'static str, V)>,
    ) -> Group {
        let cells = cells.into_iter().map(|(column, value)| (column, value.into())).collect();
        Group { quantity: self, cells }
    }

    fn show(self, value: Option<f64>) -> String {
        match value {
            None => "-".to_owned(),
            Some(value) if self.is_count || value >= 99.95 => with_commas(value.round() as u64),
            Some(value) if value >= 9.995 => format!("{value:.1}"),
            Some(value) => format!("{value:.2}"),
        }
    }
}

impl Heading {
    pub fn over(self, rows: impl IntoIterator<Item = Row>) -> Table {
        Table { heading: self, rows: rows.into_iter().collect() }
    }
}

pub fn with_commas(number: u64) -> String {
    match number / 1000 {
        0 => number.to_string(),
        thousands => format!("{},{:03}", with_commas(thousands), number % 1000),
    }
}

impl Table {
    /// A name that is unique among all experiments' tables, and fit for a file.
    pub fn name(&self) -> &str {
        self.heading.name
    }

    /// The keys, as lines of equal width under two lines of heading.
    fn key_block(&self) -> Vec<String> {
        let keys = self.rows.iter().map(|row| match row.key {
            Key::Size(size) => with_commas(size as u64),
            Key::Name(name) => name.to_owned(),
        });
        let lines: Vec<_> =
            ["", self.heading.key].map(String::from).into_iter().chain(keys).collect();
        let width = widest(&lines);
        let align = |line| match self.rows[0].key {
            Key::Size(_) => format!("{line:>width$}"),
            Key::Name(_) => format!("{line:<width$}"),
        };
        lines.into_iter().map(align).collect()
    }

    /// One group of columns, in the same form.
    fn group_block(&self, index: usize) -> Vec<String> {
        let Group { quantity, cells } = &self.rows[0].groups[index];
        let mut lines = vec![String::new(); self.rows.len() + 1];
        for (column, (name, _)) in cells.iter().enumerate() {
            let figures =
                self.rows.iter().map(|row| quantity.show(row.groups[index].cells[column].1));
            let texts: Vec<_> = [name.replace('_', " ")].into_iter().chain(figures).collect();
            let width = widest(&texts) + if column == 0 { 0 } else { 2 };
            for (line, text) in lines.iter_mut().zip(texts) {
                *line += &format!("{text:>width$}");
            }
        }
        lines.insert(0, quantity.title.to_owned());
        let width = widest(&lines);
        let pad = |(row, line)| match row {
            0 => format!("{line:<width$}"),
            _ => format!("{line:>width$}"),
        };
        lines.into_iter().enumerate().map(pad).collect()
    }
}

fn widest(lines: &[String]) -> usize {
    lines.iter().map(|line| line.chars().count()).max().unwrap_or(0)
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const GAP: &str = " │ ";
        writeln!(f, "{}\n{}", self.heading.title, self.heading.note)?;
        let mut bands: Vec<Vec<String>> = Vec::new();
        for block in (0..self.rows[0].groups.len()).map(|index| self.group_block(index)) {
            let width = GAP.chars().count() + widest(&block);
            let fitting = bands.pop_if(|band| widest(band) + width <= PAGE_WIDTH);
            let band = fitting.unwrap_or_else(|| self.key_block());
            bands.push(
                band.into_iter().zip(block).map(|(left, right)| left + GAP + &right).collect(),
            );
        }
        for band in bands {
            writeln!(f)?;
            band.iter().try_for_each(|line| writeln!(f, "  {}", line.trim_end()))?;
        }
        Ok(())
    }
}

impl Serialize for Table {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Heading { name, title, note, key } = self.heading;
        let mut map = serializer.serialize_map(Some(4))?;
        map.serialize_entry("name", name)?;
        map.serialize_entry("title", title)?;
        map.serialize_entry("note", &note.replace('\n', " "))?;
        let rows: Vec<_> = self.rows.iter().map(|row| KeyedRow(key, row)).collect();
        map.serialize_entry("rows", &rows)?;
        map.end()
    }
}

struct KeyedRow<'a>(&'static str, &'a Row);

impl Serialize for KeyedRow<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(key_name, Row { key, groups }) = self;
        let mut map = serializer.serialize_map(Some(1 + groups.len()))?;
        match key {
            Key::Size(size) => map.serialize_entry(key_name, size)?,
            Key::Name(name) => map.serialize_entry(key_name, name)?,
        }
        groups.iter().try_for_each(|group| map.serialize_entry(group.quantity.name, group))?;
        map.end()
    }
}

impl Serialize for Group {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let cells = self.cells.iter();
        if self.quantity.is_count {
            serializer.collect_map(cells.map(|(name, value)| (name, value.map(|n| n as u64))))
        } else {
            let rounded = |value: f64| (value * 1000.0).round() / 1000.0;
            serializer.collect_map(cells.map(|(name, value)| (name, value.map(rounded))))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_line_up_under_their_headings() {
        let row = |size, slow| Row {
            key: Key::Size(size),
            groups: vec![
                Quantity::measured("ns", "time (ns)").of([("slow", slow), ("depth_1", 2.345)]),
                Quantity::counted("steps", "nodes visited").of([("a", Some(6.0)), ("b", None)]),
            ],
        };
        let heading = Heading { name: "name", title: "Title", note: "Note.", key: "updates" };
        let expected = "\
Title
Note.

          │ time (ns)       │ nodes visited
  updates │   slow  depth 1 │          a  b
       10 │   12.3     2.35 │          6  -
   10,000 │ 12,005     2.35 │          6  -
";
        assert_eq!(heading.over([row(10, 12.34), row(10_000, 12_004.9)]).to_string(), expected);
    }
}
