//! The start of a search, as the page's data.

use std::collections::HashMap;
use std::hash::Hash;
use std::ops::ControlFlow;

use fd_solver::{IntSet, Options, Status, Var};
use oet_core::{StartDepth, Store, TreeStore};
use serde::Serialize;

use crate::explain::Layout;
use crate::explain::narrator::{Kind, Narrator, Remark};
use crate::explain::words::Words;
use crate::problem::Problem;

/// A longer search is cut.
const MOST_EVENTS: usize = 50_000;
/// So is one whose domains take more ranges than this.
const MOST_RANGES: usize = 5_000_000;
/// The values of a larger domain are not drawn one by one.
const MOST_VALUES: u64 = 64;
/// The page lists no more variables than this, and any others that an event changes.
const MOST_VARIABLES: usize = 1000;

#[derive(Serialize)]
pub struct Recording {
    layout: Layout,
    symbols: Vec<String>,
    variables: Vec<Variable>,
    /// How many of the first variables are the shown ones.
    shown: usize,
    /// How many variables the model has.
    total: usize,
    texts: Vec<String>,
    domains: Vec<Domain>,
    events: Vec<Event>,
    cut: bool,
    /// The tree of the longest history. Every shorter one has the first nodes of it.
    shape: Vec<Node>,
}

#[derive(Serialize)]
struct Variable {
    name: String,
    domain: usize,
}

#[derive(Serialize)]
struct Domain {
    text: String,
    values: Option<Vec<i32>>,
}

/// Texts, variables and domains are given by their positions.
#[derive(Serialize)]
struct Event {
    kind: Kind,
    #[serde(skip_serializing_if = "Option::is_none")]
    depth: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    claim: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cause: Option<usize>,
    /// A variable and its new domain.
    #[serde(skip_serializing_if = "Option::is_none")]
    change: Option<(usize, usize)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rival: Option<usize>,
}

#[derive(Serialize)]
struct Node {
    children: [Option<usize>; 2],
    collector: bool,
}

impl Recording {
    pub fn new(
        problem: &impl Problem,
        options: &Options,
        start_depth: StartDepth,
    ) -> Result<Self, fd_solver::Error> {
        let model = problem.model();
        let mut recorder = Recorder::default();
        problem.shown().iter().take(MOST_VARIABLES).for_each(|&x| _ = recorder.vars.number(x));
        let shown = recorder.vars.0.len();
        let named = model.vars().filter(|&x| model.name(x).is_some());
        named.take(MOST_VARIABLES - shown).for_each(|x| _ = recorder.vars.number(x));

        let mut narrator = Narrator::new(Words::new(problem));
        let mut observer = |event| match narrator.tell(event) {
            Some(remark) => recorder.add(remark),
            None => ControlFlow::Continue(()),
        };
        let status = problem.observe(options, &mut observer, None)?.status;

        let Recorder { vars, texts, mut domains, events, .. } = recorder;
        let (words, vars) = (narrator.words, vars.into_items());
        let variable = |&x: &Var| Variable {
            name: words.name(x),
            domain: domains.number(model.domain(x).clone()),
        };
        let variables = vars.iter().map(variable).collect();
        let domain = |set: IntSet| Domain {
            text: words.set(&set),
            values: (set.len() <= MOST_VALUES)
                .then(|| set.iter().map(|value| value.try_into().ok()).collect())
                .flatten(),
        };
        let fits = match words.legend.layout {
            Layout::Board => shown as u64 <= MOST_VALUES,
            _ => shown == problem.shown().len(),
        };
        Ok(Self {
            layout: if fits { words.legend.layout } else { Layout::Table },
            variables,
            shown,
            total: model.vars().len(),
            texts: texts.into_items(),
            domains: domains.into_items().into_iter().map(domain).collect(),
            cut: matches!(status, Status::Limit(_)),
            shape: shape(most_inserts(&events, vars.len()), start_depth),
            events,
            symbols: words.legend.symbols,
        })
    }
}

#[derive(Default)]
struct Recorder {
    vars: Numbering<Var>,
    texts: Numbering<String>,
    domains: Numbering<IntSet>,
    events: Vec<Event>,
    ranges: usize,
}

impl Recorder {
    fn add(&mut self, remark: Remark) -> ControlFlow<()> {
        let Remark { kind, depth, claim, cause, change, rival } = remark;
        let change = change.map(|(var, domain)| {
            self.ranges += domain.ranges().len();
            (self.vars.number(var), self.domains.number(domain))
        });
        // A decision and the insert that carries it out are one step.
        if let (
            Kind::Apply,
            Some(last @ Event { kind: Kind::Try | Kind::Retry, change: None, .. }),
        ) = (kind, self.events.last_mut())
        {
            last.change = change;
            return ControlFlow::Continue(());
        }
        if self.events.len() == MOST_EVENTS || self.ranges > MOST_RANGES {
            return ControlFlow::Break(());
        }
        self.events.push(Event {
            kind,
            depth: (kind == Kind::Backtrack).then_some(depth),
            claim: claim.map(|text| self.texts.number(text)),
            cause: cause.map(|text| self.texts.number(text)),
            change,
            rival: rival.map(|var| self.vars.number(var)),
        });
        ControlFlow::Continue(())
    }
}

/// The most inserts that one variable has on one branch.
fn most_inserts(events: &[Event], variables: usize) -> usize {
    let (mut counts, mut trail, mut marks) = (vec![0; variables], Vec::new(), Vec::new());
    let mut most = 0;
    for event in events {
        if event.kind == Kind::Try {
            marks.push(trail.len());
        }
        if let Some(mark) = event.depth.and_then(|depth| marks.drain(depth..).next()) {
            trail.drain(mark..).for_each(|var: usize| counts[var] -= 1);
        }
        if let Some((var, _)) = event.change {
            trail.push(var);
            counts[var] += 1;
            most = most.max(counts[var]);
        }
    }
    most
}

fn shape(inserts: usize, start_depth: StartDepth) -> Vec<Node> {
    let mut store = TreeStore::with_start_depth(start_depth);
    store.create(());
    (0..inserts).for_each(|_| _ = store.update(0, |_| Some(())));
    let nodes = store.root_by_number(0).descendants().map(|node| Node {
        children: [node.left(), node.right()].map(|child| child.map(|child| child.index())),
        collector: node.is_collector(),
    });
    nodes.collect()
}

/// Numbers items in order of first appearance.
struct Numbering<T>(HashMap<T, usize>);

impl<T> Default for Numbering<T> {
    fn default() -> Self {
        Self(HashMap::new())
    }
}

impl<T: Hash + Eq> Numbering<T> {
    fn number(&mut self, item: T) -> usize {
        let next = self.0.len();
        *self.0.entry(item).or_insert(next)
    }

    fn into_items(self) -> Vec<T> {
        let mut items: Vec<_> = self.0.into_iter().collect();
        items.sort_unstable_by_key(|&(_, number)| number);
        items.into_iter().map(|(item, _)| item).collect()
    }
}
