//! What a run says on standard error once it has ended.

use fd_solver::{Limit, Repr, Stats};

use super::Session;
use super::json::Tally;
use crate::exit::tell;
use crate::limits::MEGABYTE;
use crate::problem::Summary;
use crate::style::{WARNING, counted, duration, grouped};

/// The answer to `--stats`. Counters that the representation does not keep are left out.
pub fn statistics(repr: &str, summary: &Summary) {
    let stats = &summary.stats;
    let lines = [
        ("repr", Some(repr.to_owned())),
        ("solutions", Some(grouped(summary.count))),
        ("nodes", Some(grouped(stats.nodes))),
        ("failures", Some(grouped(stats.failures))),
        ("restarts", (stats.restarts > 0).then(|| grouped(stats.restarts))),
        ("peak depth", Some(grouped(stats.peak_depth))),
        ("propagations", Some(grouped(stats.propagations))),
        ("lookups", stats.lookups.map(grouped)),
        ("inserts", Some(grouped(stats.inserts))),
        ("steps", stats.steps.map(grouped)),
        ("steps/lookup", steps_per_lookup(stats)),
        ("peak bytes", Some(grouped(stats.peak_bytes))),
        ("time", Some(duration(stats.time))),
    ];
    for (label, value) in lines {
        if let Some(value) = value {
            tell(format_args!("{label:<12} {value:>15}"));
        }
    }
}

pub fn steps_per_lookup(stats: &Stats) -> Option<String> {
    let (steps, lookups) = stats.steps.zip(stats.lookups.filter(|&lookups| lookups > 0))?;
    Some(format!("{:.2}", steps as f64 / lookups as f64))
}

/// Says which limit came first, how far the search got, and what may help.
pub fn cut_short(session: &Session, repr: Repr, limit: Limit, tally: &Tally) {
    let cause = cause(session, limit);
    let found = match (tally.total.objective, tally.total.count) {
        _ if session.many => format!("after {}", counted(tally.problems - 1, "finished puzzle")),
        (Some(best), _) => format!("before the best value so far, {best}, was proved optimal"),
        (None, 0) => "before any solution was found".to_owned(),
        (None, count) => format!("after {}; there may be more", counted(count, "solution")),
    };
    let subject = if session.flags.compare { format!("{repr} ") } else { String::new() };
    tell(format_args!("{WARNING}{subject}stopped:{WARNING:#} {cause} {found}"));
    if limit == Limit::Memory && !session.flags.compare {
        tell(match repr {
            Repr::List | Repr::Tree => {
                "Lists and trees keep every old value. Try --repr trail, or raise --memory-limit."
            }
            Repr::Trail => "Raise --memory-limit to go further.",
            _ => "Try --repr trail, or raise --memory-limit.",
        });
    }
}

/// Says which limit came before a question was settled.
pub fn stopped_before(session: &Session, limit: Limit, goal: &str) {
    tell(format_args!("{WARNING}stopped:{WARNING:#} {} before {goal}", cause(session, limit)));
}

fn cause(session: &Session, limit: Limit) -> String {
    match (limit, session.flags.time_limit) {
        (Limit::Time, Some(time)) => format!("the time limit of {} s ran out", time.as_secs_f64()),
        (Limit::Memory, _) => {
            format!("the memory limit of {} MB was reached", session.memory_limit / MEGABYTE)
        }
        _ => "interrupted".to_owned(),
    }
}
