//! Goals from text to answers.

mod differential;
mod errors;
mod generate;
mod meaning;

use std::ops::ControlFlow;

use fd_goal::Goal;
use fd_solver::Repr;

fn parse(text: &str) -> Goal {
    Goal::parse(text).unwrap_or_else(|error| panic!("{text}\n{}", error.render("goal")))
}

/// The answers in order, which must be the same on every representation.
fn answers_of(goal: &Goal) -> Vec<String> {
    let mut each = Repr::ALL.iter().map(|&repr| {
        let mut answers = Vec::new();
        let report = goal.solve(&goal.options().repr(repr), |answer| {
            answers.push(answer.to_string());
            ControlFlow::Continue(())
        });
        assert_eq!(report.unwrap().answers, answers.len() as u64);
        answers
    });
    let first = each.next().unwrap();
    each.for_each(|other| assert_eq!(other, first));
    first
}

fn answers(text: &str) -> Vec<String> {
    answers_of(&parse(text))
}
