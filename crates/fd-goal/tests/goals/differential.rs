//! Random goals against brute force and against SWI-Prolog.

use std::io::Write;
use std::ops::ControlFlow;
use std::process::{Command, Stdio};

use fd_goal::{Aim, Goal, Value};

use crate::generate::{Generator, NAMES, Values};
use crate::{answers, answers_of, parse};

fn line([a, b, c, d]: &Values) -> String {
    format!("A = {a}, B = {b}, C = {c}, D = {d}")
}

/// Makes the variables appear in the order of [`line`].
fn with_labeling(constraints: &str, options: &str) -> String {
    format!("_Vs = [A,B,C,D], {constraints}, labeling([{options}], _Vs)")
}

#[test]
fn labeling_finds_what_brute_force_finds() {
    let mut solvable = 0;
    for seed in 0..2000 {
        let case = Generator::new(seed, false).case();
        let text = with_labeling(&case.text, ["", "bisect", "enum"][seed as usize % 3]);
        assert_eq!(answers(&text), Vec::from_iter(case.solutions.iter().map(line)), "{text}");
        solvable += usize::from(!case.solutions.is_empty());
    }
    assert!(solvable > 1000, "only {solvable} goals had solutions");
}

#[test]
fn an_objective_orders_the_solutions_and_drops_none() {
    for seed in 0..500 {
        let mut generator = Generator::new(seed, false);
        let (mut case, objective) = (generator.case(), generator.expression(2, true));
        let (sense, sign) = if seed % 2 == 0 { ("min", 1) } else { ("max", -1) };
        case.solutions.sort_by_key(|values| sign * (objective.meaning)(values).unwrap());
        let expected: Vec<_> = case.solutions.iter().map(line).collect();
        let text = with_labeling(&case.text, &format!("{sense}({})", objective.text));
        let mut goal = parse(&text);
        assert_eq!(answers_of(&goal), expected, "{text}");
        goal.set_aim(Aim::Best);
        assert_eq!(answers_of(&goal), expected[..expected.len().min(1)], "{text}");
        goal.set_aim(Aim::Unordered);
        assert_eq!(goal.count(&goal.options()).unwrap().answers, expected.len() as u64, "{text}");
    }
}

/// Whether some answer admits `values`.
fn admits(goal: &Goal, values: &Values) -> bool {
    let mut admitted = false;
    let report = goal.solve(&goal.options(), |answer| {
        admitted |= NAMES.iter().zip(values).all(|(name, value)| match answer.get(name) {
            Some(Value::Integer(fixed)) => fixed == value,
            Some(Value::Domain(domain)) => domain.contains(*value),
            _ => true,
        });
        ControlFlow::Continue(())
    });
    report.unwrap();
    admitted
}

#[test]
fn unlabelled_variables_keep_their_solutions_and_do_not_multiply_answers() {
    for seed in 0..500 {
        let case = Generator::new(seed, false).case();
        let (partial, bare) = (parse(&format!("{}, label([A])", case.text)), parse(&case.text));
        let mut firsts: Vec<_> = case.solutions.iter().map(|values| values[0]).collect();
        firsts.dedup();
        assert_eq!(answers_of(&partial).len(), firsts.len(), "{}", case.text);
        for values in case.solutions.iter().step_by(17) {
            assert!(admits(&partial, values) && admits(&bare, values), "{values:?}: {}", case.text);
        }
    }
}

#[test]
fn dropping_a_domain_gives_an_error_or_loses_nothing() {
    let mut accepted = 0;
    for seed in 0..1500 {
        let case = Generator::new(seed, false).case();
        let parts =
            case.text.split(", ").filter(|part| !part.starts_with("C in") || part.contains('#'));
        let text = Vec::from_iter(parts).join(", ") + ["", ", label([A,B])"][seed as usize % 2];
        let (Ok(goal), Some(values)) = (Goal::parse(&text), case.solutions.first()) else {
            continue;
        };
        assert!(admits(&goal, values), "{values:?}: {text}");
        accepted += 1;
    }
    assert!(accepted > 400, "only {accepted} goals were accepted");
}

/// For each goal, what SWI-Prolog prints for `format` and `arguments` in each answer.
pub fn ask_swi_prolog(goals: &[String], format: &str, arguments: &str) -> Vec<Vec<String>> {
    let mut program = String::from(":- use_module(library(clpfd)).\n:- style_check(-singleton).\n");
    for goal in goals {
        program += &format!(":- forall(({goal}), format(\"{format};\", [{arguments}])), nl.\n");
    }
    let mut child = Command::new("swipl")
        .args(["-q", "-g", "load_files(goals, [stream(user_input)])", "-t", "halt"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("swipl is installed");
    let mut input = child.stdin.take().unwrap();
    let writer = std::thread::spawn(move || input.write_all(program.as_bytes()));
    let output = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
    writer.join().unwrap().unwrap();
    let split = |line: &str| line.split_terminator(';').map(|s| s.replace("|: ", "")).collect();
    let answers: Vec<_> =
        output.lines().map(|line| split(line.trim_start_matches("|: "))).collect();
    assert_eq!(answers.len(), goals.len(), "SWI-Prolog refused a goal");
    answers
}

#[test]
#[ignore = "needs SWI-Prolog"]
fn swi_prolog_gives_the_same_answers_in_the_same_order() {
    let options = ["", "down", "bisect", "enum, down", "max(A - B)", "down, min(B * C), max(A)"];
    let cases: Vec<_> = (0..600).map(|seed| Generator::new(seed, true).case()).collect();
    let pairs = cases.iter().zip(options.iter().cycle());
    let goals: Vec<_> = pairs.map(|(case, options)| with_labeling(&case.text, options)).collect();
    let theirs = ask_swi_prolog(&goals, "A = ~d, B = ~d, C = ~d, D = ~d", "A,B,C,D");
    let mut overruled = Vec::new();
    for ((goal, case), theirs) in goals.iter().zip(&cases).zip(theirs) {
        let ours = answers(goal);
        assert_eq!(ours.len(), case.solutions.len(), "{goal}");
        if theirs.len() == ours.len() {
            assert_eq!(ours, theirs, "{goal}");
        } else {
            overruled.push(goal);
        }
    }
    // Brute force decides where SWI-Prolog errs, but a different meaning would show far more often.
    assert!(overruled.len() <= 6, "{overruled:#?}");
}
