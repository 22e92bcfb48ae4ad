//! The representation as a type, so that no domain read is dispatched dynamically.

use oet_core::{ListStore, MapStore, StartDepth, Store, TrailStore, TreeStore};

use super::{Change, Failure, Propagation, Propagator, Space};

/// One of the four representations, as a type. A propagator is compiled once for each.
pub trait Representation: Stores {}

pub trait Stores: Sized + 'static {
    type Store<T>: Store<T>;

    fn store<T>(start_depth: StartDepth) -> Self::Store<T>;
    fn specialise(propagator: Box<dyn RunAnywhere>) -> Box<dyn Run<Self>>;
}

/// A [`Propagator`] on one representation, as an object.
pub trait Run<R: Stores> {
    fn propagate(&mut self, space: &mut Space<R>) -> Result<Propagation, Failure>;
    fn react(&mut self, space: &mut Space<R>, tag: u32, change: &Change) -> Result<bool, Failure>;
}

impl<R: Representation, P: Propagator> Run<R> for P {
    fn propagate(&mut self, space: &mut Space<R>) -> Result<Propagation, Failure> {
        Propagator::propagate(self, space)
    }

    fn react(&mut self, space: &mut Space<R>, tag: u32, change: &Change) -> Result<bool, Failure> {
        Propagator::react(self, space, tag, change)
    }
}

/// Lets a model be compiled by code that does not know the representation.
pub trait RunAnywhere: Run<List> + Run<Tree> + Run<Map> + Run<Trail> {}

impl<P: Propagator> RunAnywhere for P {}

macro_rules! representation {
    ($name:ident, $store:ident, $new:expr) => {
        pub struct $name;

        impl Representation for $name {}

        impl Stores for $name {
            type Store<T> = $store<T>;

            fn store<T>(start_depth: StartDepth) -> $store<T> {
                $new(start_depth)
            }

            fn specialise(propagator: Box<dyn RunAnywhere>) -> Box<dyn Run<Self>> {
                propagator
            }
        }
    };
}

representation!(List, ListStore, |_| ListStore::default());
representation!(Tree, TreeStore, TreeStore::with_start_depth);
representation!(Map, MapStore, |_| MapStore::default());
representation!(Trail, TrailStore, |_| TrailStore::default());
