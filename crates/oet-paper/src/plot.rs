//! Log-log plots of a table's timings.

use plotters::coord::Shift;
use plotters::prelude::*;

use crate::table::{Key, Table, with_commas};

/// The plotting library failed.
#[derive(Debug, thiserror::Error)]
#[error("cannot draw the plot: {0}")]
pub struct PlotError(String);

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

const SIZE: (u32, u32) = (880, 420);
const INK: RGBColor = RGBColor(0x1f, 0x23, 0x28);
const GRID: RGBColor = RGBColor(0xe3, 0xe6, 0xea);

/// From Okabe and Ito's palette, which stays distinct to colour-blind readers.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0xd5, 0x5e, 0x00),
    RGBColor(0x00, 0x72, 0xb2),
    RGBColor(0x00, 0x9e, 0x73),
    RGBColor(0x44, 0x44, 0x44),
    RGBColor(0xcc, 0x79, 0xa7),
    RGBColor(0xe6, 0x9f, 0x00),
];

/// The list and the trail get larger dots, which still show under a line that coincides with theirs.
const DOTS: [u32; 6] = [5, 3, 3, 5, 3, 3];

/// One kind of timing: its title, and for each column the points of its line.
struct Panel {
    title: &'static str,
    lines: Vec<(&'static str, Vec<(f64, f64)>)>,
}

impl Table {
    /// The timings as an SVG log-log plot, or `None` if the rows are not sizes. The plot brings its
    /// own background, so it reads the same on light and dark pages.
    pub fn plot(&self) -> Result<Option<String>, PlotError> {
        let Some(panels) = self.panels() else { return Ok(None) };
        let mut svg = String::new();
        self.draw(&SVGBackend::with_string(&mut svg, SIZE).into_drawing_area(), &panels)
            .map_err(|error| PlotError(error.to_string()))?;
        Ok(Some(svg))
    }

    fn panels(&self) -> Option<Vec<Panel>> {
        let points = |group: usize, column: usize| -> Option<Vec<_>> {
            let points = self.rows.iter().map(|row| match row.key {
                Key::Size(size) => Some((size as f64, row.groups[group].cells[column].1?)),
                Key::Name(_) => None,
            });
            points.collect()
        };
        let mut panels = Vec::new();
        for (index, group) in self.rows[0].groups.iter().enumerate() {
            if group.quantity.is_plotted {
                let columns = group.cells.iter().enumerate();
                let lines = columns.map(|(column, cell)| Some((cell.0, points(index, column)?)));
                panels.push(Panel {
                    title: group.quantity.title,
                    lines: lines.collect::<Option<_>>()?,
                });
            }
        }
        (!panels.is_empty()).then_some(panels)
    }

    fn draw(&self, page: &Area, panels: &[Panel]) -> Drawn {
        page.fill(&WHITE)?;
        let body = page.margin(12, 0, 8, 8).titled(self.heading.title, font(21))?;
        let (charts, legend) = body.split_vertically(body.dim_in_pixel().1 - 34);
        // The panels share their axes, so that heights compare across them.
        let points = || panels.iter().flat_map(|panel| &panel.lines).flat_map(|line| &line.1);
        let (left, right) = extremes(points().map(|point| point.0));
        let (low, high) = extremes(points().map(|point| point.1));
        let (low, high) = ((low / 1.5).min(1.0), high * 2.0);
        for (panel, area) in panels.iter().zip(charts.split_evenly((1, panels.len()))) {
            let mut chart = ChartBuilder::on(&area)
                .margin(8)
                .margin_right(28)
                .x_label_area_size(42)
                .y_label_area_size(72)
                .build_cartesian_2d((left..right).log_scale(), (low..high).log_scale())?;
            chart
                .configure_mesh()
                .x_desc(self.heading.key)
                .y_desc(panel.title)
                .x_label_formatter(&tick)
                .y_label_formatter(&tick)
                .label_style(font(15))
                .axis_desc_style(font(17))
                .axis_style(INK)
                .bold_line_style(GRID)
                .max_light_lines(0)
                .draw()?;
            for (((_, points), colour), dot) in panel.lines.iter().zip(COLOURS).zip(DOTS) {
                let line = LineSeries::new(points.iter().copied(), colour.filled().stroke_width(2));
                chart.draw_series(line.point_size(dot))?;
            }
        }
        draw_legend(&legend, &panels[0])?;
        page.present()
    }
}

fn draw_legend(area: &Area, panel: &Panel) -> Drawn {
    const ENTRY: i32 = 132;
    let first = (area.dim_in_pixel().0 as i32 - ENTRY * panel.lines.len() as i32) / 2 + 24;
    for (((name, _), colour), x) in
        panel.lines.iter().zip(COLOURS).zip((first..).step_by(ENTRY as usize))
    {
        area.draw(&PathElement::new([(x, 13), (x + 24, 13)], colour.stroke_width(4)))?;
        area.draw(&Text::new(name.replace('_', " "), (x + 30, 7), font(17)))?;
    }
    Ok(())
}

fn font(size: u32) -> TextStyle<'static> {
    ("sans-serif", size).into_font().color(&INK)
}

fn extremes(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::INFINITY, 0.0), |(low, high), value| (low.min(value), high.max(value)))
}

fn tick(value: &f64) -> String {
    if *value < 0.99 { format!("{value:.1}") } else { with_commas(value.round() as u64) }
}
