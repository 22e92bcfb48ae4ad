//! Random grids are written out in many layouts, and must be read back exactly.

use fastrand::Rng;

use super::{MAX_LINE_BYTES, Reader};
use crate::sudoku::{Boxes, Grid};

/// A puzzle and its solution, as rows of values. 0 is a blank.
struct Sample {
    puzzle: Vec<Vec<u8>>,
    solution: Vec<Vec<u8>>,
}

impl Sample {
    fn new(rng: &mut Rng, rows: usize, columns: usize) -> Self {
        let size = rows * columns;
        let mut values: Vec<u8> = (1..=size as u8).collect();
        // A grid that starts 1, 2, 3, … has tests of its own.
        while values[0] == 1 {
            rng.shuffle(&mut values);
        }
        let value = |r: usize, c: usize| values[(r % rows * columns + r / rows + c) % size];
        let solution: Vec<Vec<u8>> =
            (0..size).map(|r| (0..size).map(|c| value(r, c)).collect()).collect();
        let mut puzzle = solution.clone();
        for (r, row) in puzzle.iter_mut().enumerate() {
            // Every row and column keeps a given and a blank.
            for (c, cell) in row.iter_mut().enumerate() {
                if c != r && (c == (r + 1) % size || rng.u8(..10) < 6) {
                    *cell = 0;
                }
            }
        }
        Self { puzzle, solution }
    }

    /// The pattern with `{p}` and `{s}` replaced by the puzzle and the solution on one line.
    fn fill(&self, pattern: &str) -> String {
        let line = |rows: &[Vec<u8>]| write(rows, ".", &"#".repeat(rows.len())).replace('\n', "");
        let (puzzle, solution) = (line(&self.puzzle), line(&self.solution));
        pattern
            .replace("{p}", &puzzle)
            .replace("{0}", &puzzle.replace('.', "0"))
            .replace("{s}", &solution)
    }
}

/// One line a row. In `pattern`, `#` is the next cell, `@` the row's number and `$` its letter.
fn write(rows: &[Vec<u8>], blank: &str, pattern: &str) -> String {
    write_with(rows, pattern, |value| if value == 0 { blank.into() } else { value.to_string() })
}

fn write_with(rows: &[Vec<u8>], pattern: &str, symbol: impl Fn(u8) -> String) -> String {
    let line = |(index, row): (usize, &Vec<u8>)| {
        let mut cells = row.iter();
        let pieces = pattern.chars().map(|c| match c {
            '#' => symbol(*cells.next().unwrap()),
            '@' => (index + 1).to_string(),
            '$' => char::from(b'A' + index as u8).into(),
            _ => c.into(),
        });
        pieces.collect::<String>() + "\n"
    };
    rows.iter().enumerate().map(line).collect()
}

/// `rule` after every `band` lines but the last.
fn ruled(text: &str, band: usize, rule: &str) -> String {
    let lines: Vec<&str> = text.lines().collect();
    let bands: Vec<String> = lines.chunks(band).map(|band| band.join("\n") + "\n").collect();
    bands.join(&format!("{rule}\n"))
}

fn read(text: &str) -> Result<Vec<Grid>, String> {
    Reader::new(text.as_bytes()).collect::<Result<_, _>>().map_err(|error| error.to_string())
}

#[track_caller]
fn assert_reads(text: &str, expected: &[&Vec<Vec<u8>>]) {
    let grids = read(text).unwrap_or_else(|error| panic!("{error} in:\n{text}"));
    let values: Vec<_> = grids.into_iter().map(|grid| grid.values).collect();
    assert!(
        values == Vec::from_iter(expected.iter().map(|rows| rows.concat())),
        "misread:\n{text}\n{values:?}"
    );
}

#[track_caller]
fn assert_refused(text: &str, start: &str) {
    let error = read(text).err().unwrap_or_else(|| panic!("accepted:\n{text}"));
    assert!(error.starts_with(start), "{error}\nin:\n{text}");
}

fn samples(rows: usize, columns: usize) -> impl Iterator<Item = (Sample, Sample)> {
    let mut rng = Rng::with_seed(4);
    (0..6)
        .map(move |_| (Sample::new(&mut rng, rows, columns), Sample::new(&mut rng, rows, columns)))
}

fn nine() -> Sample {
    samples(3, 3).next().unwrap().0
}

#[test]
fn one_puzzle_a_line() {
    for (a, b) in samples(3, 3) {
        for (header, pattern) in [
            ("", "{p}"),
            ("2\n", "{0}"),
            ("# rated\n", "00015097c6c3 {0}  7.2"),
            ("", "{p}:1:{s}"),
            ("", "17. {p} # hard, 23 clues"),
            ("", "Sudoku #12: {p}"),
            ("", "{s};{p}"),
            ("puzzle,solution,clues,difficulty_range\n", "{0},{s},24,0"),
            ("quizzes,solutions\n", "{0},{s}"),
            ("\"Rating\",\"Solution\",\"id\",\"Puzzle\"\n", "\"hard, long\",\"{s}\",\"7\",\"{p}\""),
            ("id\tstate\tpuzzle\n", "1\t{0}\t{p}"),
            ("| id | puzzle |\n|---|---|\n", "| 1 | `{p}` |"),
            ("", "550e8400-e29b-41d4-a716-446655440000,2024-01-15,{0}"),
            ("", "da39a3ee5e6b4b0d3255bfef95601890afd80709 {p}"),
            ("", "https://example.org/solve?puzzle={0}&level=3"),
            ("", "{\"id\": 12345678, \"puzzle\": \"{p}\", \"solution\": \"{s}\"}"),
            ("grids = [\n", "    '{p}',"),
            ("", "=\"{0}\",'{s}"),
        ] {
            for end in ["\n", "\r\n", "\r", "\n\n"] {
                let text = format!("{header}{}{end}{}", a.fill(pattern), b.fill(pattern));
                assert_reads(&text, &[&a.puzzle, &b.puzzle]);
            }
        }
        assert_reads(
            &format!("[\"{}\",\"{}\"]", a.fill("{p}"), b.fill("{p}")),
            &[&a.puzzle, &b.puzzle],
        );
        assert_reads(&a.fill("{s}"), &[&a.solution]);
        for blank in ["_", "-", "*", "x", "X", "e", "?", "·", " ", "#"] {
            assert_reads(&a.fill("{p}").replace('.', blank), &[&a.puzzle]);
        }
        for (blank, pattern) in [
            ("0", "#,#,#,#,#,#,#,#,#,"),
            (".", "######### "),
            ("0", "# # # # # # # # # "),
            (".", "#########/"),
        ] {
            let line = write(&a.puzzle, blank, pattern).replace('\n', "");
            assert_reads(&line, &[&a.puzzle]);
        }
    }
}

const ROWS: [&str; 19] = [
    "#########",
    "# # # # # # # # #",
    "  #  #  #   #  #  #   #  #  # ",
    "### ### ###",
    "###|###|###",
    "| # # # | # # # | # # # |",
    "│ # │ # │ # ║ # │ # │ # ║ # │ # │ # │",
    "|| # | # | # || # | # | # || # | # | # ||",
    "#,#,#,#,#,#,#,#,#",
    "#,#,#,#,#,#,#,#,#,",
    "#; #; #; #; #; #; #; #; #",
    "#\t#\t#\t#\t#\t#\t#\t#\t#",
    "\"#\",\"#\",\"#\",\"#\",\"#\",\"#\",\"#\",\"#\",\"#\"",
    "    [#, #, #, #, #, #, #, #, #],  // row @",
    "$ | # # # | # # # | # # # |",
    "@,#,#,#,#,#,#,#,#,#",
    "Row @: # # # # # # # # #",
    "r@,#,#,#,#,#,#,#,#,#",
    "# & # & # & # & # & # & # & # & # \\\\",
];

#[test]
fn rows_with_any_separator_blank_and_title() {
    let titles = [
        "",
        "\n",
        "Grid 01\n",
        "12.\n",
        "9\n",
        "3 3\n",
        "[Puzzle]\n",
        "Sudoku\n======\n",
        "#B03-08-2006\n",
        "2024-01-15\n",
        "Difficult\n\n",
        "random-problems-of-may.\n",
        "Week 1,,,,,,,,\n",
        "Puzzle 001\n",
    ];
    for (a, b) in samples(3, 3).take(1) {
        for pattern in ROWS {
            for blank in [".", "0", "_", "-", "*", "x"] {
                let (first, second) =
                    (write(&a.puzzle, blank, pattern), write(&b.puzzle, blank, pattern));
                for title in titles {
                    assert_reads(
                        &format!("{title}{first}{title}{second}"),
                        &[&a.puzzle, &b.puzzle],
                    );
                }
                for rule in
                    ["", "------+-------+------", "-----------", "├───┼───┼───┤", ":-----.-----:"]
                {
                    let text = format!(
                        "{rule}\n{}{rule}\n{}",
                        ruled(&first, 3, rule),
                        ruled(&second, 1, rule)
                    );
                    assert_reads(&text, &[&a.puzzle, &b.puzzle]);
                }
            }
        }
    }
}

#[test]
fn spreadsheets_and_tables() {
    for (mut a, b) in samples(3, 3) {
        for empty_row in [None, Some(0), Some(3), Some(4), Some(8)] {
            let kept = a.puzzle.clone();
            empty_row.into_iter().for_each(|row| a.puzzle[row].fill(0));
            for (header, blank, pattern) in [
                ("", "", "#,#,#,#,#,#,#,#,#"),
                ("", "", "#;#;#;#;#;#;#;#;#;"),
                ("", "", "#\t#\t#\t#\t#\t#\t#\t#\t#"),
                ("", " ", "#,#,#,#,#,#,#,#,#"),
                ("Monday,,,,,,,,\n", "", "#,#,#,#,#,#,#,#,#"),
                ("sep=;\n", "", "#;#;#;#;#;#;#;#;#"),
                ("A,B,C,D,E,F,G,H,I\n", "", "#,#,#,#,#,#,#,#,#"),
                ("c1,c2,c3,c4,c5,c6,c7,c8,c9\n", "0", "#,#,#,#,#,#,#,#,#"),
                ("0,1,2,3,4,5,6,7,8\n", "0", "#,#,#,#,#,#,#,#,#"),
                (",A,B,C,D,E,F,G,H,I\n", "", "@,#,#,#,#,#,#,#,#,#"),
                (",1,2,3,4,5,6,7,8,9\n", "0", "$,#,#,#,#,#,#,#,#,#"),
                ("", "0", ",#,#,#,#,#,#,#,#,#"),
                ("    1 2 3   4 5 6   7 8 9\n", ".", "@ | # # # | # # # | # # #"),
                (
                    "| 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9 |\n|:-:|:-:|:-:|:-:|:-:|:-:|:-:|:-:|:-:|\n",
                    " ",
                    "| # | # | # | # | # | # | # | # | # |",
                ),
                ("", " ", "|#|#|#|#|#|#|#|#|#|"),
                ("", " ", "#|#|#|#|#|#|#|#|#"),
                ("", " ", "[#][#][#][#][#][#][#][#][#]"),
                ("", " ", "#########"),
                ("", " ", "###|###|###"),
                ("+-------+-------+-------+\n", " ", "| # # # | # # # | # # # |"),
                ("", "-", "#########"),
                ("", "_", "# # # | # # # | # # #"),
            ] {
                let text =
                    |sample: &Sample| format!("{header}{}", write(&sample.puzzle, blank, pattern));
                assert_reads(&text(&a), &[&a.puzzle]);
                assert_reads(&format!("{}\n{}", text(&b), text(&a)), &[&b.puzzle, &a.puzzle]);
            }
            a.puzzle = kept;
        }
        let table = |sample: &Sample| write(&sample.puzzle, "", "#,#,#,#,#,#,#,#,#");
        assert_reads(
            &format!("Week 1,,,,,,,,\n,,,,,,,,\n{},,,,,,,,\n{},,,,,,,,\n", table(&a), table(&b)),
            &[&a.puzzle, &b.puzzle],
        );
        assert_reads(&write(&a.puzzle, "0", "#.0,#.0,#.0,#.0,#.0,#.0,#.0,#.0,#.0"), &[&a.puzzle]);
        assert_reads(&format!("{}\n{}", ",,,,,,,,\n".repeat(9), table(&a)), &[&a.puzzle]);
        assert_reads(&ruled(&write(&a.puzzle, "-", "#########"), 3, "---------"), &[&a.puzzle]);
    }
}

#[test]
fn source_code_and_json() {
    for (a, b) in samples(3, 3) {
        let (p, q, s) = (&a.puzzle, &b.puzzle, &a.solution);
        assert_reads(&format!("{p:?}"), &[p]);
        assert_reads(&format!("board = {p:#?};"), &[p]);
        assert_reads(&format!("{:#?}", [p.concat(), q.concat()]), &[p, q]);
        assert_reads(&format!("{:?}", [p, q]), &[p, q]);
        assert_reads(&format!("problem(1, {p:?}).").replace('0', "_"), &[p]);
        assert_reads(
            &format!("int g[9][9] = {p:?};").replace("], ", "},\n").replace(" [", " {"),
            &[p],
        );
        assert_reads(&format!("{p:?}").replace('0', "None").replace("], ", "],\n"), &[p]);
        assert_reads(&format!("{p:?}").replace('0', "-1"), &[p]);
        assert_reads(&format!("{p:?}").replace("], ", "]\n").replace(',', ""), &[p]);
        assert_reads(
            &format!(r#"[{{"id": 1000, "board": {p:?}, "solution": {s:?}}}, {{"board": {q:?}}}]"#),
            &[p, q],
        );
        assert_reads(
            &format!("{{\n\"size\": 9,\n\"grid\": {p:#?},\n\"solution\": {s:#?}\n}}"),
            &[p],
        );
        assert_reads(
            &format!("n = 9;\ngrid = [|\n{}];", write(p, "_", "#, #, #, #, #, #, #, #, # |")),
            &[p],
        );
        assert_reads(&format!("[\n{}]", write(p, ".", "  \"#########\",")), &[p]);
        assert_reads(&write(p, "0", "#\n#\n#\n#\n#\n#\n#\n#\n#"), &[p]);
        let (puzzle, solution) = (write(p, ".", "#########"), write(s, ".", "#########"));
        assert_reads(&format!("[Puzzle]\n{puzzle}[State]\n{solution}"), &[p]);
        assert_reads(&format!("{puzzle}\nSolution:\n{solution}\n{solution}"), &[p, s]);
    }
}

#[test]
fn other_sizes_and_alphabets() {
    for (rows, columns) in [(2, 2), (2, 3), (2, 4), (2, 5), (3, 4), (4, 4), (5, 5)] {
        let size = rows * columns;
        for (a, b) in samples(rows, columns) {
            let grouped = vec!["#".repeat(columns); rows].join("|");
            for (symbols, pattern) in [
                (".123456789ABCDEFGHIJKLMNOP", "#".repeat(size)),
                ("0123456789abcdefghijklmnop", "#".repeat(size)),
                ("-123456789ABCDEFGHIJKLMNOP", "# ".repeat(size)),
                (".0123456789ABCDEFGHIJKLMNO", grouped.clone()),
                (".ABCDEFGHIJKLMNOPQRSTUVWXY", grouped.clone()),
            ] {
                // With few givens 0 may be missing, and then the values count from 1.
                let from_zero = symbols.starts_with(".0");
                if from_zero && size < 16 || symbols.starts_with(".A") && size < 9 {
                    continue;
                }
                let text = |sample: &Sample| {
                    write_with(&sample.puzzle, &pattern, |v| symbols[v.into()..][..1].into())
                };
                assert_reads(&format!("{}\n{}", text(&a), text(&b)), &[&a.puzzle, &b.puzzle]);
                let lines =
                    [&a, &b].map(|sample| text(sample).replace(['\n', '|', ' '], "")).join("\n");
                assert_reads(&lines, &[&a.puzzle, &b.puzzle]);
                let grid = &read(&lines).unwrap()[0];
                let (line, expected) = (grid.line(1..=size as i64), &symbols[1..=size]);
                assert!(line.eq_ignore_ascii_case(expected), "{line}");
            }
            for (blank, pattern) in [
                (".", " #".repeat(size)),
                ("0", vec!["#"; size].join(",")),
                ("", vec!["#"; size].join(";")),
            ] {
                let text = format!("{size}\n{}", write(&a.puzzle, blank, &pattern));
                assert_reads(&text, &[&a.puzzle]);
                assert_eq!(read(&text).unwrap()[0].boxes(), Boxes { rows, columns });
            }
        }
    }
}

#[test]
fn tall_boxes_are_seen_in_the_frame_or_the_givens() {
    let tall = Boxes { rows: 3, columns: 2 };
    let sparse = "1.|..|..\n..|..|..\n..|..|..\n..|..|..\n..|..|..\n..|..|.2\n";
    assert_eq!(read(sparse).unwrap()[0].boxes(), tall);
    assert_eq!(read(&sparse.replace('|', "")).unwrap()[0].boxes(), Boxes { rows: 2, columns: 3 });
    let sample = samples(3, 2).next().unwrap().0;
    assert_eq!(read(&sample.fill("{s}")).unwrap()[0].boxes(), tall);
}

#[test]
fn a_first_row_of_one_to_nine_is_not_taken_for_a_header() {
    let mut rows = vec![vec![0; 9]; 9];
    rows[0] = (1..=9).collect();
    rows[4][0] = 2;
    let text = write(&rows, ".", "# # # # # # # # #");
    assert_reads(&text, &[&rows]);
    assert_reads(&text.repeat(2), &[&rows, &rows]);
}

#[test]
fn damage_is_named_with_its_line() {
    let sample = nine();
    let grid = write(&sample.puzzle, ".", "#########");
    let edited = |line: usize, edit: &dyn Fn(&str) -> String| -> String {
        let lines = grid.lines().enumerate();
        lines
            .map(|(i, text)| if i + 1 == line { edit(text) } else { format!("{text}\n") })
            .collect()
    };
    let short = edited(5, &|_| String::new());
    for after in ["".into(), format!("\n{grid}"), format!("Grid 2\n{grid}"), format!("2\n{grid}")] {
        assert_refused(
            &format!("{short}{after}"),
            "line 8: the grid that starts on line 1 ends here, after 8 of its 9 rows",
        );
    }
    assert_refused(
        &edited(1, &|row| format!("{}\n", &row[1..])),
        "line 1: the row has 8 cells, but",
    );
    assert_refused(&edited(4, &|row| format!("{row}.\n")), "line 4: the row has 10 cells, but");
    assert_refused(
        &edited(6, &|row| format!("l{}\n", &row[1..])),
        "line 6: `L` at r6c1 is neither",
    );
    assert_refused(
        &edited(9, &|row| format!("{row}\n{row}\n")),
        "line 10: the grid that starts on line 1 has more than 9 rows",
    );

    let parted = format!(",,7,8,,,,,\nReport,,,,,,,,\n{}", ",,,,,,,,\n".repeat(8));
    assert_refused(&parted, "line 1: the grid that starts on line 1 ends here, after 1 of");

    let line = sample.fill("{p}");
    for cut in [1, 2, 17, 40, 60, 72] {
        assert_refused(&format!("{line}\n{}\n{line}", &line[cut..]), "line 2: ");
    }
    assert_refused(
        &sample.fill("{p},{s}")[1..],
        "line 1: the puzzle has 80 cells, but a 9×9 one needs 81",
    );
    assert_refused(&sample.fill("puzzle,solution\n,{s}"), "line 2: field 1 holds no whole puzzle");
    assert_refused(
        &sample.fill("a,{0},easy\nb,4.00003E+80,easy"),
        "line 2: a spreadsheet has rounded",
    );
    assert_refused(&"| 1567 3 15 | 4 129 17 | 6 8 579 |\n".repeat(9), "line 1: ");
    assert_refused(&format!("x\n{}", "y".repeat(MAX_LINE_BYTES + 1)), "line 2: the line is longer");
    for text in ["", "\n\n", "Nothing to see here.\n"] {
        assert_refused(text, "no Sudoku found");
    }
}

/// Whatever is cut from a file, the reader either objects or gives only true puzzles, and all
/// those that were left whole.
#[test]
fn no_cut_is_misread_silently() {
    let mut rng = Rng::with_seed(9);
    for (a, b) in samples(3, 3) {
        for pattern in ROWS {
            for between in ["", "\n", "Next\n"] {
                let text = [&a, &b].map(|sample| write(&sample.puzzle, ".", pattern)).join(between);
                let dots: Vec<usize> = text.match_indices('.').map(|(at, _)| at).collect();
                let mut without_cell = text.clone();
                let dot = dots[rng.usize(..dots.len())];
                without_cell.remove(dot);
                let mut lines: Vec<&str> = text.lines().collect();
                lines.remove(rng.usize(..9));
                for damaged in [without_cell, lines.join("\n")] {
                    if read(&damaged).is_ok() {
                        assert_reads(&damaged, &[&a.puzzle, &b.puzzle]);
                    }
                }
            }
        }
    }
}

#[test]
fn puzzles_are_read_as_they_are_asked_for() {
    let sample = nine();
    for text in [sample.fill("{p}\n"), write(&sample.puzzle, ".", "#########")] {
        let text = text.repeat(1000);
        let mut rest = text.as_bytes();
        assert_eq!(Reader::new(&mut rest).take(2).flatten().count(), 2);
        assert!(rest.len() > text.len() * 99 / 100);
    }
}
