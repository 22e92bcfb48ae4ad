//! Handles that skip the old part of a list or a tree.

use crate::layout::Shortcuts;
use crate::{Checked, Error, Store, Var};

/// A handle that starts at a list's tail or a tree's lower collector. A [`Var`] converts into one
/// that starts at the head.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ShortVar {
    var: Var,
    start: u32,
}

impl ShortVar {
    /// The full handle to the same variable.
    pub fn var(self) -> Var {
        self.var
    }
}

impl From<Var> for ShortVar {
    fn from(var: Var) -> Self {
        Self { var, start: u32::MAX }
    }
}

/// A store whose handles can be shortened. All handles to a variable, shortened or not, see the
/// same updates.
///
/// # Backtracking
/// An undo may remove the cell or collector that a handle starts at. The handle stays right and
/// merely loses its head start: it walks from the head until it is shortened again, or until a new
/// cell or collector of the same variable takes the old one's place. Only undoing the variable
/// itself makes it [stale](Error::StaleVariable).
///
/// ```
/// use oet_core::{ShortListStore, Shorten, Store};
///
/// let mut store = ShortListStore::default();
/// let x = store.create(0);
/// let mark = store.mark();
/// for value in 1..=1000 {
///     store.insert(x, value)?;
/// }
/// let tail = store.shorten(x.into())?;
/// store.insert_from(tail, 1001)?; // One step, not a thousand.
/// assert_eq!(store.lookup(x)?, &1001);
///
/// store.undo(mark)?;
/// assert_eq!(store.lookup_from(tail)?, &0);
/// # Ok::<(), oet_core::Error>(())
/// ```
pub trait Shorten<T>: Store<T> {
    /// A handle to the same variable that starts at its last cell or lowest collector.
    fn shorten(&self, handle: ShortVar) -> Result<ShortVar, Error>;

    /// Like [`lookup`](Store::lookup), walking from where `handle` starts.
    fn lookup_from(&self, handle: ShortVar) -> Result<&T, Error>;

    /// Like [`insert`](Store::insert), walking from where `handle` starts.
    fn insert_from(&mut self, handle: ShortVar, value: T) -> Result<(), Error>;
}

impl<L: Shortcuts> Shorten<L::Value> for Checked<L> {
    fn shorten(&self, ShortVar { var, start }: ShortVar) -> Result<ShortVar, Error> {
        Ok(ShortVar { var, start: self.layout.lowest_start(self.number_of(var)?, start) })
    }

    #[inline]
    fn lookup_from(&self, handle: ShortVar) -> Result<&L::Value, Error> {
        Ok(self.layout.get_from(self.number_of(handle.var)?, handle.start))
    }

    #[inline]
    fn insert_from(&mut self, handle: ShortVar, value: L::Value) -> Result<(), Error> {
        self.layout.insert_from(self.number_of(handle.var)?, handle.start, value);
        self.inserts += 1;
        Ok(())
    }
}
