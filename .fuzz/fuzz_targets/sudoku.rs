//! The Sudoku reader ends on any bytes, and what it reads is a grid that reads back the same.

#![no_main]

use fd_puzzles::sudoku::Reader;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for grid in Reader::new(bytes).flatten() {
        let size = grid.size();
        let givens: Vec<i64> = (0..size * size).map(|cell| grid.given(cell).unwrap_or(0)).collect();
        assert!(givens.iter().all(|&value| value <= size as i64));
        if grid.clash().is_some() || givens.iter().filter(|&&value| value != 0).count() < 2 {
            continue;
        }
        let cell = |&value: &i64| if value == 0 { " .".into() } else { format!(" {value}") };
        let text: String = givens.iter().map(cell).collect();
        let again = Reader::new(text.as_bytes()).next().unwrap().unwrap();
        assert!((0..size * size).all(|cell| again.given(cell) == grid.given(cell)));
    }
});
