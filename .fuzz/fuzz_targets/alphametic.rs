//! Any text is refused or gives a valid model, and a puzzle prints as text that means the same.

#![no_main]

use fd_puzzles::alphametic::Puzzle;

libfuzzer_sys::fuzz_target!(|text: &str| {
    match text.parse::<Puzzle>() {
        Ok(puzzle) => {
            puzzle.model().model.validate().unwrap();
            let printed = puzzle.to_string();
            assert_eq!(printed.parse::<Puzzle>().unwrap().to_string(), printed);
        }
        Err(error) => assert_eq!(error.to_string().split('\n').count(), 3),
    }
});
