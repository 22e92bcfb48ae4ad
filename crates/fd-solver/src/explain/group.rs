//! The user's constraints, each with its primitive ones and its variables.

use std::collections::BTreeMap;

use crate::{Constraint, ConstraintId, IntSet, Model, Options, Var};

pub(super) struct Groups<'a> {
    pub model: &'a Model,
    groups: BTreeMap<ConstraintId, Group<'a>>,
}

#[derive(Default)]
pub(super) struct Group<'a> {
    primitives: Vec<&'a Constraint>,
    /// Sorted.
    pub scope: Vec<Var>,
    /// Whether it ties variables together, and does not merely narrow each.
    pub relates: bool,
}

impl<'a> Groups<'a> {
    pub fn new(model: &'a Model) -> Self {
        let mut groups = BTreeMap::<_, Group>::new();
        for (id, constraint) in model.constraints() {
            let group = groups.entry(id).or_default();
            let start = group.scope.len();
            constraint.for_each_var(|x| group.scope.push(x));
            group.relates |= group.scope[start..].windows(2).any(|pair| pair[0] != pair[1]);
            group.primitives.push(constraint);
        }
        for group in groups.values_mut() {
            group.scope.sort_unstable();
            group.scope.dedup();
        }
        Self { model, groups }
    }

    pub fn ids(&self) -> Vec<ConstraintId> {
        self.groups.keys().copied().collect()
    }

    pub fn get(&self, id: ConstraintId) -> &Group<'a> {
        &self.groups[&id]
    }
}

impl Group<'_> {
    /// What this constraint alone leaves of the domains of its scope, unless it fails.
    pub fn propagate(
        &self,
        domain: impl Fn(Var) -> IntSet,
        options: &Options,
    ) -> Option<Vec<IntSet>> {
        let mut model = Model::new();
        let vars: Vec<Var> = self.scope.iter().map(|&x| model.var(domain(x))).collect();
        for &primitive in &self.primitives {
            let mut primitive = primitive.clone();
            primitive.rename(|x| vars[self.scope.partition_point(|&other| other < x)]);
            model.post(primitive);
        }
        model.propagate(options).expect("a part of a valid model is valid").domains
    }
}
