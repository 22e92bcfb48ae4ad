//! Models made of some of another's constraints.

use super::{ConstraintId, Model};

impl Model {
    /// The same variables with only these constraints, which keep their identities. There are no
    /// names, descriptions or objective.
    pub(crate) fn part(&self, ids: &[ConstraintId]) -> Self {
        let mut kept = vec![false; self.ids_given as usize];
        ids.iter().for_each(|id| kept[id.index()] = true);
        let constraints = self.constraints.iter().filter(|(id, _)| kept[id.index()]);
        Self {
            domains: self.domains.clone(),
            constraints: constraints.cloned().collect(),
            ids_given: self.ids_given,
            ..Self::default()
        }
    }
}
