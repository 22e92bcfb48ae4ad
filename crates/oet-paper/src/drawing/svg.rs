//! A tree as a standalone SVG picture.

use unicode_width::UnicodeWidthStr;

use super::Drawing;

const MARGIN: usize = 24;
const LEVEL: usize = 46;
const RADIUS: usize = 13;
const CHARACTER: usize = 8;
const LEGEND: (usize, usize) = (500, 40);

const INK: &str = "#1f2328";
const FAINT: &str = "#8c959f";
const PATH: &str = "#c24e00";
const COLLECTOR: &str = "#d3e8f8";
const CURRENT: &str = "#ffd9b8";

type Point = (usize, usize);

#[derive(Clone, Copy, Default)]
struct Look {
    is_collector: bool,
    is_on_path: bool,
    is_current: bool,
}

impl Drawing {
    /// The tree as an SVG document with a legend. It brings its own background, so it reads the
    /// same on light and dark pages.
    pub fn svg(&self) -> String {
        let mut centres = vec![(0, 0); self.nodes.len()];
        let (mut right, mut levels) = (MARGIN, 0);
        for item in self.in_order() {
            levels = levels.max(item.level);
            if let Some(node) = item.node {
                // Neighbouring columns lie on different levels, so they may overlap.
                let half = half_width(&self.nodes[node].label);
                centres[node] = (right + half, MARGIN + RADIUS + item.level * LEVEL);
                right += 2 * half - 4;
            }
        }
        let (tree_width, tree_height) = (right + 4 + MARGIN, MARGIN + RADIUS + levels * LEVEL);
        let (width, height) = (tree_width.max(LEGEND.0), tree_height + LEGEND.1);
        centres.iter_mut().for_each(|centre| centre.0 += (width - tree_width) / 2);

        let (mut edges, mut nodes) = (String::new(), String::new());
        for (index, (node, &(x, y))) in self.nodes.iter().zip(&centres).enumerate() {
            for (child, stub) in node.children.into_iter().zip([x - 10, x + 10]) {
                edges += &match child {
                    Some(below) => edge((x, y), centres[below], self.is_on_path(child)),
                    None => edge((x, y), (stub, y + 25), false) + &free_variable((stub, y + 25)),
                };
            }
            let (is_collector, is_on_path) = (node.is_collector, node.is_on_path);
            let look = Look { is_collector, is_on_path, is_current: self.is_current(index) };
            nodes += &shape((x, y), half_width(&node.label), RADIUS, look);
            nodes += &text((x, y), "middle", &node.label);
        }
        if self.nodes.is_empty() {
            nodes = free_variable((width / 2, MARGIN));
        }
        let legend = legend(((width - LEGEND.0) / 2 + MARGIN, height - MARGIN));
        format!(
            "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' \
             viewBox='0 0 {width} {height}' font-family='sans-serif' font-size='13'>\n\
             <title>An open ended tree</title>\n\
             <rect width='{width}' height='{height}' rx='6' fill='#fff'/>\n\
             <g id='edges'>\n{edges}</g>\n<g id='nodes'>\n{nodes}</g>\n\
             <g id='legend'>\n{legend}</g>\n</svg>\n"
        )
    }
}

fn half_width(label: &str) -> usize {
    RADIUS.max(label.width() * CHARACTER / 2 + 5)
}

fn legend((x, y): Point) -> String {
    let plain = Look::default();
    [
        shape((x + 8, y), 8, 8, Look { is_collector: true, ..plain }),
        text((x + 22, y), "start", "collector"),
        edge((x + 98, y), (x + 118, y), true),
        text((x + 124, y), "start", "lookup path"),
        shape((x + 228, y), 8, 8, Look { is_on_path: true, is_current: true, ..plain }),
        text((x + 242, y), "start", "current value"),
        free_variable((x + 355, y)),
        text((x + 365, y), "start", "free variable"),
    ]
    .concat()
}

fn edge((x1, y1): Point, (x2, y2): Point, is_on_path: bool) -> String {
    let (colour, width) = if is_on_path { (PATH, 3) } else { (FAINT, 1) };
    format!("<path d='M{x1} {y1}L{x2} {y2}' stroke='{colour}' stroke-width='{width}'/>\n")
}

fn free_variable((x, y): Point) -> String {
    format!("<circle cx='{x}' cy='{y}' r='3' fill='#fff' stroke='{FAINT}'/>\n")
}

/// Collectors are square and other nodes round.
fn shape((x, y): Point, half_width: usize, half_height: usize, look: Look) -> String {
    let (corner, fill) = if look.is_collector { (2, COLLECTOR) } else { (half_height, "#fff") };
    let fill = if look.is_current { CURRENT } else { fill };
    let (stroke, weight) = if look.is_on_path { (PATH, 2) } else { (INK, 1) };
    let (x, y, width, height) = (x - half_width, y - half_height, 2 * half_width, 2 * half_height);
    format!(
        "<rect x='{x}' y='{y}' width='{width}' height='{height}' rx='{corner}' fill='{fill}' \
         stroke='{stroke}' stroke-width='{weight}'/>\n"
    )
}

fn text((x, y): Point, anchor: &str, words: &str) -> String {
    let words = words.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    format!("<text x='{x}' y='{}' text-anchor='{anchor}' fill='{INK}'>{words}</text>\n", y + 5)
}
