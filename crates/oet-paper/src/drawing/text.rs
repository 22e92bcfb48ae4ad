//! A tree in box-drawing characters.

use unicode_width::UnicodeWidthStr;

use super::{Drawing, Item};

const PAGE_WIDTH: usize = 80;

impl Drawing {
    /// The tree as lines of text: `[1]` is a collector, `6*` the current value, `_` a free variable,
    /// and heavy lines are the lookup path.
    ///
    /// A tree too wide for 80 columns lies on its side, with a left child beside its parent, a
    /// right child below that, and no free variables.
    pub fn text(&self) -> String {
        Pen { drawing: self, colour: false }.draw()
    }

    /// Like [`text`](Self::text), with ANSI colours for a terminal.
    pub fn coloured_text(&self) -> String {
        Pen { drawing: self, colour: true }.draw()
    }

    /// Whether the text lays the tree on its side.
    pub fn is_sideways(&self) -> bool {
        Pen { drawing: self, colour: false }.columns(&self.in_order()).is_none()
    }
}

struct Pen<'a> {
    drawing: &'a Drawing,
    colour: bool,
}

impl Pen<'_> {
    fn draw(&self) -> String {
        let items = self.drawing.in_order();
        if let Some(columns) = self.columns(&items) {
            return self.top_down(&items, &columns);
        }
        let mut text = String::new();
        self.collectors_sideways(&mut text);
        text
    }

    /// The first column of each item and of one more, if they fit the page.
    fn columns(&self, items: &[Item]) -> Option<Vec<usize>> {
        let mut columns = vec![0];
        for (index, item) in items.iter().enumerate() {
            let end = columns[index] + self.label(item.node).width();
            if end > PAGE_WIDTH {
                return None;
            }
            columns.push(end + 1);
        }
        Some(columns)
    }

    fn label(&self, node: Option<usize>) -> String {
        let Some(index) = node else { return "_".to_owned() };
        let (node, star) = (&self.drawing.nodes[index], self.drawing.is_current(index));
        let (open, close) = if node.is_collector { ("[", "]") } else { ("", "") };
        format!("{open}{}{close}{}", node.label, if star { "*" } else { "" })
    }

    fn painted_label(&self, node: Option<usize>) -> String {
        let style = match node.map(|node| &self.drawing.nodes[node]) {
            Some(node) if node.is_collector => "1;34",
            Some(node) if node.is_on_path => "1;31",
            Some(_) => "",
            None => "2",
        };
        self.paint(style, self.label(node))
    }

    /// One of two strokes, the second if it leads to a node on the lookup path.
    fn edge<S: Into<String>>(&self, to: Option<usize>, light: S, heavy: S) -> String {
        if self.drawing.is_on_path(to) { self.paint("31", heavy.into()) } else { light.into() }
    }

    fn paint(&self, style: &str, text: String) -> String {
        if self.colour && !style.is_empty() { format!("\x1b[{style}m{text}\x1b[0m") } else { text }
    }

    fn top_down(&self, items: &[Item], columns: &[usize]) -> String {
        let end = |item: usize| columns[item + 1] - 1;
        let middle = |item: usize| (columns[item] + end(item)) / 2;
        // Each line with the columns that it has used.
        let mut lines = vec![(String::new(), 0); items.len()];
        for (index, &Item { node, level }) in items.iter().enumerate() {
            let (mut from, mut to, mut text) =
                (columns[index], end(index), self.painted_label(node));
            if let Some(node) = node {
                let is_child = |item: &usize| items[*item].level == level + 1;
                let [left, right] = self.drawing.nodes[node].children;
                from = (0..index).rfind(is_child).map_or(from, middle);
                to = (index..items.len()).find(is_child).map_or(to, middle) + 1;
                let (before, after) = (columns[index] - from, to - end(index));
                let left =
                    self.edge(left, format!("{:─<before$}", '┌'), format!("{:━<before$}", '┏'));
                let right =
                    self.edge(right, format!("{:─>after$}", '┐'), format!("{:━>after$}", '┓'));
                text = left + &text + &right;
            }
            let (line, used) = &mut lines[level];
            *line += &(" ".repeat(from - *used) + &text);
            *used = to;
        }
        lines.into_iter().filter(|line| line.1 > 0).map(|line| line.0 + "\n").collect()
    }

    /// Runs the collectors down the margin, so that the drawing does not drift to the right.
    fn collectors_sideways(&self, text: &mut String) {
        let mut next = self.drawing.root();
        while let Some(index) = next {
            let node = &self.drawing.nodes[index];
            if !node.is_collector {
                return self.subtree_sideways(index, "", text);
            }
            let left;
            [left, next] = node.children;
            let spine = if next.is_some() { self.edge(next, "│", "┃") } else { " ".to_owned() };
            *text += &self.painted_label(Some(index));
            match left {
                Some(left) => {
                    *text += &self.edge(Some(left), " ─── ", " ━━━ ");
                    let gap = " ".repeat(self.label(Some(index)).width() + 3);
                    self.subtree_sideways(left, &format!(" {spine}{gap}"), text);
                }
                None => text.push('\n'),
            }
            if next.is_some() {
                *text += &format!(" {spine}\n");
            }
        }
    }

    /// Finishes the current line, and starts each further one with `margin`.
    fn subtree_sideways(&self, node: usize, margin: &str, text: &mut String) {
        *text += &self.painted_label(Some(node));
        let margin = margin.to_owned() + &" ".repeat(self.label(Some(node)).width());
        match self.drawing.nodes[node].children {
            [Some(left), right @ Some(below)] => {
                *text += &self.edge(right, " ─┬─ ", " ━┱─ ");
                self.subtree_sideways(
                    left,
                    &format!("{margin}  {}  ", self.edge(right, "│", "┃")),
                    text,
                );
                *text += &(margin.clone() + &self.edge(right, "  └─ ", "  ┗━ "));
                self.subtree_sideways(below, &(margin + "     "), text);
            }
            [left @ Some(beside), None] => {
                *text += &self.edge(left, " ─── ", " ━━━ ");
                self.subtree_sideways(beside, &(margin + "     "), text);
            }
            [None, _] => text.push('\n'),
        }
    }
}
